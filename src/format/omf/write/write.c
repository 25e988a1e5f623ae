/*
 * Writes a module as an OMF object. A record can refer only to what earlier ones define, so the
 * order is:
 *
 *     THEADR            the module's name
 *     COMENT            the translator's name, DOSSEG, INCLUDELIB (comments.c)
 *     LNAMES            the names of segments, classes and groups (segments.c)
 *     SEGDEF, GRPDEF    one for each segment, and for each group
 *     EXTDEF, COMDEF    external symbols and communal variables (symbols.c)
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
#include "src/support/text.h"
#include "src/support/vector.h"

#include <stdint.h>
#include <string.h>

enum { LARGEST_LINE = 0x7FFF };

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

void write_omf_name(OmfWriter *writer, const char *name, Location at)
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

void check_omf_count(OmfWriter *writer, uint32_t count, const char *things)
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
    check_omf_count(&writer, module->segments.count, "segments");
    check_omf_count(&writer, module->externals.count, "external names");
    write_header(&writer, name);
    write_omf_directives(&writer);
    write_omf_segments_and_groups(&writer);
    if (module->intel) {
        write_intel_type(&writer);
    }
    write_omf_externals(&writer);
    write_omf_weak_externals(&writer);
    write_omf_publics(&writer);
    write_omf_notes(&writer);
    for (uint32_t i = 0; i < module->segments.count; i++) {
        write_omf_data(&writer, i);
    }
    write_lines(&writer, name);
    write_end(&writer);
    record_finish(&writer.records);
    arena_free(&arena);
    return !writer.errors.any;
}
