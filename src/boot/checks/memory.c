/*
 * Warns about segment registers that are unset or disagree with the origin, and about data that was
 * never loaded. The BIOS loads the sector at linear address 7C00h, so a label is addressed
 * correctly only if segment * 16 + its offset = 7C00h + its position in the file:
 *
 *         org 7C00h
 *         mov ax, 7C0h
 *         mov ds, ax          ; with this origin, DS must be 0
 */
#include "src/boot/checks/checks.h"

/* An address is usually the last operand, as in MOV SI, OFFSET message. */
static Location label_location(const SectorItem *item)
{
    return operand_location(item, item->range->detail->instruction.operand_count - 1U);
}

/* In an EXE, an address with no label may well be meant for the PSP. */
static void check_unset_in_dos(Checker *checker, const MemoryUse *use)
{
    const SectorLabel *label = label_of(use->offset);
    if (label && first_time(&checker->reported_unset[register_number(use->segment)])) {
        const char *name = register_name(use->segment);
        report_warning(checker->diagnostics, WARNING_DOS_SEGMENT, use->at,
                       "%s is used before it is initialised: DOS starts an EXE with %s at the "
                       "program segment prefix (PSP), so this does not reach '%s'",
                       name, name, label->name);
        report_note(checker->diagnostics, use->at,
                    "ASSUME does not load it; first write MOV AX, SEG %s (or @data) and MOV %s, AX",
                    label->name, name);
    }
}

static void check_unset(Checker *checker, const MemoryUse *use)
{
    if (checker->sector->is_dos) {
        check_unset_in_dos(checker, use);
        return;
    }
    /* The BIOS leaves a stack that works, wherever it is. */
    if (use->segment == REG_SS ||
        !first_time(&checker->reported_unset[register_number(use->segment)])) {
        return;
    }
    const char *name = register_name(use->segment);
    const SectorLabel *label = label_of(use->offset);
    report_warning(checker->diagnostics, WARNING_BOOT_SEGMENT, use->at,
                   "%s is used before it is set: it holds whatever the BIOS left, so on some "
                   "machines this reaches the wrong memory",
                   name);
    uint32_t origin = label ? label->value - label->position : LOAD_ADDRESS;
    if (origin == LOAD_ADDRESS || label->position >= SECTOR_SIZE) {
        report_note(checker->diagnostics, use->at,
                    "set it first; with ORG 7C00h, write XOR AX, AX and MOV %s, AX", name);
    } else {
        report_note(
            checker->diagnostics, use->at,
            "the origin is %s, but the sector is loaded at 7C00h: write ORG 7C00h, XOR AX, AX "
            "and MOV %s, AX",
            hex_number(origin).text, name);
    }
}

static void report_entry_cs(Checker *checker, KnownBits segment, const SectorLabel *label,
                            Location at)
{
    if (!first_time(&checker->reported_cs)) {
        return;
    }
    Location copied = segment.source ? segment.source->range->at : at;
    report_warning(checker->diagnostics, WARNING_BOOT_CS, copied,
                   "CS is trusted before a far jump has set it: one BIOS starts a sector at "
                   "0:7C00h and another at 7C0h:0, and on one of them '%s' will not be found",
                   label->name);
    uint32_t origin = label->value - label->position;
    report_note(checker->diagnostics, at,
                "start with %sa far jump, such as JMP %s:start, or use that number in place of CS",
                origin && origin != LOAD_ADDRESS ? "ORG 7C00h, where the sector is loaded, and "
                                                 : "",
                origin ? "0" : "7C0h");
}

/* A label, and where a segment and its offset look for it. */
typedef struct {
    const SectorLabel *label;
    Register reg;
    KnownBits segment;
    int64_t base;
    Location at;
} LabelAccess;

static void note_origin(Checker *checker, const LabelAccess *access, uint32_t address)
{
    const SectorLabel *label = access->label;
    const char *name = register_name(access->reg);
    int64_t base = (int64_t)address - label->value;
    if (label->position >= SECTOR_SIZE && base >= 0 && base % PARAGRAPH == 0 &&
        is_constant(access->segment)) {
        report_note(checker->diagnostics, access->at,
                    "set %s to %s, or give the second stage the origin at which it is loaded (in "
                    "NASM syntax, SECTION stage2 VSTART=)",
                    name, hex_number((uint64_t)base / PARAGRAPH).text);
    } else if (label->position >= SECTOR_SIZE) {
        report_note(checker->diagnostics, access->at,
                    "assemble the second stage for the offset at which it is loaded; in NASM "
                    "syntax, start it with SECTION stage2 VSTART=offset");
    } else if (is_constant(access->segment)) {
        report_note(checker->diagnostics, access->at,
                    "use ORG 7C00h with %s = 0, or ORG 0 with %s = 7C0h", name, name);
    } else {
        report_note(checker->diagnostics, access->at,
                    "in protected mode the base comes from the descriptor; use ORG 7C00h with a "
                    "base of 0");
    }
}

static void report_origin(Checker *checker, const LabelAccess *access, uint32_t address)
{
    const SectorLabel *label = access->label;
    bool in_first = label->position < SECTOR_SIZE;
    bool is_real = is_constant(access->segment);
    if ((!in_first && checker->reported_placement) ||
        !first_time(&checker->reported_origin[register_number(access->reg)])) {
        return;
    }
    report_warning(checker->diagnostics, WARNING_BOOT_ORIGIN, access->at,
                   "%s%s is %s, which disagrees with the origin%s%s: this looks for '%s' at "
                   "address %s, but the %s loads it at %s",
                   register_name(access->reg), is_real ? "" : "'s base",
                   hex_number(is_real ? access->segment.bits : (uint64_t)access->base).text,
                   in_first ? " " : "",
                   in_first ? hex_number(label->value - label->position).text : "", label->name,
                   hex_number((uint64_t)access->base + label->value).text,
                   in_first ? "BIOS" : "disk read", hex_number(address).text);
    note_origin(checker, access, address);
}

