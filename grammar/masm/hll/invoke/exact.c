/*
 * ML's INVOKE takes every byte through AL, and on the 8086 it remembers the constant in AX:
 *
 *                         as386                  ML
 *     BL for a BYTE       push bx                mov al, bl / push ax
 *     5, 5 for WORDs      mov ax, 5 / push ax    mov ax, 5 / push ax
 *                         mov ax, 5 / push ax    push ax
 */
#include "grammar/masm/hll/invoke/exact.h"

#include "grammar/masm/directives/segments/models.h"
#include "src/lower/assume.h"

#include <stdlib.h>

static void load_constant(InvokeState *state, Register reg, int64_t number)
{
    if (number) {
        masm_load_scratch(state, MNEMONIC_MOV, reg, masm_number_expr(state->out, number));
    } else {
        masm_load_scratch(state, MNEMONIC_XOR, reg, masm_register_expr(state->out, reg));
    }
}

bool masm_push_number_as_ml(InvokeState *state, const InvokeArgument *arg, int64_t number)
{
    const uint32_t size = arg->parameter_size;
    if (size > WORD_SIZE || cpu_has(state->cpu, FEATURE_IMMEDIATES)) {
        return false;
    }
    /* ML remembers the constant without its sign. */
    const int64_t held = llabs(state->constant);
    const int64_t mask = size == 1 ? UINT8_MAX : UINT16_MAX;
    if (size > state->constant_size || (held & mask) != llabs(number)) {
        load_constant(state, size == 1 ? REG_AL : REG_AX, number);
        state->constant = number;
        state->constant_size = size;
    } else if ((state->constant ^ number) & mask) {
        report_warning(
            state->out.masm->program->diagnostics, WARNING_ORIGINAL_FAULT, arg->expression.at,
            "ML pushes this number with the sign of the one before it, and so does --exact");
    }
    masm_push_register(state, REG_AX);
    return true;
}

/* Extends AL to AX or EAX. For a word of the 16-bit stack, ML uses nothing of the 80386. */
static void extend_byte(InvokeState *state, const InvokeArgument *arg, Register whole)
{
    const CodeGenerator out = state->out;
    if (cpu_has(state->cpu, FEATURE_32_BIT) && masm_slot_size(state, arg) == DWORD_SIZE) {
        masm_generate_reg_reg(out, arg->is_signed ? MNEMONIC_MOVSX : MNEMONIC_MOVZX, whole, REG_AL);
    } else if (arg->is_signed) {
        masm_generate0(out, MNEMONIC_CBW);
    } else {
        masm_generate_reg_reg(out, MNEMONIC_XOR, REG_AH, REG_AH);
    }
    masm_clobber(state, SCRATCH_AH);
}

/* The high word of a dword. ML forgets that in 32-bit code, PUSH 0 is a whole dword. */
static void push_high_zero(InvokeState *state, const InvokeArgument *arg)
{
    state->zeroed = 0;
    if (state->width == WIDTH_16) {
        masm_push_zero_word(state);
        return;
    }
    masm_generate1(state->out, MNEMONIC_PUSH, masm_number_expr(state->out, 0));
    report_warning(state->out.masm->program->diagnostics, WARNING_ORIGINAL_FAULT,
                   arg->expression.at,
                   "ML pushes 6 bytes for this argument, not 4, and so does --exact; "
                   "extend it to a dword first");
}

bool masm_push_near_pointer_as_ml(InvokeState *state, InvokeArgument *arg)
{
    const Type *type = arg->value.type;
    const bool wants_far =
        arg->parameter ? arg->parameter->is_far : masm_has_far_data(state->out.masm);
    if (!wants_far || !type || type->kind != TYPE_POINTER || type->is_far ||
        type_is_code(type->pointee) || state->width != WIDTH_16 || arg->size != WORD_SIZE) {
        return false;
    }
    arg->parameter_size = DWORD_SIZE;
    masm_check_not_clobbered(state, &arg->value, arg->expression.at);
    masm_push_register(state, is_stack_register(arg->value.reg) ? REG_SS : REG_DS);
    masm_generate1(state->out, MNEMONIC_PUSH, arg->expression);
    return true;
}

bool masm_push_narrow_as_ml(InvokeState *state, const InvokeArgument *arg)
{
    const uint32_t wanted = arg->parameter ? arg->parameter_size : masm_slot_size(state, arg);
    if (wanted > WORD_SIZE && arg->is_signed) {
        return false;
    }
    if (wanted > WORD_SIZE) {
        push_high_zero(state, arg);
        masm_check_not_clobbered(state, &arg->value, arg->expression.at);
    } else if (arg->size == WORD_SIZE) {
        masm_generate_reg_imm(state->out, MNEMONIC_SUB, REG_ESP, WORD_SIZE);
    }
    if (arg->size == WORD_SIZE) {
        masm_generate1(state->out, MNEMONIC_PUSH, arg->expression);
        return true;
    }
    const Register whole = wanted > WORD_SIZE ? REG_AX : masm_accumulator(state);
    if (!is_register(arg) || arg->value.reg != REG_AL) {
        masm_load_scratch(state, MNEMONIC_MOV, REG_AL, arg->expression);
    }
    if (wanted > 1) {
        extend_byte(state, arg, whole);
    }
    masm_push_register(state, whole);
    return true;
}

static bool is_segment_value(const InvokeArgument *arg)
{
    return is_register(arg) ? register_class(arg->value.reg) == CLASS_SEGMENT
                            : arg->value.part == PART_SEGMENT;
}

static bool ml_fails_in_32_bits(const InvokeArgument *arg)
{
    const Value *value = &arg->value;
    const Segment *segment = segment_of(value->base);
    const bool is_odd = arg->parameter_size > 1 && arg->parameter_size % WORD_SIZE;
    const bool is_word_offset = segment && !segment->attributes.use32 &&
                                (arg->follows_addr || value->kind != VALUE_ADDRESS);
    const bool is_whole = value->kind == VALUE_ADDRESS && arg->size == arg->parameter_size;
    return is_segment_value(arg) || is_odd || is_word_offset ||
           (arg->parameter_size > DWORD_SIZE && !is_whole);
}

static bool ml_fails_in_16_bits(const InvokeArgument *arg)
{
    const Value *value = &arg->value;
    const bool is_far_address =
        arg->follows_addr && !arg->parameter && value->type_stated && value->type->kind == TYPE_FAR;
    return (is_segment_value(arg) && !is_register(arg) && arg->parameter_size > WORD_SIZE) ||
           (is_far_address && value_has_registers(value));
}

void masm_check_exact_argument(const InvokeState *state, const InvokeArgument *arg)
{
    if (state->width == WIDTH_32 ? ml_fails_in_32_bits(arg) : ml_fails_in_16_bits(arg)) {
        report_warning(state->out.masm->program->diagnostics, WARNING_INEXACT, arg->expression.at,
                       "ML pushes this argument wrongly; --exact does not copy that, "
                       "so these bytes are not ML's");
    }
}
