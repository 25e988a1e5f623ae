/* What the first pass of ASM86 and ASM286 makes of an operand with a forward reference. */
#ifndef AS386_LOWER_EXACT_INTEL_GUESSES_H
#define AS386_LOWER_EXACT_INTEL_GUESSES_H

#include "src/lower/lower.h"

/*
 * Takes from a lowered instruction what the first pass cannot know. Returns the bytes that the pass
 * reserves beyond the length of the result.
 */
uint8_t guess_from_text(const Lowering *lowering, Instruction *guess);

/* Whether the pass reserves a segment prefix for a forward reference that needs `segment`. */
bool reserves_prefix(Expression expression, Register segment);

#endif
