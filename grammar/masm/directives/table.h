/*
 * What a directive is: a row in a table, with a function that runs it.
 *
 * To add a directive, say "IOTA count" for the bytes 0, 1, 2 ...:
 *
 * 1. Write its handler in the file of its family. The operands have been parsed by then:
 *
 *      static void iota(Masm *masm, const Statement *statement)
 *      {
 *          const Position start = program_here(masm->program);
 *          int64_t count = 0;
 *          if (!masm_speculate_in_range(masm, masm->parsed.value, 0, 255, "a count", &count)) {
 *              return;
 *          }
 *          for (uint8_t byte = 0; byte < count; byte++) {
 *              add_bytes(masm->program, &byte, 1, statement->at);
 *          }
 *          if (masm->program->trace) {  // so that listings show the bytes
 *              trace_range(masm->program, RANGE_DATA, start, statement->at);
 *          }
 *      }
 *
 * 2. Add a row to the table at the end of that file:
 *
 *      {"IOTA", ONE_VALUE, iota, 0, 0, NULL},
 *
 * 3. Describe it in man/as386.5 (a test checks that) and add a case under tests/cases.
 *
 * The lexer and the grammar need no change unless the operands have a new form. A new family also
 * needs a header that declares its table, an entry in table.c, and a line in its folder's local.am.
 */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_TABLE_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_TABLE_H

#include "grammar/masm/masm.h"
#include "grammar/masm/syntax/parser.h"

typedef enum {
    TAKES_NAME = 1 << 0,              /* a name may precede it, as in "count DW 0" */
    NEEDS_NAME = 1 << 1 | TAKES_NAME, /* a name must */
    DEFINES_TEXT = 1 << 2,            /* that name is not expanded, even if it is a text macro */
    PREPROCESSING = 1 << 3,           /* like IF or INCLUDE, it is left out of the output of -E */
    RUNS_WHEN_SKIPPING = 1 << 4,      /* it runs even in a false branch, as ENDIF must */
    OPENS_BODY = 1 << 5,              /* it starts a block that ENDM closes */
    FREE_TEXT = 1 << 6,       /* the rest of the line is its operand, even "MACRO" or "EQU" */
    IN_STRUCTURE = 1 << 7,    /* it is allowed between STRUC and ENDS */
    BEFORE_PROLOGUE = 1 << 8, /* it may come between a PROC and its LOCAL lines */
    SINCE_MASM6 = 1 << 9,     /* with FREE_TEXT: older sources may use the word as a name */
    TAKES_ANY_WORD = 1 << 10, /* its one operand may be spelt like a directive: "NAME group" */
    EXPANDS_TEXT = 1 << 11,   /* its operands are raw text, but text macros in them are replaced */
} DirectiveFlag;

/* The flags of a directive that emits no instruction, and may stand in a structure. */
enum { ANYWHERE = IN_STRUCTURE | BEFORE_PROLOGUE };

/* In place of a start token: the parser is not run, and the handler reads Statement.rest. */
enum { RAW_TEXT = 0 };

/*
 * The start token names the form of the operands, and so where in masm->parsed the handler finds
 * them. parser.y lists them all, with examples. The usual ones are:
 *
 *   NO_OPERAND
 *   ONE_VALUE, OPTIONAL_VALUE    an expression              .value
 *   VALUES                       a list of expressions      .arguments, in each one's `value`
 *   DECLARATIONS                 a list of name[:type]      .arguments, in `word` and `type`
 *   DATA                         values, DUPs and <...>     .initializers
 */
struct Directive {
    const char *name;
    int start_token;
    void (*run)(Masm *masm, const Statement *statement);
    int variant;    /* for a handler that serves several directives, to tell them apart */
    unsigned flags; /* DirectiveFlags */
    const char *contextual_keyword; /* reserved only in its operands, as SEGMENT's AT; or NULL */
};

/* The last row of every table. */
#define END_OF_DIRECTIVES                                                                          \
    {                                                                                              \
        0                                                                                          \
    }

/* A letter's bit in a set of them, in either case. Other characters share those bits. */
static inline uint32_t initial_bit(char letter)
{
    return (uint32_t)1 << (uint8_t)letter % 32;
}

/* Enters the directives of every table in the symbol table, as keywords. */
void masm_add_directives(Masm *masm);

/*
 * For a directive that takes plain words but is parsed as DECLARATIONS: warns of anything that is
 * written around the word, such as the C of ".MODEL SMALL, C FARSTACK".
 */
void masm_check_bare_word(Masm *masm, const Statement *statement, const Argument *argument);

#endif
