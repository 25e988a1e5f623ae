/*
 * Replaces text macros and calls of macro functions by their text:
 *
 *     base TEXTEQU <bp>
 *     arg1 TEXTEQU <[base+4]>
 *          mov ax, arg1           becomes   mov ax, [bp+4]
 *
 * The line is scanned for names, and each replacement is scanned again, recursively. A limit on the
 * depth catches circular definitions. A replacement has the location of the name that it replaces,
 * so an error in it points at the source as written.
 */
#include "grammar/masm/macro/text/substitute.h"

#include "grammar/masm/macro/call.h"
#include "grammar/masm/macro/macro.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/ir/trace_builder.h"
#include "src/support/limits.h"

/* Whether the symbol is a macro function, and the text after it makes this a call. */
static bool is_called(const Symbol *symbol, Text after)
{
    return symbol && symbol->kind == SYMBOL_MACRO &&
           is_function_call(symbol->as.macro, starts_with(text_skip_blanks(after), '('));
}

bool masm_has_replacement(const Symbol *symbol, Text after)
{
    return symbol &&
           (symbol->kind == SYMBOL_TEXT || stands_for_text(symbol) || is_called(symbol, after));
}

/* Takes a function's parenthesised arguments from `rest`, runs it, and appends its result. */
static bool take_call(Masm *masm, const Line *line, Macro *macro, Location at, Text *rest,
                      Buffer *out)
{
    Text arguments = {rest->start, 0};
    if (!macro->is_bare) {
        masm_take_char(rest, '(');
        arguments = masm_text_until(*rest, ");");
        *rest = text_after(*rest, arguments.length);
        if (!masm_take_char(rest, ')')) {
            masm_error(masm, at, "the arguments of %s have no closing parenthesis", macro->name);
            return false;
        }
    }
    if (masm->macros.nesting == LIMIT_MACRO_DEPTH) {
        input_stop(&masm->pass.input, at, "macro functions are nested deeper than the limit of %d",
                   LIMIT_MACRO_DEPTH);
        return false;
    }
    masm->macros.nesting++;
    bool done = masm_call_function(masm, macro, line, arguments, at, out);
    masm->macros.nesting--;
    return done;
}

bool masm_take_replacement(Masm *masm, const Line *line, Symbol *symbol, Location at, Text *rest,
                           Buffer *out)
{
    if (masm->program->trace) {
        trace_use(masm->program, symbol);
    }
    if (symbol->kind == SYMBOL_MACRO) {
        return take_call(masm, line, symbol->as.macro, at, rest, out);
    }
    Text text =
        symbol->kind == SYMBOL_TEXT ? buffer_text(symbol->as.text) : symbol->as.equate->text;
    buffer_add_text(out, text);
    return input_count_expansion(&masm->pass.input, 1, text.length, at);
}

/* Appends the symbol's text, itself expanded unless the mode asks for one level only. */
static bool replace(Masm *masm, const Line *line, Symbol *symbol, Location at, ExpandMode mode,
                    Text *rest, LineBuilder *out)
{
    if (masm->macros.nesting == LIMIT_MACRO_DEPTH) {
        masm_error(masm, at, "the text of '%s' is circular, or nested deeper than the limit of %d",
                   symbol->name, LIMIT_MACRO_DEPTH);
        return false;
    }
    LineBuilder *held = masm_borrow_builder(masm);
    bool done = masm_take_replacement(masm, line, symbol, at, rest, &held->text);
    const LinePiece everywhere = {0, at, true};
    const Line inner = {buffer_text(&held->text), at, &everywhere, 1};
    if (done && mode == EXPAND_HEAD) {
        line_builder_add_pinned(out, inner.text, at);
    } else if (done) {
        masm->macros.nesting++;
        done = masm_expand_text(masm, &inner, inner.text, mode, out);
        masm->macros.nesting--;
    }
    masm_return_builder(masm, held);
    return done;
}

/* The progress of a scan over one text. */
typedef struct {
    const Line *line;
    ExpandMode mode;
    Text rest;
    const char *copied;     /* the text before this is already in the output */
    const char *string_end; /* of the last string that was met */
} Substitution;

/* The text after a name, and after the arguments in parentheses that follow it, if any do. */
static Text skip_arguments(Text rest)
{
    if (starts_with(rest, '(')) {
        rest = text_after(rest, 1);
        rest = text_after(rest, masm_text_until(rest, ");").length);
        rest = text_after(rest, starts_with(rest, ')'));
    }
    return rest;
}

/*
 * Replaces the name at the front of the text, if it has a replacement. One in a string is left
 * alone, unless the mode is EXPAND_ALL and it has an "&" beside it.
 */
static bool expand_name(Masm *masm, Substitution *scan, LineBuilder *out)
{
    Text name = masm_take_name(&scan->rest);
    bool joined_before =
        scan->mode == EXPAND_ALL && name.start > scan->copied && name.start[-1] == '&';
    bool joined_after = scan->mode == EXPAND_ALL && starts_with(scan->rest, '&');
    if (scan->mode == EXPAND_ALL && is_called(masm_find_symbol(masm, name), scan->rest)) {
        joined_after = starts_with(skip_arguments(scan->rest), '&'); /* as in "f(1)&" */
    }
    bool is_hidden = name.start < scan->string_end && !joined_before && !joined_after;
    Symbol *symbol = is_hidden || ascii_is_digit(*name.start) ? NULL : masm_find_symbol(masm, name);
    if (!symbol || (symbol->kind != SYMBOL_TEXT && !is_called(symbol, scan->rest) &&
                    (scan->mode != EXPAND_HEAD || !stands_for_text(symbol)))) {
        return true;
    }
    line_builder_copy(out, scan->line, text_between(scan->copied, name.start - joined_before));
    bool done = replace(masm, scan->line, symbol, line_location_of(scan->line, name),
                        name.start < scan->string_end ? EXPAND_HEAD : scan->mode, &scan->rest, out);
    scan->rest = text_after(scan->rest, scan->mode == EXPAND_ALL && starts_with(scan->rest, '&'));
    scan->copied = scan->rest.start;
    return done;
}

bool masm_expand_text(Masm *masm, const Line *line, Text part, ExpandMode mode, LineBuilder *out)
{
    Substitution scan = {line, mode, part, part.start, part.start};
    while (scan.rest.length) {
        char c = *scan.rest.start;
        bool in_string = scan.rest.start < scan.string_end;
        if (is_name_part(c)) {
            if (!expand_name(masm, &scan, out)) {
                return false;
            }
        } else if (is_escape(scan.rest) && !in_string) {
            scan.rest = text_after(scan.rest, 2);
        } else if (c == ';' && !in_string && mode != EXPAND_ALL) {
            break;
        } else {
            scan.string_end = is_quote(c) && !in_string
                                  ? scan.rest.start + masm_string_length(scan.rest)
                                  : scan.string_end;
            scan.rest = text_after(scan.rest, 1);
        }
    }
    line_builder_copy(out, line, text_between(scan.copied, text_end(part)));
    return true;
}

Text masm_leading_expansion(const Masm *masm, Text text)
{
    Text rest = text_skip_blanks(text);
    const char *start = rest.start;
    const Symbol *symbol = masm_find_symbol(masm, masm_take_name(&rest));
    if (is_called(symbol, rest)) {
        rest = skip_arguments(text_skip_blanks(rest));
    } else if (!masm_has_replacement(symbol, rest)) {
        rest.start = start;
    }
    return text_between(start, rest.start);
}
