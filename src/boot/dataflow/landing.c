/*
 * Tells code from data at the end of a control-flow edge. The source says which is which, except
 * that an instruction may be written as data, as in DB 0EAh for a far jump. The analysis follows
 * only edges that land on code; checks/control.c warns about the rest.
 */
#include "src/boot/dataflow/landing.h"

#include "src/boot/dataflow/memory_map.h"

enum { LONGEST_INSTRUCTION_AS_DATA = 8 };

/* Padding that is not zeros is made of NOPs or their longer equivalents. */
static bool does_nothing(const Sector *sector, const SectorItem *item)
{
    return item->kind == RANGE_PADDING
               ? !item_is_all(sector, item, 0)
               : item->kind == RANGE_DATA && item_is_all(sector, item, NOP_BYTE);
}

/* Whether a byte starts one of the instructions that people write as numbers, or is a prefix. */
static bool is_usual_opcode(uint64_t byte)
{
    static const char usual[] = "\x0F\x26\x2E\x36\x3E\x64\x65\x66\x67\x9A";
    enum { FIRST_OF_THE_REST = 0xB0, ALL_ONES = 0xFF }; /* MOV, RET, INT, JMP and so on */
    return (byte >= FIRST_OF_THE_REST && byte != ALL_ONES) || (byte && strchr(usual, (int)byte));
}

/*
 * Tells a variable from labelled machine code by how its label is used, or else by its value.
 * INCBIN may bring in code, and so may TIMES.
 */
static bool is_variable(const Sector *sector, const SectorItem *item)
{
    if (!item->name || item->uses & USED_AS_TARGET || line_has(item, "incbin")) {
        return false;
    }
    if (item->uses & USED_AS_MEMORY) {
        return true;
    }
    return (item->uses & USED_AS_POINTER || item->length <= sizeof(uint32_t)) &&
           !is_usual_opcode(number_at(sector, item->position, 1)) && !line_has(item, "times");
}

/* Whether the code of a DOS program's segment has just ended, and no other code follows. */
static bool is_past_code(const Sector *sector, const SectorItem *item, uint32_t position)
{
    const SectorItem *last = item_at(sector, (uint64_t)position - 1);
    return sector->is_dos && last && last->kind == RANGE_INSTRUCTION &&
           (item ? item->range->segment != last->range->segment : !number_at(sector, position, 1));
}

/* `item` is NULL for a byte that no line made, such as the padding that --boot adds. */
static Landing classify_data(const Sector *sector, const SectorItem *item, uint32_t position)
{
    bool zeros = number_at(sector, position, 2) == 0;
    if ((position == SIGNATURE_AT && !sector->is_dos) ||
        (item ? item_is_filler(sector, item) && zeros : zeros)) {
        return LANDS_ON_PADDING;
    }
    if (is_past_code(sector, item, position)) {
        return LANDS_ON_PADDING;
    }
    if (!item) {
        return position == SIGNATURE_AT - 1 && !sector->is_dos ? LANDS_ON_PADDING
                                                               : LANDS_ON_UNKNOWN;
    }
    if (item->kind == RANGE_STRING && item->length > 1) {
        return LANDS_ON_STRING;
    }
    if (position == item->position && is_variable(sector, item)) {
        return LANDS_ON_VARIABLE;
    }
    if (zeros) {
        return LANDS_ON_ZEROS;
    }
    /* A few bytes amid code are an instruction, or a prefix, that was written as numbers. */
    return item->length <= LONGEST_INSTRUCTION_AS_DATA && !item->name ? LANDS_ON_CODE
                                                                      : LANDS_ON_UNKNOWN;
}

Landing classify_landing(const Sector *sector, const AbstractState *state, uint32_t *position)
{
    const SectorItem *item = item_at(sector, *position);
    while (item && does_nothing(sector, item)) {
        *position = item_end(item);
        item = item_at(sector, *position);
    }
    if (!may_be_in_memory(sector, state, *position)) {
        return LANDS_ON_UNLOADED;
    }
    if (item && item->kind == RANGE_INSTRUCTION) {
        return item->range->detail->instruction.machine.width == state->width
                   ? LANDS_ON_CODE
                   : LANDS_ON_OTHER_WIDTH;
    }
    /* What was loaded there may not be what this file holds. */
    return !is_resident(sector, *position) && !item ? LANDS_ON_UNKNOWN
                                                    : classify_data(sector, item, *position);
}
