/*
 * Applies the attributes after a section's name:
 *
 *     section .data align=16 nobits
 *
 * One table lists the attributes of all the output formats. Each row says which formats accept the
 * attribute, and which field it sets. An attribute of another format is ignored with a warning.
 */
#include "grammar/nasm/directives/section_attributes.h"

#include "grammar/nasm/directives/groups.h"
#include "grammar/nasm/directives/sections.h"
#include "grammar/nasm/syntax/actions.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/module/module_query.h"

/* Sets of output formats, with one bit for each. */
enum {
    IN_FLAT = 1 << FORMAT_BIN,
    IN_ELF = 1 << FORMAT_ELF,
    IN_OMF = 1 << FORMAT_OMF | 1 << FORMAT_EXE,
};

enum { MAX_SEGMENT_ALIGNMENT = 4096 };

/* The order matters: attributes are grouped by what follows their "=". The first take nothing. */
typedef enum SMALL {
    SETS_NO_BITS,
    SETS_ALLOCATED,
    SETS_WRITABLE,
    SETS_EXECUTABLE,
    SETS_PER_THREAD,
    SETS_CONTENTS,
    SETS_COMBINE,
    SETS_USE32,
    SETS_FLAT,
    /* These take a word. */
    SETS_CLASS,
    SETS_FOLLOWS,
    SETS_VIRTUAL_FOLLOWS,
    /* These take a number. */
    SETS_START,
    SETS_VIRTUAL_START,
    SETS_PARAGRAPH,
    /* These take a power of two. */
    SETS_ALIGNMENT,
    SETS_VIRTUAL_ALIGNMENT,
} AttributeEffect;

typedef struct {
    const char *name;
    uint8_t formats;
    AttributeEffect effect;
    uint8_t value; /* what an attribute with no "=" stores */
} SectionAttribute;

static const SectionAttribute known_attributes[] = {
    {"align", IN_FLAT | IN_ELF | IN_OMF, SETS_ALIGNMENT, 0},
    {"progbits", IN_FLAT | IN_ELF, SETS_NO_BITS, false},
    {"nobits", IN_FLAT | IN_ELF, SETS_NO_BITS, true},
    {"start", IN_FLAT, SETS_START, 0},
    {"vstart", IN_FLAT, SETS_VIRTUAL_START, 0},
    {"valign", IN_FLAT, SETS_VIRTUAL_ALIGNMENT, 0},
    {"follows", IN_FLAT, SETS_FOLLOWS, 0},
    {"vfollows", IN_FLAT, SETS_VIRTUAL_FOLLOWS, 0},
    {"alloc", IN_ELF, SETS_ALLOCATED, true},
    {"noalloc", IN_ELF, SETS_ALLOCATED, false},
    {"write", IN_ELF, SETS_WRITABLE, true},
    {"nowrite", IN_ELF, SETS_WRITABLE, false},
    {"exec", IN_ELF, SETS_EXECUTABLE, true},
    {"noexec", IN_ELF, SETS_EXECUTABLE, false},
    {"tls", IN_ELF, SETS_PER_THREAD, true},
    {"notls", IN_ELF, SETS_PER_THREAD, false},
    {"note", IN_ELF, SETS_CONTENTS, CONTENTS_NOTES},
    {"preinit_array", IN_ELF, SETS_CONTENTS, CONTENTS_PREINIT_ARRAY},
    {"init_array", IN_ELF, SETS_CONTENTS, CONTENTS_INIT_ARRAY},
    {"fini_array", IN_ELF, SETS_CONTENTS, CONTENTS_FINI_ARRAY},
    {"private", IN_OMF, SETS_COMBINE, COMBINE_PRIVATE},
    {"public", IN_OMF, SETS_COMBINE, COMBINE_PUBLIC},
    {"common", IN_OMF, SETS_COMBINE, COMBINE_COMMON},
    {"stack", IN_OMF, SETS_COMBINE, COMBINE_STACK},
    {"use16", IN_OMF, SETS_USE32, false},
    {"use32", IN_OMF, SETS_USE32, true},
    {"flat", IN_OMF, SETS_FLAT, 0},
    {"class", IN_OMF, SETS_CLASS, 0},
    {"absolute", IN_OMF, SETS_PARAGRAPH, 0},
};

typedef struct {
    const char *name;
    SectionFlags flags;
    uint8_t alignment;
    bool uninitialised;
} ElfSectionDefaults;

