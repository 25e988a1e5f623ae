/* The %directives that name another file. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_FILES_H
#define AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_FILES_H

#include "grammar/nasm/nasm.h"

void nasm_include(Nasm *nasm);
/* Adds the file to the dependency list, without assembling it. */
void nasm_depend(Nasm *nasm);

#endif
