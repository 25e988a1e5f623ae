/*
 * The transfer function for data: what an instruction does to the registers, stack and mode. The
 * instructions that set up segments and enter protected mode are modelled bit by bit; any other
 * simply clobbers its destination.
 */
#include "src/boot/dataflow/descriptor.h"
#include "src/boot/dataflow/transfer/internal.h"

static bool is_stack_pointer(Register reg)
{
    return reg == REG_SP || reg == REG_ESP;
}

/* A constant in SP starts a new, empty stack. Any other value may put it anywhere. */
static void set_stack_pointer(Effect *effect, KnownBits value)
{
    AbstractState *state = &effect->after;
    if (!is_constant(value)) {
        stack_lose_frame(&state->stack);
        state->stack_top = (KnownBits){0};
        return;
    }
    state->stack.depth = 0;
    state->popped_return = NULL;
    state->set_sp = effect->item;
    state->stack_top = value;
    if (label_of(value) && label_of(value)->position > 0) {
        stack_lose_frame(&state->stack); /* it may point at words that are meant to be popped */
    }
}

/* The register's value stays unknown, or it would be taken for a real-mode segment. */
static void load_selector(Effect *effect, Register reg, KnownBits selector)
{
    AbstractState *state = &effect->after;
    write_register(state, reg, (KnownBits){0});
    state->bases[register_number(reg)] =
        selector_base(effect->sector, state, known_part(selector, 0, 2));
    state->possibilities |= (uint16_t)(MAY_HAVE_LARGE_SEGMENT << register_number(reg));
}

/* Writes a register, and tracks the side effects of writing SP, a segment register, CR0 or CR3. */
static void set_register(Effect *effect, Register reg, KnownBits value)
{
    AbstractState *state = &effect->after;
    bool real = is_equal_to(state->protection, 0);
    if (is_stack_pointer(reg)) {
        set_stack_pointer(effect, value);
        value = (KnownBits){0};
    } else if (register_class(reg) == CLASS_SEGMENT && !real) {
        load_selector(effect, reg, value);
        return;
    } else if (reg == REG_CR3) {
        state->possibilities |= MAY_HAVE_MOVED; /* paging can put anything at any address */
    }
    value.setter = value.setter ? value.setter : effect->item;
    write_register(state, reg, value);
    if (reg == REG_CR0 && !is_equal_to(state->protection, 1)) {
        state->set_pe = NULL;
    } else if (reg == REG_CR0 && real) {
        state->set_pe = effect->item;
    }
}

static void set_operand(Effect *effect, unsigned position, KnownBits value)
{
    const Operand *operand = &effect->instruction.operands[position];
    if (position < effect->instruction.operand_count && operand->kind == OPERAND_REGISTER) {
        set_register(effect, operand->reg, value);
    }
}

/* SUB and OR are built from the other operations: a - b = ~(~a + b), and a | b = ~(~a & ~b). */
static KnownBits calculate(Mnemonic mnemonic, KnownBits a, KnownBits b)
{
    switch (mnemonic) {
    case MNEMONIC_ADD:
        return known_sum(a, b);
    case MNEMONIC_SUB:
        return known_not(known_sum(known_not(a), b));
    case MNEMONIC_INC:
        return known_sum(a, known_constant(1));
    case MNEMONIC_DEC:
        return known_sum(a, known_constant(UINT32_MAX));
    case MNEMONIC_AND:
        return known_and(a, b);
    case MNEMONIC_OR:
        return known_not(known_and(known_not(a), known_not(b)));
    case MNEMONIC_XOR:
        return known_xor(a, b);
    case MNEMONIC_BTS:
        return is_constant(b) && b.bits < 16
                   ? calculate(MNEMONIC_OR, a, known_constant(1U << b.bits))
                   : (KnownBits){0};
    default: /* SHL and SHR */
        return is_constant(b) ? known_shifted(a, b.bits % 32, mnemonic == MNEMONIC_SHL)
                              : (KnownBits){0};
    }
}

