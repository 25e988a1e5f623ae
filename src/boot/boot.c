/*
 * --boot: turns a flat image into a boot sector, and warns about the usual mistakes in one.
 *
 * sector.c maps each byte of the image back to its source line, and sector_format.c pads the image
 * and adds the signature. Then dataflow/ works out, by abstract interpretation, what is known of
 * the registers, the stack and memory before each reachable instruction, and checks/ looks there
 * for mistakes.
 */
#include "src/boot/boot.h"

#include "src/boot/checks/checks.h"
#include "src/boot/dataflow/landing.h"
#include "src/boot/sector_format.h"

/* If the sector starts with data, check_entry() warns, and the analysis starts after it. */
static uint32_t first_code(const Sector *sector, const AbstractState *entry)
{
    uint32_t position = 0;
    Landing landing = classify_landing(sector, entry, &position);
    if (landing == LANDS_ON_STRING || landing == LANDS_ON_VARIABLE || landing == LANDS_ON_ZEROS) {
        VECTOR_EACH(const SectorItem, item, &sector->items) {
            if (item->kind == RANGE_INSTRUCTION) {
                return item->position;
            }
        }
    }
    return 0;
}

static void check_code(const Sector *sector, Diagnostics *diagnostics)
{
    Checker checker = {.sector = sector, .diagnostics = diagnostics};
    AbstractState entry = entry_state();
    check_entry(&checker, 0, &entry);
    run_checks(&checker, first_code(sector, &entry), &entry);
}

BootRoom make_boot_sector(Image *image, const Trace *traces, uint32_t count,
                          Diagnostics *diagnostics)
{
    Sector sector = sector_new(image, traces, count);
    uint32_t excess = bytes_too_many(&sector);
    BootRoom room = {excess ? 0 : bytes_left(&sector), excess};
    if (pad_and_add_signature(&sector, &image->bytes, diagnostics)) {
        check_parameter_block(&sector, diagnostics);
        check_code(&sector, diagnostics);
    }
    sector_free(&sector);
    return room;
}

BootRoom explain_failed_sector(const Image *image, const Trace *traces, uint32_t count,
                               Diagnostics *diagnostics)
{
    Sector sector = sector_new(image, traces, count);
    BootRoom room = {.excess = bytes_too_many(&sector)};
    note_overflow(&sector, diagnostics);
    sector_free(&sector);
    return room;
}

void write_sector_map(const Image *image, const Trace *traces, uint32_t count, BootRoom room,
                      Buffer *out)
{
    Sector sector = sector_new(image, traces, count);
    write_blocks(&sector, out);
    if (room.excess) {
        buffer_printf(out, "The boot sector is %u byte%s too large\n", room.excess,
                      plural(room.excess));
    } else {
        buffer_printf(out, "%u byte%s left in the boot sector\n", room.left, plural(room.left));
    }
    sector_free(&sector);
}
