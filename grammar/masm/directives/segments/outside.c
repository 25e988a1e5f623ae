/*
 * MASM refuses a statement that is outside every segment. as386 puts it in an implicit segment, so
 * that a flat source needs no SEGMENT at all. In a source that declares segments too, the implicit
 * one is placed apart from them, which is seldom what its author meant:
 *
 *         .MODEL TINY
 *         ORG 100h         ; meant for the code, so it is moved there
 *         .CODE
 *         ...
 *   _TEXT ENDS
 *   count DB 0             ; offset 0 of a segment that no register holds, so it draws a warning
 */
#include "grammar/masm/directives/segments/outside.h"

#include "src/ir/build.h"

static const Symbol *first_label_in(const Program *program, const Segment *segment)
{
    VECTOR_EACH(Symbol *const, symbol, &program->symbols.all) {
        if ((*symbol)->kind == SYMBOL_LABEL && (*symbol)->as.position.segment == segment &&
            !(*symbol)->has_stale_position) {
            return *symbol;
        }
    }
    return NULL;
}

static bool holds_only_origins(const Program *program, const Segment *segment)
{
    VECTOR_EACH(const Fragment, fragment, &segment->fragments) {
        if (fragment->kind != FRAGMENT_ORG || !fragment->size_is_final) {
            return false;
        }
    }
    return !segment->bytes.length && !first_label_in(program, segment);
}

/* False for a stack or an AT segment, neither of which is meant to hold code or data. */
static bool takes_contents(const Segment *segment)
{
    return segment->attributes.combine != COMBINE_AT &&
           segment->attributes.combine != COMBINE_STACK;
}

/* Empties a segment that holds only ORGs, and takes them out of the trace. */
static void drop_origins(Program *program, Segment *segment)
{
    uint32_t kept = 0;
    VECTOR_EACH(const PendingRange, range, &program->ranges) {
        if (range->start.segment != segment) {
            program->ranges.items[kept++] = *range;
        }
    }
    program->ranges.count = kept;
    segment->fragments.count = 0;
}

void masm_adopt_origin(Masm *masm)
{
    Program *program = masm->program;
    Segment *implicit = program->implicit_segment;
    const Location at = masm->pass.segments.outside_at;
    if (at == NOWHERE || !takes_contents(program->context->segment) ||
        !holds_only_origins(program, implicit)) {
        return;
    }
    const Term origin = {
        .op = OP_NUMBER, .at = at, .as.number = position_address(segment_end(implicit))};
    drop_origins(program, implicit);
    masm->pass.segments.outside_at = masm->pass.segments.address_outside_at = NOWHERE;
    add_origin(program, (Expression){&origin, 1, at});
}

static bool has_declared_contents(const Program *program)
{
    VECTOR_EACH(Segment *const, segment, &program->segments) {
        if (!(*segment)->implicit && takes_contents(*segment) &&
            position_address(segment_end(*segment))) {
            return true;
        }
    }
    return false;
}

/* What comes before .MODEL is the start of _TEXT, and these models have a single frame. */
static bool starts_the_only_frame(const Masm *masm, const Segment *implicit)
{
    return implicit->index == 0 && (masm->model == MODEL_TINY || masm->model == MODEL_FLAT);
}

void masm_check_outside_statements(Masm *masm)
{
    const Program *program = masm->program;
    const Segment *implicit = program->implicit_segment;
    if (!implicit || !has_declared_contents(program) || starts_the_only_frame(masm, implicit)) {
        return;
    }
    Location at = masm->pass.segments.outside_at;
    const Symbol *label = at == NOWHERE ? first_label_in(program, implicit) : NULL;
    at = label ? label->at : at;
    at = at == NOWHERE ? masm->pass.segments.address_outside_at : at;
    if (at != NOWHERE) {
        report_warning(program->diagnostics, WARNING_OUTSIDE_SEGMENT, at,
                       "this is outside every segment, so it is placed apart from the rest of the "
                       "program, with offsets of its own; move it into a segment");
    }
}
