/* The pushes of INVOKE that ML makes in its own way, for --exact. */
#ifndef AS386_GRAMMAR_MASM_HLL_INVOKE_EXACT_H
#define AS386_GRAMMAR_MASM_HLL_INVOKE_EXACT_H

#include "grammar/masm/hll/invoke/push.h"

/* Each returns false, having done nothing, if ML's code is the usual one. */
bool masm_push_number_as_ml(InvokeState *state, const InvokeArgument *arg, int64_t number);
bool masm_push_near_pointer_as_ml(InvokeState *state, InvokeArgument *arg); /* makes it far */
bool masm_push_narrow_as_ml(InvokeState *state, const InvokeArgument *arg);

/* Warns if ML's code for the argument is broken in a way that as386 does not copy. */
void masm_check_exact_argument(const InvokeState *state, const InvokeArgument *arg);

#endif
