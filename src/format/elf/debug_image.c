/*
 * Writes a linked image as an ELF file for gdb, which cannot take symbols from a flat file or a DOS
 * program. Each segment becomes a section at its final address, and symbols and DWARF line numbers
 * are added. The file is only for the debugger to read, and cannot be run.
 */
#include "src/format/elf/elf.h"

#include "src/diag/diagnostics.h"
#include "src/format/elf/dwarf.h"
#include "src/format/elf/file.h"
#include "src/link/link.h"
#include "src/module/module.h"
#include "src/module/module_error.h"
#include "src/module/module_query.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/value_fits.h"
#include "src/support/vector.h"

#include <stdint.h>

/* Every section with bytes is executable, because a boot sector mixes its code and data. */
static ElfSection section_for(const Image *image, const ImageSegment *segment)
{
    const uint64_t skipped = image_skipped(image, segment);
    ElfSection section = {
        .name = segment->attributes.name,
        .type = SHT_NOBITS,
        .flags = SHF_ALLOC | SHF_WRITE,
        .address = (uint32_t)(segment->address + skipped),
        .alignment = 1,
        .reserved = (uint32_t)(segment->size - skipped),
    };
    if (segment->in_file && segment->has_bytes) {
        const uint64_t start = segment->load_address + skipped - image->start;
        section.type = SHT_PROGBITS;
        section.flags |= SHF_EXECINSTR;
        buffer_add(&section.bytes, image->bytes.bytes + start,
                   (size_t)lesser(section.reserved, image->bytes.length - start));
    }
    return section;
}

static void add_symbols(ElfFile *file, const Image *image, uint32_t index,
                        const SegmentMapping *mappings)
{
    const Module *module = image->modules.items[index].module;
    elf_add_symbol(file, (ElfSymbol){.name = module->path, .section = SHN_ABS, .type = STT_FILE});
    VECTOR_EACH(const ModuleSymbol, symbol, &module->symbols) {
        const Reference target = symbol->address.target;
        const int64_t address = image_symbol_place(image, index, symbol).address;
        ElfSymbol added = elf_symbol_for(symbol);
        added.value = (uint32_t)address;
        added.section = target.kind == REFER_SEGMENT && mappings[target.index].section
                            ? mappings[target.index].section
                            : SHN_ABS;
        if (value_fits(address, 4)) {
            elf_add_symbol(file, added);
        }
    }
}

bool elf_write_symbols(const Image *image, Diagnostics *diagnostics, Buffer *out)
{
    Arena arena = {0};
    ElfFile file = {
        .linked = true,
        .entry = (uint32_t)(image->has_entry ? (uint64_t)image->entry.address : image->start),
    };
    Dwarf dwarf = {.file = &file};
    uint32_t *sections = ARENA_ARRAY(&arena, uint32_t, image->segments.count);
    VECTOR_EACH(const uint32_t, index, &image->order) {
        const ImageSegment *segment = &image->segments.items[*index];
        if (segment->size > image_skipped(image, segment)) {
            sections[*index] = elf_add_section(&file, section_for(image, segment));
        }
    }
    for (uint32_t i = 0; i < image->modules.count; i++) {
        const ImageModule *linked = &image->modules.items[i];
        SegmentMapping *mappings =
            ARENA_ARRAY(&arena, SegmentMapping, linked->module->segments.count);
        for (uint32_t j = 0; j < linked->module->segments.count; j++) {
            mappings[j] = (SegmentMapping){sections[linked->parts[j].segment],
                                           (uint32_t)linked->parts[j].address};
        }
        add_symbols(&file, image, i, mappings);
        dwarf_add_module(&dwarf, linked->module, mappings);
    }
    ModuleErrors errors = {.diagnostics = diagnostics};
    elf_finish(&file, &errors, out);
    arena_free(&arena);
    return !errors.any;
}
