/*
 * MASM 5 loses parts of some expressions, in silence, and the programs that it built have the
 * result in their bytes:
 *
 *     mov al, [bx][di+TYPE entry]      ; is [di+TYPE entry]
 *     at = OFFSET dgroup:message       ; is the variable `message`, counted from its segment
 *
 * Under --exact, the expression is rewritten without those parts before it is evaluated.
 */
#include "src/lower/exact/faults.h"

#include "src/expr/evaluate.h"
#include "src/lower/exact/originals.h"
#include "src/lower/exact/traits.h"

static Term *copy_terms(Program *program, Expression expression)
{
    return arena_copy(&program->arena, expression.terms, expression.count * sizeof(Term));
}

static void drop_registers(Program *program, Term *term, const Term *last)
{
    for (; term <= last; term++) {
        if (term->op == OP_REGISTER && register_class(term->as.reg) != CLASS_SEGMENT) {
            report_warning(program->diagnostics, WARNING_ORIGINAL_FAULT, term->at,
                           "%s is dropped, as %s drops the registers of an address to which it "
                           "adds a TYPE; to keep it, put the TYPE first",
                           register_name(term->as.reg), exact_original(program->context)->title);
            *term = (Term){.op = OP_NUMBER, .at = term->at};
        }
    }
}

/* A register that stands alone, as in "[bx+TYPE x]", is not yet an address, and is kept. */
Expression operand_as_misread(Program *program, Expression operand)
{
    if (!exact_original(program->context)->type_drops_registers || !operand.count) {
        return operand;
    }
    Traits *traits = traits_of_terms(program, program->context, operand);
    Term *terms = NULL;
    for (uint32_t i = 0; i < operand.count; i++) {
        const Op op = operand.terms[i].op;
        if ((op != OP_ADD && op != OP_SUBTRACT) || !traits[i - 1].has_type) {
            continue;
        }
        const uint32_t left = left_operand(traits, i);
        if (traits[left].has_address_register && traits[left].start != left) {
            terms = terms ? terms : copy_terms(program, operand);
            drop_registers(program, &terms[traits[left].start], &terms[left]);
        }
    }
    checked_free(traits);
    operand.terms = terms ? terms : operand.terms;
    return operand;
}

/* The expression without its OFFSETs and its overrides. */
static Expression bare_address(Program *program, Expression value)
{
    Traits *traits = traits_of_terms(program, program->context, value);
    Term *terms = copy_terms(program, value);
    uint32_t count = 0;
    for (uint32_t i = 0; i < value.count; i++) {
        if (value.terms[i].op == OP_OVERRIDE && traits[i].start == left_operand(traits, i)) {
            terms[traits[i].start].op = terms[i].op = OP_OFFSET; /* so that these go as well */
        }
    }
    for (uint32_t i = 0; i < value.count; i++) {
        if (terms[i].op != OP_OFFSET) {
            terms[count++] = terms[i];
        }
    }
    checked_free(traits);
    return (Expression){terms, count, value.at};
}

Expression assignment_as_misread(Program *program, Expression value)
{
    const Original *original = exact_original(program->context);
    Value whole;
    if (!original->assigns_bare_addresses ||
        !evaluate(program, program->context, value, SILENT, &whole) || !whole.base ||
        whole.base->kind != SYMBOL_SEGMENT || whole.part != PART_OFFSET) {
        return value;
    }
    const Expression bare = bare_address(program, value);
    Value address;
    if (bare.count == value.count || !evaluate(program, program->context, bare, SILENT, &address) ||
        address.kind != VALUE_ADDRESS) {
        return value;
    }
    const bool has_override = whole.segment || (whole.frame && !whole.frame_is_default);
    report_warning(program->diagnostics, WARNING_ORIGINAL_FAULT, value.at,
                   "%s is dropped, as in %s, whose = keeps only the address itself; EQU keeps all",
                   has_override ? "the group or segment" : "OFFSET", original->title);
    return bare;
}
