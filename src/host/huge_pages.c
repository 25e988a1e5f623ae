/*
 * The first use of each 4 KiB page costs a page fault, and on a source of a few thousand lines
 * those take a quarter of the time. One fault on a 2 MiB page costs as much as about sixty of them,
 * so a small source should not reach one. The heap is therefore laid out like this:
 *
 *     | padding, never touched | 256 KiB of small pages | huge pages ...
 *                                                       ^ a multiple of 2 MiB
 *
 * It is only advice. With another C library, or if any call fails, malloc works as usual.
 */
#include "src/host/huge_pages.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#if defined __GLIBC__ && defined MADV_HUGEPAGE
#include <malloc.h>
#include <unistd.h>

enum {
    HUGE_PAGE = 2 << 20,
    SMALL_PART = 256 << 10,
    HUGE_PART = 2 * HUGE_PAGE,
    USUAL_TOP_PAD = 128 << 10,
    /* A block this large is mapped apart, so that it can grow without a copy, or be used in part.
     */
    LARGE_BLOCK = 1000 * 1000,
};

void *prefer_huge_pages(void)
{
    void *first = malloc(1);
    const uintptr_t top = (uintptr_t)first;
    free(first);
    /* The padding must not fit in the heap as it is, so that malloc extends that by HUGE_PART. */
    const size_t least = (size_t)2 * SMALL_PART;
    const size_t distance = least + (0 - (top + least)) % HUGE_PAGE;
    mallopt(M_MMAP_THRESHOLD, 2 * HUGE_PAGE);
    mallopt(M_TOP_PAD, SMALL_PART + HUGE_PART);
    char *padding = malloc(distance - SMALL_PART);
    mallopt(M_TOP_PAD, USUAL_TOP_PAD);
    mallopt(M_MMAP_THRESHOLD, LARGE_BLOCK);
    mallopt(M_TRIM_THRESHOLD, SMALL_PART + HUGE_PART + USUAL_TOP_PAD);
    const uintptr_t start = (uintptr_t)padding;
    if (padding && start < top + distance && top + distance + HUGE_PART <= (uintptr_t)sbrk(0)) {
        madvise(padding + (top + distance - start), HUGE_PART, MADV_HUGEPAGE);
    }
    return padding;
}
#else
void *prefer_huge_pages(void)
{
    return NULL;
}
#endif
