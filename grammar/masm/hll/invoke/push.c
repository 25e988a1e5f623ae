/*
 * The single pushes that INVOKE generates. Some need a scratch register: the 8086 cannot push an
 * immediate, so there "PUSH 5" is "MOV AX, 5" and "PUSH AX". This file tracks what has been
 * overwritten, so that a later argument that needs the old AX is an error, not wrong code.
 */
#include "grammar/masm/hll/invoke/push.h"

#include "grammar/masm/hll/proto.h"

static unsigned parts_of(Register reg)
{
    static const uint8_t parts[REG_LIMIT] = {
        [REG_AL] = SCRATCH_AL,  [REG_AH] = SCRATCH_AH, [REG_AX] = SCRATCH_AX,
        [REG_EAX] = SCRATCH_AX, [REG_DL] = SCRATCH_DX, [REG_DH] = SCRATCH_DX,
        [REG_DX] = SCRATCH_DX,  [REG_EDX] = SCRATCH_DX};
    return parts[reg];
}

void masm_check_not_clobbered(const InvokeState *state, const Value *value, Location at)
{
    Register reg = parts_of(value->reg) & state->clobbered ? value->reg : value->index;
    if (parts_of(reg) & state->clobbered) {
        masm_error(state->out.masm, at,
                   "INVOKE has overwritten %s by the time it needs this; use another register",
                   register_name(reg));
    }
}

void masm_clobber(InvokeState *state, unsigned parts)
{
    state->clobbered |= parts;
    state->zeroed &= ~parts;
    state->constant_size = 0;
}

void masm_load_scratch(InvokeState *state, Mnemonic mnemonic, Register reg, Expression source)
{
    masm_generate2(state->out, mnemonic, masm_register_expr(state->out, reg), source);
    masm_clobber(state, parts_of(reg));
}

Register masm_accumulator(const InvokeState *state)
{
    return register_of_width(REG_AX, state->width);
}

void masm_push_register(const InvokeState *state, Register reg)
{
    masm_generate_reg(state->out, MNEMONIC_PUSH, reg);
}

Mnemonic masm_push_of_size(const InvokeState *state, uint32_t size)
{
    const Mnemonic sized = size == WORD_SIZE ? MNEMONIC_PUSHW : MNEMONIC_PUSHD;
    return state->as_ml && size == state->width ? MNEMONIC_PUSH : sized;
}

void masm_push_word(InvokeState *state, Expression immediate)
{
    if (!cpu_has(state->cpu, FEATURE_IMMEDIATES)) {
        masm_load_scratch(state, MNEMONIC_MOV, REG_AX, immediate);
        masm_push_register(state, REG_AX);
    } else {
        masm_generate1(state->out, masm_push_of_size(state, WORD_SIZE), immediate);
    }
}

/* On the 8086, several zeros in a row share one XOR AX, AX. */
void masm_push_zero_word(InvokeState *state)
{
    if (cpu_has(state->cpu, FEATURE_IMMEDIATES)) {
        masm_push_word(state, masm_number_expr(state->out, 0));
        return;
    }
    if (state->zeroed != SCRATCH_AX) {
        masm_load_scratch(state, MNEMONIC_XOR, REG_AX, masm_register_expr(state->out, REG_AX));
        state->zeroed = SCRATCH_AX;
    }
    masm_push_register(state, REG_AX);
}

uint32_t masm_next_push_size(const InvokeState *state, uint32_t size)
{
    return cpu_has(state->cpu, FEATURE_32_BIT) && size % DWORD_SIZE == 0 ? DWORD_SIZE : WORD_SIZE;
}

uint32_t masm_slot_size(const InvokeState *state, const InvokeArgument *arg)
{
    return (uint32_t)stack_slot(arg->parameter_size, state->width);
}

bool masm_wants_far_pointer(const InvokeArgument *arg)
{
    return arg->parameter && arg->parameter->is_far;
}

void masm_report_mismatch(const InvokeState *state, const InvokeArgument *arg)
{
    masm_error(state->out.masm, arg->expression.at,
               "this argument has %u byte%s, and its parameter is a %s of %u", arg->size,
               arg->size == 1 ? "" : "s", arg->type_name, arg->parameter_size);
}
