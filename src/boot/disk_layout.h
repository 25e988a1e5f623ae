/* What a disk image holds that a new boot sector must not destroy. */
#ifndef AS386_BOOT_DISK_LAYOUT_H
#define AS386_BOOT_DISK_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    PARTITION_TABLE_START = 446,
    PARTITION_TYPE = 4, /* the offset of this byte in an entry of the table */
};

/* The start of an image, in memory. It is at least one sector long. */
typedef struct {
    uint8_t *bytes;
    size_t length;
    uint64_t size; /* of the whole image */
} DiskImage;

/* Offsets count bytes from the start of the image, and are 0 for a part that it lacks. */
typedef struct {
    const char *unsupported; /* what the file is, if it cannot take a boot sector; or NULL */
    const char *file_system; /* "FAT12", "FAT16", "FAT32" or NULL */
    uint32_t block_end;      /* of the BIOS parameter block */
    uint32_t table_start;    /* of the partition table, with the disk signature if there is one */
    uint64_t backup;         /* FAT32's copy of the boot sector */
    uint64_t first_used;     /* the first structure after the boot sector, or the image's end */
    const char *first_user;  /* its name; NULL for the image's end */
} DiskLayout;

DiskLayout disk_layout(const DiskImage *disk);

#endif
