/*
 * Walks a trace, and finds the final bytes of each line. A byte is looked up in the module's
 * chunks, and if a fixup covers it, in the linked image. To be explained, an instruction is encoded
 * again, which tells its form and fields.
 */
#include "src/explain/trace_cursor.h"

#include "src/module/module_query.h"

TraceCursor trace_cursor_open(const TracedProgram *program, uint32_t module)
{
    TraceCursor cursor = {
        .program = program,
        .module = &program->modules[module],
        .trace = &program->traces[module],
        .parts = program->image ? program->image->modules.items[module].parts : NULL,
        .address_digits = 4,
        .ranges = program->traces[module].ranges.items,
    };
    size_t size = sizeof(ChunkSearch) * (cursor.module->segments.count + 1);
    cursor.searches = memset(checked_realloc(NULL, size), 0, size);
    for (uint32_t i = 0; i < cursor.module->segments.count; i++) {
        uint64_t end = final_address(&cursor, i, 0) + cursor.module->segments.items[i].size;
        cursor.searches[i].is_in_order = chunks_are_in_order(&cursor.module->segments.items[i]);
        cursor.address_digits = end > SEGMENT16_SIZE ? 8 : cursor.address_digits;
    }
    return cursor;
}

void trace_cursor_close(TraceCursor *cursor)
{
    checked_free(cursor->searches);
}

uint32_t final_address(const TraceCursor *cursor, uint32_t segment, int64_t offset)
{
    uint64_t base = cursor->module->linear ? cursor->module->linear_origin : 0;
    if (cursor->parts && segment < cursor->module->segments.count) {
        base = part_frame_offset(&cursor->parts[segment]);
    }
    return (uint32_t)(base + (uint64_t)offset);
}

/* Wraps around after the last. */
static void next_chunk(const ModuleSegment *segment, ChunkSearch *search)
{
    search->first_fixup += segment->chunks.items[search->chunk].fixup_count;
    if (++search->chunk == segment->chunks.count) {
        search->chunk = search->first_fixup = 0;
    }
}

/* Steps to the last chunk that starts at or before the offset, or to the first of all. */
static void step_in_order(const ModuleSegment *segment, ChunkSearch *search, uint64_t offset)
{
    const Chunk *chunks = segment->chunks.items;
    while (search->chunk > 0 && chunks[search->chunk].offset > offset) {
        search->first_fixup -= chunks[--search->chunk].fixup_count;
    }
    while (search->chunk + 1 < segment->chunks.count &&
           chunks[search->chunk + 1].offset <= offset) {
        next_chunk(segment, search);
    }
}

/* Searches on from the last chunk found, so that reading in source order takes linear time. */
static const Chunk *find_chunk(const ModuleSegment *segment, ChunkSearch *search, uint64_t offset)
{
    if (search->is_in_order) {
        step_in_order(segment, search, offset);
    }
    for (uint32_t tried = 0; tried < segment->chunks.count; tried++) {
        const Chunk *chunk = &segment->chunks.items[search->chunk];
        if (offset >= chunk->offset && offset - chunk->offset < chunk_size(chunk)) {
            return chunk;
        }
        if (search->is_in_order) {
            break;
        }
        next_chunk(segment, search);
    }
    return NULL;
}

static bool read_linked_byte(const TraceCursor *cursor, uint32_t segment, uint64_t offset,
                             uint8_t *byte)
{
    const Image *image = cursor->program->image;
    const uint8_t *linked =
        image ? image_bytes_at(image, &cursor->parts[segment], offset, 1) : NULL;
    if (linked) {
        *byte = *linked;
    }
    return linked;
}

