/*
 * A COM program may name the fields of DOS's program segment prefix (PSP), the 100h bytes before
 * its code, as in "ORG 2Ch" and "DW ?". MASM 5 writes zeros for them, which would move the start of
 * the file below 100h. So the reader drops them.
 */
#include "src/format/omf/read/read.h"

#include "src/module/module_query.h"

/* Whether all that the segment holds before 100h is zero, and can be cut off. */
static bool has_blank_psp(const ModuleSegment *segment)
{
    VECTOR_EACH(const Fixup, fixup, &segment->fixups) {
        if (fixup->offset < COM_ORIGIN) {
            return false;
        }
    }
    VECTOR_EACH(const Chunk, chunk, &segment->chunks) {
        const uint32_t before = chunk->offset < COM_ORIGIN ? COM_ORIGIN - chunk->offset : 0;
        for (uint32_t i = 0; i < lesser(before, chunk->length); i++) {
            if (chunk->bytes[i] || (chunk->repeat > 1 && chunk_size(chunk) > before)) {
                return false;
            }
        }
    }
    return true;
}

void drop_blank_psp(ModuleSegment *segment)
{
    if (!has_blank_psp(segment)) {
        return;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < segment->chunks.count; i++) {
        Chunk chunk = segment->chunks.items[i];
        const uint32_t before = chunk.offset < COM_ORIGIN ? COM_ORIGIN - chunk.offset : 0;
        if (chunk_size(&chunk) > before) {
            chunk.offset += before;
            chunk.bytes += before;
            chunk.length -= before;
            segment->chunks.items[kept++] = chunk;
        }
    }
    segment->chunks.count = kept;
}
