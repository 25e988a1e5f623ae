/*
 * Nearly every statement is an instruction or data whose operands are registers, numbers and names,
 * joined by + - and *:
 *
 *     add dword [ebx+esi*4+8], 100
 *     db  "text", 13, 10
 *
 * Bison takes three times as long over such a line as the recursive descent here, which calls the
 * same actions. The whole line is checked first, so that any other, and every syntax error, is left
 * to parser.y with nothing done.
 */
#include "grammar/nasm/syntax/plain_statement.h"

#include "grammar/nasm/directives/data.h"
#include "grammar/nasm/instructions.h"
#include "grammar/nasm/syntax/actions.h"

static inline bool is_atom(const NasmToken *token)
{
    return token->kind == TOKEN_REGISTER || token->kind == TOKEN_NUMBER ||
           token->kind == TOKEN_NAME;
}

/* These two return the token after a phrase, or NULL if the phrase is not there. */
static inline const NasmToken *skip_sum(const NasmToken *token)
{
    for (; is_atom(token); token += 2) {
        const uint8_t next = token[1].kind;
        if (next != TOKEN_PLUS && next != TOKEN_MINUS && next != TOKEN_STAR) {
            return token + 1;
        }
    }
    return NULL;
}

static inline const NasmToken *skip_operand(const NasmToken *token)
{
    token += token->kind == TOKEN_SIZE;
    if (token->kind != TOKEN_OPEN_BRACKET) {
        return skip_sum(token);
    }
    token = skip_sum(token + 1);
    return token && token->kind == TOKEN_CLOSE_BRACKET ? token + 1 : NULL;
}

static inline bool is_plain_instruction(const NasmToken *token)
{
    if (token[1].kind == TOKEN_END) {
        return true;
    }
    for (unsigned i = 0; i < MAX_OPERANDS && (token = skip_operand(token + 1)); i++) {
        if (token->kind != TOKEN_COMMA) {
            return token->kind == TOKEN_END;
        }
    }
    return false;
}

static bool is_plain_data(const NasmToken *token)
{
    do {
        token = token[1].kind == TOKEN_ITEM_STRING ? token + 2 : skip_sum(token + 1);
    } while (token && token->kind == TOKEN_COMMA);
    return token && token->kind == TOKEN_END;
}

static inline NasmSpan add_atom(Nasm *nasm, const NasmToken *token)
{
    return token->kind == TOKEN_REGISTER ? nasm_register(nasm, token)
           : token->kind == TOKEN_NUMBER ? nasm_number(nasm, token->as.number, token->at)
                                         : nasm_name(nasm, token);
}

/* Each take_ function moves `next` past its phrase. */
static ALWAYS_INLINED NasmSpan take_product(Nasm *nasm, const NasmToken **next)
{
    const NasmToken *token = *next;
    NasmSpan product = add_atom(nasm, token++);
    for (; token->kind == TOKEN_STAR; token += 2) {
        add_atom(nasm, token + 1);
        product = nasm_binary(nasm, product, token);
    }
    *next = token;
    return product;
}

static inline NasmSpan take_sum(Nasm *nasm, const NasmToken **next)
{
    NasmSpan sum = take_product(nasm, next);
    while ((*next)->kind == TOKEN_PLUS || (*next)->kind == TOKEN_MINUS) {
        const NasmToken *sign = (*next)++;
        take_product(nasm, next);
        sum = nasm_binary(nasm, sum, sign);
    }
    return sum;
}

static inline void take_operand(Nasm *nasm, const NasmToken **next)
{
    const NasmToken *size = (*next)->kind == TOKEN_SIZE ? (*next)++ : NULL;
    const NasmToken *bracket = (*next)->kind == TOKEN_OPEN_BRACKET ? (*next)++ : NULL;
    NasmSpan span = take_sum(nasm, next);
    if (bracket) {
        span = nasm_apply(nasm, span, OP_BRACKETS, bracket->at);
        ++*next;
    }
    nasm_operand(nasm, span);
    if (size) {
        nasm_qualify_operand(nasm, size);
    }
}

static inline void assemble_instruction(Nasm *nasm, const NasmToken *mnemonic)
{
    for (const NasmToken *next = mnemonic + 1; next->kind != TOKEN_END;) {
        next += next->kind == TOKEN_COMMA;
        take_operand(nasm, &next);
    }
    nasm_mnemonic(nasm, mnemonic);
    nasm_emit_instruction(nasm);
}

static void assemble_data(Nasm *nasm, const NasmToken *directive)
{
    for (const NasmToken *next = directive + 1; next->kind != TOKEN_END;) {
        next += next->kind == TOKEN_COMMA;
        if (next->kind == TOKEN_ITEM_STRING) {
            nasm_constant_item(nasm, DATA_STRING, next++, 0);
        } else {
            nasm_item(nasm, (NasmDataItem){.span = take_sum(nasm, &next)});
        }
    }
    nasm_data(nasm, directive);
    nasm_emit_data(nasm);
}

bool nasm_assemble_plain(Nasm *nasm, const NasmToken *first)
{
    if (first->kind == TOKEN_MNEMONIC && is_plain_instruction(first)) {
        assemble_instruction(nasm, first);
        return true;
    }
    if (first->kind == TOKEN_DATA && is_plain_data(first)) {
        assemble_data(nasm, first);
        return true;
    }
    return false;
}
