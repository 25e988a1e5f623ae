/*
 * Splits an OMF file into records and fields (format.h draws them). Every field is read through
 * cursor_bytes, which checks it against the end of the record.
 */
#include "src/format/omf/cursor.h"

#include "src/diag/diagnostics.h"
#include "src/diag/source_map.h"
#include "src/format/omf/format.h"
#include "src/support/buffer.h"
#include "src/support/text.h"

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

const char *omf_type_name(unsigned type)
{
    static const char *const names[UINT8_MAX + 1] = {
        [0x6E] = "RHEADR",  [0x70] = "REGINT",  [0x72] = "REDATA",  [0x74] = "RIDATA",
        [0x76] = "OVLDEF",  [0x78] = "ENDREC",  [0x7A] = "BLKDEF",  [0x7C] = "BLKEND",
        [0x7E] = "DEBSYM",  [0x80] = "THEADR",  [0x82] = "LHEADR",  [0x84] = "PEDATA",
        [0x86] = "PIDATA",  [0x88] = "COMENT",  [0x8A] = "MODEND",  [0x8C] = "EXTDEF",
        [0x8E] = "TYPDEF",  [0x90] = "PUBDEF",  [0x92] = "LOCSYM",  [0x94] = "LINNUM",
        [0x96] = "LNAMES",  [0x98] = "SEGDEF",  [0x9A] = "GRPDEF",  [0x9C] = "FIXUPP",
        [0xA0] = "LEDATA",  [0xA2] = "LIDATA",  [0xA4] = "LIBHED",  [0xA6] = "LIBNAM",
        [0xA8] = "LIBLOC",  [0xAA] = "LIBDIC",  [0xB0] = "COMDEF",  [0xB2] = "BAKPAT",
        [0xB4] = "LEXTDEF", [0xB6] = "LPUBDEF", [0xB8] = "LCOMDEF", [0xBC] = "CEXTDEF",
        [0xC2] = "COMDAT",  [0xC4] = "LINSYM",  [0xC6] = "ALIAS",   [0xC8] = "NBKPAT",
        [0xCA] = "LLNAMES", [0xCC] = "VERNUM",  [0xCE] = "VENDEXT",
    };
    return names[type & UINT8_MAX & ~(unsigned)OMF_WIDE];
}

void cursor_fail(OmfCursor *cursor, const char *format, ...)
{
    if (cursor->failed) {
        return;
    }
    cursor->failed = true;
    Buffer message = {0};
    buffer_printf(&message, "%s: at offset 0x%zX", cursor->path, cursor->record);
    if (omf_type_name(cursor->type)) {
        buffer_printf(&message, ", %s", omf_type_name(cursor->type));
    }
    buffer_printf(&message, ": ");
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    report_error(cursor->diagnostics, NOWHERE, "%s", buffer_string(&message));
    buffer_free(&message);
}

static void check_sum(OmfCursor *cursor)
{
    const uint8_t *bytes = (const uint8_t *)cursor->file.start;
    unsigned sum = 0;
    for (size_t i = cursor->record; i < cursor->end; i++) {
        sum += bytes[i];
    }
    /*
     * A checksum of 0 means "not computed". Comments are not checked, because Microsoft patched
     * some without correcting their checksums.
     */
    if (cursor->type != OMF_COMENT && bytes[cursor->end] && bytes[cursor->end] != (uint8_t)-sum) {
        cursor_fail(cursor,
                    "the checksum is %02Xh, but the record needs %02Xh; the file is damaged",
                    bytes[cursor->end], (uint8_t)-sum);
    }
}

bool cursor_next_record(OmfCursor *cursor)
{
    cursor->record = cursor->end ? cursor->end + 1 : 0;
    cursor->type = 0;
    const size_t left = cursor->file.length - cursor->record;
    if (left < OMF_HEADER_SIZE) {
        cursor_fail(cursor, "the file is truncated: it ends before a MODEND record");
        return false;
    }
    const uint8_t *header = (const uint8_t *)cursor->file.start + cursor->record;
    const size_t length = (size_t)load_number(header + 1, 2);
    cursor->type = (OmfType)(header[0] & ~OMF_WIDE);
    cursor->wide = header[0] & OMF_WIDE;
    if (!length) {
        cursor_fail(cursor, "a record cannot have a length of 0; the file is damaged");
    } else if (length > left - OMF_HEADER_SIZE) {
        cursor_fail(cursor, "the file is truncated: the record needs %zu bytes, and %zu are left",
                    length, left - OMF_HEADER_SIZE);
    } else {
        cursor->next = cursor->record + OMF_HEADER_SIZE;
        cursor->end = cursor->next + length - 1;
        check_sum(cursor);
    }
    return !cursor->failed;
}

bool cursor_has_more(const OmfCursor *cursor)
{
    return !cursor->failed && cursor->next < cursor->end;
}

Text cursor_bytes(OmfCursor *cursor, size_t length)
{
    if (!cursor->failed && length > cursor->end - cursor->next) {
        cursor_fail(cursor, "the field at 0x%zX runs past the end of the record", cursor->next);
    }
    if (cursor->failed) {
        return text_of("");
    }
    cursor->next += length;
    return (Text){cursor->file.start + cursor->next - length, length};
}

Text cursor_rest(OmfCursor *cursor)
{
    return cursor_bytes(cursor, cursor->end - cursor->next);
}

uint32_t cursor_number(OmfCursor *cursor, size_t size)
{
    const Text field = cursor_bytes(cursor, size);
    return (uint32_t)load_number((const uint8_t *)field.start, field.length);
}

uint32_t cursor_offset(OmfCursor *cursor)
{
    return cursor_number(cursor, cursor->wide ? 4 : 2);
}

/* If the first byte has its top bit set, its other seven bits are the high byte of two. */
uint32_t cursor_index(OmfCursor *cursor)
{
    const uint32_t first = cursor_number(cursor, 1);
    return first & OMF_LONG_INDEX ? (first - OMF_LONG_INDEX) << 8 | cursor_number(cursor, 1)
                                  : first;
}

Text cursor_name(OmfCursor *cursor)
{
    return cursor_bytes(cursor, cursor_number(cursor, 1));
}
