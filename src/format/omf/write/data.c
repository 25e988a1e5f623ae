/*
 * Writes a segment's bytes as OMF data records. Plain bytes are collected into LEDATA records of up
 * to 1 KiB, each followed by its fixups (fixups.c). A long repeat, such as "DB 1000 DUP (0)",
 * becomes a LIDATA record:
 *
 *     LEDATA   segment index, offset, bytes
 *     LIDATA   segment index, offset, repeat count, 0 inner blocks, length, bytes
 *
 * A LEDATA record ends at a gap, and when it or its FIXUPP is full. It never splits a fixup's
 * field.
 */
#include "src/format/omf/format.h"
#include "src/format/omf/records.h"
#include "src/format/omf/write/write.h"
#include "src/module/module.h"
#include "src/module/module_error.h"
#include "src/module/module_query.h"
#include "src/module/overlap.h"
#include "src/support/buffer.h"
#include "src/support/limits.h"
#include "src/support/value_fits.h"
#include "src/support/vector.h"

#include <stddef.h>
#include <stdint.h>

enum {
    /* The bytes in one LEDATA: the limit, less an index, an offset and the checksum. */
    DATA_LIMIT = OMF_RECORD_LIMIT - 2 - 4 - 1,
    /* The fixups in one FIXUPP. A subrecord has at most 3 bytes, two indices and an offset. */
    FIXUP_LIMIT = (OMF_RECORD_LIMIT - 1) / 11,
    LONGEST_PATTERN = 255, /* LIDATA gives the length in one byte */
    /* The bytes that a LIDATA must save, to pay for itself and for splitting a LEDATA. */
    LEAST_SAVING = 24,
};

/* The LEDATA record that is being collected, and its fixups. */
typedef struct {
    OmfWriter *writer;
    uint32_t segment;
    uint64_t start; /* the offset in the segment of bytes[0] */
    size_t length;
    uint8_t bytes[DATA_LIMIT];
    uint32_t fixup_count;
    Fixup fixups[FIXUP_LIMIT];
} PendingLedata;

static RecordWriter *begin_data(const PendingLedata *pending, OmfType type, uint64_t start,
                                uint64_t end)
{
    RecordWriter *records = &pending->writer->records;
    record_begin(records, type, end > SEGMENT16_SIZE);
    record_index(records, pending->segment + 1);
    record_offset(records, start);
    return records;
}

/* Writes the pending LEDATA record and its FIXUPP, and empties it. */
static void flush(PendingLedata *pending)
{
    if (pending->length) {
        const uint64_t end = pending->start + pending->length;
        buffer_add(&begin_data(pending, OMF_LEDATA, pending->start, end)->body, pending->bytes,
                   pending->length);
        write_omf_fixups(pending->writer, pending->fixups, pending->fixup_count, pending->start);
    }
    pending->length = 0;
    pending->fixup_count = 0;
}

/*
 * Prepares to append `size` bytes at `offset`: starts a new record after a gap, or if it is full.
 */
static void continue_at(PendingLedata *pending, uint64_t offset, size_t size)
{
    if (pending->start + pending->length != offset || pending->length + size > DATA_LIMIT) {
        flush(pending);
        pending->start = offset;
    }
}

static void add_bytes(PendingLedata *pending, const Chunk *chunk, uint64_t start, uint64_t end)
{
    while (start < end) {
        continue_at(pending, start, 1);
        const size_t length = (size_t)lesser(end - start, DATA_LIMIT - pending->length);
        chunk_copy(chunk, start - chunk->offset, length, pending->bytes + pending->length);
        pending->length += length;
        start += length;
    }
}

/*
 * A fixup's displacement is unsigned, and linkers check it against the frame. So an addend that
 * points outside its target, as in table[bx-2], is stored in the field instead. The linker adds to
 * the field, and the sum wraps as the processor's does.
 */
static void move_addend_to_field(const Module *module, Fixup *fixup, uint8_t *field)
{
    Address *address = &fixup->address;
    const bool beyond =
        address->target.kind == REFER_SEGMENT &&
        address->addend > (int64_t)module->segments.items[address->target.index].size;
    if (fixup->kind == FIXUP_SEGMENT) {
        address->addend = 0;
    } else if (module->verbatim && offset_size(fixup->kind) == sizeof(uint16_t)) {
        address->addend = (uint16_t)address->addend;
    } else if ((address->addend < 0 || beyond) && fixup_size(fixup->kind) > 1) {
        add_to_field(field, address->addend, offset_size(fixup->kind));
        address->addend = 0;
    }
}

