/*
 * Parses a line's operands. parse_cache.c takes as many as it can, and the rest are fed to the
 * bison parser. Bison has one start symbol, so the form of operands to expect is selected by
 * sending a start token ahead of the real ones.
 */
#include "grammar/masm/syntax/run_parser.h"

#include "grammar/common/nesting.h"
#include "grammar/masm/macro/text/substitute.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/actions.h"
#include "grammar/masm/syntax/classify.h"
#include "grammar/masm/syntax/parse_cache.h"
#include "grammar/masm/syntax/parser.h"
#include "grammar/masm/syntax/retag.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/ir/speculation.h"
#include "src/support/limits.h"

/* The most that one token adds: the "[" of "x[bx]" adds OP_BRACKETS and OP_ADD. */
enum { TERMS_PER_TOKEN = 2 };

static inline bool is_too_deep(Masm *masm, const Token *first)
{
    if (!could_nest_too_deeply(masm->scanner.tokens.count)) {
        return false;
    }
    int depth = 0;
    for (const Token *token = first; token->kind != T_END; token++) {
        if (nesting_exceeds_limit(&depth, is_opening_bracket(token), is_closing_bracket(token))) {
            masm_nested_too_deep(masm, token->at);
            return true;
        }
    }
    return false;
}

/*
 * The token to send for .TYPE or OPATTR. In a macro, the operand may turn out to be empty or to be
 * <text>; it is then skipped, and the whole has the value 0.
 */
static int type_operator_token(Masm *masm)
{
    const Token *token = masm->parser.cursor;
    int depth = 0;
    if (token->kind == '<' || (token->kind == '(' && token[1].kind == ')')) {
        do {
            depth += is_opening_bracket(token) - is_closing_bracket(token);
            token++;
        } while (depth && token->kind != T_END);
    } else if (token->kind != T_END && token->kind != ',' && token->kind != ')') {
        return T_CLASSIFY;
    }
    masm->parser.cursor = token;
    return T_EMPTY_CLASSIFY;
}

/* Bison's yylex. The line has been scanned already, so this only steps through its tokens. */
int masm_next_token(MASM_STYPE *value, Location *at, Masm *masm)
{
    if (masm->parser.pending_token) {
        int pending = masm->parser.pending_token;
        masm->parser.pending_token = 0;
        *at = masm->parser.cursor->at;
        return pending;
    }
    while (masm->parser.cursor->kind == T_SKIPPED) {
        masm->parser.cursor++;
    }
    const Token *token = masm->parser.cursor++;
    value->T_NAME = token;
    *at = token->at;
    if (token->kind == ']' && starts_operand(token + 1)) {
        masm->parser.pending_token = T_JOIN; /* "[bx]field" means "[bx].field" */
    }
    return token->kind == T_CLASSIFY ? type_operator_token(masm) : token->kind;
}

/*
 * Whether the directive should run. .IF, PROC and the like run even after a syntax error, with no
 * operands, so that the matching .ENDIF or ENDP is not reported as well.
 */
static bool finish_directive(Masm *masm, int start_token, const Token *first, bool succeeded)
{
    ParsedOperands *parsed = &masm->parsed;
    if (parsed->conditions.count > 2 * LIMIT_NESTING) {
        masm_nested_too_deep(masm, first->at);
        return false;
    }
    if (!succeeded) {
        parsed->conditions.count = parsed->arguments.count = 0;
    }
    return succeeded || masm_is_condition(start_token) || start_token == SIGNATURE;
}

/*
 * Room for all the terms is reserved first, so the grammar's actions append them without a check
 * and can keep pointers to them. Any expression may have initializers, in a record constant.
 */
static inline void start_expressions(Masm *masm)
{
    VECTOR_RESERVE(&masm->parsed.terms, (size_t)TERMS_PER_TOKEN * masm->scanner.tokens.count);
    masm->parsed.next_term = masm->parsed.terms.items;
    masm->parsed.initializers.count = 0;
    masm->parsed.last_number = NULL;
}

/* Instructions, the commonest case, are parsed with no start token. */
bool masm_run_bison(Masm *masm, int start_token, const Token *first, DiagnosticMode mode)
{
    masm->parser.cursor = first;
    masm->parser.pending_token = start_token == OPERANDS ? 0 : start_token;
    masm->parser.mode = mode;
    return masm_parse(masm) == 0;
}

bool masm_parse_operands(Masm *masm, Token *first)
{
    if (first->kind == T_END) {
        return true;
    }
    if (is_too_deep(masm, first)) {
        return false;
    }
    masm_retag_operands(masm, first);
    start_expressions(masm);
    const Token *rest = masm_take_cached_operands(masm, first);
    return !rest || masm_run_bison(masm, OPERANDS, rest, REPORT);
}

