/* -g: which line of which file made each instruction. */
#ifndef AS386_EMIT_LINE_NUMBERS_H
#define AS386_EMIT_LINE_NUMBERS_H

#include "src/ir/program.h"

/* Fills in the module's `files` and `lines`. */
void write_line_numbers(Program *program);

#endif
