/*
 * Pushes one argument of INVOKE. push_by_kind() sorts it into a constant, an address (ADDR x), a
 * register pair (DX::AX), or a register or memory, which extend.c handles. The stack grows
 * downwards, so a value that takes several pushes goes high part first, and ends up little-endian.
 */
#include "grammar/masm/hll/invoke/arguments.h"

#include "grammar/masm/directives/segments/models.h"
#include "grammar/masm/hll/invoke/exact.h"
#include "grammar/masm/hll/invoke/extend.h"
#include "grammar/masm/hll/procedure.h"
#include "grammar/masm/hll/proto.h"
#include "src/ir/speculation.h"
#include "src/lower/assume.h"
#include "src/lower/data.h"

static void push_number(InvokeState *state, int64_t number, uint32_t size)
{
    /* A constant of several words does not reuse a zero that an earlier argument left in AX. */
    if (size > WORD_SIZE) {
        state->zeroed = 0;
    }
    while (size) {
        uint32_t piece = masm_next_push_size(state, size);
        size -= piece;
        const int64_t sign_fill = number < 0 ? -1 : 0; /* for the bytes beyond the eighth */
        int64_t part = size < QWORD_SIZE ? number >> (8 * size) : sign_fill;
        if (piece == DWORD_SIZE) {
            masm_generate1(state->out, masm_push_of_size(state, piece),
                           masm_number_expr(state->out, (int32_t)part));
        } else if (part == 0) {
            masm_push_zero_word(state);
        } else {
            masm_push_word(state, masm_number_expr(state->out, (int16_t)part));
        }
    }
}

/* Whether it fits as signed or as unsigned: -128 to 255 for a byte. value_fits() allows more. */
static bool fits_parameter(int64_t number, uint32_t size)
{
    if (size >= QWORD_SIZE) {
        return true;
    }
    const int64_t limit = (int64_t)1 << (8 * size); /* an empty structure has a size of 0 */
    return number >= -limit / 2 && number < limit;
}

/* For a VARARG, the size doubles until the number fits. */
static void push_integer(InvokeState *state, InvokeArgument *arg)
{
    int64_t number = 0;
    speculate(state->out.masm->program, arg->expression, SPECULATE_NUMBER, &number);
    if (!arg->parameter && arg->parameter_size == WORD_SIZE && number < INT16_MIN &&
        number >= -UINT16_MAX) {
        report_warning(state->out.masm->program->diagnostics, WARNING_LAX, arg->expression.at,
                       "%lld is pushed as a dword, which it needs; ML truncates it to a word",
                       (long long)number);
    }
    while (!arg->parameter && !fits_parameter(number, arg->parameter_size)) {
        arg->parameter_size = arg->parameter_size ? 2 * arg->parameter_size : WORD_SIZE;
    }
    if (!fits_parameter(number, arg->parameter_size)) {
        masm_error(state->out.masm, arg->expression.at,
                   "%lld does not fit its parameter, which is a %s", (long long)number,
                   arg->type_name);
    }
    if (!state->as_ml || !masm_push_number_as_ml(state, arg, number)) {
        push_number(state, number, masm_slot_size(state, arg));
    }
}

/* Pushes the bits of its IEEE 754 form, as an integer. */
static void push_real(InvokeState *state, InvokeArgument *arg)
{
    Program *program = state->out.masm->program;
    arg->parameter_size =
        arg->parameter || arg->parameter_size > DWORD_SIZE ? arg->parameter_size : DWORD_SIZE;
    if (arg->parameter_size != DWORD_SIZE && arg->parameter_size != QWORD_SIZE) {
        masm_error(state->out.masm, arg->expression.at,
                   "a real constant needs a parameter of 4 or 8 bytes");
        return;
    }
    const SourceDatum source = {program->context, arg->expression, (uint8_t)arg->parameter_size,
                                DATUM_REAL};
    Datum datum;
    if (datum_encode(program, &source, REPORT, &datum)) {
        const uint64_t bits = load_number(datum.bytes, arg->parameter_size);
        push_number(state, (int64_t)bits, arg->parameter_size);
    }
}

