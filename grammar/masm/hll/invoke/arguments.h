/* Pushing one argument of INVOKE, of any kind. */
#ifndef AS386_GRAMMAR_MASM_HLL_INVOKE_ARGUMENTS_H
#define AS386_GRAMMAR_MASM_HLL_INVOKE_ARGUMENTS_H

#include "grammar/masm/hll/invoke/push.h"

/* `parameter` is NULL for an argument that goes to a VARARG. */
void masm_push_argument(InvokeState *state, const Argument *argument, const Type *parameter);

#endif
