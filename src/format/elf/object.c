/*
 * Writes a module as a relocatable ELF object. Each segment becomes a section, and each fixup a
 * relocation against a section's symbol or an external:
 *
 *     call print      E8 FC FF FF FF      R_386_PC32 print, with the addend -4 in the field
 *
 * ELF has one flat address space, so groups are ignored as frames, and a segment value is an error.
 * The exception is an AT segment: it gets no section, and its addresses are constants.
 */
#include "src/format/elf/elf.h"

#include "src/diag/diagnostics.h"
#include "src/format/elf/dwarf.h"
#include "src/format/elf/file.h"
#include "src/format/elf/pic.h"
#include "src/format/elf/sections.h"
#include "src/module/module.h"
#include "src/module/module_error.h"
#include "src/module/module_query.h"
#include "src/module/overlap.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/compiler.h"
#include "src/support/limits.h"
#include "src/support/name_map.h"
#include "src/support/text.h"
#include "src/support/value_fits.h"
#include "src/support/vector.h"
#include "src/support/wrapping.h"
#include "src/support/x86.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const Module *module;
    ModuleErrors errors;
    Arena arena;
    ElfFile file;
    SegmentMapping *mappings; /* by segment */
    uint32_t *symbols;        /* the ELF symbol of each of the module's, or NO_INDEX */
    ElfPublics publics;
    uint32_t first_external; /* the symbol of external 0; the others follow it */
    uint64_t size;           /* of all the sections' bytes */
} ElfWriter;

static void add_section(ElfWriter *writer, const ModuleSegment *segment, SegmentMapping *mapping)
{
    const ElfSection section = elf_section_for(segment);
    writer->size += section.type == SHT_NOBITS ? 0 : segment->size;
    if (segment->attributes.combine == COMBINE_COMMON) {
        report_module_error(&writer->errors, writer->module, segment->at,
                            "ELF cannot overlay the COMMON segment %s; use COMM for each variable",
                            segment->attributes.name);
    } else if (segment->size > UINT32_MAX) {
        report_module_error(&writer->errors, writer->module, segment->at,
                            "an ELF section must be smaller than 4 GiB");
    } else if (writer->size > LIMIT_IMAGE_BYTES && !writer->errors.any) {
        report_module_error(
            &writer->errors, writer->module, segment->at,
            "the object would pass the limit of %d MiB; reserve space in .bss (.DATA?)",
            LIMIT_IMAGE_BYTES >> 20);
    }
    mapping->section = elf_add_section(&writer->file, section);
}

/* An empty .note.GNU-stack is added, to tell the linker that the stack need not be executable. */
static void add_sections(ElfWriter *writer)
{
    bool has_note = false;
    for (uint32_t i = 0; i < writer->module->segments.count; i++) {
        const ModuleSegment *segment = &writer->module->segments.items[i];
        if (segment->attributes.combine != COMBINE_AT) {
            add_section(writer, segment, &writer->mappings[i]);
        }
        has_note = has_note || strcmp(segment->attributes.name, STACK_NOTE) == 0;
    }
    if (!has_note) {
        elf_add_section(&writer->file,
                        (ElfSection){.name = STACK_NOTE, .type = SHT_PROGBITS, .alignment = 1});
    }
}

/* The attributes of an AT segment; NULL for any other reference. */
static const SegmentAttributes *at_segment(const ElfWriter *writer, Reference reference)
{
    return reference.kind == REFER_SEGMENT && !writer->mappings[reference.index].section
               ? &writer->module->segments.items[reference.index].attributes
               : NULL;
}

static bool is_flat(const ElfWriter *writer, Reference reference)
{
    return reference.kind == REFER_GROUP &&
           is_flat_group(reference_name(writer->module, reference));
}

/*
 * What is added to the target's symbol; or, for a target in an AT segment, the whole value. With
 * that segment AT 40h, offset 17h is 17h in its own frame and 417h in FLAT.
 */
static int64_t addend_of(const ElfWriter *writer, Address address)
{
    const SegmentAttributes *target = at_segment(writer, address.target);
    const SegmentAttributes *frame = at_segment(writer, address.frame);
    if (!target || (!frame && !is_flat(writer, address.frame))) {
        return address.addend;
    }
    return wrapping_add(address.addend,
                        (int64_t)(target->paragraph - (frame ? frame->paragraph : 0)) * PARAGRAPH);
}

