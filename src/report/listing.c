/*
 * Writes the listing. It is made from the trace after linking, so the addresses and bytes are
 * final. Each source line becomes one or more rows of up to eight bytes. A byte that a linker has
 * yet to relocate is followed by "r", and an uninitialised one is shown as "??".
 */
#include "src/report/listing.h"

#include "src/explain/text.h"
#include "src/module/module_query.h"
#include "src/report/listing_symbols.h"

#include <inttypes.h>

enum {
    NUMBER_WIDTH = 6,
    ADDRESS_COLUMN = 8,
    ROW_BYTES = 8,
    MAX_LISTED_BYTES = 512, /* of one line; the rest are only counted */
    CLOCKS_WIDTH = 10,
};

typedef struct {
    Page page;
    TraceCursor cursor;
    bool shows_fields;
    const char *subtitle;
    const SourceFile *file;  /* of the last line that was listed */
    uint32_t *first_symbols; /* by line: the first symbol that it defines, or NO_SYMBOL */
    bool has_source;         /* the current line's text is still to be written */
} Lister;

static size_t bytes_column(const Lister *lister)
{
    return ADDRESS_COLUMN + lister->cursor.address_digits + 2;
}

static size_t clocks_column(const Lister *lister)
{
    return bytes_column(lister) + (size_t)3 * ROW_BYTES + 1;
}

static void put_page_heading(Lister *lister)
{
    Page *page = &lister->page;
    const char *title = lister->cursor.trace->title;
    if (page->out->length) {
        buffer_add_text(page->out, text_of("\f\n"));
    }
    put_format(page, "%s%s%s", lister->cursor.module->path ? lister->cursor.module->path : "",
               title ? ": " : "", title ? title : "");
    end_line(page);
    if (lister->subtitle) {
        put_text(page, text_of(lister->subtitle));
        end_line(page);
    }
    end_line(page);
    put_format(page, "  line  %-*s  %-*s %-*ssource", (int)lister->cursor.address_digits, "addr",
               3 * ROW_BYTES, "bytes", CLOCKS_WIDTH, "clocks");
    end_line(page);
}

/*
 * Ends a row, adding the source text if this is the line's first. Tabs are expanded, so that the
 * source lines up as it does in an editor.
 */
static void finish_row(Lister *lister)
{
    Page *page = &lister->page;
    if (lister->has_source) {
        put_char(page, ' ');
        put_blanks(page, clocks_column(lister) + CLOCKS_WIDTH);
        put_with_tabs(page, lister->cursor.line.text);
    }
    lister->has_source = false;
    end_line(page);
}

static void put_address(Lister *lister, uint32_t segment, int64_t offset)
{
    put_blanks(&lister->page, ADDRESS_COLUMN);
    put_hex(&lister->page, final_address(&lister->cursor, segment, offset),
            lister->cursor.address_digits);
    put_blanks(&lister->page, bytes_column(lister));
}

/* One instruction, or adjacent data ranges of one line, as in DB "hi", 0: listed as one run. */
typedef struct {
    const TracedRange *first;
    uint32_t range_count;
    uint64_t length;
    size_t count; /* of the bytes that were read: at most MAX_LISTED_BYTES */
    uint8_t bytes[MAX_LISTED_BYTES];
    ByteState states[MAX_LISTED_BYTES];
} ByteRun;

static void read_data(const TraceCursor *cursor, const TracedRange *first, ByteRun *run)
{
    run->first = first;
    run->range_count = 0;
    run->length = run->count = 0;
    for (const TracedRange *range = first; range < cursor->ranges + cursor->range_count; range++) {
        if (range->kind == RANGE_INSTRUCTION || range->segment != first->segment ||
            range->offset != first->offset + run->length) {
            break;
        }
        size_t count = (size_t)lesser(range->length, MAX_LISTED_BYTES - run->count);
        read_bytes(cursor, range, count, run->bytes + run->count, run->states + run->count);
        run->range_count++;
        run->count += count;
        run->length += range->length;
    }
}

static void read_instruction(const TraceCursor *cursor, const TracedRange *range, ByteRun *run)
{
    run->first = range;
    run->range_count = 1;
    run->length = run->count = range->length;
    read_instruction_bytes(cursor, range, run->bytes, run->states);
}

