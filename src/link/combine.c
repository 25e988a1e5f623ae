/*
 * Combines the modules' segments and groups into the program's (step 2 in link.c).
 *
 * Segments with the same name and class become one ImageSegment, of which each is a "part". PUBLIC
 * and STACK parts are concatenated, COMMON parts are overlaid, and a PRIVATE or AT segment stays
 * alone:
 *
 *     a.obj: _DATA, 5 bytes, WORD PUBLIC      offset 0
 *     b.obj: _DATA, 4 bytes, WORD PUBLIC      offset 6, after a byte of padding
 *
 * Once the segments are placed, locate.c turns these offsets into addresses (step 4).
 */
#include "src/diag/diagnostics.h"
#include "src/diag/source_map.h"
#include "src/diag/warnings.h"
#include "src/link/internal.h"
#include "src/link/link.h"
#include "src/module/module.h"
#include "src/module/module_error.h"
#include "src/module/module_query.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/name_map.h"
#include "src/support/text.h"
#include "src/support/vector.h"
#include "src/support/x86.h"

#include <stddef.h>
#include <stdint.h>

/* The segments and groups seen so far: from a name to an index in the program. */
typedef struct {
    NameMap segments;
    NameMap groups;
} CombineNames;

/* Segments combine if their keys are equal. NASM's sections have no class. */
static const char *combining_key(Image *image, const SegmentAttributes *attributes)
{
    return image->linear
               ? attributes->name
               : arena_printf(&image->arena, "%s\n%s", attributes->name, segment_class(attributes));
}

/* Under DOSSEG, Microsoft's linker leaves 16 bytes before _TEXT, so that no code is at offset 0. */
static uint64_t reserved_at_start(const Image *image, const SegmentAttributes *attributes)
{
    const bool reserves = image->format == FORMAT_EXE && image->linker->dos_order &&
                          text_is(text_of(attributes->name), "_TEXT");
    return reserves ? PARAGRAPH : 0;
}

/* The index of the program's segment that one with these attributes joins; it is added if new. */
static uint32_t segment_for(Image *image, CombineNames *names, const SegmentAttributes *attributes)
{
    uint32_t index = image->segments.count;
    if (attributes->combine != COMBINE_AT &&
        (attributes->combine != COMBINE_PRIVATE || image->linear)) {
        index = name_map_intern(&names->segments, combining_key(image, attributes), index);
    }
    if (index == image->segments.count) {
        *VECTOR_ADD(&image->segments) =
            (ImageSegment){.attributes = *attributes, .size = reserved_at_start(image, attributes)};
    }
    return index;
}

static void check_part(Linker *linker, const Module *module, const ModuleSegment *part,
                       const ImageSegment *whole)
{
    const SegmentAttributes *own = &part->attributes;
    if ((own->combine == COMBINE_COMMON) != (whole->attributes.combine == COMBINE_COMMON)) {
        report_module_error(&linker->errors, module, part->at,
                            "segment %s is COMMON in one module and not in another", own->name);
    } else if (!linker->image->linear && !own->use32 && whole->size > SEGMENT16_SIZE &&
               whole->size > part->size && part->size) {
        report_module_error(
            &linker->errors, module, part->at,
            "the 16-bit segment %s exceeds 64 KiB by %llu bytes when the modules are combined",
            own->name, (unsigned long long)(whole->size - SEGMENT16_SIZE));
    }
}

/* Where a new part starts in the segment. Stacks are concatenated without padding. */
static uint64_t next_offset(const ImageSegment *whole, const SegmentAttributes *part)
{
    if (part->combine == COMBINE_COMMON) {
        return 0;
    }
    return align_up(whole->size, part->combine == COMBINE_STACK ? 1 : segment_alignment(part));
}

/*
 * Whether the part is ASM86's, or comes from ASM386's STACKSEG, which gives a stack an access type.
 * Every such part ends at the top of the stack, so that STACKSTART is the same in all modules.
 */
static bool shares_top(const Module *module, const SegmentAttributes *part)
{
    return part->combine == COMBINE_STACK && (module->intel || part->access != ACCESS_UNSTATED);
}

/* LINK aligns an EXE's stack to a paragraph, and makes its size even: SP starts at its end. */
static bool is_dos_stack(const Image *image, const Module *module, const SegmentAttributes *part)
{
    return image->format == FORMAT_EXE && part->combine == COMBINE_STACK &&
           !shares_top(module, part);
}

