/*
 * Lowering: from an instruction as written, whose operands are expressions, to machine instructions
 * and their bytes, using the values that its symbols have at the moment.
 *
 * Pass one, relaxation and pass two all call this, so an instruction's size is always the length of
 * real bytes and never a separate calculation.
 */
#ifndef AS386_LOWER_LOWER_H
#define AS386_LOWER_LOWER_H

#include "src/expr/evaluate.h"

/* What the encoder was given, what it made, and why the instruction is there. */
typedef struct {
    Instruction instruction;
    Encoding encoding;
    Cause cause;
} MachineInstruction;

/* An instruction and its NOPs: three for an immediate, and four for a displacement. */
enum { MAX_OUTPUT = 8 };

enum { SHORT_JUMP_LENGTH = 2 };

typedef struct {
    /* What the caller sets. */
    Program *program;
    const SourceInstruction *source;
    Position here;
    DiagnosticMode mode;
    bool optimistic; /* assume that each provisional value needs the smallest field */

    /* The results. Most statements are one instruction; a few need others before or after it. */
    MachineInstruction output[MAX_OUTPUT];
    uint8_t output_count;
    uint8_t main_index;         /* the one that has the source's operands */
    uint8_t length;             /* of them all, in bytes */
    Value values[MAX_OPERANDS]; /* of each operand that is not a register */
    Value selector;             /* of a pointer operand */
    uint8_t assumed;            /* a bit for each operand whose segment register ASSUME chose */
    Resolution resolution;      /* of the length and of every byte outside a fixup */
    bool relocatable;           /* some operand needs a fixup */
    bool has_warning;
    bool pushes_segment; /* a far call is made as PUSH CS and a near one */
    bool refused;        /* the operands are valid, but the encoder has no form for them */
} Lowering;

/*
 * Sets up a silent lowering. The results are large, and are left for lower_instruction to fill in.
 */
static inline void lowering_start(Lowering *lowering, Program *program,
                                  const SourceInstruction *source, Position here)
{
    lowering->program = program;
    lowering->source = source;
    lowering->here = here;
    lowering->mode = SILENT;
    lowering->optimistic = false;
}

static inline const Instruction *main_instruction(const Lowering *lowering)
{
    return &lowering->output[lowering->main_index].instruction;
}

/* False on an error, which is reported only in REPORT mode. */
bool lower_instruction(Lowering *lowering);

/* Lowers the instruction fragment at a position, without reporting errors. */
static inline bool lower_fragment(Lowering *lowering, Program *program, Position here,
                                  bool optimistic)
{
    lowering_start(lowering, program, fragment_at(here)->as.instruction, here);
    lowering->optimistic = optimistic;
    return lower_instruction(lowering);
}

/* Reports an error, in REPORT mode. Always false. */
bool lowering_fail(const Lowering *lowering, Location at, const char *format, ...)
    PRINTF(3, 4) COLD;
void lowering_warn(Lowering *lowering, Warning warning, Location at, const char *message) COLD;

#endif
