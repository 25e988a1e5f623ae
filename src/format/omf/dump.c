/*
 * Prints an OMF object record by record, for --dump. It runs the ordinary reader on one record at a
 * time and describes what that record added to the module, so it shows what the linker would see. A
 * record with no describer is shown in hex.
 */
#include "src/format/omf/omf.h"

#include "src/diag/diagnostics.h"
#include "src/format/omf/cursor.h"
#include "src/format/omf/format.h"
#include "src/format/omf/read/read.h"
#include "src/module/describe.h"
#include "src/module/module.h"
#include "src/module/module_query.h"
#include "src/support/buffer.h"
#include "src/support/compiler.h"
#include "src/support/limits.h"
#include "src/support/text.h"
#include "src/support/vector.h"

#include <stddef.h>
#include <stdint.h>

#define INDENT "        "

enum { BYTES_IN_A_ROW = 16, DEEPEST_INDENT = 16 };

typedef struct {
    OmfReader reader;
    Module module;
    Buffer *out;
    OmfCursor fields; /* at the current record's first field */
    /* The counts before the current record; whatever lies beyond them is new. */
    uint32_t names;
    uint32_t symbols;
    uint32_t externals;
    uint32_t lines;
    uint32_t fixups;
} OmfDump;

static void add_quoted(Buffer *out, Text text)
{
    buffer_add_char(out, '"');
    add_printable(out, text);
    buffer_add_char(out, '"');
}

static void add_hex(Buffer *out, Text bytes)
{
    for (size_t i = 0; i < bytes.length; i++) {
        buffer_printf(out, " %02X", (uint8_t)bytes.start[i]);
    }
}

/* A hex dump, in rows of sixteen bytes with their ASCII. */
static void dump_bytes(Buffer *out, Text bytes, uint64_t offset)
{
    for (size_t done = 0; done < bytes.length; done += BYTES_IN_A_ROW) {
        const Text row = {bytes.start + done, (size_t)lesser(bytes.length - done, BYTES_IN_A_ROW)};
        buffer_printf(out, INDENT "%04llX ", (unsigned long long)offset + done);
        add_hex(out, row);
        buffer_fill(out, ' ', (3 * (BYTES_IN_A_ROW - row.length)) + 2);
        for (size_t i = 0; i < row.length; i++) {
            buffer_add_char(out,
                            (char)(row.start[i] > ' ' && row.start[i] <= '~' ? row.start[i] : '.'));
        }
        buffer_add_char(out, '\n');
    }
}

static void add_reference(const OmfDump *dump, Reference reference)
{
    static const char *const nouns[] = {
        [REFER_SEGMENT] = "segment", [REFER_GROUP] = "group", [REFER_EXTERNAL] = "external"};
    buffer_printf(dump->out, "%s %s", nouns[reference.kind],
                  reference_name(&dump->module, reference));
}

static void add_address(const OmfDump *dump, Address address)
{
    add_reference(dump, address.target);
    if (address.addend) {
        const bool negative = address.addend < 0;
        buffer_printf(dump->out, " %c %04llXh", negative ? '-' : '+',
                      (unsigned long long)(negative ? -address.addend : address.addend));
    }
    if (!same_reference(address.frame, address.target)) {
        buffer_printf(dump->out, ", in the frame of ");
        add_reference(dump, address.frame);
    }
    buffer_add_char(dump->out, '\n');
}

static void dump_header(OmfDump *dump)
{
    buffer_printf(dump->out, INDENT "module \"%s\"\n", *VECTOR_LAST(&dump->module.files));
}

static void dump_names(OmfDump *dump)
{
    for (uint32_t i = dump->names; i < dump->reader.names.count; i++) {
        buffer_printf(dump->out, INDENT "name %u: \"%s\"\n", i + 1, dump->reader.names.items[i]);
    }
}

static void dump_segment(OmfDump *dump)
{
    const ModuleSegment *segment = VECTOR_LAST(&dump->module.segments);
    const SegmentAttributes *attributes = &segment->attributes;
    buffer_printf(dump->out, INDENT "segment %u: %s, class '%s', %04llXh bytes, ",
                  dump->module.segments.count, attributes->name, segment_class(attributes),
                  (unsigned long long)segment->size);
    add_segment_attributes(dump->out, attributes, declared_width(attributes));
    buffer_add_char(dump->out, '\n');
}

