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
    cursor.searches = checked_realloc(NULL, cursor.module->segments.count * sizeof(ChunkSearch));
    for (uint32_t i = 0; i < cursor.module->segments.count; i++) {
        uint64_t end = final_address(&cursor, i, 0) + cursor.module->segments.items[i].size;
        cursor.searches[i] = chunk_search_start(&cursor.module->segments.items[i]);
        cursor.address_digits = end > SEGMENT16_SIZE ? 8 : cursor.address_digits;
    }
    return cursor;
}

/* NULL for a range in the implicit segment, if that stayed empty and is not in the module. */
static ChunkSearch *search_for(const TraceCursor *cursor, const TracedRange *range)
{
    return range->segment < cursor->module->segments.count ? &cursor->searches[range->segment]
                                                           : NULL;
}

bool trace_cursor_next(TraceCursor *cursor)
{
    const Trace *trace = cursor->trace;
    if (cursor->next_line == trace->lines.count) {
        return false;
    }
    const uint32_t line = cursor->next_line++;
    cursor->line = trace_nth_line(trace, line);
    if (!cursor->ranges) {
        return true;
    }
    for (; cursor->range_count; cursor->range_count--, cursor->ranges++) {
        ChunkSearch *search = search_for(cursor, cursor->ranges);
        if (search) {
            chunk_search_pass(search, cursor->ranges);
        }
    }
    const size_t left = (size_t)(trace->ranges.items + trace->ranges.count - cursor->ranges);
    while (cursor->range_count < left && cursor->ranges[cursor->range_count].line <= line) {
        cursor->range_count++;
    }
    return true;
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

/* Some consecutive bytes of a segment, which are being read. */
typedef struct {
    uint32_t segment;
    uint64_t start;
    uint64_t end;
    uint8_t *bytes;
    ByteState *states;
} Window;

/* `fixups` are those of the chunk that holds the window. */
static void apply_fixups(const TraceCursor *cursor, Window window, const Fixup *fixups,
                         uint32_t count)
{
    for (const Fixup *fixup = fixups + fixups_ended(fixups, count, window.start);
         fixup < fixups + count && fixup->offset < window.end; fixup++) {
        const uint64_t start = fixup->offset < window.start ? window.start : fixup->offset;
        const uint64_t end = lesser((uint64_t)fixup->offset + fixup_size(fixup->kind), window.end);
        for (uint64_t at = start; at < end; at++) {
            window.states[at - window.start] =
                apply_fixup(cursor, window.segment, fixup, at, &window.bytes[at - window.start]);
        }
    }
}

/* Reads as much of the window's start as one chunk holds. Returns how much: 0 in a gap. */
static size_t read_from_chunk(const TraceCursor *cursor, ChunkSearch *search, Window window)
{
    const Chunk *chunk = chunk_search_find(search, window.start);
    if (!chunk) {
        return 0;
    }
    window.end = lesser(window.end, chunk_end(chunk));
    const size_t length = (size_t)(window.end - window.start);
    chunk_copy(chunk, window.start - chunk->offset, length, window.bytes);
    memset(window.states, BYTE_FINAL, length * sizeof *window.states);
    if (chunk->fixup_count) {
        apply_fixups(cursor, window, &search->segment->fixups.items[search->first_fixup],
                     chunk->fixup_count);
    }
    return length;
}

static void skip_bytes(Window *window, size_t count)
{
    window->start += count;
    window->bytes += count;
    window->states += count;
}

/* What no chunk covers is filled by the linker. */
static void read_padding(const TraceCursor *cursor, ChunkSearch *search, Window window)
{
    for (size_t found = 1; found && window.start < window.end; skip_bytes(&window, found)) {
        found = read_from_chunk(cursor, search, window);
    }
    for (; window.start < window.end; skip_bytes(&window, 1)) {
        if (read_linked_byte(cursor, window.segment, window.start, window.bytes)) {
            *window.states = BYTE_FINAL;
        }
    }
}

void read_bytes(const TraceCursor *cursor, const TracedRange *range, size_t count, uint8_t *bytes,
                ByteState *states)
{
    memset(bytes, 0, count);
    memset(states, BYTE_ABSENT, count * sizeof *states);
    ChunkSearch *search = search_for(cursor, range);
    if (!search || !count || range->kind == RANGE_RESERVED) {
        return;
    }
    Window window = {range->segment, range->offset, (uint64_t)range->offset + count, bytes, states};
    if (range->kind == RANGE_PADDING) {
        ChunkSearch aside =
            *search; /* an ORG may pass over an older chunk, and must not stay there */
        chunk_search_enter(&aside, range);
        read_padding(cursor, search->is_in_order ? search : &aside, window);
        return;
    }
    chunk_search_enter(search, range);
    while (window.start < window.end) {
        const size_t found = read_from_chunk(cursor, search, window);
        skip_bytes(&window, found ? found : 1);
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
