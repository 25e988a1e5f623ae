/*
 * Reads an OMF object into a Module, in one pass, with a table of handlers by record type. This
 * file handles the records that define names, segments, groups and symbols; data, fixups and
 * comments have files of their own. The input may be damaged, so every index is checked before it
 * is used.
 */
#include "src/format/omf/omf.h"

#include "src/diag/diagnostics.h"
#include "src/format/omf/cursor.h"
#include "src/format/omf/format.h"
#include "src/format/omf/library.h"
#include "src/format/omf/read/read.h"
#include "src/module/describe.h"
#include "src/module/module.h"
#include "src/module/module_query.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/compiler.h"
#include "src/support/name_map.h"
#include "src/support/text.h"
#include "src/support/vector.h"

#include <stdint.h>
#include <string.h>

/* A dump goes to a terminal, so there control characters are escaped. */
const char *copy_name(OmfReader *reader, Text name)
{
    Buffer plain = {0};
    (reader->for_dump ? add_printable : buffer_add_text)(&plain, name);
    const char *kept = arena_string(&reader->module->arena, buffer_string(&plain), plain.length);
    buffer_free(&plain);
    return kept;
}

const char *read_name(OmfReader *reader)
{
    return copy_name(reader, cursor_name(&reader->cursor));
}

/* A symbol that is local to the module gets a suffix, so that no other module's can match it. */
static const char *read_symbol_name(OmfReader *reader)
{
    const OmfType type = reader->cursor.type;
    if (reader->for_dump || (type != OMF_LEXTDEF && type != OMF_LPUBDEF && type != OMF_LCOMDEF)) {
        return read_name(reader);
    }
    Buffer name = {0};
    buffer_add_text(&name, cursor_name(&reader->cursor));
    buffer_printf(&name, " (local to %s)", reader->module->path);
    if (reader->start) {
        buffer_printf(&name, " at %zXh", reader->start); /* two members may have one name */
    }
    const char *kept = copy_name(reader, buffer_text(&name));
    buffer_free(&name);
    return kept;
}

/* Reads an index into LNAMES, and returns that name. */
static const char *read_listed_name(OmfReader *reader)
{
    const uint32_t index = cursor_index(&reader->cursor);
    if (index > reader->names.count) {
        cursor_fail(&reader->cursor, "it refers to name %u, but only %u are defined", index,
                    reader->names.count);
    }
    return index && !reader->cursor.failed ? reader->names.items[index - 1] : "";
}

static Reference checked_reference(OmfReader *reader, ReferenceKind kind, uint32_t index)
{
    const Module *module = reader->module;
    const struct {
        const char *noun;
        uint32_t count;
    } kinds[] = {
        [REFER_SEGMENT] = {"segment", module->segments.count},
        [REFER_GROUP] = {"group", module->groups.count},
        [REFER_EXTERNAL] = {"external", module->externals.count},
    };
    if (!index || index > kinds[kind].count) {
        cursor_fail(&reader->cursor, "it refers to %s %u, which is not defined", kinds[kind].noun,
                    index);
    }
    return reader->cursor.failed ? (Reference){REFER_NONE, 0} : (Reference){kind, index - 1};
}

Reference read_reference(OmfReader *reader, ReferenceKind kind)
{
    return checked_reference(reader, kind, cursor_index(&reader->cursor));
}

static Reference read_optional_reference(OmfReader *reader, ReferenceKind kind)
{
    const uint32_t index = cursor_index(&reader->cursor);
    return index ? checked_reference(reader, kind, index) : (Reference){REFER_NONE, 0};
}

int64_t signed_offset(const OmfReader *reader, Reference target, uint32_t offset, bool wraps16)
{
    const ModuleSegment *segment =
        target.kind == REFER_SEGMENT ? &reader->module->segments.items[target.index] : NULL;
    if (segment && offset <= segment->size) {
        return offset;
    }
    return wraps16 && offset <= UINT16_MAX ? (int16_t)offset : (int32_t)offset;
}

/* The first THEADR names the module. Each also names the file of the line numbers after it. */
static void read_header(OmfReader *reader)
{
    const char *name = read_name(reader);
    if (!reader->module->name) {
        reader->module->name = name;
    }
    *VECTOR_ADD(&reader->module->files) = name;
}

static void read_names(OmfReader *reader)
{
    while (cursor_has_more(&reader->cursor)) {
        const char *name = read_name(reader);
        *VECTOR_ADD(&reader->names) = name;
    }
}

/* Decodes SEGDEF's attribute byte (see format.h). An AT segment's address follows it. */
static SegmentAttributes read_attributes(OmfCursor *cursor, uint32_t byte)
{
    const uint32_t alignment = byte >> OMF_ALIGN_SHIFT;
    const uint32_t combine = (byte >> OMF_COMBINE_SHIFT) % OMF_FIELD_VALUES;
    SegmentAttributes attributes = {
        .alignment = omf_alignments[alignment],
        .combine = omf_combines[combine],
        .use32 = byte & OMF_USE32,
    };
    if (!alignment) {
        attributes.combine = COMBINE_AT;
        attributes.paragraph = (uint16_t)cursor_number(cursor, 2);
        cursor_number(cursor, 1); /* an offset, which linkers ignore */
    } else if (attributes.alignment && combine == OMF_COMBINE_MEMORY) {
        attributes.combine = COMBINE_COMMON;
        attributes.is_memory = true;
    } else if (!attributes.alignment || attributes.combine == COMBINE_AT) {
        cursor_fail(cursor, "the attributes %02Xh have a reserved alignment or combine type", byte);
    }
    return attributes;
}

