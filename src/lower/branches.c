/*
 * The operand of a jump or a call, which is one of three things:
 *
 *     jz   done           a near target: the encoder gets the distance to it
 *     jmp  8:start        a far pointer: a selector and an offset
 *     call [bx]           memory that holds the target
 */
#include "src/lower/branches.h"

#include "encoding/range.h"
#include "src/lower/exact/originals.h"
#include "src/lower/operands.h"
#include "src/support/wrapping.h"

/*
 * Decides whether a far pointer needs a 32-bit offset. In a flat file the address tells; in an
 * object file, the width of the target's segment does.
 */
static void size_pointer(const OperandLowering *op)
{
    const Value *value = op->value;
    Lowering *lowering = op->lowering;
    if (op->operand->size || !value->base || op->context->rules.sizes_are_explicit) {
        return;
    }
    if (lowering->program->settings->format == FORMAT_BIN) {
        mark_unresolved(lowering, value->relax_region ? PROVISIONAL : RESOLVED);
        if (value->number > UINT16_MAX || op->operand->min_field_size > WIDTH_16) {
            op->operand->size = WIDTH_32;
        }
    } else if ((width_of_address(value) ? width_of_address(value) : value->width) == WIDTH_32) {
        op->operand->size = WIDTH_32;
    }
}

static bool make_pointer(const OperandLowering *op)
{
    const Value *selector = &op->lowering->selector;
    op->operand->kind = OPERAND_POINTER;
    if (value_is_relocatable(selector)) {
        op->lowering->relocatable = true;
    } else if (selector->number < INT16_MIN || selector->number > UINT16_MAX) {
        return lowering_fail(op->lowering, op->lowering->source->operands->expression.at,
                             "the selector %lld does not fit in 16 bits",
                             (long long)selector->number);
    } else {
        op->operand->selector = (uint16_t)selector->number;
    }
    size_pointer(op);
    set_number(op);
    return true;
}

/* A far label supplies both halves of the pointer: its frame is the selector. */
static bool make_far_target(const OperandLowering *op)
{
    Value *value = op->value;
    if (!value->base && op->context->rules.far_numbers) {
        op->lowering->selector = (Value){0};
        return make_pointer(op);
    }
    if (!value->base) {
        return lowering_fail(op->lowering, operand_location(op),
                             "a far target needs its segment too: write SEGMENT:OFFSET");
    }
    const Segment *segment = framing_segment(op->context, value->base);
    if (!value->frame && segment && !op->context->rules.frameless_branches) {
        value->frame = value->symbol && value->symbol->framed_by_group && segment->group &&
                               !op->context->rules.only_groups_reframe
                           ? segment->group->symbol
                           : segment->symbol;
    }
    op->lowering->selector =
        (Value){.base = value->base, .frame = value->frame, .weight = 1, .part = PART_SEGMENT};
    return make_pointer(op);
}

/* Whether the target can be reached without changing CS. */
static bool shares_frame(const OperandLowering *op)
{
    const Symbol *base = op->value->base;
    const Segment *target = base && base->kind == SYMBOL_SEGMENT ? base->as.segment : NULL;
    const Segment *here = op->lowering->here.segment;
    return !target || target == here || op->context->rules.frameless_branches ||
           frame_through(op->context, REG_CS, op->value) ||
           (target->group && target->group == here->group) ||
           op->lowering->program->settings->format == FORMAT_ELF;
}

/*
 * Within a segment, the distance is a subtraction and needs no fixup. It is provisional if any
 * fragment between here and the target may still change its size, which is what makes "jz later" a
 * candidate for relaxation. A target in another segment is left to the linker.
 */
static bool make_near_target(const OperandLowering *op)
{
    Lowering *lowering = op->lowering;
    Value *value = op->value;
    Position here = lowering->here;
    bool by_number = !value->base && !op->context->rules.absolute_targets;
    op->operand->kind = OPERAND_TARGET;
    if (by_number && in_declared_segment(op)) {
        return lowering_fail(lowering, operand_location(op), "a jump needs a label, not a number");
    }
    if (value->part != PART_OFFSET) {
        return lowering_fail(lowering, operand_location(op),
                             "a jump needs a label, not a segment or a part of an address");
    }
    by_number &= lowering->program->settings->is_whole_program; /* or else a linker must measure */
    if (by_number ||
        (value->base == here.segment->symbol && !value->subtracted_base && value->weight == 1)) {
        bool known =
            value->resolution == RESOLVED && value->relax_region == position_relax_region(here);
        mark_unresolved(lowering, known ? RESOLVED : PROVISIONAL);
        op->operand->value = lowering->optimistic && !known
                                 ? 0
                                 : wrapping_subtract(value->number, position_address(here));
        return true;
    }
    const Symbol *assumed =
        op->context->rules.jumps_by_assumption ? frame_assumed(op->context, REG_CS, value) : NULL;
    const bool is_forced = value->type_stated && op->context->rules.cs_is_assumed; /* NEAR PTR */
    if (value->base && !assumed && !is_forced && !shares_frame(op)) {
        return lowering_fail(lowering, operand_location(op),
                             "the target is in segment '%s', which a near jump cannot reach; %s",
                             value->base->name,
                             has_trait(lowering, TRAIT_FAR) ? "write FAR PTR before it"
                                                            : "jump to a nearby far JMP instead");
    }
    if (!value->frame && !op->context->rules.frameless_branches) {
        value->frame = assumed ? assumed : frame_through(op->context, REG_CS, value);
    }
    op->operand->relocatable = lowering->relocatable = true;
    return true;
}

