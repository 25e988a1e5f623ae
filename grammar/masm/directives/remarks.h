/* The directives COMMENT and ECHO. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_REMARKS_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_REMARKS_H

#include "grammar/masm/directives/table.h"

extern const Directive masm_remark_directives[];

#endif
