/*
 * Pushing the arguments of INVOKE. An argument that is narrower than its place on the stack is
 * widened by its own sign, in the accumulator where no PUSH can do it.
 */
#include "grammar/masm/pushes.h"

#include "src/ir/datum.h"
#include "src/ir/questions.h"
#include "src/ir/reach.h"

enum { IN_AL = 1, IN_AH = 2, IN_AX = IN_AL | IN_AH, IN_DX = 4 };
enum { WORD_SIZE = 2, DWORD_SIZE = 4, QWORD_SIZE = 8 };

/* An argument, and the parameter that it is for. */
typedef struct {
    Expression expression;
    Value value;
    uint32_t size;   /* its own */
    uint32_t wanted; /* the parameter's, or for a VARARG its own */
    const Type *parameter;
    const char *type_name; /* the parameter's */
} Actual;

static unsigned parts_of(Register reg)
{
    static const uint8_t parts[REG_LIMIT] = {
        [REG_AL] = IN_AL, [REG_AH] = IN_AH, [REG_AX] = IN_AX, [REG_EAX] = IN_AX,
        [REG_DL] = IN_DX, [REG_DH] = IN_DX, [REG_DX] = IN_DX, [REG_EDX] = IN_DX};
    return parts[reg];
}

void check_unspoilt(const Pusher *pusher, const Value *value, Location at)
{
    Register reg = parts_of(value->reg) & pusher->spoilt ? value->reg : value->index;
    if (parts_of(reg) & pusher->spoilt) {
        masm_error(pusher->out.masm, at,
                   "INVOKE has overwritten %s by the time it needs this; use another register",
                   register_name(reg));
    }
}

static void spoil(Pusher *pusher, unsigned parts)
{
    pusher->spoilt |= parts;
    pusher->zeroed &= ~parts;
}

static void load(Pusher *pusher, Mnemonic mnemonic, Register reg, Expression source)
{
    generate2(pusher->out, mnemonic, of_register(pusher->out, reg), source);
    spoil(pusher, parts_of(reg));
}

static Register accumulator(const Pusher *pusher)
{
    return register_of_width(REG_AX, pusher->width);
}

static void push_register(const Pusher *pusher, Register reg)
{
    generate_on(pusher->out, MNEMONIC_PUSH, reg);
}

static void push_word(Pusher *pusher, Expression immediate)
{
    if (pusher->cpu == CPU_8086) {
        load(pusher, MNEMONIC_MOV, REG_AX, immediate);
        push_register(pusher, REG_AX);
    } else {
        generate1(pusher->out, MNEMONIC_PUSHW, immediate);
    }
}

static void push_zero_word(Pusher *pusher)
{
    if (pusher->cpu > CPU_8086) {
        push_word(pusher, of_number(pusher->out, 0));
        return;
    }
    if (pusher->zeroed != IN_AX) {
        load(pusher, MNEMONIC_XOR, REG_AX, of_register(pusher->out, REG_AX));
        pusher->zeroed = IN_AX;
    }
    push_register(pusher, REG_AX);
}

/* How much the next PUSH takes, of something whose lowest `size` bytes remain. */
static uint32_t next_piece(const Pusher *pusher, uint32_t size)
{
    return pusher->cpu == CPU_386 && size % DWORD_SIZE == 0 ? DWORD_SIZE : WORD_SIZE;
}

static uint32_t slot_of(const Pusher *pusher, const Actual *actual)
{
    return (uint32_t)stack_slot(actual->wanted, pusher->width);
}

static bool wants_far_pointer(const Actual *actual)
{
    return actual->parameter && actual->parameter->is_far;
}

static void report_mismatch(const Pusher *pusher, const Actual *actual)
{
    masm_error(pusher->out.masm, actual->expression.at,
               "this argument has %u byte%s, and its parameter is a %s of %u", actual->size,
               actual->size == 1 ? "" : "s", actual->type_name, actual->wanted);
}

static void push_number(Pusher *pusher, int64_t number, uint32_t size)
{
    const bool is_wide = size > WORD_SIZE;
    pusher->zeroed &= is_wide ? 0 : IN_AX;
    while (size) {
        uint32_t piece = next_piece(pusher, size);
        size -= piece;
        int64_t part = size < QWORD_SIZE ? number >> (8 * size) : -(number < 0);
        if (piece == DWORD_SIZE) {
            generate1(pusher->out, MNEMONIC_PUSHD, of_number(pusher->out, (int32_t)part));
        } else if (part == 0) {
            push_zero_word(pusher);
        } else {
            push_word(pusher, of_number(pusher->out, (int16_t)part));
        }
    }
}

