/* What the original assemblers notice about an expression, apart from its value. */
#ifndef AS386_LOWER_EXACT_TRAITS_H
#define AS386_LOWER_EXACT_TRAITS_H

#include "src/ir/program.h"

/* Of one subexpression. */
typedef struct {
    uint32_t start;  /* the index of its first term */
    bool is_unknown; /* it uses the value of a symbol that is defined further on */
    bool is_address; /* a label or a variable, give or take a number */
    bool is_word;    /* a number that keeps a full field, however small it is */
    bool is_byte;    /* after LOW or HIGH */
    bool has_type;   /* the operator TYPE is in it */
    bool has_override;
    bool has_address_register;
} Traits;

/* For each term, the traits of the subexpression that ends with it. The caller frees them. */
Traits *traits_of_terms(const Program *program, const Context *context, Expression expression);
/* Those of the whole expression. */
Traits traits_of(const Program *program, const Context *context, Expression expression);
/* Those that an equate passes on to the expressions that name it. */
Traits traits_of_equate(const Program *program, Expression definition, bool is_assigned);

/* Whether the term names a symbol that is defined after the line that is being read. */
bool is_defined_later(const Program *program, const Term *term);
/* Whether it does, or names an equate that the original treats as if it did. */
bool is_forward_term(const Program *program, const Term *term);

/* The index of the last term of a binary operator's left operand. */
static inline uint32_t left_operand(const Traits *traits, uint32_t operator_index)
{
    return traits[operator_index - 1].start - 1;
}

#endif
