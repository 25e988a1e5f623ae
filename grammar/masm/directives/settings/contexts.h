/* The directives PUSHCONTEXT and POPCONTEXT. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SETTINGS_CONTEXTS_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SETTINGS_CONTEXTS_H

#include "grammar/masm/directives/table.h"

extern const Directive masm_context_directives[];

#endif