static void put_run_byte(Page *page, const ByteRun *run, size_t at)
{
    if (run->states[at] == BYTE_ABSENT) {
        put_text(page, text_of("?? "));
    } else {
        put_byte(page, run->bytes[at], run->states[at] == BYTE_UNLINKED ? 'r' : ' ');
    }
}

/* Whether the run can be abbreviated, as in "00 x 400". */
static bool is_one_byte_repeated(const ByteRun *run)
{
    if (run->length <= ROW_BYTES) {
        return false;
    }
    for (size_t i = 1; i < run->count; i++) {
        if (run->bytes[i] != run->bytes[0] || run->states[i] != run->states[0]) {
            return false;
        }
    }
    bool is_known = run->count == run->length || run->first->kind == RANGE_RESERVED ||
                    run->first->kind == RANGE_PADDING;
    return is_known && (run->range_count == 1 || run->count == run->length);
}

static void put_clocks(Lister *lister, const TracedRange *instruction)
{
    char room[MAX_CLOCK_TEXT];
    put_blanks(&lister->page, clocks_column(lister));
    put_text(&lister->page, usual_count(instruction->timing_case, room));
}

static void put_run(Lister *lister, const ByteRun *run)
{
    Page *page = &lister->page;
    if (is_one_byte_repeated(run)) {
        put_address(lister, run->first->segment, run->first->offset);
        put_run_byte(page, run, 0);
        put_format(page, "x %" PRIu64, run->length);
        finish_row(lister);
        return;
    }
    for (size_t row = 0; row == 0 || row < run->count; row += ROW_BYTES) {
        put_address(lister, run->first->segment, run->first->offset + (int64_t)row);
        for (size_t at = row; at < lesser(row + ROW_BYTES, run->count); at++) {
            put_run_byte(page, run, at);
        }
        if (row == 0 && run->first->kind == RANGE_INSTRUCTION && !run->first->refused) {
            put_clocks(lister, run->first);
        }
        finish_row(lister);
    }
    if (run->count < run->length) {
        put_blanks(page, bytes_column(lister));
        put_format(page, "and %" PRIu64 " bytes more", run->length - run->count);
        end_line(page);
    }
}

/* Under an instruction: its bit fields, or why it could not be encoded. */
static void put_details(Lister *lister, const TracedRange *instruction)
{
    const Subject subject = read_subject(&lister->cursor, instruction);
    Explanation explanation;
    explain(&subject, &explanation);
    Page page = {.out = lister->page.out, .margin = bytes_column(lister)};
    if (explanation.problem) {
        put_format(&page, "error: %s", explanation.problem);
    } else {
        put_fields(&page, &explanation);
    }
    end_line(&page);
    explanation_free(&explanation);
}

/* A line that makes no bytes shows the address or value of the symbol that it defines. */
static void put_definition(Lister *lister)
{
    uint32_t index = lister->first_symbols[lister->cursor.next_line - 1];
    const TracedSymbol *symbol =
        index == NO_SYMBOL ? NULL : &lister->cursor.trace->symbols.items[index];
    if (symbol && symbol->segment != NO_SEGMENT && !is_of_kind(symbol, "segment")) {
        put_address(lister, symbol->segment, symbol->value);
    } else if (symbol && is_of_kind(symbol, "number")) {
        put_blanks(&lister->page, bytes_column(lister));
        put_text(&lister->page, text_of("= "));
        put_symbol_number(&lister->page, symbol);
    }
    finish_row(lister);
}

/*
 * The number is followed by + for a macro's line, * for a generated one, and - for one in a false
 * conditional. A change of file is announced on a row of its own.
 */
static void put_line_number(Lister *lister)
{
    Page *page = &lister->page;
    const TracedLine *line = &lister->cursor.line;
    const FileLine place = place_of_line(&lister->cursor, line);
    if (place.file && lister->file && place.file != lister->file) {
        put_blanks(page, clocks_column(lister) + CLOCKS_WIDTH);
        put_format(page, "[%s]", place.file->path);
        end_line(page);
    }
    lister->file = place.file ? place.file : lister->file;
    static const char marks[] = {[LINE_READ] = ' ', [LINE_EXPANDED] = '+', [LINE_GENERATED] = '*'};
    put_decimal(page, place.line, NUMBER_WIDTH);
    put_char(page, (char)(line->skipped ? '-' : marks[line->origin]));
}