static void push(Effect *effect, KnownBits value)
{
    stack_push(&effect->after.stack, value, effect->operand_width);
    if (effect->after.popped_return) {
        effect->after.possibilities |= MAY_HAVE_REPLACED_RETURN;
    }
}

static KnownBits pop(Effect *effect, unsigned size)
{
    KnownBits value = stack_pop(&effect->after.stack, size);
    if (value.kind == KNOWN_RETURN) {
        effect->after.popped_return = effect->item;
    }
    return value;
}

/* ADD SP, n pops n bytes, as after a call with arguments. False if this is not such an ADD. */
static bool drop_words(Effect *effect)
{
    KnownBits amount = operand_value(effect, 1);
    if (effect->instruction.mnemonic != MNEMONIC_ADD || !is_constant(amount) || amount.bits % 2 ||
        amount.bits / 2 > stack_frame_words(&effect->after.stack)) {
        return false;
    }
    for (uint32_t i = 0; i < amount.bits / 2; i++) {
        pop(effect, WIDTH_16);
    }
    return true;
}

/* XOR AX, AX and SUB AX, AX give zero and set ZF, even if AX was unknown. */
static void transfer_arithmetic(Effect *effect)
{
    const Operand *operands = effect->instruction.operands;
    Mnemonic mnemonic = effect->instruction.mnemonic;
    if (operands[0].kind != OPERAND_REGISTER ||
        (is_stack_pointer(operands[0].reg) && drop_words(effect))) {
        return;
    }
    bool clears = (mnemonic == MNEMONIC_XOR || mnemonic == MNEMONIC_SUB) &&
                  operands[1].kind == OPERAND_REGISTER && operands[1].reg == operands[0].reg;
    set_operand(effect, 0,
                clears ? known_constant(0)
                       : calculate(mnemonic, operand_value(effect, 0), operand_value(effect, 1)));
    effect->after.taken_jump = clears ? MNEMONIC_JE : MNEMONIC_NONE;
}

static void clobber_destination(Effect *effect)
{
    set_operand(effect, 0, (KnownBits){0});
}

static void transfer_exchange(Effect *effect)
{
    set_operand(effect, 0, operand_value(effect, 1));
    set_operand(effect, 1, operand_value(effect, 0));
}

static void transfer_update(Effect *effect)
{
    clobber_destination(effect);
    if (effect->instruction.mnemonic == MNEMONIC_XADD) {
        set_operand(effect, 1, (KnownBits){0});
    }
}

/* MOV leaves the flags alone, so a known condition stays known. */
static void transfer_move(Effect *effect)
{
    bool status_word = effect->instruction.mnemonic == MNEMONIC_SMSW;
    set_operand(effect, 0,
                status_word ? read_register(effect->before, REG_CR0) : operand_value(effect, 1));
    effect->after.taken_jump = effect->before->taken_jump;
}

static void transfer_load_address(Effect *effect)
{
    static const Register segments[] = {
        [MNEMONIC_LDS] = REG_DS, [MNEMONIC_LES] = REG_ES, [MNEMONIC_LFS] = REG_FS,
        [MNEMONIC_LGS] = REG_GS, [MNEMONIC_LSS] = REG_SS,
    };
    if (effect->instruction.mnemonic == MNEMONIC_LEA) {
        set_operand(effect, 0, effective_address(effect, &effect->instruction.operands[1]));
    } else {
        set_register(effect, segments[effect->instruction.mnemonic], (KnownBits){0});
        set_operand(effect, 0, (KnownBits){0});
    }
}

static Register nth_register(const Effect *effect, unsigned number)
{
    return (Register)((effect->operand_width == WIDTH_32 ? REG_EAX : REG_AX) + number);
}

/* A copy of a return address is pushed as unknown, or it would seem to start a frame. */
static void transfer_push_all(Effect *effect)
{
    for (unsigned number = 0; number < GENERAL_REGISTER_COUNT; number++) {
        KnownBits value = read_register(effect->before, nth_register(effect, number));
        push(effect, value.kind == KNOWN_RETURN ? (KnownBits){0} : value);
    }
}