static void read_segment(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    const uint32_t byte = cursor_number(cursor, 1);
    ModuleSegment segment = {.attributes = read_attributes(cursor, byte)};
    segment.size = cursor_offset(cursor);
    if (byte & OMF_BIG) {
        segment.size = cursor->wide ? 1ULL << 32 : SEGMENT16_SIZE;
    }
    segment.attributes.name = read_listed_name(reader);
    segment.attributes.class_name = read_listed_name(reader);
    cursor_index(cursor); /* the overlay, which linkers ignore */
    segment.is_code = has_code_class(&segment.attributes);
    *VECTOR_ADD(&reader->module->segments) = segment;
    *VECTOR_ADD(&reader->segments) = (OmfSegmentFacts){.wide = cursor->wide};
}

static void read_group(OmfReader *reader)
{
    ModuleGroup *group = VECTOR_ADD(&reader->module->groups);
    *group = (ModuleGroup){.name = read_listed_name(reader)};
    while (cursor_has_more(&reader->cursor)) {
        const uint32_t kind = cursor_number(&reader->cursor, 1);
        if (kind != OMF_GROUP_MEMBER) {
            cursor_fail(&reader->cursor, "a member of type %02Xh is not supported", kind);
        }
        const Reference member = read_reference(reader, REFER_SEGMENT);
        if (!reader->cursor.failed) {
            *VECTOR_ADD(&group->segments) = member.index;
        }
    }
}

/* EXTDEF, COMDEF and their variants, which all share one numbering. */
static void read_externals(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    while (cursor_has_more(cursor)) {
        ModuleExternal external = {
            .name =
                cursor->type == OMF_CEXTDEF ? read_listed_name(reader) : read_symbol_name(reader),
        };
        read_external_type(reader, &external);
        *VECTOR_ADD(&reader->module->externals) = external;
    }
}

ModuleSymbol read_public_base(OmfReader *reader)
{
    const Reference group = read_optional_reference(reader, REFER_GROUP);
    const Reference segment = read_optional_reference(reader, REFER_SEGMENT);
    if (segment.kind == REFER_NONE) {
        return (ModuleSymbol){.paragraph = (uint16_t)cursor_number(&reader->cursor, 2)};
    }
    return (ModuleSymbol){
        .address = {.target = segment, .frame = group.kind == REFER_NONE ? segment : group}};
}

static void read_publics(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    ModuleSymbol symbol = read_public_base(reader);
    const Reference target = symbol.address.target;
    symbol.is_public = true;
    while (cursor_has_more(cursor)) {
        symbol.name = read_symbol_name(reader);
        symbol.address.addend = signed_offset(reader, target, cursor_offset(cursor), false);
        symbol.may_wrap = !cursor->wide && target.kind == REFER_SEGMENT &&
                          signed_offset(reader, target, (uint32_t)symbol.address.addend, true) < 0;
        cursor_index(cursor); /* the type */
        *VECTOR_ADD(&reader->module->symbols) = symbol;
    }
}

static void read_lines(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    cursor_index(cursor); /* the group, which linkers ignore */
    const Reference segment = read_reference(reader, REFER_SEGMENT);
    while (cursor_has_more(cursor)) {
        ModuleLine line = {.segment = segment.index, .file = reader->module->files.count - 1};
        line.line = cursor_number(cursor, 2);
        line.offset = cursor_offset(cursor);
        *VECTOR_ADD(&reader->module->lines) = line;
    }
}

/* CodeView's tables must take no space in the program, so they become empty AT segments. */
static void drop_if_for_debugger(ModuleSegment *segment)
{
    const Text class_name = text_of(segment_class(&segment->attributes));
    if (text_is(class_name, "DEBSYM") || text_is(class_name, "DEBTYP")) {
        segment->attributes.combine = COMBINE_AT;
        segment->size = 0;
    }
}

/* A header record holds just a name, so its length is the name's + 2: length byte and checksum. */
static bool starts_with_header(Text file)
{
    const uint8_t *bytes = (const uint8_t *)file.start;
    if (file.length <= OMF_HEADER_SIZE) {
        return false;
    }
    const uint64_t length = load_number(bytes + 1, 2);
    return (bytes[0] == OMF_THEADR || bytes[0] == OMF_LHEADR) && length == bytes[3] + 2U;
}

