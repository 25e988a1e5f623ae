/* How pass one adds to the trace. Call these only if the program has one. */
#ifndef AS386_IR_TRACE_BUILDER_H
#define AS386_IR_TRACE_BUILDER_H

#include "src/lower/lower.h"

/* Starts a line: what follows belongs to it. See trace_add_line. */
void trace_line(Program *program, const TracedLine *line, bool is_in_file);
/*
 * Records data from `start` to the location counter. The builder records instructions and padding.
 */
void trace_range(Program *program, RangeKind kind, Position start, Location at);
/* Makes one range of those from the index `first` on, which are adjacent data of one statement. */
void trace_join_ranges(Program *program, uint32_t first);
/* Records a use of a symbol, for the cross-reference. */
void trace_use(Program *program, Symbol *symbol);

/*
 * Records the instruction that has just been added. It is called if `records_instructions` is set,
 * trace or no trace. `kept` is its lasting copy, if it has one.
 */
void record_instruction(Program *program, const Lowering *lowering, SourceInstruction *kept);

/* Whether a later stage will want to lower an instruction again even if its bytes are final. */
static inline bool is_lowered_again(const Program *program, const Lowering *lowering)
{
    return program->lists_instructions ||
           (program->trace && (!program->brief_trace || lowering->output_count > 1));
}

#endif
