/* ASM386's DBIT directive. */
#ifndef AS386_GRAMMAR_MASM_TYPES_DBIT_H
#define AS386_GRAMMAR_MASM_TYPES_DBIT_H

#include "grammar/masm/directives/table.h"

extern const Directive masm_dbit_directives[];

#endif
