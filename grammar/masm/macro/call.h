/* Calls macros and macro functions, and manages the expansions that repeat blocks use too. */
#ifndef AS386_GRAMMAR_MASM_MACRO_CALL_H
#define AS386_GRAMMAR_MASM_MACRO_CALL_H

#include "grammar/masm/macro/macro.h"

/* It holds a reference to the macro. The caller must either start it or drop it. */
MacroExpansion *masm_new_expansion(Masm *masm, Macro *macro, Location called_at);
/* Pushes it on the input stack. After an error, drops it and returns false. */
bool masm_start_expansion(MacroExpansion *expansion);
void masm_drop_expansion(MacroExpansion *expansion);
/* Fills in defaults and LOCAL names. False, after an error, if a required argument is blank. */
bool masm_complete_arguments(MacroExpansion *expansion);
/* The innermost running macro or repeat block, or NULL. */
MacroExpansion *masm_current_expansion(const Masm *masm);
MacroExpansion *masm_enclosing_expansion(const MacroExpansion *expansion);
/* In a false branch of an expansion, passes over the lines that cannot end it, unbuilt. */
void masm_skip_false_branch(Masm *masm);
/* Only pushes the expansion; its lines are the next that the input returns. */
void masm_call_macro(Masm *masm, Macro *macro, const Line *line, Text arguments, Location at);
/* Runs the whole body before it returns, and appends the text of its EXITM to `result`. */
bool masm_call_function(Masm *masm, Macro *macro, const Line *line, Text arguments, Location at,
                        Buffer *result);

#endif
