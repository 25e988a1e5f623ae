/*
 * Pass two for one segment. Fixed bytes are copied; each fragment between them is encoded a last
 * time, with final addresses, and this time its errors are reported. Consecutive bytes form one
 * chunk of the module. Reserved space and ORG leave a gap, and so end the chunk.
 */
#include "src/emit/segment.h"

#include "encoding/encoder/nop_fill.h"
#include "src/emit/fixups.h"
#include "src/emit/org_overlap.h"
#include "src/ir/build.h"
#include "src/lower/data.h"
#include "src/lower/exact/originals.h"
#include "src/lower/lower.h"
#include "src/module/module_query.h"
#include "src/support/limits.h"
#include "src/support/x86.h"

typedef struct {
    Program *program;
    Segment *segment;
    ModuleSegment *out;
    uint8_t *next; /* where the next bytes go, in one block that has room for all of them */
    int64_t address;
    bool chunk_is_open; /* the last chunk ends at `address` and at `next` */
    bool has_contents;  /* something other than an ORG has advanced the address */
    Location last_org;
    VECTOR(Location) chunk_orgs; /* for each chunk, the ORG that it follows */
    Location too_large_at;       /* the statement that first passed the segment's limit */
} SegmentEmitter;

static bool is_filled_padding(const Fragment *fragment)
{
    return fragment->kind == FRAGMENT_ALIGN && fragment->as.alignment->fill != FILL_NOTHING;
}

/* Repetitions are left out: their chunks point to a single copy of the pattern. */
static size_t bytes_needed(const Segment *segment)
{
    size_t size = segment->bytes.length;
    for (uint32_t i = 0; i < segment->fragments.count; i++) {
        const Fragment *fragment = &segment->fragments.items[i];
        if (fragment->kind == FRAGMENT_INSTRUCTION || fragment->kind == FRAGMENT_DATUM ||
            is_filled_padding(fragment)) {
            size += (size_t)fragment_size(segment, i);
        }
    }
    return size;
}

/* A 16-bit segment holds 64 KiB, unless the output has no real-mode segments. */
static int64_t size_limit(const SegmentEmitter *emitter)
{
    const Segment *segment = emitter->segment;
    bool is_small = !segment->attributes.use32 && !segment->implicit &&
                    !emitter->program->module->linear &&
                    emitter->program->settings->format != FORMAT_ELF;
    return is_small ? SEGMENT16_SIZE : SEGMENT_LIMIT;
}

static void advance(SegmentEmitter *emitter, int64_t size, Location at)
{
    emitter->address += size;
    emitter->has_contents |= size > 0;
    if (emitter->address > (int64_t)emitter->out->size) {
        emitter->out->size = (uint64_t)emitter->address;
        if (emitter->address > size_limit(emitter) && !emitter->too_large_at) {
            emitter->too_large_at = at;
        }
    }
}

static void add_chunk(SegmentEmitter *emitter, const uint8_t *bytes, uint32_t length,
                      uint32_t repeat)
{
    *VECTOR_ADD(&emitter->out->chunks) = (Chunk){
        .offset = (uint32_t)emitter->address, .length = length, .repeat = repeat, .bytes = bytes};
    *VECTOR_ADD(&emitter->chunk_orgs) = emitter->last_org;
    if (emitter->address < emitter->out->origin) {
        emitter->out->origin = (uint32_t)emitter->address;
    }
}

/* Extends the current chunk, or starts one, and returns the new bytes, which are zero. */
static uint8_t *append_bytes(SegmentEmitter *emitter, size_t length, Location at)
{
    uint8_t *bytes = emitter->next;
    if (length) {
        if (!emitter->chunk_is_open) {
            add_chunk(emitter, bytes, 0, 1);
            emitter->chunk_is_open = true;
        }
        VECTOR_LAST(&emitter->out->chunks)->length += (uint32_t)length;
        emitter->next += length;
        advance(emitter, (int64_t)length, at);
    }
    return bytes;
}

/* Moves the address without writing anything. */
static void skip(SegmentEmitter *emitter, int64_t size, Location at)
{
    emitter->chunk_is_open &= size == 0;
    advance(emitter, size, at);
}

/*
 * `size` is the length that relaxation chose. Only a failed relaxation makes the encoding differ.
 */
