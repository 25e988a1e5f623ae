/* The sizes that NASM guesses for forward references. */
#ifndef AS386_LAYOUT_NASM_GUESSES_H
#define AS386_LAYOUT_NASM_GUESSES_H

#include "src/ir/program.h"

static inline bool is_memory_operand(Expression expression)
{
    return expression.terms[expression.count - 1].op == OP_BRACKETS;
}

/* The length that NASM's first pass gives an instruction with a forward reference; 0 on error. */
uint8_t first_pass_length(Program *program, Position here);

#endif
