/*
 * ORG, EVEN and ALIGN. In a segment, the padding may depend on the sizes of earlier jumps, so it is
 * left to layout. In a structure definition they just set the offset of the next field.
 */
#include "grammar/masm/directives/segments/org_align.h"

#include "grammar/masm/directives/segments/outside.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/types/struct.h"
#include "src/ir/build.h"
#include "src/ir/trace_builder.h"
#include "src/module/module_query.h"
#include "src/support/x86.h"

enum { MAX_ALIGNMENT = 1 << 24 };

void masm_reserve_space(Masm *masm, uint64_t size, Location at)
{
    Position start = program_here(masm->program);
    add_reserved(masm->program, size, at);
    if (masm->program->trace) {
        trace_range(masm->program, RANGE_RESERVED, start, at);
    }
}

bool masm_speculate_alignment(Masm *masm, Expression expression, uint32_t *boundary)
{
    int64_t number = 0;
    if (!masm_speculate_in_range(masm, expression, 1, MAX_ALIGNMENT, "an alignment", &number)) {
        return false;
    }
    if (!is_power_of_two((uint64_t)number)) {
        masm_error(masm, expression.at, "an alignment must be a power of two, not %lld",
                   (long long)number);
        return false;
    }
    *boundary = (uint32_t)number;
    return true;
}

static void origin(Masm *masm, const Statement *statement)
{
    (void)statement;
    int64_t offset = 0;
    if (!masm->pass.types.structure) {
        add_origin(masm->program, masm->parsed.value);
    } else if (masm_speculate_in_range(masm, masm->parsed.value, INT32_MIN, INT32_MAX,
                                       "an offset in a structure", &offset)) {
        masm_move_in_structure(masm, offset);
    }
}

/* ALIGN aligns an offset. The address is aligned only if the segment's start is as well. */
static void check_segment(Masm *masm, uint32_t boundary, Location at)
{
    const Segment *segment = program_segment(masm->program);
    const SegmentAttributes *attributes = &segment->attributes;
    if (attributes->alignment && boundary > attributes->alignment) {
        report_warning(masm->program->diagnostics, WARNING_SEGMENT_ATTRIBUTES, at,
                       "segment '%s' is aligned only to %u, so this may not be once it is linked",
                       attributes->name, attributes->alignment);
    }
}

static void align_to(Masm *masm, uint32_t boundary, int fill, Location at)
{
    if (masm->pass.types.structure) {
        masm_align_in_structure(masm, boundary, at);
    } else {
        masm_note_outside_address(masm, at);
        check_segment(masm, boundary, at);
        add_alignment(masm->program, boundary, fill, at);
    }
}

/* MASM's EVEN aligns to a word; ASM386's aligns to the segment's width, always with NOPs. */
static void even(Masm *masm, const Statement *statement)
{
    bool is_natural = masm->pass.dialect.even_is_natural;
    align_to(masm, is_natural ? masm->program->context->machine.width : WIDTH_16,
             is_natural ? NOP_BYTE : FILL_BY_CONTENTS, statement->at);
}

/* With no operand, ASM386 aligns to a dword, and MASM as its segment or structure is. */
static void align(Masm *masm, const Statement *statement)
{
    const Segment *segment = masm->program->context->segment;
    uint32_t boundary =
        segment && segment->attributes.alignment ? segment->attributes.alignment : PARAGRAPH;
    boundary = masm->pass.types.structure ? masm_structure_alignment(masm) : boundary;
    boundary = masm->pass.dialect.even_is_natural ? WIDTH_32 : boundary;
    if (!masm->parsed.value.count ||
        masm_speculate_alignment(masm, masm->parsed.value, &boundary)) {
        align_to(masm, boundary, FILL_BY_CONTENTS, statement->at);
    }
}

const Directive masm_location_directives[] = {
    {"ORG", ONE_VALUE, origin, 0, ANYWHERE, NULL},
    {"EVEN", NO_OPERAND, even, 0, ANYWHERE, NULL},
    {"ALIGN", OPTIONAL_VALUE, align, 0, ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
