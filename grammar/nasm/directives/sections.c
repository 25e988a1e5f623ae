/*
 * SECTION, ABSOLUTE, ORG and SECTALIGN. A section is a Segment of the IR in every output format.
 * This file keeps track of the current destination, and opens the default section when code comes
 * before any SECTION.
 *
 * NASM's ORG gives the load address of a whole flat binary. Unlike MASM's, it does not move the
 * location counter.
 */
#include "grammar/nasm/directives/sections.h"

#include "grammar/nasm/directives/section_attributes.h"
#include "grammar/nasm/directives/symbols.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/preproc/single_line/predefined.h"
#include "grammar/nasm/syntax/actions.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/ir/define.h"

/* Its address is a symbol scope for section names, which are labels only in OMF. */
static const char section_scope = 0;

static Symbol *section_symbol(Nasm *nasm, Text name)
{
    return nasm_has_segments(nasm) ? nasm_exact_symbol(nasm, name)
                                   : symbols_intern(&nasm->program->symbols, &section_scope, name);
}

/*
 * NULL, after an error, if the name is another kind of symbol. The location of the section's symbol
 * stays NOWHERE until a SECTION directive declares it.
 */
static Segment *find_or_add(Nasm *nasm, Text name, Location at)
{
    Program *program = nasm->program;
    Symbol *symbol = section_symbol(nasm, name);
    if (symbol->kind == SYMBOL_SEGMENT) {
        return symbol->as.segment;
    }
    if (!define_symbol(program, symbol, SYMBOL_SEGMENT, at)) {
        return NULL;
    }
    Segment *segment = program_add_segment(program, symbol, NOWHERE);
    nasm_default_attributes(program->settings->format, &segment->attributes);
    return segment;
}

/* Entering a declared OMF segment also selects its mode, USE16 or USE32. */
static void move_to(Nasm *nasm, NasmDestination destination)
{
    nasm->sections.current = destination;
    if (destination.base) {
        return;
    }
    Context *context = program_change_context(nasm->program);
    context->segment = destination.segment;
    if (destination.segment && destination.segment->symbol->at != NOWHERE &&
        nasm_has_segments(nasm)) {
        context->machine.width = destination.segment->attributes.use32 ? WIDTH_32 : WIDTH_16;
    }
}

Segment *nasm_current_section(Nasm *nasm)
{
    if (!nasm->sections.current.segment) {
        const char *name = nasm_has_segments(nasm) ? DEFAULT_SEGMENT : ".text";
        Segment *segment = find_or_add(nasm, text_of(name), NOWHERE);
        move_to(nasm,
                (NasmDestination){.segment = segment ? segment : program_segment(nasm->program)});
    }
    return nasm->sections.current.segment;
}

bool nasm_check_can_emit(Nasm *nasm, Location at)
{
    if (nasm->sections.current.base) {
        return nasm_fail(nasm, at,
                         "after ABSOLUTE or STRUC, space can only be reserved, with "
                         "RESB, RESW, RESD or the like");
    }
    const SegmentAttributes *attributes = &nasm_current_section(nasm)->attributes;
    if (attributes->uninitialised) {
        report_warning(nasm->program->diagnostics, WARNING_IGNORED, at,
                       "section %s is uninitialized, so this value is ignored and only reserves "
                       "space; write RESB or the like, or move it to .data",
                       attributes->name);
    }
    return true;
}

/* In ELF the name gives a section its flags, so the code in ".text:" is not executable. */
static void check_colon(const Nasm *nasm, Text name, Location at)
{
    if (nasm->program->settings->format == FORMAT_ELF && name.length > 1 &&
        name.start[name.length - 1] == ':') {
        report_warning(nasm->program->diagnostics, WARNING_SEGMENT_ATTRIBUTES, at,
                       "the colon is part of this name, so the section is not %.*s, and does not "
                       "get its attributes; remove the colon",
                       (int)name.length - 1, name.start);
    }
}

void nasm_name_section(Nasm *nasm, const NasmToken *name)
{
    Text text = token_text(name);
    while (nasm_has_segments(nasm) && text.length > 1 && text.start[0] == '.') {
        text = text_after(text, 1); /* a segment's name is a label, and must not be a local one */
    }
    Segment *segment = nasm->sections.declaring = find_or_add(nasm, text, name->at);
    nasm->statement.failed = !segment;
    nasm->sections.has_attribute = false;
    nasm->sections.is_first_declaration = segment && segment->symbol->at == NOWHERE;
    if (nasm->sections.is_first_declaration) {
        segment->symbol->at = name->at;
        check_colon(nasm, text, name->at);
    }
}

void nasm_enter_section(Nasm *nasm)
{
    if (nasm->sections.declaring) {
        move_to(nasm, (NasmDestination){.segment = nasm->sections.declaring});
    }
}

