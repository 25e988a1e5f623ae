/*
 * The evaluator: a stack machine over postfix terms. An operand pushes its Value; an operator
 * replaces the values on top with its result. The operators are in linear.c (+, -, *),
 * arithmetic.c, address_operators.c and type_operators.c.
 */
#include "src/expr/internal.h"
#include "src/ir/define.h"
#include "src/support/limits.h"

/* Enough for the equates that a padding count usually goes through; see load_equate. */
enum { FRESH_EQUATES = 8 };

/* Within one pair of parentheses, a value may wait at each level of precedence. */
enum { USUAL_STACK_DEPTH = 24, MAX_STACK_DEPTH = 16 * LIMIT_NESTING };

typedef struct {
    bool (*apply)(Evaluator *evaluator, Value *operands);
    uint8_t operand_count;
} Operator;

static const Operator operators[] = {
    [OP_NEGATE] = {apply_negate, 1},
    [OP_NOT] = {apply_not, 1},
    [OP_LOGICAL_NOT] = {apply_not, 1},
    [OP_BRACKETS] = {apply_brackets, 1},
    [OP_FIELD] = {apply_field, 1},
    [OP_FLOAT_REGISTER] = {apply_float_register, 1},
    [OP_OFFSET] = {apply_offset, 1},
    [OP_SEG] = {apply_seg, 1},
    [OP_TYPE] = {apply_type, 1},
    [OP_LENGTH] = {apply_extent, 1},
    [OP_SIZE] = {apply_extent, 1},
    [OP_LENGTHOF] = {apply_extent, 1},
    [OP_SIZEOF] = {apply_extent, 1},
    [OP_WIDTH] = {apply_bits, 1},
    [OP_MASK] = {apply_bits, 1},
    [OP_BITOFFSET] = {apply_bitoffset, 1},
    [OP_DISPLACEMENT] = {apply_displacement, 1},
    [OP_STACKSTART] = {apply_stackstart, 1},
    [OP_SHORT] = {apply_short, 1},
    [OP_LOW] = {apply_part, 1},
    [OP_HIGH] = {apply_part, 1},
    [OP_LOW_WORD] = {apply_part, 1},
    [OP_HIGH_WORD] = {apply_part, 1},
    [OP_ADD] = {apply_add, 2},
    [OP_SUBTRACT] = {apply_subtract, 2},
    [OP_MULTIPLY] = {apply_multiply, 2},
    [OP_PTR] = {apply_ptr, 2},
    [OP_THIS] = {apply_ptr, 2},
    [OP_OVERRIDE] = {apply_override, 2},
    [OP_WRT] = {apply_wrt, 2},
    [OP_DIVIDE] = {apply_absolute, 2},
    [OP_MODULO] = {apply_absolute, 2},
    [OP_DIVIDE_UNSIGNED] = {apply_absolute, 2},
    [OP_MODULO_UNSIGNED] = {apply_absolute, 2},
    [OP_SHL] = {apply_absolute, 2},
    [OP_SHR] = {apply_absolute, 2},
    [OP_SAR] = {apply_absolute, 2},
    [OP_AND] = {apply_absolute, 2},
    [OP_OR] = {apply_absolute, 2},
    [OP_XOR] = {apply_absolute, 2},
    [OP_EQ] = {apply_compare, 2},
    [OP_NE] = {apply_compare, 2},
    [OP_LT] = {apply_compare, 2},
    [OP_LE] = {apply_compare, 2},
    [OP_GT] = {apply_compare, 2},
    [OP_GE] = {apply_compare, 2},
    [OP_CHOOSE] = {apply_choose, 3},
};

bool evaluator_fail(const Evaluator *evaluator, const char *format, ...)
{
    if (evaluator->mode == REPORT) {
        va_list arguments;
        va_start(arguments, format);
        report_verror(evaluator->program->diagnostics, evaluator->term->at, format, arguments);
        va_end(arguments);
    }
    return false;
}