static uint32_t add_symbol(ElfWriter *writer, const ModuleSymbol *symbol)
{
    const Reference target = symbol->address.target;
    const int64_t value = addend_of(writer, symbol->address);
    if (!value_fits(value, 4)) {
        if (symbol->is_public) {
            report_module_error(&writer->errors, writer->module, symbol->at,
                                "the value of the public name '%s' does not fit in 32 bits",
                                symbol->name);
        }
        return NO_INDEX;
    }
    ElfSymbol added = elf_symbol_for(symbol);
    added.value = (uint32_t)value;
    added.section = target.kind == REFER_SEGMENT && !at_segment(writer, target)
                        ? writer->mappings[target.index].section
                        : SHN_ABS;
    if (added.section != SHN_ABS && elf_section(&writer->file, added.section)->flags & SHF_TLS) {
        added.type = STT_TLS;
    }
    return elf_add_symbol(&writer->file, added);
}

/* 1 for a byte, 2 for two or three bytes, and 4 for anything larger. */
static uint32_t natural_alignment(uint64_t size)
{
    return size >= 4 ? 4 : (uint32_t)(size / 2) + 1;
}

/* A communal variable becomes an SHN_COMMON symbol, whose value is its alignment. */
static void add_external(ElfWriter *writer, const ModuleExternal *external)
{
    ElfSymbol added = {
        .name = external->name, .section = SHN_UNDEF, .global = true, .linkage = external->linkage};
    const uint64_t size = (uint64_t)external->element_size * external->element_count;
    if (external->meaning) {
        added.type = external->meaning == MEANING_CODE ? STT_FUNC : STT_OBJECT;
    }
    if (external->communal) {
        added.section = SHN_COMMON;
        added.type = STT_OBJECT;
        added.size = (uint32_t)size;
        added.value = external->alignment ? external->alignment : natural_alignment(size);
        if (size > UINT32_MAX) {
            report_module_error(&writer->errors, writer->module, external->at,
                                "a communal variable must be smaller than 4 GiB");
        }
    }
    elf_add_symbol(&writer->file, added);
}

static void add_symbols(ElfWriter *writer)
{
    writer->symbols = ARENA_ARRAY(&writer->arena, uint32_t, writer->module->symbols.count);
    for (uint32_t i = 0; i < writer->module->symbols.count; i++) {
        writer->symbols[i] = add_symbol(writer, &writer->module->symbols.items[i]);
    }
    writer->first_external = writer->file.symbols.count;
    VECTOR_EACH(const ModuleExternal, external, &writer->module->externals) {
        add_external(writer, external);
    }
}

/* The symbol to relocate against, or NO_INDEX if the target's address is a constant. */
static uint32_t target_symbol(const ElfWriter *writer, Reference target)
{
    if (target.kind == REFER_EXTERNAL) {
        return writer->first_external + target.index;
    }
    return target.kind == REFER_SEGMENT && !at_segment(writer, target)
               ? elf_section(&writer->file, writer->mappings[target.index].section)->symbol
               : NO_INDEX;
}

/* The attributes of the address's frame if that is an AT segment; otherwise NULL. */
static const SegmentAttributes *at_frame(const ElfWriter *writer, Address address)
{
    return at_segment(writer, address.frame.kind == REFER_NONE ? address.target : address.frame);
}

/* Why ELF cannot express the fixup, or NULL if it can. */
static const char *fixup_error(const ElfWriter *writer, const ChunkSlice *slice, const Fixup *fixup)
{
    const Address address = fixup->address;
    if (!slice_holds(slice, fixup)) {
        return OVERWRITTEN_FIXUP;
    }
    if (offset_size(fixup->kind) < fixup_size(fixup->kind) && !at_frame(writer, address)) {
        return "ELF cannot express a segment's value; write the selector as a number, or use -f "
               "omf";
    }
    if (address.target.kind == REFER_GROUP && !is_flat(writer, address.target)) {
        return "ELF has no groups, and cannot express the address of one";
    }
    if (target_symbol(writer, address.target) == NO_INDEX) {
        return NULL;
    }
    if (at_frame(writer, address)) {
        return "ELF cannot express an offset that counts from an AT segment";
    }
    return fixup->kind == FIXUP_HIGH_BYTE ? "ELF cannot express the high byte of an address" : NULL;
}

