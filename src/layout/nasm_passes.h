/* What it takes to reach the same layout as NASM, where more than one is right. */
#ifndef AS386_LAYOUT_NASM_PASSES_H
#define AS386_LAYOUT_NASM_PASSES_H

#include "src/layout/jump_forms.h"

/* Whether a size may go down from one of NASM's passes to the next. */
bool sizes_may_shrink(const Program *program);

/* Sizes and places every fragment, in pass after pass. True if that converges on a layout. */
bool follow_nasm_passes(Program *program, JumpForms *forms);

#endif
