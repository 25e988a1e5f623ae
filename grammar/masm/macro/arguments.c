/*
 * Splits an argument list at its commas, and applies MASM's operators on the way:
 *
 *     m  <a, b>, !;, %2+3, "x,y"      four arguments:   a, b    ;    5    "x,y"
 *
 * Angle brackets quote text, "!" quotes one character, and "%" evaluates an expression. A call of a
 * macro function is replaced by its result. With MASM 5's rules (`old_macros`), blanks separate
 * arguments too. Parentheses protect no comma.
 */
#include "grammar/masm/macro/arguments.h"

#include "grammar/masm/macro/macro.h"
#include "grammar/masm/macro/text/items.h"
#include "grammar/masm/syntax/text_cursor.h"

typedef struct {
    Masm *masm;
    const Line *line;
    Text rest;
    Buffer *out;
} ArgumentSplitter;

void masm_add_argument_text(MacroArguments *arguments, Text text)
{
    size_t start = arguments->text.length;
    buffer_add_text(&arguments->text, text);
    *VECTOR_ADD(&arguments->values) = range_from(&arguments->text, start);
}

static void copy(ArgumentSplitter *splitter, size_t length)
{
    buffer_add(splitter->out, splitter->rest.start, length);
    splitter->rest = text_after(splitter->rest, length);
}

/*
 * Copies "<text>" without its outer brackets. MASM 6 evaluates a "%" even within the brackets.
 */
static void copy_bracketed(ArgumentSplitter *splitter)
{
    size_t length = masm_bracketed_length(splitter->rest);
    if (!length && splitter->masm->pass.dialect.old_macros) {
        splitter->rest = text_after(splitter->rest, 1); /* the end of the line closes it */
        copy(splitter, splitter->rest.length);
        return;
    }
    if (!length) {
        copy(splitter, 1);
        return;
    }
    Text inner = {splitter->rest.start + 1, length - 2};
    bool evaluates = !splitter->masm->pass.dialect.old_macros;
    for (masm_add_literal_until(splitter->out, &inner, evaluates ? '%' : 0); inner.length;
         masm_add_literal_until(splitter->out, &inner, '%')) {
        inner = text_after(inner, 1);
        if (!masm_take_percent_part(splitter->masm, splitter->line, &inner, splitter->out)) {
            buffer_add_char(splitter->out, '%');
        }
    }
    splitter->rest = text_after(splitter->rest, length);
}

static bool copy_percent(ArgumentSplitter *splitter)
{
    Text expression = masm_text_until(text_after(splitter->rest, 1), ",;!%");
    splitter->rest = text_between(text_end(expression), text_end(splitter->rest));
    return masm_add_percent_value(splitter->masm, splitter->line, expression, splitter->out);
}

/* Copies a name or, if it starts a call of a macro function, that call's result. */
static bool copy_name(ArgumentSplitter *splitter)
{
    Text after = splitter->rest;
    Text name = masm_take_name(&after);
    const Symbol *symbol = starts_with(text_skip_blanks(after), '(')
                               ? symbols_find(&splitter->masm->program->symbols, NULL, name)
                               : NULL;
    if (symbol && symbol->kind == SYMBOL_MACRO && ((const Macro *)symbol->as.macro)->is_function) {
        return masm_take_text_item(splitter->masm, splitter->line, &splitter->rest, splitter->out);
    }
    copy(splitter, name.length);
    return true;
}

/*
 * Copies one element of an argument: a name, an operator and its operand, a string or a character.
 */
static bool copy_next(ArgumentSplitter *splitter)
{
    char c = *splitter->rest.start;
    if (is_name_part(c)) {
        return copy_name(splitter);
    }
    if (c == '%' && !is_at_end(text_after(splitter->rest, 1))) {
        return copy_percent(splitter);
    }
    if (c == '<') {
        copy_bracketed(splitter);
    } else if (c == '!' && splitter->rest.length > 1) {
        splitter->rest = text_after(splitter->rest, 1);
        copy(splitter, 1);
    } else {
        size_t quoted = is_quote(c) ? masm_string_length(splitter->rest) : 0;
        copy(splitter, quoted ? quoted : 1);
    }
    return true;
}

static bool at_separator(const ArgumentSplitter *splitter)
{
    char c = *splitter->rest.start;
    return c == ';' || c == ',' || (ascii_is_blank(c) && splitter->masm->pass.dialect.old_macros);
}

/* Most arguments have no operator, string, call or blank, and are copied in one step. */
static bool copy_plain_argument(ArgumentSplitter *splitter)
{
    enum {
        NOT_PLAIN = AT_PERCENT | AT_BANG | AT_LESS | AT_QUOTE | AT_OPEN | AT_BLANK | AT_OTHER_BLANK
    };
    const size_t length = masm_find_stop(splitter->rest, 0, AT_COMMA | AT_SEMICOLON | NOT_PLAIN);
    const Text after = text_after(splitter->rest, length);
    const bool is_plain = starts_with(after, ',') || is_at_end(after);
    if (is_plain) {
        buffer_add(splitter->out, splitter->rest.start, length);
        splitter->rest = after;
    }
    return is_plain;
}

static bool copy_argument(ArgumentSplitter *splitter)
{
    size_t trimmed_end = splitter->out->length; /* the output's length without trailing blanks */
    while (splitter->rest.length && !at_separator(splitter)) {
        bool is_blank = ascii_is_blank(*splitter->rest.start);
        if (!copy_next(splitter)) {
            return false;
        }
        trimmed_end = is_blank ? trimmed_end : splitter->out->length;
    }
    splitter->out->length = trimmed_end;
    return true;
}

bool masm_split_arguments(Masm *masm, const Line *line, Text list, uint32_t rest_from,
                          MacroArguments *arguments)
{
    ArgumentSplitter splitter = {.masm = masm, .line = line, .rest = list, .out = &arguments->text};
    for (bool more = !is_at_end(list); more;) {
        size_t start = arguments->text.length;
        splitter.rest = text_skip_blanks(splitter.rest);
        /* Reopen the VARARG item, and append this one to it. */
        if (arguments->values.count > rest_from) {
            start = arguments->values.items[--arguments->values.count].start;
            buffer_add_char(&arguments->text, ',');
        }
        if (!copy_plain_argument(&splitter) && !copy_argument(&splitter)) {
            return false;
        }
        *VECTOR_ADD(&arguments->values) = range_from(&arguments->text, start);
        more = masm_take_char(&splitter.rest, ',') || !is_at_end(splitter.rest);
    }
    return true;
}
