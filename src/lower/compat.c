/*
 * Compatibility fallbacks. Older assemblers accepted some operands that do not strictly match any
 * form, and real sources rely on that:
 *
 *     mov [bx], 1234h     ; no size is stated, but the value can only be a word
 *
 * When the encoder rejects an instruction, each fallback that the rules allow adjusts a copy and
 * tries again. Each has one clear meaning, and most give a warning.
 */
#include "src/lower/compat.h"

#include "encoding/mnemonic.h"
#include "src/expr/evaluate.h"

static Operand *operand_of_kind(Instruction *instruction, OperandKind kind)
{
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        if (instruction->operands[i].kind == kind) {
            return &instruction->operands[i];
        }
    }
    return NULL;
}

/* To MASM 5 a number is a word, so TRUE EQU 0FFFFh is -1, and fits in a byte. */
static bool take_as_word(Instruction *instruction)
{
    Operand *immediate = operand_of_kind(instruction, OPERAND_IMMEDIATE);
    if (!immediate || immediate->value > UINT16_MAX ||
        immediate->value < -(int64_t)UINT16_MAX - 1) {
        return false;
    }
    immediate->value = (int16_t)(uint16_t)immediate->value;
    return true;
}

/* To MASM 6, and to MASM 5 after .386, 0FFFF8001h is a negative number that fits in a word. */
static bool take_as_dword(Instruction *instruction)
{
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        instruction->operands[i].value = signed_dword(instruction->operands[i].value);
    }
    return true;
}

/* "PUSH BYTE PTR 0FEh" asks for the form whose byte is sign-extended. */
static bool push_signed_byte(Instruction *instruction)
{
    Operand *operand = &instruction->operands[0];
    if (instruction->mnemonic != MNEMONIC_PUSH || operand->kind != OPERAND_IMMEDIATE ||
        operand->size != 1 || operand->value <= INT8_MAX || operand->value > UINT8_MAX) {
        return false;
    }
    operand->value -= UINT8_MAX + 1;
    return true;
}

static bool allow_system_register(Instruction *instruction)
{
    instruction->machine.privileged = true;
    return instruction->mnemonic == MNEMONIC_MOV;
}

/* "MOV [BX], 1234h" can only store a word. */
static bool size_by_value(Instruction *instruction)
{
    Operand *memory = operand_of_kind(instruction, OPERAND_MEMORY);
    const Operand *immediate = operand_of_kind(instruction, OPERAND_IMMEDIATE);
    if (!memory || memory->size || !immediate || instruction->machine.width != WIDTH_16) {
        return false;
    }
    memory->size = WIDTH_16;
    return immediate->value > UINT8_MAX || immediate->value < -UINT8_MAX;
}

static bool size_as_byte(Instruction *instruction)
{
    Operand *memory = operand_of_kind(instruction, OPERAND_MEMORY);
    if (!memory || memory->size) {
        return false;
    }
    memory->size = 1;
    return true;
}

static bool drop_size(Operand *operand)
{
    bool had_one = operand && operand->size;
    if (had_one) {
        operand->size = 0;
    }
    return had_one;
}

static bool drop_immediate_size(Instruction *instruction)
{
    return drop_size(operand_of_kind(instruction, OPERAND_IMMEDIATE));
}

static bool drop_memory_size(Instruction *instruction)
{
    return drop_size(operand_of_kind(instruction, OPERAND_MEMORY));
}

/* In "movs [di], [bx]" the registers are ignored, so any will do. */
static bool drop_string_registers(Instruction *instruction)
{
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        Operand *operand = &instruction->operands[i];
        if (operand->kind == OPERAND_MEMORY && register_class(operand->reg) == CLASS_WORD) {
            operand->reg = operand->index = REG_NONE;
            operand->address_width = WIDTH_16;
        }
    }
    return mnemonic_info(instruction->mnemonic)->traits & TRAIT_STRING;
}

/* Accepts LOCK on an instruction that is valid without it. */
static bool allow_lock(Instruction *instruction)
{
    Encoding unlocked;
    bool is_locked = instruction->prefixes.flags & PREFIX_LOCK;
    instruction->prefixes.flags &= (uint8_t)~PREFIX_LOCK;
    bool is_valid = is_locked && encode(instruction, &unlocked);
    instruction->prefixes.flags |= PREFIX_LOCK;
    instruction->machine.tolerant = true;
    return is_valid;
}

static bool drop_coprocessor_size(Instruction *instruction)
{
    const Mnemonic mnemonic = instruction->mnemonic;
    return (mnemonic == MNEMONIC_FLDCW || mnemonic == MNEMONIC_FSTCW ||
            mnemonic == MNEMONIC_FNSTCW || mnemonic == MNEMONIC_FSTSW ||
            mnemonic == MNEMONIC_FNSTSW) &&
           drop_memory_size(instruction);
}

