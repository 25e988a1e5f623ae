/*
 * The listing's symbol table and cross-reference. The symbols are sorted by name. Their uses are in
 * the order of their lines already, so they need only be chained, each to the next of its symbol.
 */
#include "src/report/listing_symbols.h"

#include "encoding/messages/terms.h"

#include <inttypes.h>

enum { KIND_COLUMN = 22, VALUE_COLUMN = 42, LINES_COLUMN = 62, LISTING_WIDTH = 110 };

enum { NO_REFERENCE = INT32_MAX };

typedef struct {
    FileLine place;
    uint32_t next; /* the next use of the same symbol, or NO_REFERENCE */
} CrossReference;

/* A row of the table. */
typedef struct {
    const TracedSymbol *symbol;
    FileLine definition;
    uint32_t first_use; /* or NO_REFERENCE */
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

/* Several uses on one line, or in one macro call, are listed once. */
static void put_places(Page *page, const SymbolRow *row, const CrossReference *uses,
                       const SourceFile *main_file)
{
    FileLine last = row->definition;
    if (last.file) {
        put_place(page, last, main_file);
        put_char(page, '#');
    }
    for (uint32_t use = row->first_use; use != NO_REFERENCE; use = uses[use].next) {
        const FileLine place = uses[use].place;
        if (place.file && (place.file != last.file || place.line != last.line)) {
            put_place(page, place, main_file);
            last = place;
        }
    }
}

static FileLine place_of_nth_line(const TraceCursor *cursor, uint32_t index)
{
    const TracedLine line = trace_nth_line(cursor->trace, index);
    return place_of_line(cursor, &line);
}

/* In the order of the trace's symbols, and with no uses yet. */
static SymbolRow *list_rows(const TraceCursor *cursor)
{
    const Trace *trace = cursor->trace;
    SymbolRow *rows = checked_realloc(NULL, trace->symbols.count * sizeof *rows);
    for (uint32_t i = 0; i < trace->symbols.count; i++) {
        const TracedSymbol *symbol = &trace->symbols.items[i];
        rows[i] = (SymbolRow){symbol, place_of_nth_line(cursor, symbol->line), NO_REFERENCE};
    }
    return rows;
}

/* Lines are quickest to find going forwards, and chains are built going backwards. */
static CrossReference *chain_uses(const TraceCursor *cursor, SymbolRow *rows)
{
    const Trace *trace = cursor->trace;
    CrossReference *uses = checked_realloc(NULL, trace->uses.count * sizeof *uses);
    for (uint32_t i = 0; i < trace->uses.count; i++) {
        const TracedLine line = trace_nth_line(trace, trace->uses.items[i].line);
        uses[i].place = line.listing.hides_uses ? (FileLine){0} : place_of_line(cursor, &line);
    }
    for (uint32_t i = trace->uses.count; i-- > 0;) {
        SymbolRow *row = &rows[trace->uses.items[i].symbol];
        uses[i].next = row->first_use;
        row->first_use = i;
    }
    return uses;
}

void put_symbol_table(Page *page, const TraceCursor *cursor)
{
    const uint32_t count = cursor->trace->symbols.count;
    if (!count) {
        return;
    }
    SymbolRow *rows = list_rows(cursor);
    CrossReference *uses = chain_uses(cursor, rows);
    const SourceFile *main_file = place_of_nth_line(cursor, 0).file;
    qsort(rows, count, sizeof *rows, compare_rows);
    buffer_printf(page->out, "\nSymbols\n\n%-*s%-*s%-*slines (# defines it)\n", KIND_COLUMN, "name",
                  VALUE_COLUMN - KIND_COLUMN, "kind", LINES_COLUMN - VALUE_COLUMN, "value");
    for (const SymbolRow *row = rows; row < rows + count; row++) {
        put_symbol(page, cursor, row->symbol);
        put_places(page, row, uses, main_file);
        end_line(page);
    }
    checked_free(uses);
    checked_free(rows);
}
