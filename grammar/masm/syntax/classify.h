/* Finds a statement's operation: the instruction, directive or macro that says what it does. */
#ifndef AS386_GRAMMAR_MASM_SYNTAX_CLASSIFY_H
#define AS386_GRAMMAR_MASM_SYNTAX_CLASSIFY_H

#include "grammar/masm/masm.h"
#include "grammar/masm/syntax/parser.h"

typedef enum {
    OPERATION_NONE, /* the line is empty after its labels */
    OPERATION_INSTRUCTION,
    OPERATION_DIRECTIVE,
    OPERATION_MACRO,
    OPERATION_TEXT_MACRO, /* must be expanded before the statement can be classified */
    OPERATION_UNKNOWN,
} OperationKind;

typedef struct {
    OperationKind kind;
    Token *name; /* the name before a directive, or NULL */
    Token *word; /* the operation itself; for an instruction, its first prefix if it has one */
    const Directive *directive; /* or NULL */
} Operation;

/* `first` is the first token after the labels. */
Operation masm_classify_statement(const Masm *masm, Token *first);
/* NULL if the symbol is NULL, is no directive, or has been redefined as a macro or a text macro. */
const Directive *masm_directive_named(const Masm *masm, const Symbol *symbol);

/* Whether a line with this word may need expanding; see Scanner.saw_expansion. */
static inline bool is_expanded(const Symbol *word)
{
    return word->kind == SYMBOL_TEXT || word->kind == SYMBOL_MACRO;
}

static inline bool is_symbol_kind(const Token *token, SymbolKind kind)
{
    return token->is_word && token->as.symbol->kind == kind;
}

static inline bool is_segment_prefix(const Token *token)
{
    return token->kind == T_REGISTER &&
           register_class((Register)token->as.symbol->keyword.value) == CLASS_SEGMENT;
}

/* The T_END of the line that was scanned last. */
static inline const Token *last_token(const Masm *masm)
{
    return VECTOR_LAST(&masm->scanner.tokens);
}

#endif
