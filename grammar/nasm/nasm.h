/*
 * The front end for NASM's syntax: its state, and a map of its files.
 *
 * It reads the source once, a line at a time, and adds to the Program as it goes. A forward
 * reference stays in an expression, which is evaluated later. Each line passes through these
 * stages:
 *
 *   1. preproc/substitute.h   text: join lines that end in a backslash, put in %1 and %[...]
 *   2. preproc/table.h        a %directive runs and goes no further; nor does a line in a false %if
 *   3. syntax/lexer.h         text to tokens
 *   4. preproc/single_line/   tokens: expand single-line macros (%define)
 *   5. dispatch.h             a multi-line macro's call pushes its body onto the input, to come
 *                             back at stage 1; on any other line, define the label
 *   6. syntax/retag.h         give context-dependent tokens their kinds
 *   7. syntax/parser.y        parse; the actions build postfix expressions (syntax/actions.h).
 *                             The commonest lines take a short cut (syntax/plain_statement.h)
 *   8. instructions.h,        hand the statement to the IR builder
 *      directives/
 *
 * nasm.c runs stages 1 to 4, and dispatch.c the rest.
 *
 * To add a directive:
 *   1. In syntax/parser.y, add a token to the %token line of the directives, beside ALIGN, and
 *      write its rule. Make that an alternative of `data` if TIMES should be able to repeat it.
 *   2. In syntax/keywords.c, add the row {"name", {TOKEN_DIRECTIVE, TOKEN_YOURS}}.
 *   3. Write the function that the rule calls, in directives/; cpu.c is a short model. Any state
 *      that outlives the line goes in directives/state.h. One that emits bytes first asks
 *      nasm_can_emit, and afterwards calls trace_range for the listing, as data.c does.
 *   4. If its operands are bare words, as in "cpu x86-64", add a case to nasm_retag.
 *   5. Add a test case. NASM itself judges those in tests/cases/nasm, so one for a directive that
 *      NASM lacks goes in tests/cases/core.
 *
 * To add a %directive, see preproc/table.h.
 */
#ifndef AS386_GRAMMAR_NASM_NASM_H
#define AS386_GRAMMAR_NASM_NASM_H

#include "grammar/input/input.h"
#include "grammar/nasm/directives/state.h"
#include "grammar/nasm/preproc/state.h"
#include "grammar/nasm/syntax/lexer.h"
#include "grammar/nasm/syntax/statement.h"

struct Nasm {
    Program *program;
    Input input;
    ListingState listing;
    Buffer *expanded;   /* receives the preprocessed source, for -E; or NULL */
    bool plain_include; /* as in Dialect */
    Buffer scratch;     /* temporary text; any function may overwrite it */

    NasmPreprocessor preprocessor;

    /* The current line. */
    NasmLexer lexer;
    NasmTokens tokens;
    NasmStatement statement;

    /* What the directives remember from line to line. */
    NasmLabels labels;
    NasmSections sections;
    VECTOR(NasmStructure) structures; /* innermost last */

    unsigned orphan_searches; /* how many labels with no colon have had their spelling checked */
};

/* Records a line in the trace that listings are made from. `skipped`: it is in a false %if. */
static inline void nasm_trace_line(Nasm *nasm, const Line *line, bool skipped)
{
    if (nasm->program->trace) {
        input_trace_line(&nasm->input, line, nasm->listing, skipped);
    }
}

#endif
