/*
 * Choosing a segment register for a variable. The instruction's default register is tried first,
 * and then the others in the order that the rules give:
 *
 *     ASSUME DS:data, ES:video
 *     mov al, cursor          ; cursor is in video, so this gets an ES: prefix
 */
#include "src/lower/assume.h"

#include "src/ir/segment.h"
#include "src/lower/exact/originals.h"

Segment *segment_of(const Symbol *base)
{
    if (base && base->kind == SYMBOL_SEGMENT) {
        return base->as.segment;
    }
    return base && base->kind == SYMBOL_EXTERNAL ? base->as.external->segment : NULL;
}

static const Symbol *group_of(const Segment *segment)
{
    return segment && segment->group ? segment->group->symbol : NULL;
}

/* "ASSUME DS:SEG v" names a variable, which stands for its segment. */
const Symbol *assumed_frame(const Context *context, Register reg)
{
    const Symbol *assumed = context->assumed[register_number(reg)];
    if (assumed && assumed->kind == SYMBOL_LABEL) {
        return assumed->as.position.segment->symbol;
    }
    return segment_of(assumed) ? segment_of(assumed)->symbol : assumed;
}

bool is_flat(const Symbol *frame)
{
    return frame && frame->kind == SYMBOL_GROUP && frame->as.group->is_flat;
}

/* Whether a frame contains a segment, group or external. */
static bool covers(const Symbol *frame, const Symbol *place)
{
    if (!frame || frame == place) {
        return frame != NULL;
    }
    const Segment *segment = segment_of(place);
    return is_flat(frame) || (segment && (frame == segment->symbol || frame == group_of(segment)));
}

/* CS needs no ASSUME: it holds the current segment, or its group. */
static const Symbol *held_frame(const Context *context, Register reg)
{
    const Symbol *frame = assumed_frame(context, reg);
    const Segment *current = context->segment;
    if (reg == REG_CS && current && !covers(frame, current->symbol)) {
        return current->group ? current->group->symbol : current->symbol;
    }
    return frame;
}

const Symbol *frame_through(const Context *context, Register reg, const Value *value)
{
    const Symbol *frame = held_frame(context, reg);
    if (value->frame) {
        return covers(frame, value->frame) ? frame : NULL;
    }
    return covers(frame, value->base) ? frame : NULL;
}

const Symbol *frame_assumed(const Context *context, Register reg, const Value *value)
{
    const Symbol *frame = assumed_frame(context, reg);
    return covers(frame, value->frame ? value->frame : value->base) ? frame : NULL;
}

bool assumes_one_group(const Context *context)
{
    const Symbol *code = context->assumed[register_number(REG_CS)];
    return code && code->kind == SYMBOL_GROUP && code == context->assumed[register_number(REG_DS)];
}

const Segment *framing_segment(const Context *context, const Symbol *base)
{
    const bool is_far_external =
        base && base->kind == SYMBOL_EXTERNAL && base->type && base->type->kind == TYPE_FAR;
    return is_far_external && context->rules.far_externals_anywhere && !assumes_one_group(context)
               ? NULL
               : segment_of(base);
}

const Symbol *natural_frame(const Context *context, const Value *value)
{
    const Segment *segment = framing_segment(context, value->base);
    if (!segment) {
        return NULL;
    }
    return context->rules.offsets_from_segment || !segment->group ? segment->symbol
                                                                  : group_of(segment);
}

const Symbol *frame_of_override(const Context *context, const Value *value)
{
    const Symbol *assumed = assumed_frame(context, value->segment);
    const Segment *segment = segment_of(value->base);
    bool is_absolute = segment && segment->attributes.combine == COMBINE_AT &&
                       !exact_original(context)->overrides_frame_absolutes;
    if (assumed && context->rules.overrides_set_frame && !is_absolute) {
        return assumed;
    }
    if (context->rules.groups_set_frame && value->base && !is_absolute) {
        const Symbol *held = held_frame(context, value->segment);
        if (held && (held->kind == SYMBOL_GROUP || (segment && value->base != segment->symbol))) {
            return held;
        }
        if (held && segment) {
            return segment->symbol; /* not its group, which the register is known not to hold */
        }
    }
    const Symbol *frame =
        context->rules.only_groups_reframe ? NULL : frame_through(context, value->segment, value);
    return frame ? frame : natural_frame(context, value);
}

void become_address_in_frame(Value *value)
{
    if (!value->base && !value_has_registers(value) && value->frame->kind == SYMBOL_SEGMENT) {
        value->base = value->frame;
        value->weight = 1;
    }
    if (value->part == PART_OFFSET) {
        value->kind = VALUE_ADDRESS;
        value->is_named_address = true;
    }
}

static bool try_register(const Context *context, Register reg, Value *value)
{
    const Symbol *frame = context->rules.cs_is_assumed ? frame_assumed(context, reg, value)
                                                       : frame_through(context, reg, value);
    if (frame) {
        value->frame = frame;
    }
    return frame != NULL;
}

bool choose_segment_register(const Context *context, Register usual, Value *value)
{
    const Segment *segment = segment_of(value->base);
    if (value->segment) {
        value->frame = value->frame ? value->frame : frame_of_override(context, value);
        return true;
    }
    if ((segment && segment->implicit) || try_register(context, usual, value)) {
        return true;
    }
    for (unsigned i = 0; i < SEGMENT_REGISTER_COUNT; i++) {
        if (try_register(context, context->rules.overrides[i], value)) {
            value->segment = context->rules.overrides[i];
            return true;
        }
    }
    if (context->rules.cs_is_assumed && frame_through(context, REG_CS, value)) {
        value->frame = frame_through(context, REG_CS, value);
        value->segment = REG_CS;
        return true;
    }
    /* An external that was declared in no segment is taken to be wherever it is needed. */
    if (segment || value->frame) {
        return false;
    }
    if (context->rules.overrides_set_frame && value_has_registers(value)) {
        value->frame = assumed_frame(context, usual);
    }
    return true;
}
