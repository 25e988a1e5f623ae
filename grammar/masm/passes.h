/*
 * The loop that reads lines, and what directives may ask of it. The entry point, masm_read, is
 * declared in grammar/front_end.h.
 */
#ifndef AS386_GRAMMAR_MASM_PASSES_H
#define AS386_GRAMMAR_MASM_PASSES_H

#include "grammar/masm/masm.h"

/*
 * Assembles lines until the input stack is back down to the frame `floor`, or is empty if that is
 * NULL. A macro function calls it recursively, to run its body in the middle of a line.
 */
void masm_read_lines(Masm *masm, const Frame *floor);
/* Pushes an include file on the input stack, so that its lines come next. */
void masm_include_source(Masm *masm, Text name, Location at);
/* Call it when earlier lines may have been misread for want of a definition that comes later. */
void masm_request_second_pass(Masm *masm);

/* Records a line for the listing. A directive that consumes further lines calls it for each. */
static inline void masm_trace_line(const Masm *masm, const Line *line, bool skipped)
{
    if (masm->program->trace) {
        input_trace_line(&masm->pass.input, line, masm->pass.listing, skipped);
    }
}

#endif
