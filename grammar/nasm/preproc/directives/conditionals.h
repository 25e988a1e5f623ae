/* Conditional assembly: %if, %elif, %else, %endif, and variants such as %ifndef. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_CONDITIONALS_H
#define AS386_GRAMMAR_NASM_PREPROC_DIRECTIVES_CONDITIONALS_H

#include "grammar/nasm/nasm.h"

/* While lines are being skipped: whether this one is an %elif that will be evaluated. */
bool nasm_is_live_elif(const Nasm *nasm, Text line);

/* A test's name is what follows "%if", such as "ndef". It is run on the current line's operands. */
bool nasm_is_test(Text name);
bool nasm_run_test(Nasm *nasm, Text name);

/* Runs the line if its directive, `word`, is a conditional one. Otherwise returns false. */
bool nasm_conditional(Nasm *nasm, const Line *line, Text word);

#endif
