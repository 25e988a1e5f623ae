/* Every difference between the syntaxes, as properties. No other code asks which syntax it reads.
 */
#ifndef AS386_GRAMMAR_DIALECT_H
#define AS386_GRAMMAR_DIALECT_H

#include "src/ir/context.h"
#include "src/ir/settings.h"

typedef enum SMALL { GRAMMAR_MASM, GRAMMAR_NASM } Grammar;

/* The width of a segment that states none. */
typedef enum SMALL {
    WIDTH_BY_ACCESS,    /* 32 with an access word, else 16 */
    WIDTH_BY_PROCESSOR, /* 32 after .MODEL FLAT, or a .386 that precedes any .MODEL */
    WIDTH_ALWAYS_32,
} DefaultWidth;

typedef struct {
    Grammar grammar;
    Rules rules;
    Style style;
    DefaultWidth default_width;
    bool widens_only_outside; /* a .386 within a segment leaves that default as it is */
    bool percent_macros;      /* Intel's macro processing language reads the text first */
    bool control_lines;       /* "$" and "&" in column 1 start a control and a continuation */
    bool masm_words_reserved; /* TITLE and its kin are directives whatever follows them */
    bool cautious_by_default; /* with no processor directive, add only what an 8086 runs */
    bool always_two_passes;   /* and in the second, IFDEF sees what is defined further on */
    bool scoped_labels;       /* a label belongs to its procedure */
    bool scoped_fields;       /* a field belongs to its structure */
    bool public_procedures;
    bool equates_may_be_text; /* an EQU of registers, or of no expression, is text */
    bool late_unary_minus;    /* it binds as loosely as the binary one */
    bool always_bcd;          /* DT makes BCD of every integer, not only of a decimal one */
    bool overrides_keep_tail; /* a short string over a field keeps the rest, not blanks */
    bool even_is_natural;     /* EVEN goes to the segment's width, and pads with NOPs */
    bool purge_forgets;       /* PURGE frees any name; otherwise it empties a macro */
    bool cuts_record_fields;  /* a value too large for its field draws only a warning */
    bool fsetpm_waits;        /* WAIT precedes it, as it does FINIT */
    bool empty_string_is_blank;
    bool commas_continue; /* a line that ends in one goes on */
    /* Blanks part arguments, each expansion strips an "&", and an empty list has no item. */
    bool old_macros;
    bool sized_returns_are_far; /* RETW and RETD */
    bool structures_reopen;     /* a structure's name may be given to another */
    bool masm6_words_reserved;  /* ECHO is a directive whatever follows it */
    bool doubts_nasm;           /* nothing marked the syntax, and some lines look like NASM's */
} Dialect;

Dialect dialect_of(Syntax syntax);

#endif
