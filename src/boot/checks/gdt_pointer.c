/*
 * Warns about the operand of LGDT, which gives the limit and the linear address of the global
 * descriptor table (GDT).
 */
#include "src/boot/checks/checks.h"
#include "src/boot/dataflow/descriptor.h"

#include <stdlib.h>

enum {
    /* A greater limit, such as 0FFFFh, is taken to be deliberately generous. */
    LARGEST_COUNTED_LIMIT = 255,
    POINTER_SIZE = 6,
};

/*
 * The size of the GDT, if it ends just where LGDT's operand starts, as most do; otherwise 0.
 *
 *   gdt      dq 0, ...
 *   pointer  dw $ - gdt - 1       ; the limit
 *            dd gdt               ; the base
 */
static uint32_t size_of_table(const Sector *sector, const SectorItem *pointer)
{
    const SectorItem *base = item_at(sector, pointer->position + 2);
    if (!base || !base->label || base->label->position >= pointer->position) {
        return 0;
    }
    uint32_t size = pointer->position - base->label->position;
    /* Each descriptor after the null one must be present: bit 7 of its byte 5. */
    for (uint32_t at = DESCRIPTOR_SIZE; at < size; at += DESCRIPTOR_SIZE) {
        if (number_at(sector, base->label->position + at + DESCRIPTOR_ACCESS_AT, 1) <
            DESCRIPTOR_PRESENT) {
            return 0;
        }
    }
    return size % DESCRIPTOR_SIZE ? 0 : size;
}

/* The limit must be the size minus one, or if the size is unknown, a multiple of 8 minus one. */
static void check_limit(Checker *checker, KnownBits limit)
{
    const SectorItem *pointer = limit.source;
    uint32_t size = size_of_table(checker->sector, pointer);
    if (limit.bits > LARGEST_COUNTED_LIMIT ||
        (size ? limit.bits == size - 1 : (limit.bits + 1) % DESCRIPTOR_SIZE == 0)) {
        return;
    }
    bool too_large = size ? limit.bits >= size : limit.bits % DESCRIPTOR_SIZE == 0;
    report_warning(checker->diagnostics, WARNING_BOOT_GDT, pointer->range->at,
                   "the GDT's limit is %u, but must be the offset of its last byte: %s", limit.bits,
                   too_large ? "the processor takes what follows the table for part of it"
                             : "loading a selector beyond it resets the machine");
    if (size) {
        report_note(checker->diagnostics, pointer->range->at,
                    "the table has %u bytes; write its size minus one, %u", size, size - 1);
    } else {
        report_note(checker->diagnostics, pointer->range->at, "write the table's size minus one");
    }
}

/* The label that the source gives as the base, at that offset of LGDT's operand; or NULL. */
static const SectorLabel *base_label(const Sector *sector, uint64_t pointer, unsigned offset)
{
    const SectorItem *field = item_at(sector, pointer + offset);
    return field && field->kind == RANGE_DATA ? field->label : NULL;
}

/* Why the operand is not a limit and a base, or NULL. */
static const char *fault_in_layout(const Sector *sector, const SectorItem *pointer)
{
    uint64_t at = pointer->position;
    uint64_t second_access = number_at(sector, at + DESCRIPTOR_SIZE + DESCRIPTOR_ACCESS_AT, 1);
    const SectorLabel *first = base_label(sector, at, 0);
    const SectorLabel *late = base_label(sector, at, 4);
    const SectorLabel *early = base_label(sector, at, 1);
    if (!number_at(sector, at, POINTER_SIZE) && second_access & DESCRIPTOR_PRESENT) {
        return "it is the GDT itself";
    }
    if (pointer->length == 4 && first && number_at(sector, at, 4) == first->value) {
        return "the base comes first";
    }
    if ((pointer->length == 4 && late && number_at(sector, at + 4, 4) == late->value) ||
        (pointer->length == 1 && early && number_at(sector, at + 1, 4) == early->value)) {
        return "the limit is not a word";
    }
    const SectorItem *base = item_at(sector, at + 2);
    return base && base->label && base->length == 2 && number_at(sector, at + 4, 1)
               ? "the base is only a word"
               : NULL;
}

/* False after a warning. */
static bool check_table(Checker *checker, const Effect *effect, const SectorItem *pointer)
{
    const SectorLabel *label = base_label(checker->sector, pointer->position, 2);
    int64_t address = label ? address_of(effect->before, label->position) : NO_ADDRESS;
    KnownBits base = contents_at(checker->sector, effect->before, pointer->position + 2, 4);
    Location at = location_at(checker->sector, pointer->position + 2);
    uint32_t size = label ? pointer->position - label->position : 0;
    if (address >= 0 && is_constant(base) && !is_constant(effect->after.gdt_position) &&
        has_contents(checker->sector, label->position + DESCRIPTOR_SIZE) &&
        !(effect->before->possibilities & MAY_HAVE_BUILT_CODE) &&
        base.bits != address - DESCRIPTOR_SIZE /* with no room for the null descriptor */) {
        report_warning(checker->diagnostics, WARNING_BOOT_GDT, at,
                       "the GDT's base is %s, but '%s' is at linear address %s: the first selector "
                       "that is loaded causes a triple fault",
                       hex_number(base.bits).text, label->name, hex_number((uint64_t)address).text);
        report_note(
            checker->diagnostics, at,
            "no segment is added to this base; use ORG 7C00h with DS = 0, or write DD %s %c %s",
            label->name, address < label->value ? '-' : '+',
            hex_number((uint64_t)llabs(address - label->value)).text);
        return false;
    }
    if (size % DESCRIPTOR_SIZE && size == effect->after.gdt_limit.bits + 1) {
        report_warning(
            checker->diagnostics, WARNING_BOOT_GDT, location_at(checker->sector, label->position),
            "the GDT has %u bytes, which is not a multiple of 8: a descriptor has a field "
            "missing, or of the wrong size",
            size);
        report_note(checker->diagnostics, location_at(checker->sector, label->position),
                    "each is DW limit, base; DB base, access, flags, base; the first is DQ 0");
        return false;
    }
    return true;
}

void check_gdt_pointer(Checker *checker, const Effect *effect)
{
    if (effect->instruction.mnemonic != MNEMONIC_LGDT) {
        return;
    }
    int64_t position = position_used(effect, &effect->memory[0]);
    const SectorItem *pointer = item_at(checker->sector, (uint64_t)position);
    if (!pointer) {
        return;
    }
    bool is_fixed = pointer->position == position &&
                    !is_stored_to(effect->before, pointer->position, POINTER_SIZE) &&
                    !(effect->before->possibilities & MAY_HAVE_STORED);
    const char *fault = is_fixed ? fault_in_layout(checker->sector, pointer) : NULL;
    if (fault) {
        report_warning(checker->diagnostics, WARNING_BOOT_GDT, effect->memory[0].at,
                       "LGDT's operand must be a 6-byte GDT descriptor, but %s", fault);
        report_note(checker->diagnostics, pointer->range->at,
                    "give LGDT the label of DW gdt_end - gdt - 1, followed by DD gdt");
    } else if (effect->after.gdt_limit.source &&
               (!is_fixed || check_table(checker, effect, pointer))) {
        check_limit(checker, effect->after.gdt_limit);
    }
}
