/*
 * The transfer function for memory: reads and writes of variables, and LGDT. A variable is known by
 * its position, so a write through a pointer that is known only to be near a label spoils just the
 * bytes after that label.
 */
#include "src/boot/dataflow/memory_map.h"
#include "src/boot/dataflow/transfer/internal.h"
#include "src/boot/parameter_block.h"

enum { LARGEST_OPERAND = 108 }; /* FSAVE's */

static int64_t address_used(const Effect *effect, const MemoryUse *use)
{
    return linear_address(segment_base(effect->sector, effect->before, use->segment), use->offset);
}

int64_t position_used(const Effect *effect, const MemoryUse *use)
{
    return label_of(use->offset) ? labelled_position(use->offset)
                                 : position_at(effect->before, address_used(effect, use));
}

/*
 * Zeros in the file and the fields of a BIOS parameter block count as unknown, since they are often
 * filled in by an installer or by the BIOS.
 */
KnownBits memory_value(const Effect *effect, unsigned skipped, unsigned size)
{
    const AbstractState *state = effect->before;
    int64_t start = position_used(effect, &effect->memory[0]);
    int64_t address = address_used(effect, &effect->memory[0]);
    if (!size || size > sizeof(uint32_t)) {
        return (KnownBits){0};
    }
    KnownBits unknown = known_part((KnownBits){0}, 0, size);
    if (start < 0 || address < 0 || address_of(state, (uint64_t)start) != address) {
        return unknown;
    }
    uint64_t position = (uint64_t)start + skipped;
    bool is_placeholder = !number_at(effect->sector, (uint64_t)start, skipped + size) ||
                          is_in_parameter_block(effect->sector, position);
    return is_placeholder && !is_stored_to(state, position, size)
               ? unknown
               : contents_at(effect->sector, state, position, size);
}

/*
 * Whether a write may be part of a loop that copies code: both its address and its value vary, and
 * it is not to the stack or to a buffer in the first sector.
 */
static bool may_copy_code(const Effect *effect, const MemoryUse *use)
{
    const SectorLabel *label = label_of(use->offset);
    const SectorItem *item = label ? item_at(effect->sector, label->position) : NULL;
    bool to_buffer = item && item->position < SECTOR_SIZE && item->kind != RANGE_INSTRUCTION;
    KnownBits value =
        use->is_string ? read_register(effect->before, REG_AL) : operand_value(effect, 1);
    return !is_constant(use->offset) && !is_constant(value) && use->segment != REG_SS && !to_buffer;
}

/*
 * A write below address 400h may hook an interrupt vector; MOVS, a string store to a label, or a
 * copying loop may move the sector; and a loop that writes past the sector may load something
 * there.
 */
static uint16_t possibilities_of_write(const Effect *effect, const MemoryUse *use)
{
    const SectorLabel *label = label_of(use->offset);
    KnownBits segment = read_register(effect->before, use->segment);
    uint16_t found = 0;
    if (is_constant(use->offset) &&
        segment.bits * PARAGRAPH + use->offset.bits < VECTOR_TABLE_END) {
        found |= MAY_HAVE_HOOKED;
    }
    if ((use->is_string && (label || effect->memory_count == MAX_MEMORY_USES)) ||
        may_copy_code(effect, use)) {
        found |= MAY_HAVE_MOVED;
    }
    if (label && (use->is_string || !is_constant(use->offset)) && label->position >= SECTOR_SIZE &&
        address_of(effect->before, label->position) < 0) {
        found |= MAY_HAVE_LOADED;
    }
    return found;
}

static bool writes_to_screen(const Effect *effect, const MemoryUse *use)
{
    int64_t base = segment_base(effect->sector, effect->before, use->segment);
    return use->offset.kind == KNOWN_VIDEO || (base >= VIDEO_MEMORY && base < ROM_START);
}

/* One through SS at an unknown offset, such as [BP+2], may change any word of the frame. */
static void transfer_store(Effect *effect, const MemoryUse *use)
{
    AbstractState *state = &effect->after;
    const SectorLabel *label = label_of(use->offset);
    int64_t position = use->is_string ? NO_POSITION : position_used(effect, use);
    bool in_frame = use->segment == REG_SS && !is_constant(use->offset);
    state->possibilities |= possibilities_of_write(effect, use);
    if (in_frame) {
        stack_lose_frame(&state->stack);
    }
    if (position >= 0) {
        KnownBits value = effect->action == ACTION_MOVE ? operand_value(effect, 1) : (KnownBits){0};
        value.setter = value.setter ? value.setter : effect->item;
        add_store(state, (StoredValue){(uint32_t)position, use->size ? use->size : LARGEST_OPERAND,
                                       value.kind == KNOWN_RETURN ? (KnownBits){0} : value});
    } else if (label) {
        add_store(state, (StoredValue){label->position, SECTOR_SIZE, {0}});
    } else if (!in_frame) {
        state->possibilities |= MAY_HAVE_BUILT_CODE;
        if (use->is_string || address_used(effect, use) < 0 ||
            state->possibilities & MAY_HAVE_MOVED) {
            forget_variables(state);
        }
    }
}

static bool changes_memory_operand(const Effect *effect)
{
    return effect->action == ACTION_EXCHANGE ||
           (effect->instruction.operands[0].kind == OPERAND_MEMORY &&
            (effect->action == ACTION_UPDATE || effect->action == ACTION_ARITHMETIC ||
             effect->action == ACTION_CHANGE));
}

void transfer_stores(Effect *effect)
{
    for (const MemoryUse *use = effect->memory; use < effect->memory + effect->memory_count;
         use++) {
        if ((!use->reads || changes_memory_operand(effect)) && !writes_to_screen(effect, use)) {
            transfer_store(effect, use);
        }
    }
}

/* The table's position, if the base in LGDT's operand is its true address. */
static int64_t table_position(const Effect *effect, uint64_t pointer)
{
    const AbstractState *state = effect->before;
    KnownBits base = contents_at(effect->sector, state, pointer + 2, 4);
    const SectorItem *field = item_at(effect->sector, pointer + 2);
    const SectorLabel *label = field ? field->label : NULL;
    if (!is_constant(base)) {
        return NO_POSITION;
    }
    base.bits &= size_mask(effect->operand_width == WIDTH_16 ? 3 : 4);
    if (!label) {
        return position_at(state, base.bits);
    }
    int64_t address = address_of(state, label->position);
    return base.bits == (address < 0 ? label->value : address) ? (int64_t)label->position
                                                               : NO_POSITION;
}

/* A limit of zero is taken to be filled in at run time. */
void transfer_gdt(Effect *effect)
{
    AbstractState *state = &effect->after;
    int64_t pointer = position_used(effect, &effect->memory[0]);
    state->possibilities |= MAY_HAVE_GDT;
    state->gdt_limit = state->gdt_position = (KnownBits){0};
    const SectorItem *item = item_at(effect->sector, (uint64_t)pointer);
    uint32_t limit = item ? (uint32_t)number_at(effect->sector, (uint64_t)pointer, 2) : 0;
    if (!limit || is_stored_to(state, (uint64_t)pointer, 2)) {
        return;
    }
    state->gdt_limit = known_constant(limit);
    state->gdt_limit.source = item;
    int64_t table = table_position(effect, (uint64_t)pointer);
    if (table >= 0) {
        state->gdt_position = known_constant((uint32_t)table);
    }
}
