/* The form that an original assembler chooses for an instruction. */
#ifndef AS386_LOWER_EXACT_FORMS_H
#define AS386_LOWER_EXACT_FORMS_H

#include "encoding/mnemonic.h"
#include "src/lower/exact/originals.h"
#include "src/lower/lower.h"

/* Rules out the forms that the original would not choose. Returns the reason for a long one. */
Cause choose_original_form(const Lowering *lowering, Instruction *instruction);

/* The assembler whose sizes this instruction follows, with or without --exact. */
const Original *original_for(const Lowering *lowering);
/* Whether pass one leaves room for the near form of a jump whose target is still unknown. */
bool reserves_near_jump(const Lowering *lowering, const Instruction *jump);

static inline bool is_conditional_jump(const Instruction *instruction)
{
    return mnemonic_info(instruction->mnemonic)->opposite != MNEMONIC_NONE;
}

static inline bool is_ax(const Operand *operand)
{
    return operand->kind == OPERAND_REGISTER && operand->reg == REG_AX;
}

static inline bool is_shift(Mnemonic mnemonic)
{
    static const bool shifts[MNEMONIC_COUNT] = {
        [MNEMONIC_SHL] = true, [MNEMONIC_SAL] = true, [MNEMONIC_SHR] = true, [MNEMONIC_SAR] = true,
        [MNEMONIC_ROL] = true, [MNEMONIC_ROR] = true, [MNEMONIC_RCL] = true, [MNEMONIC_RCR] = true};
    return shifts[mnemonic];
}

static inline bool is_return(Mnemonic mnemonic)
{
    return mnemonic == MNEMONIC_RET || mnemonic == MNEMONIC_RETN || mnemonic == MNEMONIC_RETF;
}

static inline void widen_field(Operand *operand)
{
    if (operand->min_field_size < WIDTH_16) {
        operand->min_field_size = WIDTH_16;
    }
}

/* Whether the original puts a NOP before the instruction. */
bool needs_nop_for_wait(const Lowering *lowering);

/* Resolves a string instruction whose two operands differ in size, as MASM 5 does. */
void choose_string_size(Lowering *lowering);

#endif
