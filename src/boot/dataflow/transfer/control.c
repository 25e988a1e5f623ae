/*
 * The transfer function for control flow: finds an instruction's successors. A CALL pushes a return
 * address that records the call, and a RET goes wherever the abstract stack says, so no
 * control-flow graph has to be built beforehand.
 */
#include "src/boot/dataflow/transfer/internal.h"

#include "encoding/mnemonic.h"
#include "src/boot/dataflow/descriptor.h"
#include "src/boot/dataflow/memory_map.h"

/* The file's code at the target's address, for a jump with no label, as in JMP 1000h:0. */
static int64_t position_of_target(const Effect *effect)
{
    int64_t position = position_at(effect->before, effect->target_address);
    bool is_known = position >= 0 && !(effect->before->possibilities & MAY_HAVE_LOADED) &&
                    (position < SECTOR_SIZE || has_contents(effect->sector, (uint64_t)position));
    bool restarts = position == 0 && effect->target_address != LOAD_ADDRESS;
    return is_known && !restarts ? position : NO_POSITION;
}

/*
 * Records a jump's two targets, the address that it goes to and the position that the source means,
 * and returns the position to follow. A label past the first sector with nothing after it marks a
 * buffer, so what runs there is whatever was read.
 */
static int64_t resolve_target(Effect *effect, int64_t address, int64_t named)
{
    const AbstractState *state = effect->before;
    bool is_buffer = named >= SECTOR_SIZE && state->memory.load_count &&
                     !has_contents(effect->sector, (uint64_t)named);
    effect->target_address = address;
    effect->named_target = is_buffer || named < 0 ? NO_POSITION : named;
    int64_t position = effect->named_target < 0 ? position_of_target(effect) : named;
    int64_t loaded = effect->named_target < 0 ? NO_ADDRESS : address_of(state, (uint64_t)named);
    if (position >= 0) {
        bool arrives = address >= 0 && (loaded < 0 || loaded == address);
        effect->after.code_shift =
            arrives ? known_constant((uint32_t)(address - position)) : (KnownBits){0};
    }
    return position;
}

/* A 16-bit IP wraps around in its segment. The first CS is 0 or 7C0h, which must not matter. */
static int64_t relative_address(const Effect *effect, int64_t distance)
{
    int64_t base = segment_base(effect->sector, effect->before, REG_CS);
    int64_t here = linear_address(effect->position, effect->before->code_shift);
    if (here < 0 || effect->operand_width == WIDTH_32) {
        return here < 0 ? NO_ADDRESS : (int64_t)(uint32_t)(here + distance);
    }
    if (base >= 0) {
        return base + (uint16_t)(here + distance - base);
    }
    bool is_first_cs = read_register(effect->before, REG_CS).kind == KNOWN_ENTRY_CS;
    int64_t address = (uint16_t)(here + distance);
    return is_first_cs && address >= LOAD_ADDRESS ? address : NO_ADDRESS;
}

/* The position that a relative jump names, by its label or by staying near. */
static int64_t relative_position(const Effect *effect, int64_t distance)
{
    const SectorItem *item = effect->item;
    int64_t position = effect->position + distance;
    uint32_t offset = (uint32_t)(item->offset + position - item->position);
    if (item->label && !((offset ^ item->label->value) & size_mask(effect->operand_width))) {
        return item->label->position;
    }
    bool in_first = is_resident(effect->sector, effect->position) && position >= 0 &&
                    is_resident(effect->sector, (uint64_t)position);
    bool in_item = position >= item->position && position <= item_end(item);
    return in_first || in_item || (item->label && item->label->position == position) ? position
                                                                                     : NO_POSITION;
}

static int64_t jump_to_offset(Effect *effect, KnownBits offset)
{
    effect->destination = (FarPointer){read_register(effect->before, REG_CS), offset};
    int64_t base = segment_base(effect->sector, effect->before, REG_CS);
    return resolve_target(effect, linear_address(base, offset), labelled_position(offset));
}

