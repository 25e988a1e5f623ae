/*
 * Chunks are in source order, as ranges are, so each search goes on from the last. Nearly always
 * that is also the order of their offsets, and the offset alone picks the chunk. But after a
 * backward ORG two chunks may cover one offset, and the later range belongs to the later chunk:
 *
 *         db  1, 2        ; chunk 0
 *         org 0
 *         db  3           ; chunk 1, though chunk 0 covers offset 0 too
 */
#include "src/module/chunk_search.h"

#include "src/module/module_query.h"

ChunkSearch chunk_search_start(const ModuleSegment *segment)
{
    return (ChunkSearch){.segment = segment, .is_in_order = chunks_are_in_order(segment)};
}

/* Wraps around after the last. */
static void next_chunk(ChunkSearch *search)
{
    search->first_fixup += search->segment->chunks.items[search->chunk].fixup_count;
    if (++search->chunk == search->segment->chunks.count) {
        search->chunk = search->first_fixup = 0;
    }
}

void chunk_search_enter(ChunkSearch *search, const TracedRange *range)
{
    const TracedRange *last = search->range;
    if (!search->is_in_order && last && last < range &&
        range->offset < (uint64_t)last->offset + last->length) {
        next_chunk(search);
    }
    search->range = range;
}

static bool covers(const Chunk *chunk, uint64_t offset)
{
    return offset >= chunk->offset && offset < chunk_end(chunk);
}

static const Chunk *find_in_order(ChunkSearch *search, uint64_t offset)
{
    const Chunk *chunks = search->segment->chunks.items;
    const uint32_t count = search->segment->chunks.count;
    while (search->chunk > 0 && chunks[search->chunk].offset > offset) {
        search->first_fixup -= chunks[--search->chunk].fixup_count;
    }
    while (search->chunk + 1 < count && chunks[search->chunk + 1].offset <= offset) {
        next_chunk(search);
    }
    return count && covers(&chunks[search->chunk], offset) ? &chunks[search->chunk] : NULL;
}

/* Moves to the next chunk that has any of the bytes from `start` up to `end`. NULL if none has. */
static const Chunk *find_overlap(ChunkSearch *search, uint64_t start, uint64_t end)
{
    for (uint32_t tried = 0; tried < search->segment->chunks.count; tried++) {
        const Chunk *chunk = &search->segment->chunks.items[search->chunk];
        if (chunk->offset < end && start < chunk_end(chunk)) {
            return chunk;
        }
        next_chunk(search);
    }
    return NULL;
}

/*
 * Padding shows whatever lies under it. A statement's own chunks follow one another, so a byte that
 * none of them covers is a gap, as in "DB ?, 9", even if an older chunk covers it.
 */
static const Chunk *find_in_any_order(ChunkSearch *search, uint64_t offset)
{
    const TracedRange *range = search->range;
    if (!range || range->kind == RANGE_PADDING) {
        return find_overlap(search, offset, offset + 1);
    }
    const Chunk *chunk =
        find_overlap(search, range->offset, (uint64_t)range->offset + range->length);
    while (chunk && search->chunk + 1 < search->segment->chunks.count &&
           chunk_end(chunk) <= chunk[1].offset && chunk[1].offset <= offset) {
        next_chunk(search);
        chunk++;
    }
    return chunk && covers(chunk, offset) ? chunk : NULL;
}

const Chunk *chunk_search_find(ChunkSearch *search, uint64_t offset)
{
    return search->is_in_order ? find_in_order(search, offset) : find_in_any_order(search, offset);
}

void chunk_search_pass(ChunkSearch *search, const TracedRange *range)
{
    if (!search->is_in_order && range->length && range->kind != RANGE_RESERVED &&
        range->kind != RANGE_PADDING && (!search->range || search->range < range)) {
        chunk_search_enter(search, range);
        find_in_any_order(search, range->offset);
    }
}