/* The last row is for any other name. */
static const ElfSectionDefaults elf_sections[] = {
    {".text", {.allocated = true, .executable = true}, 16, false},
    {".rodata", {.allocated = true}, 4, false},
    {".data", {.allocated = true, .writable = true}, 4, false},
    {".bss", {.allocated = true, .writable = true}, 4, true},
    {".lrodata", {.allocated = true}, 4, false},
    {".ldata", {.allocated = true, .writable = true}, 4, false},
    {".lbss", {.allocated = true, .writable = true}, 4, true},
    {".tdata", {.allocated = true, .writable = true, .per_thread = true}, 4, false},
    {".tbss", {.allocated = true, .writable = true, .per_thread = true}, 4, true},
    {".preinit_array", {.allocated = true, .contents = CONTENTS_PREINIT_ARRAY}, 4, false},
    {".init_array", {.allocated = true, .contents = CONTENTS_INIT_ARRAY}, 4, false},
    {".fini_array", {.allocated = true, .contents = CONTENTS_FINI_ARRAY}, 4, false},
    {".note", {.contents = CONTENTS_NOTES}, 4, false},
    {".comment", {.allocated = false}, 1, false},
    {NULL, {.allocated = true}, 1, false},
};

static bool includes_format(unsigned formats, Format format)
{
    return formats & (1U << format);
}

static void default_for_elf(SegmentAttributes *attributes)
{
    const ElfSectionDefaults *row = elf_sections;
    while (row->name && strcmp(row->name, attributes->name) != 0) {
        row++;
    }
    attributes->flags = row->flags;
    attributes->flags.stated = true;
    attributes->alignment = row->alignment;
    attributes->uninitialised = row->uninitialised;
}

void nasm_default_attributes(Format format, SegmentAttributes *attributes)
{
    attributes->combine = COMBINE_PUBLIC;
    attributes->use32 = !includes_format(IN_OMF, format); /* only OMF has 64 KiB segments */
    if (format == FORMAT_BIN) {
        attributes->uninitialised = strcmp(attributes->name, ".bss") == 0;
    } else if (format == FORMAT_ELF) {
        default_for_elf(attributes);
    } else {
        attributes->alignment = 1;
    }
}

static const SectionAttribute *find_attribute(Text name)
{
    for (size_t i = 0; i < COUNT_OF(known_attributes); i++) {
        if (text_is(name, known_attributes[i].name)) {
            return &known_attributes[i];
        }
    }
    return NULL;
}

static bool takes_word(AttributeEffect effect)
{
    return effect >= SETS_CLASS && effect < SETS_START;
}

bool nasm_attribute_takes_word(Text name)
{
    const SectionAttribute *attribute = find_attribute(name);
    return !attribute || takes_word(attribute->effect);
}

bool nasm_critical_alignment(Nasm *nasm, NasmSpan span, uint32_t *boundary)
{
    return nasm_critical_dword(nasm, span, boundary) &&
           (is_power_of_two(*boundary) ||
            nasm_fail(nasm, nasm_location(nasm, span), "an alignment is a power of two, not %u",
                      *boundary));
}

uint32_t nasm_segment_alignment(uint32_t boundary)
{
    static const uint32_t alignments[] = {1, 2, 4, 16, 256};
    for (size_t i = 0; i < COUNT_OF(alignments); i++) {
        if (boundary <= alignments[i]) {
            return alignments[i];
        }
    }
    return MAX_SEGMENT_ALIGNMENT;
}

/* An array of functions is aligned for its pointers. */
static void set_contents(SegmentAttributes *attributes, SectionContents contents)
{
    enum { POINTER_SIZE = 4 };
    attributes->flags.contents = contents;
    attributes->uninitialised = false;
    if (contents != CONTENTS_NOTES && attributes->alignment < POINTER_SIZE) {
        attributes->alignment = POINTER_SIZE;
    }
}

static void set_flag(SegmentAttributes *attributes, const SectionAttribute *attribute)
{
    bool *const flags[] = {
        [SETS_NO_BITS] = &attributes->uninitialised,
        [SETS_ALLOCATED] = &attributes->flags.allocated,
        [SETS_WRITABLE] = &attributes->flags.writable,
        [SETS_EXECUTABLE] = &attributes->flags.executable,
        [SETS_PER_THREAD] = &attributes->flags.per_thread,
        [SETS_USE32] = &attributes->use32,
    };
    if (attribute->effect == SETS_COMBINE) {
        if (attributes->combine != COMBINE_AT) { /* absolute= wins, in either order */
            attributes->combine = (Combine)attribute->value;
        }
    } else if (attribute->effect == SETS_CONTENTS) {
        set_contents(attributes, (SectionContents)attribute->value);
    } else {
        *flags[attribute->effect] = attribute->value;
    }
    if (attribute->effect == SETS_NO_BITS) {
        attributes->flags.contents = CONTENTS_ORDINARY;
    }
}

static void set_word(Nasm *nasm, AttributeEffect effect, const NasmToken *word)
{
    SegmentAttributes *attributes = &nasm->sections.declaring->attributes;
    const char **const names[] = {
        [SETS_CLASS] = &attributes->class_name,
        [SETS_FOLLOWS] = &attributes->placement.follows,
        [SETS_VIRTUAL_FOLLOWS] = &attributes->placement.virtual_follows,
    };
    *names[effect] = arena_string(&nasm->program->arena, word->start, word->length);
}

