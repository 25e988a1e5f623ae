/* The one rule for whether a number fits a field, for the encoder, the linker and the writers. */
#ifndef AS386_SUPPORT_VALUE_FITS_H
#define AS386_SUPPORT_VALUE_FITS_H

#include <stdbool.h>
#include <stdint.h>

/*
 * A value fits a field of `size` bytes, at most seven, if the bits above the field are all zeros or
 * all ones. So a byte takes -256 to 255, which lets NOT 80h (-129) be one.
 */
static inline bool value_fits(int64_t value, unsigned size)
{
    const int64_t limit = (int64_t)1 << (8 * size);
    return value >= -limit && value < limit;
}

#endif
