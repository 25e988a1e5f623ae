/*
 * NASM source states a section's flags. A MASM segment has none, so they are inferred, and the
 * segments of Microsoft's compilers get the names that Unix linkers know: _TEXT becomes .text.
 */
#include "src/format/elf/sections.h"

#include "src/module/module_query.h"

/* A section that Unix linkers know by name, and the segment that stands for it in MASM. */
typedef struct {
    const char *segment;
    const char *section;
    uint32_t flags;
    ElfSectionType type; /* SHT_NOBITS holds only if it has no initialised bytes */
} StandardSection;

static const StandardSection standard_sections[] = {
    {"_TEXT", ".text", SHF_ALLOC | SHF_EXECINSTR, SHT_PROGBITS},
    {"_DATA", ".data", SHF_ALLOC | SHF_WRITE, SHT_PROGBITS},
    {"CONST", ".rodata", SHF_ALLOC, SHT_PROGBITS},
    {"_BSS", ".bss", SHF_ALLOC | SHF_WRITE, SHT_NOBITS},
    {".tdata", ".tdata", SHF_ALLOC | SHF_WRITE | SHF_TLS, SHT_PROGBITS},
    {".tbss", ".tbss", SHF_ALLOC | SHF_WRITE | SHF_TLS, SHT_NOBITS},
    {".preinit_array", ".preinit_array", SHF_ALLOC | SHF_WRITE, SHT_PREINIT_ARRAY},
    {".init_array", ".init_array", SHF_ALLOC | SHF_WRITE, SHT_INIT_ARRAY},
    {".fini_array", ".fini_array", SHF_ALLOC | SHF_WRITE, SHT_FINI_ARRAY},
    {".note", ".note", 0, SHT_NOTE},
    {STACK_NOTE, STACK_NOTE, 0, SHT_PROGBITS},
};

static const StandardSection *standard_section(const SegmentAttributes *attributes)
{
    for (size_t i = 0; i < COUNT_OF(standard_sections) && !attributes->flags.stated; i++) {
        const StandardSection *standard = &standard_sections[i];
        if (text_is(text_of(attributes->name), standard->segment) ||
            strcmp(attributes->name, standard->section) == 0) {
            return standard;
        }
    }
    return NULL;
}

/* These are tried in order: explicit flags, the access type, a standard name, code, the class. */
static uint32_t section_flags(const ModuleSegment *segment, const StandardSection *standard)
{
    static const uint32_t by_access[] = {[ACCESS_RO] = 0,
                                         [ACCESS_RW] = SHF_WRITE,
                                         [ACCESS_EO] = SHF_EXECINSTR,
                                         [ACCESS_ER] = SHF_EXECINSTR};
    const SegmentAttributes *attributes = &segment->attributes;
    const SectionFlags flags = attributes->flags;
    const bool is_code = segment->is_code || has_code_class(attributes);
    if (flags.stated) {
        return (flags.allocated ? SHF_ALLOC : 0U) | (flags.writable ? SHF_WRITE : 0U) |
               (flags.executable ? SHF_EXECINSTR : 0U) | (flags.per_thread ? SHF_TLS : 0U);
    }
    if (attributes->access != ACCESS_UNSTATED) {
        return SHF_ALLOC | by_access[attributes->access] | (is_code ? SHF_EXECINSTR : 0U);
    }
    if (standard) {
        return standard->flags;
    }
    if (is_code) {
        return SHF_ALLOC | SHF_EXECINSTR;
    }
    return text_is(text_of(segment_class(attributes)), "CONST") ? SHF_ALLOC : SHF_ALLOC | SHF_WRITE;
}

/*
 * A section that is declared NOBITS is so whatever it holds. Otherwise one that is like .bss takes
 * no space in the file if it has no initialised bytes.
 */
static ElfSectionType section_type(const ModuleSegment *segment, const StandardSection *standard,
                                   uint32_t flags)
{
    static const ElfSectionType by_contents[] = {
        [CONTENTS_ORDINARY] = SHT_PROGBITS,           [CONTENTS_NOTES] = SHT_NOTE,
        [CONTENTS_PREINIT_ARRAY] = SHT_PREINIT_ARRAY, [CONTENTS_INIT_ARRAY] = SHT_INIT_ARRAY,
        [CONTENTS_FINI_ARRAY] = SHT_FINI_ARRAY,
    };
    const SegmentAttributes *attributes = &segment->attributes;
    if (attributes->uninitialised) {
        return SHT_NOBITS;
    }
    if (attributes->flags.stated) {
        return by_contents[attributes->flags.contents];
    }
    if (standard && standard->type != SHT_NOBITS) {
        return standard->type;
    }
    return !segment->chunks.count && (standard || (flags & SHF_WRITE)) ? SHT_NOBITS : SHT_PROGBITS;
}

ElfSection elf_section_for(const ModuleSegment *segment)
{
    enum { POINTER_SIZE = 4 };
    const SegmentAttributes *attributes = &segment->attributes;
    const StandardSection *standard = standard_section(attributes);
    const uint32_t flags = section_flags(segment, standard);
    const ElfSectionType type = section_type(segment, standard, flags);
    const bool is_array = type >= SHT_INIT_ARRAY;
    /* Padding between two modules' arrays would be called as a function at address 0. */
    const bool packed = is_array && !attributes->flags.stated;
    return (ElfSection){
        .name = standard ? standard->section : attributes->name,
        .type = type,
        .flags = flags,
        .entry_size = is_array ? POINTER_SIZE : 0,
        .alignment = packed ? POINTER_SIZE : segment_alignment(attributes),
        .reserved = (uint32_t)segment->size,
    };
}