/* Under a fixup that has not been applied, shows the addend: the offset within the target. */
static ByteState apply_fixup(const TraceCursor *cursor, uint32_t segment, const Fixup *fixup,
                             uint64_t offset, uint8_t *byte)
{
    if (read_linked_byte(cursor, segment, offset, byte)) {
        return BYTE_FINAL;
    }
    uint64_t place = offset - fixup->offset;
    if (!fixup->relative && place < offset_size(fixup->kind)) {
        *byte |= (uint8_t)((uint64_t)fixup->address.addend >>
                           8 * (place + (fixup->kind == FIXUP_HIGH_BYTE)));
    }
    return BYTE_UNLINKED;
}

/* Reads up to `count` bytes from the chunk that holds the offset. Returns how many: 0 in a gap. */
static size_t read_from_chunk(const TraceCursor *cursor, uint32_t segment_index, uint64_t offset,
                              size_t count, uint8_t *bytes, ByteState *states)
{
    const ModuleSegment *segment = &cursor->module->segments.items[segment_index];
    ChunkSearch *search = &cursor->searches[segment_index];
    const Chunk *chunk = find_chunk(segment, search, offset);
    if (!chunk) {
        return 0;
    }
    const uint64_t end = lesser(offset + count, chunk_end(chunk));
    chunk_copy(chunk, offset - chunk->offset, end - offset, bytes);
    memset(states, BYTE_FINAL, (size_t)(end - offset) * sizeof *states);
    if (chunk->fixup_count) {
        const Fixup *fixups = &segment->fixups.items[search->first_fixup];
        for (const Fixup *fixup = fixups + fixups_ended(fixups, chunk->fixup_count, offset);
             fixup < fixups + chunk->fixup_count && fixup->offset < end; fixup++) {
            const uint64_t field_end =
                lesser((uint64_t)fixup->offset + fixup_size(fixup->kind), end);
            for (uint64_t at = fixup->offset < offset ? offset : fixup->offset; at < field_end;
                 at++) {
                states[at - offset] =
                    apply_fixup(cursor, segment_index, fixup, at, &bytes[at - offset]);
            }
        }
    }
    return (size_t)(end - offset);
}

/*
 * Chunks are in source order. After a backward ORG two of them cover the same offset, and the later
 * range belongs to the later chunk, so the search must not start at the earlier one.
 */
static void seek_range(const TraceCursor *cursor, const TracedRange *range)
{
    const ModuleSegment *segment = &cursor->module->segments.items[range->segment];
    ChunkSearch *search = &cursor->searches[range->segment];
    const TracedRange *last = search->range;
    if (!search->is_in_order && last && last < range &&
        range->offset < (uint64_t)last->offset + last->length) {
        next_chunk(segment, search);
    }
    search->range = range;
}

/* An implicit segment that stayed empty is not. */
static bool is_in_module(const TraceCursor *cursor, const TracedRange *range)
{
    return range->segment < cursor->module->segments.count;
}

/* Keeps the search in step with a range whose bytes nobody has read, as after .XLIST. */
static void pass_range(const TraceCursor *cursor, const TracedRange *range)
{
    if (!is_in_module(cursor, range) || cursor->searches[range->segment].is_in_order) {
        return;
    }
    ChunkSearch *search = &cursor->searches[range->segment];
    if (range->length && range->kind != RANGE_RESERVED && range->kind != RANGE_PADDING &&
        (!search->range || search->range < range)) {
        seek_range(cursor, range);
        find_chunk(&cursor->module->segments.items[range->segment], search, range->offset);
    }
}

bool trace_cursor_next(TraceCursor *cursor)
{
    const Trace *trace = cursor->trace;
    if (cursor->next_line == trace->lines.count) {
        return false;
    }
    uint32_t line = cursor->next_line++;
    cursor->line = trace_nth_line(trace, line);
    if (cursor->ranges) {
        for (uint32_t i = 0; i < cursor->range_count; i++) {
            pass_range(cursor, cursor->ranges++);
        }
        size_t left = (size_t)(trace->ranges.items + trace->ranges.count - cursor->ranges);
        cursor->range_count = 0;
        while (cursor->range_count < left && cursor->ranges[cursor->range_count].line <= line) {
            cursor->range_count++;
        }
    }
    return true;
}

