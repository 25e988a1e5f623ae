/*
 * Sums that wrap round at 64 bits. A source can put any number in an address, as in
 * "start + 7FFFFFFFFFFFFFFFh", and the overflow of a signed number is undefined in C.
 */
#ifndef AS386_SUPPORT_WRAPPING_H
#define AS386_SUPPORT_WRAPPING_H

#include <stdint.h>

static inline int64_t wrapping_add(int64_t a, int64_t b)
{
    return (int64_t)((uint64_t)a + (uint64_t)b);
}

static inline int64_t wrapping_subtract(int64_t a, int64_t b)
{
    return (int64_t)((uint64_t)a - (uint64_t)b);
}

#endif
