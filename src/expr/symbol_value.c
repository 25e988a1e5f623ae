/* The value of a symbol in an expression, by its kind; or the error that says why it has none. */
#include "src/expr/equates.h"
#include "src/expr/undefined.h"
#include "src/ir/define.h"

void load_position(Position position, Value *value)
{
    *value = (Value){
        .kind = VALUE_ADDRESS,
        .number = position_address(position),
        .base = position.segment->symbol,
        .weight = 1,
        .relax_region = position_relax_region(position),
        .is_named_address = true,
    };
}

void strip_label_type(const Evaluator *evaluator, Value *value)
{
    if (evaluator->context->rules.labels_are_numbers) {
        value->kind = VALUE_NUMBER;
        value->is_named_address = false;
        value->type = NULL;
    }
}

/*
 * An equate's cached value may be out of date: it had a forward reference, or labels have moved in
 * this sweep. A few such are evaluated again on the spot, which saves whole sweeps.
 */
NOT_INLINED bool load_equate(Evaluator *evaluator, const Equate *equate, Value *value)
{
    Program *program = evaluator->program;
    bool may_be_stale = program->parsing_done
                            ? equate->state == EQUATE_RESOLVED && equate_depends_on_layout(equate)
                            : equate->value.resolution == FORWARD_REF;
    if (may_be_stale && evaluator->fresh_equates && evaluator->mode == SILENT) {
        Evaluator inner = *evaluator;
        inner.context = equate->context;
        inner.fresh_equates--;
        bool found = run_terms(&inner, equate->definition, value);
        evaluator->resolution = inner.resolution;
        evaluator->fresh_equates = inner.fresh_equates;
        value->lacks_number = false;
        return found;
    }
    evaluator_mark_unresolved(evaluator, equate->value.resolution);
    if (equate->superseded && !program->parsing_done && equate_depends_on_layout(equate)) {
        evaluator_mark_unresolved(evaluator, FORWARD_REF);
    }
    if (equate->state != EQUATE_RESOLVED) {
        if (evaluator->mode == REPORT) {
            equate_report(program, equate);
        }
        return false;
    }
    *value = equate->value;
    value->lacks_number = false;
    return true;
}

static bool load_label(Evaluator *evaluator, const Symbol *symbol, Value *value)
{
    const Program *program = evaluator->program;
    if (program->parsing_done && symbol->has_stale_position) {
        return evaluator_fail(evaluator, "'%s' is defined in the first pass, but not in the second",
                              symbol->name);
    }
    load_position(symbol->as.position, value);
    value->type = symbol->type;
    value->symbol = symbol;
    value->width = symbol->width;
    strip_label_type(evaluator, value);
    return true;
}

static void load_external(Evaluator *evaluator, const Symbol *symbol, Value *value)
{
    if (symbol->as.external->tentative && !evaluator->program->parsing_done) {
        evaluator_mark_unresolved(evaluator, FORWARD_REF);
    }
    *value = (Value){.base = symbol, .weight = 1, .symbol = symbol, .width = symbol->width};
    if (!symbol->type || symbol->type->kind != TYPE_ABSOLUTE) {
        value->kind = VALUE_ADDRESS;
        value->type = symbol->type;
        value->is_named_address = true;
        strip_label_type(evaluator, value);
    }
}

/*
 * True of a symbol that this pass has not defined yet, even if the last pass or an alias gives it a
 * value: its definition may still come, and differ.
 */
static bool is_forward_reference(const Program *program, const Symbol *name, const Symbol *symbol)
{
    if (program->parsing_done || symbol->assignable || symbol->kind == SYMBOL_SEGMENT ||
        symbol->kind == SYMBOL_GROUP) {
        return false;
    }
    return symbol != name || !is_defined(program, symbol);
}

/*
 * CR4 and TR3 to TR5 are not reserved, since an older program may have a variable called TR3. They
 * are registers once it is known that the source does not define them.
 */
static NOT_INLINED bool load_undefined(const Evaluator *evaluator, Symbol *symbol, Value *value)
{
    Register reg =
        evaluator->program->parsing_done ? later_register(symbol_name(symbol)) : REG_NONE;
    if (reg) {
        *value = (Value){.kind = VALUE_REGISTER, .reg = reg};
        return true;
    }
    return evaluator->mode == REPORT && !symbol->has_error && report_undefined(evaluator, symbol);
}

bool load_name(Evaluator *evaluator, Symbol *name, Value *value)
{
    Symbol *symbol = follow_alias(name);
    if (is_forward_reference(evaluator->program, name, symbol)) {
        evaluator_mark_unresolved(evaluator, FORWARD_REF);
        symbol->forward_referenced = true;
    }
    switch (symbol->kind) {
    case SYMBOL_UNDEFINED:
        return load_undefined(evaluator, symbol, value);
    case SYMBOL_LABEL:
        return load_label(evaluator, symbol, value);
    case SYMBOL_EQUATE:
        return load_equate(evaluator, symbol->as.equate, value);
    case SYMBOL_EXTERNAL:
        load_external(evaluator, symbol, value);
        return true;
    case SYMBOL_NUMBER:
        *value = number_value(symbol->as.number);
        return true;
    case SYMBOL_FIELD:
        *value = (Value){.number = symbol->as.number, .type = symbol->type, .symbol = symbol};
        value->is_on_stack = symbol->extent && symbol->extent->is_on_stack;
        return true;
    case SYMBOL_RECORD_FIELD:
        *value = (Value){.number = symbol->as.bits.shift, .symbol = symbol};
        return true;
    case SYMBOL_TYPE:
        *value = (Value){.kind = VALUE_TYPE, .type = symbol->type, .symbol = symbol};
        return true;
    case SYMBOL_SEGMENT:
    case SYMBOL_GROUP:
        *value = (Value){
            .base = symbol, .frame = symbol, .weight = 1, .part = PART_SEGMENT, .symbol = symbol};
        return true;
    default:
        return evaluator_fail(evaluator, "'%s' is %s %s, which has no value here", symbol->name,
                              symbol_kind_article(symbol), symbol_kind_name(symbol));
    }
}