static void emit_instruction(SegmentEmitter *emitter, Position here, const Fragment *fragment,
                             int64_t size)
{
    Lowering lowering;
    lowering_start(&lowering, emitter->program, fragment->as.instruction, here);
    lowering.mode = REPORT;
    int64_t address = emitter->address;
    uint8_t *bytes = append_bytes(emitter, (size_t)size, fragment->at);
    if (!lower_instruction(&lowering)) {
        return;
    }
    if (lowering.length != size) {
        if (!emitter->program->relaxation_failed) {
            report_error(
                emitter->program->diagnostics, fragment->at,
                "the size of this instruction does not converge: it changes on every pass");
        }
        return;
    }
    for (unsigned i = 0; i < lowering.output_count; i++) {
        const Encoding *encoding = &lowering.output[i].encoding;
        memcpy(bytes, encoding->bytes, encoding->length);
        if (lowering.relocatable && i == lowering.main_index) {
            add_operand_fixups(
                &(EmittedBytes){emitter->program, emitter->segment, emitter->out, bytes, address},
                &lowering);
        }
        bytes += encoding->length;
        address += encoding->length;
    }
}

/* In MASM 5's objects, "DD OFFSET x" is a word and a gap. */
static bool leaves_high_word(const SourceDatum *source, const Datum *datum)
{
    const Part part = datum->value.part;
    return source->size == WIDTH_32 && datum->value.base && !datum->is_pointer &&
           (part == PART_LOW_WORD || part == PART_SEGMENT) &&
           exact_original(source->context)->writes_verbatim;
}

static void emit_datum(SegmentEmitter *emitter, const Fragment *fragment)
{
    const SourceDatum *source = fragment->as.datum;
    int64_t address = emitter->address;
    Datum datum;
    const bool encoded = datum_encode(emitter->program, source, REPORT, &datum);
    const uint8_t size = encoded && leaves_high_word(source, &datum) ? WIDTH_16 : source->size;
    uint8_t *bytes = append_bytes(emitter, size, fragment->at);
    if (encoded) {
        memcpy(bytes, datum.bytes, size);
        if (value_is_relocatable(&datum.value)) {
            add_datum_fixup(
                &(EmittedBytes){emitter->program, emitter->segment, emitter->out, bytes, address},
                &datum, size, fragment->at);
        }
    }
    skip(emitter, source->size - size, fragment->at);
}

static void emit_repetition(SegmentEmitter *emitter, const Fragment *fragment, int64_t size)
{
    Repetition repetition = *fragment->as.repetition;
    repetition_count(emitter->program, &repetition, REPORT);
    if (repetition.pattern && size > 0 && size < SEGMENT_LIMIT) {
        const uint8_t *pattern = arena_copy(&emitter->program->module->arena, repetition.pattern,
                                            (size_t)repetition.unit);
        add_chunk(emitter, pattern, (uint32_t)repetition.unit,
                  (uint32_t)((uint64_t)size / repetition.unit));
    } else if (repetition.pattern && size > 0) {
        emitter->too_large_at = fragment->at;
    }
    skip(emitter, size, fragment->at);
}

/* Padding after reserved space is reserved too, so that it costs nothing in an object file. */
static void emit_alignment(SegmentEmitter *emitter, const Fragment *fragment, int64_t size)
{
    const Alignment *alignment = fragment->as.alignment;
    ModuleSegment *out = emitter->out;
    if (!emitter->segment->attributes.alignment && alignment->boundary > PARAGRAPH &&
        alignment->boundary > out->attributes.alignment && !emitter->program->module->linear) {
        /* No alignment was stated for the segment, and the default is too small. */
        out->attributes.alignment = alignment->boundary;
    }
    const Chunk *last = out->chunks.count ? VECTOR_LAST(&out->chunks) : NULL;
    bool follows_bytes = exact_original(emitter->program->context)->writes_unknowns ||
                         (last && (int64_t)chunk_end(last) == emitter->address);
    bool by_contents = alignment->fill == FILL_BY_CONTENTS;
    if (alignment->fill == FILL_NOTHING || out->attributes.uninitialised ||
        (by_contents && !out->is_code && !follows_bytes)) {
        skip(emitter, size, fragment->at);
        return;
    }
    uint8_t *bytes = append_bytes(emitter, (size_t)size, fragment->at);
    if (by_contents && out->is_code) {
        encode_filler(alignment->machine, bytes, (size_t)size);
    } else if (!by_contents) {
        memset(bytes, alignment->fill, (size_t)size);
    }
}

/* Whether the segment has any bytes so far, other than the zeros that MASM 5 writes for "?". */
static bool has_values(const SegmentEmitter *emitter)
{
    const ModuleSegment *out = emitter->out;
    if (!exact_original(emitter->program->context)->writes_unknowns || out->fixups.count) {
        return out->chunks.count;
    }
    VECTOR_EACH(const Chunk, chunk, &out->chunks) {
        for (uint32_t i = 0; i < chunk->length; i++) {
            if (chunk->bytes[i]) {
                return true;
            }
        }
    }
    return false;
}

