/*
 * The lexer: a line of text in, an array of tokens out. It reports no errors, because a bad token
 * may yet vanish in macro expansion; a bad token has its own kind, which the parser reports.
 */
#ifndef AS386_GRAMMAR_NASM_SYNTAX_LEXER_H
#define AS386_GRAMMAR_NASM_SYNTAX_LEXER_H

#include "grammar/common/scan_buffer.h"
#include "grammar/input/input.h"
#include "grammar/nasm/syntax/token.h"

typedef struct {
    void *flex; /* a yyscan_t */
    ScanBuffer buffer;
    SymbolTable *symbols;
    Diagnostics *diagnostics; /* only for the limit on the tokens of a line */
    unsigned flags; /* the NasmWordFlags of all the words scanned since the caller last reset it */
    /* Valid during a scan. */
    const char *text; /* the original of what is scanned, which the tokens point into */
    Location at;      /* of its first character */
    NasmTokens *tokens;
    const char *last_end; /* of the previous token, in `buffer` */
} NasmLexer;

void nasm_start_lexer(NasmLexer *lexer, Program *program);
void nasm_free_lexer(NasmLexer *lexer);

/* Appends the line's tokens from `column` on, then TOKEN_END. They point into the line's text. */
void nasm_scan(NasmLexer *lexer, const Line *line, size_t column, NasmTokens *tokens);
/* The same for generated text, which is in no file: every token gets the location `at`. */
void nasm_scan_text(NasmLexer *lexer, Text text, Location at, NasmTokens *tokens);

#endif