/* A bare ENDP or PROC, and "DW ?", are common enough to be worth sparing bison. */
static bool parse_trivial(Masm *masm, int start_token, const Token *first)
{
    if (start_token == DATA && first->kind == T_UNKNOWN && first[1].kind == T_END) {
        masm_add_initializer(masm, INITIALIZER_UNKNOWN, (Expression){.at = first->at});
        return true;
    }
    return first->kind == T_END && (start_token == NO_OPERAND || start_token == SIGNATURE);
}

bool masm_parse_tokens(Masm *masm, int start_token, Token *first, const char *contextual_keyword,
                       DiagnosticMode mode)
{
    ParsedOperands *parsed = &masm->parsed;
    if (is_too_deep(masm, first)) {
        return false;
    }
    masm_retag(masm, start_token, first, contextual_keyword);
    start_expressions(masm);
    parsed->value.count = parsed->arguments.count = parsed->conditions.count = 0;
    parsed->after_keyword = false;
    if (parse_trivial(masm, start_token, first)) {
        return true;
    }
    const Token *rest = masm_take_cached_values(masm, start_token, first);
    return !rest || finish_directive(masm, start_token, first,
                                     masm_run_bison(masm, start_token, rest, mode));
}

bool masm_parse_expression(Masm *masm, const Line *line, Text part, DiagnosticMode mode,
                           Expression *expression)
{
    LineBuilder *builder = NULL;
    Line expanded;
    bool succeeded = true;
    masm_scan(&masm->scanner, line, part);
    if (masm->scanner.saw_expansion) {
        builder = masm_borrow_builder(masm);
        succeeded = masm_expand_text(masm, line, part, EXPAND_NAMES, builder);
        expanded = line_builder_line(builder, line->at);
        masm_scan(&masm->scanner, &expanded, expanded.text);
    }
    succeeded =
        succeeded && masm_parse_tokens(masm, ONE_VALUE, masm->scanner.tokens.items, NULL, mode);
    *expression = masm->parsed.value;
    masm_return_builder(masm, builder);
    return succeeded;
}

static bool is_raw_syntax(char c)
{
    return is_quote(c) || c == '<' || c == '!' || c == ',';
}

/*
 * Whether the tokens would be the same if their text were cut out and scanned alone. They may not
 * be with a quote, a "<" or a "!", which raw text reads in its own way, or with a leading dot.
 */
static bool are_plain_tokens(const Masm *masm, const Token *first)
{
    if (masm->scanner.saw_expansion || (first->kind != T_END && *first->start == '.')) {
        return false;
    }
    const Token *token = first;
    while (token->is_word || token->kind == T_NUMBER ||
           (token->kind != T_END && !is_raw_syntax(*token->start))) {
        token++;
    }
    return token->kind == T_END;
}

/* Most operands of IF and EQU are plain, and so are not scanned a second time. */
RawOperand masm_raw_operand(const Masm *masm, const Statement *statement, const char *stops)
{
    /* If the name was a soft keyword until this line, a use of it here has the wrong token. */
    const bool is_outdated = statement->name && statement->name->outdates_tokens;
    if (statement->tokens && !is_outdated && are_plain_tokens(masm, statement->tokens)) {
        return (RawOperand){text_between(statement->rest.start, last_token(masm)->start),
                            statement->tokens};
    }
    return (RawOperand){masm_text_until(statement->rest, stops), NULL};
}

bool masm_parse_raw_operand(Masm *masm, const Line *line, RawOperand operand, DiagnosticMode mode,
                            Expression *expression)
{
    if (!operand.tokens) {
        return masm_parse_expression(masm, line, operand.text, mode, expression);
    }
    masm->scanner.text = operand.text;
    const bool succeeded = masm_parse_tokens(masm, ONE_VALUE, operand.tokens, NULL, mode);
    *expression = masm->parsed.value;
    return succeeded;
}

bool masm_parse_number(Masm *masm, const Line *line, Text part, int64_t *number)
{
    Expression expression;
    *number = 0;
    return masm_parse_expression(masm, line, part, REPORT, &expression) &&
           speculate(masm->program, expression, SPECULATE_NUMBER, number);
}

bool masm_speculate_in_range(Masm *masm, Expression expression, int64_t least, int64_t most,
                             const char *what, int64_t *number)
{
    if (!speculate(masm->program, expression, SPECULATE_NUMBER, number)) {
        return false;
    }
    if (*number < least || *number > most) {
        masm_error(masm, expression.at, "%s must be from %lld to %lld, not %lld", what,
                   (long long)least, (long long)most, (long long)*number);
        return false;
    }
    return true;
}
