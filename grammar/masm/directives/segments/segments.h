/* Declares, opens and closes segments, for SEGMENT and for the simplified directives. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_SEGMENTS_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_SEGMENTS_H

#include "grammar/masm/directives/table.h"

/*
 * Finds or adds the segment. Attributes that are zero, and WIDTH_UNSTATED, mean "not given". NULL,
 * after an error, if the name is already something else.
 */
Segment *masm_declare_segment(Masm *masm, Symbol *name, const SegmentAttributes *stated,
                              Width width, Location at);
/* Makes it the current segment. A `simplified` one needs no ENDS. */
void masm_open_segment(Masm *masm, Segment *segment, bool simplified, Location at);
/* Returns to the enclosing segment. One must be open. */
void masm_close_segment(Masm *masm);
/* The width of a segment that has neither USE16 nor USE32. */
Width masm_default_width(const Masm *masm, Access access);
/* At the end of a pass: closes the open segments, and checks the forward references to segments. */
void masm_finish_segments(Masm *masm);

extern const Directive masm_segment_directives[];

#endif
