/*
 * Reads the COMENT records that affect a link: DOSSEG, default libraries, weak externals, and
 * as386's own notes (see OmfNote). A COMENT is an attribute byte, a class byte, and contents that
 * depend on the class. Unknown classes are ignored.
 */
#include "src/format/omf/cursor.h"
#include "src/format/omf/format.h"
#include "src/format/omf/read/read.h"
#include "src/module/module.h"
#include "src/module/module_query.h"
#include "src/support/text.h"
#include "src/support/vector.h"

#include <stdint.h>

static Reference read_register_note(OmfReader *reader)
{
    const uint32_t method = cursor_number(&reader->cursor, 1);
    if (method > OMF_BY_EXTERNAL) {
        cursor_fail(&reader->cursor, "target method %u is invalid", method);
        return (Reference){REFER_NONE, 0};
    }
    return read_reference(reader, omf_reference_kind((OmfMethod)method));
}

static void read_segment_note(OmfReader *reader, OmfNote note)
{
    const uint32_t index = read_reference(reader, REFER_SEGMENT).index;
    const uint32_t value = cursor_number(&reader->cursor, note == OMF_NOTE_ORIGIN ? 4 : 1);
    if (reader->cursor.failed) {
        return;
    }
    ModuleSegment *segment = &reader->module->segments.items[index];
    if (value > (note == OMF_NOTE_ORIGIN ? segment->size : ACCESS_ER)) {
        cursor_fail(&reader->cursor, "the value %u is out of range", value);
    } else if (note == OMF_NOTE_ORIGIN) {
        segment->origin = value;
        reader->segments.items[index].origin_stated = true;
    } else {
        segment->attributes.access = (Access)value;
    }
    reader->noted = index;
}

/* PUBDEF's offsets have no sign, so -2 was read as FFFEh. */
static void read_negative_note(OmfReader *reader)
{
    reader->noted = cursor_number(&reader->cursor, 4);
    if (reader->noted >= reader->module->symbols.count) {
        cursor_fail(&reader->cursor, "it refers to public %u, which is not defined", reader->noted);
        return;
    }
    ModuleSymbol *symbol = &reader->module->symbols.items[reader->noted];
    symbol->address.addend = (int16_t)symbol->address.addend;
    symbol->may_wrap = false;
}

/* Other tools may use the same class, so a comment without our signature is ignored. */
static void read_note(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    Module *module = reader->module;
    const Text signature = text_of("\5" OMF_SIGNATURE); /* with its length byte */
    if (cursor->end - cursor->next <= signature.length ||
        !text_equal(cursor_bytes(cursor, signature.length), signature)) {
        return;
    }
    reader->note = (OmfNote)cursor_number(cursor, 1);
    if (reader->note == OMF_NOTE_DATA) {
        module->start_data = read_register_note(reader);
    } else if (reader->note == OMF_NOTE_STACK) {
        module->start_stack = read_register_note(reader);
    } else if (reader->note == OMF_NOTE_ACCESS || reader->note == OMF_NOTE_ORIGIN) {
        read_segment_note(reader, reader->note);
    } else if (reader->note == OMF_NOTE_NEGATIVE) {
        read_negative_note(reader);
    } else if (reader->note == OMF_NOTE_WORDS) {
        const char *procedure = read_name(reader);
        *VECTOR_ADD(&module->word_counts) =
            (WordCount){procedure, (uint8_t)cursor_number(cursor, 1)};
    }
}

/* Pairs of indices: a weak external, and the external to use if it stays undefined. */
static void read_weak_externals(OmfReader *reader, bool skips_libraries)
{
    while (cursor_has_more(&reader->cursor)) {
        const Reference weak = read_reference(reader, REFER_EXTERNAL);
        const Reference fallback = read_reference(reader, REFER_EXTERNAL);
        if (!reader->cursor.failed) {
            ModuleExternal *external = &reader->module->externals.items[weak.index];
            external->fallback = reference_name(reader->module, fallback);
            external->skips_libraries = skips_libraries;
        }
    }
}

/* Exports and hints to other linkers can be ignored in a DOS program; other subtypes cannot. */
static void read_extension(OmfReader *reader)
{
    enum { IMPORT = 1, EXPORT = 2, PROTECTED_LIBRARY = 4, LINKER_FLAGS = 5 };
    const uint32_t subtype = cursor_number(&reader->cursor, 1);
    if (!reader->for_dump && subtype != EXPORT && subtype != PROTECTED_LIBRARY &&
        subtype != LINKER_FLAGS) {
        cursor_fail(&reader->cursor, "the extension %02Xh%s is not supported", subtype,
                    subtype == IMPORT ? ", IMPDEF, an import from a DLL," : "");
    }
}

void read_comment(OmfReader *reader)
{
    OmfCursor *cursor = &reader->cursor;
    cursor_number(cursor, 1); /* attributes for librarians */
    reader->note = 0;
    switch (cursor_number(cursor, 1)) {
    case OMF_CLASS_DOSSEG:
        reader->module->dos_order = true;
        break;
    case OMF_CLASS_OLD_LIBRARY:
    case OMF_CLASS_LIBRARY:
        *VECTOR_ADD(&reader->module->libraries) = copy_name(reader, cursor_rest(cursor));
        break;
    case OMF_CLASS_EXTENSION:
        read_extension(reader);
        break;
    case OMF_CLASS_WEAK:
        read_weak_externals(reader, true);
        break;
    case OMF_CLASS_LAZY:
        read_weak_externals(reader, false);
        break;
    case OMF_CLASS_PHARLAP:
        cursor_fail(cursor, "Phar Lap's Easy OMF-386 is not supported");
        break;
    case OMF_CLASS_AS386:
        read_note(reader);
        break;
    default:
        break;
    }
}
