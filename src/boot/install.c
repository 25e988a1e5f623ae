/*
 * --into: puts a boot sector into a disk image, around what disk_layout.c finds there. The image's
 * parameter block and partition table stay, so the source must have only placeholders at those
 * offsets:
 *
 *             jmp  short start
 *             nop
 *             times 59 db 0       ; or the fields of a BPB, with any values
 *     start:
 *
 * Every test is made before the first byte is copied.
 */
#include "src/boot/install.h"

#include "src/boot/parameter_block.h"

typedef struct {
    const Sector *sector;
    DiskImage *disk;
    DiskLayout layout;
    const char *name;
    Diagnostics *diagnostics;
} Installation;

/* Whether the byte is in a field of a parameter block that the source spells out. */
static bool is_block_field(const Sector *sector, const SectorItem *item, uint32_t position)
{
    /* A block with no extended signature may end early, and a message of the program follow it. */
    const uint32_t end = parameter_block_end(sector->bytes->bytes);
    return position >= PARAMETER_BLOCK_AT &&
           (position < end || (is_in_parameter_block(sector, position) && item && !item->uses));
}

/* Where the sector's first instruction jumps to, or 0 if it is no relative jump. */
static uint64_t entry_point(const Sector *sector)
{
    enum { JMP_SHORT = 0xEB, JMP_NEAR = 0xE9, FARTHEST_SHORT = 127 };
    const uint8_t *bytes = sector->bytes->bytes;
    if (bytes[0] == JMP_SHORT && bytes[1] <= FARTHEST_SHORT) {
        return 2U + bytes[1];
    }
    return bytes[0] == JMP_NEAR ? JUMP_END + number_at(sector, 1, 2) : 0;
}

/*
 * Whether the source only keeps room at this byte, so that the image's byte may stay: with zeros,
 * with padding, or with a run of one value that the first instruction jumps over.
 */
static bool is_placeholder(const Sector *sector, uint32_t position)
{
    const SectorItem *item = item_at(sector, position);
    const uint8_t byte = sector->bytes->bytes[position];
    if (item && item->kind == RANGE_INSTRUCTION) {
        return false;
    }
    if (is_block_field(sector, item, position)) {
        return true;
    }
    if (!item || !item_is_all(sector, item, byte)) {
        return !item && byte == 0;
    }
    const bool is_skipped = item->length > sizeof(uint32_t) && !item->uses &&
                            item_end(item) <= entry_point(sector) && position < FAT32_BLOCK_END;
    return byte == 0 || is_skipped || (position >= FAT32_BLOCK_END && item_is_filler(sector, item));
}

/* The first byte of the range that the program needs and the image has otherwise; or `end`. */
static uint32_t first_clash(const Installation *work, uint32_t start, uint32_t end)
{
    while (start < end && (is_placeholder(work->sector, start) ||
                           work->sector->bytes->bytes[start] == work->disk->bytes[start])) {
        start++;
    }
    return start;
}

static const char *describe_item(const Sector *sector, uint32_t position)
{
    const SectorItem *item = item_at(sector, position);
    if (!item) {
        return "the program";
    }
    return item->kind == RANGE_INSTRUCTION ? "this code" : "this data";
}

static bool leaves_parameter_block(const Installation *work)
{
    const uint32_t end = work->layout.block_end;
    const uint32_t clash = first_clash(work, PARAMETER_BLOCK_AT, end);
    if (clash >= end) {
        return true;
    }
    report_error(work->diagnostics, location_at(work->sector, clash),
                 "%s would overwrite the %s BIOS parameter block of '%s', at offsets 11 to %u",
                 describe_item(work->sector, clash), work->layout.file_system, work->name, end - 1);
    report_note(work->diagnostics, location_at(work->sector, 0),
                "start with JMP SHORT, NOP and %u bytes of zeros, so that the code begins at "
                "offset %u",
                end - JUMP_END, end);
    return false;
}

static bool leaves_partition_table(const Installation *work)
{
    const uint32_t start = work->layout.table_start;
    const uint32_t clash = start ? first_clash(work, start, SIGNATURE_AT) : SIGNATURE_AT;
    if (clash == SIGNATURE_AT) {
        return true;
    }
    report_error(work->diagnostics, location_at(work->sector, clash),
                 "%s would overwrite the %s of '%s'; the code and data must fit in %u bytes",
                 describe_item(work->sector, clash),
                 clash < PARTITION_TABLE_START ? "disk signature" : "partition table", work->name,
                 start);
    return false;
}

/* The program is written in whole sectors, filled out with zeros. */
static size_t written_length(const Installation *work)
{
    const size_t sectors = (work->sector->bytes->length + SECTOR_SIZE - 1) / SECTOR_SIZE;
    return (size_t)lesser(sectors * SECTOR_SIZE, work->disk->length);
}

