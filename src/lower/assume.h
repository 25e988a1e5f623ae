/*
 * ASSUME: which segment register reaches a variable, and what its offset counts from.
 *
 * A frame is the segment or group that an offset counts from. ASSUME tells the assembler which
 * frame each segment register will hold when the code runs.
 */
#ifndef AS386_LOWER_ASSUME_H
#define AS386_LOWER_ASSUME_H

#include "src/expr/value.h"
#include "src/ir/context.h"

/* Whether an address with this base register defaults to SS. */
static inline bool is_stack_register(Register reg)
{
    return reg == REG_BP || reg == REG_EBP || reg == REG_ESP;
}

/*
 * Whether the two registers of an address change places. It matters if one is EBP, since the base
 * picks the segment: [EBP+ECX] is in SS, and [ECX+EBP] in DS. A parameter or a LOCAL is always in
 * SS.
 */
static inline bool index_is_base(const Context *context, const Value *address)
{
    if (!address->index || address->scale || address->reg == REG_ESP) {
        return false;
    }
    return address->is_on_stack
               ? address->index == REG_EBP
               : context->rules.second_register_is_base &&
                     (address->reg == REG_EBP || address->index == REG_EBP ||
                      (context->rules.exact && register_class(address->reg) == CLASS_DWORD));
}

/* The segment that a relocatable value lies in; NULL for an external that was declared in none. */
Segment *segment_of(const Symbol *base);
/* Whether the frame, which may be NULL, is the group FLAT. */
bool is_flat(const Symbol *frame);

/* The segment or group that ASSUME gives for the register, or NULL. */
const Symbol *assumed_frame(const Context *context, Register reg);
/* The frame that the register is assumed to hold, if the value lies in it; otherwise NULL. */
const Symbol *frame_through(const Context *context, Register reg, const Value *value);

/* The frame to use when no register or override gives one. NULL leaves it to the linker. */
const Symbol *natural_frame(const Context *context, const Value *value);

/* The frame of a value with a segment override, as in "ES:x". */
const Symbol *frame_of_override(const Context *context, const Value *value);

/*
 * Sets the frame of a memory operand, and its segment register if `usual` will not do.
 * False if no register reaches it.
 */
bool choose_segment_register(const Context *context, Register usual, Value *value);
/* As frame_through, but by ASSUME alone: CS is not taken to hold the current segment. */
const Symbol *frame_assumed(const Context *context, Register reg, const Value *value);

/* Whether CS and DS hold the same group, as in the tiny and flat models. */
bool assumes_one_group(const Context *context);

/*
 * As segment_of, but NULL for a far external that takes its frame from its definition: programs
 * often declare one among their code, though it lies elsewhere.
 */
const Segment *framing_segment(const Context *context, const Symbol *base);

/* Makes an address of what follows a segment's name, as in "data:4". Its `frame` is set already. */
void become_address_in_frame(Value *value);

#endif
