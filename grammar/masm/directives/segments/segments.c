/*
 * SEGMENT, ENDS and ASM386's STACKSEG.
 *
 *   code  SEGMENT PARA PUBLIC USE16 'CODE'
 *   code  ENDS
 *
 * Segments nest, so the open ones form a stack. A segment may be opened again to add to it; it may
 * then be given attributes that it lacked, but not different ones.
 */
#include "grammar/masm/directives/segments/segments.h"

#include "grammar/masm/directives/segments/groups.h"
#include "grammar/masm/directives/segments/org_align.h"
#include "grammar/masm/directives/segments/outside.h"
#include "grammar/masm/directives/settings/cpu.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/types/struct.h"
#include "src/ir/define.h"

typedef enum { ALIGNMENT, COMBINE, ACCESS, WIDTH } SegmentAttributeKind;

static const struct {
    const char *word;
    SegmentAttributeKind kind;
    unsigned value;
} attribute_words[] = {
    {"BYTE", ALIGNMENT, 1},
    {"WORD", ALIGNMENT, 2},
    {"DWORD", ALIGNMENT, 4},
    {"PARA", ALIGNMENT, 16},
    {"PAGE", ALIGNMENT, 256},
    {"INPAGE", ALIGNMENT, 1},
    {"PRIVATE", COMBINE, COMBINE_PRIVATE},
    {"PUBLIC", COMBINE, COMBINE_PUBLIC},
    {"MEMORY", COMBINE, COMBINE_PUBLIC},
    {"STACK", COMBINE, COMBINE_STACK},
    {"COMMON", COMBINE, COMBINE_COMMON},
    {"RO", ACCESS, ACCESS_RO},
    {"READONLY", ACCESS, ACCESS_RO},
    {"RW", ACCESS, ACCESS_RW},
    {"EO", ACCESS, ACCESS_EO},
    {"ER", ACCESS, ACCESS_ER},
    {"USE16", WIDTH, WIDTH_16},
    {"USE32", WIDTH, WIDTH_32},
    {"FLAT", WIDTH, WIDTH_32},
};

/* A directive comes first, then the command line, then the dialect. */
Width masm_default_width(const Masm *masm, Access access)
{
    const Pass *pass = &masm->pass;
    if (pass->segments.default_width) {
        return pass->segments.default_width;
    }
    if (masm->program->settings->width) {
        return masm->program->settings->width;
    }
    bool by_access = pass->dialect.default_width == WIDTH_BY_ACCESS && access != ACCESS_UNSTATED;
    return by_access || pass->dialect.default_width == WIDTH_ALWAYS_32 ? WIDTH_32 : WIDTH_16;
}

static Segment *add_segment(Masm *masm, Symbol *name, const SegmentAttributes *stated, Width width,
                            Location at)
{
    if (!define_symbol(masm->program, name, SYMBOL_UNDEFINED, at)) {
        return NULL;
    }
    Segment *segment = program_add_segment(masm->program, name, at);
    segment->attributes = *stated;
    segment->attributes.name = name->name;
    segment->width_stated = width != WIDTH_UNSTATED;
    segment->attributes.use32 =
        (width ? width : masm_default_width(masm, stated->access)) == WIDTH_32;
    masm_join_pending_group(masm, segment, at);
    return segment;
}

/* The name of an attribute that differs between the two declarations, or NULL. */
static const char *conflicting_attribute(const SegmentAttributes *old,
                                         const SegmentAttributes *stated, Width width)
{
    if (width && old->use32 != (width == WIDTH_32)) {
        return "width";
    }
    if (stated->alignment && old->alignment && stated->alignment != old->alignment) {
        return "alignment";
    }
    if (stated->combine && old->combine &&
        (stated->combine != old->combine || stated->paragraph != old->paragraph) &&
        !(stated->access && (stated->combine == COMBINE_STACK || old->combine == COMBINE_STACK))) {
        return "combine type";
    }
    bool class_differs = stated->class_name && old->class_name &&
                         !text_is(text_of(old->class_name), stated->class_name);
    return class_differs ? "class" : NULL;
}