void nasm_save_section(Nasm *nasm, NasmToken *directive)
{
    /* In "section __SECT__", the tokens' text is in the definition that is about to be freed. */
    for (NasmToken *token = directive; token->kind != TOKEN_END; token++) {
        token->start = nasm_keep_spelling(nasm, token_text(token)).start;
    }
    nasm->scratch.length = 0;
    buffer_add_char(&nasm->scratch, '[');
    nasm_spell(&nasm->scratch, directive, NULL);
    buffer_add_char(&nasm->scratch, ']');
    nasm_define_section_macro(nasm, buffer_text(&nasm->scratch), directive->at);
}

void nasm_restore_section(Nasm *nasm, Location at)
{
    nasm->tokens.count = 0;
    nasm_scan_text(&nasm->lexer, text_of(SECTION_MACRO), at, &nasm->tokens);
    nasm->statement.rest = nasm_expand(nasm, 0);
}

void nasm_absolute(Nasm *nasm, NasmSpan address)
{
    Equate *base = define_anonymous_equate(nasm->program, nasm_expression(nasm, address));
    const Symbol *section = base->value.base;
    move_to(nasm, (NasmDestination){.base = base,
                                    .segment = section && section->kind == SYMBOL_SEGMENT
                                                   ? section->as.segment
                                                   : NULL});
}

void nasm_reserve_absolute(Nasm *nasm, uint64_t size, Location at)
{
    if ((uint64_t)nasm->sections.current.counter + size > UINT32_MAX) {
        nasm_fail(nasm, at, "this reserves more than the 4 GiB that an 80386 can address");
    } else {
        nasm->sections.current.counter += (int64_t)size;
    }
}

void nasm_org(Nasm *nasm, const NasmToken *directive, NasmSpan address)
{
    Module *module = nasm->program->module;
    int64_t origin;
    if (!module->linear) {
        nasm_fail(nasm, directive->at,
                  "ORG is only for a flat binary (-f bin); for an object, remove it and give the "
                  "address to the linker, or reserve the space with RESB");
    } else if (!nasm_critical_value(nasm, address, &origin)) {
        return;
    } else if (origin < INT32_MIN || origin > UINT32_MAX) {
        nasm_fail(nasm, nasm_location(nasm, address), "the origin does not fit in 32 bits");
    } else if (module->has_linear_origin && module->linear_origin != (uint32_t)origin) {
        nasm_fail(nasm, directive->at,
                  "the origin is already 0x%X; to move on to an offset, write "
                  "TIMES offset-($-$$) DB 0",
                  module->linear_origin);
    } else {
        module->has_linear_origin = true;
        module->linear_origin = (uint32_t)origin;
    }
}

void nasm_raise_alignment(Nasm *nasm, uint32_t boundary)
{
    if (!nasm->sections.current.base) {
        SegmentAttributes *attributes = &nasm_current_section(nasm)->attributes;
        boundary = nasm_has_segments(nasm) ? nasm_segment_alignment(boundary) : boundary;
        attributes->alignment = boundary > attributes->alignment ? boundary : attributes->alignment;
    }
}

void nasm_sectalign(Nasm *nasm, NasmSpan boundary)
{
    uint32_t bytes;
    if (nasm_critical_alignment(nasm, boundary, &bytes)) {
        nasm_raise_alignment(nasm, bytes);
    }
}

/* NULL unless the source uses "section.NAME.which" and leaves it undefined. */
static Symbol *undefined_address_symbol(Nasm *nasm, const Segment *segment, const char *which)
{
    nasm->scratch.length = 0;
    buffer_printf(&nasm->scratch, "section.%s.%s", segment->attributes.name, which);
    Symbol *symbol = symbols_find(&nasm->program->symbols, NULL, buffer_text(&nasm->scratch));
    return symbol && symbol->kind == SYMBOL_UNDEFINED ? symbol : NULL;
}

static void label_start(Nasm *nasm, Symbol *symbol, Segment *segment)
{
    if (symbol) {
        redefine_symbol(nasm->program, symbol, SYMBOL_LABEL, segment->symbol->at);
        symbol->as.position = (Position){.segment = segment};
    }
}

/*
 * "vstart" is the address that the section runs at, and "start" the one it is loaded at. Labels
 * have run addresses, so where the two differ, "start" labels an extra, empty section that is
 * placed at the load address.
 */
static void define_addresses(Nasm *nasm, Segment *segment)
{
    const Placement *placement = &segment->attributes.placement;
    label_start(nasm, undefined_address_symbol(nasm, segment, "vstart"), segment);
    Symbol *start = undefined_address_symbol(nasm, segment, "start");
    if (start && !segment->attributes.uninitialised &&
        (placement->has_virtual_start || placement->virtual_follows ||
         placement->virtual_alignment)) {
        Segment *marker = find_or_add(nasm, symbol_name(start), NOWHERE);
        marker->attributes.uninitialised = true;
        marker->attributes.placement.load_address_of = segment->attributes.name;
        segment = marker;
    }
    label_start(nasm, start, segment);
}

void nasm_finish_sections(Nasm *nasm)
{
    for (uint32_t i = 0; nasm->program->module->linear && i < nasm->program->segments.count; i++) {
        define_addresses(nasm, nasm->program->segments.items[i]);
    }
}
