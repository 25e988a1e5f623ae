/*
 * Writes the COMENT records, which in spite of their name instruct the linker: DOSSEG, default
 * libraries, DLL symbols, weak externals, and as386's own notes (see OmfNote).
 */
#include "src/format/omf/write/write.h"

#include "src/module/module_query.h"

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
        write_omf_name(writer, symbol->name, NOWHERE);
        write_omf_name(writer, symbol->library, NOWHERE);
        if (!symbol->has_ordinal) {
            write_omf_name(writer, symbol->entry ? symbol->entry : "", NOWHERE);
        }
    } else {
        record_number(records,
                      (symbol->has_ordinal ? BY_ORDINAL : 0U) |
                          (symbol->is_resident ? RESIDENT : 0U) |
                          (symbol->has_no_data ? NO_DATA : 0U) | symbol->parameter_words,
                      1);
        write_omf_name(writer, symbol->entry ? symbol->entry : symbol->name, NOWHERE);
        write_omf_name(writer, symbol->entry ? symbol->name : "", NOWHERE);
    }
    if (symbol->has_ordinal) {
        record_number(records, symbol->ordinal, 2);
    }
}

void write_omf_directives(OmfWriter *writer)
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

/* A comment pairs each weak external with its fallback, which must be an external too. */
void write_omf_weak_externals(OmfWriter *writer)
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
            !is_wide_omf_public(writer, symbol)) {
            record_number(begin_note(writer, OMF_NOTE_NEGATIVE), index, 4);
        }
        index += symbol->is_public;
    }
}

void write_omf_notes(OmfWriter *writer)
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
        write_omf_name(writer, word_count->procedure, NOWHERE);
        record_number(records, word_count->count, 1);
    }
}
