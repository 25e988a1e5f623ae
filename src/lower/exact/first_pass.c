/*
 * A two-pass assembler fixes every address in its first pass, from a guess at each forward
 * reference. If the second pass needs another length, the labels move, which is a phase error:
 *
 *     mov ax, later       ; guessed to be 3 bytes, but it is 4 if `later` needs an ES: prefix
 *
 * This file repeats those guesses, so that src/layout/phase_errors.c can report such errors.
 */
#include "src/lower/exact/first_pass.h"

#include "src/lower/exact/forms.h"
#include "src/lower/exact/sizes.h"
#include "src/lower/exact/traits.h"

static bool has_literal_number(Expression expression)
{
    for (uint32_t i = 0; i < expression.count; i++) {
        if (expression.terms[i].op == OP_NUMBER) {
            return true;
        }
    }
    return false;
}

/* Pass one knows neither the segment nor the type of a variable that is defined further on. */
static void forget_variable(const Lowering *lowering, Instruction *guess, unsigned i)
{
    const SourceOperand *source = &lowering->source->operands[i];
    const Value *value = &lowering->values[i];
    const bool has_override =
        traits_of(lowering->program, lowering->source->context, source->expression).has_override;
    if (!has_override) {
        guess->operands[i].segment = REG_NONE;
    }
    if (value->type_stated || source->guess == GUESS_ADDRESS) {
        return;
    }
    Instruction resized = *guess;
    resized.operands[i].size = guess->machine.width;
    if (mnemonic_info(guess->mnemonic)->traits & TRAIT_STRING && guess->operand_count == 2 &&
        resized.operands[!i].kind == OPERAND_MEMORY) {
        resized.operands[!i].size = guess->machine.width;
    }
    if (mnemonic_info(guess->mnemonic)->traits & TRAIT_BRANCH && !has_override &&
        !value_has_registers(value)) {
        guess->operands[i] = (Operand){.kind = OPERAND_TARGET, .distance = DISTANCE_NEAR};
    } else if (length_of(&resized)) {
        *guess = resized;
    }
}

/* Replaces an operand with what pass one takes it for. False if that makes no instruction. */
static bool guess_operand(const Lowering *lowering, Instruction *guess, unsigned i)
{
    const SourceOperand *source = &lowering->source->operands[i];
    const Original *original = original_for(lowering);
    Operand *operand = &guess->operands[i];
    const bool is_lone_name = source->expression.count == 1;
    if (source->guess == GUESS_ZERO) {
        if (!operand->relocatable && !has_literal_number(source->expression)) {
            operand->value = operand->min_field_size = 0;
        }
    } else if (operand->kind == OPERAND_MEMORY) {
        forget_variable(lowering, guess, i);
    } else if (operand->kind == OPERAND_POINTER && is_lone_name && !lowering->source->is_pointer) {
        *operand = (Operand){.kind = OPERAND_TARGET, .distance = DISTANCE_NEAR};
    } else if (operand->kind == OPERAND_IMMEDIATE && is_lone_name && original->fills_only_some) {
        /* The name is taken for 0, with which RET has no operand, and a shift is an error. */
        return !is_return(guess->mnemonic) && !is_shift(guess->mnemonic);
    }
    return true;
}

static bool makes_number(Op op)
{
    return (op >= OP_LENGTH && op <= OP_MASK) || op == OP_MULTIPLY ||
           (op >= OP_DIVIDE && op < OP_EQ);
}

/* Whether pass one is sure that the last operand is a number, and so sizes it as pass two does. */
static bool is_computed_number(const Lowering *lowering, const Instruction *instruction)
{
    const SourceOperand *operands = lowering->source->operands;
    if (instruction->operand_count != 2 || operands[0].guess || !operands[1].is_forward ||
        instruction->operands[1].kind != OPERAND_IMMEDIATE) {
        return false;
    }
    return makes_number(last_operator(operands[1].expression));
}

/* Whether pass one has no idea what the operand is: a number, or a variable of any size. */
static bool is_unknown(const Lowering *lowering, unsigned i)
{
    const SourceOperand *source = &lowering->source->operands[i];
    const Op op = last_operator(source->expression);
    return source->guess == GUESS_ALL && !lowering->values[i].type_stated && !makes_number(op) &&
           op != OP_NOT && op != OP_SEG && op != OP_LOW && op != OP_HIGH && op < OP_EQ &&
           !is_surely_number(lowering, source->expression);
}

