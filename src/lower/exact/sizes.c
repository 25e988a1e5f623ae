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
#include "src/support/value_fits.h"

bool is_surely_number(const Lowering *lowering, Expression expression)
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

uint8_t length_of(const Instruction *instruction)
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

uint8_t reserved_length(const Lowering *lowering, Instruction guess)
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

uint8_t intel_reserved_length(const Lowering *lowering, Instruction guess)
{
    const uint8_t unseen = guess_from_text(lowering, &guess);
    const uint8_t length = reserved_length(lowering, guess);
    return length ? length + unseen : 0;
}

bool fills_room(const Lowering *lowering, const Instruction *instruction)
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
        if (is_register_of(operand, CLASS_DWORD)) {
            operand->reg = register_of_width(operand->reg, WIDTH_16);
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
    Instruction instruction = *main_instruction(lowering);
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