/* Warns unless the segment and offset address the label at the place where it was loaded. */
static void check_base(Checker *checker, const AbstractState *state, const LabelAccess *access)
{
    const SectorLabel *label = access->label;
    int64_t address = label ? address_of(state, label->position) : NO_ADDRESS;
    if (address < 0 ||
        (label->position >= SECTOR_SIZE && !has_contents(checker->sector, label->position))) {
        return;
    }
    if (access->segment.kind == KNOWN_ENTRY_CS) {
        report_entry_cs(checker, access->segment, label, access->at);
    } else if (access->base >= 0 && !is_unset(access->segment, 2) &&
               (uint32_t)(access->base + label->value) != address) {
        report_origin(checker, access, (uint32_t)address);
    }
}

/* A jump to a second stage is checked in placement.c. */
static void check_code_segment(Checker *checker, const Effect *effect)
{
    FarPointer to = effect->destination;
    const SectorLabel *label = label_of(to.offset);
    if (label && label->position < SECTOR_SIZE) {
        int64_t base =
            effect->target_address < 0 ? NO_ADDRESS : effect->target_address - to.offset.bits;
        KnownBits segment =
            is_equal_to(effect->before->protection, 0) ? to.segment : (KnownBits){0};
        check_base(checker, effect->before,
                   &(LabelAccess){label, REG_CS, segment, base, operand_location(effect->item, 0)});
    }
}

/* Warns about reading a label in a sector that has not been loaded. A buffer needs no loading. */
static void check_loaded(Checker *checker, const AbstractState *state, KnownBits offset)
{
    const SectorLabel *label = label_of(offset);
    const SectorItem *item = label ? item_at(checker->sector, label->position) : NULL;
    if (!item || !has_contents(checker->sector, label->position) ||
        is_stored_to(state, label->position, 1)) {
        return;
    }
    uint32_t last = item->kind == RANGE_STRING ? item_end(item) - 1 : label->position;
    if (may_be_in_memory(checker->sector, state, last)) {
        return;
    }
    Location at = label_location(offset.source);
    if (state->memory.load_count) {
        report_warning(checker->diagnostics, WARNING_BOOT_UNLOADED, at,
                       "'%s' needs sector %u of the disk, which has not been read: its bytes are "
                       "not in memory",
                       label->name, last / SECTOR_SIZE + 1);
        note_missing_read(checker, state, last, at);
        return;
    }
    report_warning(checker->diagnostics, WARNING_BOOT_UNLOADED, at,
                   "'%s' is past the first 512 bytes, which are all that the BIOS loads, and "
                   "no disk read comes first: its bytes are not in memory",
                   label->name);
    report_note(checker->diagnostics, at,
                item->range->segment == offset.source->range->segment
                    ? "move it before the signature, or read its sector with INT 13h"
                    : "its section, such as .data, is placed after the signature; keep a boot "
                      "sector's data in the same section as its code");
}

/* A segment keeps its real-mode limit of 64 KiB until it is loaded in protected mode. */
static void check_offset_limit(Checker *checker, const Effect *effect, const MemoryUse *use)
{
    bool is_large = effect->address_width == WIDTH_32 &&
                    (use->offset.bits >= SEGMENT16_SIZE || use->offset.kind == KNOWN_VIDEO);
    if (!is_large || use->segment == REG_CS ||
        effect->before->possibilities & MAY_HAVE_LARGE_SEGMENT << register_number(use->segment) ||
        !first_time(&checker->reported_limit)) {
        return;
    }
    const char *name = register_name(use->segment);
    report_warning(checker->diagnostics, WARNING_BOOT_LIMIT, use->at,
                   "the offset is above 0FFFFh, and %s still has its real-mode limit of 64 KiB: a "
                   "real processor raises a general protection fault",
                   name);
    if (is_equal_to(effect->before->protection, 0)) {
        report_note(checker->diagnostics, use->at,
                    "in real mode use segment:offset; address 0B8000h is 0B800h:0");
    } else {
        report_note(checker->diagnostics, use->at,
                    "after the far jump, load the data selector: MOV AX, 10h and MOV %s, AX", name);
    }
}

void check_memory(Checker *checker, const Effect *effect)
{
    const AbstractState *state = effect->before;
    for (const MemoryUse *use = effect->memory; use < effect->memory + effect->memory_count;
         use++) {
        KnownBits segment = read_register(state, use->segment);
        if (is_unset(segment, 2)) {
            check_unset(checker, use);
        }
        if (checker->sector->is_dos) {
            continue;
        }
        /* A string store or disk read to a label may be moving the sector to its origin. */
        if (use->reads || !(use->is_string || effect->action == ACTION_INTERRUPT)) {
            check_base(checker, state,
                       &(LabelAccess){label_of(use->offset), use->segment, segment,
                                      segment_base(checker->sector, state, use->segment), use->at});
        }
        if (use->reads) {
            check_loaded(checker, state, use->offset);
        }
        check_offset_limit(checker, effect, use);
    }
    check_code_segment(checker, effect);
}