/* For a value that the linker fills in, such as an OFFSET or a SEG. */
static void push_relocatable(InvokeState *state, Expression value, uint32_t size)
{
    if (masm_next_push_size(state, size) == DWORD_SIZE) {
        masm_generate1(state->out, MNEMONIC_PUSHD, value);
        return;
    }
    if (size == DWORD_SIZE) {
        push_number(state, 0, WORD_SIZE);
    }
    masm_push_word(state, value);
}

static void push_constant(InvokeState *state, InvokeArgument *arg)
{
    const Value *value = &arg->value;
    if (value->kind == VALUE_LITERAL && value->literal->kind != LITERAL_STRING) {
        push_real(state, arg);
    } else if (!value_is_relocatable(value)) {
        push_integer(state, arg);
    } else if (arg->parameter_size < WORD_SIZE || arg->parameter_size > DWORD_SIZE ||
               masm_wants_far_pointer(arg)) {
        masm_report_mismatch(state, arg);
    } else {
        push_relocatable(state, arg->expression, masm_slot_size(state, arg));
    }
}

/* The register that holds the segment of an address, if one is known to. */
static Register segment_register_of(const Context *context, Value value)
{
    const Segment *segment = framing_segment(context, value.base);
    const Register usual = is_stack_register(value.reg) ? REG_SS : REG_DS;
    if (value.segment) {
        return value.segment;
    }
    if (!value.base) {
        return usual;
    }
    if (segment == context->segment) {
        return REG_CS;
    }
    if (!segment || !choose_segment_register(context, usual, &value)) {
        return REG_NONE;
    }
    return value.segment ? value.segment : usual;
}

static void push_segment_of(InvokeState *state, const InvokeArgument *arg)
{
    Register reg = segment_register_of(state->out.masm->program->context, arg->value);
    if (reg) {
        masm_push_register(state, reg);
    } else {
        push_relocatable(state, masm_unary_expr(state->out, OP_SEG, arg->expression), state->width);
    }
}

/* A VARARG has no type to say whether an address is near or far, so the memory model decides. */
static bool is_far_by_default(const InvokeState *state, const Value *address)
{
    bool is_code = type_is_code(address->type);
    if (is_code && (address->type_stated || address->type->kind == TYPE_FAR)) {
        return address->type->kind == TYPE_FAR;
    }
    return masm_has_far_data(state->out.masm);
}

/* A far address is its segment, then its offset. An offset with registers in it needs LEA. */
static void push_address(InvokeState *state, InvokeArgument *arg)
{
    const uint32_t far_slot = 2U * state->width;
    arg->size = state->width;
    if (!arg->parameter) {
        arg->parameter_size = is_far_by_default(state, &arg->value) ? far_slot : state->width;
    }
    const Segment *segment = segment_of(arg->value.base);
    if (!arg->parameter && arg->parameter_size == WORD_SIZE && segment &&
        segment->attributes.use32 && !value_has_registers(&arg->value)) {
        arg->parameter_size = DWORD_SIZE; /* 16-bit code passes all of a 32-bit offset */
        masm_generate1(state->out, MNEMONIC_PUSHD,
                       masm_unary_expr(state->out, OP_OFFSET, arg->expression));
        return;
    }
    if (masm_slot_size(state, arg) > far_slot) {
        masm_report_mismatch(state, arg);
    } else if (masm_slot_size(state, arg) == far_slot) {
        push_segment_of(state, arg);
    }
    masm_check_not_clobbered(state, &arg->value, arg->expression.at);
    const bool always_loads =
        state->as_ml && arg->follows_addr && !cpu_has(state->cpu, FEATURE_IMMEDIATES);
    if (always_loads || value_has_registers(&arg->value)) {
        masm_load_scratch(state, MNEMONIC_LEA, masm_accumulator(state), arg->expression);
        masm_push_register(state, masm_accumulator(state));
    } else {
        push_relocatable(state, masm_unary_expr(state->out, OP_OFFSET, arg->expression),
                         state->width);
    }
}

static uint32_t pushed_size(const InvokeState *state, Register reg)
{
    return register_class(reg) == CLASS_SEGMENT ? state->width : register_size(reg);
}

