/*
 * Where an operand has a forward reference, Intel's first pass goes by what is written around it.
 * It takes the name for a word variable in DS, or after JMP and CALL, for a near label:
 *
 *     mov al, later           3 bytes: too few if `later` turns out to need ES:
 *     mov al, ss:[bp+later]   5: any override but DS gets a byte, needed or not
 *     jmp later               3: too few for a variable or a far label
 *     jmp DWORD PTR later     5, as for FAR PTR
 */
#include "src/lower/exact/intel_guesses.h"

#include "encoding/mnemonic.h"
#include "src/expr/equates.h"

/* The value of an equate that was defined before the operand, or NULL. */
static const Value *earlier_equate(const Term *term)
{
    const Equate *equate = named_equate(term);
    return equate && (!equate->symbol || equate->symbol->at < term->at) ? &equate->value : NULL;
}

static bool shows_registers(Expression expression)
{
    for (const Term *term = expression.terms; term < expression.terms + expression.count; term++) {
        const Value *earlier = earlier_equate(term);
        if ((term->op == OP_REGISTER && register_class(term->as.reg) != CLASS_SEGMENT) ||
            (earlier && value_has_registers(earlier) &&
             register_class(earlier->reg) != CLASS_SEGMENT)) {
            return true;
        }
    }
    return false;
}

bool reserves_prefix(Expression expression, Register segment)
{
    for (const Term *term = expression.terms; term < expression.terms + expression.count; term++) {
        const Value *earlier = earlier_equate(term);
        if (term->op == OP_OVERRIDE || (earlier && earlier->segment)) {
            return segment && segment != REG_DS;
        }
    }
    return false;
}

static bool is_stated_far(const Lowering *lowering, const Instruction *branch)
{
    const Value *value = &lowering->values[0];
    return value->type_stated &&
           (value->type->kind == TYPE_FAR || value->type->size > branch->machine.width);
}

static void guess_target(const Lowering *lowering, Instruction *branch)
{
    Operand *target = &branch->operands[0];
    if (is_stated_far(lowering, branch)) {
        *target = (Operand){.kind = OPERAND_POINTER};
    } else if (target->kind != OPERAND_TARGET || target->distance != DISTANCE_SHORT) {
        *target = (Operand){.kind = OPERAND_TARGET, .distance = DISTANCE_NEAR};
    }
}

/* Returns whether a prefix is reserved. The destination of a string instruction never has one. */
static bool guess_variable(const Lowering *lowering, Instruction *guess, unsigned i)
{
    const Expression expression = lowering->source->operands[i].expression;
    const Trait traits = mnemonic_info(guess->mnemonic)->traits;
    Operand *operand = &guess->operands[i];
    const bool has_prefix = reserves_prefix(expression, operand->segment) &&
                            !(traits & TRAIT_IGNORES_SEGMENT) &&
                            default_segment(guess, i) != REG_ES;
    operand->segment = REG_NONE;
    if (!shows_registers(expression) && !(traits & TRAIT_STRING)) {
        operand->reg = operand->index = REG_NONE;
        operand->scale = 0;
        operand->value = 0;
    }
    return has_prefix;
}

uint8_t guess_from_text(const Lowering *lowering, Instruction *guess)
{
    const bool is_jump_or_call = mnemonic_info(guess->mnemonic)->traits & TRAIT_FAR;
    uint8_t prefixes = 0;
    for (unsigned i = 0; i < guess->operand_count && !lowering->source->is_pointer; i++) {
        const SourceOperand *source = &lowering->source->operands[i];
        if (source->is_forward && is_jump_or_call && !shows_registers(source->expression)) {
            guess_target(lowering, guess);
        } else if (source->is_forward && guess->operands[i].kind == OPERAND_MEMORY) {
            prefixes += guess_variable(lowering, guess, i);
        }
    }
    return prefixes;
}
