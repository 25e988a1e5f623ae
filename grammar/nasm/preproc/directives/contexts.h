/* The context stack, through which separate macro calls share local names such as %$top. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_CONTEXTS_H
#define AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_CONTEXTS_H

#include "grammar/nasm/nasm.h"

/* Turns a TOKEN_CONTEXT_NAME into the TOKEN_NAME that it stands for. False after an error. */
bool nasm_resolve_context_name(Nasm *nasm, NasmToken *token);
/* Whether the innermost context has that name, in any case. */
bool nasm_context_is(const Nasm *nasm, Text name);

/* %push, %pop and %repl. */
void nasm_push_context(Nasm *nasm);
void nasm_pop_context(Nasm *nasm);
void nasm_rename_context(Nasm *nasm);

#endif
