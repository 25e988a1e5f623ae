/* The directives about the source module as a whole: NAME and END. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_MODULE_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_MODULE_H

#include "grammar/masm/directives/table.h"

extern const Directive masm_module_directives[];

#endif
