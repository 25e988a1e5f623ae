/*
 * The front end for MASM and ASM386 source. This header holds the state that all its modules share.
 *
 * A line such as "again: mov ax,[bx+later]" goes through these files:
 *
 *   passes.c             pulls it from the stack of files and macro expansions
 *   dispatch.c           defines its labels, expands its text macros, and runs the statement
 *   syntax/lexer.l       splits it into tokens
 *   syntax/classify.c    decides whether it is an instruction, a directive or a macro call
 *   syntax/parser.y      turns its operands into postfix expressions (see also parse_cache.c)
 *   instructions.c       adds the instruction to the program
 *
 * Directives are rows of tables: see directives/table.h. They are implemented in directives/,
 * macro/, types/ and hll/. Each folder declares its part of the state in its state.h.
 */
#ifndef AS386_GRAMMAR_MASM_MASM_H
#define AS386_GRAMMAR_MASM_MASM_H

#include "grammar/asm386/mpl/mpl.h"
#include "grammar/front_end.h"
#include "grammar/masm/directives/state.h"
#include "grammar/masm/hll/state.h"
#include "grammar/masm/macro/state.h"
#include "grammar/masm/statement.h"
#include "grammar/masm/syntax/state.h"
#include "grammar/masm/syntax/token_cache.h"
#include "grammar/masm/types/state.h"
#include "src/expr/evaluate.h"

/* The bits of Symbol.front_end_flags. */
enum {
    DEFINED_UNDER_IF1 = 1 << 0,  /* its latest definition is in a block that pass 2 skips */
    NAMED_BY_COMM = 1 << 1,      /* by a COMM with no type, so DB or DW will make it communal */
    USED_AS_MNEMONIC = 1 << 2,   /* was taken for an instruction that came after the 80386 */
    HAS_LOCAL_NAMESAKE = 1 << 3, /* some procedure has a symbol of its own with this name */
};

/* The state that is reset at the start of each pass over the source. */
typedef struct {
    Input input;
    Mpl *mpl;        /* ASM386's macro preprocessor, or NULL */
    Dialect dialect; /* the requested one, as OPTION has changed it */
    SegmentState segments;
    CpuState cpu;
    TypeState types;
    MacroPassState macros;
    HllState hll;
    bool is_named;          /* a NAME directive has named the module */
    Symbol *last_anonymous; /* the latest "@@" label, or NULL */
    ListingState listing;
    VECTOR(ListingState) saved_listings; /* the stack of ASM386's $SAVE and $RESTORE */
    VECTOR(SavedContext) saved_contexts; /* the stack of PUSHCONTEXT and POPCONTEXT */
} Pass;

struct Masm {
    Program *program;
    const ParseRequest *request;
    Pass pass;
    bool needs_second_pass;
    DiagnosticsCheckpoint first_checkpoint; /* the diagnostics as they stood before pass 1 */
    uint32_t suggestions; /* counts the searches for "did you mean", which are slow */

    Scanner scanner;
    Text later_batches; /* the rest of a long data statement, not yet scanned: see long_data.h */
    TokenCache token_cache;
    ParserState parser;
    ParsedOperands parsed;
    VECTOR(const Directive *) directives; /* indexed by the directive's Keyword.value */
    uint32_t skipping_initials; /* initial_bit of each directive that runs in a false branch */

    Model model;       /* from .MODEL */
    Language language; /* the default calling and naming convention */
    bool far_stack;    /* FARSTACK: the stack is outside DGROUP */

    MacroState macros;
    VECTOR(LineBuilder *) spare_builders; /* the pool behind masm_borrow_builder */
};

void masm_error(const Masm *masm, Location at, const char *format, ...) PRINTF(3, 4) COLD;

/*
 * Gives an empty LineBuilder from a pool. Rewriting one line may run a macro function that rewrites
 * others, so several can be in use at once.
 */
LineBuilder *masm_borrow_builder(Masm *masm);
/* Accepts NULL. */
void masm_return_builder(Masm *masm, LineBuilder *builder);
void masm_free_builders(Masm *masm);

/* The source location of a part of the statement's text. */
static inline Location statement_location(const Statement *statement, Text part)
{
    return line_location_of(statement->line, part);
}

#endif
