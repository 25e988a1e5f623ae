/*
 * Lays out an ELF32 file. The caller supplies the sections with contents; this file adds the tables
 * and the headers:
 *
 *     +-----------------+
 *     | ELF header      |   52 bytes; points at the section headers
 *     +-----------------+
 *     | .text .data ... |   the caller's sections, each padded to 4 bytes
 *     | .symtab         |   16 bytes for each symbol, local ones first
 *     | .strtab         |   the symbols' names
 *     | .rel.text ...   |   8 bytes for each relocation: offset, then symbol << 8 | type
 *     | .shstrtab       |   the sections' names
 *     +-----------------+
 *     | section headers |   40 bytes for each section, after one of zeros
 *     +-----------------+
 *
 * There are no program headers, because no loader runs these files.
 */
#include "src/format/elf/file.h"

#include "src/diag/source_map.h"
#include "src/module/module.h"
#include "src/module/module_error.h"
#include "src/module/module_query.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/compiler.h"
#include "src/support/name_map.h"
#include "src/support/vector.h"

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { ET_REL = 1, ET_EXEC = 2, EM_386 = 3, EV_CURRENT = 1, STB_GLOBAL = 1, STB_WEAK = 2 };
enum { HEADER_SIZE = 52, SECTION_HEADER_SIZE = 40, SYMBOL_SIZE = 16, RELOCATION_SIZE = 8 };
enum { IDENTIFICATION_SIZE = 16, WORD = 4 };

uint32_t elf_add_section(ElfFile *file, ElfSection section)
{
    const uint32_t number = file->sections.count + 1;
    if (!file->linked) {
        section.symbol = elf_add_symbol(file, (ElfSymbol){.section = number, .type = STT_SECTION});
    }
    *VECTOR_ADD(&file->sections) = section;
    return number;
}

uint32_t elf_add_symbol(ElfFile *file, ElfSymbol symbol)
{
    *VECTOR_ADD(&file->symbols) = symbol;
    return file->symbols.count - 1;
}

ElfSymbol elf_symbol_for(const ModuleSymbol *symbol)
{
    ElfSymbol result = {.name = symbol->name, .size = symbol->size, .global = symbol->is_public};
    result.linkage = symbol->linkage;
    if (symbol->meaning == MEANING_DATA) {
        result.type = STT_OBJECT;
    } else if (symbol->meaning == MEANING_CODE && (symbol->is_public || symbol->size)) {
        result.type = STT_FUNC;
    }
    return result;
}

/* Appends to a string table and returns the offset. Offset 0 is the empty string, for NULL. */
static uint32_t add_string(Buffer *table, const char *string)
{
    if (!table->length) {
        buffer_add_byte(table, 0);
    }
    if (!string) {
        return 0;
    }
    const size_t offset = table->length;
    buffer_add(table, string, strlen(string) + 1);
    return (uint32_t)offset;
}

/* An Elf32_Sym. Its st_info byte has the binding in the high four bits and the type in the low. */
static void add_symbol_entry(ElfSection *table, Buffer *names, const ElfSymbol *symbol)
{
    const unsigned binding = symbol->linkage.weak ? STB_WEAK : STB_GLOBAL;
    buffer_add_number(&table->bytes, add_string(names, symbol->name), WORD);
    buffer_add_number(&table->bytes, symbol->value, WORD);
    buffer_add_number(&table->bytes, symbol->size, WORD);
    buffer_add_number(&table->bytes, (symbol->global ? binding << 4 : 0U) | symbol->type, 1);
    buffer_add_number(&table->bytes, symbol->linkage.visibility, 1);
    buffer_add_number(&table->bytes, symbol->section, 2);
}

/*
 * Adds .symtab and .strtab. ELF wants the local symbols first, and sh_info to be the index of the
 * first global one. `entries` receives each symbol's index in the table.
 */
static void add_symbol_table(ElfFile *file, uint32_t *entries)
{
    ElfSection names = {.name = ".strtab", .type = SHT_STRTAB, .alignment = 1};
    ElfSection table = {.name = ".symtab",
                        .type = SHT_SYMTAB,
                        .alignment = WORD,
                        .link = file->sections.count + 2,
                        .entry_size = SYMBOL_SIZE};
    uint32_t count = 1;
    add_symbol_entry(&table, &names.bytes, &(ElfSymbol){0});
    for (int global = 0; global <= 1; global++) {
        table.info = count;
        for (uint32_t i = 0; i < file->symbols.count; i++) {
            if (file->symbols.items[i].global == global) {
                entries[i] = count++;
                add_symbol_entry(&table, &names.bytes, &file->symbols.items[i]);
            }
        }
    }
    *VECTOR_ADD(&file->sections) = table;
    *VECTOR_ADD(&file->sections) = names;
}