static void dump_group(OmfDump *dump)
{
    const ModuleGroup *group = VECTOR_LAST(&dump->module.groups);
    buffer_printf(dump->out, INDENT "group %u: %s", dump->module.groups.count, group->name);
    for (uint32_t i = 0; i < group->segments.count; i++) {
        buffer_printf(dump->out, "%s%s", i ? ", " : " of ",
                      dump->module.segments.items[group->segments.items[i]].attributes.name);
    }
    buffer_add_char(dump->out, '\n');
}

static void dump_externals(OmfDump *dump)
{
    for (uint32_t i = dump->externals; i < dump->module.externals.count; i++) {
        const ModuleExternal *external = &dump->module.externals.items[i];
        buffer_printf(dump->out, INDENT "external %u: %s", i + 1, external->name);
        if (external->far) {
            buffer_printf(dump->out, ", far communal, %u elements of %u bytes",
                          external->element_count, external->element_size);
        } else if (external->communal) {
            buffer_printf(dump->out, ", near communal, %u bytes", external->element_size);
        }
        buffer_add_char(dump->out, '\n');
    }
}

static void dump_publics(OmfDump *dump)
{
    for (uint32_t i = dump->symbols; i < dump->module.symbols.count; i++) {
        const ModuleSymbol *symbol = &dump->module.symbols.items[i];
        buffer_printf(dump->out, INDENT "%s = ", symbol->name);
        if (symbol->address.target.kind != REFER_NONE) {
            add_address(dump, symbol->address);
        } else if (symbol->paragraph) {
            buffer_printf(dump->out, "%04Xh:%04Xh\n", symbol->paragraph,
                          (uint32_t)symbol->address.addend);
        } else {
            buffer_printf(dump->out, "%04Xh\n", (uint32_t)symbol->address.addend);
        }
    }
}

static void dump_lines(OmfDump *dump)
{
    for (uint32_t i = dump->lines; i < dump->module.lines.count; i++) {
        const ModuleLine *line = &dump->module.lines.items[i];
        buffer_printf(dump->out, INDENT "line %u at %s:%04X\n", line->line,
                      dump->module.segments.items[line->segment].attributes.name, line->offset);
    }
}

/* One block of a LIDATA record, indented by depth. The reader has already checked the tree. */
static void dump_block(OmfDump *dump, OmfCursor *cursor, unsigned depth)
{
    buffer_printf(dump->out, INDENT "+%03zX ", cursor->next - dump->reader.data.contents.next);
    buffer_fill(dump->out, ' ', 2 * (size_t)lesser(depth, DEEPEST_INDENT));
    buffer_printf(dump->out, "%u times:", cursor_offset(cursor));
    const uint32_t inner_count = cursor_number(cursor, 2);
    if (!inner_count) {
        add_hex(dump->out, cursor_name(cursor));
    }
    buffer_add_char(dump->out, '\n');
    for (uint32_t i = 0; i < inner_count; i++) {
        dump_block(dump, cursor, depth + 1);
    }
}

static void dump_data(OmfDump *dump)
{
    const OmfData *data = &dump->reader.data;
    OmfCursor contents = data->contents;
    buffer_printf(dump->out, INDENT "%llu bytes at %s:%04X\n", (unsigned long long)data->size,
                  dump->module.segments.items[data->segment].attributes.name, data->offset);
    if (contents.type == OMF_LEDATA) {
        dump_bytes(dump->out, cursor_rest(&contents), data->offset);
    }
    while (cursor_has_more(&contents)) {
        dump_block(dump, &contents, 0);
    }
}

static void dump_thread(OmfDump *dump, const OmfThread *thread)
{
    buffer_printf(dump->out, INDENT "%s thread %u: ", thread->of_frame ? "frame" : "target",
                  thread->number);
    if (thread->datum.method <= OMF_BY_EXTERNAL) {
        add_reference(dump, thread->datum.reference);
    } else {
        buffer_printf(dump->out, "that of the %s",
                      thread->datum.method == OMF_BY_TARGET ? "target" : "location");
    }
    buffer_add_char(dump->out, '\n');
}

