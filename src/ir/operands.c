/* What each value means as an operand: a register, memory, an immediate, a target or a pointer. */
#include "src/ir/translate.h"

#include "encoding/mnemonic.h"
#include "src/ir/reach.h"

/* The operand being worked on. */
typedef struct {
    Translation *translation;
    const Context *context;
    const SourceOperand *source;
    unsigned number;
    Value *value;
    Operand *operand;
} Slot;

static Instruction *instruction_of(Translation *translation)
{
    return &translation->steps[0].instruction;
}

static bool has_trait(const Translation *translation, Trait trait)
{
    return mnemonic_info(translation->source->mnemonic)->traits & trait;
}

static Location slot_at(const Slot *slot)
{
    return slot->source->expression.at;
}

static void doubt(Translation *translation, Certainty certainty)
{
    if (certainty > translation->certainty) {
        translation->certainty = certainty;
    }
}

static bool in_declared_segment(const Slot *slot)
{
    return !slot->translation->here.segment->implicit &&
           !slot->translation->program->settings->snippet;
}

static void set_number(const Slot *slot)
{
    const Value *value = slot->value;
    if (value_is_relocatable(value)) {
        slot->operand->relocatable = true;
        slot->translation->relocatable = true;
    } else if (!slot->translation->optimistic || value->certainty == KNOWN) {
        slot->operand->value = value->number;
    }
}

static Reach reach_of(const Type *type)
{
    if (!type_is_code(type)) {
        return REACH_UNSTATED;
    }
    return type->kind == TYPE_FAR ? REACH_FAR : REACH_NEAR;
}

/* In the implicit segment, code of both widths shares its variables, and each uses its own width.
 */
static Width width_of_place(const Value *value)
{
    const Segment *segment = segment_of(value->base);
    if (!value->base || (segment && segment->implicit)) {
        return WIDTH_UNSTATED;
    }
    if (segment) {
        return segment->attributes.use32 ? WIDTH_32 : WIDTH_16;
    }
    return value->width == WIDTH_32 ? WIDTH_32 : WIDTH_UNSTATED;
}

static void set_memory_type(const Slot *slot)
{
    const Type *type = slot->value->type;
    Operand *operand = slot->operand;
    if (!type) {
        return;
    }
    if (!type_is_code(type)) {
        operand->size = (uint8_t)(type->size > UINT8_MAX ? UINT8_MAX : type->size);
        if (type->kind == TYPE_POINTER && has_trait(slot->translation, TRAIT_BRANCH)) {
            operand->reach = type->is_far ? REACH_FAR : REACH_NEAR;
        }
    } else if (slot->value->type_stated && has_trait(slot->translation, TRAIT_BRANCH)) {
        operand->reach = reach_of(type);
        operand->size = (uint8_t)(type->width ? type->width + (type->kind == TYPE_FAR ? 2 : 0) : 0);
    }
}

static bool make_memory(const Slot *slot)
{
    const Value *value = slot->value;
    Operand *operand = slot->operand;
    operand->kind = OPERAND_MEMORY;
    operand->reg = value->reg;
    operand->index = value->index;
    operand->scale = value->scale;
    operand->segment = value->segment;
    if (!operand->address_width && !value_has_registers(value) &&
        !slot->context->rules.bare_names_are_numbers) {
        operand->address_width = width_of_place(value);
    }
    set_memory_type(slot);
    set_number(slot);
    return true;
}

static bool make_immediate(const Slot *slot)
{
    const Value *value = slot->value;
    slot->operand->kind = OPERAND_IMMEDIATE;
    if (value->type_stated && !type_is_code(value->type)) {
        slot->operand->size = (uint8_t)value->type->size;
    }
    set_number(slot);
    return true;
}

/* "[40h]" is only a number to ASM386 and MASM, but nobody who writes no segment means that. */
static bool make_bracketed(const Slot *slot)
{
    Translation *translation = slot->translation;
    bool is_destination = slot->number == 0 && translation->source->operand_count > 1 &&
                          translation->source->mnemonic != MNEMONIC_OUT;
    if (!in_declared_segment(slot) || is_destination ||
        has_trait(translation, TRAIT_NEEDS_MEMORY)) {
        return make_memory(slot);
    }
    translation_warn(translation, WARNING_BRACKETED_NUMBER, slot_at(slot),
                     "these brackets do not make a memory operand: the number itself is used; "
                     "for memory, write DS:[...], and for a variable, give it a type");
    return make_immediate(slot);
}

