/* Finds the chunks that hold the bytes of a trace's ranges, for a reader that goes forwards. */
#ifndef AS386_MODULE_CHUNK_SEARCH_H
#define AS386_MODULE_CHUNK_SEARCH_H

#include "src/module/trace.h"

/* Where the last search of a segment's chunks ended, since the next usually ends there too. */
typedef struct {
    const ModuleSegment *segment;
    bool is_in_order; /* see chunks_are_in_order */
    uint32_t chunk;
    uint32_t first_fixup;     /* the index of that chunk's first fixup */
    const TracedRange *range; /* the last one that was entered */
} ChunkSearch;

ChunkSearch chunk_search_start(const ModuleSegment *segment);
/* Says whose bytes are wanted next. */
void chunk_search_enter(ChunkSearch *search, const TracedRange *range);
/* The chunk that holds a byte of that range, or NULL in a gap. */
const Chunk *chunk_search_find(ChunkSearch *search, uint64_t offset);
/* Keeps the search in step with a range that may not have been entered, as after .XLIST. */
void chunk_search_pass(ChunkSearch *search, const TracedRange *range);

#endif
