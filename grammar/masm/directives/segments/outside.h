/* Statements outside every segment, in a source that declares segments too. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_OUTSIDE_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_OUTSIDE_H

#include "grammar/masm/masm.h"

/* Called after each line, to remember the first that took space outside the segments. */
static inline void masm_note_outside_statement(Masm *masm, Location at)
{
    Segment *implicit = masm->program->implicit_segment;
    if (implicit && masm->pass.segments.outside_at == NOWHERE &&
        position_address(segment_end(implicit))) {
        masm->pass.segments.outside_at = at;
    }
}

/* Called for each "$", THIS and alignment, which use the location counter but may take no space. */
static inline void masm_note_outside_address(Masm *masm, Location at)
{
    if (!masm->pass.segments.outer.count && !masm->pass.dialect.rules.lax_operands &&
        masm->pass.segments.address_outside_at == NOWHERE) {
        masm->pass.segments.address_outside_at = at;
    }
}

/* Moves an ORG that stands outside the segments into the one that has just been opened. */
void masm_adopt_origin(Masm *masm);

/* Warns of what is still outside at the end of the source. */
void masm_check_outside_statements(Masm *masm);

#endif
