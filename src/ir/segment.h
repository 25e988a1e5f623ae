/*
 * A segment under construction. Whatever pass one can encode at once goes into one buffer of fixed
 * bytes. Everything else is a fragment, which records where it stands among those bytes:
 *
 *     xor ax, ax          bytes:      33 C0 | 40 | C3
 *     jz  done            fragments:        JZ   ALIGN
 *     inc ax
 *     align 4
 *     done: ret           done is the Position {2 fragments, 3 bytes}
 *
 * An address is the fixed bytes before it plus the sizes of the fragments before it. So when a
 * fragment grows, no byte moves and no label has to be updated.
 */
#ifndef AS386_IR_SEGMENT_H
#define AS386_IR_SEGMENT_H

#include "src/expr/expression.h"
#include "src/ir/context.h"
#include "src/module/module.h"

/* How much an original assembler's first pass knows of an operand (src/lower/exact/forward.c). */
typedef enum SMALL {
    GUESS_NONE,       /* its type and its size, at least */
    GUESS_ALL,        /* nothing: it names a symbol that is defined further on */
    GUESS_ADDRESS,    /* its type, from a field that is defined already */
    GUESS_SUBTRAHEND, /* it is "known - later", of two addresses */
    GUESS_ZERO,       /* it is the TYPE of such a symbol, which is taken for 0 */
} Guess;

/*
 * An operand as written. The members after the expression are for NASM's syntax, which states with
 * keywords what PTR states inside an expression.
 */
typedef struct {
    Expression expression;
    uint8_t size; /* in bytes, or 0 */
    BranchDistance distance;
    Width address_width;    /* "[dword x]" */
    uint8_t min_field_size; /* "[byte bx]"; relaxation raises it as the field grows */
    bool loose_size;        /* as in Operand */
    bool keep_scale;        /* likewise */
    bool is_forward;        /* a forward reference; known only where original sizes count */
    Guess guess;            /* likewise */
} SourceOperand;

/* An instruction as written: its operands are not yet evaluated. */
typedef struct {
    const Context *context; /* set when it is added to the program */
    Location at;
    Mnemonic mnemonic;
    Prefixes prefixes;
    bool is_pointer;          /* its two operands are the halves of "selector:offset" */
    bool has_forward_ref;     /* it uses a symbol that was undefined at its line */
    bool keeps_original_size; /* under --exact, or if a hard-coded distance spans it */
    uint8_t operand_count;
    SourceOperand *operands;
} SourceInstruction;

/* How a number is stored as data. */
typedef enum SMALL { DATUM_BINARY, DATUM_BCD, DATUM_REAL } DatumForm;

/* One value of a data directive, as written. */
typedef struct {
    const Context *context;
    Expression expression;
    uint8_t size;
    DatumForm form;
} SourceDatum;

/* DUP or TIMES: copies of a pattern. With no pattern, the space is reserved and not written. */
typedef struct {
    const Context *context;
    Expression count_expression; /* empty if the count was known */
    int64_t count;
    uint64_t unit; /* the bytes in one copy */
    const uint8_t *pattern;
} Repetition;

enum {
    FILL_BY_CONTENTS = -1, /* NOPs in code, zeros in data */
    FILL_NOTHING = -2,     /* the padding is only reserved */
};

typedef struct {
    Machine machine;
    uint32_t boundary;
    int16_t fill; /* a byte, or one of the two above */
} Alignment;

typedef enum SMALL {
    FRAGMENT_INSTRUCTION,
    FRAGMENT_DATUM,
    FRAGMENT_REPETITION,
    FRAGMENT_ALIGN,
    FRAGMENT_ORG
} FragmentKind;

/* A statement whose size or bytes were not known in pass one. */
typedef struct {
    /* the sizes of this fragment and all before it; an ORG's may be negative */
    int64_t total;
    union {
        SourceInstruction *instruction;
        SourceDatum *datum; /* also an ORG's operand */
        Repetition *repetition;
        Alignment *alignment;
    } as;
    uint32_t offset; /* the fixed bytes before it */
    /* how many variable-size fragments there are up to here, with this one */
    uint32_t relax_region;
    Location at;
    FragmentKind kind;
    bool size_is_final; /* though its bytes may still be unknown */
    uint8_t length;     /* of an instruction; assign_addresses carries it into `total` */
} Fragment;

struct Segment {
    Symbol *symbol;
    SegmentAttributes attributes;
    Group *group;
    uint32_t index;
    bool implicit; /* holds the code outside any segment, and every segment register reaches it */
    bool is_code;
    uint8_t code_widths; /* WIDTH_16 and WIDTH_32 as bits: the modes of its instructions */
    bool width_stated;
    bool referred_to; /* by a fixup or a symbol of the module */
    Buffer bytes;
    VECTOR(Fragment) fragments;
};

struct Group {
    Symbol *symbol;
    uint32_t index;
    bool is_flat;
};

static const int64_t SEGMENT_LIMIT = (int64_t)1 << 32;

/* A size beyond the limit is clamped to just beyond it, so that sums of sizes cannot overflow. */
static inline int64_t repetition_size(const Repetition *repetition)
{
    uint64_t most = repetition->unit ? (uint64_t)SEGMENT_LIMIT / repetition->unit : UINT64_MAX;
    return (uint64_t)repetition->count > most ? SEGMENT_LIMIT + 1
                                              : repetition->count * (int64_t)repetition->unit;
}

/* The padding up to the next boundary: -address modulo a power of two. */
static inline int64_t alignment_size(const Alignment *alignment, int64_t address)
{
    return (int64_t)((0 - (uint64_t)address) & (alignment->boundary - 1));
}

static inline Position segment_end(Segment *segment)
{
    return (Position){segment, segment->fragments.count, (uint32_t)segment->bytes.length};
}

static inline Position fragment_position(Segment *segment, uint32_t index)
{
    return (Position){segment, index, segment->fragments.items[index].offset};
}

/* The fragment that starts at a position from fragment_position. */
static inline Fragment *fragment_at(Position position)
{
    return &position.segment->fragments.items[position.fragments];
}

/* The offset in the segment, with the sizes that the fragments have now. */
static inline int64_t position_address(Position position)
{
    return position.offset + (position.fragments
                                  ? position.segment->fragments.items[position.fragments - 1].total
                                  : 0);
}

/*
 * Two positions in the same region have no variable-size fragment between them, so their difference
 * is a constant even before relaxation.
 */
static inline uint32_t position_relax_region(Position position)
{
    return position.fragments
               ? position.segment->fragments.items[position.fragments - 1].relax_region
               : 0;
}

static inline int64_t fragment_size(const Segment *segment, uint32_t index)
{
    const Fragment *fragment = &segment->fragments.items[index];
    return fragment->total - (index ? fragment[-1].total : 0);
}

#endif
