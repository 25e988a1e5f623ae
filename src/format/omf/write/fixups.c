/*
 * Writes OMF fixups. A FIXUPP record follows the LEDATA record that it patches, and has one
 * subrecord for each fixup. The subrecord says which field to patch, and then with what address:
 *
 *       7   6   5 4 3 2    1 0      7 ... 0
 *     +---+---+----------+--------------------+
 *     | 1 | M | Location | offset in LEDATA   |    two bytes, high byte first
 *     +---+---+----------+--------------------+
 *       7   6 5 4   3   2   1 0
 *     +---+-------+---+---+--------+
 *     | F | frame | T | P | target |               the Fix Data byte
 *     +---+-------+---+---+--------+
 *     frame's index, target's index, displacement
 *
 *     M              1 for an offset in the frame, 0 for a self-relative one, as in CALL
 *     Location       the kind of field: 1 a 16-bit offset, 2 a segment, 3 a far pointer, ...
 *     frame, target  an OmfMethod: what kind of index follows; some frames need none
 *     F, T           1 if the frame or target comes from a thread, which we never write
 *     P              1 if the displacement (the addend) is 0 and is left out
 *
 * For example, if msg is at offset 5 of segment 2, which is in group 1:
 *
 *     mov dx, OFFSET DGROUP:msg     LEDATA   BA 00 00
 *                                   FIXUPP   C4 01    M = 1, a 16-bit offset, at byte 1
 *                                            10       the frame is a group, the target a segment
 *                                            01 02    group 1, segment 2
 *                                            05 00    plus 5
 */
#include "src/format/omf/format.h"
#include "src/format/omf/records.h"
#include "src/format/omf/write/write.h"
#include "src/module/module.h"
#include "src/module/module_query.h"

#include <stdint.h>

void write_omf_address(OmfWriter *writer, Address address)
{
    RecordWriter *records = &writer->records;
    Reference frame = address.frame;
    if (frame.kind == REFER_NONE && address.target.kind == REFER_SEGMENT) {
        frame = writer->frames[address.target.index];
    }
    /* Not every linker accepts "the target's frame" for a start address, so MODEND names it. */
    const bool is_start = records->type == OMF_MODEND;
    const bool by_target =
        frame.kind == REFER_NONE || (!is_start && same_reference(frame, address.target));
    const bool displaced = address.addend || is_start;
    const unsigned frame_method = by_target ? OMF_BY_TARGET : omf_method(frame.kind);
    record_number(records,
                  frame_method << OMF_FRAME_SHIFT | (displaced ? 0U : OMF_NO_DISPLACEMENT) |
                      omf_method(address.target.kind),
                  1);
    if (!by_target) {
        record_index(records, frame.index + 1);
    }
    record_index(records, address.target.index + 1);
    if (displaced) {
        record_offset(records, (uint64_t)address.addend);
    }
}

/* A 32-bit offset or a displacement over 16 bits needs the 32-bit variant of FIXUPP. */
static bool needs_wide_record(const Fixup *fixup)
{
    return fixup->kind == FIXUP_OFFSET32 || fixup->kind == FIXUP_POINTER48 ||
           fixup->address.addend > UINT16_MAX;
}

/* One subrecord. The offset in the LEDATA has ten bits, and its top two go in the first byte. */
static void write_fixup(OmfWriter *writer, const Fixup *fixup, uint64_t data_start)
{
    const uint64_t data_offset = fixup->offset - data_start;
    const unsigned mode = fixup->relative ? 0U : OMF_SEGMENT_RELATIVE;
    const unsigned location = (unsigned)omf_location(fixup->kind) << OMF_LOCATION_SHIFT;
    record_number(&writer->records, OMF_FIXUP | mode | location | data_offset >> 8, 1);
    record_number(&writer->records, data_offset, 1);
    write_omf_address(writer, fixup->address);
}

void write_omf_fixups(OmfWriter *writer, const Fixup *fixups, uint32_t count, uint64_t data_start)
{
    bool wide = false;
    for (uint32_t i = 0; i < count; i++) {
        wide = wide || needs_wide_record(&fixups[i]);
    }
    record_begin(&writer->records, OMF_FIXUPP, wide);
    for (uint32_t i = 0; i < count; i++) {
        write_fixup(writer, &fixups[i], data_start);
    }
}
