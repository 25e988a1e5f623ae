/*
 * Gives every group, and every module's part of a segment, its address (step 4 in link.c). Until
 * now a part has had only its offset in the combined segment.
 */
#include "src/diag/diagnostics.h"
#include "src/link/internal.h"
#include "src/module/module_query.h"

/* A group extends from the start of its lowest segment to the end of its highest. */
static void widen_group(LinkedGroup *group, const ImageSegment *member)
{
    if (group->start.flat) {
        return;
    }
    if (group->start.kind == PLACE_NUMBER || (int64_t)member->address < group->start.address) {
        group->start = segment_start(member);
    }
    if (member->address + member->size > group->end) {
        group->end = member->address + member->size;
    }
    group->use32 = group->use32 || member->attributes.use32;
}

static void locate_groups(Linker *linker, uint32_t index)
{
    const ImageModule *linked = &linker->image->modules.items[index];
    for (uint32_t i = 0; i < linked->module->groups.count; i++) {
        LinkedGroup *group = &linker->groups.items[linker->bindings[index].groups[i]];
        VECTOR_EACH(const uint32_t, member, &linked->module->groups.items[i].segments) {
            widen_group(group, &linker->image->segments.items[linked->parts[*member].segment]);
        }
    }
}

/*
 * A 16-bit group should fit in 64 KiB. Checking the fixups is not enough, because an object may
 * keep an offset in the field itself, where its overflow goes unseen. LINK allows such a group, so
 * this is only a warning.
 */
static void check_groups(Linker *linker)
{
    VECTOR_EACH(const LinkedGroup, group, &linker->groups) {
        const uint64_t size = group->end - group->start.frame;
        if (!group->use32 && size > SEGMENT16_SIZE) {
            report_warning(linker->errors.diagnostics, WARNING_MIXED_FRAME, NOWHERE,
                           "the 16-bit group %s exceeds 64 KiB by %llu bytes", group->name,
                           (unsigned long long)(size - SEGMENT16_SIZE));
        }
    }
}

void locate_parts(Linker *linker)
{
    Image *image = linker->image;
    for (uint32_t i = 0; i < image->modules.count; i++) {
        locate_groups(linker, i);
    }
    if (!image->linear &&
        (image->modules.count > 1 || image->located || image->format == FORMAT_EXE)) {
        check_groups(linker);
    }
    for (uint32_t i = 0; i < image->modules.count; i++) {
        const ImageModule *linked = &image->modules.items[i];
        for (uint32_t j = 0; j < linked->module->segments.count; j++) {
            ImagePart *part = &linked->parts[j];
            const ImageSegment *segment = &image->segments.items[part->segment];
            part->file_offset =
                (int64_t)(segment->load_address + part->address) - (int64_t)image->start;
            part->address += segment->address;
            part->frame = image_frame(image, i, (Address){.target = {REFER_SEGMENT, j}}).frame;
        }
    }
}
