/* Steps through the set bits of a number, from the lowest up. */
#ifndef AS386_SUPPORT_BITS_H
#define AS386_SUPPORT_BITS_H

#include <stdint.h>

/* The number of the lowest set bit. There must be one. */
static inline unsigned lowest_bit(uint64_t bits)
{
#ifdef __GNUC__
    return (unsigned)__builtin_ctzll(bits);
#else
    return bits & 1 ? 0 : 1 + lowest_bit(bits >> 1);
#endif
}

/* Subtracting 1 turns the lowest 1 into 0 and changes no bit above it: 0110 & 0101 is 0100. */
static inline uint64_t without_lowest_bit(uint64_t bits)
{
    return bits & (bits - 1);
}

#endif
