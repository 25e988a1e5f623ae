/* Pushing the arguments of one INVOKE. */
#ifndef AS386_GRAMMAR_MASM_PUSHES_H
#define AS386_GRAMMAR_MASM_PUSHES_H

#include "grammar/masm/prototypes.h"

typedef struct {
    Generator out;
    Width width;
    Cpu cpu;
    uint64_t pushed; /* in bytes */
    unsigned spoilt; /* the parts of EAX and DX that no longer hold what they held before */
    unsigned zeroed; /* those of them that are known to be zero */
} Pusher;

/* `parameter` is NULL for an argument that goes to a VARARG. */
void push_argument(Pusher *pusher, const Argument *argument, const Type *parameter);
/* Reports an operand that needs a register which the pushes so far have changed. */
void check_unspoilt(const Pusher *pusher, const Value *value, Location at);

#endif
