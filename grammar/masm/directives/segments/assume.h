/* The ASSUME directive. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_ASSUME_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_ASSUME_H

#include "grammar/masm/directives/table.h"

extern const Directive masm_assume_directives[];

#endif
