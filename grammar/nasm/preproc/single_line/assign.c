/*
 * %assign, %defstr, %deftok, %strcat, %strlen, %substr and %pathsearch. All work alike: expand the
 * operands, compute a text from them, and define the macro as that text. So after "%assign n 2+3",
 * n is the single token 5.
 */
#include "grammar/nasm/preproc/single_line/assign.h"

#include "grammar/input/include.h"
#include "grammar/nasm/dispatch.h"
#include "grammar/nasm/preproc/single_line/define.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/syntax/actions.h"
#include "grammar/nasm/syntax/strings.h"
#include "grammar/nasm/syntax/syntax_errors.h"

void nasm_define_value(Nasm *nasm, NasmValueMaker make, bool any_case)
{
    Buffer *value = &nasm->preprocessor.value;
    value->length = 0;
    NasmToken *operands =
        nasm_take_macro_name(nasm, &nasm->tokens.items[1]) ? nasm_expand(nasm, 2) : NULL;
    if (operands && make(nasm, operands, value)) {
        const NasmToken *name = operands - 1;
        nasm_define_text(nasm, (NasmMacroName){token_text(name), any_case}, buffer_text(value),
                         name->at);
    }
}

bool nasm_make_number(Nasm *nasm, NasmToken *operands, Buffer *value)
{
    int64_t number;
    /* After an error the macro is 0, so that its uses cause no further errors. */
    nasm_evaluate(nasm, operands, VECTOR_LAST(&nasm->tokens), SPECULATE_NUMBER, &number);
    buffer_printf(value, "%lld", (long long)number);
    return true;
}

bool nasm_make_string(Nasm *nasm, NasmToken *operands, Buffer *value)
{
    nasm->scratch.length = 0;
    nasm_spell(&nasm->scratch, operands, NULL);
    nasm_quote(value, buffer_text(&nasm->scratch));
    return true;
}

static bool is_string(Nasm *nasm, const NasmToken *token)
{
    if (token->kind == TOKEN_PERCENT && token_is_word(token + 1)) {
        return nasm_fail(nasm, token->at, "'%%%.*s' is not supported here",
                         TEXT_ARGS(token_text(token + 1)));
    }
    return token->kind == TOKEN_STRING || nasm_expected(nasm, token, "a string");
}

bool nasm_expect_one_string(Nasm *nasm, const NasmToken *operands)
{
    return is_string(nasm, operands) &&
           (operands[1].kind == TOKEN_END ||
            nasm_expected(nasm, operands + 1, "nothing after the string"));
}

bool nasm_make_tokens(Nasm *nasm, NasmToken *operands, Buffer *value)
{
    if (!nasm_expect_one_string(nasm, operands)) {
        return false;
    }
    nasm_unquote(value, token_text(operands));
    return true;
}

bool nasm_make_concatenation(Nasm *nasm, NasmToken *operands, Buffer *value)
{
    nasm->scratch.length = 0;
    for (const NasmToken *token = operands; token->kind != TOKEN_END; token++) {
        if (token->kind == TOKEN_STRING) {
            nasm_unquote(&nasm->scratch, token_text(token));
        } else if (token->kind != TOKEN_COMMA) {
            return is_string(nasm, token);
        }
    }
    nasm_quote(value, buffer_text(&nasm->scratch));
    return true;
}

bool nasm_make_length(Nasm *nasm, NasmToken *operands, Buffer *value)
{
    if (!nasm_expect_one_string(nasm, operands)) {
        return false;
    }
    buffer_printf(value, "%zu", nasm_string_bytes(nasm, operands, 0).length);
    return true;
}

/* The start counts from 1. A count of -1 goes to the end, -2 to one before it, and so on. */
static Text substring(Text text, int64_t start, int64_t count)
{
    const uint64_t skipped = start < 1 ? 0 : (uint64_t)start - 1;
    text = text_after(text, skipped < text.length ? (size_t)skipped : text.length);
    const int64_t wanted = count < 0 ? (int64_t)text.length + 1 + count : count;
    text.length = wanted < 0 ? 0 : (uint64_t)wanted < text.length ? (size_t)wanted : text.length;
    return text;
}

static bool is_operand(const NasmToken *token)
{
    return token->kind == TOKEN_NUMBER || token->kind == TOKEN_STRING || token->kind == TOKEN_NAME;
}

/* As in NASM, it ends at a comma, or at an operand with no operator before it: the 1 of "i+2 1". */
static NasmToken *end_of_expression(NasmToken *first)
{
    NasmToken *end = first;
    for (bool after_operand = false;
         end->kind != TOKEN_COMMA && end->kind != TOKEN_END && !(after_operand && is_operand(end));
         end++) {
        after_operand = is_operand(end) || end->kind == TOKEN_CLOSE;
    }
    return end;
}

bool nasm_make_substring(Nasm *nasm, NasmToken *operands, Buffer *value)
{
    if (!is_string(nasm, operands)) {
        return false;
    }
    NasmToken *first = operands + 1 + (operands[1].kind == TOKEN_COMMA);
    NasmToken *end = end_of_expression(first);
    int64_t start;
    int64_t count = 1;
    if (!nasm_evaluate(nasm, first, end, SPECULATE_NUMBER, &start)) {
        return false;
    }
    if (end->kind == TOKEN_COMMA) {
        first = end + 1;
        end = end_of_expression(first);
        if (!nasm_evaluate(nasm, first, end, SPECULATE_NUMBER, &count)) {
            return false;
        }
    }
    if (end->kind != TOKEN_END) {
        report_warning(
            nasm->program->diagnostics, WARNING_IGNORED, end->at,
            "%%substr ignores the rest of the line; it takes a start, a comma and a count");
    }
    nasm_quote(value, substring(nasm_string_bytes(nasm, operands, 0), start, count));
    return true;
}

bool nasm_make_path(Nasm *nasm, NasmToken *operands, Buffer *value)
{
    if (!nasm_expect_one_string(nasm, operands)) {
        return false;
    }
    const Text name = nasm_string_bytes(nasm, operands, 0);
    const SourceFile *file = include_find(nasm->program, NULL, name, READ_AS_BYTES, NOWHERE);
    nasm_quote(value, file ? text_of(file->path) : name);
    return true;
}
