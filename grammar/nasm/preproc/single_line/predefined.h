/* The macros that exist before the first line: NASM's standard ones, and those given with -D. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_PREDEFINED_H
#define AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_PREDEFINED_H

#include "grammar/nasm/nasm.h"

/* The macro that holds the last SECTION or ABSOLUTE. __SECT__ is its alias. */
#define SECTION_MACRO "__?SECT?__"
/* In OMF, it holds what comes before the first SEGMENT. */
#define DEFAULT_SEGMENT "__NASMDEFSEG"

void nasm_predefine(Nasm *nasm);
void nasm_define_section_macro(Nasm *nasm, Text directive, Location at);

#endif
