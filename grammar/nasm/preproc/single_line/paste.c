/*
 * Token pasting. After expansion, words and numbers that touch become one token, and so do any two
 * that %+ joins. Their text is put together and scanned again:
 *
 *     %define n 3
 *     mov eax, cr %+ n        becomes     mov eax, cr3
 */
#include "grammar/nasm/preproc/single_line/paste.h"

#include "grammar/nasm/preproc/single_line/expand.h"

static bool is_pasteable(const NasmToken *token)
{
    return token_is_word(token) || token->kind == TOKEN_NUMBER || token->kind == TOKEN_REAL ||
           token->kind == TOKEN_BAD_NUMBER;
}

/* The end of the run of tokens that are to be pasted to `first`. */
static const NasmToken *end_of_run(const NasmToken *first, const NasmToken *end)
{
    const NasmToken *token = first + 1;
    while (token < end &&
           (token->kind == TOKEN_PASTE || token[-1].kind == TOKEN_PASTE ||
            (!token->space_before && is_pasteable(token) && is_pasteable(token - 1)))) {
        token++;
    }
    return token;
}

/* Joins the run's text and scans it again. True if that gives fewer tokens. */
static bool paste_run(Nasm *nasm, const NasmToken *first, const NasmToken *end)
{
    const uint32_t at = nasm->tokens.count;
    nasm->scratch.length = 0;
    for (const NasmToken *token = first; token < end; token++) {
        buffer_add(&nasm->scratch, token->start, token->kind == TOKEN_PASTE ? 0 : token->length);
    }
    input_count_expansion(&nasm->input, 1, nasm->scratch.length, first->at);
    nasm_add_scanned(nasm, first->at, &nasm->tokens);
    nasm->tokens.items[at].space_before = first->space_before;
    return nasm->tokens.count - at < (size_t)(end - first);
}

bool nasm_paste(Nasm *nasm, const NasmTokens *tokens)
{
    bool pasted = false;
    const NasmToken *end = tokens->items + tokens->count;
    for (const NasmToken *token = tokens->items; token < end;) {
        const NasmToken *next = end_of_run(token, end);
        if (next == token + 1 && token->kind != TOKEN_PASTE) {
            *VECTOR_ADD(&nasm->tokens) = *token;
        } else {
            pasted |= paste_run(nasm, token, next);
        }
        token = next;
    }
    return pasted;
}

static bool is_name_part(const NasmToken *token)
{
    return is_pasteable(token) || token->kind == TOKEN_CONTEXT_NAME;
}

bool nasm_paste_name(Nasm *nasm)
{
    NasmTokens *line = &nasm->tokens;
    uint32_t end = 1;
    while (is_name_part(&line->items[end]) && (end == 1 || !line->items[end].space_before)) {
        end++;
    }
    if (end <= 2) {
        return true;
    }
    NasmTokens rest = {0};
    for (uint32_t i = end; i < line->count; i++) {
        *VECTOR_ADD(&rest) = line->items[i];
    }
    line->items[end] = *VECTOR_LAST(line);
    line->count = end + 1;
    const bool expanded = nasm_expand(nasm, 1);
    line->count--;
    VECTOR_EACH(const NasmToken, token, &rest) {
        *VECTOR_ADD(line) = *token;
    }
    VECTOR_FREE(&rest);
    return expanded;
}