static void warn(Evaluator *evaluator, Warning warning, const char *message)
{
    evaluator->has_warning = true;
    if (evaluator->mode == REPORT) {
        report_warning(evaluator->program->diagnostics, warning, evaluator->term->at, "%s",
                       message);
    }
}

void evaluator_warn(Evaluator *evaluator, const char *message)
{
    warn(evaluator, WARNING_LAX, message);
}

void evaluator_warn_of_inexact(Evaluator *evaluator, const char *message)
{
    warn(evaluator, WARNING_INEXACT, message);
}

void evaluator_warn_of_fault(Evaluator *evaluator, const char *message)
{
    warn(evaluator, WARNING_ORIGINAL_FAULT, message);
}

static inline bool load_operand(Evaluator *evaluator, const Term *term, Value *value)
{
    switch (term->op) {
    case OP_NUMBER:
        *value = (Value){.number = term->as.number};
        return true;
    case OP_REGISTER:
        *value = (Value){.kind = VALUE_REGISTER, .reg = term->as.reg};
        return true;
    case OP_TYPE_NAME:
        *value = (Value){.kind = VALUE_TYPE, .type = term->as.type};
        return true;
    case OP_LITERAL:
        *value = (Value){.kind = VALUE_LITERAL, .number = 1, .literal = term->as.literal};
        return true;
    case OP_HERE:
        load_position(program_here(evaluator->program), value);
        value->type = builtin_type(BUILTIN_NEAR);
        value->width = evaluator->context->machine.width;
        strip_label_type(evaluator, value);
        return true;
    case OP_EQUATE:
        return load_equate(evaluator, term->as.equate, value);
    default:
        return load_name(evaluator, term->as.symbol, value);
    }
}

/* The stack holds MAX_STACK_DEPTH values, or one for each term. */
static inline bool run_on_stack(Evaluator *evaluator, Expression expression, Value *stack,
                                Value *result)
{
    Value *next = stack;
    for (uint32_t i = 0; i < expression.count; i++) {
        const Term *term = evaluator->term = &expression.terms[i];
        const Operator *applied = &operators[term->op];
        if (applied->apply) {
            next -= applied->operand_count;
            if (!applied->apply(evaluator, next++)) {
                return false;
            }
        } else if (next - stack == MAX_STACK_DEPTH) {
            return evaluator_fail(evaluator, "the expression is nested too deeply");
        } else if (!load_operand(evaluator, term, next++)) {
            return false;
        }
    }
    *result = next > stack ? *stack : (Value){0};
    return true;
}

static COLD bool run_long(Evaluator *evaluator, Expression expression, Value *result)
{
    const size_t depth = expression.count < MAX_STACK_DEPTH ? expression.count : MAX_STACK_DEPTH;
    Value *stack = checked_realloc(NULL, depth * sizeof *stack);
    const bool found = run_on_stack(evaluator, expression, stack, result);
    checked_free(stack);
    return found;
}

FLATTENED bool run_terms(Evaluator *evaluator, Expression expression, Value *result)
{
    Value stack[USUAL_STACK_DEPTH];
    return expression.count <= USUAL_STACK_DEPTH
               ? run_on_stack(evaluator, expression, stack, result)
               : run_long(evaluator, expression, result);
}

/* A failed evaluation still tells its resolution, so that the caller can try again later. */
static inline bool finish(const Evaluator *evaluator, bool found, Value *value)
{
    if (!found) {
        *value = (Value){0};
    }
    value->resolution = evaluator->resolution;
    value->has_warning = evaluator->has_warning;
    return found;
}

static NOT_INLINED FLATTENED bool evaluate_terms(Program *program, const Context *context,
                                                 Expression expression, DiagnosticMode mode,
                                                 Value *value)
{
    Evaluator evaluator = {program, context, NULL, mode, RESOLVED, FRESH_EQUATES, false, false};
    return finish(&evaluator, run_terms(&evaluator, expression, value), value);
}

