/* The data directives, DB to DT. Structures use the same functions for their fields. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_DATA_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_DATA_H

#include "grammar/masm/directives/table.h"

/* Emits the initializers from `first` up to `end` as values of the type. */
void masm_add_initializers(Masm *masm, const Type *type, const Initializer *first,
                           const Initializer *end);
/* How many values that would emit, up to UINT32_MAX: for bytes, "'ab', 3 DUP (0)" is 5. */
uint64_t masm_count_initializers(Masm *masm, const Type *type, const Initializer *first,
                                 const Initializer *end);
/* The string, if the initializer is just a string or an equate for one; else NULL. */
const Literal *masm_initializer_string(const Initializer *initializer);
/* Starts the record that LENGTH and SIZE read, for a variable or field that begins with `first`. */
Extent *masm_new_extent(Masm *masm, const Initializer *first);
/* Whether the directive would emit data here, and not define a field or a communal variable. */
bool masm_defines_variable(const Masm *masm, const Directive *directive, const Symbol *name);

/* A type used as a directive, as in "count WORD 0" or "origin point <0, 0>". */
extern const Directive masm_typed_data_directive;
extern const Directive masm_data_directives[];

#endif
