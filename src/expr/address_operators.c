/*
 * The operators that build an address or take one apart: brackets, ".", PTR, segment overrides,
 * OFFSET, SEG, LOW and HIGH. Most change only a value's attributes, and not its number.
 */
#include "src/expr/internal.h"
#include "src/lower/assume.h"
#include "src/lower/exact/frames.h"
#include "src/lower/exact/originals.h"

static bool is_structure(const Type *type)
{
    return type && type->kind == TYPE_STRUCTURE;
}

static const Type *pointee_of(const Context *context, Register reg)
{
    return reg ? context->pointees[register_number(reg)] : NULL;
}

/*
 * If both registers have a type, ML takes that of the base: BX or BP, or the 32-bit register that
 * is not scaled, or else the second.
 */
const Type *assumed_pointee(const Context *context, const Value *address)
{
    const Type *first = pointee_of(context, address->reg);
    const Type *second = pointee_of(context, address->index);
    const bool second_is_base = address->index == REG_BX || address->index == REG_BP ||
                                (register_class(address->index) == CLASS_DWORD && !address->scale);
    return second && (second_is_base || !first) ? second : first;
}

/*
 * NASM forgets which register was written first once it has added two numbers, and then picks the
 * base by name; it forgets NOSPLIT too. Both show in the SIB byte, so they are copied here.
 */
static void sort_registers(Value *value)
{
    const Register first = value->reg;
    if (register_class(first) == CLASS_DWORD && value->index && value->scale <= 1) {
        const bool in_order = strcmp(register_name(first), register_name(value->index)) <= 0;
        value->reg = in_order ? first : value->index;
        value->index = in_order ? value->index : first;
        value->scale = 0;
    } else if (!first && register_class(value->index) == CLASS_DWORD && value->scale <= 2) {
        value->reg = value->index;
        value->index = value->scale == 2 ? value->index : REG_NONE;
        value->scale = 0;
    }
}

bool apply_brackets(Evaluator *evaluator, Value *value)
{
    if (value->kind == VALUE_REGISTER) {
        value->kind = VALUE_ADDRESS;
        if (value->type && value->type->kind == TYPE_POINTER) {
            value->type = value->type->pointee; /* "[PWORD PTR bx]" */
        }
    } else if (value->kind > VALUE_ADDRESS && !make_number(evaluator, value)) {
        return false;
    }
    if (evaluator->context->rules.labels_are_numbers) {
        value->kind = VALUE_ADDRESS;
    }
    if (evaluator->has_summed && evaluator->context->rules.sums_sort_registers) {
        sort_registers(value);
    }
    if (!value->type) {
        value->type = assumed_pointee(evaluator->context, value);
        value->type_assumed = value->type != NULL;
    }
    value->bracketed = true;
    value->bare_registers = false;
    return true;
}

/* The structure's own field of that name if there is one, and otherwise the symbol itself. */
static Symbol *find_member(const Evaluator *evaluator, const Type *type, Symbol *name)
{
    Symbol *member = is_structure(type)
                         ? symbols_find(&evaluator->program->symbols, type, symbol_name(name))
                         : NULL;
    return member && member->kind == SYMBOL_FIELD ? member : name;
}

/* Where fields belong to their structures, a name that is not in this one may be in another. */
static void check_owner(Evaluator *evaluator, const Type *type, Symbol *name)
{
    if (name->kind != SYMBOL_UNDEFINED || follow_alias(name)->kind != SYMBOL_FIELD || !type) {
        return;
    }
    if (type->kind == TYPE_STRUCTURE) {
        evaluator_warn(evaluator, "this field belongs to another structure than the one before "
                                  "the dot; its offset there is used");
    } else if (type->kind == TYPE_POINTER) {
        evaluator_warn(evaluator, "a dot does not follow a pointer: this field's offset is added "
                                  "to the address of the pointer itself");
    }
}

/* "x.f" adds f and takes its type. As in MASM 5, f may be any name, and x of any type. */
bool apply_field(Evaluator *evaluator, Value *value)
{
    Value *field = value + 1;
    Symbol *name = find_member(evaluator, value->type, evaluator->term->as.symbol);
    if (is_structure(value->type) && follow_alias(name)->kind == SYMBOL_UNDEFINED &&
        evaluator->program->parsing_done) {
        return evaluator_fail(evaluator, "'%s' has no field '%s'", value->type->name, name->name);
    }
    if (!load_name(evaluator, name, field)) {
        return false;
    }
    check_owner(evaluator, value->type, name);
    if (value->kind == VALUE_TYPE && is_structure(value->type)) {
        *value = number_value(0);
    } else if (value->kind > VALUE_REGISTER && !make_number(evaluator, value)) {
        return false;
    }
    if (field->kind == VALUE_TYPE && is_structure(field->type)) {
        *field = (Value){.type = field->type}; /* "[bx].point.x" only says whose field x is */
    }
    if (field->type && field->kind != VALUE_TYPE) {
        value->type = NULL;
        value->type_stated = value->type_in_doubt = false;
        value->symbol = NULL;
    }
    return apply_add(evaluator, value);
}

