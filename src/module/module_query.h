/* Queries on a module, and small arithmetic helpers, that the linker and the file writers share. */
#ifndef AS386_MODULE_MODULE_QUERY_H
#define AS386_MODULE_MODULE_QUERY_H

#include "src/module/module.h"
#include "src/support/buffer.h"
#include "src/support/text.h"
#include "src/support/x86.h"

enum { SEGMENT16_SIZE = 0x10000 };
enum { SECTOR_SIZE = 512, SIGNATURE_AT = 510, BOOT_SIGNATURE = 0xAA55 };

static inline uint64_t align_up(uint64_t number, uint64_t alignment)
{
    return (number + alignment - 1) / alignment * alignment;
}

static inline uint64_t lesser(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline bool is_power_of_two(uint64_t number)
{
    return number && !(number & (number - 1));
}

/* Adds to a little-endian field of `size` bytes, and drops any carry out of it. */
static inline void add_to_field(uint8_t *field, int64_t number, unsigned size)
{
    store_number(field, load_number(field, size) + (uint64_t)number, size);
}

/* In bytes. The default is PARA. */
static inline uint32_t segment_alignment(const SegmentAttributes *attributes)
{
    return attributes->alignment ? attributes->alignment : PARAGRAPH;
}

static inline const char *segment_class(const SegmentAttributes *attributes)
{
    return attributes->class_name ? attributes->class_name : "";
}

static inline bool is_flat_group(const char *name)
{
    return text_is(text_of(name), "FLAT");
}

/* Like FLAT, these are groups with no members. As a frame, each picks a kind of ELF relocation. */
typedef enum {
    ELF_FRAME_NONE,
    ELF_FRAME_GOTPC,
    ELF_FRAME_GOTOFF,
    ELF_FRAME_GOT,
    ELF_FRAME_PLT,
    ELF_FRAME_SYM,
    ELF_FRAME_TLSIE,
} ElfFrame;

ElfFrame elf_frame_named(const char *name);

static inline bool same_reference(Reference a, Reference b)
{
    return a.kind == b.kind && a.index == b.index;
}

/* In bytes, with all its repeats. */
static inline uint64_t chunk_size(const Chunk *chunk)
{
    return (uint64_t)chunk->length * chunk->repeat;
}

static inline uint64_t chunk_end(const Chunk *chunk)
{
    return chunk->offset + chunk_size(chunk);
}

/* How many bytes of a fixup's field hold an offset. A segment value, if any, follows them. */
static inline unsigned offset_size(FixupKind kind)
{
    const bool has_segment =
        kind == FIXUP_SEGMENT || kind == FIXUP_POINTER32 || kind == FIXUP_POINTER48;
    return fixup_size(kind) - (has_segment ? 2 : 0);
}

/* Whether the class name ends in CODE, which is how DOS tools recognise a code segment. */
bool has_code_class(const SegmentAttributes *attributes);

/*
 * The frame of each segment, for an address that names none: the first group that lists the
 * segment, or else the segment itself.
 */
Reference *default_frames(const Module *module, Arena *arena);

/* The name of a segment, group or external. */
const char *reference_name(const Module *module, Reference reference);

/* Whether each chunk starts at or after the end of the one before, as it does unless ORG goes back.
 */
bool chunks_are_in_order(const ModuleSegment *segment);

/* How many of one chunk's fixups end at or before the offset. */
uint32_t fixups_ended(const Fixup *fixups, uint32_t count, uint64_t offset);

/* Copies `length` bytes of the chunk, repeats included, leaving out the first `skipped`. */
void chunk_copy(const Chunk *chunk, uint64_t skipped, uint64_t length, uint8_t *to);

#endif
