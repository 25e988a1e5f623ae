/*
 * The lexer for MASM and ASM386 source. It turns a whole line into an array of tokens, so that
 * later stages can look ahead freely:
 *
 *   mov ax,[bx+later]    T_NAME T_REGISTER ',' '[' T_REGISTER '+' T_NAME ']' T_END
 *
 * There are no rules for keywords. Every word is looked up once in the symbol table, which holds
 * keywords, macros and symbols alike. The lexer reports no errors, since the line may turn out to
 * be a macro's arguments or a title: bad input becomes a T_MALFORMED token.
 */

%top{
#include "grammar/common/flex_support.h"
#include "grammar/common/line_tokens.h"
#include "grammar/masm/syntax/classify.h"
#include "grammar/masm/syntax/literals.h"
#include "grammar/masm/syntax/parser.h"
#include "grammar/masm/syntax/token.h"
#include "src/support/limits.h"
}

%option reentrant prefix="masm_" extra-type="Scanner *"
%option full 8bit never-interactive nodefault warn
%option noyywrap nounput noinput
%option noyyalloc noyyrealloc noyyfree

%{
#define YY_DECL static int scan_tokens(yyscan_t yyscanner)
#define TEXT ((Text){yytext, (size_t)yyleng})
#define ADD(kind) add_token(yyextra, yytext, kind)

/* Flex scans a copy of the line, but a token points into the original. */
static inline Token *add_token(Scanner *scanner, const char *in_copy, int kind)
{
    const size_t column = (size_t)(in_copy - scanner->buffer.line);
    const char *start = scanner->text.start + column;
    const Location at = scanner->at + (Location)column;
    Token *token =
        LINE_TOKENS_ADD(&scanner->tokens, scanner->program->diagnostics, scanner->line->at);
    token->as.error = NULL; /* member by member, since gcc would clear the whole token first */
    token->start = start;
    token->at = at;
    token->kind = (uint16_t)kind;
    token->is_word = token->is_decimal = false;
    return token;
}

/* A forward reference, such as `later`, enters the table here as undefined. NULL if too long. */
static Symbol *intern_name(SymbolTable *symbols, Text text)
{
    if (text.length > symbols->name_length) {
        if (text.length > LIMIT_NAME_LENGTH) {
            return NULL;
        }
        text.length = symbols->name_length;
    }
    return symbols_intern(symbols, NULL, text);
}

/* The kind of token that a word is in an operand. */
static inline uint16_t token_kind_of(const Symbol *word)
{
    return word->keyword.token ? word->keyword.token & KEY_TOKEN : T_NAME;
}

static ALWAYS_INLINED void add_word(Scanner *scanner, Text text)
{
    SymbolTable *symbols = &scanner->program->symbols;
    Symbol *symbol = symbols_find_short(symbols, text.start, text.length);
    if (!symbol && !(symbol = intern_name(symbols, text))) {
        add_token(scanner, text.start, T_MALFORMED)->as.error =
            "the name is longer than the limit of 255 characters";
        return;
    }
    Token *token = add_token(scanner, text.start, token_kind_of(symbol));
    token->as.symbol = symbol;
    token->is_word = true;
    if (is_expanded(symbol)) {
        scanner->saw_expansion = true;
    }
}

/*
 * After an operand a dot selects a field, as in "[bx].x"; elsewhere it starts a word, as in
 * ".model" or "IF .TYPE x". `next` is the character that is being decided.
 */
static inline bool follows_operand(const Scanner *scanner, const char *next)
{
    if (!scanner->tokens.count) {
        return false;
    }
    const Token *last = VECTOR_LAST(&scanner->tokens);
    if (last->kind == T_NAME) {
        return !token_role(last) || !ascii_is_blank(next[-1]);
    }
    return last->kind == ']' || last->kind == ')' || last->kind == T_NUMBER ||
           last->kind == T_REGISTER || last->kind == T_HERE || last->kind == T_LITERAL ||
           (last->is_word && scanner->tokens.count > 1 && last[-1].kind == '.');
}

static inline void add_bracket(Scanner *scanner, const char *in_copy)
{
    scanner->needs_retag |= follows_operand(scanner, in_copy);
    if (scanner->tokens.count && VECTOR_LAST(&scanner->tokens)->kind == T_TYPE) {
        const char *type = VECTOR_LAST(&scanner->tokens)->start;
        scanner->bare_type = line_location_of(scanner->line, (Text){type, 0});
    }
    add_token(scanner, in_copy, '[');
}

static inline void end_line(Scanner *scanner, char *terminator)
{
    add_token(scanner, terminator, T_END);
    scan_buffer_end_line(&scanner->buffer, terminator);
}
%}