static bool fits(int64_t number, uint32_t size)
{
    return size >= QWORD_SIZE ||
           (number >= -((int64_t)1 << (8 * size - 1)) && number < (int64_t)1 << (8 * size));
}

static void push_integer(Pusher *pusher, Actual *actual)
{
    int64_t number = 0;
    ask(pusher->out.masm->program, actual->expression, ASK_NUMBER, &number);
    while (!actual->parameter && !fits(number, actual->wanted)) {
        actual->wanted *= 2;
    }
    if (!fits(number, actual->wanted)) {
        masm_error(pusher->out.masm, actual->expression.at,
                   "%lld does not fit its parameter, which is a %s", (long long)number,
                   actual->type_name);
    }
    push_number(pusher, number, slot_of(pusher, actual));
}

static void push_real(Pusher *pusher, Actual *actual)
{
    Program *program = pusher->out.masm->program;
    actual->wanted = actual->parameter || actual->wanted > DWORD_SIZE ? actual->wanted : DWORD_SIZE;
    if (actual->wanted != DWORD_SIZE && actual->wanted != QWORD_SIZE) {
        masm_error(pusher->out.masm, actual->expression.at,
                   "a real constant needs a parameter of 4 or 8 bytes");
        return;
    }
    const SourceDatum source = {program->context, actual->expression, (uint8_t)actual->wanted,
                                DATUM_REAL};
    Datum datum;
    uint64_t bits = 0;
    if (datum_translate(program, &source, ALOUD, &datum)) {
        for (uint32_t i = actual->wanted; i-- > 0;) {
            bits = bits << 8 | datum.bytes[i];
        }
        push_number(pusher, (int64_t)bits, actual->wanted);
    }
}

/* A value that a linker will set, as an OFFSET or a SEG is. */
static void push_relocatable(Pusher *pusher, Expression value, uint32_t size)
{
    if (next_piece(pusher, size) == DWORD_SIZE) {
        generate1(pusher->out, MNEMONIC_PUSHD, value);
        return;
    }
    if (size == DWORD_SIZE) {
        push_number(pusher, 0, WORD_SIZE);
    }
    push_word(pusher, value);
}

static void push_constant(Pusher *pusher, Actual *actual)
{
    const Value *value = &actual->value;
    if (value->kind == VALUE_LITERAL && value->literal->kind != LITERAL_STRING) {
        push_real(pusher, actual);
    } else if (!value_is_relocatable(value)) {
        push_integer(pusher, actual);
    } else if (actual->wanted < WORD_SIZE || actual->wanted > DWORD_SIZE ||
               wants_far_pointer(actual)) {
        report_mismatch(pusher, actual);
    } else {
        push_relocatable(pusher, actual->expression, slot_of(pusher, actual));
    }
}

/* The register that holds the segment of an address, if one is known to. */
static Register register_reaching(const Context *context, Value value)
{
    const Segment *segment = segment_of(value.base);
    if (value.segment) {
        return value.segment;
    }
    if (!value.base) {
        return is_stack_register(value.reg) ? REG_SS : REG_DS;
    }
    if (segment == context->segment) {
        return REG_CS;
    }
    if (!segment || !choose_segment_register(context, REG_DS, &value)) {
        return REG_NONE;
    }
    return value.segment ? value.segment : REG_DS;
}

static void push_segment_of(Pusher *pusher, const Actual *actual)
{
    Register reg = register_reaching(pusher->out.masm->program->context, actual->value);
    if (reg) {
        push_register(pusher, reg);
    } else {
        push_relocatable(pusher, of_unary(pusher->out, OP_SEG, actual->expression), pusher->width);
    }
}

/* For a VARARG, which has no type to say. */
static bool is_far_by_default(const Pusher *pusher, const Value *address)
{
    bool is_code = type_is_code(address->type);
    if (is_code && (address->type_stated || address->type->kind == TYPE_FAR)) {
        return address->type->kind == TYPE_FAR;
    }
    return has_far_data(pusher->out.masm);
}

