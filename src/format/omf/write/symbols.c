/*
 * Writes the symbols that the linker matches by name: externals in EXTDEF, communal variables in
 * COMDEF, and public symbols in PUBDEF.
 */
#include "src/format/omf/write/write.h"

#include "src/module/module_query.h"
#include "src/support/name_map.h"
#include "src/support/value_fits.h"

/* The index of a symbol's type: none, or that of the TYPDEF. */
static void write_type_index(OmfWriter *writer)
{
    record_index(&writer->records, writer->module->intel ? 1 : 0);
}

/* The shift puts the length after its prefix byte, so that both are written as one number. */
static void write_communal_length(RecordWriter *records, uint64_t length)
{
    if (length <= OMF_LARGEST_SHORT_LENGTH) {
        record_number(records, length, 1);
    } else if (length <= UINT16_MAX) {
        record_number(records, OMF_LENGTH_IN_2 | length << 8, 3);
    } else if (length < 1 << 24) {
        record_number(records, OMF_LENGTH_IN_3 | length << 8, 4);
    } else {
        record_number(records, OMF_LENGTH_IN_4 | length << 8, 5);
    }
}

/* A far variable has a count and an element size; a near one has only its total size. */
static void write_communal_size(OmfWriter *writer, const ModuleExternal *communal)
{
    RecordWriter *records = &writer->records;
    const uint64_t size = (uint64_t)communal->element_size * communal->element_count;
    if (writer->module->intel) {
        report_module_error(&writer->errors, writer->module, communal->at,
                            "an object for LINK86 cannot hold a communal variable");
    } else if (size > INT32_MAX) {
        report_module_error(&writer->errors, writer->module, communal->at,
                            "a communal variable in OMF must be smaller than 2 GiB");
    }
    record_number(records, communal->far ? OMF_FAR_COMMUNAL : OMF_NEAR_COMMUNAL, 1);
    if (communal->far) {
        write_communal_length(records, communal->element_count);
    }
    write_communal_length(records, communal->far ? communal->element_size : size);
}

/* EXTDEF and COMDEF share one numbering, so a new record starts whenever the kind changes. */
void write_omf_externals(OmfWriter *writer)
{
    RecordWriter *records = &writer->records;
    VECTOR_EACH(const ModuleExternal, external, &writer->module->externals) {
        const OmfType type = external->communal ? OMF_COMDEF : OMF_EXTDEF;
        if (records->type != type) {
            record_begin(records, type, false);
            record_start_items(records);
        }
        write_omf_name(writer, external->name, external->at);
        write_type_index(writer);
        if (external->communal) {
            write_communal_size(writer, external);
        }
        record_end_item(records);
    }
}

/* What the symbols in one PUBDEF record have in common. The indices are OMF's, with 0 for none. */
typedef struct {
    uint32_t group;
    uint32_t segment;
    bool wide;
} PublicBase;

/*
 * A constant is in no segment. It needs a wide record if it does not fit in 16 bits, or if it is
 * negative and the module has 32-bit segments.
 */
static PublicBase public_base(const OmfWriter *writer, const Address *address)
{
    if (address->target.kind != REFER_SEGMENT) {
        const int64_t lowest = writer->any_use32 ? 0 : INT16_MIN;
        return (PublicBase){.wide = address->addend < lowest || address->addend > UINT16_MAX};
    }
    const uint32_t segment = address->target.index;
    const Reference frame =
        address->frame.kind == REFER_NONE ? writer->frames[segment] : address->frame;
    return (PublicBase){
        .group = frame.kind == REFER_GROUP ? frame.index + 1 : 0,
        .segment = segment + 1,
        .wide = writer->module->segments.items[segment].attributes.use32,
    };
}

static void begin_publics(RecordWriter *records, PublicBase base)
{
    record_begin(records, OMF_PUBDEF, base.wide);
    record_index(records, base.group);
    record_index(records, base.segment);
    if (!base.segment) {
        record_number(records, 0, 2); /* the frame of a plain number */
    }
    record_start_items(records);
}

static void write_public(OmfWriter *writer, const ModuleSymbol *symbol)
{
    if (!value_fits(symbol->address.addend, writer->records.wide ? 4 : 2)) {
        report_module_error(&writer->errors, writer->module, symbol->at,
                            "the value of the public name '%s' does not fit in %d bits",
                            symbol->name, writer->records.wide ? 32 : 16);
    }
    write_omf_name(writer, symbol->name, symbol->at);
    record_offset(&writer->records, (uint64_t)symbol->address.addend);
    write_type_index(writer);
    record_end_item(&writer->records);
}

/* Consecutive symbols with the same base share a record. */
void write_omf_publics(OmfWriter *writer)
{
    PublicBase open = {.segment = NO_INDEX};
    VECTOR_EACH(const ModuleSymbol, symbol, &writer->module->symbols) {
        if (symbol->is_public) {
            const PublicBase base = public_base(writer, &symbol->address);
            if (base.group != open.group || base.segment != open.segment ||
                base.wide != open.wide) {
                begin_publics(&writer->records, base);
                open = base;
            }
            write_public(writer, symbol);
        }
    }
}

bool is_wide_omf_public(const OmfWriter *writer, const ModuleSymbol *symbol)
{
    return public_base(writer, &symbol->address).wide;
}
