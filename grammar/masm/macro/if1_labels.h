/* Keeps the addresses of labels that are defined under IF1 correct in the second pass. */
#ifndef AS386_GRAMMAR_MASM_MACRO_IF1_LABELS_H
#define AS386_GRAMMAR_MASM_MACRO_IF1_LABELS_H

#include "grammar/masm/masm.h"

/* Call at the IF1 or IF2 that opens a block. In pass 2, it moves the block's labels here. */
void masm_enter_pass_block(Masm *masm, Location at);
/* Call at a label's definition. It records the label if that is under IF1. */
void masm_note_if1_label(Masm *masm, Symbol *label);

#endif
