/*
 * Relocation (step 6 in link.c): copies the modules' bytes into the image, and adds each fixup's
 * value to its field.
 *
 *     offset      mov dx, OFFSET msg      target - frame
 *     relative    call print              target - end of the field
 *     segment     mov ax, SEG msg         frame / 16
 *
 * A segment value also depends on where DOS loads the program, so its word is listed in
 * image->relocations, for the MZ header. A flat file has no such list, and may use the segment
 * values of AT segments only, unless --base or --locate says where it will lie.
 */
#include "src/diag/diagnostics.h"
#include "src/diag/source_map.h"
#include "src/diag/warnings.h"
#include "src/link/internal.h"
#include "src/link/link.h"
#include "src/module/module.h"
#include "src/module/module_error.h"
#include "src/module/module_query.h"
#include "src/module/overlap.h"
#include "src/support/buffer.h"
#include "src/support/value_fits.h"
#include "src/support/vector.h"
#include "src/support/wrapping.h"
#include "src/support/x86.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_FIELD = 8 };

/* The fixup that is being applied, and the module and segment that it is in. */
typedef struct {
    Linker *linker;
    uint32_t module_index;
    const Module *module;
    const ModuleSegment *segment;
    const ImagePart *part;
    Fixup fixup;
    Place target;
} FixupSite;

/* In place of a Warning: the problem is an error. */
#define AS_ERROR WARNING_COUNT

/* Reports "the reference to TARGET `what`". */
static void report_fixup(const FixupSite *site, Warning warning, const char *what)
{
    const Fixup *fixup = &site->fixup;
    Buffer message = {0};
    if (fixup->at == NOWHERE) {
        buffer_printf(&message, "%s: at %s:%04X, ", site->module->path,
                      site->segment->attributes.name, fixup->offset);
    }
    buffer_printf(&message, "the reference to %s%s %s",
                  fixup->address.target.kind == REFER_SEGMENT ? "segment " : "",
                  reference_name(site->module, fixup->address.target), what);
    if (warning == AS_ERROR) {
        report_module_error(&site->linker->errors, NULL, fixup->at, "%s", buffer_string(&message));
    } else {
        report_warning(site->linker->errors.diagnostics, warning, fixup->at, "%s",
                       buffer_string(&message));
    }
    buffer_free(&message);
}

static void fixup_error(const FixupSite *site, const char *what)
{
    report_fixup(site, AS_ERROR, what);
}

static void report_overflow(const FixupSite *site, const char *noun, int64_t value, unsigned size)
{
    /* NASM keeps the low bits, and sources for a ROM at 0F0000h rely on it, so only warn. */
    const bool tolerated = site->linker->image->linear && !site->fixup.relative;
    Buffer what = {0};
    buffer_printf(&what, "needs %s of %lld, which does not fit in %u bits", noun, (long long)value,
                  size * 8);
    report_fixup(site, tolerated ? WARNING_TRUNCATED : AS_ERROR, buffer_string(&what));
    if (size == 1 && !site->fixup.relative) {
        report_note(site->linker->errors.diagnostics, site->fixup.at,
                    "an address is used as a byte; for the byte stored there, put the name in "
                    "brackets, with no OFFSET");
    }
    buffer_free(&what);
}

static bool within(int64_t value, int64_t low, int64_t limit)
{
    return value >= low && value < limit;
}

/*
 * A linear image may run past 4 GiB and wrap, as when a negative ORG puts a header before address
 * 0. Its offsets are then taken modulo 2^32, with a sign.
 */
static int64_t offset_in_frame(const FixupSite *site)
{
    const int64_t offset = wrapping_subtract(site->target.address, (int64_t)site->target.frame);
    const Image *image = site->linker->image;
    return image->linear && image->end > (uint64_t)UINT32_MAX + 1 ? (int32_t)offset : offset;
}

/* The offset for a 64-bit field: the target's address may wrap, but the addend keeps all its bits.
 */