/* In "SHL [BX], CL", Intel's assemblers shift a word. */
static bool shift_as_word(Instruction *instruction)
{
    Operand *operands = instruction->operands;
    const bool is_unsized_shift = instruction->operand_count == 2 &&
                                  operands[0].kind == OPERAND_MEMORY && !operands[0].size &&
                                  operands[1].kind == OPERAND_REGISTER && operands[1].reg == REG_CL;
    operands[0].size = WIDTH_16;
    return is_unsized_shift && instruction->machine.width == WIDTH_16;
}

/* The conditions of the table below. */

static bool is_lenient(const Rules *rules)
{
    return rules->intel_leniency;
}

static bool is_narrow(const Rules *rules)
{
    return rules->narrow_numbers;
}

static bool has_dwords(const Rules *rules)
{
    return rules->dword_numbers || rules->narrow_numbers;
}

static bool frees_system_registers(const Rules *rules)
{
    return rules->free_system_registers;
}

static bool is_strict(const Rules *rules)
{
    return !rules->lax_operands && !rules->sizes_are_explicit;
}

static bool is_lax(const Rules *rules)
{
    return rules->lax_operands;
}

static bool infers_sizes(const Rules *rules)
{
    return !rules->sizes_are_explicit;
}

static const struct {
    bool (*applies)(const Rules *rules);
    bool (*adjust)(Instruction *instruction);
    const char *warning;
} fallbacks[] = {
    {is_narrow, take_as_word, NULL},
    {has_dwords, take_as_dword, NULL},
    {is_strict, push_signed_byte, NULL},
    {frees_system_registers, allow_system_register, NULL},
    {infers_sizes, size_by_value,
     "the memory operand has no size; it is taken as a word, since the value does not fit in a "
     "byte"},
    {is_lax, drop_immediate_size,
     "the size stated for the value does not match the operation, and is ignored"},
    {is_lax, drop_memory_size,
     "the memory operand's type does not match the operation, and is ignored"},
    {is_lax, drop_string_registers,
     "a string instruction uses SI and DI in its own way, whatever is written"},
    {is_lax, allow_lock, NULL},
    {is_lenient, allow_lock, NULL},
    {is_lenient, drop_coprocessor_size, NULL},
    {is_lenient, shift_as_word, "the memory operand has no size; it is taken as a word"},
};

/* BT, BTC, BTR and BTS take a bit variable, or a structure of them, at whatever size suits them. */
static bool encode_on_bits(MachineInstruction *out, const Value *first)
{
    MachineInstruction changed = *out;
    Mnemonic mnemonic = out->instruction.mnemonic;
    Operand *operands = changed.instruction.operands;
    bool tests_a_bit = mnemonic == MNEMONIC_BT || mnemonic == MNEMONIC_BTC ||
                       mnemonic == MNEMONIC_BTR || mnemonic == MNEMONIC_BTS;
    if (!tests_a_bit || out->instruction.operand_count != 2 || operands[0].kind != OPERAND_MEMORY ||
        !first->type || (first->type->kind != TYPE_BIT && first->type->kind != TYPE_STRUCTURE)) {
        return false;
    }
    operands[0].size = operands[1].kind == OPERAND_REGISTER ? 0 : out->instruction.machine.width;
    if (!encode(&changed.instruction, &changed.encoding)) {
        return false;
    }
    *out = changed;
    return true;
}

/* In "CMP [SI], '$'" the character says that a byte is meant. */
static bool encode_on_character(Lowering *lowering)
{
    const SourceInstruction *source = lowering->source;
    const Expression *second = source->operand_count == 2 ? &source->operands[1].expression : NULL;
    const Literal *literal = second && second->count == 1 && second->terms->op == OP_LITERAL
                                 ? second->terms->as.literal
                                 : NULL;
    MachineInstruction changed = lowering->output[0];
    if (!literal || literal->kind != LITERAL_STRING || literal->text.length != 1 ||
        !infers_sizes(&source->context->rules) || !size_as_byte(&changed.instruction) ||
        !encode(&changed.instruction, &changed.encoding)) {
        return false;
    }
    lowering->output[0] = changed;
    lowering_warn(lowering, WARNING_LAX, source->at,
                  "the memory operand has no size; it is taken as a byte, as the character is");
    return true;
}

bool encode_with_fallbacks(Lowering *lowering)
{
    const SourceInstruction *source = lowering->source;
    MachineInstruction *out = &lowering->output[0];
    if (encode_on_bits(out, &lowering->values[0]) || encode_on_character(lowering)) {
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(fallbacks); i++) {
        MachineInstruction changed = *out;
        if (fallbacks[i].applies(&source->context->rules) &&
            fallbacks[i].adjust(&changed.instruction) &&
            encode(&changed.instruction, &changed.encoding)) {
            *out = changed;
            if (fallbacks[i].warning) {
                lowering_warn(lowering, WARNING_LAX, source->at, fallbacks[i].warning);
            }
            return true;
        }
    }
    return false;
}
