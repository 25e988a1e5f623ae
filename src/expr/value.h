/* The result of evaluating an expression: a number, plus what cannot be reduced to one yet. */
#ifndef AS386_EXPR_VALUE_H
#define AS386_EXPR_VALUE_H

#include "src/expr/expression.h"

typedef enum SMALL {
    VALUE_NUMBER,  /* perhaps relocatable, as "OFFSET x" is */
    VALUE_ADDRESS, /* a variable, a label, or memory reached through registers */
    VALUE_REGISTER,
    VALUE_TYPE,
    VALUE_LITERAL, /* `number` is 1, or -1 if it was negated */
} ValueKind;

/* How final a value is. A result has the highest level among its operands. */
typedef enum SMALL {
    RESOLVED,
    PROVISIONAL, /* it depends on sizes that relaxation may still change */
    FORWARD_REF, /* it uses a symbol that is not defined yet */
} Resolution;

/* Which part of a relocatable value is meant, after LOW, HIGH, LOWWORD or SEG. */
typedef enum SMALL { PART_OFFSET, PART_LOW, PART_HIGH, PART_LOW_WORD, PART_SEGMENT } Part;

/*
 * A linear form:
 *
 *     number + weight * base - subtracted_base + reg + scale * index
 *
 * A label is its offset plus its segment as the base, since only the linker knows where the segment
 * starts. In "end - start" the bases cancel and leave an absolute number. "[bx+later]" has BX as
 * reg, the segment of `later` as base, and its offset as number.
 */
typedef struct {
    int64_t number;
    const Symbol *base; /* the segment, group or external that a linker will place; or NULL */
    const Symbol *subtracted_base; /* a second one, which is subtracted; or NULL */
    const Symbol *frame; /* the segment or group that the offset counts from, if one is chosen */
    const Type *type;
    union {
        const Symbol *symbol; /* the variable, field or label that it names, or NULL */
        const Literal *literal;
    };
    /* Of an address: two in the same region differ by a constant. See position_relax_region. */
    uint32_t relax_region;
    int8_t weight; /* how many times `base` is added: 1 for an ordinary address */
    ValueKind kind;
    Resolution resolution;
    Part part;
    Register reg;
    Register index;
    uint8_t scale;          /* 0 if none was written */
    Register segment;       /* an override */
    Width width;            /* of the segment or code that `base` lies in */
    bool is_short : 1;      /* after SHORT */
    bool type_stated : 1;   /* by PTR */
    bool type_assumed : 1;  /* it comes from what ASSUME says that a register points to */
    bool type_in_doubt : 1; /* another term has another size, which MASM may prefer */
    bool has_warning : 1;   /* evaluating it in REPORT mode gives one */
    bool bracketed : 1;
    bool adds_second_base : 1; /* `subtracted_base` is added, as midway in "x + end - start" */
    bool added_to_part : 1;    /* a number was added after LOW, and its carry has nowhere to go */
    bool bare_registers : 1;   /* it has registers that no brackets enclose yet */
    bool lacks_number : 1;     /* no number has been added, or those that were have cancelled */
    bool is_named_address : 1; /* a variable or label itself, so ASSUME applies to it */
    bool is_offset : 1; /* it was one until OFFSET, and ASSUME may still apply in an address */
    bool frame_is_default : 1; /* nothing but OFFSET itself chose `frame` */
    bool is_on_stack : 1;      /* it counts from a parameter or a LOCAL */
} Value;

static inline bool value_has_registers(const Value *value)
{
    return value->reg || value->index;
}

static inline bool value_is_relocatable(const Value *value)
{
    return value->base || value->subtracted_base;
}

/* A number that needs neither a register nor a linker. */
static inline bool value_is_absolute(const Value *value)
{
    return value->kind == VALUE_NUMBER && !value_is_relocatable(value);
}

#endif
