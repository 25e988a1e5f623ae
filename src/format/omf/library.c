/*
 * Reads a library: object modules in a row, and a dictionary of their public names. A member is
 * read only when it is needed. Microsoft's layout is:
 *
 *     header       a record of type F0h that fills one page: where the dictionary is, and its size
 *     members      each starts at a multiple of the page size
 *     dictionary   blocks of 512 bytes. Each of a block's first 37 bytes is 0, or half the offset
 *                  in the block of an entry: a name, and its member's page number
 *     F2h record   optional: the "extended dictionary", which lists what each member depends on
 *
 * The dictionary is a hash table. It is copied whole into a NameMap, so its hash is not needed.
 *
 * Intel's layout is all records: LIBHED, the members, LIBNAM with their names, LIBLOC with their
 * offsets, and LIBDIC with the public names of each.
 */
#include "src/format/omf/library.h"

#include "src/diag/diagnostics.h"
#include "src/diag/source_map.h"
#include "src/format/omf/cursor.h"
#include "src/format/omf/format.h"
#include "src/format/omf/read/read.h"
#include "src/module/describe.h"
#include "src/module/module.h"
#include "src/module/module_query.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/name_map.h"
#include "src/support/text.h"
#include "src/support/vector.h"

#include <stdint.h>
#include <string.h>

enum { DICTIONARY_BLOCK = 512, BUCKETS = 37, SMALLEST_PAGE = 16, INTEL_BLOCK = 128 };

static uint8_t byte_at(Text file, uint64_t offset)
{
    return offset < file.length ? (uint8_t)file.start[offset] : 0;
}

bool omf_is_library(Text file)
{
    return byte_at(file, 0) == OMF_LIBRARY || byte_at(file, 0) == OMF_LIBHED;
}

/* What the members' offsets are multiples of. */
static size_t page_size(Text file)
{
    return byte_at(file, 0) == OMF_LIBHED
               ? 1
               : OMF_HEADER_SIZE + byte_at(file, 1) + ((size_t)byte_at(file, 2) << 8);
}

/* Points the cursor at bytes that are not a record. They must lie in the file. */
static void select_bytes(OmfCursor *cursor, size_t start, size_t end)
{
    cursor->record = cursor->next = start;
    cursor->end = end;
}

static void add_name(OmfLibrary *library, OmfCursor *cursor, Text name, uint64_t offset)
{
    if (!offset || offset >= library->file.length) {
        cursor_fail(cursor, "the dictionary points outside the library; the file is damaged");
        return;
    }
    const char *kept = arena_string(&library->arena, name.start, name.length);
    name_map_intern(&library->names, kept, (uint32_t)offset);
    name_map_intern(&library->exact_names, kept, (uint32_t)offset);
}

static void read_dictionary_block(OmfLibrary *library, OmfCursor *cursor, size_t block)
{
    for (size_t i = 0; i < BUCKETS && !cursor->failed; i++) {
        const size_t entry = 2 * (size_t)byte_at(library->file, block + i);
        if (entry) {
            select_bytes(cursor, block + entry, block + DICTIONARY_BLOCK);
            const Text name = cursor_name(cursor);
            add_name(library, cursor, name, cursor_number(cursor, 2) * page_size(library->file));
        }
    }
}

static void open_microsoft(OmfLibrary *library, OmfCursor *cursor)
{
    const Text file = library->file;
    if (page_size(file) < SMALLEST_PAGE || page_size(file) > file.length) {
        cursor_fail(cursor, "a library cannot have pages of %zu bytes", page_size(file));
        return;
    }
    select_bytes(cursor, OMF_HEADER_SIZE, SMALLEST_PAGE);
    const uint64_t start = cursor_number(cursor, 4);
    const uint64_t end = start + ((uint64_t)cursor_number(cursor, 2) * DICTIONARY_BLOCK);
    if (end > file.length) {
        cursor_fail(cursor, "the library is truncated: it ends before its dictionary does");
    }
    for (uint64_t block = start; block < end && !cursor->failed; block += DICTIONARY_BLOCK) {
        read_dictionary_block(library, cursor, (size_t)block);
    }
    library->has_extended_dictionary = byte_at(file, end) == OMF_EXTENDED_DICTIONARY;
}

/* Intel gives an offset as a block number, and a byte in the block. */
static uint64_t read_intel_offset(OmfCursor *cursor)
{
    const uint64_t block = cursor_number(cursor, 2);
    return (block * INTEL_BLOCK) + cursor_number(cursor, 2);
}

