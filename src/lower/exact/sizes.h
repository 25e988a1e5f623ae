/* The size that Intel's assembler, or MASM 5, gave an instruction. */
#ifndef AS386_LOWER_EXACT_SIZES_H
#define AS386_LOWER_EXACT_SIZES_H

#include "src/lower/lower.h"

typedef struct {
    uint8_t length;      /* with the NOPs that follow it */
    uint8_t code_length; /* without them */
    bool is_assumed;     /* it rests on what ASM386 probably does */
} OriginalSize;

/* Records, in pass one, which operands of an instruction are forward references. True if any. */
bool mark_forward_operands(Program *program, SourceInstruction *source);

/* After that: whether the original's first pass has to guess at the instruction. */
bool has_forward_operand(const SourceInstruction *source);

/* For an instruction that has been lowered without an error. */
OriginalSize original_size(const Lowering *lowering);
/* Likewise, under --exact: the length that the first pass gives it, which may be wrong. */
uint8_t guessed_length(const Lowering *lowering);

#endif
