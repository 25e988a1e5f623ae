/* The OMF writer's state, and the functions that its files share. */
#ifndef AS386_FORMAT_OMF_WRITE_WRITE_H
#define AS386_FORMAT_OMF_WRITE_WRITE_H

#include "src/format/omf/records.h"
#include "src/module/module_error.h"

typedef struct {
    const Module *module;
    ModuleErrors errors;
    RecordWriter records;
    Reference *frames; /* by segment: its default frame */
    bool any_use32;
} OmfWriter;

/* fixups.c: a FIXUPP record for the LEDATA just written, which starts at `data_start`. */
void write_omf_fixups(OmfWriter *writer, const Fixup *fixups, uint32_t count, uint64_t data_start);
/* The Fix Data byte and what follows it, in a FIXUPP or MODEND record. */
void write_omf_address(OmfWriter *writer, Address address);

/* intel.c: the TYPDEF record, and REGINT. */
void write_intel_type(OmfWriter *writer);
void write_intel_registers(OmfWriter *writer);

/* data.c: all the LEDATA, LIDATA and FIXUPP records of one segment. */
void write_omf_data(OmfWriter *writer, uint32_t segment);

#endif