static void transfer_pop_all(Effect *effect)
{
    for (unsigned number = GENERAL_REGISTER_COUNT; number--;) {
        KnownBits value = pop(effect, effect->operand_width);
        if (!is_stack_pointer(nth_register(effect, number))) {
            write_register(&effect->after, nth_register(effect, number), value);
        }
    }
}

static void transfer_frame(Effect *effect)
{
    stack_lose_frame(&effect->after.stack);
}

static void transfer_push(Effect *effect)
{
    push(effect, operand_value(effect, 0));
}

/* With no operand this is POPF, which may change IF. */
static void transfer_pop(Effect *effect)
{
    set_operand(effect, 0, pop(effect, effect->operand_width));
    if (!effect->instruction.operand_count) {
        effect->after.interrupts = (KnownBits){0};
    }
}

static void transfer_flag(Effect *effect)
{
    Mnemonic mnemonic = effect->instruction.mnemonic;
    if (mnemonic == MNEMONIC_CLI || mnemonic == MNEMONIC_STI) {
        effect->after.interrupts = known_constant(mnemonic == MNEMONIC_STI);
    } else {
        effect->after.taken_jump = mnemonic == MNEMONIC_STC ? MNEMONIC_JB : MNEMONIC_JAE;
    }
}

static void transfer_system(Effect *effect)
{
    if (effect->instruction.mnemonic == MNEMONIC_LMSW) {
        set_register(effect, REG_CR0,
                     calculate(MNEMONIC_OR, operand_value(effect, 0), effect->before->protection));
    } else if (effect->instruction.mnemonic == MNEMONIC_LGDT) {
        transfer_gdt(effect);
    } else {
        effect->after.possibilities |=
            effect->instruction.mnemonic == MNEMONIC_LIDT ? MAY_HAVE_IDT : MAY_HAVE_LDT;
    }
}

/* A disk can be read through its controller's data port too. */
static bool reads_words_from_port(const Instruction *instruction)
{
    return instruction->mnemonic == MNEMONIC_INSW || instruction->mnemonic == MNEMONIC_INSD ||
           (instruction->mnemonic == MNEMONIC_IN && instruction->operands[0].reg != REG_AL);
}

/* Setting bit 0 at port 21h masks IRQ 0, which does the job of CLI. */
static bool may_mask_timer(const Effect *effect)
{
    enum { INTERRUPT_MASK_PORT = 0x21 };
    return effect->instruction.mnemonic == MNEMONIC_OUT &&
           is_equal_to(operand_value(effect, 0), INTERRUPT_MASK_PORT) &&
           !is_equal_to(known_and(operand_value(effect, 1), known_constant(1)), 0);
}

void transfer_data(Effect *effect)
{
    static void (*const transfers[ACTION_STOP + 1])(Effect *) = {
        [ACTION_CHANGE] = clobber_destination,
        [ACTION_STORE] = clobber_destination,
        [ACTION_UPDATE] = transfer_update,
        [ACTION_MOVE] = transfer_move,
        [ACTION_EXCHANGE] = transfer_exchange,
        [ACTION_LOAD_ADDRESS] = transfer_load_address,
        [ACTION_ARITHMETIC] = transfer_arithmetic,
        [ACTION_PUSH] = transfer_push,
        [ACTION_POP] = transfer_pop,
        [ACTION_PUSH_ALL] = transfer_push_all,
        [ACTION_POP_ALL] = transfer_pop_all,
        [ACTION_FRAME] = transfer_frame,
        [ACTION_FLAG] = transfer_flag,
        [ACTION_SYSTEM] = transfer_system,
    };
    effect->after.taken_jump = MNEMONIC_NONE;
    effect->after.possibilities |=
        reads_words_from_port(&effect->instruction) ? MAY_HAVE_LOADED : 0;
    if (transfers[effect->action]) {
        transfers[effect->action](effect);
    }
    effect->after.possibilities |= may_mask_timer(effect) ? MAY_HAVE_MASKED_TIMER : 0;
}
