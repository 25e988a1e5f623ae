/* Everything in force at a statement that bears on its meaning. Statements share one until it
 * changes. */
#ifndef AS386_IR_CONTEXT_H
#define AS386_IR_CONTEXT_H

#include "src/ir/symbols.h"

/* Where the syntaxes give the same expression or operand different meanings. */
typedef struct {
    bool offsets_from_segment;   /* OFFSET counts from the segment, not from its group */
    bool overrides_set_frame;    /* after "ES:" it counts from whatever ES is assumed to hold */
    bool structures_are_zero;    /* a structure's name is 0, as an offset, not its size */
    bool length_counts_all;      /* LENGTH and SIZE take in the whole line, not its first DUP */
    bool signed_shifts;          /* SHR keeps the sign, and a negative count shifts the other way */
    bool narrow_numbers;         /* numbers have a word and a sign, or a dword after .386 */
    bool distinct_types;         /* types of one size may differ; NEAR and FAR tell their size */
    bool padded_jumps;           /* a forward JMP without SHORT keeps its three bytes */
    bool near_when_possible;     /* a far label in the same segment is reached by a near transfer */
    bool bare_names_are_numbers; /* only brackets make memory, and no ASSUME applies */
    bool no_long_conditions;  /* before the 80386, a condition that is out of reach is an error */
    bool cuts_values;         /* a value that does not fit is cut, with a warning */
    bool sized_by_passes;     /* of several layouts that are right, the one that NASM reaches */
    bool sums_sort_registers; /* in [EDI+ECX+4+4], the base is the first in the alphabet */
    bool doubts_nasm;         /* nothing marked the syntax, and some lines look like NASM's */
    bool lax_operands;        /* operands that old sources got away with draw only a warning */
    /* The order in which segment registers are tried when the default one does not reach. */
    Register overrides[SEGMENT_REGISTER_COUNT];
} Rules;

typedef struct {
    Machine machine;
    Rules rules;
    bool cpu_stated;
    bool cautious;    /* the assembler itself adds nothing that an 8086 could not run */
    Segment *segment; /* NULL outside every segment */
    /* By register number: a segment, group or external, perhaps not yet defined; or NULL. */
    Symbol *assumed[SEGMENT_REGISTER_COUNT];
    const Type *pointees[8]; /* what ASSUME says that each general register points to */
} Context;

#endif
