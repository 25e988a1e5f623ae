/*
 * Reads text items, the operands of TEXTEQU, IFIDN, EXITM and the like. There are four kinds:
 *
 *     <some text>      name_of_a_text_macro      function(arguments)      %2 + 3
 */
#include "grammar/masm/macro/text/items.h"

#include "grammar/masm/macro/text/substitute.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/support/limits.h"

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
    const Symbol *symbol = masm_find_symbol(masm, whole);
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
    const Symbol *symbol = masm_find_symbol(masm, text_trim(expression));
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
    Symbol *symbol = masm_find_symbol(masm, name);
    if (symbol && symbol->kind == SYMBOL_TEXT && !masm->pass.dialect.old_macros) {
        return add_expanded(masm, line, name, EXPAND_NAMES, out);
    }
    if (masm_has_replacement(symbol, *rest)) {
        return masm_take_replacement(masm, line, symbol, at, rest, out);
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