/* In LEDATA a fixup is shown at its offset in the segment; in LIDATA, at that in the record. */
static void dump_fixup(OmfDump *dump, const Fixup *fixup)
{
    static const char *const fields[] = {
        [FIXUP_LOW_BYTE] = "low byte of the offset of",
        [FIXUP_HIGH_BYTE] = "high byte of the offset of",
        [FIXUP_OFFSET16] = "16-bit offset of",
        [FIXUP_OFFSET32] = "32-bit offset of",
        [FIXUP_SEGMENT] = "segment value of",
        [FIXUP_POINTER32] = "16:16 pointer to",
        [FIXUP_POINTER48] = "16:32 pointer to",
    };
    const OmfData *data = &dump->reader.data;
    if (data->contents.type == OMF_LEDATA) {
        buffer_printf(dump->out, INDENT "%04X  ", data->offset + fixup->offset);
    } else {
        buffer_printf(dump->out, INDENT "+%03X  ", fixup->offset);
    }
    if (fixup->relative) {
        buffer_printf(dump->out, "%u-bit distance to ", 8 * fixup_size(fixup->kind));
    } else {
        buffer_printf(dump->out, "%s ", fields[fixup->kind]);
    }
    add_address(dump, fixup->address);
}

static void dump_fixups(OmfDump *dump)
{
    VECTOR_EACH(const OmfThread, thread, &dump->reader.new_threads) {
        dump_thread(dump, thread);
    }
    for (uint32_t i = dump->fixups; i < dump->reader.data.fixups.count; i++) {
        dump_fixup(dump, &dump->reader.data.fixups.items[i]);
    }
}

static void dump_note(OmfDump *dump)
{
    const Module *module = &dump->module;
    const OmfNote note = dump->reader.note;
    if (note == OMF_NOTE_WORDS) {
        const WordCount *words = VECTOR_LAST(&module->word_counts);
        buffer_printf(dump->out, "procedure %s has WC %u", words->procedure, words->count);
    } else if (note == OMF_NOTE_NEGATIVE) {
        buffer_printf(dump->out, "%s is negative", module->symbols.items[dump->reader.noted].name);
    } else if (note == OMF_NOTE_DATA || note == OMF_NOTE_STACK) {
        buffer_printf(dump->out, "%s starts as ", note == OMF_NOTE_DATA ? "DS" : "SS");
        add_reference(dump, note == OMF_NOTE_DATA ? module->start_data : module->start_stack);
    } else {
        const ModuleSegment *segment = &module->segments.items[dump->reader.noted];
        buffer_printf(dump->out, "segment %s ", segment->attributes.name);
        if (note == OMF_NOTE_ACCESS) {
            buffer_printf(dump->out, "has the access %s", access_name(segment->attributes.access));
        } else {
            buffer_printf(dump->out, "has its origin at %04Xh", segment->origin);
        }
    }
}

/* The reader has already checked the indices. */
static void dump_weak_externals(OmfDump *dump)
{
    while (cursor_has_more(&dump->fields)) {
        const ModuleExternal *externals = dump->module.externals.items;
        const char *weak = externals[cursor_index(&dump->fields) - 1].name;
        buffer_printf(dump->out, "; %s or else %s", weak,
                      externals[cursor_index(&dump->fields) - 1].name);
    }
}

static const char *comment_title(uint32_t comment_class)
{
    static const char *const titles[UINT8_MAX + 1] = {
        [0x00] = "translator",      [0x01] = "copyright",      [0x81] = "library",
        [0x9C] = "DOS version",     [0x9D] = "memory model",   [0x9E] = "DOSSEG order",
        [0x9F] = "library",         [0xA0] = "OMF extension",  [0xA1] = "debug style",
        [0xA2] = "end of pass one", [0xA3] = "library module", [0xA4] = "executable string",
        [0xA7] = "no padding",      [0xA8] = "weak externals", [0xA9] = "lazy externals",
        [0xDA] = "remark",          [0xDB] = "compiler",       [0xDC] = "date",
        [0xDD] = "time stamp",      [0xDF] = "user's remark",  [0xE9] = "dependency",
    };
    return titles[comment_class] ? titles[comment_class] : "for another tool";
}

