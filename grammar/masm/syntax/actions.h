/* The semantic actions of parser.y. Each appends to masm->parsed. */
#ifndef AS386_GRAMMAR_MASM_SYNTAX_ACTIONS_H
#define AS386_GRAMMAR_MASM_SYNTAX_ACTIONS_H

#include "grammar/masm/masm.h"
#include "grammar/masm/syntax/parser.h"

/*
 * Expressions. Terms are appended in postfix order, so a subexpression is a run of terms that ends
 * at the newest. Each of these functions returns the first term of the run that it has completed.
 */

static inline Term *add_term(Masm *masm, Term term)
{
    *masm->parsed.next_term = term;
    return masm->parsed.next_term++;
}

static inline Term *add_number(Masm *masm, const Token *token)
{
    masm->parsed.last_number = token;
    return add_term(masm, (Term){.op = OP_NUMBER, .at = token->at, .as.number = token->as.number});
}

static inline Term *add_register(Masm *masm, Register reg, Location at)
{
    return add_term(masm, (Term){.op = OP_REGISTER, .at = at, .as.reg = reg});
}

/* Appends an operator, whose operands are the terms from `first` on. */
static inline Term *add_operator(Masm *masm, Op op, Term *first, Location at)
{
    add_term(masm, (Term){.op = op, .at = at});
    return first;
}

static inline Expression expression_from(const Masm *masm, const Term *first, Location at)
{
    return (Expression){first, (uint32_t)(masm->parsed.next_term - first), at};
}

Term *masm_add_name(Masm *masm, const Token *token);
Term *masm_add_literal(Masm *masm, const Token *token);
Term *masm_add_type(Masm *masm, const Token *token);
/* "$". */
Term *masm_add_here(Masm *masm, Location at);

/* A token that is an expression by itself. */
static inline Term *add_primary(Masm *masm, const Token *token)
{
    if (token->kind == T_REGISTER) {
        return add_register(masm, (Register)token->as.symbol->keyword.value, token->at);
    }
    switch (token->kind) {
    case T_NUMBER:
        return add_number(masm, token);
    case T_NAME:
        return masm_add_name(masm, token);
    case T_LITERAL:
        return masm_add_literal(masm, token);
    case T_TYPE:
        return masm_add_type(masm, token);
    default:
        return masm_add_here(masm, token->at);
    }
}

/* "THIS type". */
Term *masm_add_this(Masm *masm, Term *type, Location at);
/* "a[b]", which is a + [b]. */
Term *masm_add_index(Masm *masm, Term *first, Location at);
/* "(a)". */
Term *masm_add_parentheses(Masm *masm, Term *first, Location at);
/* "a.b". */
Term *masm_add_member(Masm *masm, Term *first, Term *member, Location at);
/* "record <...>". `list` is the index of the initializer for the brackets. */
Term *masm_add_record(Masm *masm, const Token *name, uint32_t list);
/* .TYPE and OPATTR. */
Term *masm_add_classification(Masm *masm, const Token *keyword, Term *operand);

/* An instruction's operands. These return false after an error. */
bool masm_add_operand(Masm *masm, const Term *first, Location at);
/* The offset of "selector:offset". */
bool masm_add_far_offset(Masm *masm, const Term *first, Location at);

/* A directive's operands. These append an Argument, for the rule to fill in further. */
Argument *masm_add_argument(Masm *masm, Location at);
Argument *masm_add_declared(Masm *masm, const Token *qualifier, const Token *word);
Argument *masm_add_typed(Masm *masm, const Token *word, const Type *type, Location at);
void masm_add_after_keyword(Masm *masm, Expression value);
void masm_add_pair(Masm *masm, Expression high, Expression low);
void masm_add_bit_field(Masm *masm, const Token *name, Expression width, Expression default_value);

/* Data. Returns the index of the new initializer. */
uint32_t masm_add_initializer(Masm *masm, InitializerKind kind, Expression value);
/* Sets the span of a DUP or a list, once its contents have been added. */
void masm_close_initializer(Masm *masm, uint32_t index);
/* "DUP ()", which old sources use for "DUP (0)". False after an error. */
bool masm_add_empty_dup(Masm *masm, Location at);

/* Returns the index of the new node. */
uint32_t masm_add_condition(Masm *masm, ConditionNode node);
uint32_t masm_add_negation(Masm *masm, uint32_t operand, Location at);

void masm_nested_too_deep(Masm *masm, Location at);

#endif