static void read_end(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    Module *module = reader->module;
    flush_data(reader);
    if (cursor_number(cursor, 1) & OMF_HAS_START) {
        module->has_entry = true;
        module->entry = read_address(reader, false);
    }
    for (uint32_t i = 0; i < module->segments.count; i++) {
        SegmentAttributes *attributes = &module->segments.items[i].attributes;
        if (module->intel && !reader->segments.items[i].wide) {
            attributes->in_page = attributes->use32;
            attributes->use32 = false;
        }
        if (!reader->segments.items[i].origin_stated) {
            if (omf_starts_as_com(module, i)) {
                drop_blank_psp(&module->segments.items[i]);
            }
            module->segments.items[i].origin = omf_usual_origin(module, i);
        }
        drop_if_for_debugger(&module->segments.items[i]);
    }
    /* Old tools pad a file with garbage, which is ignored; but a second module must not be lost. */
    if (!reader->start && starts_with_header(text_after(cursor->file, cursor->end + 1))) {
        cursor_fail(cursor, "another module follows this one; give each its own file");
    }
    reader->ended = true;
}

static void skip_record(OmfReader *reader)
{
    cursor_rest(&reader->cursor);
}

static const struct {
    uint8_t type;
    void (*read)(OmfReader *reader);
} record_readers[] = {
    {OMF_LEDATA, read_data},       {OMF_FIXUPP, read_fixups},    {OMF_LIDATA, read_data},
    {OMF_THEADR, read_header},     {OMF_LHEADR, read_header},    {OMF_COMENT, read_comment},
    {OMF_LNAMES, read_names},      {OMF_LLNAMES, read_names},    {OMF_SEGDEF, read_segment},
    {OMF_GRPDEF, read_group},      {OMF_EXTDEF, read_externals}, {OMF_LEXTDEF, read_externals},
    {OMF_CEXTDEF, read_externals}, {OMF_COMDEF, read_externals}, {OMF_LCOMDEF, read_externals},
    {OMF_PUBDEF, read_publics},    {OMF_LPUBDEF, read_publics},  {OMF_LINNUM, read_lines},
    {OMF_MODEND, read_end},        {OMF_BLKDEF, skip_record},    {OMF_BLKEND, skip_record},
    {OMF_DEBSYM, skip_record},     {OMF_TYPDEF, read_type},      {OMF_LOCSYM, skip_record},
    {OMF_VERNUM, skip_record},     {OMF_REGINT, read_registers},
};

/* An error, except that a dump shows any record that the standard defines. */
static void read_unsupported_record(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    if (!omf_type_name(cursor->type)) {
        cursor_fail(cursor, "OMF has no record of type %02Xh", cursor->type + cursor->wide);
    } else if (!reader->for_dump) {
        cursor_fail(cursor, "this kind of record is not supported");
    } else if (cursor->type == OMF_COMDAT) {
        /* Fixups may follow a COMDAT, so treat it as a data record in an unknown segment. */
        flush_data(reader);
        reader->data.present = true;
        reader->data.contents = *cursor;
        reader->data.segment = NO_INDEX;
    }
}

/* Checks the start of the file, with special messages for a library and for an ELF file. */
static bool check_start(OmfCursor *cursor, size_t start)
{
    const uint8_t first = start < cursor->file.length ? (uint8_t)cursor->file.start[start] : 0;
    cursor->record = start;
    if (!start && omf_is_library(cursor->file)) {
        cursor_fail(cursor, "this is a library; give it a name that ends in .lib");
    } else if (cursor->file.length >= 4 && memcmp(cursor->file.start, "\177ELF", 4) == 0) {
        cursor_fail(cursor, "this is an ELF file, not an OMF object; link it with ld");
    } else if (first != OMF_THEADR && first != OMF_LHEADR) {
        cursor_fail(cursor, "this is not an OMF object, which starts with a THEADR record");
    }
    return !cursor->failed;
}

bool omf_read_record(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    const bool is_first = !reader->module->name;
    if (reader->ended || (is_first && !check_start(cursor, reader->start)) ||
        !cursor_next_record(cursor)) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(record_readers); i++) {
        if (record_readers[i].type == cursor->type) {
            record_readers[i].read(reader);
            return !cursor->failed;
        }
    }
    read_unsupported_record(reader);
    return !cursor->failed;
}

OmfReader omf_reader(const char *path, Text file, Diagnostics *diagnostics, Module *module)
{
    module->path = arena_string(&module->arena, path, strlen(path));
    return (OmfReader){
        .cursor = {.path = path, .file = file, .diagnostics = diagnostics},
        .module = module,
    };
}

void omf_reader_seek(OmfReader *reader, size_t start)
{
    reader->start = start;
    reader->cursor.end = start - 1; /* as if a record ended just before */
}

void omf_reader_free(OmfReader *reader)
{
    VECTOR_FREE(&reader->names);
    VECTOR_FREE(&reader->segments);
    VECTOR_FREE(&reader->types);
    VECTOR_FREE(&reader->new_threads);
    VECTOR_FREE(&reader->data.fixups);
}

bool omf_read(const char *path, Text file, Diagnostics *diagnostics, Module *module)
{
    OmfReader reader = omf_reader(path, file, diagnostics, module);
    while (omf_read_record(&reader)) {
    }
    omf_reader_free(&reader);
    return !reader.cursor.failed;
}
