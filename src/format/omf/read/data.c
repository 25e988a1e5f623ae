/*
 * Reads LEDATA and LIDATA records into chunks. LEDATA is plain bytes. LIDATA is a tree of blocks,
 * like nested DUPs; each has a repeat count and either inner blocks or bytes:
 *
 *     2 DUP (3 DUP (0AAh), 0BBh)      0002 0002               twice, two inner blocks
 *                                         0003 0000 01 AA     three times, one byte
 *                                         0001 0000 01 BB     once, one byte
 *
 * A fixup in a block is repeated with it. Fixups come in later records, so read_data only measures
 * the tree and checks that it fits its segment; flush_data expands it.
 */
#include "src/format/omf/cursor.h"
#include "src/format/omf/format.h"
#include "src/format/omf/read/read.h"
#include "src/module/module.h"
#include "src/module/module_query.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/limits.h"
#include "src/support/text.h"
#include "src/support/vector.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Sizes saturate at this: more than any segment holds, yet small enough to add without overflow. */
static const uint64_t too_large = 1ULL << 33;

/* The two counts that start a block. */
typedef struct {
    uint32_t repeat;
    uint32_t inner_count; /* 0 if it holds bytes */
} LidataBlock;

/* A data record that is being turned into chunks: one for LEDATA, or one per outermost block. */
typedef struct {
    OmfReader *reader;
    OmfCursor cursor;
    ModuleSegment *segment;
    uint64_t offset;     /* of the chunk */
    Buffer bytes;        /* of the chunk, so far */
    uint32_t next_fixup; /* among the record's */
} DataExpansion;

static LidataBlock read_block(OmfCursor *cursor)
{
    const uint32_t repeat = cursor_offset(cursor);
    return (LidataBlock){repeat, cursor_number(cursor, 2)};
}

static uint64_t measure_block(OmfCursor *cursor, unsigned depth);

/* Skips a block's contents, and returns the size of one repeat of them. */
static uint64_t measure_contents(OmfCursor *cursor, LidataBlock block, unsigned depth)
{
    if (depth > LIMIT_NESTING) {
        cursor_fail(cursor, "blocks are nested more than %d deep", LIMIT_NESTING);
    }
    uint64_t size = block.inner_count ? 0 : cursor_name(cursor).length;
    for (uint32_t i = 0; i < block.inner_count && !cursor->failed; i++) {
        size += measure_block(cursor, depth + 1);
    }
    return size;
}

static uint64_t measure_block(OmfCursor *cursor, unsigned depth)
{
    const LidataBlock block = read_block(cursor);
    const uint64_t once = measure_contents(cursor, block, depth);
    return once && block.repeat > too_large / once ? too_large : once * block.repeat;
}

void read_data(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    OmfData *data = &reader->data;
    flush_data(reader);
    data->segment = read_reference(reader, REFER_SEGMENT).index;
    data->offset = cursor_offset(cursor);
    data->contents = *cursor;
    data->size = cursor->type == OMF_LEDATA ? cursor_rest(cursor).length : 0;
    while (cursor_has_more(cursor)) {
        data->size += measure_block(cursor, 1);
    }
    if (!cursor->failed &&
        data->offset + data->size > reader->module->segments.items[data->segment].size) {
        cursor_fail(cursor, "the data runs past the end of segment %s",
                    reader->module->segments.items[data->segment].attributes.name);
    }
    data->present = !cursor->failed;
}

/* A few bytes of LIDATA can expand to gigabytes, so the total is limited. False past the limit. */
static bool charge_memory(DataExpansion *expansion, uint64_t size)
{
    expansion->reader->expanded += size;
    if (expansion->reader->expanded > LIMIT_IMAGE_BYTES) {
        cursor_fail(&expansion->cursor, "repeated data expands past the limit of %d MiB",
                    LIMIT_IMAGE_BYTES >> 20);
    }
    return !expansion->cursor.failed;
}

/* The record's next fixup, if it starts before the cursor. */
static const Fixup *fixup_passed(const DataExpansion *expansion, const OmfCursor *cursor)
{
    const OmfData *data = &expansion->reader->data;
    if (expansion->next_fixup == data->fixups.count) {
        return NULL;
    }
    const Fixup *fixup = &data->fixups.items[expansion->next_fixup];
    return data->contents.next + fixup->offset < cursor->next ? fixup : NULL;
}

/* Appends bytes that were just read, and gives their fixups offsets in the segment. */
static void take_bytes(DataExpansion *expansion, Text bytes)
{
    OmfCursor *cursor = &expansion->cursor;
    const size_t start = cursor->next - bytes.length - expansion->reader->data.contents.next;
    for (const Fixup *found; (found = fixup_passed(expansion, cursor)); expansion->next_fixup++) {
        if (found->offset < start ||
            found->offset + fixup_size(found->kind) > start + bytes.length) {
            cursor_fail(cursor, "the fixup at %03Xh covers a count, not data", found->offset);
            return;
        }
        Fixup fixup = *found;
        fixup.offset =
            (uint32_t)(expansion->offset + expansion->bytes.length + found->offset - start);
        *VECTOR_ADD(&expansion->segment->fixups) = fixup;
    }
    buffer_add_text(&expansion->bytes, bytes);
}

