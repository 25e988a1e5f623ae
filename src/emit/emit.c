/*
 * Pass two: turning a relaxed program into a module. It orders the segments, writes each one
 * (segment.c), and then the symbols, the trace and the line numbers. Errors in values are all
 * reported from here, so that each is reported once and with its final numbers.
 */
#include "src/emit/emit.h"

#include "src/emit/entry.h"
#include "src/emit/line_numbers.h"
#include "src/emit/segment.h"
#include "src/emit/symbols.h"
#include "src/emit/trace.h"
#include "src/expr/equates.h"
#include "src/lower/exact/originals.h"

static void write_segment(Program *program, Segment *segment)
{
    Module *module = program->module;
    ModuleSegment *out = VECTOR_ADD(&module->segments);
    *out = (ModuleSegment){.attributes = segment->attributes,
                           .at = segment->symbol->at,
                           .is_code = segment->is_code,
                           .code_widths = segment->code_widths};
    SegmentAttributes *attributes = &out->attributes;
    attributes->name = segment_name(program, attributes->name);
    attributes->class_name = segment_name(program, attributes->class_name);
    attributes->placement.follows = module_name(program, attributes->placement.follows);
    attributes->placement.load_address_of =
        module_name(program, attributes->placement.load_address_of);
    attributes->placement.virtual_follows =
        module_name(program, attributes->placement.virtual_follows);
    emit_segment(program, segment, out);
}

static int compare_names(const void *a, const void *b)
{
    const char *left = (*(Segment *const *)a)->attributes.name;
    const char *right = (*(Segment *const *)b)->attributes.name;
    while (*left && ascii_upper(*left) == ascii_upper(*right)) {
        left++;
        right++;
    }
    return ascii_upper(*left) - ascii_upper(*right);
}

/* A "$" before the first SEGMENT opens the implicit segment, which may then stay empty. */
static bool is_idle(const Program *program, const Segment *segment)
{
    return segment->implicit && program->segments.count > 1 && !segment->bytes.length &&
           !segment->fragments.count;
}

/* Gives each segment its index in the module: in source order, or by name after .ALPHA. */
static void order_segments(Program *program)
{
    if (program->sorted_segments && program->segments.count) {
        qsort(program->segments.items, program->segments.count, sizeof(Segment *), compare_names);
    }
    for (uint32_t i = 0; i < program->segments.count; i++) {
        Segment **place = &program->segments.items[i];
        Segment *segment = *place;
        if (i + 1 < program->segments.count && is_idle(program, segment)) {
            place[0] = place[1]; /* it goes last, from where it can be dropped */
            place[1] = segment;
        }
        (*place)->index = i;
    }
}

/* An equate with an error in it is reported even if nothing uses it. */
static void report_unused_equates(Program *program)
{
    VECTOR_EACH(Equate *const, each, &program->equates) {
        const Equate *equate = *each;
        if (equate->state == EQUATE_FAILED && !equate->superseded && !equate->is_lazy) {
            equate_report(program, equate);
        }
    }
}

void emit_module(Program *program)
{
    program->module->verbatim = exact_original(program->context)->writes_verbatim;
    order_segments(program);
    write_groups_and_externals(program);
    report_unused_equates(program);
    VECTOR_EACH(Segment *, segment, &program->segments) {
        write_segment(program, *segment);
    }
    write_module_symbols(program);
    write_entry(program);
    const Segment *implicit = program->implicit_segment;
    if (implicit && is_idle(program, implicit) && !implicit->referred_to) {
        program->module->segments.count--;
    }
    if (program->trace) {
        write_trace(program);
    }
    if (program->settings->line_numbers) {
        write_line_numbers(program);
    }
}
