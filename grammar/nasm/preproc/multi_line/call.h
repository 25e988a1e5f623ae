/* Calling multi-line macros. parameters.h puts a call's arguments into the lines of its body. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_MULTI_LINE_CALL_H
#define AS386_GRAMMAR_NASM_PREPROC_MULTI_LINE_CALL_H

#include "grammar/nasm/preproc/multi_line/macros.h"

/*
 * If a macro matches the name and the arguments after it, starts the call and returns true. `label`
 * is the label before the name, or NULL.
 */
bool nasm_call_macro(Nasm *nasm, const NasmToken *label, const NasmToken *name);

/* %rotate and %exitmacro. */
void nasm_rotate(Nasm *nasm);
void nasm_exit_macro(Nasm *nasm);

#endif