static void expect_record(OmfCursor *cursor, OmfType type)
{
    if (!cursor->failed && cursor_next_record(cursor) && cursor->type != type) {
        cursor_fail(cursor, "a %s record should be here; the file is damaged", omf_type_name(type));
    }
}

/* In LIBDIC, an empty name ends each member's list. */
static void open_intel(OmfLibrary *library, OmfCursor *cursor)
{
    expect_record(cursor, OMF_LIBHED);
    cursor_number(cursor, 2); /* the number of members */
    const uint64_t tables = read_intel_offset(cursor);
    if (!tables || tables >= library->file.length) {
        cursor_fail(cursor, "the library is truncated: it ends before its dictionary does");
        return;
    }
    cursor->end = (size_t)tables - 1;
    expect_record(cursor, OMF_LIBNAM);
    expect_record(cursor, OMF_LIBLOC);
    OmfCursor offsets = *cursor;
    expect_record(cursor, OMF_LIBDIC);
    while (cursor_has_more(&offsets) && !cursor->failed) {
        const uint64_t offset = read_intel_offset(&offsets);
        cursor->failed = offsets.failed;
        for (Text name = cursor_name(cursor); name.length; name = cursor_name(cursor)) {
            add_name(library, cursor, name, offset);
        }
    }
}

bool omf_library_open(const char *path, Text file, Diagnostics *diagnostics, OmfLibrary *library)
{
    *library = (OmfLibrary){.path = path, .file = file, .exact_names.exact = true};
    OmfCursor cursor = {.path = path, .file = file, .diagnostics = diagnostics};
    if (!omf_is_library(file)) {
        report_error(diagnostics, NOWHERE, "'%s' is not an OMF library", path);
        return false;
    }
    (byte_at(file, 0) == OMF_LIBHED ? open_intel : open_microsoft)(library, &cursor);
    return !cursor.failed;
}

void omf_library_free(OmfLibrary *library)
{
    name_map_free(&library->names);
    name_map_free(&library->exact_names);
    arena_free(&library->arena);
}

uint32_t omf_library_find(const OmfLibrary *library, const char *name)
{
    const uint32_t exact = name_map_find(&library->exact_names, name);
    return exact != NO_INDEX ? exact : name_map_find(&library->names, name);
}

/* Returns the offset after the member, or 0 after an error. */
static size_t read_member(const OmfLibrary *library, size_t offset, bool for_dump,
                          Diagnostics *diagnostics, Module *module)
{
    OmfReader reader = omf_reader(library->path, library->file, diagnostics, module);
    reader.for_dump = for_dump;
    omf_reader_seek(&reader, offset);
    if (omf_read_record(&reader)) {
        Buffer path = {0};
        buffer_printf(&path, "%s(", library->path);
        add_printable(&path, text_of(module->name));
        buffer_add_char(&path, ')');
        module->path = arena_string(&module->arena, buffer_string(&path), path.length);
        buffer_free(&path);
        while (omf_read_record(&reader)) {
        }
    }
    omf_reader_free(&reader);
    return reader.cursor.failed ? 0 : reader.cursor.end + 1;
}

bool omf_library_read(const OmfLibrary *library, uint32_t offset, Diagnostics *diagnostics,
                      Module *module)
{
    return read_member(library, offset, false, diagnostics, module) != 0;
}

/* A name that is local to the member is not in the dictionary, and is left out. */
static void dump_member(const OmfLibrary *library, size_t offset, size_t end, const Module *module,
                        Buffer *out)
{
    buffer_printf(out, "%06zX  member \"%s\", %zu bytes\n", offset, module->name, end - offset);
    VECTOR_EACH(const ModuleSymbol, symbol, &module->symbols) {
        if (omf_library_find(library, symbol->name) == offset) {
            buffer_printf(out, "        %s\n", symbol->name);
        }
    }
}

bool omf_library_dump(const char *path, Text file, Diagnostics *diagnostics, Buffer *out)
{
    OmfLibrary library;
    size_t offset = 0;
    if (omf_library_open(path, file, diagnostics, &library)) {
        offset = OMF_HEADER_SIZE + (size_t)load_number((const uint8_t *)file.start + 1, 2);
    }
    while (offset && (byte_at(file, offset) == OMF_THEADR || byte_at(file, offset) == OMF_LHEADR)) {
        Module module = {0};
        const size_t end = read_member(&library, offset, true, diagnostics, &module);
        if (end) {
            dump_member(&library, offset, end, &module, out);
        }
        module_free(&module);
        offset = (size_t)align_up(end, page_size(file));
    }
    omf_library_free(&library);
    return offset != 0;
}
