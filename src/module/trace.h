/*
 * A Trace records what each line of a source became. Listings, explanations, line numbers and the
 * boot checks are made from it. It is kept only when one of them is asked for.
 */
#ifndef AS386_MODULE_TRACE_H
#define AS386_MODULE_TRACE_H

#include "encoding/encoder/encoder.h"
#include "src/module/module.h"

enum { NO_SEGMENT = INT32_MAX, NO_SYMBOL = INT32_MAX };

typedef enum SMALL {
    LINE_READ,      /* from a file */
    LINE_EXPANDED,  /* from a macro or a repeat */
    LINE_GENERATED, /* by the assembler: a prologue, INVOKE, .IF */
} LineOrigin;

/* Which lines of a macro's expansion are listed: .XALL, .LALL or .SALL. */
typedef enum SMALL { EXPANSIONS_WITH_BYTES, EXPANSIONS_ALL, EXPANSIONS_NONE } ListedExpansions;

/* What the listing directives and controls ask for, at one line. */
typedef struct {
    bool hidden;        /* .XLIST, $NOLIST */
    bool shows_skipped; /* .LFCOND */
    bool hides_uses;    /* .XCREF */
    ListedExpansions expansions;
} ListingState;

typedef struct {
    Text text; /* as assembled, with a macro's arguments put in */
    Location at;
    uint16_t depth; /* of includes and macros */
    LineOrigin origin;
    ListingState listing;
    bool skipped;         /* in a false branch */
    bool starts_page;     /* PAGE, $EJECT */
    const char *subtitle; /* set from this line on, or NULL */
} TracedLine;

typedef enum SMALL {
    RANGE_INSTRUCTION,
    RANGE_DATA,
    RANGE_STRING,   /* data that was written with a quoted string */
    RANGE_RESERVED, /* "?" */
    RANGE_PADDING,  /* ALIGN, EVEN, ORG */
} RangeKind;

/* Why the assembler emitted an instruction that differs from the one in the source. */
typedef enum SMALL {
    CAUSE_AS_WRITTEN,
    CAUSE_OPPOSITE_JUMP,  /* jumps over the next JMP: there is no near Jcc before the 80386 */
    CAUSE_ONWARD_JUMP,    /* that JMP */
    CAUSE_KEPT_LENGTH,    /* a NOP in the room that was reserved for a forward reference */
    CAUSE_FORWARD_FIELD,  /* a long form, which the original chose before it knew the value */
    CAUSE_ORIGINAL_FORM,  /* a long form that the original prefers */
    CAUSE_WORD_NUMBER,    /* a long form for a number that is made of addresses */
    CAUSE_NO_WAIT,        /* the NOP that ASM86 puts in place of a WAIT */
    CAUSE_PUSHED_SEGMENT, /* the PUSH CS that lets a near CALL call a far procedure */
    CAUSE_COUNT,
} Cause;

typedef struct {
    Location at;     /* NOWHERE if the assembler supplied the operand */
    uint32_t symbol; /* the first symbol in it: an index into `symbols`, or NO_SYMBOL */
    bool assumed;    /* its segment register came from ASSUME, not from an override */
} TracedOperand;

/* A range of a segment's bytes that one statement made. A line may make several. */
typedef struct {
    RangeKind kind;
    uint8_t
        copy_length;  /* of an instruction under TIMES, whose copies are one RANGE_DATA; else 0 */
    uint32_t line;    /* into `lines` */
    uint32_t segment; /* into the module's segments */
    uint32_t offset;
    uint32_t length;
    Location at;
    /* The rest is for an instruction: the encoder's last input, even if it could not be encoded. */
    bool refused; /* the encoder reported an error */
    Cause cause;
    Instruction instruction;
    TracedOperand operands[MAX_OPERANDS];
} TracedRange;

typedef struct {
    const char *name;
    const char *kind; /* "label", "variable", "number", "text", "macro", "segment", ... */
    const char *type; /* "WORD", "NEAR", a structure's name, a text macro's value; or NULL */
    uint32_t segment; /* or NO_SEGMENT */
    int64_t value;    /* the offset in the segment, or the number */
    uint32_t line;    /* of its definition: into `lines` */
    bool is_public;
} TracedSymbol;

/* A reference to a symbol, for the cross-reference. */
typedef struct {
    uint32_t symbol;
    uint32_t line;
    Location at;
} TracedUse;

/* A zeroed Trace is an empty one. It owns everything that it points to. */
typedef struct {
    Arena arena;
    const char *title;
    VECTOR(TracedLine) lines;   /* in the order in which they were assembled */
    VECTOR(TracedRange) ranges; /* in the order of their lines */
    VECTOR(TracedSymbol) symbols;
    VECTOR(TracedUse) uses;
} Trace;

void trace_free(Trace *trace);

#endif
