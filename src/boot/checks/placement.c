/*
 * Warns when code is run at one address and was loaded at another. A disk read says where its
 * sectors go, and a jump says where it expects them:
 *
 *         mov bx, 9000h
 *         int 13h             ; puts the second sector at 9000h
 *         jmp second          ; with ORG 7C00h, goes to 7E00h
 */
#include "src/boot/checks/checks.h"

static const DiskLoad *last_load(const AbstractState *state)
{
    return state->memory.load_count ? &state->memory.loads[state->memory.load_count - 1] : NULL;
}

/* The read that ends nearest before the position is the one that was meant to include it. */
void note_missing_read(Checker *checker, const AbstractState *state, uint32_t position, Location at)
{
    const DiskLoad *load = NULL;
    for (const DiskLoad *each = state->memory.loads;
         each < state->memory.loads + state->memory.load_count; each++) {
        if (each->position <= position && (!load || each->position > load->position)) {
            load = each;
        }
    }
    uint32_t sector = position / SECTOR_SIZE;
    if (load && load->position) {
        uint32_t count = load->length / SECTOR_SIZE;
        uint32_t rest = (uint32_t)(checker->sector->bytes->length - 1 - load->position);
        report_note(
            checker->diagnostics, load->by->range->at,
            "this reads only %u sector%s; set %s to at least %u, or to %u for the whole file",
            count, plural(count), load->by_packet ? "the packet's count" : "AL",
            sector - load->position / SECTOR_SIZE + 1, rest / SECTOR_SIZE + 1);
    } else if (last_load(state)) {
        load = load ? load : last_load(state);
        report_note(checker->diagnostics, load->by->range->at,
                    "this read starts %s; the sector after the boot sector is %s",
                    load->position ? "later on the disk" : "with the boot sector itself",
                    load->by_packet ? "LBA 1" : "CH = 0, DH = 0, CL = 2");
    } else {
        report_note(checker->diagnostics, at, "read its sector with INT 13h first");
    }
}

static void report_misplaced(Checker *checker, const Effect *effect, int64_t address)
{
    const SectorItem *item = item_at(checker->sector, (uint64_t)effect->named_target);
    bool in_first = effect->named_target < SECTOR_SIZE;
    const DiskLoad *load = load_of_position(
        effect->before, in_first ? effect->position : (uint64_t)effect->named_target);
    if (!load || !item || !first_time(&checker->reported_placement)) {
        return;
    }
    report_warning(checker->diagnostics, WARNING_BOOT_JUMP, effect->item->range->at,
                   "this goes to address %s, but the %s loads '%s' at %s",
                   hex_number((uint64_t)effect->target_address).text,
                   in_first ? "BIOS" : "disk read", item->name ? item->name : "its target",
                   hex_number((uint64_t)address).text);
    int64_t error = in_first ? address - effect->target_address : effect->target_address - address;
    if (!load->position) {
        note_missing_read(checker, effect->before, SECTOR_SIZE, NOWHERE);
        return;
    }
    report_note(
        checker->diagnostics, load->by->range->at,
        "the second stage is read to address %s, and must be where it was assembled to run: "
        "read it to %s, or change its origin (in NASM syntax, SECTION stage2 VSTART=)",
        hex_number(load->address).text, hex_number((uint32_t)(load->address + error)).text);
}

static void report_nothing_there(Checker *checker, const Effect *effect)
{
    const DiskLoad *load = last_load(effect->before);
    const SectorItem *first = item_at(checker->sector, 0);
    Location at = effect->item->range->at;
    report_warning(checker->diagnostics, WARNING_BOOT_JUMP, at,
                   "this goes to address %s, where nothing has been loaded",
                   hex_number((uint64_t)effect->target_address).text);
    if (!load) {
        report_note(checker->diagnostics, at,
                    "the BIOS loads only 512 bytes, at 7C00h; read more with INT 13h, AH = 02h");
    } else if (!effect->goes_far && first && first->offset != LOAD_ADDRESS &&
               load_at_address(effect->before, effect->target_address - LOAD_ADDRESS)) {
        report_note(checker->diagnostics, at,
                    "a near jump is relative, and counts from the origin; add ORG 7C00h");
    } else {
        bool is_low = load->address < SEGMENT16_SIZE || !is_equal_to(effect->before->protection, 0);
        report_note(checker->diagnostics, load->by->range->at,
                    "this reads to address %s (segment * 16 + offset); to run that, write JMP %s%s",
                    hex_number(load->address).text,
                    is_low ? (is_equal_to(effect->before->protection, 0) ? "0:" : "")
                           : hex_number(load->address / PARAGRAPH).text,
                    is_low ? hex_number(load->address).text : ":0");
    }
}

static void check_unnamed_target(Checker *checker, const Effect *effect)
{
    const AbstractState *state = effect->before;
    int64_t address = effect->target_address;
    const DiskLoad *load = load_at_address(state, address);
    if (state->possibilities & (MAY_HAVE_LOADED | MAY_HAVE_MOVED | MAY_HAVE_BUILT_CODE)) {
        return;
    }
    if (load && address != LOAD_ADDRESS && position_at(state, address) == 0) {
        report_warning(checker->diagnostics, WARNING_BOOT_JUMP, effect->item->range->at,
                       "this goes to a copy of the boot sector, not to a second stage");
        note_missing_read(checker, state, 0, NOWHERE);
    } else if (!load && position_at(state, address) < 0 &&
               (address < ROM_START || address >= ROM_END)) {
        report_nothing_there(checker, effect);
    }
}

