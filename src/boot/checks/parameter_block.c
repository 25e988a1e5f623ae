/*
 * Warns about a BIOS parameter block (BPB) at the wrong offset. A FAT boot sector starts with a
 * 3-byte jump and an 8-byte OEM name, so the BPB belongs at offset 11. The usual mistake is:
 *
 *         jmp short start     ; 2 bytes, and no NOP after it
 *         db "MSDOS5.0"
 */
#include "src/boot/checks/checks.h"

#include "src/boot/disk_layout.h"
#include "src/boot/parameter_block.h"

enum { SEARCH_LIMIT = 64 };

/* Goes back to the start of the data, to tell whether the jump or the name has the wrong size. */
static void report_misplaced_block(const Sector *sector, uint32_t position,
                                   Diagnostics *diagnostics)
{
    const SectorItem *first = item_at(sector, position);
    while (first > sector->items.items && first[-1].kind != RANGE_INSTRUCTION) {
        first--;
    }
    report_warning(diagnostics, WARNING_BOOT_BPB, location_at(sector, position),
                   "the BIOS parameter block is at offset %u, not 11, so DOS and disk tools will "
                   "misread this disk",
                   position);
    if (first->position == JUMP_END - 1) {
        report_note(diagnostics, location_at(sector, 0),
                    "the first jump takes 2 bytes, and must take 3; put a NOP after it");
    } else if (first->position != JUMP_END) {
        report_note(diagnostics, location_at(sector, 0),
                    "the code before it takes %u bytes, and must take 3: a short jump and a NOP",
                    first->position);
    } else {
        report_note(diagnostics, first->range->at,
                    "the name before it takes %u bytes, and must take 8", position - JUMP_END);
    }
}

/* A BIOS that takes a USB drive for a floppy may write the geometry and drive number there. */
static void check_room_for_block(const Sector *sector, Diagnostics *diagnostics)
{
    enum { LAST_PATCHED = 36 };
    const SectorItem *item = item_at(sector, LAST_PATCHED);
    if (item && !item_is_all(sector, item, 0) &&
        !number_at(sector, PARTITION_TABLE_START + PARTITION_TYPE, 1)) {
        report_warning(
            diagnostics, WARNING_BOOT_USB, item->range->at,
            "the sector has no BIOS parameter block (BPB); a BIOS that boots a USB drive "
            "as a floppy may write one over these bytes");
        report_note(diagnostics, location_at(sector, 0),
                    "start with JMP SHORT, NOP and 59 bytes for a BPB, or add a partition table");
    }
}

/* A sector need not have a BPB at all, so by default only one that is misplaced gets a warning. */
void check_parameter_block(const Sector *sector, Diagnostics *diagnostics)
{
    if (looks_like_parameter_block(sector, PARAMETER_BLOCK_AT)) {
        return;
    }
    for (uint32_t position = 0; position < SEARCH_LIMIT; position++) {
        if (looks_like_parameter_block(sector, position)) {
            report_misplaced_block(sector, position, diagnostics);
            return;
        }
    }
    check_room_for_block(sector, diagnostics);
}
