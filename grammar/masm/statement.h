/* A directive's statement as its handler receives it, and the operands that the parser produces. */
#ifndef AS386_GRAMMAR_MASM_STATEMENT_H
#define AS386_GRAMMAR_MASM_STATEMENT_H

#include "grammar/masm/syntax/token.h"

typedef struct Masm Masm;
typedef struct Directive Directive;
typedef struct Statement Statement;

/*
 * One operand of a directive. The grammar rule that reads it decides which members are set; the
 * rest are zero.
 *
 *   COMM FAR C table:WORD:100        distance, qualifier, word, type, value
 *   EXTRN print:FAR USE16            word, type, suffix
 *   flags RECORD mode:3=1            word, value, second
 */
typedef struct {
    Location at;
    const Token *word;      /* a name, a register or a string */
    const Token *qualifier; /* the word before the name: a language, or ASSUME's register */
    const Token *distance;  /* the word before the qualifier */
    const Token *suffix;    /* the word after the type */
    const Token *fallback;  /* the name in parentheses, in "EXTERN hook(plain):NEAR" */
    const Type *type;
    Expression value;
    Expression second;  /* a record field's default, or the low half of INVOKE's "dx::ax" */
    bool after_keyword; /* it follows the contextual keyword (AT, ADDR), or is a VARARG or PROTO */
    bool is_parameter;  /* in PROC or PROTO: a parameter, not an attribute such as FAR */
} Argument;

typedef enum SMALL {
    INITIALIZER_VALUE,
    INITIALIZER_UNKNOWN, /* "?" */
    INITIALIZER_DEFAULT, /* an omitted item of a list, as the first in <,2> */
    INITIALIZER_DUP,
    INITIALIZER_LIST, /* in angle brackets or braces */
} InitializerKind;

/*
 * One item of a data directive. The items form a tree, stored in preorder, so adding `span` steps
 * to the next sibling. "DB 1, 3 DUP (4, 5), 6" is:
 *
 *   item    1   DUP 3   4   5   6
 *   span    1     3     1   1   1
 */
typedef struct {
    Expression value; /* for a DUP, its count */
    uint32_t span;    /* counts this item and all that are nested in it */
    InitializerKind kind;
    bool is_decimal; /* it is a bare decimal number, so DT stores it as packed BCD */
} Initializer;

typedef enum SMALL { NODE_VALUE, NODE_RELATION, NODE_NOT, NODE_AND, NODE_OR } ConditionNodeKind;

/* A node in the tree of a run-time condition, such as ".IF ax > 5 && !bx". */
typedef struct {
    ConditionNodeKind kind;
    Op relation;     /* OP_EQ to OP_GE, or OP_AND for the bit test "&" */
    Expression left; /* of a value or a relation */
    Expression right;
    uint32_t first; /* the indexes of the children of "!", "&&" and "||" */
    uint32_t second;
    bool parenthesized;
} ConditionNode;

/* A directive as it stands in the source. Its parsed operands are in masm->parsed. */
struct Statement {
    const Directive *directive;
    const Line *line;
    Location at;    /* of the directive's word */
    Symbol *name;   /* the name before the directive, or NULL */
    Text name_text; /* that name as it is spelt here */
    Location name_at;
    Text rest;        /* the text after the directive's word, comment included */
    Token *tokens;    /* of that text, until the scanner runs again; NULL in a false branch */
    const Type *type; /* where a type stands for the directive, as in "x WORD 1"; else NULL */
};

/* A codemacro may take more operands than any instruction of the 80386. */
enum { MAX_WRITTEN_OPERANDS = 15 };

/* The parser's output. It is valid until the parser runs again. */
typedef struct {
    Term *next_term;
    VECTOR(Term) terms; /* of all expressions; reserved before parsing, so it never moves */
    Expression value;   /* the operand of a directive that takes one; count is 0 if it is absent */
    bool after_keyword; /* the statement is TYPEDEF PROTO */
    const Token *last_number; /* of the initializer that is being parsed, or NULL */
    SourceInstruction instruction;
    SourceOperand operands[MAX_WRITTEN_OPERANDS];
    VECTOR(Argument) arguments;
    VECTOR(Initializer) initializers;
    VECTOR(ConditionNode) conditions; /* the last is the root */
} ParsedOperands;

#endif