/* Whether the operand names memory that holds the target, as a variable does. */
static bool is_indirect(const OperandLowering *op)
{
    const Value *value = op->value;
    if (value->kind == VALUE_ADDRESS &&
        (value_has_registers(value) || !value->is_named_address || !value->type)) {
        return true;
    }
    if (value->type && !type_is_code(value->type)) {
        return value->kind == VALUE_ADDRESS || value->bracketed;
    }
    return value->bracketed && !in_declared_segment(op);
}

/* Whether the program cannot have far branches: it is a flat file, or of the tiny or flat model. */
static bool has_one_frame(const OperandLowering *op)
{
    const Format format = op->lowering->program->settings->format;
    return format == FORMAT_BIN || format == FORMAT_ELF || assumes_one_group(op->context);
}

/* Whether a JMP or CALL to a far label can do without the segment, because it is this one. */
static bool can_be_near(const OperandLowering *op)
{
    const Value *value = op->value;
    const Segment *here = op->lowering->here.segment;
    if (op->lowering->source->mnemonic != MNEMONIC_CALL) {
        return op->context->rules.near_jumps_to_far && value->base == here->symbol;
    }
    /* Programs often declare a far external among their code, though it lies elsewhere. */
    const bool is_external_here =
        !value->frame && segment_of(value->base) == here && has_one_frame(op);
    return op->context->rules.near_calls_to_far &&
           (value->base == here->symbol || is_external_here);
}

static bool is_short_or_far(const OperandLowering *op)
{
    return exact_original(op->context)->short_far_jumps &&
           op->lowering->source->mnemonic == MNEMONIC_JMP &&
           op->value->base == op->lowering->here.segment->symbol;
}

/* Whether a short jump reaches a target in this segment, and relaxation has not ruled it out. */
static bool is_in_short_range(const OperandLowering *op)
{
    const int64_t end = position_address(op->lowering->here) + SHORT_JUMP_LENGTH;
    mark_unresolved(op->lowering, PROVISIONAL);
    return op->operand->min_field_size <= 1 &&
           (op->lowering->optimistic || is_signed_byte(wrapping_subtract(op->value->number, end)));
}

/* Whether a Jcc to a far label must go through a far JMP, because CS may have to change. */
static bool is_far_condition(const OperandLowering *op)
{
    const Symbol *base = op->value->base;
    return op->context->rules.far_conditions && base &&
           mnemonic_info(op->lowering->source->mnemonic)->opposite != MNEMONIC_NONE &&
           (base->kind == SYMBOL_EXTERNAL ? !has_one_frame(op) : !shares_frame(op));
}

/*
 * To ML 6, an override before a near label makes the branch far; to MASM 5 it does not. A jump
 * does the same either way, if CS stays as it is.
 */
static void check_override(const OperandLowering *op)
{
    const Value *value = op->value;
    if (op->context->rules.doubts_masm_forms && value->segment && value->base) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "the override has no effect on a branch to a label; to branch through the "
                      "address that is stored there, write WORD PTR or DWORD PTR");
    }
    if (!op->context->rules.doubts_overrides || !value->base || op->operand->distance) {
        return;
    }
    const Value place = {.base = value->base};
    if (op->lowering->source->mnemonic == MNEMONIC_CALL ||
        (value->frame && value->frame != frame_through(op->context, REG_CS, &place))) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "this branch is near, as in MASM 5, but to MASM 6 the override makes it "
                      "far; leave it out, or write FAR PTR");
    }
}

/* MASM and Intel's assemblers refuse "JMP n" for an ABS external, as they do "JMP 5". */
static COLD void check_absolute_target(const OperandLowering *op)
{
    check_typed_absolute(op);
    if (!op->value->type_stated) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "an ABS external is a number, which is taken as an offset in this segment; "
                      "declare a label as NEAR or FAR, or if the number is meant, write NEAR PTR");
    }
}

