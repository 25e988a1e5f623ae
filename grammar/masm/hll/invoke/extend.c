/*
 * Pushes an argument of INVOKE that is in a register or in memory. One that is narrower than its
 * parameter is sign-extended if its type is signed, and otherwise zero-extended. For an SBYTE
 * variable and a DWORD parameter:
 *
 *     8086:   mov al, v / cbw / cwd / push dx / push ax
 *     80386:  movsx eax, v / push eax
 */
#include "grammar/masm/hll/invoke/extend.h"

#include "grammar/masm/hll/invoke/exact.h"
#include "grammar/masm/hll/proto.h"

/* Pads a slot of the 32-bit stack, for an argument whose size is not a multiple of four. */
static void skip_word(const InvokeState *state)
{
    masm_generate_reg_imm(state->out, MNEMONIC_SUB, REG_ESP, WORD_SIZE);
}

static Expression part_of(CodeGenerator out, const InvokeArgument *arg, uint32_t offset,
                          Builtin type)
{
    return masm_ptr_expr(
        out, type, masm_binary_expr(out, arg->expression, OP_ADD, masm_number_expr(out, offset)));
}

/* For an argument that needs no extension. Memory is pushed in pieces, the highest first. */
static void push_whole(InvokeState *state, const InvokeArgument *arg)
{
    const CodeGenerator out = state->out;
    if (arg->value.kind == VALUE_REGISTER) {
        masm_push_register(state, arg->value.reg);
        return;
    }
    uint32_t size = (uint32_t)stack_slot(arg->size, WIDTH_16);
    if (size % state->width) {
        skip_word(state);
    }
    if (state->as_ml && state->width == WIDTH_16 && size > arg->size) {
        size -= WORD_SIZE; /* ML does not read beyond an odd last byte */
        masm_load_scratch(state, MNEMONIC_MOV, REG_AL, part_of(out, arg, size, BUILTIN_BYTE));
        masm_push_register(state, REG_AX);
    }
    while (size) {
        uint32_t piece = masm_next_push_size(state, size);
        size -= piece;
        masm_generate1(out, MNEMONIC_PUSH,
                       part_of(out, arg, size, piece == WORD_SIZE ? BUILTIN_WORD : BUILTIN_DWORD));
    }
}

static void load_accumulator(InvokeState *state, const InvokeArgument *arg)
{
    Register reg = arg->size == 1 ? REG_AL : REG_AX;
    if (!is_register(arg) || arg->value.reg != reg || (state->as_ml && reg == REG_AX)) {
        masm_load_scratch(state, MNEMONIC_MOV, reg, arg->expression);
    }
}

static void push_extended(InvokeState *state, const InvokeArgument *arg, Register through)
{
    masm_load_scratch(state, arg->is_signed ? MNEMONIC_MOVSX : MNEMONIC_MOVZX, through,
                      arg->expression);
    masm_push_register(state, through);
}

/* The parameter is as narrow as the argument, so the rest of its slot may hold anything. */
static void push_unextended(InvokeState *state, const InvokeArgument *arg)
{
    Register reg = arg->value.reg;
    if (is_register(arg) && (reg < REG_AH || reg > REG_BH)) {
        masm_push_register(state, register_of_width(reg, state->width));
    } else if (arg->size == 1) {
        load_accumulator(state, arg);
        masm_push_register(state, masm_accumulator(state));
    } else if (arg->is_signed) {
        push_extended(state, arg, REG_EAX);
    } else {
        push_whole(state, arg);
    }
}

static void extend_sign(InvokeState *state, Mnemonic mnemonic, unsigned into)
{
    masm_generate0(state->out, mnemonic);
    masm_clobber(state, into);
}

static void push_as_word(InvokeState *state, const InvokeArgument *arg)
{
    masm_check_not_clobbered(state, &arg->value, arg->expression.at);
    if (arg->size == WORD_SIZE) {
        masm_generate1(state->out, MNEMONIC_PUSHW, arg->expression);
        return;
    }
    if (is_register(arg) && cpu_has(state->cpu, FEATURE_32_BIT)) {
        push_extended(state, arg, REG_AX);
        return;
    }
    load_accumulator(state, arg);
    if (arg->is_signed) {
        extend_sign(state, MNEMONIC_CBW, SCRATCH_AH);
    } else if (!(state->zeroed & SCRATCH_AH)) {
        masm_load_scratch(state, MNEMONIC_MOV, REG_AH, masm_number_expr(state->out, 0));
        state->zeroed |= SCRATCH_AH;
    }
    masm_push_register(state, REG_AX);
}

/* Without MOVZX, an unsigned value is extended by pushing a zero word first. */
static void push_as_dword(InvokeState *state, const InvokeArgument *arg)
{
    bool zero_extends =
        state->width == WIDTH_32 && (arg->size == 1 || (arg->parameter && !is_register(arg)));
    if (cpu_has(state->cpu, FEATURE_32_BIT) && (arg->is_signed || zero_extends)) {
        push_extended(state, arg, REG_EAX);
    } else if (arg->is_signed) {
        load_accumulator(state, arg);
        if (arg->size == 1) {
            extend_sign(state, MNEMONIC_CBW, SCRATCH_AH);
        }
        extend_sign(state, MNEMONIC_CWD, SCRATCH_DX);
        masm_push_register(state, REG_DX);
        masm_push_register(state, REG_AX);
    } else {
        masm_push_zero_word(state);
        push_as_word(state, arg);
    }
}

void masm_push_register_or_memory(InvokeState *state, const InvokeArgument *arg)
{
    const uint32_t slot = masm_slot_size(state, arg);
    bool is_short = arg->size < arg->parameter_size;
    bool can_extend = arg->size <= WORD_SIZE && slot <= DWORD_SIZE;
    masm_check_not_clobbered(state, &arg->value, arg->expression.at);
    if (arg->size > arg->parameter_size || (is_short && masm_wants_far_pointer(arg)) ||
        (!can_extend && stack_slot(arg->size, state->width) != slot)) {
        masm_report_mismatch(state, arg);
    } else if (!can_extend || arg->size == slot) {
        push_whole(state, arg);
    } else if (state->as_ml && masm_push_narrow_as_ml(state, arg)) {
        return;
    } else if (arg->parameter && !is_short) {
        push_unextended(state, arg);
    } else if (slot == WORD_SIZE) {
        push_as_word(state, arg);
    } else {
        push_as_dword(state, arg);
    }
}