bool apply_float_register(Evaluator *evaluator, Value *value)
{
    if (!make_absolute(evaluator, value)) {
        return false;
    }
    if (value->number < 0 || value->number > REG_ST7 - REG_ST0) {
        return evaluator_fail(evaluator, "the coprocessor's registers are ST(0) to ST(7)");
    }
    *value = (Value){.kind = VALUE_REGISTER, .reg = (Register)(REG_ST0 + value->number)};
    return true;
}

/* Whether the value is the bare name of a segment or a group. */
static bool names_a_frame(const Value *value)
{
    return value->part == PART_SEGMENT && value->symbol == value->base;
}

/* A segment's end is known only when the whole source has been read. */
static void load_segment_end(Evaluator *evaluator, Segment *segment, Value *value)
{
    evaluator_mark_unresolved(evaluator, evaluator->program->parsing_done ? RESOLVED : FORWARD_REF);
    load_position(segment_end(segment), value);
    value->width = segment->attributes.use32 ? WIDTH_32 : WIDTH_16;
}

/*
 * OFFSET of a segment's name, as in "mov sp, OFFSET STACK". MASM gives the size that the segment
 * had at its last ENDS, and ASM86 its final size.
 */
static void load_segment_offset(Evaluator *evaluator, Value *value)
{
    const Context *context = evaluator->context;
    const OriginalAssembler original = context->rules.original;
    Segment *segment = value->base->as.segment;
    const Symbol *frame = value->frame;
    if (original == ORIGINAL_MASM5 || original == ORIGINAL_MASM6) {
        const SegmentClosing *closing = context->closings;
        while (closing && closing->end.segment != segment) {
            closing = closing->previous;
        }
        load_position(closing ? closing->end : (Position){.segment = segment}, value);
    } else if (context->rules.offsets_from_segment) {
        load_segment_end(evaluator, segment, value);
    }
    const bool may_take_group = original == ORIGINAL_MASM5 && frame == segment->symbol;
    value->frame = may_take_group ? natural_frame(context, value) : frame;
}

/* Turns an address into the number that is its offset, and fixes the frame that it counts from. */
static void become_offset(const Evaluator *evaluator, Value *value)
{
    const Context *context = evaluator->context;
    if (value->is_named_address && !value->frame && value->segment) {
        value->frame = frame_of_override(context, value);
    }
    if (value->is_named_address && !value->frame) {
        const Segment *segment = segment_of(value->base);
        const bool is_wide = segment && segment->attributes.use32;
        value->frame = context->offset_group && is_wide ? context->offset_group->symbol
                                                        : natural_frame(context, value);
        value->frame_is_default = true;
    }
    value->is_offset |= value->is_named_address && context->rules.offsets_keep_segment;
    value->kind = value_has_registers(value) ? VALUE_ADDRESS : VALUE_NUMBER;
    value->segment = REG_NONE;
    value->type = NULL;
    value->type_stated = value->type_in_doubt = false;
    value->bracketed = value->is_named_address = false;
}

static void take_if_plain(Evaluator *evaluator, Value *value)
{
    if (evaluator->context->rules.known_offsets &&
        is_plain_offset(evaluator->program, evaluator->context, value)) {
        try_plain_number(evaluator, value);
    }
}

bool apply_offset(Evaluator *evaluator, Value *value)
{
    if (value->kind == VALUE_TYPE && is_structure(value->type)) {
        *value = number_value(0); /* the offset of its first field */
    }
    if (value->kind == VALUE_ADDRESS && value_has_registers(value) &&
        !evaluator->context->rules.lax_operands) {
        evaluator_warn(evaluator,
                       "OFFSET has no effect on an address with registers, such as a "
                       "parameter or a LOCAL: it still means memory; for the address, use LEA");
    }
    if (!make_number(evaluator, value)) {
        return false;
    }
    if (value->part == PART_SEGMENT) {
        if (!names_a_frame(value)) {
            return evaluator_fail(evaluator,
                                  "OFFSET needs a label, a variable or a segment's name");
        }
        if (value->base->kind == SYMBOL_SEGMENT) {
            load_segment_offset(evaluator, value);
        }
        value->part = PART_OFFSET;
    }
    become_offset(evaluator, value);
    take_if_plain(evaluator, value);
    return true;
}