static int64_t wide_offset(const FixupSite *site)
{
    const int64_t addend = site->fixup.address.addend;
    FixupSite bare = *site;
    bare.target.address = wrapping_subtract(site->target.address, addend);
    return wrapping_add(offset_in_frame(&bare), addend);
}

/*
 * Warns if only one of the target and the frame is in an AT segment. Their distance then depends on
 * where the program is loaded; like DOS linkers, we assume address 0.
 */
static void check_frame(const FixupSite *site)
{
    const Image *image = site->linker->image;
    if (site->fixup.address.frame.kind == REFER_NONE || site->target.kind == PLACE_NUMBER ||
        image->linear || image->located || site->fixup.relative ||
        site->fixup.kind == FIXUP_SEGMENT) {
        return;
    }
    const Place frame = image_frame(image, site->module_index, site->fixup.address);
    if (frame.kind != site->target.kind && frame.kind != PLACE_NUMBER && !frame.flat) {
        report_fixup(
            site, WARNING_MIXED_FRAME,
            "mixes an AT segment with one that moves; it is right only if the program is at "
            "address 0");
    }
}

static void apply_offset(const FixupSite *site, uint8_t *field, unsigned size)
{
    const int64_t value = offset_in_frame(site);
    const Address *address = &site->fixup.address;
    /*
     * A negative offset is fine if it comes from the addend, as in table[bx-2]. It is an error if
     * the target itself lies below a frame that is not its own.
     */
    const bool own_frame =
        address->frame.kind == REFER_NONE || same_reference(address->frame, address->target);
    const bool below = site->target.kind != PLACE_NUMBER && !own_frame && size < 4 && value < 0 &&
                       wrapping_subtract(value, address->addend) < 0;
    if (below && !site->linker->image->linear) {
        fixup_error(site, "lies below the segment or group that it counts from");
    } else if (!value_fits(value, size)) {
        report_overflow(site, site->target.kind == PLACE_NUMBER ? "a value" : "an offset", value,
                        size);
    }
    add_to_field(field, value, size);
}

/* Adds the frame's paragraph number to the word `at` bytes into the field. */
static void apply_segment(const FixupSite *site, uint8_t *field, unsigned at)
{
    Image *image = site->linker->image;
    const Place frame = image_frame(image, site->module_index, site->fixup.address);
    const LinkOptions *options = &site->linker->options;
    const bool moves = frame.kind == PLACE_PROGRAM && !image->located;
    const uint64_t value = (frame.frame / PARAGRAPH) + (moves ? options->base : 0);
    if (moves && image->format != FORMAT_EXE && !options->has_base) {
        fixup_error(site, "needs a segment's value, which a flat file cannot know");
        report_note(site->linker->errors.diagnostics, site->fixup.at,
                    "%smake a DOS program with -f exe, or state the address with --base, --locate "
                    "or SEGMENT AT",
                    at ? "in a jump, write the segment as a number, as in JMP 0:name; in data, "
                         "write OFFSET before the name for the offset alone; or "
                       : "");
        return;
    }
    if (value > UINT16_MAX) {
        report_overflow(site, "a segment value", (int64_t)value, 2);
    }
    add_to_field(field + at, (int64_t)value, 2);
    if (moves && image->format == FORMAT_EXE) {
        Place word = segment_start(&image->segments.items[site->part->segment]);
        word.address = (int64_t)(site->part->address + site->fixup.offset + at);
        *VECTOR_ADD(&image->relocations) = word;
    }
}

/* Whether both ends of a jump lie in a frame's 64 KiB. `from`, its end, may be at the limit. */
static bool frame_holds(uint64_t frame, int64_t from, int64_t to)
{
    return within(from - (int64_t)frame, 0, SEGMENT16_SIZE + 1) &&
           within(wrapping_subtract(to, (int64_t)frame), 0, SEGMENT16_SIZE);
}