/* Merges the attributes of a later SEGMENT line into those that the segment has. */
static void redeclare(Masm *masm, Segment *segment, const SegmentAttributes *stated, Width width,
                      Location at)
{
    SegmentAttributes *old = &segment->attributes;
    if (width && !segment->width_stated && masm->pass.dialect.always_two_passes) {
        old->use32 = width == WIDTH_32; /* pass 2 reassembles the earlier code to match */
    }
    segment->width_stated |= width != WIDTH_UNSTATED;
    const char *change = conflicting_attribute(old, stated, width);
    if (change) {
        masm_error(masm, at, "the %s of segment '%s' cannot change", change, old->name);
        report_note(masm->program->diagnostics, segment->symbol->at, "it was first declared here");
        return;
    }
    if (stated->access && old->access && stated->access != old->access) {
        report_warning(masm->program->diagnostics, WARNING_SEGMENT_ATTRIBUTES, at,
                       "segment '%s' keeps the access that it was first given", old->name);
    }
    old->alignment = old->alignment ? old->alignment : stated->alignment;
    old->paragraph = old->combine ? old->paragraph : stated->paragraph;
    old->combine =
        old->combine && stated->combine != COMBINE_STACK ? old->combine : stated->combine;
    old->access = old->access ? old->access : stated->access;
    old->class_name = old->class_name ? old->class_name : stated->class_name;
}

Segment *masm_declare_segment(Masm *masm, Symbol *name, const SegmentAttributes *stated,
                              Width width, Location at)
{
    if (name->kind != SYMBOL_SEGMENT) {
        return add_segment(masm, name, stated, width, at);
    }
    declare_again(masm->program, name);
    redeclare(masm, name->as.segment, stated, width, at);
    return name->as.segment;
}

void masm_open_segment(Masm *masm, Segment *segment, bool simplified, Location at)
{
    Context *context = program_change_context(masm->program);
    *VECTOR_ADD(&masm->pass.segments.outer) = (OuterSegment){
        context->segment, context->machine.width, masm->pass.segments.simplified, at};
    context->segment = segment;
    masm->pass.segments.simplified = simplified;
    masm_set_width(masm, segment->attributes.use32 ? WIDTH_32 : WIDTH_16, at);
}

void masm_close_segment(Masm *masm)
{
    OuterSegment outer = masm->pass.segments.outer.items[--masm->pass.segments.outer.count];
    Context *context = program_change_context(masm->program);
    SegmentClosing *closing = ARENA_NEW(&masm->program->arena, SegmentClosing);
    *closing = (SegmentClosing){segment_end(context->segment), context->closings};
    context->closings = closing;
    context->segment = outer.segment;
    masm->pass.segments.simplified = outer.simplified;
    masm_set_width(masm, outer.width, NOWHERE);
}

static void set_attribute(SegmentAttributes *stated, Width *width, SegmentAttributeKind kind,
                          unsigned value)
{
    switch (kind) {
    case ALIGNMENT:
        stated->alignment = value;
        break;
    case COMBINE:
        stated->combine = (Combine)value;
        break;
    case ACCESS:
        stated->access = (Access)value;
        break;
    case WIDTH:
        *width = (Width)value;
        break;
    }
}

static void read_attribute_word(Masm *masm, const Argument *argument, SegmentAttributes *stated,
                                Width *width)
{
    const unsigned earlier[] = {[ALIGNMENT] = stated->alignment,
                                [COMBINE] = stated->combine,
                                [ACCESS] = stated->access,
                                [WIDTH] = *width};
    for (size_t i = 0; i < COUNT_OF(attribute_words) && !argument->value.count; i++) {
        if (text_is(token_text(argument->word), attribute_words[i].word)) {
            const SegmentAttributeKind kind = attribute_words[i].kind;
            masm_check_attribute(masm, argument->word, earlier[kind], attribute_words[i].value);
            set_attribute(stated, width, kind, attribute_words[i].value);
            return;
        }
    }
    masm_error(masm, argument->at,
               "'%.*s' is not an attribute of a segment; a class goes in quotes",
               TEXT_ARGS(token_text(argument->word)));
}

/* Reads "AT paragraph", a 'class', "ALIGN(n)", or one of the attribute words. */
static void read_attribute(Masm *masm, const Argument *argument, SegmentAttributes *stated,
                           Width *width)
{
    if (argument->after_keyword) {
        int64_t paragraph = 0;
        masm_speculate_in_range(masm, argument->value, 0, UINT16_MAX, "the paragraph after AT",
                                &paragraph);
        stated->combine = COMBINE_AT;
        stated->paragraph = (uint16_t)paragraph;
    } else if (argument->word->kind == T_LITERAL) {
        Text name = argument->word->as.literal->text;
        stated->class_name = arena_string(&masm->program->arena, name.start, name.length);
    } else if (argument->value.count && text_is(token_text(argument->word), "ALIGN")) {
        masm_speculate_alignment(masm, argument->value, &stated->alignment);
    } else {
        read_attribute_word(masm, argument, stated, width);
    }
}

