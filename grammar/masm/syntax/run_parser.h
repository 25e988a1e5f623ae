/*
 * Runs the parser, on a statement's operands or on any text that holds an expression. Each function
 * returns false after an error.
 */
#ifndef AS386_GRAMMAR_MASM_SYNTAX_RUN_PARSER_H
#define AS386_GRAMMAR_MASM_SYNTAX_RUN_PARSER_H

#include "grammar/masm/masm.h"

/* Parses an instruction's operands, the scanner's tokens from `first` on, into masm->parsed. */
bool masm_parse_operands(Masm *masm, Token *first);
/*
 * The same for a directive's. `start_token` selects the grammar (see parser.y);
 * `contextual_keyword` may be NULL. After a syntax error in a condition or a signature it returns
 * true, with no operands: see finish_directive.
 */
bool masm_parse_tokens(Masm *masm, int start_token, Token *first, const char *contextual_keyword,
                       DiagnosticMode mode);

/* The parser alone, on tokens that have been retagged and that have room for their terms. */
bool masm_run_bison(Masm *masm, int start_token, const Token *first, DiagnosticMode mode);

/* Expands, scans and parses part of a line as one expression. The line's own tokens are lost. */
bool masm_parse_expression(Masm *masm, const Line *line, Text part, DiagnosticMode mode,
                           Expression *expression);
/* The same, and evaluates it now; src/ir/speculation.h says how a forward reference is handled. */
bool masm_parse_number(Masm *masm, const Line *line, Text part, int64_t *number);

/* The first operand of a directive that takes raw text, as IF and EQU do. */
typedef struct {
    Text text;
    Token *tokens; /* where the scanner still holds them; NULL if the text must be scanned alone */
} RawOperand;

/* The operand ends where masm_text_until would end it; ";" must be among the `stops`. */
RawOperand masm_raw_operand(const Masm *masm, const Statement *statement, const char *stops);
/* As masm_parse_expression. The scanner must not have run since masm_raw_operand. */
bool masm_parse_raw_operand(Masm *masm, const Line *line, RawOperand operand, DiagnosticMode mode,
                            Expression *expression);

/* Evaluates a number now and checks its range. `what` names it in the error, as "a radix". */
bool masm_speculate_in_range(Masm *masm, Expression expression, int64_t least, int64_t most,
                             const char *what, int64_t *number);

#endif
