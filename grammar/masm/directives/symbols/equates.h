/* The directives EQU and "=". */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SYMBOLS_EQUATES_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SYMBOLS_EQUATES_H

#include "grammar/masm/directives/table.h"

/* "=" is not a word, so it is in no table: classify.c recognizes it. */
extern const Directive masm_assignment_directive;
extern const Directive masm_equate_directives[];

#endif
