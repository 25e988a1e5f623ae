/*
 * A Trace records what each line of a source became. Listings, explanations and the boot checks are
 * made from it. It is kept only when one of them is asked for.
 *
 * A full trace has every instruction as the encoder was given it. A brief one, which is enough for
 * a listing and a fifth of the size, has only its bytes and what its clock count depends on.
 */
#ifndef AS386_MODULE_TRACE_H
#define AS386_MODULE_TRACE_H

#include "encoding/timing_case.h"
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

/* A line that the front end read. */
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

/*
 * How a line is stored. Most lines of a file differ from an earlier one only in their place, so
 * they share its TracedLine, and take 8 bytes rather than 40.
 */
typedef struct {
    uint32_t leader;   /* that line: an index into `leaders` */
    uint16_t distance; /* from its first character; 0 for the leader itself */
    uint16_t length;   /* of any other */
} PackedLine;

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

/* What an explanation needs: the encoder's last input, even if it could not be encoded. */
typedef struct {
    Instruction instruction;
    TracedOperand operands[MAX_OPERANDS];
} InstructionDetail;

/* A range of a segment's bytes that one statement made. A line may make several. */
typedef struct {
    uint32_t line;    /* into `lines` */
    uint32_t segment; /* into the module's segments */
    uint32_t offset;
    uint32_t length;
    Location at;
    RangeKind kind;
    uint8_t copy_length; /* of an instruction whose copies under TIMES are this data; or 0 */
    /* The rest is for an instruction. */
    bool refused : 1;   /* the encoder reported an error */
    bool has_fixup : 1; /* so the encoder's bytes are not the final ones */
    Cause cause;
    uint32_t code; /* where the encoder's bytes start in `code` */
    TimingCase timing_case;
    const InstructionDetail *detail; /* all zeros for data, and in a brief trace unless `refused` */
} TracedRange;

typedef struct {
    const char *name;
    const char *kind; /* "label", "variable", "number", "text", "macro", "segment", ... */
    const char *type; /* "WORD", "NEAR", a structure's name, a text macro's value; or NULL */
    int64_t value;    /* the offset in the segment, or the number */
    uint32_t segment; /* or NO_SEGMENT */
    uint32_t line;    /* of its definition: into `lines` */
    bool is_public;
} TracedSymbol;

static inline bool is_of_kind(const TracedSymbol *symbol, const char *kind)
{
    return strcmp(symbol->kind, kind) == 0;
}

/* A reference to a symbol, for the cross-reference. */
typedef struct {
    uint32_t symbol;
    uint32_t line;
} TracedUse;

/* A zeroed Trace is an empty one. It owns everything but the text of the source files. */
typedef struct {
    Arena arena;
    const char *title;
    VECTOR(TracedLine) leaders;
    VECTOR(PackedLine) lines;   /* in the order in which they were assembled */
    VECTOR(TracedRange) ranges; /* in the order of their lines */
    VECTOR(TracedUse) uses;     /* likewise */
    VECTOR(TracedSymbol) symbols;
    Buffer code;
} Trace;

/* The text is copied, unless it is a part of a source file. */
void trace_add_line(Trace *trace, const TracedLine *line, bool is_in_file);
TracedLine trace_nth_line(const Trace *trace, uint32_t index);
/* The last line, for the caller to change; or NULL if there is none. */
TracedLine *trace_change_last_line(Trace *trace);
void trace_free(Trace *trace);

#endif
