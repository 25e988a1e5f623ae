/*
 * The flex rules for NASM's tokens. One call of yylex scans a whole line into an array. Every
 * prefix of a token matches some rule, which is why there are rules for unclosed strings: the
 * scanner then never has to back up, and runs faster.
 */
%option reentrant prefix="nasm_flex_" extra-type="NasmLexer *"
%option noyywrap nounput noinput full 8bit never-interactive nodefault warn
%option noyyalloc noyyrealloc noyyfree

%top{
#include "grammar/common/flex_support.h"
#include "grammar/nasm/syntax/lexer.h"
}

%{
#include "grammar/common/line_tokens.h"
#include "grammar/nasm/syntax/numbers.h"
#include "src/expr/expression.h"
#include "src/support/limits.h"

/* `text` points into flex's copy of the line; the token points into the original. */
static inline NasmToken *add_token(NasmLexer *lexer, const char *text, int length, uint8_t kind)
{
    const size_t column = (size_t)(text - lexer->buffer.line);
    const char *start = lexer->text + column;
    const Location at = lexer->at + (Location)column;
    const bool space_before = text != lexer->last_end;
    lexer->last_end = text + length;
    NasmToken *token = LINE_TOKENS_ADD(lexer->tokens, lexer->diagnostics, lexer->at);
    *token = (NasmToken){.start = start,
                         .at = at,
                         .length = (uint32_t)length,
                         .kind = kind,
                         .space_before = space_before};
    return token;
}

/* A word's symbol says whether it is a keyword, and whether it may be a macro. */
static ALWAYS_INLINED void add_word(NasmLexer *lexer, const char *text, int length)
{
    Symbol *symbol = symbols_find_short(lexer->symbols, text, (size_t)length);
    if (!symbol && length > LIMIT_NAME_LENGTH) {
        add_token(lexer, text, length, TOKEN_LONG_NAME);
        return;
    }
    symbol = symbol ? symbol : symbols_intern(lexer->symbols, NULL, (Text){text, (size_t)length});
    const Keyword keyword = symbol->keyword;
    NasmToken *token =
        add_token(lexer, text, length, keyword.token ? (uint8_t)keyword.token : TOKEN_NAME);
    token->as.symbol = symbol;
    token->value = keyword.value & KEYWORD_VALUE;
    lexer->flags |= keyword.value;
}

/* Each match has a cost, so a word or a comma is matched together with the blanks after it. */
static inline int without_blanks(const char *text, int length)
{
    while (ascii_is_blank(text[length - 1])) {
        length--;
    }
    return length;
}

static inline void end_line(NasmLexer *lexer, char *terminator)
{
    add_token(lexer, terminator, 0, TOKEN_END);
    scan_buffer_end_line(&lexer->buffer, terminator);
}

#define ADD(kind) add_token(yyextra, yytext, yyleng, kind)
#define OPERATOR(kind, op) (ADD(kind)->value = (op))
%}

BLANK       [ \t\r\f\v]
    /* E2 starts the punctuation of UTF-8, such as curly quotes, which must not pass for a name. */