/* Half of all expressions are a number, or the name of one, and need no stack. */
static inline bool is_constant(const Program *program, Expression expression, Value *value)
{
    const Term *term = expression.terms;
    if (expression.count != 1) {
        return false;
    }
    if (term->op == OP_NUMBER) {
        *value = number_value(term->as.number);
        return true;
    }
    if (term->op == OP_NAME && term->as.symbol->kind == SYMBOL_NUMBER &&
        is_defined(program, term->as.symbol)) {
        *value = number_value(term->as.symbol->as.number);
        return true;
    }
    return false;
}

bool evaluate(Program *program, const Context *context, Expression expression, DiagnosticMode mode,
              Value *value)
{
    return is_constant(program, expression, value) ||
           evaluate_terms(program, context, expression, mode, value);
}

bool evaluate_number(Program *program, const Context *context, Expression expression,
                     DiagnosticMode mode, Value *value)
{
    if (is_constant(program, expression, value)) {
        return true;
    }
    Evaluator evaluator = {program, context, NULL, mode, RESOLVED, FRESH_EQUATES, false, false};
    bool found = run_terms(&evaluator, expression, value);
    const Term whole = {.at = expression.at};
    evaluator.term = &whole;
    return finish(&evaluator, found && make_absolute(&evaluator, value), value);
}

bool evaluate_name(Program *program, Symbol *symbol, Location at, DiagnosticMode mode, Value *value)
{
    const Term name = {.op = OP_NAME, .at = at, .as.symbol = symbol};
    return evaluate(program, program->context, (Expression){&name, 1, at}, mode, value);
}

bool evaluate_definition(Program *program, const Equate *equate, DiagnosticMode mode, Value *value)
{
    Evaluator evaluator = {program, equate->context, NULL, mode, RESOLVED, 0, false, false};
    return finish(&evaluator, run_terms(&evaluator, equate->definition, value), value);
}

bool value_to_number(Program *program, Location at, DiagnosticMode mode, Value *value)
{
    const Term whole = {.at = at};
    const Evaluator evaluator = {
        .program = program, .context = program->context, .term = &whole, .mode = mode};
    Resolution resolution = value->resolution;
    bool made = make_number(&evaluator, value);
    value->resolution = resolution;
    return made;
}

/* Replaces an "=" symbol with its present value, since it may be assigned again. */
static void pin_assignable(Term *term)
{
    const Symbol *symbol = follow_alias(term->as.symbol);
    if (symbol->assignable && symbol->kind == SYMBOL_NUMBER) {
        *term = (Term){.op = OP_NUMBER, .at = term->at, .as.number = symbol->as.number};
    } else if (symbol->assignable && symbol->kind == SYMBOL_EQUATE) {
        *term = (Term){.op = OP_EQUATE, .at = term->at, .as.equate = symbol->as.equate};
    }
}

Expression expression_keep(Program *program, Expression expression)
{
    Term *terms = arena_copy(&program->arena, expression.terms, expression.count * sizeof(Term));
    Symbol *here = NULL;
    for (Term *term = terms; term < terms + expression.count; term++) {
        if (term->op == OP_NAME) {
            term->is_forward_ref = term->as.symbol->kind == SYMBOL_UNDEFINED;
            pin_assignable(term);
        } else if (term->op == OP_FIELD && term->as.symbol->assignable) {
            term->as.symbol = arena_copy(&program->arena, term->as.symbol,
                                         sizeof(Symbol) + term->as.symbol->length + 1);
        } else if (term->op == OP_HERE) {
            if (!here) {
                here = define_anonymous_label(program, program_here(program),
                                              builtin_type(BUILTIN_NEAR));
            }
            *term = (Term){.op = OP_NAME, .at = term->at, .as.symbol = here};
        }
    }
    expression.terms = terms;
    return expression;
}
