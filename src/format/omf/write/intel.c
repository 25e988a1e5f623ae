/* Writes the records that Intel's LINK86 and LOC86 expect, as ASM86 writes them. */
#include "src/format/omf/format.h"
#include "src/format/omf/records.h"
#include "src/format/omf/write/write.h"
#include "src/module/module.h"
#include "src/support/text.h"

#include <stdint.h>

/* A type with no name, whose one leaf says nothing. */
void write_intel_type(OmfWriter *writer)
{
    record_begin(&writer->records, OMF_TYPDEF, false);
    record_name(&writer->records, text_of(""));
    record_number(&writer->records, 0, 1);
    record_number(&writer->records, OMF_NIL_LEAF, 1);
}

static void write_register(OmfWriter *writer, OmfRegister which, Address value)
{
    if (value.target.kind != REFER_NONE) {
        record_number(&writer->records, which << OMF_REGISTER_SHIFT | OMF_REGISTER_IS_LOGICAL, 1);
        write_omf_address(writer, value);
        record_end_item(&writer->records);
    }
}

/* If END names only the stack's segment, SP starts at its end. */
static Address initial_stack(const Module *module)
{
    const Reference stack = module->start_stack;
    if (module->has_stack_pointer) {
        return module->stack_pointer;
    }
    const uint64_t size =
        stack.kind == REFER_SEGMENT ? module->segments.items[stack.index].size : 0;
    return (Address){stack, stack, (int64_t)size};
}

void write_intel_registers(OmfWriter *writer)
{
    const Module *module = writer->module;
    record_begin(&writer->records, OMF_REGINT, false);
    record_start_items(&writer->records);
    if (module->has_entry) {
        write_register(writer, OMF_CS_IP, module->entry);
    }
    write_register(writer, OMF_DS, (Address){module->start_data, module->start_data, 0});
    write_register(writer, OMF_SS_SP, initial_stack(module));
}
