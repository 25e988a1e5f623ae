/* The directives OPTION and .RADIX. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SETTINGS_OPTIONS_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SETTINGS_OPTIONS_H

#include "grammar/masm/directives/table.h"

extern const Directive masm_option_directives[];

#endif
