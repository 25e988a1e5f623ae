/* Grows a vector by half, or threefold while it is small, so that adding is cheap on average. */
#include "src/support/vector.h"

/* Growth is rare, and the compiler should not count it against the callers that it inlines. */
COLD void *vector_grow(void *items, uint32_t *capacity, size_t needed, size_t item_size)
{
    if (needed > UINT32_MAX) {
        out_of_memory(); /* more than can be counted */
    }
    enum { SMALL_SIZE = 64 << 10 };
    size_t wanted = needed + (needed < SMALL_SIZE / item_size ? needed * 2 : needed / 2) + 4;
    *capacity = wanted > UINT32_MAX ? UINT32_MAX : (uint32_t)wanted;
    if (*capacity > SIZE_MAX / item_size) {
        out_of_memory(); /* more than a 32-bit host can address */
    }
    return checked_realloc(items, *capacity * item_size);
}
