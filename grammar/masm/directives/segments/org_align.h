/* The directives that move the location counter: ORG, EVEN and ALIGN. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_ORG_ALIGN_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_ORG_ALIGN_H

#include "grammar/masm/directives/table.h"

/* Adds uninitialized bytes to the current segment. */
void masm_reserve_space(Masm *masm, uint64_t size, Location at);
/* Evaluates an alignment now. False, after an error, unless it is a power of two. */
bool masm_speculate_alignment(Masm *masm, Expression expression, uint32_t *boundary);

extern const Directive masm_location_directives[];

#endif
