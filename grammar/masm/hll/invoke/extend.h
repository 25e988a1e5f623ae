/* Pushing an argument of INVOKE that is in a register or in memory. */
#ifndef AS386_GRAMMAR_MASM_HLL_INVOKE_EXTEND_H
#define AS386_GRAMMAR_MASM_HLL_INVOKE_EXTEND_H

#include "grammar/masm/hll/invoke/push.h"

void masm_push_register_or_memory(InvokeState *state, const InvokeArgument *arg);

#endif
