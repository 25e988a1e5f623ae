/*
 * Reads the records that only Intel's 8086 tools write. ASM86 puts the registers of
 *
 *     END start, DS:data, SS:stack:top
 *
 * in a REGINT record (see format.h), and not in MODEND.
 */
#include "src/format/omf/cursor.h"
#include "src/format/omf/format.h"
#include "src/format/omf/read/read.h"
#include "src/module/module.h"

#include <stdint.h>

/* Only CS:IP and SS:SP have an offset. */
static Address read_physical_address(OmfReader *reader, OmfRegister which)
{
    const ModuleSymbol base = read_public_base(reader);
    Address address = base.address;
    if (address.target.kind == REFER_NONE) {
        cursor_fail(&reader->cursor, "the fixed paragraph %04Xh is not supported", base.paragraph);
    }
    address.addend = which <= OMF_SS_SP ? cursor_number(&reader->cursor, 2) : 0;
    return address;
}

void read_registers(OmfReader *reader)
{
    Module *module = reader->module;
    while (cursor_has_more(&reader->cursor)) {
        const uint32_t byte = cursor_number(&reader->cursor, 1);
        const OmfRegister which = (OmfRegister)(byte >> OMF_REGISTER_SHIFT);
        const Address address = byte & OMF_REGISTER_IS_LOGICAL
                                    ? read_address(reader, false)
                                    : read_physical_address(reader, which);
        if (which == OMF_CS_IP) {
            module->has_entry = true;
            module->entry = address;
        } else if (which == OMF_SS_SP) {
            module->has_stack_pointer = true;
            module->stack_pointer = address;
        } else if (which == OMF_DS) {
            module->start_data = address.frame;
        }
    }
}
