/*
 * Recognises a disk image by its first sector, which can hold these beside the code:
 *
 *     11..61     the BIOS parameter block (BPB) of FAT12 or FAT16; FAT32's is 11..89
 *     440..445   the disk signature of a master boot record
 *     446..509   its partition table, four entries of 16 bytes
 *
 * Neither has a magic number, so each is known by plausible values.
 */
#include "src/boot/disk_layout.h"

#include "src/boot/parameter_block.h"

enum { DISK_SIGNATURE_AT = 440, ENTRY_SIZE = 16, ENTRY_START = 8, ENTRY_COUNT = 12 };

static const struct {
    size_t at;
    const char *magic;
    const char *name;
} unsupported_formats[] = {
    {0, "QFI\xFB", "a QCOW image"},       {0, "KDMV", "a VMDK image"},
    {0, "# Disk Desc", "a VMDK image"},   {0, "vhdxfile", "a VHDX image"},
    {0, "conectix", "a VHD image"},       {64, "\x7F\x10\xDA\xBE", "a VDI image"},
    {0, "\177ELF", "an ELF file"},        {0, "\x1F\x8B\x08", "a gzip file"},
    {3, "NTFS    ", "an NTFS volume"},    {3, "EXFAT   ", "an exFAT volume"},
    {0, "LUKS\xBA\xBE", "a LUKS volume"}, {0, "XFSB", "an XFS volume"},
};

/* The offset of the sector whose number is in a 16-bit field of the BPB. */
static uint64_t sector_offset(const uint8_t *boot, size_t at)
{
    return load_number(boot + at, 2) * load_number(boot + BPB_SECTOR_SIZE, 2);
}

/* Only the number of clusters tells FAT12 from FAT16; the name in the block is a comment. */
static const char *fat_name(const uint8_t *boot)
{
    enum { DIRECTORY_ENTRY_SIZE = 32, FEWEST_FAT16_CLUSTERS = 4085 };
    if (parameter_block_end(boot) == FAT32_BLOCK_END) {
        return "FAT32";
    }
    const uint64_t total = load_number(boot + BPB_SECTORS_16, 2)
                               ? load_number(boot + BPB_SECTORS_16, 2)
                               : load_number(boot + BPB_SECTORS_32, 4);
    const uint64_t before_data = load_number(boot + BPB_RESERVED_SECTORS, 2) +
                                 boot[BPB_FAT_COUNT] * load_number(boot + BPB_FAT_SIZE_16, 2) +
                                 load_number(boot + BPB_ROOT_ENTRIES, 2) * DIRECTORY_ENTRY_SIZE /
                                     load_number(boot + BPB_SECTOR_SIZE, 2);
    return total < before_data + (uint64_t)FEWEST_FAT16_CLUSTERS * boot[BPB_CLUSTER_SIZE] ? "FAT12"
                                                                                          : "FAT16";
}

/* A FAT starts with the media byte and FFh. */
static bool fat_is_absent(const DiskImage *disk)
{
    const uint64_t at = sector_offset(disk->bytes, BPB_RESERVED_SECTORS);
    return at + 1 < disk->length &&
           (disk->bytes[at] != disk->bytes[BPB_MEDIA] || disk->bytes[at + 1] != 0xFF);
}

static void note_use(DiskLayout *layout, uint64_t offset, const char *user)
{
    if (offset && offset < layout->first_used) {
        layout->first_used = offset;
        layout->first_user = user;
    }
}

static void read_fat(const DiskImage *disk, DiskLayout *layout)
{
    const uint8_t *boot = disk->bytes;
    const uint64_t fat = sector_offset(boot, BPB_RESERVED_SECTORS);
    layout->file_system = fat_name(boot);
    layout->block_end = parameter_block_end(boot);
    note_use(layout, fat, "the FAT");
    if (layout->block_end == FAT32_BLOCK_END) {
        const uint64_t backup = sector_offset(boot, BPB_BACKUP_SECTOR);
        note_use(layout, sector_offset(boot, BPB_INFO_SECTOR), "FAT32's FSInfo sector");
        note_use(layout, backup, "FAT32's backup boot sector");
        if (backup >= SECTOR_SIZE && backup < fat && backup + SECTOR_SIZE <= disk->length &&
            parameter_block_end(disk->bytes + backup) == FAT32_BLOCK_END) {
            layout->backup = backup;
        }
    }
}

/* fdisk has given the disk a signature, but as yet no partition and no code. */
static bool has_empty_table(const uint8_t *boot)
{
    for (size_t at = 0; at < SIGNATURE_AT; at++) {
        if (boot[at] && (at < DISK_SIGNATURE_AT || at >= PARTITION_TABLE_START)) {
            return false;
        }
    }
    return load_number(boot + DISK_SIGNATURE_AT, 4) != 0;
}

/*
 * mformat gives a floppy an entry that starts at sector 0 and so describes the floppy itself. That
 * is no partition, and boot code may take its place.
 */
static void read_partitions(const uint8_t *boot, DiskLayout *layout)
{
    enum { ACTIVE = 0x80, PROTECTS_GPT = 0xEE };
    DiskLayout found = *layout;
    bool has_table = has_empty_table(boot);
    for (size_t at = PARTITION_TABLE_START; at < SIGNATURE_AT; at += ENTRY_SIZE) {
        const uint64_t start = load_number(boot + at + ENTRY_START, 4) * SECTOR_SIZE;
        const uint8_t type = boot[at + PARTITION_TYPE];
        if (boot[at] & ~ACTIVE) {
            return;
        }
        if (type && load_number(boot + at + ENTRY_COUNT, 4) &&
            (start || !parameter_block_end(boot))) {
            has_table = true;
            note_use(&found, start, type == PROTECTS_GPT ? "the GPT" : "a partition");
        }
    }
    if (has_table) {
        *layout = found;
        layout->table_start =
            load_number(boot + DISK_SIGNATURE_AT, 4) ? DISK_SIGNATURE_AT : PARTITION_TABLE_START;
    }
}

DiskLayout disk_layout(const DiskImage *disk)
{
    DiskLayout layout = {.first_used = disk->size};
    for (size_t i = 0; i < COUNT_OF(unsupported_formats); i++) {
        const char *magic = unsupported_formats[i].magic;
        if (memcmp(disk->bytes + unsupported_formats[i].at, magic, strlen(magic)) == 0) {
            layout.unsupported = unsupported_formats[i].name;
        }
    }
    read_partitions(disk->bytes, &layout);
    /* The code of a master boot record may have a BPB of its own, with no file system behind it. */
    if (parameter_block_end(disk->bytes) && !(layout.table_start && fat_is_absent(disk))) {
        read_fat(disk, &layout);
    }
    return layout;
}