static ElfRelocationType relocation_type(unsigned size, bool relative)
{
    static const ElfRelocationType types[][2] = {
        [1] = {R_386_8, R_386_PC8}, [2] = {R_386_16, R_386_PC16}, [4] = {R_386_32, R_386_PC32}};
    return types[size][relative];
}

/*
 * The i386 keeps a relocation's addend in the field itself. ELF measures a relative one from the
 * start of the field and the processor from its end, so the field's size is subtracted.
 */
static void add_offset(ElfWriter *writer, ElfSection *section, const Fixup *fixup)
{
    const unsigned size = offset_size(fixup->kind);
    const uint32_t symbol = target_symbol(writer, fixup->address.target);
    const bool one_byte_of = fixup->kind == FIXUP_LOW_BYTE || fixup->kind == FIXUP_HIGH_BYTE;
    int64_t addend =
        wrapping_subtract(addend_of(writer, fixup->address), fixup->relative ? size : 0);
    if (fixup->kind == FIXUP_HIGH_BYTE) {
        addend = (int64_t)((uint64_t)addend >> 8);
    }
    ElfRelocation relocation = {fixup->offset, symbol, relocation_type(size, fixup->relative)};
    const char *error = elf_apply_frame(writer->module, fixup, writer->symbols, &writer->publics,
                                        &relocation, &addend);
    if (error) {
        report_module_error(&writer->errors, writer->module, fixup->at, "%s", error);
    } else if (!one_byte_of && !value_fits(addend, size)) {
        report_module_error(&writer->errors, writer->module, fixup->at,
                            "this offset, %lld, does not fit in %u bits", (long long)addend,
                            8 * size);
    }
    add_to_field(section->bytes.bytes + fixup->offset, addend, size);
    if (symbol != NO_INDEX || fixup->relative) {
        *VECTOR_ADD(&section->relocations) = relocation;
    }
}

/* A fixup is an offset, a segment value, or both. The segment can only be an AT segment's. */
static void add_fixup(ElfWriter *writer, ElfSection *section, const ChunkSlice *slice, Fixup fixup)
{
    const char *error = fixup_error(writer, slice, &fixup);
    if (error) {
        report_module_error(&writer->errors, writer->module, fixup.at, "%s", error);
        return;
    }
    const unsigned size = offset_size(fixup.kind);
    if (size) {
        add_offset(writer, section, &fixup);
    }
    if (size < fixup_size(fixup.kind)) {
        add_to_field(section->bytes.bytes + fixup.offset + size,
                     at_frame(writer, fixup.address)->paragraph, 2);
    }
}

static void fill_section(ElfWriter *writer, const ModuleSegment *segment, ElfSection *section)
{
    if (section->type == SHT_NOBITS) {
        return;
    }
    ChunkSlices slices = {0};
    visible_slices(segment, &slices);
    buffer_fill(&section->bytes, 0, (size_t)segment->size);
    VECTOR_EACH(const ChunkSlice, slice, &slices) {
        slice_copy(slice, section->bytes.bytes + slice->start);
        for (uint32_t i = 0; i < slice->fixup_count; i++) {
            add_fixup(writer, section, slice, slice_fixup(slice, i));
        }
    }
    VECTOR_FREE(&slices);
}

bool elf_write(const Module *module, Diagnostics *diagnostics, Buffer *out)
{
    ElfWriter writer = {.module = module, .errors.diagnostics = diagnostics};
    writer.mappings = ARENA_ARRAY(&writer.arena, SegmentMapping, module->segments.count);
    elf_add_symbol(&writer.file,
                   (ElfSymbol){.name = module->path, .section = SHN_ABS, .type = STT_FILE});
    add_sections(&writer);
    add_symbols(&writer);
    for (uint32_t i = 0; i < module->segments.count && writer.size <= LIMIT_IMAGE_BYTES; i++) {
        if (writer.mappings[i].section) {
            fill_section(&writer, &module->segments.items[i],
                         elf_section(&writer.file, writer.mappings[i].section));
        }
    }
    dwarf_add_module(&(Dwarf){.file = &writer.file}, module, writer.mappings);
    elf_finish(&writer.file, &writer.errors, out);
    VECTOR_FREE(&writer.publics);
    arena_free(&writer.arena);
    return !writer.errors.any;
}
