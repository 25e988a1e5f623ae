/*
 * Intel's assemblers and MASM 5 had two passes and no relaxation. Pass one reserved room for the
 * worst that a forward reference might turn out to be, and pass two filled what was left with NOPs:
 *
 *                           as386       ASM286         MASM 5
 *     jmp later             EB 10       EB 10 90       EB 10 90
 *     add bx, five          83 C3 05    83 C3 05 90    81 C3 05 00
 *     mov bl, five          B3 05       B3 05 90 90    B3 05 90 90     it might be a variable
 *
 * Which assembler did what is in originals.c. Only --exact and the distances that were counted by
 * hand (src/layout/counted.c) come this way.
 */
#include "src/lower/exact/sizes.h"

#include "src/lower/exact/forms.h"
#include "src/lower/exact/intel_guesses.h"
#include "src/lower/exact/traits.h"
#include "src/support/value_fits.h"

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

static Op last_operator(Expression expression)
{
    return expression.terms[expression.count - 1].op;
}

/* Whether pass one can tell that an operand is a number, without knowing its symbols. */
static bool is_surely_number(const Lowering *lowering, Expression expression)
{
    const Original *original = original_for(lowering);
    for (uint32_t i = original->outer_operator_decides ? expression.count - 1 : 0;
         i < expression.count; i++) {
        if (original->number_operators[expression.terms[i].op]) {
            return true;
        }
    }
    return false;
}

/* 0 if there is no such instruction. */
static uint8_t length_of(const Instruction *instruction)
{
    Encoding encoding;
    return encode(instruction, &encoding) ? encoding.length : 0;
}

static uint8_t larger(uint8_t a, uint8_t b)
{
    return a > b ? a : b;
}

/* A variable that is not yet defined may be a word, so "mov later, 1" needs a word's immediate. */
static uint8_t length_as_word(const Lowering *lowering, Instruction guess)
{
    if (guess.operand_count != 2 || guess.operands[0].kind != OPERAND_MEMORY ||
        guess.operands[1].kind != OPERAND_IMMEDIATE || guess.operands[0].size != 1 ||
        !lowering->source->operands[0].is_forward || lowering->values[0].type_stated) {
        return 0;
    }
    guess.operands[0].size = guess.machine.width;
    return length_of(&guess);
}

/* A name that is not yet defined may be a variable, so "mov bl, later" needs a displacement. */
static uint8_t length_as_variable(const Lowering *lowering, Instruction guess)
{
    if (!guess.operand_count) {
        return 0;
    }
    const unsigned last = guess.operand_count - 1U;
    const SourceOperand *source = &lowering->source->operands[last];
    const bool is_push = guess.mnemonic == MNEMONIC_PUSH;
    if (!original_for(lowering)->multiplies_variable && guess.mnemonic == MNEMONIC_IMUL) {
        return 0; /* only the 80386 multiplies any register by a variable */
    }
    if (guess.operands[last].kind != OPERAND_IMMEDIATE || !source->is_forward ||
        is_surely_number(lowering, source->expression)) {
        return 0;
    }
    guess.operands[last] = (Operand){
        .kind = OPERAND_MEMORY, .size = is_push ? guess.machine.width : 0, .relocatable = true};
    const Original *original = original_for(lowering);
    const Op op = last_operator(source->expression);
    const bool is_sum =
        source->expression.count == 1 || (source->guess && (op == OP_ADD || op == OP_SUBTRACT));
    const bool may_be_variable =
        !is_push || (original->pushes_variable && (is_sum || !original->fills_only_some));
    return may_be_variable ? length_of(&guess) : 0;
}

/* The room that pass one reserves: that of the longest instruction that the line might be. */
static uint8_t reserved_length(const Lowering *lowering, Instruction guess)
{
    if (guess.operand_count && guess.operands[0].kind == OPERAND_TARGET) {
        if (reserves_near_jump(lowering, &guess)) {
            guess.operands[0].distance = DISTANCE_NEAR;
        }
        const Value *target = &lowering->values[0];
        if (lowering->source->operands[0].is_forward && target->type_stated &&
            target->type->kind == TYPE_FAR) {
            guess.operands[0] = (Operand){.kind = OPERAND_POINTER};
        }
        return length_of(&guess);
    }
    for (unsigned i = 0; i < guess.operand_count; i++) {
        if (lowering->source->operands[i].is_forward) {
            widen_field(&guess.operands[i]);
        }
    }
    return larger(length_of(&guess),
                  larger(length_as_word(lowering, guess), length_as_variable(lowering, guess)));
}

/* The same for Intel's assemblers, whose guess may also be too short. */
static uint8_t intel_reserved_length(const Lowering *lowering, Instruction guess)
{
    const uint8_t unseen = guess_from_text(lowering, &guess);
    const uint8_t length = reserved_length(lowering, guess);
    return length ? length + unseen : 0;
}

/* Whether the second pass makes up with NOPs for room that the instruction does not need. */
static bool fills_room(const Lowering *lowering, const Instruction *instruction)
{
    const Original *original = original_for(lowering);
    const Mnemonic mnemonic = instruction->mnemonic;
    if (!original->fills_only_some || mnemonic == MNEMONIC_JMP) {
        return original->reserves_room;
    }
    if (instruction->operand_count != 2 || instruction->operands[1].kind != OPERAND_IMMEDIATE ||
        is_shift(mnemonic)) {
        return false;
    }
    const SourceOperand *source = &lowering->source->operands[1];
    const Value *value = &lowering->values[1];
    if (instruction->operands[0].kind == OPERAND_MEMORY) {
        return source->is_forward || mnemonic == MNEMONIC_MOV || mnemonic == MNEMONIC_TEST;
    }
    const bool is_address = value->base && value->base->kind != SYMBOL_EXTERNAL;
    return !(is_address && (value->part == PART_OFFSET || mnemonic == MNEMONIC_MOV)) &&
           !value->type_stated && last_operator(source->expression) < OP_EQ &&
           source->guess != GUESS_SUBTRAHEND;
}

