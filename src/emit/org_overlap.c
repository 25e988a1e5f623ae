/*
 * Warnings for an ORG that moves backwards: over earlier bytes, or below the program's start.
 * Overlaps are found by sorting the chunks by offset, and comparing each with the one that reaches
 * furthest among those before it.
 */
#include "src/emit/org_overlap.h"

#include "src/module/module_query.h"
#include "src/support/sort.h"

/* "ORG 510" after "ORG 7C00h" was meant to count from the start. */
static void warn_of_lower_start(Program *program, const ModuleSegment *segment,
                                const Location *orgs)
{
    const Chunk *chunks = segment->chunks.items;
    for (uint32_t i = 1; i < segment->chunks.count && is_load_address(chunks->offset); i++) {
        if (chunks[i].offset < chunks->offset) {
            report_warning(program->diagnostics, WARNING_OVERWRITE, orgs[i],
                           "this ORG goes back below %Xh, so the file no longer starts there; "
                           "ORG takes an address, as in ORG %Xh + %u",
                           chunks->offset, chunks->offset, chunks[i].offset);
            return;
        }
    }
}

void warn_of_overwriting(Program *program, const ModuleSegment *segment, const Location *orgs)
{
    const Chunk *chunks = segment->chunks.items;
    const uint32_t count = segment->chunks.count;
    SortKey *starts = checked_realloc(NULL, count * sizeof *starts);
    for (uint32_t i = 0; i < count; i++) {
        starts[i] = (SortKey){chunks[i].offset, i};
    }
    sort_keys(starts, count);
    uint32_t furthest = count ? starts[0].index : 0;
    Location warned = NOWHERE;
    for (uint32_t i = 1; i < count; i++) {
        const uint32_t next = starts[i].index;
        const Location org = orgs[next > furthest ? next : furthest];
        if (chunks[next].offset < chunk_end(&chunks[furthest]) && org != warned) {
            report_warning(program->diagnostics, WARNING_OVERWRITE, org,
                           "this ORG goes back: what follows overwrites the bytes at offset %Xh",
                           chunks[next].offset);
            warned = org;
        }
        furthest = chunk_end(&chunks[next]) > chunk_end(&chunks[furthest]) ? next : furthest;
    }
    checked_free(starts);
    if (program->settings->format == FORMAT_BIN) {
        warn_of_lower_start(program, segment, orgs);
    }
}
