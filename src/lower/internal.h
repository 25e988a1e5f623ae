/* What the files of this folder share: the state of one operand while it is lowered. */
#ifndef AS386_LOWER_INTERNAL_H
#define AS386_LOWER_INTERNAL_H

#include "encoding/mnemonic.h"
#include "src/lower/assume.h"
#include "src/lower/lower.h"

typedef struct {
    Lowering *lowering;
    const Context *context;
    const SourceOperand *source;
    unsigned number;  /* 0 for the first operand */
    Value *value;     /* what its expression evaluated to */
    Operand *operand; /* the result, for the encoder */
} OperandLowering;

static inline Instruction *instruction_of(Lowering *lowering)
{
    return &lowering->output[0].instruction;
}

static inline bool has_trait(const Lowering *lowering, Trait trait)
{
    return mnemonic_info(lowering->source->mnemonic)->traits & trait;
}

static inline Location operand_location(const OperandLowering *op)
{
    return op->source->expression.at;
}

/* An instruction is only as resolved as its least resolved operand. */
static inline void mark_unresolved(Lowering *lowering, Resolution resolution)
{
    if (resolution > lowering->resolution) {
        lowering->resolution = resolution;
    }
}

/* Code in a SEGMENT follows MASM's strict rules. Elsewhere, brackets always mean memory. */
static inline bool in_declared_segment(const OperandLowering *op)
{
    return !op->lowering->here.segment->implicit && !op->lowering->program->settings->snippet;
}

/*
 * Gives the operand its value. It stays zero if a fixup will supply it, or if it is provisional and
 * the lowering is optimistic: zero fits the smallest field.
 */
static inline void set_number(const OperandLowering *op)
{
    const Value *value = op->value;
    if (value_is_relocatable(value)) {
        op->operand->relocatable = true;
        op->lowering->relocatable = true;
    } else if (!op->lowering->optimistic || value->resolution == RESOLVED) {
        op->operand->value = value->number;
    }
}

/* Whether the value counts from an "EXTRN n:ABS", which is a number and not an address. */
static inline bool is_absolute_external(const Value *value)
{
    const Symbol *base = value->base;
    return base && base->kind == SYMBOL_EXTERNAL && base->type && base->type->kind == TYPE_ABSOLUTE;
}

/* A structure of 257 bytes must not pass for a byte, so the size saturates. */
static inline uint8_t operand_size_of(const Type *type)
{
    return (uint8_t)(type->size > UINT8_MAX ? UINT8_MAX : type->size);
}

static inline BranchDistance distance_of(const Type *type)
{
    if (!type_is_code(type)) {
        return DISTANCE_UNSTATED;
    }
    return type->kind == TYPE_FAR ? DISTANCE_FAR : DISTANCE_NEAR;
}

/*
 * The width of the segment that an address lies in. The implicit segment has none, since 16-bit and
 * 32-bit code may share its variables.
 */
static inline Width width_of_address(const Value *value)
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

/* Starts the encoder's operand with what the source states outside the expression. */
static inline OperandLowering start_operand(Lowering *lowering, unsigned number)
{
    const SourceOperand *source = &lowering->source->operands[number];
    Operand *operand = &instruction_of(lowering)->operands[number];
    *operand = (Operand){
        .size = source->size,
        .distance = source->distance,
        .address_width = source->address_width,
        .min_field_size = source->min_field_size,
        .loose_size = source->loose_size,
        .keep_scale = source->keep_scale,
    };
    return (OperandLowering){lowering, lowering->source->context, source,
                             number,   &lowering->values[number], operand};
}

#endif
