/*
 * The preprocessor's state. It knows two kinds of macro. A single-line macro (%define) is a
 * NasmDefinition, and is expanded among a line's tokens. A multi-line macro (%macro) is a
 * NasmMacro, and its lines are fed back into the input.
 */
#ifndef AS386_GRAMMAR_NASM_PREPROC_STATE_H
#define AS386_GRAMMAR_NASM_PREPROC_STATE_H

#include "grammar/input/input.h"
#include "grammar/nasm/syntax/token.h"

/* An entry of the context stack, made by %push. */
typedef struct {
    const Symbol *name; /* or NULL */
    uint32_t id;        /* makes its %$names unique */
} NasmContext;

/* The procedure's stack frame that %arg and %local are describing. */
typedef struct {
    size_t model;      /* chosen by %stacksize: a row of the table in stack_frame.c */
    int64_t arguments; /* bytes so far */
    int64_t locals;    /* bytes so far */
} NasmStackFrame;

typedef struct {
    Arena arena;
    SymbolTable names;       /* case-insensitive; each symbol holds the NasmOverloads of its name */
    unsigned any_case_flags; /* NasmWordFlags that every word is taken to have: see macro_names.c */
    VECTOR(struct NasmMacro *) macros; /* every one ever defined, so that they can be freed */
    struct NasmCall *call;             /* the innermost multi-line macro call, or NULL */
    VECTOR(NasmContext) contexts;
    uint32_t next_id; /* for the next call or context: the N of its "..@N." labels */
    NasmStackFrame stack_frame;
    unsigned used_packages; /* a bit for each row of the table in packages.c */
    unsigned depth;         /* of calls within the arguments of single-line macros and functions */
    bool keeps_empty_arguments; /* set by "%pragma preproc sane_empty_expansion" */
    bool ends_in_empty_text;    /* the current line ends in a space and an expansion to nothing */

    /* Work space for expand.c. Like the buffers below, it is reused from line to line. */
    NasmTokens pending;
    NasmTokens output;
    VECTOR(uint32_t) bounds;
    Arena spellings; /* the text of generated tokens */
    size_t spellings_size;

    /* For assign.c: the text of the macro being defined. */
    Buffer value;

    /* For substitute.c: the line after each of its steps. */
    LineBuilder joined;
    LineBuilder with_arguments;
    LineBuilder with_indirections[2]; /* used in turn, since each is built from the other */
} NasmPreprocessor;

/* The lexer must have been started, since this defines the predefined macros. */
void nasm_start_preprocessor(Nasm *nasm);
void nasm_free_preprocessor(NasmPreprocessor *preprocessor);

#endif
