/* %rep and %exitrep. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_MULTI_LINE_REPEAT_H
#define AS386_GRAMMAR_NASM_PREPROC_MULTI_LINE_REPEAT_H

#include "grammar/nasm/nasm.h"

void nasm_repeat(Nasm *nasm);
void nasm_exit_repeat(Nasm *nasm);

#endif
