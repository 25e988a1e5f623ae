/* Writes an instruction as source text, in the syntax that its style belongs to. */
#ifndef AS386_REPORT_SPELLING_H
#define AS386_REPORT_SPELLING_H

#include "encoding/instruction.h"
#include "src/support/buffer.h"

/* Where an operand stands in a text. */
typedef struct {
    uint32_t start;
    uint32_t length;
} Span;

/* `operands`, unless it is NULL, gets a span in `out` for each. */
void spell_instruction(Buffer *out, const Instruction *instruction, Span operands[MAX_OPERANDS]);

#endif