/* Outside a jump, a code label stands for its offset unless something says that memory is meant. */
static bool make_label_operand(const Slot *slot)
{
    Value *value = slot->value;
    if (value->segment || has_trait(slot->translation, TRAIT_NEEDS_MEMORY) ||
        slot->context->rules.lax_operands || (value->bracketed && !in_declared_segment(slot))) {
        return make_memory(slot);
    }
    if (!value->frame) {
        value->frame = natural_frame(slot->context, value);
    }
    return value->bracketed ? make_bracketed(slot) : make_immediate(slot);
}

static bool make_data_operand(const Slot *slot)
{
    const Value *value = slot->value;
    if (value->kind == VALUE_NUMBER && value->base && value->part == PART_OFFSET &&
        slot->translation->source->mnemonic == MNEMONIC_LEA &&
        !slot->context->rules.bare_names_are_numbers) {
        return make_memory(slot); /* "LEA SI, OFFSET x" says the same thing twice */
    }
    if (value->kind == VALUE_NUMBER) {
        return value->bracketed ? make_bracketed(slot) : make_immediate(slot);
    }
    if (type_is_code(value->type) && !value_has_registers(value)) {
        return make_label_operand(slot);
    }
    if (slot->context->rules.doubts_nasm && !value->bracketed && !value->segment &&
        !has_trait(slot->translation, TRAIT_NEEDS_MEMORY)) {
        translation_warn(slot->translation, WARNING_SYNTAX_GUESS, slot_at(slot),
                         "this is taken as the variable's contents, but to NASM it is the address; "
                         "say which syntax is meant with --syntax=nasm or --syntax=masm");
    }
    return make_memory(slot);
}

/* Only a linker can tell how far a USE32 offset goes; in a flat file it is plain to see. */
static void size_pointer(const Slot *slot)
{
    const Value *value = slot->value;
    Translation *translation = slot->translation;
    if (slot->operand->size || !value->base || slot->context->rules.bare_names_are_numbers) {
        return;
    }
    if (translation->program->settings->format == FORMAT_BIN) {
        doubt(translation, value->epoch ? DRIFTING : KNOWN);
        if (value->number > UINT16_MAX || slot->operand->least_field > WIDTH_16) {
            slot->operand->size = WIDTH_32;
        }
    } else if ((width_of_place(value) ? width_of_place(value) : value->width) == WIDTH_32) {
        slot->operand->size = WIDTH_32;
    }
}

static bool make_pointer(const Slot *slot)
{
    const Value *selector = &slot->translation->selector;
    slot->operand->kind = OPERAND_POINTER;
    if (selector->base) {
        slot->translation->relocatable = true;
    } else if (selector->number < INT16_MIN || selector->number > UINT16_MAX) {
        return translation_fail(
            slot->translation, slot->translation->source->operands->expression.at,
            "the selector %lld does not fit in 16 bits", (long long)selector->number);
    } else {
        slot->operand->selector = (uint16_t)selector->number;
    }
    size_pointer(slot);
    set_number(slot);
    return true;
}

static bool make_far_target(const Slot *slot)
{
    Value *value = slot->value;
    if (!value->base) {
        return translation_fail(slot->translation, slot_at(slot),
                                "a far target needs its segment too: write SEGMENT:OFFSET");
    }
    const Segment *segment = segment_of(value->base);
    if (!value->frame && segment && !slot->context->rules.bare_names_are_numbers) {
        value->frame = value->symbol && value->symbol->framed_by_group && segment->group
                           ? segment->group->symbol
                           : segment->symbol;
    }
    slot->translation->selector =
        (Value){.base = value->base, .frame = value->frame, .weight = 1, .part = PART_SEGMENT};
    return make_pointer(slot);
}

static bool shares_frame(const Slot *slot)
{
    const Segment *target = segment_of(slot->value->base);
    const Segment *here = slot->translation->here.segment;
    return !target || target == here || slot->context->rules.bare_names_are_numbers ||
           slot->value->base->kind == SYMBOL_EXTERNAL ||
           frame_through(slot->context, REG_CS, slot->value) ||
           (target->group && target->group == here->group) ||
           slot->translation->program->settings->format == FORMAT_ELF;
}

