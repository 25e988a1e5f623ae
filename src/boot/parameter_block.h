/*
 * The BIOS parameter block (BPB), which describes a FAT volume. It follows the jump and the OEM
 * name at the start of the boot sector. Its fields are those of Microsoft's FAT specification.
 */
#ifndef AS386_BOOT_PARAMETER_BLOCK_H
#define AS386_BOOT_PARAMETER_BLOCK_H

#include "src/boot/sector.h"

/* Offsets in the sector: of the parts before the block, of its fields, and of its possible ends. */
enum { JUMP_END = 3, PARAMETER_BLOCK_AT = 11 };
enum {
    BPB_SECTOR_SIZE = 11,
    BPB_CLUSTER_SIZE = 13,
    BPB_RESERVED_SECTORS = 14,
    BPB_FAT_COUNT = 16,
    BPB_ROOT_ENTRIES = 17,
    BPB_SECTORS_16 = 19,
    BPB_MEDIA = 21,
    BPB_FAT_SIZE_16 = 22,
    BPB_SECTORS_32 = 32,
    BPB_EXTENSION = 38, /* 28h if a serial number follows, 29h if a label and a type do too */
    BPB_INFO_SECTOR = 48,
    BPB_BACKUP_SECTOR = 50,
};
enum { SHORT_BLOCK_END = 36, SERIAL_BLOCK_END = 43, FAT16_BLOCK_END = 62, FAT32_BLOCK_END = 90 };

/* Where the block of a boot sector ends, or 0 if it has none. */
uint32_t parameter_block_end(const uint8_t *boot);

/* Whether the source seems to define a block at this position, which may be the wrong one. */
bool looks_like_parameter_block(const Sector *sector, uint32_t position);
/* Whether the byte is in the source's block, which disk tools fill in. */
bool is_in_parameter_block(const Sector *sector, uint64_t position);

#endif