/* The same instruction on words, in 16-bit code. */
static Instruction narrowed(Instruction instruction)
{
    instruction.machine.width = WIDTH_16;
    for (unsigned i = 0; i < instruction.operand_count; i++) {
        Operand *operand = &instruction.operands[i];
        operand->size = operand->size == WIDTH_32 ? WIDTH_16 : operand->size;
        operand->address_width = WIDTH_UNSTATED;
        if (operand->kind == OPERAND_REGISTER && register_class(operand->reg) == CLASS_DWORD) {
            operand->reg = (Register)(REG_AX + register_number(operand->reg));
        } else if (operand->kind == OPERAND_IMMEDIATE && !value_fits(operand->value, WIDTH_16)) {
            operand->value = INT16_MAX;
        }
    }
    return instruction;
}

/* MASM 5 knows how many NOPs each form needs in 16-bit code, and gives 32-bit code the same. */
static uint8_t nops_as_in_16_bits(const Lowering *lowering, const Instruction *instruction)
{
    const Instruction narrow = narrowed(*instruction);
    const uint8_t length = length_of(&narrow);
    const uint8_t nops = larger(length, reserved_length(lowering, narrow)) - length;
    const Operand *first = &instruction->operands[0];
    const bool has_wide_address =
        instruction->machine.width == WIDTH_32 ||
        register_class(first->reg ? first->reg : first->index) == CLASS_DWORD;
    const bool stores_byte = instruction->mnemonic == MNEMONIC_MOV &&
                             first->kind == OPERAND_MEMORY && first->size == 1 &&
                             lowering->source->operands[1].is_forward;
    return stores_byte && has_wide_address ? 1 : nops;
}

/* The length with the NOPs. */
static uint8_t padded_length(const Lowering *lowering, const Instruction *instruction,
                             uint8_t length)
{
    if (!fills_room(lowering, instruction)) {
        return length;
    }
    if (original_for(lowering)->fills_only_some && instruction->mnemonic != MNEMONIC_JMP) {
        return length + nops_as_in_16_bits(lowering, instruction);
    }
    return larger(length, original_for(lowering)->guesses_from_text
                              ? intel_reserved_length(lowering, *instruction)
                              : reserved_length(lowering, *instruction));
}

OriginalSize original_size(const Lowering *lowering)
{
    Instruction instruction = lowering->output[lowering->main_index].instruction;
    const uint8_t before = needs_nop_for_wait(lowering);
    if (lowering->pushes_segment && original_for(lowering)->reserves_room) {
        instruction.operands[0] = (Operand){.kind = OPERAND_POINTER}; /* a plain far CALL */
    } else if (lowering->main_index && !before) {
        return (OriginalSize){lowering->length, lowering->length, false};
    }
    choose_original_form(lowering, &instruction);
    const uint8_t code_length = length_of(&instruction);
    if (!code_length) {
        return (OriginalSize){lowering->length, lowering->length, false};
    }
    const uint8_t length = padded_length(lowering, &instruction, code_length);
    return (OriginalSize){before + length, before + code_length,
                          length > code_length && is_conditional_jump(&instruction)};
}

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
    const unsigned size = sized->kind == OPERAND_REGISTER ? register_size(sized->reg) : sized->size;
    const bool is_segment =
        sized->kind == OPERAND_REGISTER && register_class(sized->reg) == CLASS_SEGMENT;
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

uint8_t guessed_length(const Lowering *lowering)
{
    const Instruction *actual = &lowering->output[lowering->main_index].instruction;
    const bool follows_masm5 = original_for(lowering)->fills_only_some;
    if (follows_masm5 && is_computed_number(lowering, actual)) {
        return lowering->length;
    }
    if (follows_masm5 && is_mistaken_for_variable(lowering, actual)) {
        return 0;
    }
    Instruction guess = *actual;
    bool is_guessed = false;
    if (original_for(lowering)->guesses_from_text) {
        /* What ASM386 guesses for its own instructions is not known, and so is never wrong. */
        Instruction older = guess;
        older.machine.cpu = CPU_286;
        const bool is_386 = guess.machine.width == WIDTH_32 || !length_of(&older);
        const uint8_t reserved = is_386 ? 0 : intel_reserved_length(lowering, guess);
        return reserved ? needs_nop_for_wait(lowering) + reserved : lowering->length;
    }
    for (unsigned i = 0; i < guess.operand_count; i++) {
        if (lowering->source->operands[i].guess && !guess_operand(lowering, &guess, i)) {
            return 0;
        }
        is_guessed |= lowering->source->operands[i].guess;
    }
    const bool has_known_type = is_guessed &&
                                lowering->source->operands[0].guess == GUESS_ADDRESS &&
                                !fills_room(lowering, actual);
    const uint8_t length = has_known_type ? length_of(&guess) : reserved_length(lowering, guess);
    if (is_guessed && length && follows_masm5 && lacks_size_prefix(lowering, &guess)) {
        return (uint8_t)(length - 1);
    }
    /* In 32-bit code, an operand of which something is known may get less room than its guess. */
    const unsigned deciding =
        guess.operands[0].kind == OPERAND_MEMORY ? 0 : guess.operand_count - 1U;
    const bool is_doubtful = guess.machine.width == WIDTH_32 && length > lowering->length &&
                             !is_unknown(lowering, deciding);
    return is_guessed && length && !is_doubtful ? length : lowering->length;
}
