/* --explain and --json: walks the trace, and explains each instruction as text or as JSON. */
#include "src/explain/explain_command.h"

#include "src/explain/json.h"
#include "src/explain/text.h"
#include "src/module/module_query.h"
#include "src/support/json_writer.h"

#include <inttypes.h>

/* Data has no fields to explain, so it gets its first bytes and its size. */
static void put_data(Page *page, const TraceCursor *cursor, const TracedRange *range)
{
    enum { SHOWN = 8 };
    static const char *const kinds[] = {[RANGE_DATA] = "data",
                                        [RANGE_STRING] = "data",
                                        [RANGE_RESERVED] = "reserved space",
                                        [RANGE_PADDING] = "padding"};
    uint8_t bytes[SHOWN];
    ByteState states[SHOWN] = {BYTE_ABSENT};
    size_t count = (size_t)lesser(range->length, SHOWN);
    read_bytes(cursor, range, count, bytes, states);
    put_source(page, text_trim(cursor->line.text));
    if (states[0]) {
        put_bytes(page, bytes, count);
        put_format(page, "%s  ", count < range->length ? " ..." : "");
        put_blanks(page, MEANING_COLUMN);
    }
    put_format(page, "%" PRIu32 " byte%s of %s", range->length, plural(range->length),
               range->copy_length ? "repeated code" : kinds[range->kind]);
    end_line(page);
}

static void put_range(Page *page, const TraceCursor *cursor, const TracedRange *range)
{
    if (page->out->length) {
        end_line(page);
    }
    if (range->kind != RANGE_INSTRUCTION) {
        put_data(page, cursor, range);
        return;
    }
    Subject subject = read_subject(cursor, range);
    Explanation explanation;
    explain(&subject, &explanation);
    put_explanation(page, &explanation);
    explanation_free(&explanation);
}

void write_explanations(Page *page, const TracedProgram *program)
{
    TraceCursor cursor = trace_cursor_open(program, 0);
    while (trace_cursor_next(&cursor)) {
        for (uint32_t i = 0; i < cursor.range_count; i++) {
            /* A line with an error leaves reserved space behind, which is not shown. */
            if (is_shown(&cursor.ranges[i]) &&
                (program->image || cursor.ranges[i].kind != RANGE_RESERVED)) {
                put_range(page, &cursor, &cursor.ranges[i]);
            }
        }
    }
    trace_cursor_close(&cursor);
}

static void add_instruction(Buffer *out, const TraceCursor *cursor, const TracedRange *range)
{
    Subject subject = read_subject(cursor, range);
    Explanation explanation;
    explain(&subject, &explanation);
    json_open(out, NULL, '{');
    json_explanation(out, &explanation);
    FileLine place = place_of_line(cursor, &cursor->line);
    if (place.file) {
        json_string(out, "file", place.file->path);
        json_number(out, "line", place.line);
    }
    if (range->segment < cursor->module->segments.count) {
        json_string(out, "segment", cursor->module->segments.items[range->segment].attributes.name);
    }
    json_close(out, '}');
    explanation_free(&explanation);
}

void write_explanations_as_json(Buffer *out, const TracedProgram *program)
{
    json_open(out, NULL, '{');
    json_open(out, "instructions", '[');
    for (uint32_t module = 0; module < program->count; module++) {
        TraceCursor cursor = trace_cursor_open(program, module);
        while (trace_cursor_next(&cursor)) {
            for (uint32_t i = 0; i < cursor.range_count; i++) {
                if (cursor.ranges[i].kind == RANGE_INSTRUCTION && is_shown(&cursor.ranges[i])) {
                    add_instruction(out, &cursor, &cursor.ranges[i]);
                }
            }
        }
        trace_cursor_close(&cursor);
    }
    json_close(out, ']');
    json_close(out, '}');
    buffer_add_char(out, '\n');
}
