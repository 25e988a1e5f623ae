/*
 * The state that gives a statement its meaning: the processor, the segment, the ASSUMEs, and the
 * rules of the syntax. A fragment is encoded again long after its line was read, so it keeps a
 * pointer to its context. Contexts are copied on write, so most fragments share one.
 */
#ifndef AS386_IR_CONTEXT_H
#define AS386_IR_CONTEXT_H

#include "src/ir/symbols.h"

/* An assembler whose choices as386 can repeat; see src/lower/exact/originals.c. */
typedef enum SMALL {
    ORIGINAL_NONE,
    ORIGINAL_ASM86,
    ORIGINAL_ASM286,
    ORIGINAL_ASM386,
    ORIGINAL_MASM5,
    ORIGINAL_MASM6,
} OriginalAssembler;

/*
 * Where the syntaxes give the same expression or operand different meanings. Code below grammar/
 * tests these properties, and never asks which syntax it serves; grammar/dialect.c sets them.
 */
typedef struct {
    /* Expressions. */
    bool labels_are_numbers;      /* a label is its offset, and only brackets make memory */
    bool labels_stay_relocatable; /* "label AND 15" is an error even in a flat file */
    bool offsets_from_segment;    /* OFFSET counts from the segment, not from its group */
    bool data_from_group;        /* even so, an address in data, with no OFFSET, counts from that */
    bool structures_are_zero;    /* a structure's name is 0, as an offset, not its size */
    bool length_counts_all;      /* LENGTH and SIZE cover the whole line, not its first DUP */
    bool signed_shifts;          /* SHR keeps the sign, and a negative count shifts the other way */
    bool narrow_numbers;         /* numbers are 16 bits and a sign, or 32 after .386 */
    bool distinct_types;         /* types of one size may differ; NEAR and FAR encode their size */
    bool compares_any_values;    /* registers, or labels of two segments, compare as unequal */
    bool compares_by_difference; /* A < B is A - B < 0, even where that overflows 64 bits */
    bool merges_scales;          /* [EAX*2+EAX*2] is [EAX*4] */
    bool sums_sort_registers;    /* in [EDI+ECX+4+4], the base is the first in the alphabet */
    bool dword_numbers;          /* 0FFFFFFFFh is -1 too, and SHR sees 32 bits of a negative */
    bool word_arithmetic;        /* SHL keeps 16 bits, and NOT 0FFFFh is 0; but -1 is not 0FFFFh */
    bool known_offsets; /* an offset that no linker can change is a number; see known_offsets.c */

    /* Operands and data. */
    bool only_groups_reframe;  /* after "ES:" or "data:", an offset still counts from its segment */
    bool intel_leniency;       /* LOCK may precede anything, and FSTCW takes any type of variable */
    bool cs_is_assumed;        /* CS holds what ASSUME says, and only failing that, this segment */
    bool sizes_are_explicit;   /* no size is inferred from a symbol's segment or from a value */
    bool truncates_values;     /* a value that does not fit is truncated, with a warning */
    bool has_half_precision;   /* DW takes a real number */
    bool lax_operands;         /* operands that MASM 5 let pass draw only a warning */
    bool overrides_set_frame;  /* after "ES:", an offset counts from what ES is assumed to hold */
    bool groups_set_frame;     /* likewise, but only for a group, or an external in a segment */
    bool offsets_keep_segment; /* ASSUME applies to "[BX+OFFSET x]"; "ES:OFFSET x" is a number */
    bool free_string_destination; /* the variable in "STOS x" only gives the size */
    bool free_system_registers;   /* MOV with CR0 and the like needs no .386P */
    bool second_register_is_base; /* of two with no scale; see index_is_base */
    bool dwords_are_offsets;      /* in a 32-bit segment, "DD x" is never a 16:16 pointer */
    bool doubts_masm_forms;       /* warn of what Intel refuses, if it can be read in two ways */
    bool doubts_narrow_addresses; /* warn of "MOV AL, OFFSET x", and of "[BX]" in a flat program */
    bool doubts_overrides;        /* warn of "CALL CS:f", which is far to ML 6 and near to MASM 5 */
    bool pushes_by_target; /* PUSH of an address is as wide as its segment, not as the code */
    /* The order in which segment registers are tried when the default one does not reach. */
    Register overrides[SEGMENT_REGISTER_COUNT];

    /* Jumps and calls. */
    bool frameless_branches;     /* a near jump may go to any segment, and the linker frames it */
    bool absolute_targets;       /* the number in "JMP 100h" is an address for the linker */
    bool jumps_by_assumption;    /* a near jump may go to the segment that CS is assumed to hold */
    bool far_numbers;            /* "FAR PTR 600h" is that offset in paragraph 0 */
    bool padded_jumps;           /* a forward JMP without SHORT keeps three bytes, with a NOP */
    bool short_external_jumps;   /* before the 80386, a Jcc out of the segment is short */
    bool near_jumps_to_far;      /* a JMP to a far label of the same segment is near */
    bool near_calls_to_far;      /* a CALL to one is PUSH CS and a near CALL */
    bool far_externals_anywhere; /* one that is declared in a segment need not lie in it */
    bool typed_pointers_are_memory; /* "JMP DWORD PTR data:4" is indirect */
    bool far_conditions;            /* a Jcc that is FAR, or NEAR before the 80386, is two jumps */
    bool no_long_conditions;        /* before the 80386, a Jcc that is out of range is an error */
    bool code_runs_in_group; /* with no ASSUME CS, a far branch loads CS with the target's group */
    bool sized_by_passes;    /* relaxation first tries NASM's method; see src/layout/relax.c */

    /* The original's sizes, for --exact and for hard-coded distances (src/layout/counted.c). */
    OriginalAssembler original;
    bool wraps_words;         /* see Original */
    bool exact;               /* every instruction has the original's form and size */
    bool keeps_counted_sizes; /* code under such a distance does; otherwise, a warning */
} Rules;

/* Where a segment ended at one of its ENDS directives. */
typedef struct SegmentClosing SegmentClosing;
struct SegmentClosing {
    Position end;
    const SegmentClosing *previous;
};

typedef struct {
    Machine machine;
    Rules rules;
    bool cpu_stated; /* by a directive, or by --cpu */
    /* What the last directive named, even above --cpu; or CPU_NONE. The language follows this. */
    Cpu directive_cpu;
    bool generates_8086_only;       /* code that the assembler adds by itself must run on an 8086 */
    Segment *segment;               /* NULL outside every segment */
    const SegmentClosing *closings; /* the latest first */
    /* ASSUME, by segment register: a segment, group or external, perhaps undefined; or NULL. */
    Symbol *assumed[SEGMENT_REGISTER_COUNT];
    const Group *offset_group; /* FLAT, if OPTION OFFSET has 32-bit offsets count from it */
    const Type *pointees[8];   /* what ASSUME says that each general register points to */
    uint32_t signed_registers; /* a bit for each Register that ASSUME gave a signed type */
} Context;

#endif