/* Whether the image's sector is blank, or already holds what would be written there. */
static bool may_overwrite(const Installation *work, size_t start)
{
    enum { FORMAT_FILL = 0xF6 }; /* what formatting leaves on a floppy */
    const uint8_t *old = work->disk->bytes;
    bool is_blank = old[start] == 0 || old[start] == FORMAT_FILL;
    bool is_same = true;
    for (size_t at = start; at < lesser(start + SECTOR_SIZE, work->disk->length); at++) {
        is_blank &= old[at] == old[start];
        is_same &= old[at] == number_at(work->sector, at, 1);
    }
    return is_blank || is_same;
}

static bool further_sectors_fit(const Installation *work)
{
    const DiskLayout *layout = &work->layout;
    const size_t length = work->sector->bytes->length;
    if (length <= layout->first_used) {
        return true;
    }
    const Location at = location_at(work->sector, layout->first_used);
    if (!layout->first_user) {
        report_error(work->diagnostics, at,
                     "the program has %zu bytes, and '%s' only %zu; --into never makes an image "
                     "larger",
                     length, work->name, (size_t)layout->first_used);
        return false;
    }
    report_error(work->diagnostics, at,
                 "the program has %zu bytes, and would overwrite %s of '%s', which starts at "
                 "offset %zu",
                 length, layout->first_user, work->name, (size_t)layout->first_used);
    if (layout->file_system) {
        report_note(work->diagnostics, at, "put what follows the boot sector in a file%s",
                    layout->backup ? "" : ", or reserve sectors for it with mformat -R");
    }
    return false;
}

static bool further_sectors_are_free(const Installation *work)
{
    for (size_t start = SECTOR_SIZE; start < written_length(work); start += SECTOR_SIZE) {
        if (!may_overwrite(work, start)) {
            const Location at = location_at(work->sector, start);
            report_error(work->diagnostics, at,
                         "the program would overwrite the data at offset %zu of '%s' (LBA %zu)",
                         start, work->name, start / SECTOR_SIZE);
            report_note(work->diagnostics, at,
                        "if that is an older build of this program, make the image again first");
            return false;
        }
    }
    return true;
}

/* Constants that the source has worked out from its own block would be wrong for this disk. */
static void warn_of_other_geometry(const Installation *work)
{
    enum { GEOMETRY_END = 28 };
    const uint8_t *own = work->sector->bytes->bytes;
    if (!work->layout.block_end || !parameter_block_end(own)) {
        return;
    }
    for (uint32_t at = PARAMETER_BLOCK_AT; at < GEOMETRY_END; at++) {
        if (own[at] != work->disk->bytes[at]) {
            report_warning(work->diagnostics, WARNING_BOOT_BPB, location_at(work->sector, at),
                           "this field differs in the BIOS parameter block of '%s', which is kept",
                           work->name);
            return;
        }
    }
}

/* The OEM name, before the parameter block, is the source's if it gives one. */
static bool is_kept(const Installation *work, uint32_t position)
{
    const DiskLayout *layout = &work->layout;
    if (position >= JUMP_END && position < layout->block_end) {
        return position >= PARAMETER_BLOCK_AT || is_placeholder(work->sector, position);
    }
    return layout->table_start && position >= layout->table_start && position < SIGNATURE_AT;
}

static size_t copy_program(const Installation *work)
{
    uint8_t *bytes = work->disk->bytes;
    const size_t length = written_length(work);
    for (uint32_t at = 0; at < length; at++) {
        if (!is_kept(work, at)) {
            bytes[at] = (uint8_t)number_at(work->sector, at, 1);
        }
    }
    if (!work->layout.backup) {
        return length;
    }
    /* fsck reports a backup that differs from the boot sector. */
    memcpy(bytes + work->layout.backup, bytes, SECTOR_SIZE);
    return (size_t)work->layout.backup + SECTOR_SIZE;
}

size_t install_boot_sector(const Sector *sector, DiskImage *disk, const char *name,
                           Diagnostics *diagnostics)
{
    if (disk->length < SECTOR_SIZE) {
        report_error(diagnostics, NOWHERE,
                     "'%s' is not a disk image: it is shorter than one sector, 512 bytes", name);
        return 0;
    }
    const Installation work = {sector, disk, disk_layout(disk), name, diagnostics};
    if (work.layout.unsupported) {
        report_error(diagnostics, NOWHERE,
                     "'%s' is %s; --into needs a raw image that is blank, FAT or partitioned", name,
                     work.layout.unsupported);
        return 0;
    }
    if (!leaves_parameter_block(&work) || !leaves_partition_table(&work) ||
        !further_sectors_fit(&work) || !further_sectors_are_free(&work)) {
        return 0;
    }
    warn_of_other_geometry(&work);
    return copy_program(&work);
}