/* People write JMP [ES:BX] to run the buffer, but that reads its target from the buffer. */
static void check_indirect_jump(Checker *checker, const Effect *effect)
{
    const MemoryUse *use = &effect->memory[0];
    int64_t address =
        linear_address(segment_base(checker->sector, effect->before, use->segment), use->offset);
    const DiskLoad *load = load_at_address(effect->before, address);
    int64_t position = position_used(effect, use);
    const SectorItem *item = item_at(checker->sector, (uint64_t)position);
    bool is_code = item && item->kind == RANGE_INSTRUCTION && item->position == position &&
                   !is_stored_to(effect->before, item->position, 1) &&
                   (item->position < SECTOR_SIZE || load);
    if (is_code || (!item && load && load->address == address && use->segment == REG_ES)) {
        report_warning(checker->diagnostics, WARNING_BOOT_JUMP, use->at,
                       "this is an indirect jump: it does not go to the code at that address, but "
                       "reads its target from the code's first bytes");
        report_note(checker->diagnostics, use->at,
                    "write JMP segment:offset with no brackets; for ES:BX, PUSH ES, PUSH BX, RETF");
    }
}

/* A read may put the same bytes back, as when a loader reads itself again with what follows it. */
static void check_overwritten(Checker *checker, const Effect *effect)
{
    int64_t address = linear_address(effect->position, effect->before->code_shift);
    const DiskLoad *load = load_at_address(effect->before, address);
    if (!load || effect->before->possibilities & MAY_HAVE_LOADED ||
        (load->is_exact ? address - load->address + load->position == effect->position
                        : load->position <= effect->position)) {
        return;
    }
    report_warning(checker->diagnostics, WARNING_BOOT_OVERWRITE, load->by->range->at,
                   "this read, to addresses %s to %s, overwrites the code that is running",
                   hex_number(load->address).text,
                   hex_number(load->address + load->length - 1).text);
    report_note(checker->diagnostics, effect->item->range->at,
                "this runs afterwards, at %s; read to free memory, such as 0:7E00h or 1000h:0",
                hex_number((uint64_t)address).text);
}

/* Whether these bytes hold INT 13h, or load DX with one of the hard disk controller's ports. */
static bool may_read_disk(const Sector *sector, uint32_t start, uint32_t end)
{
    enum { INT_13H = 0x13CD, MOV_DX = 0xBA, FIRST_PORT = 0x1F0, LAST_PORT = 0x1F7 };
    for (uint32_t at = start; at < end; at++) {
        const uint64_t port = number_at(sector, at + 1, 2);
        if (number_at(sector, at, 2) == INT_13H ||
            (number_at(sector, at, 1) == MOV_DX && port >= FIRST_PORT && port <= LAST_PORT)) {
            return true;
        }
    }
    return false;
}

/*
 * Code that INCBIN brings in cannot be followed, but its length is known. Zeros at its end may be
 * padding. It is taken to read the rest itself if the part that is loaded can read the disk, or is
 * a single sector that starts in real mode.
 */
static void check_included_stage(Checker *checker, const Effect *effect)
{
    const AbstractState *state = effect->before;
    const DiskLoad *load = load_at_address(state, effect->target_address);
    const SectorItem *item =
        item_at(checker->sector, (uint64_t)position_at(state, effect->target_address));
    if (!load || !item || item->kind == RANGE_INSTRUCTION || !line_has(item, "incbin") ||
        (load->length == SECTOR_SIZE && !is_equal_to(state->protection, 1))) {
        return;
    }
    uint32_t last = item_end(item) - 1;
    while (last > item->position && !checker->sector->bytes->bytes[last]) {
        last--;
    }
    if (!may_be_in_memory(checker->sector, state, last) &&
        !may_read_disk(checker->sector, item->position,
                       (uint32_t)lesser(last, load->position + load->length))) {
        report_warning(checker->diagnostics, WARNING_BOOT_UNLOADED, effect->item->range->at,
                       "this goes to an included file that runs on to sector %u of the disk, which "
                       "has not been read: the end of its code or data is not in memory",
                       last / SECTOR_SIZE + 1);
        note_missing_read(checker, state, last, effect->item->range->at);
    }
}

void check_placement(Checker *checker, const Effect *effect)
{
    check_overwritten(checker, effect);
    if ((effect->action == ACTION_JUMP || effect->action == ACTION_CALL) && effect->memory_count) {
        check_indirect_jump(checker, effect);
    }
    if (effect->target_address < 0) {
        return;
    }
    check_included_stage(checker, effect);
    if (effect->named_target < 0) {
        check_unnamed_target(checker, effect);
        return;
    }
    int64_t address = address_of(effect->before, (uint64_t)effect->named_target);
    bool is_relative = effect->instruction.operands[0].kind == OPERAND_TARGET;
    if (address >= 0 && address != effect->target_address &&
        (is_relative || effect->named_target >= SECTOR_SIZE)) {
        report_misplaced(checker, effect, address);
    }
}
