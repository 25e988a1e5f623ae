/*
 * The listing's symbol table and cross-reference. The symbols are sorted by name. Their uses are in
 * the order of their lines already, so they need only be chained, each to the next of its symbol.
 */
#include "src/report/listing_symbols.h"

#include "encoding/messages/terms.h"

#include <inttypes.h>

enum { KIND_COLUMN = 22, VALUE_COLUMN = 42, LINES_COLUMN = 62, LISTING_WIDTH = 110 };

enum { NO_USE = INT32_MAX };

/* A row of the table. */
typedef struct {
    const TracedSymbol *symbol;
    uint32_t first_use; /* an index into the trace's uses, or NO_USE */
} SymbolRow;

/* Names that differ only in case keep their order. */
static int compare_rows(const void *left, const void *right)
{
    const TracedSymbol *a = ((const SymbolRow *)left)->symbol;
    const TracedSymbol *b = ((const SymbolRow *)right)->symbol;
    const int order = compare_folded(a->name, b->name);
    return order ? order : (a > b) - (a < b);
}

/* Pads to the column, but always by at least two spaces. */
static void next_column(Page *page, size_t column)
{
    put_blanks(page, page->column + 2 > column ? page->column + 2 : column);
}

void put_symbol_number(Page *page, const TracedSymbol *symbol)
{
    Buffer text = {0};
    add_number(&text, symbol->value);
    put_text(page, buffer_text(&text));
    buffer_free(&text);
}

/*
 * A segment shows its size, a label its address, a text macro its text, and a constant its value.
 */
static void put_value(Page *page, const TraceCursor *cursor, const TracedSymbol *symbol)
{
    if (symbol->segment < cursor->module->segments.count) {
        const ModuleSegment *segment = &cursor->module->segments.items[symbol->segment];
        const char *name = segment->attributes.name;
        if (is_of_kind(symbol, "segment")) {
            const uint64_t size = segment->size - segment->origin;
            put_format(page, "%" PRIu64 " byte%s", size, size == 1 ? "" : "s");
        } else {
            if (cursor->module->segments.count > 1 && name && *name) {
                put_text(page, text_of(name));
                put_char(page, ':');
            }
            put_hex(page, final_address(cursor, symbol->segment, symbol->value),
                    cursor->address_digits);
        }
    } else if (is_of_kind(symbol, "text")) {
        put_format(page, "<%s>", symbol->type ? symbol->type : "");
    } else if (is_of_kind(symbol, "number") || symbol->value) {
        put_symbol_number(page, symbol);
    }
}

static void put_symbol(Page *page, const TraceCursor *cursor, const TracedSymbol *symbol)
{
    put_text(page, text_of(symbol->name));
    next_column(page, KIND_COLUMN);
    if (symbol->is_public) {
        put_text(page, text_of("public "));
    }
    if (symbol->type && !is_of_kind(symbol, "text")) {
        put_text(page, text_of(symbol->type));
        put_char(page, ' ');
    }
    put_text(page, text_of(symbol->kind));
    next_column(page, VALUE_COLUMN);
    put_value(page, cursor, symbol);
}

/* Writes a line number, with the file's name unless the line is in the main file. */
static void put_place(Page *page, FileLine place, const SourceFile *main_file)
{
    if (page->column > LISTING_WIDTH - 8) {
        end_line(page);
    }
    next_column(page, LINES_COLUMN);
    if (place.file != main_file) {
        put_text(page, text_of(place.file->path));
        put_char(page, ':');
    }
    put_decimal(page, place.line, 0);
}

static FileLine place_of_nth_line(const TraceCursor *cursor, uint32_t index)
{
    const TracedLine line = trace_nth_line(cursor->trace, index);
    return place_of_line(cursor, &line);
}

/* Several uses on one line, or in one macro call, are listed once. */
static void put_places(Page *page, const TraceCursor *cursor, const SymbolRow *row,
                       const uint32_t *next_uses, const SourceFile *main_file)
{
    FileLine last = place_of_nth_line(cursor, row->symbol->line);
    if (last.file) {
        put_place(page, last, main_file);
        put_char(page, '#');
    }
    for (uint32_t use = row->first_use; use != NO_USE; use = next_uses[use]) {
        const FileLine place = place_of_nth_line(cursor, cursor->trace->uses.items[use].line);
        if (place.file && (place.file != last.file || place.line != last.line)) {
            put_place(page, place, main_file);
            last = place;
        }
    }
}

/* Makes a row for each symbol, and sets for each listed use the next one of the same symbol. */
static SymbolRow *chain_uses(const Trace *trace, uint32_t *next_uses)
{
    SymbolRow *rows = checked_realloc(NULL, trace->symbols.count * sizeof *rows);
    for (uint32_t i = 0; i < trace->symbols.count; i++) {
        rows[i] = (SymbolRow){&trace->symbols.items[i], NO_USE};
    }
    for (uint32_t i = trace->uses.count; i-- > 0;) {
        const TracedUse use = trace->uses.items[i];
        if (!trace_nth_line(trace, use.line).listing.hides_uses) {
            next_uses[i] = rows[use.symbol].first_use;
            rows[use.symbol].first_use = i;
        }
    }
    return rows;
}

void put_symbol_table(Page *page, const TraceCursor *cursor)
{
    const Trace *trace = cursor->trace;
    if (!trace->symbols.count) {
        return;
    }
    uint32_t *next_uses = checked_realloc(NULL, trace->uses.count * sizeof *next_uses);
    SymbolRow *rows = chain_uses(trace, next_uses);
    const SourceFile *main_file = place_of_nth_line(cursor, 0).file;
    qsort(rows, trace->symbols.count, sizeof *rows, compare_rows);
    buffer_printf(page->out, "\nSymbols\n\n%-*s%-*s%-*slines (# defines it)\n", KIND_COLUMN, "name",
                  VALUE_COLUMN - KIND_COLUMN, "kind", LINES_COLUMN - VALUE_COLUMN, "value");
    for (const SymbolRow *row = rows; row < rows + trace->symbols.count; row++) {
        put_symbol(page, cursor, row->symbol);
        put_places(page, cursor, row, next_uses, main_file);
        end_line(page);
    }
    checked_free(rows);
    checked_free(next_uses);
}