static void push_address(Pusher *pusher, Actual *actual)
{
    const uint32_t far_slot = 2U * pusher->width;
    actual->size = pusher->width;
    if (!actual->parameter) {
        actual->wanted = is_far_by_default(pusher, &actual->value) ? far_slot : pusher->width;
    }
    if (slot_of(pusher, actual) > far_slot) {
        report_mismatch(pusher, actual);
    } else if (slot_of(pusher, actual) == far_slot) {
        push_segment_of(pusher, actual);
    }
    check_unspoilt(pusher, &actual->value, actual->expression.at);
    if (value_has_registers(&actual->value)) {
        load(pusher, MNEMONIC_LEA, accumulator(pusher), actual->expression);
        push_register(pusher, accumulator(pusher));
    } else {
        push_relocatable(pusher, of_unary(pusher->out, OP_OFFSET, actual->expression),
                         pusher->width);
    }
}

static void skip_word(const Pusher *pusher)
{
    generate_with(pusher->out, MNEMONIC_SUB, REG_ESP, WORD_SIZE);
}

/* Memory or a register that needs no widening. Memory goes piece by piece, the highest first. */
static void push_whole(Pusher *pusher, const Actual *actual)
{
    const Generator out = pusher->out;
    if (actual->value.kind == VALUE_REGISTER) {
        push_register(pusher, actual->value.reg);
        return;
    }
    uint32_t size = (uint32_t)stack_slot(actual->size, WIDTH_16);
    if (size % pusher->width) {
        skip_word(pusher);
    }
    while (size) {
        uint32_t piece = next_piece(pusher, size);
        size -= piece;
        Expression place = of_binary(out, actual->expression, OP_ADD, of_number(out, size));
        generate1(out, MNEMONIC_PUSH,
                  of_type(out, piece == WORD_SIZE ? BUILTIN_WORD : BUILTIN_DWORD, place));
    }
}

static bool is_signed(const Actual *actual)
{
    return actual->value.type && actual->value.type->is_signed;
}

static bool is_register(const Actual *actual)
{
    return actual->value.kind == VALUE_REGISTER;
}

static void load_accumulator(Pusher *pusher, const Actual *actual)
{
    Register reg = actual->size == 1 ? REG_AL : REG_AX;
    if (!is_register(actual) || actual->value.reg != reg) {
        load(pusher, MNEMONIC_MOV, reg, actual->expression);
    }
}

static void push_extended(Pusher *pusher, const Actual *actual, Register through)
{
    load(pusher, is_signed(actual) ? MNEMONIC_MOVSX : MNEMONIC_MOVZX, through, actual->expression);
    push_register(pusher, through);
}

/* The parameter is as narrow as the argument, so the rest of its slot may hold anything. */
static void push_unextended(Pusher *pusher, const Actual *actual)
{
    Register reg = actual->value.reg;
    if (is_register(actual) && (reg < REG_AH || reg > REG_BH)) {
        push_register(pusher, register_of_width(reg, pusher->width));
    } else if (actual->size == 1) {
        load_accumulator(pusher, actual);
        push_register(pusher, accumulator(pusher));
    } else if (is_signed(actual)) {
        push_extended(pusher, actual, REG_EAX);
    } else {
        push_whole(pusher, actual);
    }
}

static void extend_sign(Pusher *pusher, Mnemonic mnemonic, unsigned into)
{
    generate0(pusher->out, mnemonic);
    spoil(pusher, into);
}

static void push_as_word(Pusher *pusher, const Actual *actual)
{
    check_unspoilt(pusher, &actual->value, actual->expression.at);
    if (actual->size == WORD_SIZE) {
        generate1(pusher->out, MNEMONIC_PUSHW, actual->expression);
        return;
    }
    if (is_register(actual) && pusher->cpu == CPU_386) {
        push_extended(pusher, actual, REG_AX);
        return;
    }
    load_accumulator(pusher, actual);
    if (is_signed(actual)) {
        extend_sign(pusher, MNEMONIC_CBW, IN_AH);
    } else if (!(pusher->zeroed & IN_AH)) {
        load(pusher, MNEMONIC_MOV, REG_AH, of_number(pusher->out, 0));
        pusher->zeroed |= IN_AH;
    }
    push_register(pusher, REG_AX);
}

static void push_as_dword(Pusher *pusher, const Actual *actual)
{
    bool zero_extends = pusher->width == WIDTH_32 &&
                        (actual->size == 1 || (actual->parameter && !is_register(actual)));
    if (pusher->cpu == CPU_386 && (is_signed(actual) || zero_extends)) {
        push_extended(pusher, actual, REG_EAX);
    } else if (is_signed(actual)) {
        load_accumulator(pusher, actual);
        if (actual->size == 1) {
            extend_sign(pusher, MNEMONIC_CBW, IN_AH);
        }
        extend_sign(pusher, MNEMONIC_CWD, IN_DX);
        push_register(pusher, REG_DX);
        push_register(pusher, REG_AX);
    } else {
        push_zero_word(pusher);
        push_as_word(pusher, actual);
    }
}

