/*
 * What NASM's first pass makes of an instruction that names a symbol further on:
 *
 *         mov al, [bx+LATER]      ; the long displacement
 *         add bx, LATER           ; the short immediate
 *         jmp later               ; the short jump
 *
 * The later symbols are replaced with numbers that have that effect, and the result is encoded.
 */
#include "src/layout/nasm_guesses.h"

#include "encoding/mnemonic.h"
#include "src/lower/lower.h"

static unsigned count_later_symbols(Expression expression)
{
    unsigned count = 0;
    for (uint32_t i = 0; i < expression.count; i++) {
        count += expression.terms[i].is_forward_ref;
    }
    return count;
}

static bool has_choice(Expression expression)
{
    for (uint32_t i = 0; i < expression.count; i++) {
        if (expression.terms[i].op == OP_CHOOSE) {
            return true;
        }
    }
    return false;
}

static Expression with_later_symbols_as(Program *program, Expression expression, int64_t number)
{
    Term *terms = arena_copy(&program->arena, expression.terms, expression.count * sizeof(Term));
    for (Term *term = terms; term < terms + expression.count; term++) {
        if (term->is_forward_ref) {
            *term = (Term){.op = OP_NUMBER, .at = term->at, .as.number = number};
        }
    }
    return (Expression){terms, expression.count, expression.at};
}

/* To NASM all later symbols are one unknown, so "250 - (finish - start)" is known, and is 250. */
static bool cancel_later_symbols(Program *program, Expression *expression, Position here)
{
    const Context *context = fragment_at(here)->as.instruction->context;
    const Expression zeroed = with_later_symbols_as(program, *expression, 0);
    Value one;
    Value other;
    if (!evaluate(program, context, zeroed, SILENT, &one) ||
        !evaluate(program, context, with_later_symbols_as(program, *expression, -1), SILENT,
                  &other) ||
        one.number != other.number) {
        return false;
    }
    *expression = zeroed;
    return true;
}

/* An unknown displacement is long. An unknown immediate is as short as can be, as if it were 1. */
static void forget_later_symbols(Program *program, SourceOperand *operand, Position here)
{
    static const Term one = {.op = OP_NUMBER, .as.number = 1};
    const unsigned count = count_later_symbols(operand->expression);
    const bool may_cancel = count > 1 || has_choice(operand->expression);
    if (!count || (may_cancel && cancel_later_symbols(program, &operand->expression, here))) {
        return;
    }
    if (!is_memory_operand(operand->expression)) {
        operand->expression = (Expression){&one, 1, operand->expression.at};
    } else if (!operand->min_field_size) {
        operand->min_field_size = WIDTH_16;
    }
}

uint8_t first_pass_length(Program *program, Position here)
{
    SourceInstruction source = *fragment_at(here)->as.instruction;
    SourceOperand operands[MAX_OPERANDS];
    const bool is_branch = mnemonic_info(source.mnemonic)->traits & TRAIT_BRANCH;
    for (unsigned i = 0; i < source.operand_count; i++) {
        operands[i] = source.operands[i];
        if (!is_branch || is_memory_operand(operands[i].expression)) {
            forget_later_symbols(program, &operands[i], here);
        }
    }
    source.operands = operands;
    Lowering lowering;
    lowering_start(&lowering, program, &source, here);
    lowering.optimistic = is_branch;
    return lower_instruction(&lowering) ? lowering.length : 0;
}
