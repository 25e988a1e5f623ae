/*
 * Gives the segments addresses in memory, as Intel's LOC86 does for a ROM (step 3 in link.c):
 *
 *   1. AT segments, and the segments that --locate names, go where they are told.
 *   2. The other segments of a class that it names follow each other from that address.
 *   3. All the rest follow each other from 200h, but a MEMORY segment lies above everything
 *      if there is room for it below 1 MiB.
 *
 * Steps 2 and 3 pass over what is already placed. The file runs from the first initialised byte to
 * the end of the last segment that has any, so variables in RAM add nothing to a ROM's image.
 */
#include "src/diag/diagnostics.h"
#include "src/diag/source_map.h"
#include "src/diag/warnings.h"
#include "src/link/internal.h"
#include "src/link/link.h"
#include "src/module/module.h"
#include "src/module/module_error.h"
#include "src/module/module_query.h"
#include "src/support/arena.h"
#include "src/support/sort.h"
#include "src/support/text.h"
#include "src/support/vector.h"
#include "src/support/x86.h"

#include <stdint.h>
#include <stdlib.h>

enum { FIRST_FREE_ADDRESS = 0x200, MEMORY_SIZE_8086 = 0x100000 };

/* A range of addresses that a segment uses. */
typedef struct {
    uint64_t start;
    uint64_t end;
    const ImageSegment *segment;
} MemoryRange;

typedef VECTOR(MemoryRange) MemoryRanges;

typedef struct {
    Linker *linker;
    Image *image;
    bool *placed;       /* by segment */
    MemoryRanges fixed; /* what steps 1 and 2 have placed, in order of address */
} Locator;

static void set_address(Locator *locator, uint32_t index, uint64_t address)
{
    ImageSegment *segment = &locator->image->segments.items[index];
    segment->address = segment->load_address = address;
    locator->placed[index] = true;
    if (address + segment->size > locator->image->end) {
        locator->image->end = address + segment->size;
    }
}

static int compare_ranges(const void *a, const void *b)
{
    const MemoryRange *first = a;
    const MemoryRange *second = b;
    if (first->start != second->start) {
        return first->start < second->start ? -1 : 1;
    }
    return (first->segment > second->segment) - (first->segment < second->segment);
}

static void sort_ranges(MemoryRanges *ranges)
{
    if (ranges->count) {
        qsort(ranges->items, ranges->count, sizeof *ranges->items, compare_ranges);
    }
}

static void reserve_placed(Locator *locator)
{
    locator->fixed.count = 0;
    for (uint32_t i = 0; i < locator->image->segments.count; i++) {
        const ImageSegment *segment = &locator->image->segments.items[i];
        if (locator->placed[i] && segment->size) {
            *VECTOR_ADD(&locator->fixed) =
                (MemoryRange){segment->address, segment->address + segment->size, segment};
        }
    }
    sort_ranges(&locator->fixed);
}

/* Places a segment in the first gap from `address` on, and returns its end. */
static uint64_t place_in_gap(Locator *locator, uint32_t index, uint64_t address)
{
    const ImageSegment *segment = &locator->image->segments.items[index];
    const uint64_t room = segment->size ? segment->size : 1; /* even an empty one needs a gap */
    address = aligned_address(segment, address);
    VECTOR_EACH(const MemoryRange, taken, &locator->fixed) {
        if (taken->start < address + room && address < taken->end) {
            address = aligned_address(segment, taken->end);
        }
    }
    set_address(locator, index, address);
    return address + segment->size;
}

static void check_address(const Locator *locator, uint32_t index, const FixedAddress *wanted)
{
    const ImageSegment *segment = &locator->image->segments.items[index];
    if (segment->address != wanted->address) {
        report_warning(locator->linker->errors.diagnostics, WARNING_SEGMENT_ATTRIBUTES, NOWHERE,
                       "segment %s cannot start at %Xh, and is placed at %llXh",
                       segment->attributes.name, wanted->address,
                       (unsigned long long)segment->address);
    }
}

/* Step 1. Private segments of one name follow each other. False if none has the name. */
static bool place_named(Locator *locator, const FixedAddress *wanted)
{
    uint64_t next = wanted->address;
    bool found = false;
    VECTOR_EACH(const uint32_t, index, &locator->image->order) {
        const ImageSegment *segment = &locator->image->segments.items[*index];
        if (!text_is(text_of(segment->attributes.name), wanted->name)) {
            continue;
        }
        if (!locator->placed[*index]) {
            set_address(locator, *index, aligned_address(segment, next));
            next = segment->address + segment->size;
        } else if (segment->address != wanted->address) {
            report_module_error(&locator->linker->errors, NULL, NOWHERE,
                                "segment %s is at %llXh already, so --locate cannot move it",
                                segment->attributes.name, (unsigned long long)segment->address);
        }
        if (!found && !locator->linker->errors.any) {
            check_address(locator, *index, wanted);
        }
        found = true;
    }
    return found;
}

/* Step 2. `is_segment` says that step 1 has put a segment of the same name at the address. */
static void place_class(Locator *locator, const FixedAddress *wanted, bool is_segment)
{
    uint64_t next = wanted->address;
    bool started = is_segment;
    bool found = is_segment;
    reserve_placed(locator);
    VECTOR_EACH(const uint32_t, index, &locator->image->order) {
        const ImageSegment *segment = &locator->image->segments.items[*index];
        const bool is_member = text_is(text_of(segment_class(&segment->attributes)), wanted->name);
        found = found || is_member;
        if (is_member && !locator->placed[*index]) {
            next = place_in_gap(locator, *index, next);
            if (!started) {
                check_address(locator, *index, wanted);
            }
            started = true;
        }
    }
    if (!found) {
        report_module_error(&locator->linker->errors, NULL, NOWHERE,
                            "--locate names '%s', but there is no such segment or class",
                            wanted->name);
    }
}

