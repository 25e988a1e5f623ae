/*
 * Maps a flat image back to its source. Each module's trace says which line made which range of a
 * segment, and the linker says where each segment went. Together they give an array of items,
 * sorted by position, that can be searched for any byte.
 */
#include "src/boot/sector.h"

/* One module's trace, and where the linker put its segments. */
typedef struct {
    const Trace *trace;
    const ImageModule *linked;
    SectorLabel *labels; /* by symbol; the name is NULL for one that is not in the image */
} TracedModule;

/* Where an offset in a segment is in the file. Negative if it is not there, as for SEGMENT AT. */
static int64_t position_of(const TracedModule *module, uint32_t segment, int64_t offset)
{
    const Module *made = module->linked->module;
    if (segment >= made->segments.count ||
        made->segments.items[segment].attributes.combine == COMBINE_AT) {
        return -1;
    }
    int64_t position = module->linked->parts[segment].file_offset + offset;
    return position <= INT32_MAX ? position : -1;
}

static void place_labels(Sector *sector, TracedModule *module)
{
    module->labels = ARENA_ARRAY(&sector->arena, SectorLabel, module->trace->symbols.count);
    for (uint32_t i = 0; i < module->trace->symbols.count; i++) {
        const TracedSymbol *symbol = &module->trace->symbols.items[i];
        int64_t position = position_of(module, symbol->segment, symbol->value);
        if (position >= 0 && !is_of_kind(symbol, "segment")) {
            uint64_t start = part_frame_offset(&module->linked->parts[symbol->segment]);
            module->labels[i] = (SectorLabel){symbol->name, (uint32_t)position,
                                              (uint32_t)(start + (uint64_t)symbol->value)};
        }
    }
}

typedef struct {
    const SectorLabel *label;
    bool several;
} LineLabels;

/*
 * Finds the label that each line refers to. This is how the analysis can tell that the number in
 * MOV SI, OFFSET message is an address, which the bytes alone do not show.
 */
static const LineLabels *labels_by_line(Sector *sector, const TracedModule *module)
{
    LineLabels *lines = ARENA_ARRAY(&sector->arena, LineLabels, module->trace->lines.count);
    VECTOR_EACH(const TracedUse, use, &module->trace->uses) {
        const SectorLabel *label = &module->labels[use->symbol];
        LineLabels *named = &lines[use->line];
        if (label->name) {
            named->several |= named->label && named->label != label;
            named->label = label;
        }
    }
    return lines;
}

Text without_comment(Text line)
{
    const char *comment = line.length ? memchr(line.start, ';', line.length) : NULL;
    return line.length ? text_trim(comment ? text_between(line.start, comment) : line)
                       : text_of("");
}

/* Whether a range is more data from the item's own line, as the 0 is in DB "hi", 0. */
static bool continues(const SectorItem *item, const TracedRange *range, int64_t position)
{
    return item->kind != RANGE_INSTRUCTION && range->kind != RANGE_INSTRUCTION &&
           item->range->line == range->line && item_end(item) == position;
}

static void add_items(Sector *sector, const TracedModule *module)
{
    const LineLabels *lines = labels_by_line(sector, module);
    uint32_t first = sector->items.count;
    VECTOR_EACH(const TracedRange, range, &module->trace->ranges) {
        int64_t position = position_of(module, range->segment, range->offset);
        if (position < 0 || !range->length ||
            (size_t)position + range->length > sector->bytes->length) {
            continue;
        }
        if (sector->items.count > first &&
            continues(VECTOR_LAST(&sector->items), range, position)) {
            VECTOR_LAST(&sector->items)->length += range->length;
            continue;
        }
        *VECTOR_ADD(&sector->items) = (SectorItem){
            .kind = range->kind,
            .position = (uint32_t)position,
            .offset =
                (uint32_t)part_frame_offset(&module->linked->parts[range->segment]) + range->offset,
            .length = range->length,
            .range = range,
            .code = without_comment(trace_nth_line(module->trace, range->line).text),
            .label = lines[range->line].several ? NULL : lines[range->line].label,
        };
    }
}

/* Gives each item the name of the first label that is defined at its start. */
static void name_items(Sector *sector, const TracedModule *module)
{
    for (uint32_t i = 0; i < module->trace->symbols.count; i++) {
        const SectorLabel *label = &module->labels[i];
        SectorItem *item = label->name ? (SectorItem *)item_at(sector, label->position) : NULL;
        if (item && item->position == label->position && !item->name) {
            item->name = label->name;
        }
    }
}

