/* %pragma and [PRAGMA]. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_PRAGMA_H
#define AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_PRAGMA_H

#include "grammar/nasm/nasm.h"

void nasm_pragma(Nasm *nasm);
/* The same for operands that are already expanded. There must be a token before them. */
void nasm_run_pragma(Nasm *nasm, NasmToken *operands);

#endif
