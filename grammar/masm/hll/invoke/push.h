/* The state of one INVOKE, and the single PUSH instructions that its arguments are made of. */
#ifndef AS386_GRAMMAR_MASM_HLL_INVOKE_PUSH_H
#define AS386_GRAMMAR_MASM_HLL_INVOKE_PUSH_H

#include "grammar/masm/hll/codegen.h"

/* The registers that INVOKE may use for itself, as bits of a set. */
enum { SCRATCH_AL = 1, SCRATCH_AH = 2, SCRATCH_AX = SCRATCH_AL | SCRATCH_AH, SCRATCH_DX = 4 };
enum { WORD_SIZE = 2, DWORD_SIZE = 4, QWORD_SIZE = 8 };

typedef struct {
    CodeGenerator out;
    Width width;
    Cpu cpu;
    uint64_t pushed;        /* in bytes */
    unsigned clobbered;     /* the scratch registers that the pushes so far have overwritten */
    unsigned zeroed;        /* those of them that are known to be zero */
    bool as_ml;             /* under --exact, for ML's code; see exact.c */
    int64_t constant;       /* what ML knows to be in AL or AX */
    uint32_t constant_size; /* 1 or 2; 0 if it knows nothing */
} InvokeState;

/* An argument, and the parameter that it is for. */
typedef struct {
    Expression expression;
    Value value;
    uint32_t size;           /* in bytes */
    uint32_t parameter_size; /* for a VARARG, taken from the argument */
    const Type *parameter;   /* NULL for a VARARG */
    const char *type_name;   /* the parameter's, for error messages */
    bool is_signed;
    bool follows_addr;
} InvokeArgument;

static inline bool is_register(const InvokeArgument *arg)
{
    return arg->value.kind == VALUE_REGISTER;
}

/* Records that these scratch registers have been overwritten. */
void masm_clobber(InvokeState *state, unsigned parts);
/* Reports an operand that needs a register which has been overwritten. */
void masm_check_not_clobbered(const InvokeState *state, const Value *value, Location at);
/* Generates "mnemonic reg, source", and records that it overwrites `reg`. */
void masm_load_scratch(InvokeState *state, Mnemonic mnemonic, Register reg, Expression source);
/* AX or EAX, according to the mode. */
Register masm_accumulator(const InvokeState *state);

void masm_push_register(const InvokeState *state, Register reg);
/* For an immediate. ML states the size only where it must, since its PUSHW and PUSHD are long. */
Mnemonic masm_push_of_size(const InvokeState *state, uint32_t size);
void masm_push_word(InvokeState *state, Expression immediate);
void masm_push_zero_word(InvokeState *state);
/* 2 or 4: how many bytes the next PUSH takes, of a value whose lowest `size` bytes remain. */
uint32_t masm_next_push_size(const InvokeState *state, uint32_t size);

/* The bytes that the argument takes on the stack. */
uint32_t masm_slot_size(const InvokeState *state, const InvokeArgument *arg);
bool masm_wants_far_pointer(const InvokeArgument *arg);
/* Reports that the argument's size does not suit its parameter. */
void masm_report_mismatch(const InvokeState *state, const InvokeArgument *arg);

#endif
