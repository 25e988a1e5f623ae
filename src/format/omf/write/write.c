/*
 * Writes a module as an OMF object. A record can refer only to what earlier ones define, so the
 * order is:
 *
 *     THEADR            the module's name
 *     COMENT            the translator's name, DOSSEG, INCLUDELIB
 *     LNAMES            the names of segments, classes and groups
 *     SEGDEF, GRPDEF    one for each segment, and for each group
 *     EXTDEF, COMDEF    external symbols and communal variables
 *     PUBDEF            public symbols
 *     COMENT            our own notes
 *     LEDATA, LIDATA    the bytes (data.c)
 *     FIXUPP            the fixups, after each LEDATA (fixups.c)
 *     LINNUM            line numbers, under -g
 *     MODEND            the start address
 *
 * For Intel's LINK86, names are in upper case, every symbol has the type that one TYPDEF record
 * defines, and the start address is in a REGINT record.
 *
 * A Module counts from 0 and OMF from 1, hence the "+ 1" on indices.
 */
#include "src/format/omf/omf.h"

#include "src/diag/diagnostics.h"
#include "src/diag/source_map.h"
#include "src/format/omf/format.h"
#include "src/format/omf/records.h"
#include "src/format/omf/write/write.h"
#include "src/module/module.h"
#include "src/module/module_error.h"
#include "src/module/module_query.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/name_map.h"
#include "src/support/text.h"
#include "src/support/value_fits.h"
#include "src/support/vector.h"

#include <stdint.h>
#include <string.h>

enum { LARGEST_LINE = 0x7FFF, LARGEST_ALIGNMENT = 4096 };

static void write_name_in_case(OmfWriter *writer, Text name)
{
    Buffer *body = &writer->records.body;
    record_name(&writer->records, name);
    /* Some linkers are case-sensitive, and the program's other modules may be in any syntax. */
    const bool in_capitals = writer->module->intel && !writer->module->intel_is_guessed;
    for (size_t i = body->length - name.length; in_capitals && i < body->length; i++) {
        body->bytes[i] = (uint8_t)ascii_upper((char)body->bytes[i]);
    }
}

/* The index of a symbol's type: none, or that of the TYPDEF. */
static void write_type_index(OmfWriter *writer)
{
    record_index(&writer->records, writer->module->intel ? 1 : 0);
}

static void write_name(OmfWriter *writer, const char *name, Location at)
{
    const Text text = text_of(name);
    if (text.length > OMF_LONGEST_NAME) {
        report_module_error(&writer->errors, writer->module, at,
                            "a name in an OMF object has at most %d characters; '%.20s...' has %zu",
                            OMF_LONGEST_NAME, name, text.length);
        return;
    }
    write_name_in_case(writer, text);
}

static void check_count(OmfWriter *writer, uint32_t count, const char *things)
{
    if (count > OMF_LARGEST_INDEX) {
        report_module_error(&writer->errors, writer->module, NOWHERE,
                            "an OMF object holds at most %d %s, and this module has %u",
                            OMF_LARGEST_INDEX, things, count);
    }
}

/* A path that is too long loses its start, because its end has the file's name. */
static void write_header(OmfWriter *writer, const char *name)
{
    const Text text = text_of(name);
    record_begin(&writer->records, OMF_THEADR, false);
    write_name_in_case(writer, text.length > OMF_LONGEST_NAME
                                   ? text_after(text, text.length - OMF_LONGEST_NAME)
                                   : text);
}

static RecordWriter *begin_comment(OmfWriter *writer, uint8_t attributes, uint8_t comment_class)
{
    record_begin(&writer->records, OMF_COMENT, false);
    record_number(&writer->records, attributes, 1);
    record_number(&writer->records, comment_class, 1);
    return &writer->records;
}

/* An IMPDEF or EXPDEF comment. An empty second name stands for the first. */
static void write_dll_symbol(OmfWriter *writer, const DllSymbol *symbol)
{
    enum { IMPDEF = 1, EXPDEF = 2, BY_ORDINAL = 0x80, RESIDENT = 0x40, NO_DATA = 0x20 };
    RecordWriter *records =
        begin_comment(writer, OMF_COMMENT_KEEP | OMF_COMMENT_UNLISTED, OMF_CLASS_EXTENSION);
    record_number(records, symbol->library ? IMPDEF : EXPDEF, 1);
    if (symbol->library) {
        record_number(records, symbol->has_ordinal, 1);
        write_name(writer, symbol->name, NOWHERE);
        write_name(writer, symbol->library, NOWHERE);
        if (!symbol->has_ordinal) {
            write_name(writer, symbol->entry ? symbol->entry : "", NOWHERE);
        }
    } else {
        record_number(records,
                      (symbol->has_ordinal ? BY_ORDINAL : 0U) |
                          (symbol->is_resident ? RESIDENT : 0U) |
                          (symbol->has_no_data ? NO_DATA : 0U) | symbol->parameter_words,
                      1);
        write_name(writer, symbol->entry ? symbol->entry : symbol->name, NOWHERE);
        write_name(writer, symbol->entry ? symbol->name : "", NOWHERE);
    }
    if (symbol->has_ordinal) {
        record_number(records, symbol->ordinal, 2);
    }
}

