/* The length that the original assembler's first pass gives an instruction. */
#ifndef AS386_LOWER_EXACT_FIRST_PASS_H
#define AS386_LOWER_EXACT_FIRST_PASS_H

#include "src/lower/lower.h"

/* For an instruction that lowered without an error. 0 if the first pass cannot encode its guess. */
uint8_t guessed_length(const Lowering *lowering);

#endif