static int64_t near_target(Effect *effect)
{
    const Operand *operand = &effect->instruction.operands[0];
    if (operand->kind != OPERAND_TARGET) {
        return jump_to_offset(effect, operand_value(effect, 0));
    }
    return resolve_target(effect, relative_address(effect, operand->value),
                          relative_position(effect, operand->value));
}

/* The base of a far target's segment, in either mode. */
static int64_t far_base(const Effect *effect, KnownBits segment)
{
    if (is_equal_to(effect->before->protection, 0)) {
        return paragraph_address(effect->sector, segment);
    }
    return linear_address(0, selector_base(effect->sector, effect->before, segment));
}

static int64_t far_target(Effect *effect, FarPointer to)
{
    effect->goes_far = true;
    effect->destination = to;
    return resolve_target(effect, linear_address(far_base(effect, to.segment), to.offset),
                          labelled_position(to.offset));
}

/*
 * In protected mode the target is followed in the width that it was written for; whether the
 * descriptor agrees is a check of its own.
 */
static void jump_far(Effect *effect, FarPointer to)
{
    AbstractState *state = &effect->after;
    int64_t position = far_target(effect, to);
    bool real = is_equal_to(state->protection, 0);
    state->set_pe = NULL;
    write_register(state, REG_CS, real ? to.segment : (KnownBits){0});
    state->bases[register_number(REG_CS)] = selector_base(effect->sector, state, to.segment);
    const SectorItem *target = position < 0 ? NULL : item_at(effect->sector, (uint64_t)position);
    if (!real && target && target->kind == RANGE_INSTRUCTION) {
        state->width = target->range->detail->instruction.machine.width;
    }
    add_successor(effect, EDGE_FAR, position);
}

static bool is_far(const Operand *operand)
{
    return operand->kind == OPERAND_POINTER || operand->distance == DISTANCE_FAR;
}

static FarPointer far_operand(const Effect *effect)
{
    if (effect->instruction.operands[0].kind == OPERAND_MEMORY) {
        return (FarPointer){memory_value(effect, effect->operand_width, 2),
                            memory_value(effect, 0, effect->operand_width)};
    }
    KnownBits offset = operand_value(effect, 0);
    return (FarPointer){is_constant(offset)
                            ? known_constant(effect->instruction.operands[0].selector)
                            : (KnownBits){0},
                        offset};
}

static void transfer_jump(Effect *effect)
{
    if (is_far(&effect->instruction.operands[0])) {
        jump_far(effect, far_operand(effect));
    } else {
        add_successor(effect, EDGE_JUMP, near_target(effect));
    }
}

/* Both edges, unless the outcome is known, as it is for JC after STC. */
static void transfer_branch(Effect *effect)
{
    Mnemonic mnemonic = effect->instruction.mnemonic;
    Mnemonic opposite = mnemonic_info(mnemonic)->opposite;
    Mnemonic taken = effect->before->taken_jump;
    if (!taken || taken != opposite) {
        add_successor(effect, EDGE_JUMP, near_target(effect));
    }
    if (taken != mnemonic) {
        add_successor(effect, EDGE_NEXT, effect->next);
    }
}

/* Whether this CALL is already on the stack, in which case following it would recurse. */
static bool is_inside_call(const AbstractStack *stack, const SectorItem *call)
{
    for (unsigned i = 0; i < stack->depth; i++) {
        if (stack->words[i].kind == KNOWN_RETURN && stack->words[i].source == call) {
            return true;
        }
    }
    return false;
}

