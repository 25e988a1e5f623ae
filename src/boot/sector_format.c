/*
 * Pads a boot sector to 510 bytes and adds the boot signature, 55 AA. When that cannot be done,
 * says why: the signature is wrong or misplaced, or the sector is too large, in which case the
 * largest routines and data are listed.
 */
#include "src/boot/sector_format.h"

enum { SWAPPED_SIGNATURE = 0x55AA, PARTITION_AREA_AT = 436, LARGEST_SHOWN = 3 };

/* Padding counts as free if it ends where a partition table or the signature would begin. */
uint32_t bytes_left(const Sector *sector)
{
    size_t length = sector->bytes->length;
    uint32_t left = length < SIGNATURE_AT ? SIGNATURE_AT - (uint32_t)length : 0;
    VECTOR_EACH(const SectorItem, item, &sector->items) {
        if (item_end(item) >= PARTITION_AREA_AT && item_end(item) <= SIGNATURE_AT &&
            item_is_filler(sector, item)) {
            left += item->length;
        }
    }
    return left;
}

/* The source's own signature, if it is anywhere but at offset 510; or NULL. */
static const SectorItem *misplaced_signature(const Sector *sector)
{
    if (number_at(sector, SIGNATURE_AT, 2) == BOOT_SIGNATURE) {
        return NULL;
    }
    const SectorItem *found = NULL;
    VECTOR_EACH(const SectorItem, item, &sector->items) {
        if (item->kind == RANGE_DATA && item->length <= 2 && !item->uses &&
            number_at(sector, item->position, 2) == BOOT_SIGNATURE &&
            (!found || found->position < SIGNATURE_AT)) {
            found = item;
        }
    }
    return found;
}

/* Whether too much code has pushed the source's own signature past offset 510. */
static bool signature_is_late(const Sector *sector)
{
    const SectorItem *signature = misplaced_signature(sector);
    return signature && signature->position > SIGNATURE_AT;
}

/* The bytes that must fit before the signature. */
static size_t bytes_used(const Sector *sector)
{
    if (signature_is_late(sector)) {
        return misplaced_signature(sector)->position;
    }
    return number_at(sector, SIGNATURE_AT, 2) == BOOT_SIGNATURE ? SIGNATURE_AT
                                                                : sector->bytes->length;
}

uint32_t bytes_too_many(const Sector *sector)
{
    size_t used = bytes_used(sector);
    return used > SIGNATURE_AT ? (uint32_t)(used - SIGNATURE_AT) : 0;
}

/* A routine or a piece of data, for the list of the largest. */
typedef struct {
    const SectorItem *first;
    uint32_t length;
} SectorBlock;

/*
 * A block ends at a label that is not local (as .loop and @@ are), and where code and data meet.
 * Data without a label is one block for each line.
 */
static bool starts_block(const SectorItem *item, const SectorBlock *open)
{
    bool is_code = item->kind == RANGE_INSTRUCTION;
    return has_global_name(item) || is_code != (open->first->kind == RANGE_INSTRUCTION) ||
           (!is_code && !open->first->name);
}

/* Inserts a block into the array of the largest, which is kept in descending order. */
static void rank(SectorBlock block, SectorBlock largest[LARGEST_SHOWN])
{
    for (size_t i = 0; i < LARGEST_SHOWN; i++) {
        if (block.length > largest[i].length) {
            SectorBlock displaced = largest[i];
            largest[i] = block;
            block = displaced;
        }
    }
}

typedef VECTOR(SectorBlock) SectorBlocks;

/* Of what comes before the signature, but for the padding. The caller frees them. */
static SectorBlocks find_blocks(const Sector *sector)
{
    SectorBlocks blocks = {0};
    size_t used = bytes_used(sector);
    VECTOR_EACH(const SectorItem, item, &sector->items) {
        if (item->position >= used || item_is_filler(sector, item)) {
            continue;
        }
        if (!blocks.count || starts_block(item, VECTOR_LAST(&blocks))) {
            *VECTOR_ADD(&blocks) = (SectorBlock){item, 0};
        }
        VECTOR_LAST(&blocks)->length += item->length;
    }
    return blocks;
}

void write_blocks(const Sector *sector, Buffer *out)
{
    SectorBlocks blocks = find_blocks(sector);
    buffer_printf(out, "\nIn file   Bytes  Kind  Label\n");
    VECTOR_EACH(const SectorBlock, block, &blocks) {
        const SectorItem *first = block->first;
        buffer_printf(out, "%08X  %5u  %s  %s\n", first->position, block->length,
                      first->kind == RANGE_INSTRUCTION ? "code" : "data",
                      first->name ? first->name : "-");
    }
    VECTOR_FREE(&blocks);
}

