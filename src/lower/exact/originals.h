/*
 * The behaviour of the original assemblers, as data: which form each chooses among equivalent ones,
 * what its first pass guesses about a forward reference, and what it writes in an object. The other
 * files of this folder apply it. Under --exact all of it applies. Without that option only the
 * sizes do, and only to the instructions that a hard-coded distance spans, as in "jc $+5".
 */
#ifndef AS386_LOWER_EXACT_ORIGINALS_H
#define AS386_LOWER_EXACT_ORIGINALS_H

#include "src/expr/expression.h"
#include "src/ir/context.h"

/* When a wrong guess at a size stops the assembler; see src/layout/phase_errors.c. */
typedef enum SMALL { PHASE_UNCHECKED, PHASE_AT_LABELS, PHASE_AT_ONCE } PhaseRule;

/* A property that a row does not list is false. */
typedef struct {
    const char *title; /* as messages name it */

    /* Forms, whether or not there is a forward reference. */
    bool long_accumulator; /* ADD AX,1 is 05 01 00, though 83 C0 01 is no longer */
    bool unsigned_words;   /* 0FFFFh is not -1, so it does not fit a sign-extended byte */
    bool long_logic;       /* AND, OR and XOR never take a sign-extended byte */
    bool long_return;      /* RET 0 keeps its operand */
    bool near_is_a_type;   /* JMP NEAR PTR may still be short */
    bool short_is_a_hint;  /* CALL SHORT is near, and so is a JMP SHORT that cannot be short */
    bool long_unsized;     /* an immediate that gives memory its size is not sign-extended */
    bool word_offsets;     /* a number that is made with OFFSET keeps its full field */
    bool word_distances;   /* so does an immediate that is a difference of labels */
    bool unsigned_displacements; /* [BX+0FFFFh] is not [BX-1] */

    /* Forward references. */
    bool reserves_room;           /* pass one guesses a size, and pass two fills it with NOPs */
    bool keeps_full_fields;       /* a field that pass one made a word stays one, with no NOP */
    bool reserves_near_condition; /* on the 80386, a Jcc gets room for its near form */
    bool pushes_variable;         /* the operand of PUSH is guessed to be a variable */
    bool multiplies_variable;     /* so is the last of IMUL */
    bool equates_stay_forward;    /* one that was a forward reference is one wherever it is used */
    bool type_is_zero;            /* TYPE of an unknown name is 0, and so no forward reference */
    bool guesses_from_text;       /* pass one sees only the written registers, PTR and override */
    bool fills_only_some; /* only JMP, MOV and arithmetic get NOPs; the rest, a phase error */
    PhaseRule phase_rule;
    bool outer_operator_decides; /* only the outermost operator can be one of `number_operators` */
    bool number_operators[OP_CHOOSE + 1]; /* those that tell pass one that it has a number */

    /* The rest counts only under --exact. Instructions and data: */
    Style style;              /* the order of prefixes, and the filler of ALIGN */
    bool sized_segment_moves; /* MOV with a segment register has its other operand's size */
    bool bare_status_stores;  /* SMSW, SLDT and STR to a 16-bit register have no 66h */
    bool short_far_jumps;     /* a JMP to a far label of its segment is short or far, never near */
    bool no_long_conditions;  /* before the 80386, a Jcc that is out of range is an error */
    bool writes_unknowns;     /* "?" is written as zeros, except alone in a DUP */
    bool nop_for_wait;        /* FNINIT and its like have a NOP where FINIT has its WAIT */
    bool intel_leniency;      /* as in Rules */
    bool skips_after_dup;     /* ALIGN and EVEN write nothing directly after a DUP */
    bool first_sizes_strings; /* of MOVS or CMPS with operands of two sizes, the first decides */
    bool long_sized_pushes;   /* PUSHW, PUSHD and PTR keep the full immediate of a PUSH */
    bool own_generated_code;  /* PROC, INVOKE, .IF and .EXIT make ML's code; see grammar/masm/hll */
    bool segment_prefix_last[MNEMONIC_COUNT]; /* those that do not follow `style` */
    bool always_waits[MNEMONIC_COUNT];        /* those that get a WAIT on any coprocessor */

    /* Names and expressions. */
    uint8_t name_length;           /* how many characters of a name count; 0 for all */
    bool known_offsets;            /* as in Rules */
    bool capital_segments;         /* segments, groups and classes are named in capitals */
    bool exports_alias_target;     /* after "a EQU b", PUBLIC a makes b public */
    bool forward_equates_are_text; /* an EQU that has a forward reference is a text macro */
    bool wraps_words; /* before .386, a sum or a product keeps 16 bits, except in DD and wider */
    bool inner_override_wins;    /* "ES:DS:x" is "DS:x" */
    bool type_drops_registers;   /* see faults.c */
    bool assigns_bare_addresses; /* likewise */
    bool subtracts_bare_offsets; /* "external - label" takes off only the label's offset */

    /* Fixups; see frames.c. */
    bool fixes_near_branches;       /* a near branch has a fixup even within its segment */
    bool writes_verbatim;           /* see Module.verbatim */
    bool labels_keep_assumptions;   /* the ASSUME at a label frames its branches, SEG and PUBLIC */
    bool branches_frame_externals;  /* a branch to an external has the external's own frame */
    bool overrides_frame_absolutes; /* an override frames even a variable of an AT segment */
    bool registers_frame_numbers;   /* a segment register frames OFFSET x and an ABS external */
    bool registers_frame_externals; /* and an external that was declared in no segment */
} Original;

const Original *original_of(OriginalAssembler assembler);

/* The assembler to imitate in everything. Without --exact, a row that is all false. */
static inline const Original *exact_original(const Context *context)
{
    return original_of(context->rules.exact ? context->rules.original : ORIGINAL_NONE);
}

#endif