bool make_branch_operand(const OperandLowering *op)
{
    Lowering *lowering = op->lowering;
    const Value *value = op->value;
    Operand *operand = op->operand;
    if (is_indirect(op)) {
        return make_memory(op);
    }
    if (is_absolute_external(value)) {
        check_absolute_target(op);
    }
    BranchDistance distance = distance_of(value->type);
    if (value->type_stated && type_is_code(value->type)) {
        operand->distance = distance;
        operand->size = value->type->width;
    }
    if (value->is_short &&
        !(distance == DISTANCE_FAR && exact_original(op->context)->short_is_a_hint)) {
        operand->distance = DISTANCE_SHORT;
    }
    if (distance == DISTANCE_FAR && !value->is_short && is_short_or_far(op)) {
        operand->distance = is_in_short_range(op) ? DISTANCE_UNSTATED : DISTANCE_FAR;
    } else if (distance == DISTANCE_FAR && !operand->distance && has_trait(lowering, TRAIT_FAR)) {
        const bool is_near = can_be_near(op);
        lowering->pushes_segment = is_near && lowering->source->mnemonic == MNEMONIC_CALL;
        operand->distance = is_near ? DISTANCE_UNSTATED : DISTANCE_FAR;
    }
    if (distance == DISTANCE_FAR && !operand->distance && is_far_condition(op)) {
        operand->distance = DISTANCE_FAR;
    }
    if (distance == DISTANCE_NEAR && (value->segment || value->frame)) {
        check_override(op);
    }
    return operand->distance == DISTANCE_FAR ? make_far_target(op) : make_near_target(op);
}

/* DWORD before a far target sizes its offset, as in NASM; FWORD sizes the whole of it. */
static uint8_t offset_size_of(const Type *type)
{
    if (type_is_code(type)) {
        return type->width;
    }
    return type == builtin_type(BUILTIN_PWORD) ? WIDTH_32 : operand_size_of(type);
}

/*
 * Whether what follows a segment's name is memory that holds the target, as in "JMP data:[bx]" and,
 * to MASM, "JMP data:table.entry". Otherwise it is the offset of the target itself.
 */
static bool is_memory_in_segment(const OperandLowering *op)
{
    const Value *value = op->value;
    const bool has_size = value->type && !type_is_code(value->type);
    if (op->context->rules.labels_are_numbers || value->kind == VALUE_REGISTER) {
        return false;
    }
    if (value_has_registers(value) || (has_size && op->context->rules.typed_pointers_are_memory)) {
        return true;
    }
    if (value->bracketed || (has_size && value->type != builtin_type(BUILTIN_PWORD))) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "this branches to the address itself; to branch through what is stored "
                      "there, write WORD PTR or DWORD PTR and a segment register");
    }
    return false;
}

/* A segment's name before a label, as in "code:start", is only an override. */
bool lower_pointer(Lowering *lowering)
{
    const SourceOperand *halves = lowering->source->operands;
    OperandLowering op = start_operand(lowering, 0);
    Value *selector = &lowering->selector;
    Value *value = op.value;
    if (!evaluate_operand(&op, halves[0].expression, selector) ||
        !evaluate_operand(&op, halves[1].expression, value)) {
        return false;
    }
    const bool is_segment = selector->base && selector->part == PART_SEGMENT;
    if (selector->kind != VALUE_NUMBER ||
        (selector->base && !is_segment && !op.context->rules.labels_are_numbers)) {
        return lowering_fail(lowering, halves[0].expression.at,
                             "a far target starts with a number or a segment's name");
    }
    if (selector->type_stated) {
        value->type = selector->type;
        value->type_stated = true;
    }
    if (is_segment && !selector->number && !value->is_named_address && selector->frame &&
        is_memory_in_segment(&op)) {
        value->frame = selector->frame;
        become_address_in_frame(value);
        return make_memory(&op);
    }
    if (is_segment && !selector->number && value->is_named_address) {
        value->frame = selector->frame;
        if (type_is_code(value->type) && !value->type_stated && !shares_frame(&op)) {
            op.operand->distance = DISTANCE_FAR;
        }
        return make_branch_operand(&op);
    }
    if (value->kind == VALUE_REGISTER || value_has_registers(value)) {
        return lowering_fail(lowering, halves[1].expression.at,
                             "a far target ends with a number or a label");
    }
    if (value->type_stated) {
        op.operand->size = offset_size_of(value->type);
    }
    op.operand->size = halves[1].size ? halves[1].size : op.operand->size;
    value->is_named_address = false;
    return make_pointer(&op);
}
