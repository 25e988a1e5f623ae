/* Tokens, and the interface of the lexer (lexer.l), which turns one line into an array of them. */
#ifndef AS386_GRAMMAR_MASM_SYNTAX_TOKEN_H
#define AS386_GRAMMAR_MASM_SYNTAX_TOKEN_H

#include "grammar/common/scan_buffer.h"
#include "grammar/input/input.h"

/*
 * The bits of Keyword.token. The low ones are the word's token in an operand, and the high ones say
 * what it is at the start of a statement. SHL, an operator and a mnemonic, is T_SHL | KEY_MNEMONIC.
 */
enum {
    KEY_TOKEN = (1 << 10) - 1,
    KEY_MNEMONIC = 1 << 10,
    KEY_PREFIX = 1 << 11,
    KEY_DIRECTIVE = 1 << 12,
    KEY_OPERATION = KEY_MNEMONIC | KEY_PREFIX | KEY_DIRECTIVE,
    KEY_SOFT = 1 << 13, /* only some versions reserve it, so a program may define it as a symbol */
};

typedef union {
    Symbol *symbol; /* of every word, reserved or not */
    int64_t number;
    const Literal *literal;
    const char *error; /* of T_MALFORMED: the message, or NULL for a stray character */
} TokenValue;

typedef struct {
    TokenValue as;
    const char *start; /* in the line's text; it runs up to the next token, less any blanks */
    Location at;
    uint16_t kind;   /* a token of parser.y, or the character itself for punctuation */
    bool is_word;    /* an identifier or a keyword, so as.symbol is set */
    bool is_decimal; /* a number in radix 10, with no suffix */
} Token;

typedef struct {
    Program *program;
    void *flex; /* its yyscan_t */
    ScanBuffer buffer;
    const Line *line;
    Text text;            /* the part of the line that was scanned */
    Location at;          /* of that part, if the line is as written */
    VECTOR(Token) tokens; /* the last is T_END, at the end of the line or at its comment */
    uint8_t radix;        /* from .RADIX */
    uint16_t minus;       /* the token for "-", whose precedence differs between dialects */

    /* Noted while scanning, so that an ordinary line needs no further search. */
    bool saw_expansion; /* some word is a text macro or a macro */
    bool needs_retag;   /* there is a ".", "<" or "{", or a "[" after an operand: see retag.c */
    Location bare_type; /* of a type directly before "[", as in "WORD [bx]"; or NOWHERE */
} Scanner;

/* Scans part of a line. Its tokens replace those of the last call. */
void masm_scan(Scanner *scanner, const Line *line, Text part);
void masm_scanner_free(Scanner *scanner);

/* The token as it was written. It must not be T_END. */
static inline Text token_text(const Token *token)
{
    return text_trim(text_between(token->start, token[1].start));
}

/* KEY_MNEMONIC, KEY_PREFIX or KEY_DIRECTIVE; 0 for any other token. */
static inline unsigned token_role(const Token *token)
{
    return token->is_word ? token->as.symbol->keyword.token & KEY_OPERATION : 0;
}

#endif
