/* How a procedure is called, as PROC and PROTO declare it. */
#ifndef AS386_GRAMMAR_MASM_HLL_PROTO_H
#define AS386_GRAMMAR_MASM_HLL_PROTO_H

#include "grammar/masm/directives/table.h"
#include "grammar/masm/hll/codegen.h"
#include "src/module/module_query.h"

typedef struct Prototype {
    const Type **parameters; /* without the VARARG */
    uint32_t count;
    uint32_t stack_size; /* of those parameters */
    Language language;
    bool is_variadic;
    bool declared_by_proto; /* not by EXTERNDEF, so a PROC of this name need not be public */
} Prototype;

enum { MAX_SAVED_REGISTERS = 16 };

typedef enum SMALL { VISIBILITY_UNSTATED, VISIBILITY_PRIVATE, VISIBILITY_PUBLIC } Visibility;

/* The operands of PROC or PROTO. Its Arguments last only until the parser runs again. */
typedef struct {
    const Type *type;           /* NEAR or FAR, with its prototype */
    const Argument *parameters; /* with the VARARG */
    const Argument *word_count; /* ASM386's WC, or NULL */
    Text prologue_arguments;    /* what stands in angle brackets */
    Visibility visibility;
    Register saved[MAX_SAVED_REGISTERS]; /* USES */
    uint8_t saved_count;
} ProcSignature;

/* Reads what has just been parsed. After an error, the result is still usable. */
ProcSignature masm_read_signature(Masm *masm, const Statement *statement);
/* How two types with prototypes differ, in words for a message; or NULL. */
const char *masm_signature_difference(const Type *old, const Type *new);
/* Reports an error if an earlier PROTO or PROC gave the name another signature. */
void masm_check_prototype(Masm *masm, const Statement *statement, const Type *type);
/* The type of a parameter or a local variable. The default is the size of a stack slot. */
const Type *masm_stack_variable_type(Masm *masm, const Argument *argument);

/* The name that a linker sees, if the symbol has a prototype; else NULL. */
const char *masm_procedure_linker_name(Masm *masm, const Symbol *symbol, Text name);
/* The type for the operands of PROTO or TYPEDEF PROTO, which have just been parsed. */
const Type *masm_prototype_type(Masm *masm, const Statement *statement);

/* PROTO's handler. */
void masm_declare_prototype(Masm *masm, const Statement *statement);

extern const Directive masm_prototype_directives[];

/* Rounds a size up to whole words or dwords, as the stack holds it. */
static inline uint64_t stack_slot(uint64_t size, Width width)
{
    return align_up(size, width);
}

/* True for PASCAL, FORTRAN and BASIC. The other languages push the last argument first. */
static inline bool pushes_left_first(const Prototype *prototype)
{
    return prototype->language >= LANGUAGE_PASCAL;
}

/* True for C and SYSCALL, and with VARARG, where only the caller knows how much it pushed. */
static inline bool caller_pops(const Prototype *prototype)
{
    return prototype->language < LANGUAGE_STDCALL || prototype->is_variadic;
}

#endif
