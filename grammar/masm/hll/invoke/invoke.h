/* The INVOKE directive. */
#ifndef AS386_GRAMMAR_MASM_HLL_INVOKE_INVOKE_H
#define AS386_GRAMMAR_MASM_HLL_INVOKE_INVOKE_H

#include "grammar/masm/directives/table.h"

extern const Directive masm_invoke_directives[];

#endif
