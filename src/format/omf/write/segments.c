/*
 * Writes the LNAMES, SEGDEF and GRPDEF records. The names of all segments, classes and groups are
 * listed first, in LNAMES, and the other two records refer to them by index.
 */
#include "src/format/omf/write/write.h"

#include "src/module/module_query.h"
#include "src/support/name_map.h"

enum { LARGEST_ALIGNMENT = 4096 };

/* Adds a name to LNAMES unless it is there already. `names` maps it to its index. */
static void list_name(OmfWriter *writer, NameMap *names, const char *name, Location at)
{
    const uint32_t next = names->count + 1;
    if (name_map_intern(names, name, next) == next) {
        write_omf_name(writer, name, at);
        record_end_item(&writer->records);
    }
}

static void write_names(OmfWriter *writer, NameMap *names)
{
    record_begin(&writer->records, OMF_LNAMES, false);
    record_start_items(&writer->records);
    list_name(writer, names, "", NOWHERE);
    VECTOR_EACH(const ModuleSegment, segment, &writer->module->segments) {
        list_name(writer, names, segment->attributes.name, segment->at);
        list_name(writer, names, segment_class(&segment->attributes), segment->at);
    }
    VECTOR_EACH(const ModuleGroup, group, &writer->module->groups) {
        list_name(writer, names, group->name, NOWHERE);
    }
    check_omf_count(writer, names->count, "names of segments, classes and groups");
}

/* The field value for the smallest of OMF's alignments that is at least `alignment`. */
static unsigned alignment_field(uint32_t alignment)
{
    unsigned best = 0;
    for (unsigned field = 0; field < OMF_FIELD_VALUES; field++) {
        if (omf_alignments[field] >= alignment &&
            (!best || omf_alignments[field] < omf_alignments[best])) {
            best = field;
        }
    }
    return best;
}

/* SEGDEF's first byte, as drawn in format.h. An alignment field of 0 means an AT segment. */
static unsigned attribute_byte(const SegmentAttributes *attributes)
{
    const unsigned width = attributes->use32 || attributes->in_page ? OMF_USE32 : 0;
    if (attributes->combine == COMBINE_AT) {
        return width;
    }
    unsigned combine = attributes->is_memory ? OMF_COMBINE_MEMORY : 0;
    while (!attributes->is_memory && omf_combines[combine] != attributes->combine) {
        combine++;
    }
    return alignment_field(segment_alignment(attributes)) << OMF_ALIGN_SHIFT |
           combine << OMF_COMBINE_SHIFT | width;
}

static void check_segment(OmfWriter *writer, const ModuleSegment *segment)
{
    const SegmentAttributes *attributes = &segment->attributes;
    if (!attributes->use32 && segment->size > SEGMENT16_SIZE) {
        report_module_error(
            &writer->errors, writer->module, segment->at,
            "the 16-bit segment %s is %llu bytes over 64 KiB; split it, or make it USE32",
            attributes->name, (unsigned long long)(segment->size - SEGMENT16_SIZE));
    }
    if (attributes->alignment > LARGEST_ALIGNMENT) {
        report_module_error(&writer->errors, writer->module, segment->at,
                            "OMF cannot align segment %s to more than %d bytes", attributes->name,
                            LARGEST_ALIGNMENT);
    }
}

/* SEGDEF: the attributes, an AT segment's address, the size, and indices of three names. */
static void write_segment(OmfWriter *writer, const NameMap *names, const ModuleSegment *segment)
{
    RecordWriter *records = &writer->records;
    const SegmentAttributes *attributes = &segment->attributes;
    const bool big = segment->size == (attributes->use32 ? 1ULL << 32 : SEGMENT16_SIZE);
    check_segment(writer, segment);
    record_begin(records, OMF_SEGDEF, attributes->use32);
    record_number(records, attribute_byte(attributes) | (big ? OMF_BIG : 0), 1);
    if (attributes->combine == COMBINE_AT) {
        record_number(records, attributes->paragraph, 2);
        record_number(records, 0, 1);
    }
    record_offset(records, big ? 0 : segment->size);
    record_index(records, name_map_find(names, attributes->name));
    record_index(records, name_map_find(names, segment_class(attributes)));
    record_index(records, name_map_find(names, "")); /* the overlay */
}

/*
 * GRPDEF: the name's index and the members. It cannot be split, since each record defines a new
 * group. FLAT lists no members, because every segment belongs to it.
 */
static void write_group(OmfWriter *writer, const NameMap *names, const ModuleGroup *group)
{
    RecordWriter *records = &writer->records;
    record_begin(records, OMF_GRPDEF, false);
    record_index(records, name_map_find(names, group->name));
    for (uint32_t i = 0; i < group->segments.count && !is_flat_group(group->name); i++) {
        record_number(records, OMF_GROUP_MEMBER, 1);
        record_index(records, group->segments.items[i] + 1);
    }
    if (records->body.length >= UINT16_MAX) {
        report_module_error(&writer->errors, writer->module, NOWHERE,
                            "group %s has more segments than an OMF record can list", group->name);
    }
}

void write_omf_segments_and_groups(OmfWriter *writer)
{
    NameMap names = {.exact = true};
    write_names(writer, &names);
    VECTOR_EACH(const ModuleSegment, segment, &writer->module->segments) {
        write_segment(writer, &names, segment);
    }
    VECTOR_EACH(const ModuleGroup, group, &writer->module->groups) {
        write_group(writer, &names, group);
    }
    name_map_free(&names);
}