/* Why OMF cannot express the fixup, or NULL if it can. */
static const char *fixup_error(const ChunkSlice *slice, const Fixup *fixup)
{
    if (!slice_holds(slice, fixup)) {
        return OVERWRITTEN_FIXUP;
    }
    if (fixup->address.target.kind == REFER_NONE) {
        return "OMF cannot express the distance to a fixed address; use a far or an indirect jump";
    }
    if (fixup_size(fixup->kind) > 1 && fixup->kind != FIXUP_SEGMENT &&
        !value_fits(fixup->address.addend, offset_size(fixup->kind))) {
        return "this offset is too large for its field";
    }
    return NULL;
}

/* Appends the bytes from *done to the end of the fixup's field, and queues the fixup itself. */
static void add_fixup(PendingLedata *pending, const ChunkSlice *slice, Fixup fixup, uint64_t *done)
{
    OmfWriter *writer = pending->writer;
    const char *error = fixup_error(slice, &fixup);
    if (error) {
        report_module_error(&writer->errors, writer->module, fixup.at, "%s", error);
        return;
    }
    const unsigned size = fixup_size(fixup.kind);
    add_bytes(pending, slice->chunk, *done, fixup.offset);
    if (pending->fixup_count == FIXUP_LIMIT) {
        flush(pending);
    }
    continue_at(pending, fixup.offset, size);
    *done = (uint64_t)fixup.offset + size;
    add_bytes(pending, slice->chunk, fixup.offset, *done);
    move_addend_to_field(writer->module, &fixup, pending->bytes + pending->length - size);
    pending->fixups[pending->fixup_count++] = fixup;
}

/*
 * Writes whole repeats of the slice's pattern as LIDATA, while that saves space. Returns the offset
 * up to which the slice has been written.
 */
static uint64_t write_repeats(PendingLedata *pending, const ChunkSlice *slice)
{
    const Chunk *chunk = slice->chunk;
    uint64_t start = slice->start;
    while (chunk->length <= LONGEST_PATTERN &&
           slice->end - start >= 2ULL * chunk->length + LEAST_SAVING) {
        const uint64_t most = slice->end > SEGMENT16_SIZE ? UINT32_MAX : UINT16_MAX;
        const uint64_t count = lesser((slice->end - start) / chunk->length, most);
        flush(pending);
        RecordWriter *records = begin_data(pending, OMF_LIDATA, start, slice->end);
        record_offset(records, count);
        record_number(records, 0, 2); /* no inner blocks */
        record_number(records, chunk->length, 1);
        chunk_copy(chunk, start - chunk->offset, chunk->length,
                   buffer_extend(&records->body, chunk->length));
        start += count * chunk->length;
    }
    return start;
}

static void write_slice(PendingLedata *pending, const ChunkSlice *slice)
{
    OmfWriter *writer = pending->writer;
    uint64_t done = write_repeats(pending, slice);
    if (writer->records.out->length + (slice->end - done) > LIMIT_IMAGE_BYTES) {
        report_module_error(&writer->errors, writer->module,
                            writer->module->segments.items[pending->segment].at,
                            "the object would pass the limit of %d MiB", LIMIT_IMAGE_BYTES >> 20);
        return;
    }
    for (uint32_t i = 0; i < slice->fixup_count; i++) {
        add_fixup(pending, slice, slice_fixup(slice, i), &done);
    }
    add_bytes(pending, slice->chunk, done, slice->end);
}

/* An AT segment only names addresses, but ASM86 and MASM 5 write its bytes all the same. */
void write_omf_data(OmfWriter *writer, uint32_t segment)
{
    if (writer->module->segments.items[segment].attributes.combine == COMBINE_AT &&
        !writer->module->intel && !writer->module->verbatim) {
        return;
    }
    PendingLedata pending = {.writer = writer, .segment = segment};
    ChunkSlices slices = {0};
    visible_slices(&writer->module->segments.items[segment], &slices);
    VECTOR_EACH(const ChunkSlice, slice, &slices) {
        write_slice(&pending, slice);
    }
    flush(&pending);
    VECTOR_FREE(&slices);
}
