/* Substituting the parameters of a multi-line macro. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_MULTI_LINE_PARAMETERS_H
#define AS386_GRAMMAR_NASM_PREPROC_MULTI_LINE_PARAMETERS_H

#include "grammar/nasm/nasm.h"

/* Rewrites the line with the innermost call's arguments, in a buffer that the next line reuses. */
void nasm_substitute_parameters(Nasm *nasm, Line *line);

#endif
