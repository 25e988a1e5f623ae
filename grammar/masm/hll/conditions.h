/* Turning the condition of .IF, .WHILE or .UNTIL into comparisons and jumps. */
#ifndef AS386_GRAMMAR_MASM_HLL_CONDITIONS_H
#define AS386_GRAMMAR_MASM_HLL_CONDITIONS_H

#include "grammar/masm/hll/codegen.h"

/* The last node is the root. With no nodes there is no condition. */
typedef struct {
    const ConditionNode *nodes;
    uint32_t count;
} ConditionTree;

/* The condition that has just been parsed, and a copy of it that outlives the line. */
ConditionTree masm_parsed_condition(const Masm *masm);
ConditionTree masm_keep_condition(Masm *masm, ConditionTree tree);

/* Jumps to the target if the condition equals `outcome`, and otherwise falls through. */
void masm_branch_if(CodeGenerator out, ConditionTree tree, bool outcome, Symbol *target);
/* For .UNTILCXZ: decrements CX, and jumps unless it is then zero or the condition is true. */
void masm_loop_unless(CodeGenerator out, ConditionTree tree, Symbol *target);
/* Whether the condition is a constant, and true. */
bool masm_always_holds(Masm *masm, ConditionTree tree);

#endif
