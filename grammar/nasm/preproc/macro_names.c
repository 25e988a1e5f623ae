/*
 * Macro names have their own case-insensitive table. Most words are not macros, and to spare them a
 * second lookup, defining a macro also sets a flag on its name in the program's symbol table, which
 * the lexer consults anyway. That table is case-sensitive, so once a case-insensitive macro exists,
 * every word is taken to have the flag.
 */
#include "grammar/nasm/preproc/macro_names.h"

#include "grammar/nasm/preproc/directives/contexts.h"
#include "grammar/nasm/syntax/syntax_errors.h"

NasmOverloads *nasm_find_overloads(const Nasm *nasm, Text name)
{
    const Symbol *symbol = symbols_find(&nasm->preprocessor.names, NULL, name);
    return symbol ? symbol->as.macro : NULL;
}

NasmOverloads *nasm_intern_overloads(Nasm *nasm, NasmMacroName name, NasmWordFlag flag)
{
    NasmPreprocessor *preprocessor = &nasm->preprocessor;
    symbols_intern(&nasm->program->symbols, NULL, name.text)->keyword.value |= (uint16_t)flag;
    preprocessor->any_case_flags |= name.any_case ? flag : 0U;
    Symbol *symbol = symbols_intern(&preprocessor->names, NULL, name.text);
    if (!symbol->as.macro) {
        symbol->as.macro = ARENA_NEW(&preprocessor->arena, NasmOverloads);
    }
    return symbol->as.macro;
}

bool nasm_take_macro_name(Nasm *nasm, NasmToken *token)
{
    if (token->kind == TOKEN_CONTEXT_NAME) {
        return nasm_resolve_context_name(nasm, token);
    }
    return token_is_word(token) || nasm_expected(nasm, token, "a macro's name");
}