static void dump_comment(OmfDump *dump)
{
    cursor_number(&dump->fields, 1);
    const uint32_t comment_class = cursor_number(&dump->fields, 1);
    buffer_printf(dump->out, INDENT "class %02Xh, ", comment_class);
    if (dump->reader.note >= OMF_NOTE_DATA && dump->reader.note <= OMF_NOTE_NEGATIVE) {
        dump_note(dump);
    } else {
        buffer_printf(dump->out, "%s", comment_title(comment_class));
        if (comment_class == OMF_CLASS_WEAK || comment_class == OMF_CLASS_LAZY) {
            dump_weak_externals(dump);
        } else if (cursor_has_more(&dump->fields)) {
            buffer_printf(dump->out, ": ");
            add_quoted(dump->out, cursor_rest(&dump->fields));
        }
    }
    buffer_add_char(dump->out, '\n');
}

static void dump_registers(OmfDump *dump)
{
    const Module *module = &dump->module;
    if (module->has_entry) {
        buffer_printf(dump->out, INDENT "CS:IP starts as ");
        add_address(dump, module->entry);
    }
    if (module->has_stack_pointer) {
        buffer_printf(dump->out, INDENT "SS:SP starts as ");
        add_address(dump, module->stack_pointer);
    }
    if (module->start_data.kind != REFER_NONE) {
        buffer_printf(dump->out, INDENT "DS starts as ");
        add_address(dump, (Address){module->start_data, module->start_data, 0});
    }
}

static void dump_end(OmfDump *dump)
{
    if (dump->module.has_entry) {
        buffer_printf(dump->out, INDENT "start at ");
        add_address(dump, dump->module.entry);
    }
}

static const struct {
    uint8_t type;
    void (*describe)(OmfDump *dump);
} describers[] = {
    {OMF_LEDATA, dump_data},       {OMF_FIXUPP, dump_fixups},    {OMF_LIDATA, dump_data},
    {OMF_THEADR, dump_header},     {OMF_LHEADR, dump_header},    {OMF_COMENT, dump_comment},
    {OMF_LNAMES, dump_names},      {OMF_LLNAMES, dump_names},    {OMF_SEGDEF, dump_segment},
    {OMF_GRPDEF, dump_group},      {OMF_EXTDEF, dump_externals}, {OMF_LEXTDEF, dump_externals},
    {OMF_CEXTDEF, dump_externals}, {OMF_COMDEF, dump_externals}, {OMF_LCOMDEF, dump_externals},
    {OMF_PUBDEF, dump_publics},    {OMF_LPUBDEF, dump_publics},  {OMF_LINNUM, dump_lines},
    {OMF_MODEND, dump_end},        {OMF_REGINT, dump_registers},
};

static void dump_record(OmfDump *dump)
{
    OmfCursor *fields = &dump->fields;
    *fields = dump->reader.cursor;
    fields->next = fields->record + OMF_HEADER_SIZE;
    buffer_printf(dump->out, "%06zX  %s%s (%02Xh), length %zu\n", fields->record,
                  omf_type_name(fields->type), fields->wide ? "32" : "",
                  fields->type + fields->wide, fields->end + 1 - fields->next);
    for (size_t i = 0; i < COUNT_OF(describers); i++) {
        if (describers[i].type == fields->type) {
            describers[i].describe(dump);
            return;
        }
    }
    dump_bytes(dump->out, cursor_rest(fields), 0);
}

bool omf_dump(const char *path, Text file, Diagnostics *diagnostics, Buffer *out)
{
    OmfDump dump = {.out = out};
    dump.reader = omf_reader(path, file, diagnostics, &dump.module);
    dump.reader.for_dump = true;
    while (omf_read_record(&dump.reader)) {
        dump_record(&dump);
        dump.names = dump.reader.names.count;
        dump.symbols = dump.module.symbols.count;
        dump.externals = dump.module.externals.count;
        dump.lines = dump.module.lines.count;
        dump.fixups = dump.reader.data.fixups.count;
        if (out->length > LIMIT_IMAGE_BYTES) {
            cursor_fail(&dump.reader.cursor, "the dump has passed the limit of %d MiB",
                        LIMIT_IMAGE_BYTES >> 20);
        }
    }
    omf_reader_free(&dump.reader);
    module_free(&dump.module);
    return !dump.reader.cursor.failed;
}
