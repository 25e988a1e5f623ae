/*
 * Queries on a linked image; above all, what a module's Address evaluates to. The address is that
 * of the target plus the addend, and the frame is found separately. If DGROUP starts at 120h and
 * the target _BSS at 150h, "OFFSET DGROUP:_BSS+4" has the address 154h and the frame 120h: offset
 * 34h.
 */
#include "src/link/internal.h"
#include "src/link/link.h"
#include "src/module/module.h"
#include "src/module/module_query.h"
#include "src/support/name_map.h"
#include "src/support/wrapping.h"
#include "src/support/x86.h"

#include <stddef.h>
#include <stdint.h>

/*
 * A segment register can only point at a multiple of 16, so the frame is the address rounded down.
 * A WORD-aligned segment at 126h starts at 0012h:0006h.
 */
Place segment_start(const ImageSegment *segment)
{
    return (Place){
        .address = (int64_t)segment->address,
        .frame = segment->address / PARAGRAPH * PARAGRAPH,
        .kind = segment->attributes.combine == COMBINE_AT ? PLACE_ABSOLUTE : PLACE_PROGRAM,
    };
}

/* Where a segment, group or external starts. An undefined external counts as the number 0. */
static Place reference_address(const Image *image, uint32_t module, Reference reference)
{
    const Linker *linker = image->linker;
    const Bindings *bindings = &linker->bindings[module];
    if (reference.kind == REFER_SEGMENT) {
        const ImagePart *part = &image->modules.items[module].parts[reference.index];
        Place place = segment_start(&image->segments.items[part->segment]);
        place.address = (int64_t)part->address;
        return place;
    }
    if (reference.kind == REFER_GROUP) {
        return linker->groups.items[bindings->groups[reference.index]].start;
    }
    if (reference.kind == REFER_EXTERNAL && bindings->externals[reference.index] != NO_INDEX) {
        return linker->definitions.items[bindings->externals[reference.index]].address;
    }
    return (Place){.kind = PLACE_NUMBER};
}

/*
 * An address that names no frame takes its target's; that of a segment is its group, if it has one.
 * In a linear image, offsets in the program count from address 0.
 */
Place image_frame(const Image *image, uint32_t module, Address address)
{
    Reference frame = address.frame.kind == REFER_NONE ? address.target : address.frame;
    if (address.frame.kind == REFER_NONE && frame.kind == REFER_SEGMENT) {
        frame = image->linker->bindings[module].frames[frame.index];
    }
    Place place = reference_address(image, module, frame);
    if (image->linear && place.kind == PLACE_PROGRAM) {
        place.frame = 0;
    }
    return place;
}

Place image_address(const Image *image, uint32_t module, Address address)
{
    Place place = reference_address(image, module, address.target);
    place.address = wrapping_add(place.address, address.addend);
    if (place.kind != PLACE_NUMBER) {
        const Place frame = image_frame(image, module, address);
        place.frame = frame.frame;
        place.flat = frame.flat;
    }
    return place;
}

/*
 * An object file may also define a public symbol as a fixed paragraph:offset. Its 16-bit offsets
 * have no sign, so "table - 2" arrives as FFFEh, and wraps at the end of the frame.
 */
Place image_symbol_place(const Image *image, uint32_t module, const ModuleSymbol *symbol)
{
    if (!symbol->paragraph) {
        Place place = image_address(image, module, symbol->address);
        if (symbol->may_wrap && place.address - (int64_t)place.frame >= SEGMENT16_SIZE) {
            place.address -= SEGMENT16_SIZE;
        }
        return place;
    }
    const uint64_t frame = (uint64_t)symbol->paragraph * PARAGRAPH;
    return (Place){.address = wrapping_add((int64_t)frame, symbol->address.addend),
                   .frame = frame,
                   .kind = PLACE_ABSOLUTE};
}

uint64_t image_skipped(const Image *image, const ImageSegment *segment)
{
    const bool before = segment->in_file && segment->load_address < image->start;
    return before ? lesser(image->start - segment->load_address, segment->size) : 0;
}

const uint8_t *image_bytes_at(const Image *image, const ImagePart *part, uint64_t offset,
                              size_t length)
{
    const int64_t at = part->file_offset + (int64_t)offset;
    const bool in_file = image->segments.items[part->segment].in_file && at >= 0 &&
                         (uint64_t)at + length <= image->bytes.length;
    return in_file && image->bytes.bytes ? image->bytes.bytes + at : NULL;
}
