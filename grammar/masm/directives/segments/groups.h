/* Groups: sets of segments that are addressed from one segment register. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_GROUPS_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_GROUPS_H

#include "grammar/masm/directives/table.h"

/* Finds or adds the group. NULL, after an error, if the name is already something else. */
Group *masm_declare_group(Masm *masm, Symbol *name, Location at);
/* The same for FLAT, the group of the 32-bit flat model. */
Group *masm_flat_group(Masm *masm);
/* Reports a segment that is in another group already, unless that is FLAT. */
void masm_join_group(Masm *masm, Segment *segment, Group *group, Location at);
/* Puts a new segment in the group that listed it before it was declared, if one did. */
void masm_join_pending_group(Masm *masm, Segment *segment, Location at);

extern const Directive masm_group_directives[];

#endif
