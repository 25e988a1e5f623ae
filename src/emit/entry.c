/* Evaluates the operands of END, and gives them to the module as addresses. */
#include "src/emit/entry.h"

#include "src/emit/symbols.h"
#include "src/expr/evaluate.h"
#include "src/lower/assume.h"

/* False if the source gives none, or after reporting that it is not one offset in a segment. */
static bool evaluate_place(Program *program, const SourceDatum *source, const char *complaint,
                           Value *value)
{
    if (!source->expression.count ||
        !evaluate(program, source->context, source->expression, REPORT, value)) {
        return false;
    }
    if (!value->base || value->weight != 1 || value->part != PART_OFFSET ||
        value_has_registers(value)) {
        report_error(program->diagnostics, source->expression.at, "%s", complaint);
        return false;
    }
    return true;
}

/* A label with no stated frame takes its segment's, or its group's if CS was assumed to hold that.
 */
static Address entry_address(Program *program, Value entry)
{
    const Segment *segment = segment_of(entry.base);
    if (!entry.frame && segment && entry.symbol && entry.symbol->type) {
        entry.frame = entry.symbol->framed_by_group && segment->group ? segment->group->symbol
                                                                      : segment->symbol;
    }
    return address_of_value(program, &entry);
}

void write_entry(Program *program)
{
    Module *module = program->module;
    Value value;
    if (evaluate_place(program, &program->entry, "the entry point must be a label", &value)) {
        module->has_entry = true;
        module->entry = entry_address(program, value);
    }
    if (evaluate_place(program, &program->stack_pointer, "the top of the stack must be a variable",
                       &value)) {
        module->has_stack_pointer = true;
        module->stack_pointer = address_of_value(program, &value);
    }
    module->start_data = reference_to(program, program->start_data);
    module->start_stack = reference_to(program, program->start_stack);
}
