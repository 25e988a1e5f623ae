/* The directives that select the processor, the coprocessor, and 16- or 32-bit code. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SETTINGS_CPU_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SETTINGS_CPU_H

#include "grammar/masm/directives/table.h"

/*
 * Sets the width of the code that follows, and updates all that depends on it or on the processor.
 * 32-bit code on an older processor selects the 80386, with an error unless `at` is NOWHERE.
 */
void masm_set_width(Masm *masm, Width width, Location at);

/* Also selects the matching coprocessor, unless a later one was asked for. */
void masm_set_processor(Masm *masm, Cpu cpu, Location at);

extern const Directive masm_processor_directives[];

#endif