static bool goes_on_top(const Image *image, const ImageSegment *segment)
{
    const uint64_t address = aligned_address(segment, image->end);
    return segment->attributes.is_memory && address < MEMORY_SIZE_8086 &&
           address + segment->size <= MEMORY_SIZE_8086;
}

static void place_segments(Locator *locator)
{
    Image *image = locator->image;
    const LinkOptions *options = &locator->linker->options;
    bool *is_segment = ARENA_ARRAY(&image->arena, bool, options->fixed_count);
    for (uint32_t i = 0; i < image->segments.count; i++) {
        const SegmentAttributes *attributes = &image->segments.items[i].attributes;
        if (attributes->combine == COMBINE_AT) {
            set_address(locator, i, (uint64_t)attributes->paragraph * PARAGRAPH);
        }
    }
    for (uint32_t i = 0; i < options->fixed_count; i++) {
        is_segment[i] = place_named(locator, &options->fixed[i]);
    }
    for (uint32_t i = 0; i < options->fixed_count; i++) {
        place_class(locator, &options->fixed[i], is_segment[i]);
    }
    reserve_placed(locator);
    uint64_t next = FIRST_FREE_ADDRESS;
    VECTOR_EACH(const uint32_t, index, &image->order) {
        if (!locator->placed[*index]) {
            const bool on_top = goes_on_top(image, &image->segments.items[*index]);
            next = place_in_gap(locator, *index, on_top ? image->end : next);
        }
    }
}

/* Lists, in order of address, the runs of initialised bytes; or else each part from its ORG on. */
static MemoryRanges used_ranges(const Image *image, bool only_bytes)
{
    MemoryRanges ranges = {0};
    VECTOR_EACH(const ImageModule, linked, &image->modules) {
        for (uint32_t i = 0; i < linked->module->segments.count; i++) {
            const ModuleSegment *part = &linked->module->segments.items[i];
            const ImageSegment *segment = &image->segments.items[linked->parts[i].segment];
            const uint64_t base = segment->address + linked->parts[i].address;
            if (!only_bytes && part->origin < part->size &&
                part->attributes.combine != COMBINE_AT) {
                *VECTOR_ADD(&ranges) =
                    (MemoryRange){base + part->origin, base + part->size, segment};
            }
            for (uint32_t j = 0; only_bytes && segment->has_bytes && j < part->chunks.count; j++) {
                const uint64_t start = base + part->chunks.items[j].offset;
                *VECTOR_ADD(&ranges) =
                    (MemoryRange){start, start + chunk_size(&part->chunks.items[j]), segment};
            }
        }
    }
    sort_ranges(&ranges);
    return ranges;
}

/* The first range that starts inside one of another segment, which goes in `other`; or NULL. */
static const MemoryRange *find_overlap(const MemoryRanges *ranges, const MemoryRange **other)
{
    *other = ranges->items;
    VECTOR_EACH(const MemoryRange, range, ranges) {
        if (range->start < (*other)->end && range->segment != (*other)->segment) {
            return range;
        }
        *other = range->end > (*other)->end ? range : *other;
    }
    return NULL;
}

/* Segments may name the same memory on purpose, but they cannot both fill it. */
static void check_overlaps(Linker *linker, const MemoryRanges *bytes)
{
    MemoryRanges parts = used_ranges(linker->image, false);
    const MemoryRange *other = NULL;
    const MemoryRange *range = find_overlap(bytes, &other);
    if (range) {
        report_module_error(&linker->errors, NULL, NOWHERE,
                            "segments %s and %s both have bytes at %llXh",
                            other->segment->attributes.name, range->segment->attributes.name,
                            (unsigned long long)range->start);
    }
    range = range ? NULL : find_overlap(&parts, &other);
    if (range) {
        report_warning(linker->errors.diagnostics, WARNING_OVERWRITE, NOWHERE,
                       "segments %s and %s overlap at %llXh", other->segment->attributes.name,
                       range->segment->attributes.name, (unsigned long long)range->start);
    }
    VECTOR_FREE(&parts);
}

static void sort_by_address(Image *image)
{
    SortKey *keys = ARENA_ARRAY(&image->arena, SortKey, image->segments.count);
    for (uint32_t i = 0; i < image->segments.count; i++) {
        keys[i] = (SortKey){image->segments.items[i].address, i};
    }
    sort_keys(keys, image->segments.count);
    for (uint32_t i = 0; i < image->segments.count; i++) {
        image->order.items[i] = keys[i].index;
    }
}

void place_located(Linker *linker)
{
    Image *image = linker->image;
    Locator locator = {linker, image, ARENA_ARRAY(&image->arena, bool, image->segments.count), {0}};
    order_segments(linker);
    place_segments(&locator);
    sort_by_address(image);
    uint64_t file_end = 0;
    VECTOR_EACH(ImageSegment, segment, &image->segments) {
        segment->in_file = segment->has_bytes;
        if (segment->in_file && segment->address + segment->size > file_end) {
            file_end = segment->address + segment->size;
        }
    }
    MemoryRanges bytes = used_ranges(image, true);
    check_overlaps(linker, &bytes);
    size_image(linker, bytes.count ? bytes.items[0].start : 0, file_end);
    VECTOR_FREE(&bytes);
    VECTOR_FREE(&locator.fixed);
}
