/* Assembling one line of source. */
#ifndef AS386_GRAMMAR_MASM_DISPATCH_H
#define AS386_GRAMMAR_MASM_DISPATCH_H

#include "grammar/masm/masm.h"

/*
 * Assembles the line, or skips it if it is in a false branch of a conditional. `text` is the line
 * without its indentation, and is neither empty nor only a comment.
 */
void masm_dispatch_line(Masm *masm, const Line *line, Text text);
/* Adds a line to the output of -E, for a directive whose own text would not reassemble. */
void masm_echo_statement(const Masm *masm, const char *format, ...) PRINTF(2, 3);

#endif