/*
 * Appends a module's segment to the program's. Until the segments are placed, the part's `address`
 * is only its offset in the combined segment.
 */
static ImagePart add_part(Linker *linker, CombineNames *names, const Module *module,
                          const ModuleSegment *part)
{
    const SegmentAttributes *own = &part->attributes;
    const uint32_t index = segment_for(linker->image, names, own);
    ImageSegment *whole = &linker->image->segments.items[index];
    const uint64_t offset = next_offset(whole, own);
    const bool is_stack = is_dos_stack(linker->image, module, own);
    const uint64_t end = offset + align_up(part->size, is_stack ? 2 : 1);
    if (segment_alignment(own) > segment_alignment(&whole->attributes)) {
        whole->attributes.alignment = own->alignment;
    }
    if (is_stack && segment_alignment(&whole->attributes) < PARAGRAPH) {
        whole->attributes.alignment = PARAGRAPH;
    }
    if (own->combine == COMBINE_STACK && whole->attributes.combine == COMBINE_PUBLIC) {
        whole->attributes.combine = COMBINE_STACK;
    }
    whole->size = end > whole->size ? end : whole->size;
    whole->attributes.uninitialised = whole->attributes.uninitialised && own->uninitialised;
    whole->has_bytes =
        whole->has_bytes || (part->chunks.count && (own->combine != COMBINE_AT || module->intel));
    check_part(linker, module, part, whole);
    return (ImagePart){.segment = index, .address = offset};
}

/*
 * Merges a module's group into the program's, and returns its index there. A segment that is in
 * several groups keeps the first that is not FLAT.
 */
static uint32_t add_group(Linker *linker, CombineNames *names, const ImageModule *linked,
                          const ModuleGroup *group)
{
    const uint32_t index = name_map_intern(&names->groups, group->name, linker->groups.count);
    const bool flat = is_flat_group(group->name);
    if (index == linker->groups.count) {
        *VECTOR_ADD(&linker->groups) = (LinkedGroup){
            .name = group->name,
            .start = {.kind = flat ? PLACE_PROGRAM : PLACE_NUMBER, .flat = flat},
        };
    }
    VECTOR_EACH(const uint32_t, member, &group->segments) {
        ImageSegment *segment = &linker->image->segments.items[linked->parts[*member].segment];
        if (!segment->group || is_flat_group(segment->group)) {
            segment->group = linker->groups.items[index].name;
        }
    }
    return index;
}

static void add_module(Linker *linker, CombineNames *names, ImageModule *linked, Bindings *bindings)
{
    Arena *arena = &linker->image->arena;
    const Module *module = linked->module;
    linked->parts = ARENA_ARRAY(arena, ImagePart, module->segments.count);
    for (uint32_t i = 0; i < module->segments.count; i++) {
        linked->parts[i] = add_part(linker, names, module, &module->segments.items[i]);
    }
    bindings->frames = default_frames(module, arena);
    bindings->groups = ARENA_ARRAY(arena, uint32_t, module->groups.count);
    for (uint32_t i = 0; i < module->groups.count; i++) {
        bindings->groups[i] = add_group(linker, names, linked, &module->groups.items[i]);
    }
}

/* Moves STACKSEG parts to the top of their segment, now that its size is known. */
static void raise_stack_parts(const Image *image, const ImageModule *linked)
{
    for (uint32_t i = 0; i < linked->module->segments.count; i++) {
        const ModuleSegment *own = &linked->module->segments.items[i];
        ImagePart *part = &linked->parts[i];
        if (shares_top(linked->module, &own->attributes)) {
            part->address = image->segments.items[part->segment].size - own->size;
        }
    }
}

void combine_segments(Linker *linker)
{
    Image *image = linker->image;
    CombineNames names = {.segments.exact = image->linear};
    for (uint32_t i = 0; i < image->modules.count; i++) {
        add_module(linker, &names, &image->modules.items[i], &linker->bindings[i]);
    }
    VECTOR_EACH(const ImageModule, linked, &image->modules) {
        raise_stack_parts(image, linked);
    }
    name_map_free(&names.segments);
    name_map_free(&names.groups);
}