/* A call that cannot be followed (far, recursive or to an unknown target) clobbers everything. */
static void transfer_call(Effect *effect)
{
    AbstractState *state = &effect->after;
    bool far = is_far(&effect->instruction.operands[0]);
    int64_t position = far ? far_target(effect, far_operand(effect)) : near_target(effect);
    bool can_follow = !far && position >= 0 && item_at(effect->sector, (uint64_t)position) &&
                      effect->next == item_end(effect->item) &&
                      !is_inside_call(&state->stack, effect->item);
    if (can_follow) {
        stack_push(&state->stack, (KnownBits){.kind = KNOWN_RETURN, .source = effect->item},
                   effect->operand_width);
        add_successor(effect, EDGE_JUMP, position);
    } else {
        clobber_registers(state);
        state->code_shift = effect->before->code_shift;
        stack_lose_frame(&state->stack);
        state->set_pe = NULL;
        add_successor(effect, EDGE_UNCERTAIN, effect->next);
    }
}

/* A routine in another sector or section may have been loaded apart from its caller. */
static KnownBits shift_after_return(const Effect *effect, const SectorItem *call)
{
    if (call->range->segment == effect->item->range->segment &&
        call->position / SECTOR_SIZE == effect->position / SECTOR_SIZE) {
        return effect->before->code_shift;
    }
    int64_t address = address_of(effect->before, call->position);
    return address < 0 ? (KnownBits){0} : known_constant((uint32_t)address - call->position);
}

/*
 * Returns to the caller, or jumps to a label that was pushed. If the size of the frame is unknown,
 * pushes and pops are assumed to balance. RET n also drops n bytes of arguments.
 */
static void transfer_return(Effect *effect, bool far)
{
    AbstractState *state = &effect->after;
    bool lost = stack_frame_is_lost(&state->stack);
    bool at_label = state->stack.depth && label_of(state->stack.words[state->stack.depth - 1]);
    if (lost && !at_label) {
        state->stack.depth -= stack_frame_words(&state->stack);
    }
    FarPointer to = {read_register(state, REG_CS), stack_pop(&state->stack, effect->operand_width)};
    if (far) {
        to.segment = known_part(stack_pop(&state->stack, effect->operand_width), 0, 2);
    }
    KnownBits arguments =
        effect->instruction.operand_count ? operand_value(effect, 0) : known_constant(0);
    for (uint32_t i = 0; i < arguments.bits / 2 && stack_frame_words(&state->stack); i++) {
        stack_pop(&state->stack, WIDTH_16);
    }
    if (to.offset.kind == KNOWN_RETURN) {
        state->popped_return = NULL;
        state->code_shift = shift_after_return(effect, to.offset.source);
        add_successor(effect, lost ? EDGE_UNCERTAIN : EDGE_NEXT, item_end(to.offset.source));
    } else if (far) {
        jump_far(effect, to);
    } else {
        const SectorItem *target = item_at(effect->sector, (uint64_t)labelled_position(to.offset));
        if (target && target->kind == RANGE_INSTRUCTION) {
            add_successor(effect, EDGE_JUMP, jump_to_offset(effect, to.offset));
        }
    }
}

void transfer_control(Effect *effect)
{
    switch (effect->action) {
    case ACTION_JUMP:
        transfer_jump(effect);
        break;
    case ACTION_BRANCH:
        transfer_branch(effect);
        break;
    case ACTION_CALL:
        transfer_call(effect);
        break;
    case ACTION_RETURN:
    case ACTION_FAR_RETURN:
        transfer_return(effect, effect->action == ACTION_FAR_RETURN);
        break;
    case ACTION_INTERRUPT:
        transfer_interrupt(effect);
        break;
    case ACTION_HALT: /* the next interrupt ends it, if interrupts are enabled */
        if (!is_equal_to(effect->before->interrupts, 0)) {
            bool wakes = is_constant(effect->before->interrupts);
            add_successor(effect, wakes ? EDGE_NEXT : EDGE_UNCERTAIN, effect->next);
        }
        break;
    case ACTION_STOP:
        break;
    default: /* a write to a port may reset the machine */
        add_successor(effect,
                      effect->instruction.mnemonic == MNEMONIC_OUT ? EDGE_UNCERTAIN : EDGE_NEXT,
                      effect->next);
    }
}
