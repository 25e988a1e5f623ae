/* The frames that the original assembler gives to fixups, where --exact makes them differ. */
#ifndef AS386_LOWER_EXACT_FRAMES_H
#define AS386_LOWER_EXACT_FRAMES_H

#include "src/lower/lower.h"

/* Records in a label or an external what CS is assumed to hold; or DS, if it is a variable. */
void remember_assumption(Program *program, Symbol *symbol);
/* That segment or group, or NULL. */
const Symbol *remembered_assumption(const Program *program, const Symbol *symbol);

/* Changes the frames of operands that have been lowered to the original's. */
void choose_original_frames(Lowering *lowering);
/* Makes `value` what SEG gives for it. False if the original agrees with as386. */
bool take_original_segment(const Program *program, const Context *context, Value *value);

#endif
