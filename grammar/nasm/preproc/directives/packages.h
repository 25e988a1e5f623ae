/* %use, and the standard packages of macros that it reads. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_PACKAGES_H
#define AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_PACKAGES_H

#include "grammar/nasm/nasm.h"

void nasm_use_package(Nasm *nasm);

#endif