/* An ORG before any contents, as in "ORG 100h", sets where a flat file starts. */
static void emit_origin(SegmentEmitter *emitter, Position here, const Fragment *fragment,
                        int64_t size)
{
    Value distance;
    origin_distance(emitter->program, fragment->as.datum, here, REPORT, &distance);
    bool has_contents = emitter->has_contents;
    skip(emitter, size, fragment->at);
    emitter->last_org = fragment->at;
    emitter->has_contents = has_contents;
    if (!has_contents) {
        emitter->out->origin = (uint32_t)emitter->address;
        emitter->out->size = (uint64_t)emitter->address;
    } else if (is_load_address(emitter->address) && !has_values(emitter)) {
        emitter->out->origin = (uint32_t)emitter->address; /* earlier space only names low memory */
        if (emitter->program->settings->format == FORMAT_BIN) {
            emitter->out->chunks.count = emitter->chunk_orgs.count = 0;
            emitter->chunk_is_open = false;
        }
    }
}

static void emit_fragment(SegmentEmitter *emitter, uint32_t index)
{
    const Fragment *fragment = &emitter->segment->fragments.items[index];
    Position here = fragment_position(emitter->segment, index);
    int64_t size = fragment_size(emitter->segment, index);
    switch (fragment->kind) {
    case FRAGMENT_INSTRUCTION:
        emit_instruction(emitter, here, fragment, size);
        break;
    case FRAGMENT_DATUM:
        emit_datum(emitter, fragment);
        break;
    case FRAGMENT_REPETITION:
        emit_repetition(emitter, fragment, size);
        break;
    case FRAGMENT_ALIGN:
        emit_alignment(emitter, fragment, size);
        break;
    case FRAGMENT_ORG:
        emit_origin(emitter, here, fragment, size);
        break;
    }
}

static void emit_fixed_bytes(SegmentEmitter *emitter, size_t from, size_t to, Location near)
{
    if (to > from) {
        memcpy(append_bytes(emitter, to - from, near), emitter->segment->bytes.bytes + from,
               to - from);
    }
}

static void report_too_large(const SegmentEmitter *emitter)
{
    const char *name = emitter->out->attributes.name;
    int64_t limit = size_limit(emitter);
    if (limit == SEGMENT_LIMIT) {
        report_error(emitter->program->diagnostics, emitter->too_large_at,
                     "segment '%s' is larger than the limit of 4 GiB", name);
        return;
    }
    unsigned long long excess = emitter->out->size - (uint64_t)limit;
    report_error(emitter->program->diagnostics, emitter->too_large_at,
                 "segment '%s' is %llu byte%s over the 64 KiB that a 16-bit segment can hold", name,
                 excess, excess == 1 ? "" : "s");
}

/* Whether the bytes of an AT segment are written, as those of a ROM are under ASM86's rules. */
static bool writes_at_segments(const Program *program)
{
    const Format format = program->settings->format;
    return program->module->intel && (format == FORMAT_BIN || format == FORMAT_OMF);
}

void emit_segment(Program *program, Segment *segment, ModuleSegment *out)
{
    SegmentEmitter emitter = {.program = program, .segment = segment, .out = out};
    size_t needed = bytes_needed(segment);
    Location near = segment->symbol->at;
    if (needed > 4 * (size_t)LIMIT_IMAGE_BYTES) {
        report_fatal(program->diagnostics, near, "the output is larger than the limit of 256 MiB");
        return;
    }
    emitter.next = arena_allocate(&program->module->arena, needed);
    size_t written = 0;
    for (uint32_t i = 0; i < segment->fragments.count; i++) {
        const Fragment *fragment = &segment->fragments.items[i];
        emit_fixed_bytes(&emitter, written, fragment->offset, near);
        written = fragment->offset;
        near = fragment->at;
        emit_fragment(&emitter, i);
    }
    emit_fixed_bytes(&emitter, written, segment->bytes.length, near);
    if (emitter.too_large_at || (int64_t)out->size > size_limit(&emitter)) {
        report_too_large(&emitter);
    } else if (segment->attributes.combine == COMBINE_AT && has_values(&emitter) &&
               !writes_at_segments(program)) {
        if (program->module->intel && !program->module->verbatim) {
            out->chunks.count = out->fixups.count = 0; /* or the linker would place them */
        }
        report_warning(program->diagnostics, WARNING_IGNORED, segment->symbol->at,
                       "an AT segment only names addresses: the code and values in '%s' are not "
                       "written; for a variable, write ? as its value",
                       segment->symbol->name);
    } else if (emitter.last_org) {
        warn_of_overwriting(program, out, emitter.chunk_orgs.items);
    }
    VECTOR_FREE(&emitter.chunk_orgs);
}