static void push_stored(Pusher *pusher, const Actual *actual)
{
    const uint32_t slot = slot_of(pusher, actual);
    bool is_short = actual->size < actual->wanted;
    bool can_widen = actual->size <= WORD_SIZE && slot <= DWORD_SIZE;
    check_unspoilt(pusher, &actual->value, actual->expression.at);
    if (actual->size > actual->wanted || (is_short && wants_far_pointer(actual)) ||
        (!can_widen && stack_slot(actual->size, pusher->width) != slot)) {
        report_mismatch(pusher, actual);
    } else if (!can_widen || actual->size == slot) {
        push_whole(pusher, actual);
    } else if (actual->parameter && !is_short) {
        push_unextended(pusher, actual);
    } else if (slot == WORD_SIZE) {
        push_as_word(pusher, actual);
    } else {
        push_as_dword(pusher, actual);
    }
}

static uint32_t pushed_size(const Pusher *pusher, Register reg)
{
    return register_class(reg) == CLASS_SEGMENT ? pusher->width : register_size(reg);
}

/* "DX::AX". */
static void push_pair(Pusher *pusher, Actual *actual, Expression low)
{
    Value second;
    if (!look_at(pusher->out.masm, low, &second)) {
        return;
    }
    if (!is_register(actual) || second.kind != VALUE_REGISTER || actual->size < WORD_SIZE ||
        pushed_size(pusher, second.reg) != actual->size) {
        masm_error(pusher->out.masm, actual->expression.at,
                   "'::' joins two words or two dwords in registers, as in DX::AX");
        return;
    }
    actual->size *= 2;
    actual->wanted = actual->parameter ? actual->wanted : actual->size;
    if (actual->size != slot_of(pusher, actual) || actual->wanted <= WORD_SIZE) {
        report_mismatch(pusher, actual);
    }
    check_unspoilt(pusher, &actual->value, actual->expression.at);
    check_unspoilt(pusher, &second, low.at);
    push_register(pusher, actual->value.reg);
    push_register(pusher, second.reg);
}

/* Memory with no type is taken to be what its parameter is. */
static uint32_t own_size(const Pusher *pusher, const Value *value, const Type *parameter)
{
    if (value->kind == VALUE_REGISTER) {
        return pushed_size(pusher, value->reg);
    }
    if (value->type && value->type->size && (value->kind == VALUE_ADDRESS || value->type_stated)) {
        return value->type->size;
    }
    return value->kind == VALUE_ADDRESS && parameter ? parameter->size : pusher->width;
}

static void push_actual(Pusher *pusher, const Argument *argument, Actual *actual)
{
    const Value *value = &actual->value;
    bool is_memory = value->kind == VALUE_ADDRESS;
    if (argument->second.count) {
        push_pair(pusher, actual, argument->second);
    } else if (argument->after_cue && !is_memory) {
        masm_error(pusher->out.masm, argument->at, "ADDR needs a variable, a label or an address");
    } else if (argument->after_cue ||
               (is_memory && type_is_code(value->type) && !value_has_registers(value))) {
        push_address(pusher, actual);
    } else if (!is_memory && !is_register(actual)) {
        push_constant(pusher, actual);
    } else {
        if (is_memory && !value->type && actual->size < pusher->width) {
            actual->size = actual->wanted = pusher->width;
        }
        push_stored(pusher, actual);
    }
}

void push_argument(Pusher *pusher, const Argument *argument, const Type *parameter)
{
    Masm *masm = pusher->out.masm;
    Actual actual = {.expression = argument->value,
                     .parameter = parameter,
                     .type_name = parameter ? parameter->name : "VARARG"};
    if (!look_at(masm, argument->value, &actual.value)) {
        return;
    }
    actual.size = own_size(pusher, &actual.value, parameter);
    actual.wanted = parameter ? parameter->size : actual.size;
    if (actual.value.bare_registers) {
        masm_error(masm, argument->at, "the registers of an address go in brackets, as in [BX+2]");
    } else if (actual.wanted > UINT16_MAX) {
        masm_error(masm, argument->at, "an argument cannot take more than 64 KiB");
    } else if (input_spend(&masm->pass.input, actual.wanted / WORD_SIZE, 0, argument->at)) {
        push_actual(pusher, argument, &actual);
        pusher->pushed += slot_of(pusher, &actual);
    }
}