static ElfSection relocation_table(const ElfSection *section, const uint32_t *entries, Arena *arena)
{
    ElfSection table = {
        .type = SHT_REL, .flags = SHF_INFO_LINK, .alignment = WORD, .entry_size = RELOCATION_SIZE};
    table.name = arena_printf(arena, ".rel%s", section->name);
    VECTOR_EACH(const ElfRelocation, relocation, &section->relocations) {
        const uint32_t entry = relocation->symbol == NO_INDEX ? 0 : entries[relocation->symbol];
        buffer_add_number(&table.bytes, relocation->offset, WORD);
        buffer_add_number(&table.bytes, entry << 8 | relocation->type, WORD);
    }
    return table;
}

/* A relocation table's sh_link is the symbol table, and its sh_info the section that it patches. */
static void add_tables(ElfFile *file, Arena *arena)
{
    const uint32_t contents = file->sections.count;
    uint32_t *entries = ARENA_ARRAY(arena, uint32_t, file->symbols.count);
    add_symbol_table(file, entries);
    for (uint32_t number = 1; number <= contents; number++) {
        if (elf_section(file, number)->relocations.count) {
            ElfSection table = relocation_table(elf_section(file, number), entries, arena);
            table.link = contents + 1;
            table.info = number;
            *VECTOR_ADD(&file->sections) = table;
        }
    }
    *VECTOR_ADD(&file->sections) =
        (ElfSection){.name = ".shstrtab", .type = SHT_STRTAB, .alignment = 1};
}

/* An Elf32_Shdr. */
static void add_section_header(Buffer *headers, const ElfSection *section, uint32_t name,
                               uint64_t offset)
{
    const uint64_t size = section->type == SHT_NOBITS ? section->reserved : section->bytes.length;
    const uint64_t fields[] = {
        name, section->type, section->flags, section->address,   offset,
        size, section->link, section->info,  section->alignment, section->entry_size,
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        buffer_add_number(headers, fields[i], WORD);
    }
}

/* The Elf32_Ehdr. It is filled in last, when the offset of the section headers is known. */
static void store_header(const ElfFile *file, uint64_t section_headers, uint8_t *to)
{
    /* 32 bits, little-endian, version 1. */
    static const uint8_t identification[IDENTIFICATION_SIZE] = {0x7F, 'E', 'L', 'F', 1, 1, 1};
    const struct {
        uint64_t value;
        size_t size;
    } fields[] = {
        {file->linked ? ET_EXEC : ET_REL, 2},
        {EM_386, 2},
        {EV_CURRENT, WORD},
        {file->entry, WORD},
        {0, WORD}, /* no program headers */
        {section_headers, WORD},
        {0, WORD}, /* no flags */
        {HEADER_SIZE, 2},
        {0, WORD}, /* the size and number of the program headers */
        {SECTION_HEADER_SIZE, 2},
        {file->sections.count + 1, 2},
        {file->sections.count, 2}, /* the last has the sections' names */
    };
    memcpy(to, identification, sizeof identification);
    to += sizeof identification;
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        store_number(to, fields[i].value, fields[i].size);
        to += fields[i].size;
    }
}

/* .shstrtab is the last section, so it has all the names by the time that it is written. */
static void lay_out(ElfFile *file, Buffer *out)
{
    const size_t start = out->length;
    Buffer headers = {0};
    buffer_fill(&headers, 0, SECTION_HEADER_SIZE);
    buffer_fill(out, 0, HEADER_SIZE);
    VECTOR_EACH(const ElfSection, section, &file->sections) {
        const uint32_t name = add_string(&VECTOR_LAST(&file->sections)->bytes, section->name);
        add_section_header(&headers, section, name, out->length - start);
        buffer_add(out, section->bytes.bytes, section->bytes.length);
        buffer_fill(out, 0, (size_t)align_up(section->bytes.length, WORD) - section->bytes.length);
    }
    store_header(file, out->length - start, out->bytes + start);
    buffer_add(out, headers.bytes, headers.length);
    buffer_free(&headers);
}

void elf_finish(ElfFile *file, ModuleErrors *errors, Buffer *out)
{
    enum { MOST_SYMBOLS = 1 << 24 }; /* a relocation has 24 bits for its symbol */
    Arena arena = {0};
    add_tables(file, &arena);
    if (file->sections.count + 1 >= SHN_LORESERVE || file->symbols.count >= MOST_SYMBOLS) {
        report_module_error(errors, NULL, NOWHERE,
                            "an ELF file holds fewer than %d sections and %d symbols",
                            SHN_LORESERVE, MOST_SYMBOLS);
    }
    if (!errors->any) {
        lay_out(file, out);
    }
    VECTOR_EACH(ElfSection, section, &file->sections) {
        buffer_free(&section->bytes);
        VECTOR_FREE(&section->relocations);
    }
    VECTOR_FREE(&file->sections);
    VECTOR_FREE(&file->symbols);
    arena_free(&arena);
}