void read_bytes(const TraceCursor *cursor, const TracedRange *range, size_t count, uint8_t *bytes,
                ByteState *states)
{
    memset(bytes, 0, count);
    memset(states, BYTE_ABSENT, count * sizeof *states);
    if (!count || range->kind == RANGE_RESERVED || !is_in_module(cursor, range)) {
        return;
    }
    const ChunkSearch before = cursor->searches[range->segment];
    seek_range(cursor, range);
    size_t done = 0;
    while (done < count) {
        const size_t found = read_from_chunk(cursor, range->segment, range->offset + (uint64_t)done,
                                             count - done, bytes + done, states + done);
        if (!found && range->kind == RANGE_PADDING) {
            break;
        }
        done += found ? found : 1;
    }
    if (range->kind == RANGE_PADDING && !before.is_in_order) {
        cursor->searches[range->segment] = before; /* an ORG may pass over an older chunk */
    }
    for (; done < count; done++) { /* padding that no chunk covers, and the linker fills */
        if (read_linked_byte(cursor, range->segment, range->offset + (uint64_t)done,
                             &bytes[done])) {
            states[done] = BYTE_FINAL;
        }
    }
}

void read_instruction_bytes(const TraceCursor *cursor, const TracedRange *range, uint8_t *bytes,
                            ByteState *states)
{
    const uint8_t *code = cursor->trace->code.bytes;
    if (range->has_fixup) {
        read_bytes(cursor, range, range->length, bytes, states);
    }
    for (size_t i = 0; i < range->length; i++) {
        if (!range->has_fixup || states[i] == BYTE_ABSENT) {
            bytes[i] = code[range->code + i];
            states[i] = BYTE_FINAL;
        }
    }
}

/* The encoder leaves relocatable values as zero; replaces each value field by its final bytes. */
static void take_final_bytes(const TraceCursor *cursor, const TracedRange *range, Subject *subject)
{
    Encoding *encoding = &subject->encoding;
    uint8_t bytes[MAX_ENCODED];
    ByteState states[MAX_ENCODED] = {BYTE_ABSENT};
    if (range->length == encoding->length) {
        read_bytes(cursor, range, encoding->length, bytes, states);
    }
    for (unsigned i = 0; i < range->detail->instruction.operand_count; i++) {
        ValueField field = encoding->fields[i];
        unsigned end = field.at + field.size +
                       (range->detail->instruction.operands[i].kind == OPERAND_POINTER ? 2U : 0U);
        for (unsigned at = field.at; at < end; at++) {
            encoding->bytes[at] = states[at] ? bytes[at] : encoding->bytes[at];
        }
        subject->origins[i].is_unlinked =
            field.size &&
            (states[field.at] == BYTE_UNLINKED ||
             (!states[field.at] && range->detail->instruction.operands[i].relocatable));
    }
}

Subject read_subject(const TraceCursor *cursor, const TracedRange *range)
{
    const Trace *trace = cursor->trace;
    Subject subject = {
        .source = text_trim(cursor->line.text),
        .address = final_address(cursor, range->segment, range->offset),
        .instruction = range->detail->instruction,
        .cause = range->cause,
    };
    for (unsigned i = 0; i < range->detail->instruction.operand_count; i++) {
        uint32_t symbol = range->detail->operands[i].symbol;
        subject.origins[i].symbol =
            symbol < trace->symbols.count ? trace->symbols.items[symbol].name : NULL;
        subject.origins[i].assumed = range->detail->operands[i].assumed;
    }
    if (encode(&subject.instruction, &subject.encoding)) {
        take_final_bytes(cursor, range, &subject);
    } else {
        subject.encoding.length = 0;
    }
    return subject;
}

FileLine place_of_line(const TraceCursor *cursor, const TracedLine *line)
{
    return sources_line(cursor->program->sources, line->at);
}
