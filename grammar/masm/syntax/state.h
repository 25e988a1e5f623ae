/* The parser's part of the front end's state. */
#ifndef AS386_GRAMMAR_MASM_SYNTAX_STATE_H
#define AS386_GRAMMAR_MASM_SYNTAX_STATE_H

#include "grammar/masm/syntax/token.h"
#include "src/expr/evaluate.h"

/* One term of an operand: an operator, or for OP_NUMBER, whatever primary its token is. */
typedef struct {
    uint8_t token; /* its index in the operand */
    Op op;
} ShapeTerm;

/* What the parser made of one shape of operand; see parse_cache.c. */
typedef struct {
    uint64_t shape; /* 0 in a free slot */
    uint8_t count;  /* 0 if bison must parse each operand of this shape */
    bool has_parentheses;
    ShapeTerm terms[11]; /* as many as make the whole 32 bytes */
} ParsedShape;

enum { SHAPE_HASH_BITS = 7, SHAPE_PROBES = 8 };

typedef struct {
    const Token *cursor; /* the next token for the parser */
    int pending_token;   /* a token that is not in the source, to be sent first; or 0 */
    DiagnosticMode mode; /* SILENT when the caller only wants to know whether the text parses */
    /* A hash table with linear probing. The spare slots at its end save wrapping round. */
    ParsedShape shapes[(1 << SHAPE_HASH_BITS) + SHAPE_PROBES];
} ParserState;

#endif
