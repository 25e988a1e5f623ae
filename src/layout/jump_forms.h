/* The lengths of the commonest fragment, a jump or call to a label in its own segment. */
#ifndef AS386_LAYOUT_JUMP_FORMS_H
#define AS386_LAYOUT_JUMP_FORMS_H

#include "src/ir/program.h"

/* The lengths of all jumps that differ only in their distance. */
typedef struct {
    /* What they have in common. The context is NULL if these lengths are one jump's alone. */
    const Context *context;
    const Type *label_type;
    Width label_width;
    Mnemonic mnemonic;
    BranchDistance distance;
    bool has_forward_ref;

    bool has_short_form; /* if not, as with CALL, the distance does not change the length */
    uint8_t shortest;
    uint8_t longest; /* 0 until it is needed, or if there is none */
} JumpForm;

enum { RECENT_JUMP_FORMS = 128 };

/* A cache. Zeroed, with its program set, it is empty. */
typedef struct {
    Program *program;
    JumpForm recent[RECENT_JUMP_FORMS];
} JumpForms;

/* A jump whose length depends on nothing but the distance to its target. */
typedef struct {
    Position target;
    uint8_t shortest;
    bool has_short_form;
} LabelJump;

/* False if the instruction fragment is anything else, such as "jz done+2" or a far jump. */
bool find_label_jump(JumpForms *forms, Position here, LabelJump *jump);
/* The length of such a jump when it is out of short range; 0 if, like LOOP, it has no long form. */
uint8_t longest_jump_length(JumpForms *forms, Position here);

#endif
