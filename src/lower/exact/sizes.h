/* The size that Intel's assembler, or MASM 5, gave an instruction. */
#ifndef AS386_LOWER_EXACT_SIZES_H
#define AS386_LOWER_EXACT_SIZES_H

#include "src/lower/lower.h"

typedef struct {
    uint8_t length;      /* with the NOPs that follow it */
    uint8_t code_length; /* without them */
    bool is_assumed;     /* it rests on what ASM386 probably does */
} OriginalSize;

/* For an instruction that has been lowered without an error. */
OriginalSize original_size(const Lowering *lowering);

/* The rest is shared with first_pass.c. */

/* The encoded length, or 0 if there is no such instruction. */
uint8_t length_of(const Instruction *instruction);
/* The room that pass one reserves: that of the longest instruction that the line might be. */
uint8_t reserved_length(const Lowering *lowering, Instruction guess);
/* The same for Intel's assemblers, whose guess may also be too short. */
uint8_t intel_reserved_length(const Lowering *lowering, Instruction guess);
/* Whether the second pass fills with NOPs the room that the instruction does not need. */
bool fills_room(const Lowering *lowering, const Instruction *instruction);
/* Whether pass one can tell that an operand is a number, without knowing its symbols. */
bool is_surely_number(const Lowering *lowering, Expression expression);

static inline Op last_operator(Expression expression)
{
    return expression.terms[expression.count - 1].op;
}

#endif