/* MASM 5's first pass counts no 66h for what it takes for a variable of unknown type. */
static bool lacks_size_prefix(const Lowering *lowering, const Instruction *guess)
{
    static const bool sized_by_both[MNEMONIC_COUNT] = {
        [MNEMONIC_MOV] = true,  [MNEMONIC_ADD] = true,  [MNEMONIC_ADC] = true,
        [MNEMONIC_SUB] = true,  [MNEMONIC_SBB] = true,  [MNEMONIC_CMP] = true,
        [MNEMONIC_AND] = true,  [MNEMONIC_OR] = true,   [MNEMONIC_XOR] = true,
        [MNEMONIC_TEST] = true, [MNEMONIC_XCHG] = true, [MNEMONIC_IMUL] = true};
    if (guess->operand_count != 2 || !sized_by_both[guess->mnemonic]) {
        return false;
    }
    const unsigned known = guess->operands[1].kind == OPERAND_REGISTER;
    const Operand *sized = &guess->operands[known];
    const unsigned size = size_of_operand(sized);
    const bool is_segment = is_register_of(sized, CLASS_SEGMENT);
    const bool has_prefix = is_segment ? guess->prefixes.operand_width != WIDTH_UNSTATED
                                       : size > 1 && size != guess->machine.width;
    return has_prefix && is_unknown(lowering, !known);
}

/* Whether pass one takes the last operand, a number, for a variable, and so for another form. */
static bool is_mistaken_for_variable(const Lowering *lowering, const Instruction *actual)
{
    static const bool has_no_such_form[MNEMONIC_COUNT] = {
        [MNEMONIC_BT] = true,  [MNEMONIC_BTC] = true,  [MNEMONIC_BTR] = true,
        [MNEMONIC_BTS] = true, [MNEMONIC_SHLD] = true, [MNEMONIC_SHRD] = true};
    const Operand *first = &actual->operands[0];
    const unsigned last = actual->operand_count - 1U;
    if (actual->machine.cpu < CPU_386 || actual->operand_count < 2 ||
        actual->operands[last].kind != OPERAND_IMMEDIATE || !is_unknown(lowering, last)) {
        return false;
    }
    if (actual->mnemonic == MNEMONIC_IMUL) {
        return actual->operand_count == 2 || actual->machine.width != register_size(first->reg);
    }
    const Register base = first->reg ? first->reg : first->index;
    const bool has_wide_address =
        base ? register_class(base) == CLASS_DWORD : actual->machine.width == WIDTH_32;
    return has_no_such_form[actual->mnemonic] ||
           (actual->mnemonic == MNEMONIC_MOV && first->kind == OPERAND_MEMORY && has_wide_address);
}

static uint8_t intel_guessed_length(const Lowering *lowering)
{
    /* What ASM386 guesses for its own instructions is not known, so it is taken to be right. */
    const Instruction *actual = main_instruction(lowering);
    Instruction older = *actual;
    older.machine.cpu = CPU_286;
    const bool is_386 = actual->machine.width == WIDTH_32 || !length_of(&older);
    const uint8_t reserved = is_386 ? 0 : intel_reserved_length(lowering, *actual);
    return reserved ? needs_nop_for_wait(lowering) + reserved : lowering->length;
}

static uint8_t masm_guessed_length(const Lowering *lowering)
{
    const SourceOperand *operands = lowering->source->operands;
    const Instruction *actual = main_instruction(lowering);
    Instruction guess = *actual;
    bool is_guessed = false;
    for (unsigned i = 0; i < guess.operand_count; i++) {
        if (operands[i].guess && !guess_operand(lowering, &guess, i)) {
            return 0;
        }
        is_guessed |= operands[i].guess;
    }
    if (!is_guessed) {
        return lowering->length;
    }
    const bool has_known_type = operands[0].guess == GUESS_ADDRESS && !fills_room(lowering, actual);
    const uint8_t length = has_known_type ? length_of(&guess) : reserved_length(lowering, guess);
    if (length && original_for(lowering)->fills_only_some && lacks_size_prefix(lowering, &guess)) {
        return (uint8_t)(length - 1);
    }
    /* In 32-bit code, an operand of which something is known may get less room than its guess. */
    const unsigned deciding =
        guess.operands[0].kind == OPERAND_MEMORY ? 0 : guess.operand_count - 1U;
    const bool is_doubtful = guess.machine.width == WIDTH_32 && length > lowering->length &&
                             !is_unknown(lowering, deciding);
    return length && !is_doubtful ? length : lowering->length;
}

uint8_t guessed_length(const Lowering *lowering)
{
    const Original *original = original_for(lowering);
    const Instruction *actual = main_instruction(lowering);
    if (original->fills_only_some && is_computed_number(lowering, actual)) {
        return lowering->length;
    }
    if (original->fills_only_some && is_mistaken_for_variable(lowering, actual)) {
        return 0;
    }
    return original->guesses_from_text ? intel_guessed_length(lowering)
                                       : masm_guessed_length(lowering);
}
