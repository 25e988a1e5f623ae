/* Assigning addresses: the inner loop of relaxation. */
#ifndef AS386_LAYOUT_ADDRESSES_H
#define AS386_LAYOUT_ADDRESSES_H

#include "src/ir/program.h"
#include "src/support/limits.h"

enum { MAX_SWEEPS = LIMIT(100, 8) }; /* more than this means that sizes depend on each other */

/*
 * Gives every fragment its address, with each instruction at its present length. Returns NOWHERE,
 * or the location of a fragment whose size keeps changing.
 */
Location assign_addresses(Program *program);

/* An ALIGN, an ORG or a repeat count whose size follows from addresses, and so may also shrink. */
static inline bool is_address_dependent(const Fragment *fragment)
{
    return !fragment->size_is_final && fragment->kind != FRAGMENT_INSTRUCTION;
}

/* The size that such a fragment has with the present addresses. */
int64_t padding_size(Program *program, Position here);

#endif