/* "DX::AX": the high half, then the low half. */
static void push_pair(InvokeState *state, InvokeArgument *arg, Expression low)
{
    Value second;
    if (!masm_evaluate_now(state->out.masm, low, &second)) {
        return;
    }
    if (!is_register(arg) || second.kind != VALUE_REGISTER || arg->size < WORD_SIZE ||
        pushed_size(state, second.reg) != arg->size) {
        masm_error(state->out.masm, arg->expression.at,
                   "'::' joins two words or two dwords in registers, as in DX::AX");
        return;
    }
    arg->size *= 2;
    arg->parameter_size = arg->parameter ? arg->parameter_size : arg->size;
    if (arg->size != masm_slot_size(state, arg) || arg->parameter_size <= WORD_SIZE) {
        masm_report_mismatch(state, arg);
    }
    masm_check_not_clobbered(state, &arg->value, arg->expression.at);
    masm_check_not_clobbered(state, &second, low.at);
    masm_push_register(state, arg->value.reg);
    masm_push_register(state, second.reg);
}

/* Memory with no type is taken to have its parameter's size. */
static uint32_t argument_size(const InvokeState *state, const Value *value, const Type *parameter)
{
    if (value->kind == VALUE_REGISTER) {
        return pushed_size(state, value->reg);
    }
    if (value->type && value->type->size && (value->kind == VALUE_ADDRESS || value->type_stated)) {
        return value->type->size;
    }
    return value->kind == VALUE_ADDRESS && parameter ? parameter->size : state->width;
}

static void push_by_kind(InvokeState *state, const Argument *argument, InvokeArgument *arg)
{
    const Value *value = &arg->value;
    bool is_memory = value->kind == VALUE_ADDRESS;
    if (argument->second.count) {
        push_pair(state, arg, argument->second);
    } else if (argument->after_keyword && !is_memory) {
        masm_error(state->out.masm, argument->at, "ADDR needs a variable, a label or an address");
    } else if (argument->after_keyword ||
               (is_memory && type_is_code(value->type) && !value_has_registers(value))) {
        push_address(state, arg);
    } else if (!is_memory && !is_register(arg)) {
        push_constant(state, arg);
    } else if (!state->as_ml || !masm_push_near_pointer_as_ml(state, arg)) {
        if (is_memory && !value->type && arg->size < state->width &&
            !(state->as_ml && state->width == WIDTH_16)) {
            arg->size = arg->parameter_size = state->width;
        }
        masm_push_register_or_memory(state, arg);
    }
}

static bool is_vararg_parameter(const Masm *masm, const Value *value)
{
    const Procedure *procedure = masm->pass.hll.procedure;
    return procedure && value->symbol && value->symbol == procedure->vararg && !value->type_stated;
}

void masm_push_argument(InvokeState *state, const Argument *argument, const Type *parameter)
{
    Masm *masm = state->out.masm;
    InvokeArgument arg = {.expression = argument->value,
                          .parameter = parameter,
                          .type_name = parameter ? parameter->name : "VARARG",
                          .follows_addr = argument->after_keyword};
    if (!masm_evaluate_now(masm, argument->value, &arg.value)) {
        return;
    }
    if (!parameter && !argument->after_keyword && is_vararg_parameter(masm, &arg.value)) {
        report_warning(masm->program->diagnostics, WARNING_LAX, argument->at,
                       "a VARARG parameter cannot be passed on: only its first item is pushed");
    }
    arg.is_signed = masm_is_signed(masm, &arg.value);
    arg.size = argument_size(state, &arg.value, parameter);
    arg.parameter_size = parameter ? parameter->size : arg.size;
    if (arg.value.bare_registers) {
        masm_error(masm, argument->at, "the registers of an address go in brackets, as in [BX+2]");
    } else if (arg.parameter_size > UINT16_MAX) {
        masm_error(masm, argument->at, "an argument cannot take more than 64 KiB");
    } else if (input_count_expansion(&masm->pass.input, arg.parameter_size / WORD_SIZE, 0,
                                     argument->at)) {
        push_by_kind(state, argument, &arg);
        if (state->as_ml) {
            masm_check_exact_argument(state, &arg);
        }
        state->pushed += masm_slot_size(state, &arg);
    }
}