static void note_largest(const Sector *sector, Diagnostics *diagnostics)
{
    SectorBlock largest[LARGEST_SHOWN] = {0};
    SectorBlocks blocks = find_blocks(sector);
    VECTOR_EACH(const SectorBlock, block, &blocks) {
        rank(*block, largest);
    }
    VECTOR_FREE(&blocks);
    for (size_t i = 0; i < LARGEST_SHOWN && largest[i].first; i++) {
        const SectorItem *first = largest[i].first;
        const char *kind = first->kind == RANGE_INSTRUCTION ? "this code" : "this data";
        report_note(diagnostics, first->range->at, "%s: %s, %u byte%s",
                    i ? "the next largest" : "the largest item", first->name ? first->name : kind,
                    largest[i].length, plural(largest[i].length));
    }
}

void note_overflow(const Sector *sector, Diagnostics *diagnostics)
{
    if (signature_is_late(sector)) {
        size_t excess = bytes_used(sector) - SIGNATURE_AT;
        report_note(diagnostics, location_at(sector, SIGNATURE_AT),
                    "the boot sector is %zu byte%s too large, and overflows here", excess,
                    plural(excess));
        note_largest(sector, diagnostics);
    }
}

static void report_too_large(const Sector *sector, Diagnostics *diagnostics)
{
    size_t used = bytes_used(sector);
    size_t excess = used - SIGNATURE_AT;
    report_error(diagnostics, location_at(sector, SIGNATURE_AT),
                 "the boot sector is %zu byte%s too large: it has %zu, and 510 fit before the "
                 "signature",
                 excess, plural(excess), used);
    const SectorItem *crossing = item_at(sector, SIGNATURE_AT);
    if (crossing && item_is_filler(sector, crossing)) {
        bool in_first = crossing->range->segment == sector->items.items[0].range->segment;
        report_note(diagnostics, crossing->range->at,
                    in_first ? "pad to 510 bytes, or leave that to --boot"
                             : "this padding counts from the start of its own section; keep the "
                               "whole sector in one section, or leave the padding to --boot");
    } else {
        note_largest(sector, diagnostics);
    }
}

static bool is_half_of_signature(unsigned byte)
{
    return byte == BOOT_SIGNATURE >> 8 || byte == (BOOT_SIGNATURE & 0xFF);
}

/* Offset 510 does not hold the signature. Tries the likely typing mistakes before "too large". */
static void report_bad_signature(const Sector *sector, Diagnostics *diagnostics)
{
    size_t length = sector->bytes->length;
    unsigned found = (unsigned)number_at(sector, SIGNATURE_AT, 2);
    const SectorItem *item = item_at(sector, SIGNATURE_AT);
    const SectorItem *before = item_at(sector, SIGNATURE_AT - 1);
    bool in_its_place = item && length >= SECTOR_SIZE && item->position == SIGNATURE_AT &&
                        item->kind != RANGE_INSTRUCTION && item_end(item) <= SECTOR_SIZE;
    if (found == SWAPPED_SIGNATURE) {
        report_error(diagnostics, location_at(sector, SIGNATURE_AT),
                     "the signature's bytes are swapped, so a BIOS will not boot this sector; "
                     "write DW 0AA55h, or DB 55h, 0AAh");
    } else if (in_its_place && before && item_is_filler(sector, before)) {
        report_error(diagnostics, item->range->at,
                     "the signature is %04Xh, so a BIOS will not boot this sector; write DW 0AA55h",
                     found);
    } else if (item && item->position == SIGNATURE_AT && length == SECTOR_SIZE - 1 && before &&
               item_is_filler(sector, before) && is_half_of_signature(found & 0xFF)) {
        report_error(diagnostics, item->range->at,
                     "the boot signature has two bytes, and this gives only one; write DW 0AA55h, "
                     "or DB 55h, 0AAh");
    } else if (length == SECTOR_SIZE - 1 && number_at(sector, length - 2, 2) == BOOT_SIGNATURE) {
        report_error(diagnostics, location_at(sector, SIGNATURE_AT),
                     "the signature is at offset 509, where a BIOS will not see it; pad to 510");
    } else {
        report_too_large(sector, diagnostics);
    }
}

bool pad_and_add_signature(const Sector *sector, Buffer *bytes, Diagnostics *diagnostics)
{
    const SectorItem *early = misplaced_signature(sector);
    if (bytes->length <= SIGNATURE_AT) {
        if (early && early->position + 2 == bytes->length) {
            report_warning(diagnostics, WARNING_BOOT_SIGNATURE, early->range->at,
                           "the boot signature is at offset %u, where a BIOS will not see it, so "
                           "--boot has added another; pad to 510 bytes before it",
                           early->position);
        }
        buffer_fill(bytes, 0, SIGNATURE_AT - bytes->length);
        buffer_add_number(bytes, BOOT_SIGNATURE, 2);
    }
    if (number_at(sector, SIGNATURE_AT, 2) != BOOT_SIGNATURE) {
        report_bad_signature(sector, diagnostics);
        return false;
    }
    return true;
}
