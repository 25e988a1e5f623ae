/*
 * Labels that only the first pass defines:
 *
 *     IF1
 *     here LABEL BYTE
 *     ENDIF
 *
 * The second pass skips the definition, but discards the first pass's code, in which the label had
 * its position. So the first pass lists such labels in order, each with its IF1, and the second
 * moves them to the current position when it meets the same IF1.
 */
#include "grammar/masm/macro/if1_labels.h"

#include "src/ir/define.h"
#include "src/ir/speculation.h"

/* The second pass may skip some blocks altogether, so this many labels are searched for a match. */
enum { LOOK_AHEAD = 64 };

void masm_note_if1_label(Masm *masm, Symbol *label)
{
    if (masm->pass.macros.in_first_pass_block) {
        *VECTOR_ADD(&masm->macros.if1_labels) =
            (If1Label){label, site_id_at(masm->program->sources, masm->macros.pass_block_at),
                       masm->macros.pass_block_at};
    }
}

/* Moves the label, unless this pass has defined it already or is in another segment. */
static void place_again(Masm *masm, Symbol *label)
{
    Program *program = masm->program;
    if (label->kind == SYMBOL_LABEL && label->pass < program->pass &&
        label->as.position.segment == program->context->segment) {
        move_label_here(program, label);
    }
}

void masm_enter_pass_block(Masm *masm, Location at)
{
    const If1Label *labels = masm->macros.if1_labels.items;
    uint32_t count = masm->macros.if1_labels.count;
    uint32_t next = masm->macros.next_if1_label;
    masm->macros.pass_block_at = at;
    if (masm->program->pass == 1 || next == count) {
        return;
    }
    uint64_t block = site_id_at(masm->program->sources, at);
    while (next < count && labels[next].block != block &&
           next - masm->macros.next_if1_label < LOOK_AHEAD) {
        next++;
    }
    for (uint32_t i = next;
         i < count && labels[i].block == block && labels[i].at == labels[next].at; i++) {
        place_again(masm, labels[i].label);
        masm->macros.next_if1_label = i + 1;
    }
}
