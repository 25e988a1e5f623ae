/*
 * The parser's actions for expressions. An expression is a run of terms in postfix order, and all
 * those of a line share one array. A bottom-up parser reduces operands before their operator, so
 * each action only appends a term and returns the span that it completes:
 *
 *     2 + x * 4       becomes      2 x 4 MULTIPLY ADD
 */
#ifndef AS386_GRAMMAR_NASM_SYNTAX_ACTIONS_H
#define AS386_GRAMMAR_NASM_SYNTAX_ACTIONS_H

#include "grammar/nasm/nasm.h"

/* Where the expression starts in the source. For "-x" that is at its last term, the operator. */
static inline Location nasm_location(const Nasm *nasm, NasmSpan span)
{
    const Term *first = nasm->statement.terms.items + span.first;
    const Term *last = first + span.count - 1;
    return last->at < first->at ? last->at : first->at;
}

/* The result points into the array of terms, and is valid until another term is added. */
static inline Expression nasm_expression(const Nasm *nasm, NasmSpan span)
{
    return (Expression){nasm->statement.terms.items + span.first, span.count,
                        nasm_location(nasm, span)};
}

static inline NasmSpan nasm_term(Nasm *nasm, Term term)
{
    *VECTOR_ADD(&nasm->statement.terms) = term;
    return (NasmSpan){nasm->statement.terms.count - 1, 1};
}

static inline NasmSpan nasm_number(Nasm *nasm, int64_t number, Location at)
{
    return nasm_term(nasm, (Term){.as.number = number, .at = at, .op = OP_NUMBER});
}

static inline NasmSpan nasm_register(Nasm *nasm, const NasmToken *token)
{
    return nasm_term(nasm,
                     (Term){.as.reg = (Register)token->value, .at = token->at, .op = OP_REGISTER});
}

static inline NasmSpan nasm_symbol_term(Nasm *nasm, Symbol *symbol, Location at)
{
    return nasm_term(nasm, (Term){.as.symbol = symbol, .at = at, .op = OP_NAME});
}

/* Appends an operator. Its operands are all the terms from the start of `first` on. */
static inline NasmSpan nasm_apply(Nasm *nasm, NasmSpan first, Op op, Location at)
{
    first.count = nasm_term(nasm, (Term){.at = at, .op = op}).first + 1 - first.first;
    return first;
}

static inline NasmSpan nasm_binary(Nasm *nasm, NasmSpan left, const NasmToken *token)
{
    return nasm_apply(nasm, left, (Op)token->value, token->at);
}

/* Moves the last term to where a span starts. The span ends just before it. */
void nasm_move_before(Nasm *nasm, NasmSpan span);

NasmSpan nasm_shift(Nasm *nasm, NasmSpan left, const NasmToken *token, NasmSpan count);
NasmSpan nasm_compare(Nasm *nasm, NasmSpan left, const NasmToken *token);
NasmSpan nasm_logical(Nasm *nasm, NasmSpan left, const NasmToken *token, NasmSpan right, Op op);

NasmSpan nasm_name(Nasm *nasm, const NasmToken *token);
/* A string as a little-endian number: 'ab' is 0x6261. `units` is as for nasm_encode_utf, or 0. */
NasmSpan nasm_character_constant(Nasm *nasm, const NasmToken *string, unsigned units);
/* __ilog2e__ and its variants, whose operand must be known now. */
NasmSpan nasm_logarithm(Nasm *nasm, const NasmToken *function, NasmSpan operand);
/* A real number's encoding as an integer, as in __float32__(1.5). */
NasmSpan nasm_real_bits(Nasm *nasm, const NasmToken *function, bool negative,
                        const NasmToken *real);
/* "$", the address of the statement, and "$$", that of the start of the section. */
NasmSpan nasm_here(Nasm *nasm, Location at);
NasmSpan nasm_base(Nasm *nasm, Location at);

/* A string's bytes, which last until the scratch buffer is next used. */
Text nasm_string_bytes(Nasm *nasm, const NasmToken *string, unsigned units);
/*
 * Evaluates what NASM's manual calls a critical expression: one whose value is needed now, as for
 * BITS or ORG. False after an error, or if the statement has already failed.
 */
bool nasm_critical_value(Nasm *nasm, NasmSpan span, int64_t *value);
/* The same for an address or size, which has 32 bits. */
bool nasm_critical_dword(Nasm *nasm, NasmSpan span, uint32_t *value);

#endif
