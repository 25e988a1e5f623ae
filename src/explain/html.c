/*
 * --html: writes the program's lines, bytes, symbols and explanations as JSON, into the middle of a
 * fixed template. The scripts in page/ build the view from that in the browser.
 */
#include "src/explain/html.h"

#include "src/explain/json.h"
#include "src/module/module_query.h"
#include "src/support/json_writer.h"

enum {
    SHOWN_BYTES = 256,                             /* of one range of data */
    SHOWN_EXCESS = 4 * SECTOR_SIZE - SIGNATURE_AT, /* of a boot sector that is too large */
};

/* A flat image with the boot signature also gets a map of its first 512 bytes. */
static bool is_boot_sector(const Image *image)
{
    return image && image->format == FORMAT_BIN && image->bytes.length >= SECTOR_SIZE &&
           load_number(image->bytes.bytes + SIGNATURE_AT, 2) == BOOT_SIGNATURE;
}

static void add_instruction(Buffer *out, const TraceCursor *cursor, const TracedRange *range)
{
    Subject subject = read_subject(cursor, range);
    subject.source = text_of(""); /* the line has it */
    Explanation explanation;
    explain(&subject, &explanation);
    json_explanation(out, &explanation);
    json_string(out, "mnemonic", mnemonic_info(range->detail->instruction.mnemonic)->name);
    json_number(out, "operand_count", range->detail->instruction.operand_count);
    explanation_free(&explanation);
}

static void add_data(Buffer *out, const TraceCursor *cursor, const TracedRange *range)
{
    uint8_t bytes[SHOWN_BYTES];
    ByteState states[SHOWN_BYTES];
    size_t count = (size_t)lesser(range->length, SHOWN_BYTES);
    read_bytes(cursor, range, count, bytes, states);
    json_number(out, "address", (int64_t)final_address(cursor, range->segment, range->offset));
    json_bytes(out, "bytes", bytes, count && states[0] ? count : 0);
    if (range->copy_length) {
        json_number(out, "copies", range->length / range->copy_length);
    }
}

/* "in_file" is the range's offset in the output file, if it is there. */
static void add_range(Buffer *out, const TraceCursor *cursor, const TracedRange *range)
{
    static const char *const kinds[] = {
        [RANGE_INSTRUCTION] = "code",  [RANGE_DATA] = "data",       [RANGE_STRING] = "text",
        [RANGE_RESERVED] = "reserved", [RANGE_PADDING] = "padding",
    };
    json_open(out, NULL, '{');
    json_string(out, "kind", kinds[range->kind]);
    json_number(out, "length", range->length);
    if (cursor->parts && range->segment < cursor->module->segments.count) {
        const ImagePart *part = &cursor->parts[range->segment];
        if (image_bytes_at(cursor->program->image, part, range->offset, 1)) {
            json_number(out, "in_file", part->file_offset + range->offset);
        }
    }
    (range->kind == RANGE_INSTRUCTION ? add_instruction : add_data)(out, cursor, range);
    json_close(out, '}');
}

static void add_line(Buffer *out, const TraceCursor *cursor)
{
    static const char *const origins[] = {
        [LINE_READ] = NULL, [LINE_EXPANDED] = "expanded", [LINE_GENERATED] = "generated"};
    FileLine place = place_of_line(cursor, &cursor->line);
    json_open(out, NULL, '{');
    json_text(out, "text", cursor->line.text);
    json_number(out, "number", place.line);
    json_string(out, "file", place.file ? place.file->path : NULL);
    json_string(out, "origin", cursor->line.skipped ? "skipped" : origins[cursor->line.origin]);
    json_open(out, "pieces", '[');
    for (uint32_t i = 0; i < cursor->range_count; i++) {
        if (is_shown(&cursor->ranges[i])) {
            add_range(out, cursor, &cursor->ranges[i]);
        }
    }
    json_close(out, ']');
    json_close(out, '}');
}

static void add_symbols(Buffer *out, const TraceCursor *cursor)
{
    json_open(out, "symbols", '[');
    VECTOR_EACH(const TracedSymbol, symbol, &cursor->trace->symbols) {
        bool is_placed = symbol->segment != NO_SEGMENT;
        json_open(out, NULL, '{');
        json_string(out, "name", symbol->name);
        json_string(out, "kind", symbol->kind);
        json_number(out, "line", symbol->line);
        json_number(out, is_placed ? "address" : "value",
                    is_placed ? (int64_t)final_address(cursor, symbol->segment, symbol->value)
                              : symbol->value);
        json_close(out, '}');
    }
    json_close(out, ']');
    json_open(out, "uses", '[');
    VECTOR_EACH(const TracedUse, use, &cursor->trace->uses) {
        json_open(out, NULL, '{');
        json_number(out, "symbol", use->symbol);
        json_number(out, "line", use->line);
        json_close(out, '}');
    }
    json_close(out, ']');
}

static void add_module(Buffer *out, const TracedProgram *program, uint32_t module)
{
    TraceCursor cursor = trace_cursor_open(program, module);
    json_open(out, NULL, '{');
    json_string(out, "title", cursor.trace->title);
    json_open(out, "lines", '[');
    while (trace_cursor_next(&cursor)) {
        add_line(out, &cursor);
    }
    json_close(out, ']');
    add_symbols(out, &cursor);
    json_close(out, '}');
    trace_cursor_close(&cursor);
}

void write_page_data(Buffer *out, const TracedProgram *program, Text messages)
{
    json_open(out, NULL, '{');
    json_text(out, "messages", messages);
    if (program->sector_excess) {
        json_bytes(out, "sector", program->image->bytes.bytes,
                   SIGNATURE_AT + (size_t)lesser(program->sector_excess, SHOWN_EXCESS));
        json_number(out, "excess", program->sector_excess);
    } else if (is_boot_sector(program->image)) {
        json_bytes(out, "sector", program->image->bytes.bytes, SECTOR_SIZE);
    }
    json_open(out, "modules", '[');
    for (uint32_t module = 0; module < program->count; module++) {
        add_module(out, program, module);
    }
    json_close(out, ']');
    json_close(out, '}');
}

void write_html(Buffer *out, const TracedProgram *program, Text messages)
{
    Buffer data = {0};
    write_page_data(&data, program, messages);
    buffer_add_text(out, page_start);
    buffer_add_text(out, buffer_text(&data));
    buffer_add_text(out, page_end);
    buffer_free(&data);
}
