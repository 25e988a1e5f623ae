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
#include "grammar/masm/macro/substitute.h"

#include "grammar/masm/macro/call.h"
#include "grammar/masm/macro/macro.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/ir/trace_builder.h"
#include "src/support/limits.h"

static Symbol *find(const Masm *masm, Text name)
{
    return symbols_find(&masm->program->symbols, NULL, name);
}

/* Whether the symbol is a macro function, and the text after it makes this a call. */
static bool is_called(const Symbol *symbol, Text after)
{
    return symbol && symbol->kind == SYMBOL_MACRO &&
           is_function_call(symbol->as.macro, starts_with(text_skip_blanks(after), '('));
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

/* Appends the symbol's text, unexpanded. `rest` follows the name, and loses a call's arguments. */
static bool take_replacement(Masm *masm, const Line *line, Symbol *symbol, Location at, Text *rest,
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
    bool done = take_replacement(masm, line, symbol, at, rest, &held->text);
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
    if (scan->mode == EXPAND_ALL && is_called(find(masm, name), scan->rest)) {
        joined_after = starts_with(skip_arguments(scan->rest), '&'); /* as in "f(1)&" */
    }
    bool is_hidden = name.start < scan->string_end && !joined_before && !joined_after;
    Symbol *symbol = is_hidden || ascii_is_digit(*name.start) ? NULL : find(masm, name);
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

/* MASM 5 puts a 0 before a number that starts with a letter. MASM 6's "%" does not. */
void masm_add_in_radix(const Masm *masm, int64_t number, bool leading_zero, Buffer *out)
{
    char digits[sizeof "-0" + 64];
    char *first = digits + sizeof digits;
    if (number < 0 && masm->pass.dialect.rules.narrow_numbers) {
        number &= UINT16_MAX;
    }
    uint64_t rest = number < 0 ? 0 - (uint64_t)number : (uint64_t)number;
    do {
        *--first = "0123456789ABCDEF"[rest % masm->scanner.radix];
        rest /= masm->scanner.radix;
    } while (rest);
    leading_zero |= !ascii_is_digit(*first) && masm->pass.dialect.old_macros;
    if (leading_zero) {
        *--first = '0';
    }
    if (number < 0) {
        *--first = '-';
    }
    buffer_add_text(out, text_between(first, digits + sizeof digits));
}

static bool add_expanded(Masm *masm, const Line *line, Text part, ExpandMode mode, Buffer *out)
{
    LineBuilder *builder = masm_borrow_builder(masm);
    bool done = masm_expand_text(masm, line, part, mode, builder);
    buffer_add_text(out, buffer_text(&builder->text));
    masm_return_builder(masm, builder);
    return done;
}

Text masm_leading_expansion(const Masm *masm, Text text)
{
    Text rest = text_skip_blanks(text);
    const char *start = rest.start;
    const Symbol *symbol = find(masm, masm_take_name(&rest));
    if (is_called(symbol, rest) && masm_take_char(&rest, '(')) {
        rest = text_after(rest, masm_text_until(rest, ");").length);
        masm_take_char(&rest, ')');
    } else if (!symbol || (symbol->kind != SYMBOL_TEXT && !stands_for_text(symbol) &&
                           !is_called(symbol, rest))) {
        rest.start = start;
    }
    return text_between(start, rest.start);
}

static bool add_number_of(Masm *masm, const Line *line, Text expression, Buffer *out)
{
    int64_t number = 0;
    bool found = masm_parse_number(masm, line, expression, &number);
    masm_add_in_radix(masm, number, false, out);
    return found;
}

/* Appends the text's value if that is a number known at this line. Otherwise reports nothing. */
static bool try_number(Masm *masm, const Line *line, Text text, Buffer *out)
{
    Expression expression;
    Value value;
    bool found =
        masm_parse_expression(masm, line, text, SILENT, &expression) &&
        evaluate_number(masm->program, masm->program->context, expression, SILENT, &value) &&
        value.resolution == RESOLVED;
    if (found) {
        masm_add_in_radix(masm, value.number, false, out);
    }
    return found;
}

bool masm_add_percent_value(Masm *masm, const Line *line, Text expression, Buffer *out)
{
    Text whole = masm_leading_expansion(masm, expression);
    if (!whole.length || !is_at_end(text_between(text_end(whole), text_end(expression)))) {
        return add_number_of(masm, line, expression, out);
    }
    const Symbol *symbol = find(masm, whole);
    return add_expanded(masm, line, whole,
                        symbol && stands_for_text(symbol) ? EXPAND_HEAD : EXPAND_NAMES, out);
}

bool masm_take_percent_part(Masm *masm, const Line *line, Text *rest, Buffer *out)
{
    const Text head = masm_leading_expansion(masm, *rest);
    Text part = masm_text_until(*rest, ",>%");
    const bool is_more = text_end(text_trim(part)) > text_end(head);
    if ((head.length && !is_more) || !try_number(masm, line, part, out)) {
        if (!head.length) {
            return false;
        }
        part = head;
        masm_add_percent_value(masm, line, part, out);
    }
    *rest = text_between(text_end(part), text_end(*rest));
    return true;
}

/* In a text item, "%" evaluates even a text macro, if its text is a constant expression. */
static bool take_percent_item(Masm *masm, const Line *line, Text *rest, Buffer *out)
{
    Text expression = masm_text_until(*rest, ",;");
    const Symbol *symbol = find(masm, text_trim(expression));
    *rest = text_after(*rest, expression.length);
    return (symbol && symbol->kind == SYMBOL_TEXT && try_number(masm, line, expression, out)) ||
           masm_add_percent_value(masm, line, expression, out);
}

bool masm_take_text_item(Masm *masm, const Line *line, Text *rest, Buffer *out)
{
    *rest = text_skip_blanks(*rest);
    Location at = line_location_of(line, *rest);
    if (starts_with(*rest, '<')) {
        size_t length = masm_bracketed_length(*rest);
        if (!length) {
            masm_error(masm, at, "this text has no closing '>'");
            return false;
        }
        masm_add_unbracketed(out, (Text){rest->start, length});
        *rest = text_after(*rest, length);
        return true;
    }
    if (masm_take_char(rest, '%')) {
        return take_percent_item(masm, line, rest, out);
    }
    Text name = masm_take_name(rest);
    Symbol *symbol = find(masm, name);
    if (symbol && symbol->kind == SYMBOL_TEXT && !masm->pass.dialect.old_macros) {
        return add_expanded(masm, line, name, EXPAND_NAMES, out);
    }
    if (symbol &&
        (symbol->kind == SYMBOL_TEXT || stands_for_text(symbol) || is_called(symbol, *rest))) {
        return take_replacement(masm, line, symbol, at, rest, out);
    }
    masm_error(masm, at, "text is needed here: <text>, a text macro, or %%expression");
    return false;
}

bool masm_expect_end(Masm *masm, const Line *line, Text rest)
{
    if (!is_at_end(rest)) {
        Text extra = masm_without_comment(rest);
        masm_error(masm, line_location_of(line, extra), "syntax error: unexpected '%.*s'",
                   (int)(extra.length < LIMIT_NAME_LENGTH ? extra.length : LIMIT_NAME_LENGTH),
                   extra.start);
    }
    return is_at_end(rest);
}
