/*
 * The intermediate representation (IR): the program as pass one leaves it, the same for every
 * syntax. It is a symbol table, and segments of bytes and fragments (segment.h).
 */
#ifndef AS386_IR_PROGRAM_H
#define AS386_IR_PROGRAM_H

#include "src/diag/diagnostics.h"
#include "src/expr/value.h"
#include "src/ir/segment.h"
#include "src/ir/settings.h"
#include "src/module/trace.h"

typedef enum SMALL { EQUATE_WAITING, EQUATE_VISITING, EQUATE_RESOLVED, EQUATE_FAILED } EquateState;

/*
 * The value of an EQU or "=". It keeps its definition, since labels in it move during relaxation.
 */
struct Equate {
    Value value;
    Expression definition;
    const Context *context;
    const Symbol *symbol;
    Equate *root_cause; /* if it failed: the equate whose own definition has the error */
    Text text;          /* as written, where the syntax may want it as text; else empty */
    EquateState state;
    bool circular;
    bool is_lazy;    /* an error in it is reported only if it is used */
    bool superseded; /* made by an earlier pass */
    /* Under --exact, the traits of its definition; see src/lower/exact/traits.h. */
    bool was_forward;
    bool is_word;
};

typedef enum SMALL {
    SPECULATE_NUMBER,
    SPECULATE_CONDITION,
    /* A condition that is assumed false at first, so that the code under it starts short. */
    SPECULATE_FALSE,
} SpeculationKind;

/* A value that the front end needed before relaxation could know it; see speculation.h. */
typedef struct {
    Expression expression;
    const Context *context;
    int64_t estimate; /* with the sizes as pass one had guessed them */
    int64_t answer;   /* what the front end was told */
    SpeculationKind kind;
} Speculation;

/* The true value of a speculation in one run, for use in the next. */
typedef struct {
    uint64_t site_id; /* identifies the statement, the same from run to run */
    int64_t value;
    int64_t estimate;
    SpeculationKind kind;
} Prediction;

typedef VECTOR(Prediction) Predictions;

/* A public symbol. */
typedef struct {
    Symbol *symbol;
    const char *name; /* as the module exports it */
    Location at;
    /* For a syntax whose labels have no type, and so states these with the export. */
    Meaning meaning;
    Equate *size; /* or NULL */
} Export;

/* The bytes of one statement, whose offsets are not yet known. */
typedef struct {
    RangeKind kind;
    uint8_t copy_length; /* as in TracedRange */
    uint32_t line;
    Location at;
    TimingCase timing_case; /* of an instruction that was not kept */
    Position start;
    Position end;
    SourceInstruction *instruction; /* if it was kept, to be lowered again; otherwise NULL */
} PendingRange;

/* Lets a front end see each definition of a symbol. `call` may be NULL. */
typedef struct {
    void (*call)(void *front_end, Symbol *symbol);
    void *front_end;
} DefinitionHook;

typedef struct {
    Arena arena;
    const Settings *settings;
    Sources *sources;
    Diagnostics *diagnostics;
    SymbolTable symbols;
    VECTOR(Segment *) segments;
    VECTOR(Group *) groups;
    VECTOR(External *) externals;
    VECTOR(Equate *) equates;
    VECTOR(Export) exports;
    VECTOR(Symbol *) unlisted_labels;
    VECTOR(const Symbol *) assumptions; /* for remember_assumption */
    VECTOR(Buffer *) texts;             /* of text symbols, to be freed */

    Segment *implicit_segment; /* for code outside any segment; or NULL */
    Context *context;
    bool context_shared;       /* a fragment or an equate points to it, so a change needs a copy */
    uint8_t pass;              /* of the front end: 1, or 2 for a source that is read twice */
    bool parsing_done;         /* the front end is done: a symbol that is undefined now stays so */
    bool relaxation_failed;    /* and has reported that */
    uint32_t suggestions;      /* counts the searches for "did you mean", which are limited */
    uint32_t mistake_searches; /* likewise, of the tables of common mistakes */
    size_t fixed_bytes;        /* this and the next two are counted against limits */
    size_t fragment_count;
    size_t repeated_work; /* spent on DUPs and TIMES whose copies are added one by one */

    const Predictions *predictions; /* from the last run */
    uint32_t next_prediction;
    VECTOR(Speculation) speculations;
    Renaming renaming; /* that of the settings, until the source changes it */
    DefinitionHook on_definition;

    /* The front end sets what it knows of these directly; pass two fills in the rest. */
    Module *module;
    SourceDatum entry;         /* its expression is empty if there is none */
    SourceDatum stack_pointer; /* ASM86's "SS:stack:top"; likewise */
    Symbol *start_data;        /* the segments that ASM386's END gives for DS and SS; or NULL */
    Symbol *start_stack;
    bool capital_names;   /* the module has its names in capitals */
    bool sorted_segments; /* .ALPHA */

    Position dup_end; /* of the last line of data that ends in a DUP, for `skips_after_dup` */

    Trace *trace;              /* NULL if none is wanted */
    bool brief_trace;          /* it serves only a listing */
    bool lists_instructions;   /* each one is kept, for src/layout/counted.c */
    bool records_instructions; /* in `ranges`: for either of those, or for line numbers */
    VECTOR(PendingRange) ranges;
    VECTOR(Symbol *) traced_uses; /* for each of the trace's uses */
} Program;

/* The caller sets the settings, sources, diagnostics, predictions, module and trace first. */
void program_start(Program *program);
/* Empties the segments for a second reading of the source, and keeps every symbol. */
void program_start_second_pass(Program *program);
void program_free(Program *program);

/* The current context, for the caller to change. Earlier statements do not see the change. */
Context *program_change_context(Program *program);
/* The current context, for the caller to keep. Later changes do not affect it. */
const Context *program_keep_context(Program *program);

/* Adds a segment under the symbol's name, without opening it. */
Segment *program_add_segment(Program *program, Symbol *symbol, Location at);
Group *program_add_group(Program *program, Symbol *symbol, Location at);
/* Opens the segment that holds code outside any SEGMENT. */
Segment *program_open_implicit_segment(Program *program);

static inline Segment *program_segment(Program *program)
{
    Segment *segment = program->context->segment;
    return segment ? segment : program_open_implicit_segment(program);
}

/* The location counter. */
static inline Position program_here(Program *program)
{
    return segment_end(program_segment(program));
}

#endif