static uint8_t label_uses(const Instruction *instruction)
{
    uint8_t uses = 0;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        static const uint8_t by_kind[] = {[OPERAND_MEMORY] = USED_AS_MEMORY,
                                          [OPERAND_IMMEDIATE] = USED_AS_POINTER,
                                          [OPERAND_TARGET] = USED_AS_TARGET,
                                          [OPERAND_POINTER] = USED_AS_TARGET};
        uses |= by_kind[instruction->operands[i].kind];
    }
    return uses;
}

static void record_uses(Sector *sector)
{
    VECTOR_EACH(const SectorItem, user, &sector->items) {
        SectorItem *used = user->label && user->kind == RANGE_INSTRUCTION
                               ? (SectorItem *)item_at(sector, user->label->position)
                               : NULL;
        if (used) {
            used->uses |= label_uses(&user->range->detail->instruction);
        }
    }
}

/* By position, and then by place in the source, so that the order does not depend on qsort. */
static int compare_items(const void *left, const void *right)
{
    const SectorItem *a = left;
    const SectorItem *b = right;
    if (a->position != b->position) {
        return a->position < b->position ? -1 : 1;
    }
    return (a->range->at > b->range->at) - (a->range->at < b->range->at);
}

Sector sector_new(const Image *image, const Trace *traces, uint32_t count)
{
    Sector sector = {.bytes = &image->bytes};
    TracedModule *modules = ARENA_ARRAY(&sector.arena, TracedModule, count);
    for (uint32_t i = 0; i < count; i++) {
        modules[i] = (TracedModule){&traces[i], &image->modules.items[i], NULL};
        place_labels(&sector, &modules[i]);
        add_items(&sector, &modules[i]);
    }
    if (sector.items.count) {
        qsort(sector.items.items, sector.items.count, sizeof(SectorItem), compare_items);
    }
    for (uint32_t i = 0; i < count; i++) {
        name_items(&sector, &modules[i]);
    }
    record_uses(&sector);
    return sector;
}

void sector_free(Sector *sector)
{
    VECTOR_FREE(&sector->items);
    arena_free(&sector->arena);
}

/* A binary search for the last item that starts at or before the position. */
const SectorItem *item_at(const Sector *sector, uint64_t position)
{
    const SectorItem *item = sector->items.items;
    for (uint32_t count = sector->items.count; count > 1; count -= count / 2) {
        if (item[count / 2].position <= position) {
            item += count / 2;
        }
    }
    return item && item->position <= position && position < item_end(item) ? item : NULL;
}

uint64_t number_at(const Sector *sector, uint64_t position, size_t size)
{
    if (position >= sector->bytes->length) {
        return 0;
    }
    size_t there = sector->bytes->length - (size_t)position;
    return load_number(sector->bytes->bytes + position, size < there ? size : there);
}

bool is_resident(const Sector *sector, uint64_t position)
{
    return sector->is_dos || position < SECTOR_SIZE;
}

bool has_contents(const Sector *sector, uint64_t position)
{
    return item_at(sector, position) && number_at(sector, position, sizeof(uint64_t));
}

bool item_is_all(const Sector *sector, const SectorItem *item, uint8_t byte)
{
    const uint8_t *bytes = sector->bytes->bytes + item->position;
    return bytes[0] == byte && memcmp(bytes, bytes + 1, item->length - 1) == 0;
}

bool line_has(const SectorItem *item, const char *word)
{
    for (size_t i = 0; i + strlen(word) <= item->code.length; i++) {
        if (text_is((Text){item->code.start + i, strlen(word)}, word)) {
            return true;
        }
    }
    return false;
}

bool item_is_filler(const Sector *sector, const SectorItem *item)
{
    if (item->kind == RANGE_PADDING) {
        return true;
    }
    return item->kind != RANGE_INSTRUCTION && item->kind != RANGE_STRING &&
           memchr(item->code.start, '$', item->code.length) &&
           item_is_all(sector, item, sector->bytes->bytes[item->position]);
}

Location location_at(const Sector *sector, uint64_t position)
{
    const SectorItem *item = item_at(sector, position);
    return item ? item->range->at : NOWHERE;
}

Location operand_location(const SectorItem *item, unsigned operand)
{
    Location at =
        item->kind == RANGE_INSTRUCTION && operand < item->range->detail->instruction.operand_count
            ? item->range->detail->operands[operand].at
            : NOWHERE;
    return at != NOWHERE ? at : item->range->at;
}