/* Applies .XLIST, .LFCOND, .SALL and the like. An instruction with an error is always listed. */
static bool is_listed(const TraceCursor *cursor)
{
    const TracedLine *line = &cursor->line;
    bool makes_bytes = false;
    for (uint32_t i = 0; i < cursor->range_count; i++) {
        if (cursor->ranges[i].refused) {
            return true;
        }
        makes_bytes |= cursor->ranges[i].length > 0;
    }
    if (line->listing.hidden || (line->skipped && !line->listing.shows_skipped)) {
        return false;
    }
    return line->origin == LINE_READ || line->listing.expansions == EXPANSIONS_ALL ||
           (makes_bytes &&
            (line->listing.expansions == EXPANSIONS_WITH_BYTES || line->origin == LINE_GENERATED));
}

static void put_line(Lister *lister)
{
    const TraceCursor *cursor = &lister->cursor;
    put_line_number(lister);
    lister->has_source = true;
    ByteRun run;
    for (uint32_t i = 0; i < cursor->range_count; i += run.range_count) {
        const TracedRange *range = &cursor->ranges[i];
        const bool is_instruction = range->kind == RANGE_INSTRUCTION;
        (is_instruction ? read_instruction : read_data)(cursor, range, &run);
        if (run.length || range->refused) {
            put_run(lister, &run);
        }
        if (range->refused || (is_instruction && run.length && lister->shows_fields)) {
            put_details(lister, range);
        }
    }
    if (lister->has_source) {
        put_definition(lister);
    }
}

/* For each line, the first symbol that it defines; going backwards lets the first one win. */
static uint32_t *index_definitions(const Trace *trace)
{
    uint32_t *by_line = checked_realloc(NULL, sizeof *by_line * trace->lines.count);
    for (uint32_t line = 0; line < trace->lines.count; line++) {
        by_line[line] = NO_SYMBOL;
    }
    for (uint32_t symbol = trace->symbols.count; symbol-- > 0;) {
        if (trace->symbols.items[symbol].line < trace->lines.count) {
            by_line[trace->symbols.items[symbol].line] = symbol;
        }
    }
    return by_line;
}

/*
 * Growing by steps would copy a long listing, and leave the old copies in memory. Room that stays
 * unused costs nothing, so the estimate is generous.
 */
static void reserve_room(Buffer *out, const TracedProgram *program)
{
    enum { BYTES_PER_LINE = 128 };
    size_t lines = 0;
    for (uint32_t module = 0; module < program->count; module++) {
        lines += program->traces[module].lines.count;
    }
    buffer_grow(out, lines * BYTES_PER_LINE);
}

static void put_module(Lister *lister)
{
    lister->first_symbols = index_definitions(lister->cursor.trace);
    bool starts_page = true;
    while (trace_cursor_next(&lister->cursor)) {
        const TracedLine *line = &lister->cursor.line;
        lister->subtitle = line->subtitle ? line->subtitle : lister->subtitle;
        if (is_listed(&lister->cursor)) {
            if (starts_page) {
                put_page_heading(lister);
            }
            starts_page = false;
            put_line(lister);
        }
        starts_page |= line->starts_page && !line->listing.hidden;
    }
    checked_free(lister->first_symbols);
    put_symbol_table(&lister->page, &lister->cursor);
}

void write_listing(Buffer *out, const TracedProgram *program, bool shows_fields, Text messages)
{
    reserve_room(out, program);
    for (uint32_t module = 0; module < program->count; module++) {
        if (program->traces[module].lines.count) {
            Lister lister = {.page = {.out = out},
                             .cursor = trace_cursor_open(program, module),
                             .shows_fields = shows_fields};
            put_module(&lister);
            trace_cursor_close(&lister.cursor);
        }
    }
    if (messages.length) {
        buffer_printf(out, "\nMessages\n\n");
        buffer_add_text(out, messages);
    }
}
