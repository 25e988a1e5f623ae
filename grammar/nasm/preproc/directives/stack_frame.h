/* %stacksize, %arg and %local, which name a procedure's arguments and local variables. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_STACK_FRAME_H
#define AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_STACK_FRAME_H

#include "grammar/nasm/nasm.h"

void nasm_stack_size(Nasm *nasm);
void nasm_stack_arguments(Nasm *nasm);
void nasm_stack_locals(Nasm *nasm);

#endif
