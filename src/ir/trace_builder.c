/*
 * Recording lines, byte ranges and uses of symbols, during pass one. Addresses are not yet final,
 * so src/emit/trace.c completes the record.
 */
#include "src/ir/trace_builder.h"

#include "src/support/limits.h"

void trace_line(Program *program, const TracedLine *line, bool is_in_file)
{
    if (program->trace->lines.count == LIMIT_TRACED_LINES) {
        report_fatal(program->diagnostics, line->at,
                     "a listing, a page or --boot can follow no more lines than the limit of %d",
                     LIMIT_TRACED_LINES);
    }
    trace_add_line(program->trace, line, is_in_file);
}

static uint32_t current_line(const Trace *trace)
{
    return trace && trace->lines.count ? trace->lines.count - 1 : 0;
}

void trace_range(Program *program, RangeKind kind, Position start, Location at)
{
    *VECTOR_ADD(&program->ranges) = (PendingRange){
        .kind = kind,
        .line = current_line(program->trace),
        .at = at,
        .start = start,
        .end = segment_end(start.segment),
    };
}

void trace_join_ranges(Program *program, uint32_t first)
{
    for (; program->ranges.count > first + 1; program->ranges.count--) {
        PendingRange *last = VECTOR_LAST(&program->ranges);
        last[-1].end = last->end;
        last[-1].kind = last->kind == RANGE_STRING ? RANGE_STRING : last[-1].kind;
    }
}

void record_instruction(Program *program, const Lowering *lowering, SourceInstruction *kept)
{
    const Location at = lowering->source->at;
    if (program->ranges.count >= LIMIT_TRACED_LINES && program->settings->line_numbers &&
        !program->trace) {
        report_fatal(program->diagnostics, at,
                     "-g can follow no more instructions than the limit of %d", LIMIT_TRACED_LINES);
    }
    trace_range(program, RANGE_INSTRUCTION, lowering->here, at);
    PendingRange *range = VECTOR_LAST(&program->ranges);
    range->instruction = kept;
    if (program->trace && !kept) {
        range->timing_case =
            timing_case_of(&lowering->output[0].instruction, &lowering->output[0].encoding);
    }
}

void trace_use(Program *program, Symbol *symbol)
{
    *VECTOR_ADD(&program->trace->uses) = (TracedUse){NO_SYMBOL, current_line(program->trace)};
    *VECTOR_ADD(&program->traced_uses) = symbol;
}
