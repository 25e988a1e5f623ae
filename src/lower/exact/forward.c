/*
 * By the time that sizes are chosen, every symbol is defined. So pass one records which operands
 * had a forward reference when their line was read, and how much was known of each (a Guess):
 *
 *     mov ax, later           nothing: it may be a number, or a variable of any size
 *     mov ax, table+later     that it is an address, with the type of `table`
 */
#include "src/lower/exact/forward.h"

#include "src/lower/exact/originals.h"
#include "src/lower/exact/traits.h"

/* What pass one lacks of an operand that names a symbol which is defined further on. */
static Guess guess_for(const Program *program, const Context *context, Expression expression)
{
    Traits *traits = traits_of_terms(program, context, expression);
    const uint32_t last = expression.count - 1;
    Guess guess = GUESS_ALL;
    for (uint32_t i = 0; i < expression.count; i++) {
        const Term *term = &expression.terms[i];
        if (term->op == OP_FIELD) {
            guess = is_defined_later(program, term) ? GUESS_ALL : GUESS_ADDRESS;
        }
    }
    if (!traits[last].is_unknown && original_of(context->rules.original)->type_is_zero) {
        guess = GUESS_ZERO;
    } else if (expression.terms[last].op == OP_SUBTRACT && traits[last - 1].is_address) {
        const Traits *left = &traits[left_operand(traits, last)];
        guess = left->is_address && !left->is_unknown ? GUESS_SUBTRAHEND : guess;
    } else if (expression.terms[last].op == OP_ADD && guess == GUESS_ALL) {
        const Traits *left = &traits[left_operand(traits, last)];
        guess = left->is_address && !left->is_unknown ? GUESS_ADDRESS : guess;
    }
    checked_free(traits);
    return guess;
}

static void mark_forward_operand(Program *program, const Context *context, SourceOperand *operand)
{
    const Expression expression = operand->expression;
    Value value;
    evaluate(program, context, expression, SILENT, &value);
    bool is_forward = value.resolution == FORWARD_REF;
    bool is_guessed = false;
    for (uint32_t i = 0; i < expression.count; i++) {
        is_forward |= is_forward_term(program, &expression.terms[i]);
        is_guessed |= is_defined_later(program, &expression.terms[i]);
    }
    operand->guess = is_guessed ? guess_for(program, context, expression) : GUESS_NONE;
    operand->is_forward = is_forward && operand->guess != GUESS_ZERO;
}

bool mark_forward_operands(Program *program, SourceInstruction *source)
{
    for (unsigned i = 0; i < source->operand_count; i++) {
        mark_forward_operand(program, source->context, &source->operands[i]);
    }
    return has_forward_operand(source);
}

bool has_forward_operand(const SourceInstruction *source)
{
    for (unsigned i = 0; i < source->operand_count; i++) {
        if (source->operands[i].is_forward || source->operands[i].guess) {
            return true;
        }
    }
    return false;
}
