/* What the parts of the evaluator share: its state, and the operators that it applies. */
#ifndef AS386_EXPR_INTERNAL_H
#define AS386_EXPR_INTERNAL_H

#include "src/expr/evaluate.h"
#include "src/expr/known_offsets.h"
#include "src/support/limits.h"

typedef struct {
    Program *program;
    const Context *context;
    const Term *term; /* the one being applied */
    DiagnosticMode mode;
    Resolution resolution; /* the highest among the operands so far */
    /* how many more equates may be evaluated again, not taken as cached */
    uint8_t fresh_equates;
    bool has_summed; /* two numbers were added, and did not cancel; see sort_registers */
    bool has_warning;
} Evaluator;

/* Reports an error at the current term, in REPORT mode. Always false. */
bool evaluator_fail(const Evaluator *evaluator, const char *format, ...) PRINTF(2, 3) COLD;
/* The same for a warning. */
void evaluator_warn(Evaluator *evaluator, const char *message) COLD;
/* And for a value that --exact knows to differ from the original's. */
void evaluator_warn_of_inexact(Evaluator *evaluator, const char *message);
/* And for a fault of the original assembler that --exact repeats. */
void evaluator_warn_of_fault(Evaluator *evaluator, const char *message) COLD;

static inline void evaluator_mark_unresolved(Evaluator *evaluator, Resolution resolution)
{
    if (resolution > evaluator->resolution) {
        evaluator->resolution = resolution;
    }
}

/* Where the rules allow, makes an offset that no linker can change a plain number. */
static inline void try_plain_number(Evaluator *evaluator, Value *value)
{
    if (value->base && evaluator->context->rules.known_offsets) {
        evaluator_mark_unresolved(evaluator,
                                  make_plain(evaluator->program, evaluator->context, value));
    }
}

bool run_terms(Evaluator *evaluator, Expression expression, Value *result);
/* Evaluates an equate's definition, with the cached values of the equates that it uses. */
bool evaluate_definition(Program *program, const Equate *equate, DiagnosticMode mode, Value *value);

/* symbol_value.c: operands. */
bool load_name(Evaluator *evaluator, Symbol *name, Value *value);
bool load_equate(Evaluator *evaluator, const Equate *equate, Value *value);
void load_position(Position position, Value *value);
/* Makes an address a mere number, if the rules say that only brackets make memory. */
void strip_label_type(const Evaluator *evaluator, Value *value);

/* arithmetic.c. A result takes the place of the first operand. */
bool make_number(const Evaluator *evaluator, Value *value);
bool make_absolute(Evaluator *evaluator, Value *value);
/* Cuts a result to 16 bits and a sign, with a warning. For `Rules.wraps_words`. */
void wrap_word(Evaluator *evaluator, Value *value) COLD;
bool apply_not(Evaluator *evaluator, Value *value);
bool apply_absolute(Evaluator *evaluator, Value *operands);
bool apply_compare(Evaluator *evaluator, Value *operands);
bool apply_choose(Evaluator *evaluator, Value *operands);

/* linear.c */
bool apply_negate(Evaluator *evaluator, Value *value);
bool apply_add(Evaluator *evaluator, Value *operands);
bool apply_subtract(Evaluator *evaluator, Value *operands);
bool apply_multiply(Evaluator *evaluator, Value *operands);

/* address_operators.c: operators that make an address or take one apart. */
/* What ASSUME says that the registers of an address point to, or NULL. */
const Type *assumed_pointee(const Context *context, const Value *address);
bool apply_brackets(Evaluator *evaluator, Value *value);
bool apply_field(Evaluator *evaluator, Value *value);
bool apply_float_register(Evaluator *evaluator, Value *value);
bool apply_offset(Evaluator *evaluator, Value *value);
bool apply_seg(Evaluator *evaluator, Value *value);
bool apply_short(Evaluator *evaluator, Value *value);
bool apply_part(Evaluator *evaluator, Value *value);
bool apply_displacement(Evaluator *evaluator, Value *value);
bool apply_stackstart(Evaluator *evaluator, Value *value);
bool apply_ptr(Evaluator *evaluator, Value *operands);
bool apply_override(Evaluator *evaluator, Value *operands);
bool apply_wrt(Evaluator *evaluator, Value *operands);

/* type_operators.c: operators that ask about a symbol's type. */
bool apply_type(Evaluator *evaluator, Value *value);
bool apply_extent(Evaluator *evaluator, Value *value);
bool apply_bits(Evaluator *evaluator, Value *value);
bool apply_bitoffset(Evaluator *evaluator, Value *value);

/* Arithmetic wraps at 64 bits. */
static inline int64_t wrapped(uint64_t bits)
{
    return (int64_t)bits;
}

static inline Value number_value(int64_t number)
{
    return (Value){.number = number};
}

#endif
