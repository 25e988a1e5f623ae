/* Gives context-dependent tokens kinds of their own before parsing, and tests tokens by kind. */
#ifndef AS386_GRAMMAR_MASM_SYNTAX_RETAG_H
#define AS386_GRAMMAR_MASM_SYNTAX_RETAG_H

#include "grammar/masm/masm.h"
#include "grammar/masm/syntax/parser.h"

/* Retags the operands of an instruction, which start at `first`. */
void masm_retag_operands(const Masm *masm, Token *first);
/* The same for a directive's, of the form that `start_token` names. */
void masm_retag(const Masm *masm, int start_token, Token *first, const char *contextual_keyword);
/* Whether the start token is one of those for a run-time condition, as after .IF. */
bool masm_is_condition(int start_token);

static inline bool is_opening_bracket(const Token *token)
{
    return token->kind == '(' || token->kind == '[' || token->kind == T_LOOSE_BRACKET ||
           token->kind == '<' || token->kind == '{' || token->kind == T_OPEN_CONDITION;
}

static inline bool is_closing_bracket(const Token *token)
{
    return token->kind == ')' || token->kind == ']' || token->kind == '>' || token->kind == '}';
}

/* Whether the token starts an operand even with no operator before it, as in "[bx]field". */
static inline bool starts_operand(const Token *token)
{
    return token->kind == T_NAME || token->kind == T_NUMBER || token->kind == '(' ||
           token->kind == T_MEASURE;
}

#endif
