/* Which operands were forward references to the original assembler's first pass. */
#ifndef AS386_LOWER_EXACT_FORWARD_H
#define AS386_LOWER_EXACT_FORWARD_H

#include "src/lower/lower.h"

/* Records that in the operands, during pass one. True if there is any. */
bool mark_forward_operands(Program *program, SourceInstruction *source);

/* After that: whether the original's first pass has to guess at the instruction. */
bool has_forward_operand(const SourceInstruction *source);

#endif