/* Alignment only rises, except that an object section's first declaration may lower the default. */
static void set_alignment(Nasm *nasm, uint32_t boundary)
{
    SegmentAttributes *attributes = &nasm->sections.declaring->attributes;
    if (nasm_has_segments(nasm)) {
        boundary = nasm_segment_alignment(boundary);
    }
    if (boundary > attributes->alignment ||
        (nasm->sections.is_first_declaration && !nasm->program->module->linear)) {
        attributes->alignment = boundary;
    }
}

static void set_number(Nasm *nasm, AttributeEffect effect, NasmSpan span)
{
    SegmentAttributes *attributes = &nasm->sections.declaring->attributes;
    Placement *placement = &attributes->placement;
    uint32_t number;
    const bool is_valid = effect >= SETS_ALIGNMENT ? nasm_critical_alignment(nasm, span, &number)
                                                   : nasm_critical_dword(nasm, span, &number);
    if (!is_valid) {
        return;
    }
    if (effect == SETS_START) {
        placement->has_start = true;
        placement->start = number;
    } else if (effect == SETS_VIRTUAL_START) {
        placement->has_virtual_start = true;
        placement->virtual_start = number;
    } else if (effect == SETS_VIRTUAL_ALIGNMENT) {
        placement->virtual_alignment = number;
    } else if (effect == SETS_ALIGNMENT) {
        set_alignment(nasm, number);
    } else if (number > UINT16_MAX) {
        nasm_fail(nasm, nasm_location(nasm, span), "a segment's paragraph is 0 to 0xFFFF");
    } else {
        attributes->combine = COMBINE_AT;
        attributes->paragraph = (uint16_t)number;
    }
}

/* Compares the attributes that a later declaration may not change. */
static bool differ(const SegmentAttributes *a, const SegmentAttributes *b)
{
    return a->combine != b->combine || a->use32 != b->use32 ||
           a->uninitialised != b->uninitialised || a->paragraph != b->paragraph ||
           memcmp(&a->flags, &b->flags, sizeof a->flags) != 0 ||
           strcmp(a->class_name ? a->class_name : "", b->class_name ? b->class_name : "") != 0;
}

/* In an object file, a section keeps the attributes of its first declaration. */
static void set_attribute(Nasm *nasm, const SectionAttribute *attribute, const NasmToken *word,
                          NasmSpan number, Location at)
{
    SegmentAttributes *attributes = &nasm->sections.declaring->attributes;
    const SegmentAttributes before = *attributes;
    if (attribute->effect == SETS_FLAT) {
        nasm_group(nasm, &(NasmToken){.start = "FLAT", .length = strlen("FLAT"), .at = at});
        nasm->sections.declaring->group = nasm->sections.group;
    } else if (word) {
        set_word(nasm, attribute->effect, word);
    } else if (number.count) {
        set_number(nasm, attribute->effect, number);
    } else {
        set_flag(attributes, attribute);
    }
    const bool is_realigned = nasm_has_segments(nasm) && attributes->alignment != before.alignment;
    if (!nasm->sections.is_first_declaration && !nasm->program->module->linear &&
        (is_realigned || differ(attributes, &before))) {
        *attributes = before;
        report_warning(nasm->program->diagnostics, WARNING_SEGMENT_ATTRIBUTES, at,
                       "section %s keeps the attributes of its first declaration", before.name);
    }
}

/* In NASM, a first declaration with any attribute loses ELF's default alignment for its name. */
static void drop_default_alignment(Nasm *nasm)
{
    NasmSections *sections = &nasm->sections;
    if (nasm->program->settings->format == FORMAT_ELF && sections->is_first_declaration &&
        !sections->has_attribute) {
        sections->declaring->attributes.alignment = 1;
    }
    sections->has_attribute = true;
}

void nasm_attribute(Nasm *nasm, const NasmToken *name, const NasmToken *word, NasmSpan number)
{
    const SectionAttribute *attribute = find_attribute(token_text(name));
    const Format format = nasm->program->settings->format;
    if (nasm->statement.failed) {
        return;
    }
    drop_default_alignment(nasm);
    if (!attribute || !includes_format(attribute->formats, format)) {
        report_warning(nasm->program->diagnostics, WARNING_IGNORED, name->at,
                       "'%.*s' is not a section attribute in this output format",
                       TEXT_ARGS(token_text(name)));
    } else if ((attribute->effect >= SETS_CLASS) != (word || number.count)) {
        nasm_fail(nasm, name->at,
                  word || number.count ? "'%s' takes no value" : "'%s' needs '=' and a value",
                  attribute->name);
    } else {
        set_attribute(nasm, attribute, word, number, name->at);
    }
}
