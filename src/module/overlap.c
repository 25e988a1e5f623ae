/*
 * Resolves overlapping chunks into the slices that stay visible.
 *
 * Nearly always the chunks are in order and do not overlap, and each is one slice. After a backward
 * ORG, the starts and ends of all chunks cut the segment into cells. The chunks, last first, each
 * claim the cells that are still free, and neighbouring cells with one owner become a slice. A
 * disjoint-set forest (union-find) skips the claimed cells, so that no pattern of overlaps takes
 * quadratic time.
 */
#include "src/module/overlap.h"

#include "src/module/module.h"
#include "src/module/module_query.h"
#include "src/support/arena.h"
#include "src/support/vector.h"

#include <stdint.h>
#include <stdlib.h>

/* The bytes from one chunk boundary to the next. */
typedef struct {
    uint64_t start;
    const ChunkSlice *owner; /* the last chunk that covers it, or NULL in a gap */
    size_t next_free;        /* its own index while it is free; else a later cell to try */
} Cell;

/* Makes one slice of each chunk. */
static void whole_chunks(const ModuleSegment *segment, ChunkSlices *slices)
{
    uint32_t fixups_before = 0;
    VECTOR_EACH(const Chunk, chunk, &segment->chunks) {
        if (chunk_size(chunk)) {
            *VECTOR_ADD(slices) = (ChunkSlice){
                .chunk = chunk,
                .start = chunk->offset,
                .end = chunk_end(chunk),
                .fixups = chunk->fixup_count ? segment->fixups.items + fixups_before : NULL,
                .fixup_count = chunk->fixup_count,
            };
        }
        fixups_before += chunk->fixup_count;
    }
}

static int compare_cells(const void *a, const void *b)
{
    const uint64_t first = ((const Cell *)a)->start;
    const uint64_t second = ((const Cell *)b)->start;
    return (first > second) - (first < second);
}

/*
 * Fills `cells` from the sorted, distinct boundaries, and returns their number. The last cell only
 * marks the end of the one before.
 */
static size_t cut_cells(const ChunkSlices *whole, Cell *cells)
{
    size_t cuts = 0;
    VECTOR_EACH(const ChunkSlice, slice, whole) {
        cells[cuts++].start = slice->start;
        cells[cuts++].start = slice->end;
    }
    qsort(cells, cuts, sizeof *cells, compare_cells);
    size_t count = 0;
    for (size_t i = 0; i < cuts; i++) {
        if (!count || cells[i].start != cells[count - 1].start) {
            cells[count] = (Cell){cells[i].start, NULL, count};
            count++;
        }
    }
    return count;
}

/* The first unclaimed cell from `index` on: the "find" of union-find, with path halving. */
static size_t first_free(Cell *cells, size_t index)
{
    while (cells[index].next_free != index) {
        cells[index].next_free = cells[cells[index].next_free].next_free;
        index = cells[index].next_free;
    }
    return index;
}

static void claim_cells(const ChunkSlice *slice, Cell *cells, size_t count)
{
    const Cell key = {.start = slice->start};
    const Cell *first = bsearch(&key, cells, count, sizeof *cells, compare_cells);
    for (size_t i = first_free(cells, (size_t)(first - cells)); cells[i].start < slice->end;
         i = first_free(cells, i)) {
        cells[i].owner = slice;
        cells[i].next_free = i + 1;
    }
}

/* The slice of a whole chunk from `start` to `end`, with the fixups that touch it. */
static ChunkSlice part_of(const ChunkSlice *whole, uint64_t start, uint64_t end)
{
    const uint32_t first = fixups_ended(whole->fixups, whole->fixup_count, start);
    uint32_t last = first;
    while (last < whole->fixup_count && whole->fixups[last].offset < end) {
        last++;
    }
    return (ChunkSlice){whole->chunk, start, end, last > first ? whole->fixups + first : NULL,
                        last - first};
}

void visible_slices(const ModuleSegment *segment, ChunkSlices *slices)
{
    slices->count = 0;
    whole_chunks(segment, slices);
    if (chunks_are_in_order(segment)) {
        return;
    }
    ChunkSlices whole = *slices;
    *slices = (ChunkSlices){0};
    Cell *cells = checked_realloc(NULL, sizeof *cells * 2 * whole.count);
    const size_t count = cut_cells(&whole, cells);
    for (uint32_t i = whole.count; i--;) {
        claim_cells(&whole.items[i], cells, count);
    }
    for (size_t first = 0, next = 1; next < count; next++) {
        if (cells[next].owner != cells[first].owner) {
            if (cells[first].owner) {
                *VECTOR_ADD(slices) =
                    part_of(cells[first].owner, cells[first].start, cells[next].start);
            }
            first = next;
        }
    }
    checked_free(cells);
    VECTOR_FREE(&whole);
}

void slice_copy(const ChunkSlice *slice, uint8_t *to)
{
    chunk_copy(slice->chunk, slice->start - slice->chunk->offset, slice->end - slice->start, to);
}

Fixup slice_fixup(const ChunkSlice *slice, uint32_t index)
{
    Fixup fixup = slice->fixups[index];
    if (fixup.kind != FIXUP_POINTER32 && fixup.kind != FIXUP_POINTER48) {
        return fixup;
    }
    const uint32_t middle = fixup.offset + fixup_size(fixup.kind) - fixup_size(FIXUP_SEGMENT);
    if (slice->end <= middle) {
        fixup.kind = fixup.kind == FIXUP_POINTER32 ? FIXUP_OFFSET16 : FIXUP_OFFSET32;
    } else if (slice->start >= middle) {
        fixup.kind = FIXUP_SEGMENT;
        fixup.offset = middle;
    }
    return fixup;
}

bool slice_holds(const ChunkSlice *slice, const Fixup *fixup)
{
    return fixup->offset >= slice->start &&
           (uint64_t)fixup->offset + fixup_size(fixup->kind) <= slice->end;
}
