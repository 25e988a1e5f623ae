/* Branch relaxation for the common case: a jump to a label in its own segment. */
#ifndef AS386_LAYOUT_RELAX_JUMPS_H
#define AS386_LAYOUT_RELAX_JUMPS_H

#include "src/layout/jump_forms.h"

/* A jump that starts in its short form. Its size depends on nothing but its distance. */
typedef struct {
    uint32_t fragment;         /* its index in the segment */
    uint32_t target_fragments; /* with the next member, the target's Position */
    uint32_t target_offset;
    int32_t distance; /* from the end of the short form, while that is in range */
    bool is_long;
    bool is_padded; /* an ALIGN, an ORG or an unresolved repeat count lies within its span */
} ShortJump;

/* Those of one segment, in order of address. */
typedef VECTOR(ShortJump) ShortJumps;

/* What short_jumps_grow does with the jumps that span padding. */
typedef enum { PADDED_JUMPS_SKIPPED, PADDED_JUMPS_MEASURED, PADDED_JUMPS_FORCED } PaddedJumps;

void short_jumps_add(ShortJumps *jumps, Position here, Position target);
/* Sets `is_padded`, once every jump has been added. */
void short_jumps_note_padding(ShortJumps *jumps, const Segment *segment);
/* Lengthens the jumps that are out of range, and those that this puts out of range. True if any. */
bool short_jumps_grow(JumpForms *forms, ShortJumps *jumps, Segment *segment, PaddedJumps padded);

#endif
