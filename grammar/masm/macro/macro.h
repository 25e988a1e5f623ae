/*
 * The types of MASM's macro processor, which works on text, before a line is parsed. A body is cut
 * once, when it is defined (body.c), into pieces of literal text and references to parameters:
 *
 *     load MACRO reg, value
 *          mov  reg, value        "mov  "  <parameter 0>  ", "  <parameter 1>
 *          ENDM
 *
 * A call splits its arguments (arguments.c) and pushes a frame on the input stack, which joins
 * pieces and arguments into one line at a time (call.c). A repeat block is a nameless macro whose
 * frame starts again at its end (repeat.c). Text macros are replaced within a line (text/).
 */
#ifndef AS386_GRAMMAR_MASM_MACRO_MACRO_H
#define AS386_GRAMMAR_MASM_MACRO_MACRO_H

#include "grammar/masm/masm.h"

/* A part of a Buffer, kept as an offset because the bytes move when the buffer grows. */
typedef struct {
    uint32_t start;
    uint32_t length;
} BufferRange;

static inline Text range_text(const Buffer *buffer, BufferRange range)
{
    return (Text){buffer_text(buffer).start + range.start, range.length};
}

/* From `start` to the buffer's present end. */
static inline BufferRange range_from(const Buffer *buffer, size_t start)
{
    return (BufferRange){(uint32_t)start, (uint32_t)(buffer->length - start)};
}

/* The ranges are in the macro's `text`. */
typedef struct {
    BufferRange name;
    BufferRange default_value; /* ":=text" */
    bool required;             /* ":REQ" */
    bool is_vararg;            /* ":VARARG": it takes all the remaining arguments */
} MacroParameter;

enum { NO_PARAMETER = INT32_MAX };

/* Literal text of a body, or the position of a parameter in it. */
typedef struct {
    BufferRange text;
    uint32_t parameter; /* or NO_PARAMETER */
    uint32_t offset;    /* of its source text from the start of the body, for error locations */
    bool pinned;        /* all its columns have that one location */
    bool ends_line;
    bool may_end_branch; /* it starts a line that may matter in a false branch, as ENDIF does */
} BodyPiece;

/* A call's arguments, stored end to end in one buffer. */
typedef struct {
    Buffer text;
    VECTOR(BufferRange) values; /* by parameter */
} MacroArguments;

/* A macro function that as386 has built in. False after an error. */
typedef bool (*BuiltInFunction)(Masm *masm, const MacroArguments *arguments, Location at,
                                Buffer *result);

struct Macro {
    const char *name;
    Buffer text; /* the parameters' names and defaults, and the text of the pieces */
    VECTOR(MacroParameter) parameters; /* the formal ones, then the LOCAL names */
    uint32_t formal_count;
    VECTOR(BodyPiece) pieces;
    Location at;              /* of the body */
    uint32_t span;            /* the length of the body's source text */
    uint32_t reference_count; /* its symbol and its expansions: it may redefine itself */
    uint32_t slot;            /* its index in named_macros, once it has a name */
    bool is_function;         /* it returns text, with EXITM <text> */
    bool is_bare;             /* a function that takes no parentheses, such as @Line */
    BuiltInFunction built_in; /* or NULL */
};

/* A running macro or repeat block: a frame of the input stack. */
struct MacroExpansion {
    Frame frame;
    Masm *masm;
    Macro *macro;
    MacroArguments arguments;
    uint32_t next_piece;
    Location start; /* of the locations that the source map gave this expansion */
    Location called_at;
    LineBuilder line; /* the line that it returned last */
    Buffer *result;   /* where a function's EXITM puts its text; else NULL */
    /* Prepares a repeat block's next iteration, or returns false at the end. NULL for a macro. */
    bool (*next_iteration)(MacroExpansion *expansion);
    int64_t iterations_left;
    MacroArguments items;  /* the list of an IRP, or the characters of an IRPC */
    LineBuilder condition; /* the text of a WHILE's condition */
};

/* Without its parentheses, a function's name is not a call. */
static inline bool is_function_call(const Macro *macro, bool before_parenthesis)
{
    return macro->is_function && (macro->is_bare || before_parenthesis);
}

#endif
