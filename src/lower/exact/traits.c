/*
 * To the original assemblers, two expressions of one value may differ in the form that they get:
 *
 *                                           MASM 5         ML 6
 *     add bx, 3                             83 C3 03       83 C3 03
 *     add bx, last - first                  83 C3 03       81 C3 03 00
 *     add bx, OFFSET last - OFFSET first    81 C3 03 00    81 C3 03 00
 *
 * The evaluator keeps no such history, so that ordinary assembly does not pay for it. This file
 * finds it again, by one walk over the postfix terms.
 */
#include "src/lower/exact/traits.h"

#include "src/expr/equates.h"
#include "src/lower/exact/originals.h"

bool is_defined_later(const Program *program, const Term *term)
{
    if (term->op != OP_NAME && term->op != OP_FIELD) {
        return false;
    }
    /* A second pass knows the value already, from the first. */
    const Symbol *symbol = follow_alias(term->as.symbol);
    return symbol->kind == SYMBOL_UNDEFINED ||
           (symbol->at != NOWHERE && symbol->pass && symbol->pass < program->pass);
}

bool is_forward_term(const Program *program, const Term *term)
{
    const Equate *equate = named_equate(term);
    return (equate && equate->was_forward) || is_defined_later(program, term);
}

static Traits traits_of_operand(const Program *program, const Term *term, uint32_t index)
{
    const Equate *equate = named_equate(term);
    const bool is_label =
        term->op == OP_NAME && follow_alias(term->as.symbol)->kind == SYMBOL_LABEL;
    return (Traits){
        .start = index,
        .is_unknown = is_forward_term(program, term),
        .is_address = term->op == OP_HERE || is_label || (equate && equate->value.base),
        .is_word = equate && equate->is_word,
        .has_address_register =
            term->op == OP_REGISTER && register_class(term->as.reg) != CLASS_SEGMENT,
    };
}

static Traits after_unary(const Program *program, const Original *original, const Term *term,
                          Traits traits)
{
    if (term->op == OP_FIELD) {
        traits.is_unknown |= is_forward_term(program, term);
    } else if (term->op == OP_OFFSET) {
        traits.is_word |= original->word_offsets;
    } else if (term->op == OP_TYPE) {
        traits = (Traits){.start = traits.start, .has_type = true};
    } else if (term->op >= OP_SEG && term->op <= OP_BITOFFSET) {
        traits = (Traits){.start = traits.start, .is_unknown = traits.is_unknown};
    } else if (term->op == OP_LOW || term->op == OP_HIGH) {
        traits.is_byte = true;
        traits.is_word &= !original->word_offsets;
    }
    return traits;
}

static Traits after_binary(const Original *original, Op op, Traits left, Traits right)
{
    Traits result = {
        .start = left.start,
        .is_unknown = left.is_unknown || right.is_unknown,
        .is_address = left.is_address || right.is_address,
        .is_word = left.is_word || right.is_word,
        .is_byte = left.is_byte || right.is_byte,
        .has_override = left.has_override || right.has_override || op == OP_OVERRIDE,
        .has_type = left.has_type || right.has_type,
        .has_address_register = left.has_address_register || right.has_address_register,
    };
    if (op == OP_SUBTRACT && left.is_address && right.is_address) {
        result.is_address = false;
        result.is_word = left.is_word || original->word_distances;
    } else if (op >= OP_EQ) {
        result.is_address = result.is_word = false;
        result.is_byte = true;
    } else if (original->word_distances && (op == OP_MULTIPLY || op >= OP_DIVIDE)) {
        result.is_word = left.is_word;
    }
    return result;
}

Traits *traits_of_terms(const Program *program, const Context *context, Expression expression)
{
    const Original *original = original_of(context->rules.original);
    Traits *traits = checked_realloc(NULL, expression.count * sizeof(Traits));
    for (uint32_t i = 0; i < expression.count; i++) {
        const Term *term = &expression.terms[i];
        if (term->op < OP_NEGATE) {
            traits[i] = traits_of_operand(program, term, i);
        } else if (term->op < OP_ADD) {
            traits[i] = after_unary(program, original, term, traits[i - 1]);
        } else {
            traits[i] =
                after_binary(original, term->op, traits[left_operand(traits, i)], traits[i - 1]);
        }
        if (term->op == OP_CHOOSE) {
            traits[i].start = traits[traits[i].start - 1].start; /* it has a third operand */
        }
    }
    return traits;
}

Traits traits_of(const Program *program, const Context *context, Expression expression)
{
    if (!expression.count) {
        return (Traits){0};
    }
    Traits *traits = traits_of_terms(program, context, expression);
    const Traits whole = traits[expression.count - 1];
    checked_free(traits);
    return whole;
}

Traits traits_of_equate(const Program *program, Expression definition, bool is_assigned)
{
    const Original *original = exact_original(program->context);
    const Traits traits = traits_of(program, program->context, definition);
    return (Traits){
        .is_unknown = traits.is_unknown && original->equates_stay_forward,
        .is_word = traits.is_word && !(is_assigned && original->assigns_bare_addresses),
    };
}