/* Repeats the bytes from `start` on, and the fixups from `first_fixup` on, to `repeat` in all. */
static void repeat_tail(DataExpansion *expansion, size_t start, uint32_t first_fixup,
                        uint32_t repeat)
{
    ModuleSegment *segment = expansion->segment;
    const uint64_t length = expansion->bytes.length - start;
    const uint64_t fixups = segment->fixups.count - first_fixup;
    const uint64_t more = repeat - 1;
    if (!length || !more || !charge_memory(expansion, more * length) ||
        !charge_memory(expansion, more * fixups * sizeof(Fixup))) {
        return;
    }
    uint8_t *copies = buffer_extend(&expansion->bytes, (size_t)(more * length));
    const Chunk once = {.length = (uint32_t)length, .bytes = expansion->bytes.bytes + start};
    chunk_copy(&once, 0, more * length, copies);
    for (uint64_t i = 0; i < more * fixups; i++) {
        Fixup fixup = segment->fixups.items[first_fixup + i];
        fixup.offset += (uint32_t)length;
        *VECTOR_ADD(&segment->fixups) = fixup;
    }
}

static void expand_block(DataExpansion *expansion);

/* Expands a block's contents once. A block with a count of 0 is skipped, with its fixups. */
static void expand_once(DataExpansion *expansion, LidataBlock block)
{
    OmfCursor *cursor = &expansion->cursor;
    if (!block.repeat) {
        measure_contents(cursor, block, 1);
        while (fixup_passed(expansion, cursor)) {
            expansion->next_fixup++;
        }
    } else if (!block.inner_count) {
        take_bytes(expansion, cursor_name(cursor));
    } else {
        for (uint32_t i = 0; i < block.inner_count && !cursor->failed; i++) {
            expand_block(expansion);
        }
    }
}

static void expand_block(DataExpansion *expansion)
{
    const size_t start = expansion->bytes.length;
    const uint32_t first_fixup = expansion->segment->fixups.count;
    const LidataBlock block = read_block(&expansion->cursor);
    expand_once(expansion, block);
    repeat_tail(expansion, start, first_fixup, block.repeat);
}

static void add_chunk(DataExpansion *expansion, uint32_t first_fixup, uint32_t repeat)
{
    ModuleSegment *segment = expansion->segment;
    const Buffer *bytes = &expansion->bytes;
    if (bytes->length && !expansion->cursor.failed) {
        *VECTOR_ADD(&segment->chunks) = (Chunk){
            .offset = (uint32_t)expansion->offset,
            .length = (uint32_t)bytes->length,
            .repeat = repeat,
            .fixup_count = segment->fixups.count - first_fixup,
            .bytes = arena_copy(&expansion->reader->module->arena, bytes->bytes, bytes->length),
        };
    }
    expansion->offset += (uint64_t)bytes->length * repeat;
    expansion->bytes.length = 0;
}

/* Makes a chunk of an outermost block. Its repeat stays a count, unless it has fixups. */
static void store_block(DataExpansion *expansion)
{
    const uint32_t first_fixup = expansion->segment->fixups.count;
    LidataBlock block = read_block(&expansion->cursor);
    expand_once(expansion, block);
    if (expansion->segment->fixups.count > first_fixup) {
        repeat_tail(expansion, 0, first_fixup, block.repeat);
        block.repeat = 1;
    }
    add_chunk(expansion, first_fixup, block.repeat);
}

static int compare_fixups(const void *a, const void *b)
{
    const uint32_t first = ((const Fixup *)a)->offset;
    const uint32_t second = ((const Fixup *)b)->offset;
    return (first > second) - (first < second);
}

/* FIXUPP records may list fixups in any order; expansion needs them in order of offset. */
static void store_record(OmfReader *reader)
{
    OmfData *data = &reader->data;
    DataExpansion expansion = {
        .reader = reader,
        .cursor = data->contents,
        .segment = &reader->module->segments.items[data->segment],
        .offset = data->offset,
    };
    if (data->fixups.count) {
        qsort(data->fixups.items, data->fixups.count, sizeof(Fixup), compare_fixups);
    }
    if (expansion.cursor.type == OMF_LEDATA) {
        const uint32_t first_fixup = expansion.segment->fixups.count;
        take_bytes(&expansion, cursor_rest(&expansion.cursor));
        add_chunk(&expansion, first_fixup, 1);
    }
    while (cursor_has_more(&expansion.cursor)) {
        store_block(&expansion);
    }
    buffer_free(&expansion.bytes);
    reader->cursor.failed = expansion.cursor.failed;
}

void flush_data(OmfReader *reader)
{
    if (reader->data.present && !reader->for_dump) {
        store_record(reader);
    }
    reader->data.present = false;
    reader->data.fixups.count = 0;
}
