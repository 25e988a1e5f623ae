/*
 * A flat image mapped back to its source: the line and the label that each byte belongs to.
 * Throughout src/boot, a "position" is an offset from the start of the file, and an "address" is a
 * linear address in memory.
 */
#ifndef AS386_BOOT_SECTOR_H
#define AS386_BOOT_SECTOR_H

#include "src/link/link.h"
#include "src/module/module_query.h"
#include "src/module/trace.h"

enum {
    LOAD_ADDRESS = BOOT_ORIGIN,
    NO_POSITION = -1,
    NO_ADDRESS = -1,
};

/* A label or variable in the image. With ORG 7C00h, the one at position 2 has the value 7C02h. */
typedef struct {
    const char *name;
    uint32_t position;
    uint32_t value; /* the offset that an instruction uses to refer to it */
} SectorLabel;

/* The ways in which instructions refer to an item's label. */
typedef enum SMALL {
    USED_AS_TARGET = 1 << 0,  /* JMP label */
    USED_AS_MEMORY = 1 << 1,  /* MOV AL, [label] */
    USED_AS_POINTER = 1 << 2, /* MOV SI, OFFSET label */
} LabelUses;

/* One instruction, or all the data that one line defines. */
typedef struct {
    RangeKind kind;
    uint8_t uses; /* of LabelUses */
    uint32_t position;
    uint32_t offset; /* the value that a label here would have */
    uint32_t length;
    const TracedRange *range; /* the first of the trace's ranges that make it up */
    Text code;                /* its line, without the comment */
    const char *name;         /* of the label defined at its first byte, or NULL */
    const SectorLabel *label; /* the label that its line refers to; NULL if none, or several */
} SectorItem;

typedef struct {
    Arena arena;
    const Buffer *bytes;
    bool is_dos;              /* a DOS program, which is in memory as a whole from the start */
    VECTOR(SectorItem) items; /* in the order of their positions */
} Sector;

/* The sector points into the image and the traces, which must outlive it. */
Sector sector_new(const Image *image, const Trace *traces, uint32_t count);
void sector_free(Sector *sector);

/* Cuts at the first semicolon, even one in a string; the callers need no more than that. */
Text without_comment(Text line);

/* Whether the byte is in memory when execution starts. */
bool is_resident(const Sector *sector, uint64_t position);
/* Whether the file has something there. Eight zeros, or the file's end, suggest a buffer. */
bool has_contents(const Sector *sector, uint64_t position);
/* The item that covers a position, or NULL. */
const SectorItem *item_at(const Sector *sector, uint64_t position);
/* Reads a little-endian number. Bytes beyond the end of the file count as zeros. */
uint64_t number_at(const Sector *sector, uint64_t position, size_t size);
/* Whether every byte of the item has that value. */
bool item_is_all(const Sector *sector, const SectorItem *item, uint8_t byte);
/* Whether the item's line contains that text, in either case. */
bool line_has(const SectorItem *item, const char *word);
/* Whether the item only pads to an address: ORG, ALIGN, or a repeat count that uses $. */
bool item_is_filler(const Sector *sector, const SectorItem *item);
/* Where in the source the byte at a position comes from, or NOWHERE. */
Location location_at(const Sector *sector, uint64_t position);
/* Where an operand is in the source; if it has no location, where the item is. */
Location operand_location(const SectorItem *item, unsigned operand);

/* Whether the item has a label that is not a local one, as .loop and @@ are. */
static inline bool has_global_name(const SectorItem *item)
{
    return item->name && !strpbrk(item->name, ".@?");
}

static inline uint32_t item_end(const SectorItem *item)
{
    return item->position + item->length;
}

#endif