blank    [ \t\r\f\v]
letter   [A-Za-z_?@$]
part     [A-Za-z_?@$0-9]
exponent [eE][+-]?[0-9]*

%%

{blank}+           ;
{blank}*[;\n]      { end_line(yyextra, yytext + yyleng - 1); yyless(yyleng - 1); return 0; }
{letter}{part}*    { add_word(yyextra, TEXT); }
{blank}{letter}{part}* { add_word(yyextra, text_after(TEXT, 1)); /* saves a match for the blank */ }
[0-9]{part}*       { masm_read_number(yyextra, ADD(T_NUMBER), TEXT); }
[0-9]+"."[0-9]*{exponent}?  { masm_read_real(yyextra, ADD(T_LITERAL), TEXT); }
[0-9]+[eE][+-][0-9]* {
    /* "1E+2" is a real, but under another radix it is a sum. */
    if (yyextra->radix == 10) {
        masm_read_real(yyextra, ADD(T_LITERAL), TEXT);
    } else {
        yyless((int)strcspn(yytext, "+-"));
        masm_read_number(yyextra, ADD(T_NUMBER), TEXT);
    }
}
"."{part}+|"."[0-9]+{exponent} {
    if (follows_operand(yyextra, yytext)) {
        yyless(1);
        ADD('.');
        yyextra->needs_retag = true;
    } else if (yyextra->tokens.count && ascii_is_digit(yytext[1])) {
        masm_read_real(yyextra, ADD(T_LITERAL), TEXT);
    } else {
        add_word(yyextra, TEXT);
    }
}
'([^'\n]|'')*'?|\"([^"\n]|\"\")*\"?  { masm_read_string(yyextra, ADD(T_LITERAL), TEXT); }
"-"                { ADD(yyextra->minus); }
"["                { add_bracket(yyextra, yytext); }
[<{.]              { yyextra->needs_retag = true; ADD(*yytext); }
[,:+*/()\]>}=!&|%\\]{blank}*  { ADD(*yytext); }
.                  { ADD(T_MALFORMED); }

%%

DEFINE_FLEX_ALLOCATORS

static void restart_buffer(Scanner *scanner, Text line)
{
    if (!scanner->flex) {
        yylex_init_extra(scanner, &scanner->flex);
    }
    yypop_buffer_state(scanner->flex);
    const size_t size = scan_buffer_restart(&scanner->buffer, line);
    yy_scan_buffer(scanner->buffer.bytes, size, scanner->flex);
}

/* The tokens were located as if in a line as written, but a rewritten one has several sources. */
static void relocate_tokens(Scanner *scanner)
{
    LineCursor cursor = line_cursor(scanner->line);
    VECTOR_EACH(Token, token, &scanner->tokens) {
        token->at = line_cursor_move(&cursor, (size_t)(token->start - scanner->line->text.start));
    }
}

void masm_scan(Scanner *scanner, const Line *line, Text part)
{
    if (!scan_buffer_has_room(&scanner->buffer, part)) {
        restart_buffer(scanner, part);
    }
    scan_buffer_put_line(&scanner->buffer, part);
    scanner->line = line;
    scanner->text = part;
    scanner->at = line->at + (Location)(part.start - line->text.start);
    scanner->tokens.count = 0;
    scanner->bare_type = NOWHERE;
    scanner->saw_expansion = scanner->needs_retag = false;
    scan_tokens(scanner->flex);
    if (line->piece_count) {
        relocate_tokens(scanner);
    }
}

void masm_scanner_free(Scanner *scanner)
{
    if (scanner->flex) {
        yylex_destroy(scanner->flex);
    }
    scan_buffer_free(&scanner->buffer);
    VECTOR_FREE(&scanner->tokens);
}