/* The comments that name the translator and pass DOSSEG and INCLUDELIB on to the linker. */
static void write_directives(OmfWriter *writer)
{
    buffer_add_text(&begin_comment(writer, 0, OMF_CLASS_TRANSLATOR)->body, text_of(OMF_SIGNATURE));
    if (writer->module->dos_order) {
        begin_comment(writer, OMF_COMMENT_KEEP, OMF_CLASS_DOSSEG);
    }
    VECTOR_EACH(const DllSymbol, symbol, &writer->module->dll_symbols) {
        write_dll_symbol(writer, symbol);
    }
    VECTOR_EACH(const char *, library, &writer->module->libraries) {
        if (strlen(*library) > OMF_LONGEST_NAME) {
            report_module_error(&writer->errors, writer->module, NOWHERE,
                                "the name of the library '%.20s...' is too long for OMF", *library);
        }
        buffer_add_text(&begin_comment(writer, OMF_COMMENT_KEEP, OMF_CLASS_LIBRARY)->body,
                        text_of(*library));
    }
}

/* Adds a name to LNAMES unless it is there already. `names` maps it to its index. */
static void list_name(OmfWriter *writer, NameMap *names, const char *name, Location at)
{
    const uint32_t next = names->count + 1;
    if (name_map_intern(names, name, next) == next) {
        write_name(writer, name, at);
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
    check_count(writer, names->count, "names of segments, classes and groups");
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

static void write_segments_and_groups(OmfWriter *writer)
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

/* The shift puts the length after its prefix byte, so that both are written as one number. */
static void write_communal_length(RecordWriter *records, uint64_t length)
{
    if (length <= OMF_LARGEST_SHORT_LENGTH) {
        record_number(records, length, 1);
    } else if (length <= UINT16_MAX) {
        record_number(records, OMF_LENGTH_IN_2 | length << 8, 3);
    } else if (length < 1 << 24) {
        record_number(records, OMF_LENGTH_IN_3 | length << 8, 4);
    } else {
        record_number(records, OMF_LENGTH_IN_4 | length << 8, 5);
    }
}

/* A far variable has a count and an element size; a near one has only its total size. */
static void write_communal_size(OmfWriter *writer, const ModuleExternal *communal)
{
    RecordWriter *records = &writer->records;
    const uint64_t size = (uint64_t)communal->element_size * communal->element_count;
    if (writer->module->intel) {
        report_module_error(&writer->errors, writer->module, communal->at,
                            "an object for LINK86 cannot hold a communal variable");
    } else if (size > INT32_MAX) {
        report_module_error(&writer->errors, writer->module, communal->at,
                            "a communal variable in OMF must be smaller than 2 GiB");
    }
    record_number(records, communal->far ? OMF_FAR_COMMUNAL : OMF_NEAR_COMMUNAL, 1);
    if (communal->far) {
        write_communal_length(records, communal->element_count);
    }
    write_communal_length(records, communal->far ? communal->element_size : size);
}

/* EXTDEF and COMDEF share one numbering, so a new record starts whenever the kind changes. */
static void write_externals(OmfWriter *writer)
{
    RecordWriter *records = &writer->records;
    VECTOR_EACH(const ModuleExternal, external, &writer->module->externals) {
        const OmfType type = external->communal ? OMF_COMDEF : OMF_EXTDEF;
        if (records->type != type) {
            record_begin(records, type, false);
            record_start_items(records);
        }
        write_name(writer, external->name, external->at);
        write_type_index(writer);
        if (external->communal) {
            write_communal_size(writer, external);
        }
        record_end_item(records);
    }
}

/* A comment pairs each weak external with its fallback, which must be an external too. */
static void write_weak_externals(OmfWriter *writer)
{
    const ModuleExternal *externals = writer->module->externals.items;
    const uint32_t count = writer->module->externals.count;
    for (uint32_t weak = 0; weak < count; weak++) {
        for (uint32_t i = 0; externals[weak].fallback && i < count; i++) {
            if (strcmp(externals[i].name, externals[weak].fallback) == 0) {
                RecordWriter *records = begin_comment(writer, OMF_COMMENT_KEEP, OMF_CLASS_WEAK);
                record_index(records, weak + 1);
                record_index(records, i + 1);
                break;
            }
        }
    }
}

/* What the symbols in one PUBDEF record have in common. The indices are OMF's, with 0 for none. */
typedef struct {
    uint32_t group;
    uint32_t segment;
    bool wide;
} PublicBase;

/*
 * A constant is in no segment. It needs a wide record if it does not fit in 16 bits, or if it is
 * negative and the module has 32-bit segments.
 */
static PublicBase public_base(const OmfWriter *writer, const Address *address)
{
    if (address->target.kind != REFER_SEGMENT) {
        const int64_t lowest = writer->any_use32 ? 0 : INT16_MIN;
        return (PublicBase){.wide = address->addend < lowest || address->addend > UINT16_MAX};
    }
    const uint32_t segment = address->target.index;
    const Reference frame =
        address->frame.kind == REFER_NONE ? writer->frames[segment] : address->frame;
    return (PublicBase){
        .group = frame.kind == REFER_GROUP ? frame.index + 1 : 0,
        .segment = segment + 1,
        .wide = writer->module->segments.items[segment].attributes.use32,
    };
}

static void begin_publics(RecordWriter *records, PublicBase base)
{
    record_begin(records, OMF_PUBDEF, base.wide);
    record_index(records, base.group);
    record_index(records, base.segment);
    if (!base.segment) {
        record_number(records, 0, 2); /* the frame of a plain number */
    }
    record_start_items(records);
}

static void write_public(OmfWriter *writer, const ModuleSymbol *symbol)
{
    if (!value_fits(symbol->address.addend, writer->records.wide ? 4 : 2)) {
        report_module_error(&writer->errors, writer->module, symbol->at,
                            "the value of the public name '%s' does not fit in %d bits",
                            symbol->name, writer->records.wide ? 32 : 16);
    }
    write_name(writer, symbol->name, symbol->at);
    record_offset(&writer->records, (uint64_t)symbol->address.addend);
    write_type_index(writer);
    record_end_item(&writer->records);
}

/* Consecutive symbols with the same base share a record. */
static void write_publics(OmfWriter *writer)
{
    PublicBase open = {.segment = NO_INDEX};
    VECTOR_EACH(const ModuleSymbol, symbol, &writer->module->symbols) {
        if (symbol->is_public) {
            const PublicBase base = public_base(writer, &symbol->address);
            if (base.group != open.group || base.segment != open.segment ||
                base.wide != open.wide) {
                begin_publics(&writer->records, base);
                open = base;
            }
            write_public(writer, symbol);
        }
    }
}

static RecordWriter *begin_note(OmfWriter *writer, OmfNote note)
{
    RecordWriter *records =
        begin_comment(writer, OMF_COMMENT_KEEP | OMF_COMMENT_UNLISTED, OMF_CLASS_AS386);
    record_name(records, text_of(OMF_SIGNATURE));
    record_number(records, note, 1);
    return records;
}

static void note_register(OmfWriter *writer, OmfNote note, Reference value)
{
    if (value.kind != REFER_NONE) {
        RecordWriter *records = begin_note(writer, note);
        record_number(records, omf_method(value.kind), 1);
        record_index(records, value.index + 1);
    }
}

static void note_segment(OmfWriter *writer, OmfNote note, uint32_t index, uint32_t value,
                         size_t size)
{
    RecordWriter *records = begin_note(writer, note);
    record_index(records, index + 1);
    record_number(records, value, size);
}

/* A 16-bit PUBDEF cannot tell -2 from FFFEh, which differ in a 32-bit field. */
static void note_negative_publics(OmfWriter *writer)
{
    uint32_t index = 0;
    VECTOR_EACH(const ModuleSymbol, symbol, &writer->module->symbols) {
        if (symbol->is_public && symbol->address.addend < 0 &&
            !public_base(writer, &symbol->address).wide) {
            record_number(begin_note(writer, OMF_NOTE_NEGATIVE), index, 4);
        }
        index += symbol->is_public;
    }
}

/* Writes what OMF has no record for as comments, which other linkers ignore. */
static void write_notes(OmfWriter *writer)
{
    const Module *module = writer->module;
    note_register(writer, OMF_NOTE_DATA, module->start_data);
    note_register(writer, OMF_NOTE_STACK, module->start_stack);
    for (uint32_t i = 0; i < module->segments.count; i++) {
        const ModuleSegment *segment = &module->segments.items[i];
        if (segment->attributes.access != ACCESS_UNSTATED) {
            note_segment(writer, OMF_NOTE_ACCESS, i, segment->attributes.access, 1);
        }
        const bool fills_psp = omf_starts_as_com(module, i) && segment->origin < COM_ORIGIN;
        if (segment->attributes.combine != COMBINE_AT &&
            !(module->verbatim && omf_starts_as_com(module, i)) &&
            (fills_psp || segment->origin != omf_usual_origin(module, i))) {
            note_segment(writer, OMF_NOTE_ORIGIN, i, segment->origin, 4);
        }
    }
    note_negative_publics(writer);
    VECTOR_EACH(const WordCount, word_count, &module->word_counts) {
        RecordWriter *records = begin_note(writer, OMF_NOTE_WORDS);
        write_name(writer, word_count->procedure, NOWHERE);
        record_number(records, word_count->count, 1);
    }
}

/* LINNUM records. They do not name a file, so a new THEADR marks each change of file. */
static void write_lines(OmfWriter *writer, const char *file_named)
{
    const Module *module = writer->module;
    RecordWriter *records = &writer->records;
    const ModuleLine *last = NULL;
    VECTOR_EACH(const ModuleLine, line, &module->lines) {
        if (line->line > LARGEST_LINE) {
            continue;
        }
        if (strcmp(module->files.items[line->file], file_named) != 0) {
            file_named = module->files.items[line->file];
            write_header(writer, file_named);
            last = NULL;
        }
        if (!last || last->segment != line->segment) {
            record_begin(records, OMF_LINNUM,
                         module->segments.items[line->segment].attributes.use32);
            record_index(records, 0); /* no group */
            record_index(records, line->segment + 1);
            record_start_items(records);
        }
        record_number(records, line->line, 2);
        record_offset(records, line->offset);
        record_end_item(records);
        last = line;
    }
}

/* MODEND: a byte of flags, and then any start address, encoded as a fixup's address is. */
static void write_end(OmfWriter *writer)
{
    const Module *module = writer->module;
    const Address entry = module->entry;
    if (module->has_entry && entry.target.kind == REFER_NONE) {
        report_module_error(&writer->errors, module, NOWHERE, "the start address must be a label");
        return;
    }
    const bool has_registers =
        module->intel && (module->start_data.kind || module->start_stack.kind);
    if (has_registers) {
        write_intel_registers(writer);
    }
    /* DOS linkers look for the start address only here, but LINK86 warns if it finds two. */
    if (has_registers && !module->intel_is_guessed) {
        record_begin(&writer->records, OMF_MODEND, false);
        record_number(&writer->records, module->has_entry ? OMF_MAIN_MODULE : 0, 1);
        return;
    }
    const bool wide = module->has_entry && entry.target.kind == REFER_SEGMENT &&
                      module->segments.items[entry.target.index].attributes.use32;
    record_begin(&writer->records, OMF_MODEND, wide);
    if (module->has_entry) {
        record_number(&writer->records, OMF_MAIN_MODULE | OMF_HAS_START | OMF_START_IS_LOGICAL, 1);
        write_omf_address(writer, entry);
    } else {
        record_number(&writer->records, 0, 1);
    }
}

bool omf_write(const Module *module, Diagnostics *diagnostics, Buffer *out)
{
    Arena arena = {0};
    OmfWriter writer = {
        .module = module,
        .errors.diagnostics = diagnostics,
        .records.out = out,
        .frames = default_frames(module, &arena),
    };
    VECTOR_EACH(const ModuleSegment, segment, &module->segments) {
        writer.any_use32 = writer.any_use32 || segment->attributes.use32;
    }
    const char *unnamed = module->intel ? "ANONYMOUS" : module->path; /* as ASM86 has it */
    const char *name = module->name ? module->name : unnamed;
    check_count(&writer, module->segments.count, "segments");
    check_count(&writer, module->externals.count, "external names");
    write_header(&writer, name);
    write_directives(&writer);
    write_segments_and_groups(&writer);
    if (module->intel) {
        write_intel_type(&writer);
    }
    write_externals(&writer);
    write_weak_externals(&writer);
    write_publics(&writer);
    write_notes(&writer);
    for (uint32_t i = 0; i < module->segments.count; i++) {
        write_omf_data(&writer, i);
    }
    write_lines(&writer, name);
    write_end(&writer);
    record_finish(&writer.records);
    arena_free(&arena);
    return !writer.errors.any;
}
