/* Lowering, second step: the operands that name an address. */
#ifndef AS386_LOWER_ADDRESSES_H
#define AS386_LOWER_ADDRESSES_H

#include "src/lower/internal.h"

/* Call this when every operand is lowered: the default segment register depends on them all. */
bool resolve_addresses(Lowering *lowering);

#endif