/* Whether the source has said that CS holds the target's segment, as ASM86's may. */
static bool is_by_assumption(const FixupSite *site)
{
    const Address *address = &site->fixup.address;
    return address->target.kind == REFER_SEGMENT &&
           (site->module->intel || same_reference(address->frame, address->target));
}

/*
 * IP wraps at 64 KiB, so a 16-bit jump can go anywhere in a frame that holds both of its ends, even
 * if the distance is outside -32768..32767. It can go nowhere else, however short the distance. CS
 * may be the frame of the jump's own segment, or the one that the fixup names.
 */
static void check_reach(const FixupSite *site, int64_t from, int64_t to, int64_t distance,
                        unsigned size)
{
    const Image *image = site->linker->image;
    const int64_t addend = site->fixup.address.addend;
    const int64_t label = addend < 0 ? wrapping_subtract(to, addend) : to;
    const bool in_own_frame = image->linear || frame_holds(site->part->frame, from, label);
    const bool in_a_frame = in_own_frame || frame_holds(site->target.frame, from, label);
    const int64_t half_range = (int64_t)1 << (8 * size - 1);
    if (!within(distance, -half_range, half_range) && !(size == 2 && in_a_frame)) {
        report_overflow(site, "a distance", distance, size);
    } else if (!in_own_frame && !(in_a_frame && is_by_assumption(site)) &&
               !site->segment->attributes.use32 && site->target.kind == PLACE_PROGRAM) {
        /* A flat file has no start address, and often runs with one CS for all its segments. */
        report_fixup(site,
                     in_a_frame || image->format == FORMAT_BIN ? WARNING_MIXED_FRAME : AS_ERROR,
                     "is near, but its target lies outside this segment's 64 KiB frame; make it "
                     "far, or put both segments in a group");
    }
}

/* The displacement of a JMP or CALL: the distance from the end of the field to the target. */
static void apply_relative(const FixupSite *site, uint8_t *field, unsigned size)
{
    const int64_t from = (int64_t)(site->part->address + site->fixup.offset + size);
    /* A target whose distance is not known is an offset in the frame of the jump itself. */
    const bool is_located = site->linker->image->located && site->target.kind == PLACE_ABSOLUTE;
    const int64_t to = site->target.kind == PLACE_PROGRAM || is_located
                           ? site->target.address
                           : wrapping_add((int64_t)site->part->frame, offset_in_frame(site));
    const int64_t distance = wrapping_subtract(to, from);
    if (size < 4) {
        check_reach(site, from, to, wrapping_add(distance, size == 1 ? (int8_t)field[0] : 0), size);
    }
    add_to_field(field, distance, size);
}

static void apply_fixup(const FixupSite *site, uint8_t *field)
{
    const unsigned size = fixup_size(site->fixup.kind);
    if (site->fixup.relative) {
        apply_relative(site, field, size);
        return;
    }
    switch (site->fixup.kind) {
    case FIXUP_LOW_BYTE:
        add_to_field(field, offset_in_frame(site), 1);
        break;
    case FIXUP_HIGH_BYTE:
        add_to_field(field, (int64_t)((uint64_t)offset_in_frame(site) >> 8), 1);
        break;
    case FIXUP_OFFSET64:
        add_to_field(field, wide_offset(site), size);
        break;
    case FIXUP_SEGMENT:
        apply_segment(site, field, 0);
        break;
    case FIXUP_POINTER32:
    case FIXUP_POINTER48:
        apply_offset(site, field, size - 2);
        apply_segment(site, field, size - 2);
        break;
    default:
        apply_offset(site, field, size);
    }
}

/* Evaluates the fixup's address into site->target. False if it uses an undefined symbol. */
static bool resolve_target(FixupSite *site)
{
    const Fixup *fixup = &site->fixup;
    if (!check_defined(site->linker, site->module_index, fixup->address.target, fixup->at) ||
        !check_defined(site->linker, site->module_index, fixup->address.frame, fixup->at)) {
        return false;
    }
    site->target = image_address(site->linker->image, site->module_index, fixup->address);
    check_frame(site);
    return true;
}

