/* Recognises a BIOS parameter block. It has no magic number, so five fields must be plausible. */
#include "src/boot/parameter_block.h"

static bool is_plausible(const uint8_t *boot, unsigned smallest_sector, unsigned most_fats)
{
    enum { LOWEST_MEDIA = 0xF0 };
    const uint64_t sector_size = load_number(boot + BPB_SECTOR_SIZE, 2);
    return is_power_of_two(sector_size) && sector_size >= smallest_sector &&
           is_power_of_two(boot[BPB_CLUSTER_SIZE]) && load_number(boot + BPB_RESERVED_SECTORS, 2) &&
           boot[BPB_FAT_COUNT] && boot[BPB_FAT_COUNT] <= most_fats &&
           boot[BPB_MEDIA] >= LOWEST_MEDIA;
}

/* FAT32's block has 0 in the 16-bit field for the size of a FAT. */
uint32_t parameter_block_end(const uint8_t *boot)
{
    enum { SMALLEST_SECTOR = 128, MOST_FATS = 4 };
    if (!is_plausible(boot, SMALLEST_SECTOR, MOST_FATS)) {
        return 0;
    }
    if (!load_number(boot + BPB_FAT_SIZE_16, 2)) {
        return FAT32_BLOCK_END;
    }
    if (boot[BPB_EXTENSION] == 0x28) {
        return SERIAL_BLOCK_END;
    }
    return boot[BPB_EXTENSION] == 0x29 ? FAT16_BLOCK_END : SHORT_BLOCK_END;
}

/* Many positions are tried, so only the usual values count: sectors of 512 bytes up, two FATs. */
bool looks_like_parameter_block(const Sector *sector, uint32_t position)
{
    uint8_t boot[BPB_MEDIA + 1] = {0};
    for (uint32_t at = PARAMETER_BLOCK_AT; at < sizeof boot; at++) {
        boot[at] = (uint8_t)number_at(sector, position + at - PARAMETER_BLOCK_AT, 1);
    }
    const SectorItem *item = item_at(sector, position);
    return item && item->kind != RANGE_INSTRUCTION && is_plausible(boot, SECTOR_SIZE, 2);
}

bool is_in_parameter_block(const Sector *sector, uint64_t position)
{
    return position >= PARAMETER_BLOCK_AT &&
           position < (number_at(sector, BPB_FAT_SIZE_16, 2) ? FAT16_BLOCK_END : FAT32_BLOCK_END) &&
           looks_like_parameter_block(sector, PARAMETER_BLOCK_AT);
}