static bool make_near_target(const Slot *slot)
{
    Translation *translation = slot->translation;
    Value *value = slot->value;
    Position here = translation->here;
    bool by_number = !value->base && !slot->context->rules.bare_names_are_numbers;
    slot->operand->kind = OPERAND_TARGET;
    if (by_number && in_declared_segment(slot)) {
        return translation_fail(translation, slot_at(slot), "a jump needs a label, not a number");
    }
    if (by_number || (value->base == here.segment->symbol && !value->minus && value->weight == 1)) {
        bool known = value->certainty == KNOWN && value->epoch == position_epoch(here);
        doubt(translation, known ? KNOWN : DRIFTING);
        slot->operand->value =
            translation->optimistic && !known ? 0 : value->number - position_address(here);
        return true;
    }
    if (!shares_frame(slot)) {
        return translation_fail(translation, slot_at(slot),
                                "the target is in segment '%s', which a near jump cannot reach; "
                                "write FAR PTR before it",
                                value->base->name);
    }
    if (!value->frame && !slot->context->rules.bare_names_are_numbers) {
        value->frame = frame_through(slot->context, REG_CS, value);
    }
    slot->operand->relocatable = translation->relocatable = true;
    return true;
}

static bool is_indirect(const Slot *slot)
{
    const Value *value = slot->value;
    if (value->kind == VALUE_ADDRESS &&
        (value_has_registers(value) || !value->named_place || !value->type)) {
        return true;
    }
    if (value->type && !type_is_code(value->type)) {
        return value->kind == VALUE_ADDRESS || value->bracketed;
    }
    return value->bracketed && !in_declared_segment(slot);
}

static bool make_branch_operand(const Slot *slot)
{
    Translation *translation = slot->translation;
    const Value *value = slot->value;
    Operand *operand = slot->operand;
    if (is_indirect(slot)) {
        return make_memory(slot);
    }
    Reach reach = reach_of(value->type);
    if (value->type_stated && type_is_code(value->type)) {
        operand->reach = reach;
        operand->size = value->type->width;
    }
    if (value->is_short) {
        operand->reach = REACH_SHORT;
    }
    bool is_here = value->base == translation->here.segment->symbol;
    if (reach == REACH_FAR && !operand->reach && has_trait(translation, TRAIT_FAR)) {
        bool is_old_jump =
            slot->context->rules.padded_jumps && translation->source->mnemonic == MNEMONIC_JMP;
        bool can_be_near = is_here && (slot->context->rules.near_when_possible || is_old_jump);
        translation->pushes_segment = can_be_near && translation->source->mnemonic == MNEMONIC_CALL;
        operand->reach = can_be_near ? REACH_UNSTATED : REACH_FAR;
    }
    return operand->reach == REACH_FAR ? make_far_target(slot) : make_near_target(slot);
}

static bool find_value(const Slot *slot, Expression expression, Value *value)
{
    Translation *translation = slot->translation;
    bool found =
        evaluate(translation->program, slot->context, expression, translation->voice, value);
    doubt(translation, value->certainty);
    if (!found) {
        return false;
    }
    if (value->bare_registers) {
        return translation_fail(translation, expression.at,
                                "the registers of an address go in brackets, as in [BX+2]");
    }
    return value->kind <= VALUE_REGISTER ||
           value_to_number(translation->program, expression.at, translation->voice, value);
}

static Slot open_slot(Translation *translation, unsigned number)
{
    const SourceOperand *source = &translation->source->operands[number];
    Operand *operand = &instruction_of(translation)->operands[number];
    *operand = (Operand){
        .size = source->size,
        .reach = source->reach,
        .address_width = source->address_width,
        .least_field = source->least_field,
        .loose_size = source->loose_size,
        .keep_scale = source->keep_scale,
    };
    return (Slot){translation, translation->source->context, source,
                  number,      &translation->values[number], operand};
}

static bool translate_operand(const Slot *slot, bool is_branch)
{
    Expression expression = slot->source->expression;
    slot->value->named_place = false;
    if (expression.count == 1 && expression.terms->op == OP_REGISTER) {
        slot->operand->reg = expression.terms->as.reg;
        return true;
    }
    if (!find_value(slot, expression, slot->value)) {
        return false;
    }
    if (slot->value->kind == VALUE_REGISTER) {
        slot->operand->reg = slot->value->reg;
        return true;
    }
    return is_branch ? make_branch_operand(slot) : make_data_operand(slot);
}