/*
 * For a fixup that a later chunk partly overwrites: applies it to a copy of the whole field, and
 * keeps only the bytes that lie in the slice.
 */
static void apply_partial_fixup(FixupSite *site, const ChunkSlice *slice, uint8_t *bytes)
{
    const uint32_t relocations = site->linker->image->relocations.count;
    const uint64_t start = site->fixup.offset;
    const uint64_t end = start + fixup_size(site->fixup.kind);
    const uint64_t first = start > slice->start ? start : slice->start;
    uint8_t field[LARGEST_FIELD];
    chunk_copy(slice->chunk, start - slice->chunk->offset, end - start, field);
    apply_fixup(site, field);
    memcpy(bytes + (first - slice->start), field + (first - start),
           (size_t)(lesser(end, slice->end) - first));
    if (site->linker->image->relocations.count > relocations) {
        fixup_error(site, "is partly overwritten, so DOS cannot relocate it");
    }
}

static void fill_slice(FixupSite *site, const ChunkSlice *slice)
{
    uint8_t *bytes =
        site->linker->image->bytes.bytes + (site->part->file_offset + (int64_t)slice->start);
    slice_copy(slice, bytes);
    for (uint32_t i = 0; i < slice->fixup_count; i++) {
        site->fixup = slice_fixup(slice, i);
        if (!resolve_target(site)) {
            continue;
        }
        if (slice_holds(slice, &site->fixup)) {
            apply_fixup(site, bytes + (site->fixup.offset - slice->start));
        } else {
            apply_partial_fixup(site, slice, bytes);
        }
    }
}

/* For bsearch: 0 if the word at the offset overlaps the slice, else the side on which it lies. */
static int compare_word_with_slice(const void *offset, const void *slice)
{
    const int64_t word = *(const int64_t *)offset;
    return (word >= (int64_t)((const ChunkSlice *)slice)->end) -
           (word + 2 <= (int64_t)((const ChunkSlice *)slice)->start);
}

/*
 * In a COMMON segment, these slices overwrite what earlier modules put there. Removes the
 * relocations of the overwritten words, or DOS would add its load segment to the new bytes.
 */
static void drop_covered_relocations(Image *image, const ImagePart *part, const ChunkSlices *slices)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < image->relocations.count; i++) {
        const int64_t offset = image->relocations.items[i].address - (int64_t)part->address;
        if (!bsearch(&offset, slices->items, slices->count, sizeof(ChunkSlice),
                     compare_word_with_slice)) {
            image->relocations.items[kept++] = image->relocations.items[i];
        }
    }
    image->relocations.count = kept;
}

static void fill_part(FixupSite *site, const ChunkSlices *slices)
{
    if (site->segment->attributes.combine == COMBINE_COMMON && slices->count) {
        drop_covered_relocations(site->linker->image, site->part, slices);
    }
    VECTOR_EACH(const ChunkSlice, slice, slices) {
        fill_slice(site, slice);
    }
}

void relocate_image(Linker *linker)
{
    Image *image = linker->image;
    buffer_fill(&image->bytes, 0, (size_t)linker->file_size);
    ChunkSlices slices = {0};
    for (uint32_t i = 0; i < image->modules.count; i++) {
        const ImageModule *linked = &image->modules.items[i];
        FixupSite site = {.linker = linker, .module_index = i, .module = linked->module};
        for (uint32_t j = 0; j < linked->module->segments.count; j++) {
            site.segment = &linked->module->segments.items[j];
            site.part = &linked->parts[j];
            if (image->segments.items[site.part->segment].in_file) {
                visible_slices(site.segment, &slices);
                fill_part(&site, &slices);
            }
        }
    }
    VECTOR_FREE(&slices);
}