FIRST       [A-Za-z_.?@\xC0-\xE1\xE3-\xFF]
NEXT        [A-Za-z0-9_.?@$#~\x80-\xE1\xE3-\xFF]
DIGITS      [0-9][0-9_]*
HEX         [0-9A-Fa-f_.]*
TAIL        [A-Za-z0-9_.]*

%%

{BLANK}+    ;
{BLANK}*[;\n]   { end_line(yyextra, yytext + yyleng - 1); yyless(yyleng - 1); return 0; }

"?"{BLANK}*             add_token(yyextra, yytext, 1, TOKEN_QUESTION);
"$"?{FIRST}{NEXT}*          add_word(yyextra, yytext, yyleng);
"$"?{FIRST}{NEXT}*{BLANK}+  add_word(yyextra, yytext, without_blanks(yytext, yyleng));

"$"?[0-9]{TAIL}                             |
{DIGITS}("."[0-9_]*)?[Ee][-+]{TAIL}         |
0[DdTt]{DIGITS}("."[0-9_]*)?[Ee][-+]{TAIL}  |
(0[XxHhOoQqBbYy]|"$"[0-9]){HEX}[Pp][-+]{TAIL}   nasm_read_number(ADD(TOKEN_NUMBER));

'[^'\n]*'                   |
\"[^"\n]*\"                 |
`([^`\\\n]|\\.)*`           ADD(TOKEN_STRING);
'[^'\n]*                    |
\"[^"\n]*                   |
`([^`\\\n]|\\.)*\\?         ADD(TOKEN_UNCLOSED_STRING);

"%$"{NEXT}*         |
"%{"[^}\n]*"}"?     { ADD(TOKEN_CONTEXT_NAME); yyextra->flags |= NAMES_DEFINITION; }
"%+"                { ADD(TOKEN_PASTE); yyextra->flags |= NAMES_DEFINITION; }
"%""*"?"?""?"?      ADD(TOKEN_OWN_NAME);
"%*"                ADD(TOKEN_STRAY);

","{BLANK}* add_token(yyextra, yytext, 1, TOKEN_COMMA);
":"         ADD(TOKEN_COLON);
"["         ADD(TOKEN_OPEN_BRACKET);
"]"         ADD(TOKEN_CLOSE_BRACKET);
"("         ADD(TOKEN_OPEN);
")"         ADD(TOKEN_CLOSE);
"{"         ADD(TOKEN_OPEN_BRACE);
"}"         ADD(TOKEN_CLOSE_BRACE);
"$"         ADD(TOKEN_HERE);
"$$"        ADD(TOKEN_BASE);
"!"         ADD(TOKEN_BANG);
"~"         ADD(TOKEN_TILDE);
"||"        ADD(TOKEN_LOGICAL_OR);
"^^"        ADD(TOKEN_LOGICAL_XOR);
"&&"        ADD(TOKEN_LOGICAL_AND);
"="         OPERATOR(TOKEN_EQUALS, OP_EQ);
"=="        OPERATOR(TOKEN_COMPARE, OP_EQ);
"!="|"<>"   OPERATOR(TOKEN_COMPARE, OP_NE);
"<"         OPERATOR(TOKEN_COMPARE, OP_LT);
"<="        OPERATOR(TOKEN_COMPARE, OP_LE);
">"         OPERATOR(TOKEN_COMPARE, OP_GT);
">="        OPERATOR(TOKEN_COMPARE, OP_GE);
"|"         OPERATOR(TOKEN_OR, OP_OR);
"^"         OPERATOR(TOKEN_XOR, OP_XOR);
"&"         OPERATOR(TOKEN_AND, OP_AND);
"<<"|"<<<"  OPERATOR(TOKEN_SHIFT, OP_SHL);
">>"        OPERATOR(TOKEN_SHIFT, OP_SHR);
">>>"       OPERATOR(TOKEN_SHIFT, OP_SAR);
"+"         OPERATOR(TOKEN_PLUS, OP_ADD);
"-"         OPERATOR(TOKEN_MINUS, OP_SUBTRACT);
"*"         OPERATOR(TOKEN_STAR, OP_MULTIPLY);
"/"         OPERATOR(TOKEN_DIVIDE, OP_DIVIDE_UNSIGNED);
"//"        OPERATOR(TOKEN_DIVIDE, OP_DIVIDE);
"%"         { OPERATOR(TOKEN_PERCENT, OP_MODULO_UNSIGNED); yyextra->flags |= NAMES_DEFINITION; }
"%%"        OPERATOR(TOKEN_DIVIDE, OP_MODULO);

\xE2[\x80-\xBF]*    |
.                   ADD(TOKEN_STRAY);

%%

DEFINE_FLEX_ALLOCATORS

void nasm_start_lexer(NasmLexer *lexer, Program *program)
{
    *lexer = (NasmLexer){.symbols = &program->symbols, .diagnostics = program->diagnostics};
    nasm_flex_lex_init_extra(lexer, &lexer->flex);
}

void nasm_free_lexer(NasmLexer *lexer)
{
    nasm_flex_lex_destroy(lexer->flex);
    scan_buffer_free(&lexer->buffer);
}

/* In a line that the preprocessor rewrote, maps each token back to where its text came from. */
static void relocate(const Line *line, NasmToken *token, const NasmToken *end)
{
    LineCursor cursor = line_cursor(line);
    for (; token < end; token++) {
        token->at = line_cursor_move(&cursor, (size_t)(token->start - line->text.start));
    }
}

static void restart_buffer(NasmLexer *lexer, Text line)
{
    yypop_buffer_state(lexer->flex);
    const size_t size = scan_buffer_restart(&lexer->buffer, line);
    yy_scan_buffer(lexer->buffer.bytes, size, lexer->flex);
}

void nasm_scan(NasmLexer *lexer, const Line *line, size_t column, NasmTokens *tokens)
{
    const Text part = text_after(line->text, column);
    if (!scan_buffer_has_room(&lexer->buffer, part)) {
        restart_buffer(lexer, part);
    }
    scan_buffer_put_line(&lexer->buffer, part);
    const uint32_t first = tokens->count;
    lexer->text = part.start;
    lexer->at = line->at + (Location)column;
    lexer->tokens = tokens;
    lexer->last_end = lexer->buffer.line;
    yylex(lexer->flex);
    if (line->piece_count) {
        relocate(line, tokens->items + first, tokens->items + tokens->count);
    }
}

void nasm_scan_text(NasmLexer *lexer, Text text, Location at, NasmTokens *tokens)
{
    const LinePiece pinned = {.at = at, .pinned = true};
    nasm_scan(lexer, &(Line){text, at, &pinned, 1}, 0, tokens);
}