/* The halves of "selector:offset". A segment's name before a label is only an override. */
static bool translate_pointer(Translation *translation)
{
    const SourceOperand *halves = translation->source->operands;
    Slot slot = open_slot(translation, 0);
    Value *selector = &translation->selector;
    Value *value = slot.value;
    if (!find_value(&slot, halves[0].expression, selector) ||
        !find_value(&slot, halves[1].expression, value)) {
        return false;
    }
    if (selector->kind != VALUE_NUMBER || (selector->base && selector->part != PART_SEGMENT)) {
        return translation_fail(translation, halves[0].expression.at,
                                "a far target starts with a number or a segment's name");
    }
    if (selector->type_stated) {
        value->type = selector->type;
        value->type_stated = true;
    }
    if (selector->base && value->named_place) {
        value->frame = selector->frame;
        if (type_is_code(value->type) && !value->type_stated && !shares_frame(&slot)) {
            slot.operand->reach = REACH_FAR;
        }
        return make_branch_operand(&slot);
    }
    if (value->kind == VALUE_REGISTER || value_has_registers(value)) {
        return translation_fail(translation, halves[1].expression.at,
                                "a far target ends with a number or a label");
    }
    if (value->type_stated) {
        slot.operand->size =
            (uint8_t)(type_is_code(value->type) ? value->type->width : value->type->size);
    }
    slot.operand->size = halves[1].size ? halves[1].size : slot.operand->size;
    value->named_place = false;
    return make_pointer(&slot);
}

static bool report_unreachable(const Slot *slot)
{
    const Value *value = slot->value;
    const Symbol *place = value->frame ? value->frame : segment_of(value->base)->symbol;
    translation_fail(slot->translation, slot_at(slot),
                     "no segment register is assumed to reach '%s', in '%s'",
                     value->symbol ? value->symbol->name : "the address", place->name);
    if (slot->translation->voice == ALOUD) {
        report_note(slot->translation->program->diagnostics, slot_at(slot),
                    "load a register and write ASSUME DS:%s, or use an override", place->name);
    }
    return false;
}

/* A variable is reached through whichever register is assumed to hold its segment. */
static bool apply_assumptions(const Slot *slot)
{
    Translation *translation = slot->translation;
    Value *value = slot->value;
    Register usual = default_segment(instruction_of(translation), slot->number);
    bool stated = value->segment;
    doubt(translation, translation->program->complete ? KNOWN : DRIFTING); /* a GROUP may follow */
    if (!choose_segment_register(slot->context, usual, value)) {
        if (!has_trait(translation, TRAIT_IGNORES_SEGMENT)) {
            return report_unreachable(slot);
        }
        value->frame = value->frame ? value->frame : natural_frame(slot->context, value);
    }
    if (value->segment && !stated && !has_trait(translation, TRAIT_IGNORES_SEGMENT)) {
        slot->operand->segment = value->segment;
        translation->assumed |= (uint8_t)(1U << slot->number);
    }
    return true;
}

/* An offset has a size of its own, which serves where no other operand gives one. */
static void size_by_offset(const Slot *slot)
{
    const Instruction *instruction = instruction_of(slot->translation);
    const Value *value = slot->value;
    const Operand *first = &instruction->operands[0];
    if (slot->operand->size || slot->context->rules.bare_names_are_numbers) {
        return;
    }
    Width width = width_of_place(value);
    if (slot->number == 0 && instruction->mnemonic == MNEMONIC_PUSH) {
        bool widens = width == WIDTH_32 && value->part == PART_OFFSET;
        slot->operand->size = widens ? WIDTH_32 : 0;
    } else if (first->kind == OPERAND_MEMORY && !first->size) {
        static const uint8_t part_sizes[] = {
            [PART_LOW] = 1, [PART_HIGH] = 1, [PART_LOW_WORD] = 2, [PART_SEGMENT] = 2};
        width = width ? width : instruction->machine.width;
        slot->operand->size = value->part == PART_OFFSET ? width : part_sizes[value->part];
        slot->operand->loose_size = true;
    }
}

static bool place_relocatable_operands(Translation *translation)
{
    Instruction *instruction = instruction_of(translation);
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        Slot slot = {translation, translation->source->context, &translation->source->operands[i],
                     i,           &translation->values[i],      &instruction->operands[i]};
        if (slot.operand->kind == OPERAND_MEMORY && slot.value->named_place &&
            !apply_assumptions(&slot)) {
            return false;
        }
        if (slot.operand->kind == OPERAND_IMMEDIATE && slot.operand->relocatable) {
            size_by_offset(&slot);
        }
    }
    return true;
}

bool translate_operands(Translation *translation)
{
    const SourceInstruction *source = translation->source;
    Instruction *instruction = instruction_of(translation);
    if (source->is_pointer) {
        instruction->operand_count = 1;
        return translate_pointer(translation) && place_relocatable_operands(translation);
    }
    bool is_branch = has_trait(translation, TRAIT_BRANCH);
    instruction->operand_count = source->operand_count;
    for (unsigned i = 0; i < source->operand_count; i++) {
        Slot slot = open_slot(translation, i);
        if (!translate_operand(&slot, is_branch)) {
            return false;
        }
    }
    return !translation->relocatable || place_relocatable_operands(translation);
}