static Segment *read_declaration(Masm *masm, const Statement *statement, SegmentAttributes stated)
{
    Width width = WIDTH_UNSTATED;
    bool is_flat = masm->model == MODEL_FLAT;
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        read_attribute(masm, argument, &stated, &width);
        const Text word = argument->word ? token_text(argument->word) : (Text){0};
        is_flat |= text_is(word, "FLAT");
        stated.in_page |= text_is(word, "INPAGE");
        if (masm->pass.dialect.for_link86 && text_is(word, "MEMORY")) {
            stated.combine = COMBINE_COMMON;
            stated.is_memory = true;
        }
    }
    is_flat |= masm->pass.segments.flat_by_option && width == WIDTH_UNSTATED;
    Segment *segment =
        masm_declare_segment(masm, statement->name, &stated, width, statement->name_at);
    if (segment && is_flat && segment->attributes.use32 && !segment->group) {
        segment->group = masm_flat_group(masm);
    }
    return segment;
}

static void begin_segment(Masm *masm, const Statement *statement)
{
    Segment *segment = read_declaration(masm, statement, (SegmentAttributes){0});
    if (segment) {
        masm_open_segment(masm, segment, false, statement->at);
        masm_adopt_origin(masm);
    }
}

/* ENDS closes a structure as well as a segment. */
static void end_segment(Masm *masm, const Statement *statement)
{
    const Segment *open = masm->program->context->segment;
    if (masm->pass.types.structure) {
        masm_end_structure(masm, statement);
    } else if (!masm->pass.segments.outer.count) {
        masm_error(masm, statement->at, "no segment or structure is open here");
    } else {
        if (statement->name != open->symbol) {
            masm_error(masm, statement->name ? statement->name_at : statement->at,
                       "this ENDS closes the segment '%s', and needs that name before it",
                       open->symbol->name);
        }
        masm_close_segment(masm);
    }
}

/* "name STACKSEG size" declares a stack segment and reserves its space, with no ENDS. */
static void declare_stack(Masm *masm, const Statement *statement)
{
    const SegmentAttributes stack = {.combine = COMBINE_STACK, .access = ACCESS_RW};
    Segment *segment = read_declaration(masm, statement, stack);
    int64_t size = 0;
    if (segment &&
        masm_speculate_in_range(masm, masm->parsed.value, 0, UINT32_MAX, "a stack's size", &size)) {
        masm_open_segment(masm, segment, false, statement->at);
        masm_reserve_space(masm, (uint64_t)size, statement->at);
        masm_close_segment(masm);
    }
}

/* ASSUME also accepts a group, or a label or external, as in "ASSUME ds:SEG count". */
static void check_forward_ref(Masm *masm, const SegmentForwardRef *use)
{
    const Symbol *symbol = use->symbol;
    bool implies_segment = symbol->kind == SYMBOL_GROUP || symbol->kind == SYMBOL_LABEL ||
                           symbol->kind == SYMBOL_EXTERNAL;
    if (symbol->kind != SYMBOL_SEGMENT && (use->is_member || !implies_segment) &&
        !symbol->has_error) {
        masm_error(masm, use->at, "'%s' is not a segment%s", symbol->name,
                   use->is_member ? "" : " or a group");
    }
}

void masm_finish_segments(Masm *masm)
{
    while (masm->pass.segments.outer.count) {
        if (!masm->pass.segments.simplified) {
            report_warning(masm->program->diagnostics, WARNING_LAX,
                           VECTOR_LAST(&masm->pass.segments.outer)->at,
                           "no ENDS closes this segment");
        }
        masm_close_segment(masm);
    }
    VECTOR_EACH(const SegmentForwardRef, use, &masm->pass.segments.forward_refs) {
        check_forward_ref(masm, use);
    }
    masm_check_outside_statements(masm);
}

const Directive masm_segment_directives[] = {
    {"SEGMENT", ATTRIBUTES, begin_segment, 0, NEEDS_NAME, "AT"},
    {"ENDS", NO_OPERAND, end_segment, 0, TAKES_NAME | IN_STRUCTURE, NULL},
    {"STACKSEG", STACK_SIZE, declare_stack, 0, NEEDS_NAME, NULL},
    END_OF_DIRECTIVES,
};