bool apply_displacement(Evaluator *evaluator, Value *value)
{
    value->reg = value->index = REG_NONE;
    return apply_offset(evaluator, value);
}

bool apply_seg(Evaluator *evaluator, Value *value)
{
    if (!value->base || value->weight != 1 || value->subtracted_base) {
        return evaluator_fail(evaluator, "SEG needs a label or a variable");
    }
    if (value->base->kind == SYMBOL_EXTERNAL && value->base->type &&
        value->base->type->kind == TYPE_ABSOLUTE) {
        evaluator_warn(evaluator, "an ABS external is a number, and has no segment");
    }
    if (value->segment && !evaluator->context->rules.labels_are_numbers) {
        evaluator_warn(evaluator, "SEG gives the segment that the name is in, but to ML and "
                                  "Intel's assemblers the override makes it the register itself; "
                                  "write the one that is meant");
    }
    if (take_original_segment(evaluator->program, evaluator->context, value)) {
        return true;
    }
    const Segment *segment = framing_segment(evaluator->context, value->base);
    const Symbol *frame = value->frame ? value->frame : natural_frame(evaluator->context, value);
    if (!value->frame && value->symbol && value->symbol->framed_by_group &&
        type_is_code(value->symbol->type) && segment && segment->group &&
        !evaluator->context->rules.only_groups_reframe) {
        frame = segment->group->symbol;
    }
    *value = (Value){.base = value->base, .frame = frame, .weight = 1, .part = PART_SEGMENT};
    return true;
}

bool apply_stackstart(Evaluator *evaluator, Value *value)
{
    Segment *segment = names_a_frame(value) ? segment_of(value->base) : NULL;
    if (!segment || segment->attributes.combine != COMBINE_STACK) {
        return evaluator_fail(evaluator, "STACKSTART needs the name of a stack segment");
    }
    load_segment_end(evaluator, segment, value);
    become_offset(evaluator, value);
    return true;
}

bool apply_short(Evaluator *evaluator, Value *value)
{
    if (value->kind == VALUE_ADDRESS &&
        (value_has_registers(value) || (value->type && !type_is_code(value->type)))) {
        evaluator_warn(evaluator,
                       "SHORT has no effect on memory; it belongs before a jump's label");
    }
    value->is_short = true;
    return true;
}

/* LOW, HIGH, LOWWORD and HIGHWORD. For an address, the fixup will take the part. */
bool apply_part(Evaluator *evaluator, Value *value)
{
    static const struct {
        Part part;
        uint8_t shift;
        uint16_t mask;
    } parts[] = {
        {PART_LOW, 0, UINT8_MAX},
        {PART_HIGH, 8, UINT8_MAX},
        {PART_LOW_WORD, 0, UINT16_MAX},
        {PART_OFFSET, 16, UINT16_MAX}, /* no fixup takes a high word */
    };
    const size_t which = (size_t)(evaluator->term->op - OP_LOW);
    if (value->base && value->part == PART_OFFSET && parts[which].part != PART_OFFSET &&
        !value_has_registers(value)) {
        become_offset(evaluator, value);
        value->part = parts[which].part;
        take_if_plain(evaluator, value);
        return true;
    }
    if (!make_absolute(evaluator, value)) {
        return false;
    }
    value->number = (int64_t)((uint64_t)value->number >> parts[which].shift & parts[which].mask);
    return true;
}

static const Type *type_before_ptr(const Evaluator *evaluator, Value *value)
{
    if (value->kind == VALUE_TYPE) {
        return value->type;
    }
    const Type *type = value_is_absolute(value) ? type_from_number(value->number) : NULL;
    if (!type) {
        evaluator_fail(evaluator, "PTR needs a type before it, such as BYTE, WORD or FAR");
    }
    return type;
}

