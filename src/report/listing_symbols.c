/* The listing's table of symbols, with the lines that define and use each. */
#include "src/report/listing.h"

#include <inttypes.h>
#include <strings.h>

enum { KIND_COLUMN = 22, VALUE_COLUMN = 42, LINES_COLUMN = 62, LISTING_WIDTH = 110 };

/* A symbol's own entry has no use. */
typedef struct {
    const TracedSymbol *symbol;
    const TracedUse *use;
} Entry;

static int compare_entries(const void *left, const void *right)
{
    const Entry *a = left;
    const Entry *b = right;
    if (a->symbol != b->symbol) {
        int order = strcasecmp(a->symbol->name, b->symbol->name);
        return order ? order : (a->symbol > b->symbol) - (a->symbol < b->symbol);
    }
    int64_t first = a->use ? (int64_t)a->use->line : -1;
    int64_t second = b->use ? (int64_t)b->use->line : -1;
    return (first > second) - (first < second);
}

static void next_column(Page *page, size_t column)
{
    put_blanks(page, page->column + 2 > column ? page->column + 2 : column);
}

static bool is_kind(const TracedSymbol *symbol, const char *kind)
{
    return strcmp(symbol->kind, kind) == 0;
}

static void put_value(Page *page, const Reader *reader, const TracedSymbol *symbol)
{
    if (symbol->segment < reader->module->segments.count) {
        const ModuleSegment *segment = &reader->module->segments.items[symbol->segment];
        const char *name = segment->attributes.name;
        if (is_kind(symbol, "segment")) {
            const uint64_t size = segment->size - segment->origin;
            put_format(page, "%" PRIu64 " byte%s", size, size == 1 ? "" : "s");
        } else {
            bool is_needed = reader->module->segments.count > 1 && name && *name;
            put_format(page, "%s%s%0*" PRIX64, is_needed ? name : "", is_needed ? ":" : "",
                       reader->address_digits,
                       reader_address(reader, symbol->segment, symbol->value));
        }
    } else if (is_kind(symbol, "text")) {
        put_format(page, "<%s>", symbol->type ? symbol->type : "");
    } else if (is_kind(symbol, "number") || symbol->value) {
        put_number(page, symbol->value);
    }
}

static void put_symbol(Page *page, const Reader *reader, const TracedSymbol *symbol)
{
    bool has_type = symbol->type && !is_kind(symbol, "text");
    put_text(page, text_of(symbol->name));
    next_column(page, KIND_COLUMN);
    put_format(page, "%s%s%s%s", symbol->is_public ? "public " : "", has_type ? symbol->type : "",
               has_type ? " " : "", symbol->kind);
    next_column(page, VALUE_COLUMN);
    put_value(page, reader, symbol);
}

/* A line of any file but the first has the file's name before it. */
static void put_reference(Page *page, const Reader *reader, SourcePlace place, const char *mark)
{
    if (page->column > LISTING_WIDTH - 8) {
        end_line(page);
    }
    next_column(page, LINES_COLUMN);
    if (place.file != place_of_line(reader, reader->trace->lines.items).file) {
        put_format(page, "%s:", place.file->path);
    }
    put_format(page, "%" PRIu32 "%s", place.line, mark);
}

static void put_entries(Page *page, const Reader *reader, const Entry *entries, size_t count)
{
    const Trace *trace = reader->trace;
    SourcePlace last = {0};
    for (const Entry *entry = entries; entry < entries + count; entry++) {
        if (!entry->use) {
            end_line(page);
            put_symbol(page, reader, entry->symbol);
            last = (SourcePlace){0};
        }
        uint32_t line = entry->use ? entry->use->line : entry->symbol->line;
        SourcePlace place =
            line < trace->lines.count ? place_of_line(reader, &trace->lines.items[line]) : last;
        if (place.file && (place.file != last.file || place.line != last.line)) {
            put_reference(page, reader, place, entry->use ? "" : "#");
            last = place;
        }
    }
    end_line(page);
}

void put_symbol_table(Page *page, const Reader *reader)
{
    const Trace *trace = reader->trace;
    VECTOR(Entry) entries = {0};
    VECTOR_EACH(const TracedSymbol, symbol, &trace->symbols) {
        *VECTOR_ADD(&entries) = (Entry){symbol, NULL};
    }
    if (!entries.count) {
        return;
    }
    VECTOR_EACH(const TracedUse, use, &trace->uses) {
        if (use->symbol < trace->symbols.count && use->line < trace->lines.count &&
            !trace->lines.items[use->line].listing.hides_uses) {
            *VECTOR_ADD(&entries) = (Entry){&trace->symbols.items[use->symbol], use};
        }
    }
    qsort(entries.items, entries.count, sizeof(Entry), compare_entries);
    buffer_printf(page->out, "\nSymbols\n\n%-*s%-*s%-*slines (# defines it)", KIND_COLUMN, "name",
                  VALUE_COLUMN - KIND_COLUMN, "kind", LINES_COLUMN - VALUE_COLUMN, "value");
    put_entries(page, reader, entries.items, entries.count);
    VECTOR_FREE(&entries);
}
