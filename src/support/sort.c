/* A stable sort of indices by a number: qsort, with ties broken by the index. */
#include "src/support/sort.h"

#include <stdbool.h>
#include <stdlib.h>

static int compare_keys(const void *a, const void *b)
{
    const SortKey *first = a;
    const SortKey *second = b;
    if (first->key != second->key) {
        return first->key < second->key ? -1 : 1;
    }
    return (first->index > second->index) - (first->index < second->index);
}

static bool is_sorted(const SortKey *keys, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        if (compare_keys(&keys[i - 1], &keys[i]) > 0) {
            return false;
        }
    }
    return true;
}

void sort_keys(SortKey *keys, size_t count)
{
    /* Offsets nearly always come in order, and qsort would take its full time even so. */
    if (!is_sorted(keys, count)) {
        qsort(keys, count, sizeof *keys, compare_keys);
    }
}