bool apply_ptr(Evaluator *evaluator, Value *operands)
{
    const Type *type = type_before_ptr(evaluator, &operands[0]);
    Value *value = &operands[1];
    if (!type) {
        return false;
    }
    if (value->kind == VALUE_REGISTER && register_size(value->reg) != type->size &&
        register_class(value->reg) != CLASS_SEGMENT && !type_is_code(type)) {
        return evaluator_fail(evaluator,
                              "PTR cannot change the size of the register %s; name a register of "
                              "that size, or extend it with MOVZX",
                              register_name(value->reg));
    }
    if (value->kind != VALUE_REGISTER && !make_number(evaluator, value)) {
        return false;
    }
    value->type = type;
    value->type_stated = evaluator->term->op == OP_PTR;
    value->type_assumed = value->type_in_doubt = false;
    operands[0] = *value;
    return true;
}

static bool set_frame(const Evaluator *evaluator, Value *value, const Value *frame)
{
    if (frame->kind == VALUE_REGISTER && register_class(frame->reg) != CLASS_SEGMENT) {
        return evaluator_fail(evaluator,
                              "a segment register, segment or group is needed here, not %s: copy "
                              "it to ES for an address, handle a pair such as DX:AX one register "
                              "at a time, or for a far jump push both parts and write RETF",
                              register_name(frame->reg));
    }
    if (frame->part != PART_SEGMENT) {
        return evaluator_fail(evaluator, "a segment register, segment or group is needed here");
    }
    value->frame = frame->frame ? frame->frame : frame->base;
    value->frame_is_default = false;
    return true;
}

/* ML 6 takes a group for the frame, but passes over a segment that the variable is not in. */
static void check_frame(Evaluator *evaluator, const Value *value)
{
    const Segment *own = segment_of(value->base);
    if (evaluator->context->rules.doubts_overrides && own && value->frame != own->symbol &&
        value->frame->kind == SYMBOL_SEGMENT) {
        evaluator_warn(evaluator, "the offset counts from this other segment, as in MASM 5, but "
                                  "MASM 6 counts from the name's own; put both in a GROUP");
    }
}

/*
 * In "data:ES:v", which an equate can hide, ML 6 drops ES and MASM 5 drops `data`. Both are kept
 * here, which comes to the same only if ES is assumed to hold `data`.
 */
static void check_inner_register(Evaluator *evaluator, const Value *value)
{
    if (value->segment && assumed_frame(evaluator->context, value->segment) != value->frame) {
        evaluator_warn(evaluator,
                       "this address has a segment register already, which is not assumed to hold "
                       "this segment; both are used, but MASM drops one");
    }
}

static Register winning_override(Evaluator *evaluator, Register outer, Register inner)
{
    if (!inner || inner == outer || !exact_original(evaluator->context)->inner_override_wins) {
        return outer;
    }
    evaluator_warn_of_fault(evaluator,
                            "this override is dropped, as in MASM 5: the address has another");
    return inner;
}

/* "ES:x" picks the segment register; "DGROUP:x" picks the frame. */
bool apply_override(Evaluator *evaluator, Value *operands)
{
    const Value left = operands[0];
    Value *value = &operands[0];
    *value = operands[1];
    if (value->kind == VALUE_REGISTER) {
        value->bare_registers = true;
    } else if (!make_number(evaluator, value)) {
        return false;
    }
    if (left.type_stated) {
        value->type = left.type;
        value->type_assumed = value->type_in_doubt = false;
        value->type_stated = true;
    }
    if (left.kind == VALUE_REGISTER && register_class(left.reg) == CLASS_SEGMENT) {
        /* To MASM 5, "CS:[OFFSET x]" is still a number. */
        bool stays = evaluator->context->rules.lax_operands && value->kind == VALUE_NUMBER &&
                     value->base && value->bracketed && value->base->kind == SYMBOL_SEGMENT;
        value->kind = stays ? VALUE_NUMBER : VALUE_ADDRESS;
        value->segment = winning_override(evaluator, left.reg, value->segment);
        if (value->frame_is_default && evaluator->context->rules.offsets_keep_segment) {
            value->frame = frame_of_override(evaluator->context, value);
            value->frame_is_default = false;
        }
        return true;
    }
    if (!set_frame(evaluator, value, &left)) {
        return false;
    }
    if (left.segment) {
        value->segment = left.segment; /* "ES:DGROUP:x" */
    } else {
        check_inner_register(evaluator, value);
    }
    check_frame(evaluator, value);
    if (value->kind == VALUE_NUMBER && value->base && !value->bracketed && !value->segment) {
        return true; /* "DGROUP:OFFSET x" is a number still */
    }
    become_address_in_frame(value);
    return true;
}

bool apply_wrt(Evaluator *evaluator, Value *operands)
{
    return make_number(evaluator, &operands[0]) && set_frame(evaluator, &operands[0], &operands[1]);
}
