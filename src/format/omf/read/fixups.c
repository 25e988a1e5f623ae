/*
 * Reads FIXUPP records, which hold two kinds of subrecord. One that starts with a 1 bit is a fixup
 * for the preceding data record; write/fixups.c draws it. The other defines a thread: one of four
 * frames or four targets that later fixups can refer to by number, to save space.
 *
 *       7   6   5   4 3 2    1 0
 *     +---+---+---+--------+--------+
 *     | 0 | D | 0 | method | number |    then an index, if the method takes one
 *     +---+---+---+--------+--------+
 *
 * D is 1 for a frame and 0 for a target.
 */
#include "src/format/omf/cursor.h"
#include "src/format/omf/format.h"
#include "src/format/omf/read/read.h"
#include "src/module/module.h"
#include "src/module/module_query.h"
#include "src/support/name_map.h"
#include "src/support/vector.h"

#include <stdint.h>

enum { METHOD_MASK = 7, TARGET_METHOD_MASK = 3, LOCATION_MASK = 15 };

/* Reads the index that a frame's or target's method takes, if it takes one. */
static OmfDatum read_datum(OmfReader *reader, bool of_frame, unsigned method)
{
    OmfDatum datum = {.defined = true, .method = (OmfMethod)method};
    if (method <= OMF_BY_EXTERNAL) {
        datum.reference = read_reference(reader, omf_reference_kind(datum.method));
    } else if (method == OMF_BY_NUMBER || method > OMF_BY_TARGET) {
        cursor_fail(&reader->cursor, "the %s method %u is not supported",
                    of_frame ? "frame" : "target", method);
    }
    return datum;
}

static void read_thread(OmfReader *reader, unsigned byte)
{
    OmfThread thread = {.of_frame = byte & OMF_THREAD_OF_FRAME, .number = byte % OMF_THREADS};
    const unsigned mask = thread.of_frame ? METHOD_MASK : TARGET_METHOD_MASK;
    thread.datum = read_datum(reader, thread.of_frame, byte >> 2 & mask);
    reader->threads[thread.of_frame][thread.number] = thread.datum;
    *VECTOR_ADD(&reader->new_threads) = thread;
}

/*
 * `field` comes from the Fix Data byte: a thread's number if `by_thread`, and otherwise a method.
 */
static OmfDatum read_datum_or_thread(OmfReader *reader, bool of_frame, bool by_thread,
                                     unsigned field)
{
    if (!by_thread) {
        return read_datum(reader, of_frame, field);
    }
    const OmfDatum datum = reader->threads[of_frame][field % OMF_THREADS];
    if (!datum.defined) {
        cursor_fail(&reader->cursor, "it uses %s thread %u, which is not defined",
                    of_frame ? "frame" : "target", field % OMF_THREADS);
    }
    return datum;
}

Address read_address(OmfReader *reader, bool wraps16)
{
    OmfCursor *cursor = &reader->cursor;
    const unsigned byte = cursor_number(cursor, 1);
    const OmfDatum frame = read_datum_or_thread(reader, true, byte & OMF_FRAME_BY_THREAD,
                                                byte >> OMF_FRAME_SHIFT & METHOD_MASK);
    const OmfDatum target =
        read_datum_or_thread(reader, false, byte & OMF_TARGET_BY_THREAD, byte & TARGET_METHOD_MASK);
    Address address = {.target = target.reference, .frame = frame.reference};
    if (frame.method == OMF_BY_LOCATION && reader->data.present && cursor->type == OMF_FIXUPP &&
        reader->data.segment != NO_INDEX) {
        address.frame = (Reference){REFER_SEGMENT, reader->data.segment};
    } else if (frame.method > OMF_BY_EXTERNAL) {
        address.frame = address.target;
    }
    if (!(byte & OMF_NO_DISPLACEMENT)) {
        address.addend = signed_offset(reader, address.target, cursor_offset(cursor), wraps16);
    }
    return address;
}

static void check_fixup(OmfReader *reader, const Fixup *fixup)
{
    OmfCursor *cursor = &reader->cursor;
    const OmfCursor *contents = &reader->data.contents;
    if (!reader->data.present) {
        cursor_fail(cursor, "no data record comes before this fixup");
    } else if (fixup->offset + fixup_size(fixup->kind) > contents->end - contents->next) {
        cursor_fail(cursor, "the fixup at %03Xh lies outside its data record", fixup->offset);
    } else if (fixup->relative && fixup->kind != FIXUP_LOW_BYTE && fixup->kind != FIXUP_OFFSET16 &&
               fixup->kind != FIXUP_OFFSET32) {
        cursor_fail(cursor, "the fixup at %03Xh is self-relative, but is not an offset",
                    fixup->offset);
    }
}

/* `byte` is the subrecord's first. Its low two bits are the top of the ten-bit offset. */
static void read_fixup(OmfReader *reader, unsigned byte)
{
    OmfCursor *cursor = &reader->cursor;
    const unsigned location = byte >> OMF_LOCATION_SHIFT & LOCATION_MASK;
    Fixup fixup = {
        .offset = (byte & 3) << 8 | cursor_number(cursor, 1),
        .relative = !(byte & OMF_SEGMENT_RELATIVE),
    };
    if (!omf_fixup_kind(location, &fixup.kind)) {
        cursor_fail(cursor, "a fixup cannot have the location type %u", location);
    }
    fixup.address = read_address(reader, offset_size(fixup.kind) < 4);
    check_fixup(reader, &fixup);
    if (!cursor->failed) {
        *VECTOR_ADD(&reader->data.fixups) = fixup;
    }
}

void read_fixups(OmfReader *reader)
{
    reader->new_threads.count = 0;
    while (cursor_has_more(&reader->cursor)) {
        const unsigned byte = cursor_number(&reader->cursor, 1);
        (byte & OMF_FIXUP ? read_fixup : read_thread)(reader, byte);
    }
}
