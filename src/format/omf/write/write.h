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

/* write.c: a name, with an error if it is too long; and a check that an index can count so many. */
void write_omf_name(OmfWriter *writer, const char *name, Location at);
void check_omf_count(OmfWriter *writer, uint32_t count, const char *things);

/* comments.c: the translator's name, DOSSEG, DLL symbols and INCLUDELIB. */
void write_omf_directives(OmfWriter *writer);
void write_omf_weak_externals(OmfWriter *writer);
/* What OMF has no record for, as comments that other linkers ignore. */
void write_omf_notes(OmfWriter *writer);

/* segments.c */
void write_omf_segments_and_groups(OmfWriter *writer);

/* symbols.c */
void write_omf_externals(OmfWriter *writer);
void write_omf_publics(OmfWriter *writer);
/* Whether the symbol goes in a PUBDEF with 32-bit offsets. */
bool is_wide_omf_public(const OmfWriter *writer, const ModuleSymbol *symbol);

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
