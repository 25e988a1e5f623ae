/*
 * %push, %pop and %repl. Each context has a unique number, which turns a context-local name into an
 * ordinary one: in context 7, %$top is "..@7.top". Each further "$" goes one context outward.
 */
#include "grammar/nasm/preproc/directives/contexts.h"

#include "grammar/nasm/preproc/single_line/paste.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/support/limits.h"

bool nasm_resolve_context_name(Nasm *nasm, NasmToken *token)
{
    const NasmPreprocessor *preprocessor = &nasm->preprocessor;
    Text name = text_after(token_text(token), 1);
    if (name.start[0] == '{') {
        name = (Text){name.start + 1, name.length - 1 - (text_end(name)[-1] == '}')};
    }
    uint32_t depth = 0;
    for (; name.length && name.start[0] == '$'; name = text_after(name, 1)) {
        depth++;
    }
    if (!depth || depth > preprocessor->contexts.count) {
        return nasm_fail(nasm, token->at, "'%.*s' %s", TEXT_ARGS(token_text(token)),
                         depth ? "needs a context that no %push has opened"
                               : "has a meaning only in a macro");
    }
    nasm->scratch.length = 0;
    buffer_printf(&nasm->scratch, "..@%u.%.*s",
                  preprocessor->contexts.items[preprocessor->contexts.count - depth].id,
                  TEXT_ARGS(name));
    if (nasm->scratch.length > LIMIT_NAME_LENGTH) {
        token->kind = TOKEN_LONG_NAME;
        return nasm_expected(nasm, token, "a name");
    }
    Symbol *symbol = symbols_intern(&nasm->program->symbols, NULL, buffer_text(&nasm->scratch));
    token->kind = TOKEN_NAME;
    token->as.symbol = symbol;
    token->start = symbol->name;
    token->length = symbol->length;
    return input_count_expansion(&nasm->input, 1, symbol->length, token->at);
}

bool nasm_context_is(const Nasm *nasm, Text name)
{
    const NasmPreprocessor *preprocessor = &nasm->preprocessor;
    const Symbol *own =
        preprocessor->contexts.count ? VECTOR_LAST(&preprocessor->contexts)->name : NULL;
    return own && text_equal_folded(symbol_name(own), name);
}

/* Reads the directive's optional operand; `name` is NULL without one. False after an error. */
static bool take_name(Nasm *nasm, const Symbol **name)
{
    const NasmToken *token = nasm_paste_name(nasm) ? &nasm->tokens.items[1] : NULL;
    *name = token && token_is_word(token) ? token->as.symbol : NULL;
    return token && (token[*name != NULL].kind == TOKEN_END ||
                     nasm_expected(nasm, token + (*name != NULL), "only a context's name"));
}

static bool has_context(Nasm *nasm)
{
    return nasm->preprocessor.contexts.count ||
           nasm_fail(nasm, nasm->tokens.items[0].at, "no %%push has opened a context");
}

void nasm_push_context(Nasm *nasm)
{
    NasmPreprocessor *preprocessor = &nasm->preprocessor;
    const Symbol *name;
    if (take_name(nasm, &name) &&
        input_count_expansion(&nasm->input, 1, 0, nasm->tokens.items[0].at)) {
        *VECTOR_ADD(&preprocessor->contexts) = (NasmContext){name, preprocessor->next_id++};
    }
}

void nasm_pop_context(Nasm *nasm)
{
    const Symbol *name;
    if (!take_name(nasm, &name) || !has_context(nasm)) {
        return;
    }
    if (name && !nasm_context_is(nasm, symbol_name(name))) {
        nasm_fail(nasm, nasm->tokens.items[1].at, "the innermost context is not '%s'", name->name);
    }
    nasm->preprocessor.contexts.count--;
}

void nasm_rename_context(Nasm *nasm)
{
    const Symbol *name;
    if (take_name(nasm, &name) && has_context(nasm)) {
        VECTOR_LAST(&nasm->preprocessor.contexts)->name = name;
    }
}
