/*
 * Decides which word of a statement is its operation. MASM has no punctuation for this: a name that
 * is being defined stands first, with no colon, and may be spelt like a mnemonic or a directive.
 *
 *   add  ax,1            the instruction ADD
 *   add  PROC            the directive PROC, defining "add"
 *   push WORD PTR [bx]   the instruction PUSH
 *   push WORD 5          the type WORD as a data directive, defining "push"
 *
 * An LALR(1) grammar cannot tell these apart, so this file looks at the first three tokens, and the
 * parser gets only the operands.
 */
#include "grammar/masm/syntax/classify.h"

#include "encoding/mnemonic.h"
#include "grammar/masm/directives/data.h"
#include "grammar/masm/directives/symbols/equates.h"
#include "grammar/masm/directives/table.h"
#include "grammar/masm/macro/macro.h"
#include "grammar/masm/macro/text/substitute.h"

const Directive *masm_directive_named(const Masm *masm, const Symbol *symbol)
{
    bool is_directive = symbol && (symbol->keyword.token & KEY_DIRECTIVE) &&
                        symbol->kind != SYMBOL_MACRO && symbol->kind != SYMBOL_TEXT;
    return is_directive ? masm->directives.items[symbol->keyword.value] : NULL;
}

/* "=" counts as a directive, and so does a type, except in "WORD PTR x" and "point.x". */
static ALWAYS_INLINED const Directive *directive_at(const Masm *masm, const Token *token)
{
    if (token->kind == '=') {
        return &masm_assignment_directive;
    }
    if (is_symbol_kind(token, SYMBOL_TYPE) || token->kind == T_TYPE) {
        return token[1].kind != T_PTR && token[1].kind != '.' ? &masm_typed_data_directive : NULL;
    }
    return token->is_word ? masm_directive_named(masm, token->as.symbol) : NULL;
}

static bool is_jmp_or_call(const Token *word)
{
    return token_role(word) == KEY_MNEMONIC && word->as.symbol->kind == SYMBOL_UNDEFINED &&
           (mnemonic_info((Mnemonic)word->as.symbol->keyword.value)->traits & TRAIT_FAR);
}

/*
 * Whether a directive such as TITLE takes the rest of the line even if that starts with EQU or DB.
 * In a dialect that does not reserve the word, such a line defines it.
 */
static bool keeps_free_text(const Dialect *dialect, const Directive *directive)
{
    bool is_reserved = directive->flags & SINCE_MASM6 ? dialect->masm6_words_reserved
                                                      : dialect->masm_words_reserved;
    return (directive->flags & FREE_TEXT) && (is_reserved || (directive->flags & PREPROCESSING));
}

/*
 * Whether `word` is the name that the directive `next`, the second word, defines. An ordinary
 * identifier always is; the rest of this function is for words that could be the operation. A
 * macro's name is one only if it is being redefined.
 */
static bool is_name_for(const Masm *masm, const Token *word, const Directive *next)
{
    if (is_symbol_kind(word, SYMBOL_MACRO)) {
        return (next->flags & OPENS_BODY) ||
               (next->flags & DEFINES_TEXT && masm->program->pass > word->as.symbol->pass);
    }
    const Directive *own = masm_directive_named(masm, word->as.symbol);
    if (own && keeps_free_text(&masm->pass.dialect, own)) {
        return false;
    }
    if (next == &masm_typed_data_directive && is_symbol_kind(word, SYMBOL_TYPE) &&
        word[2].kind == ',') {
        return false; /* in "UINT byte, word" the types are values */
    }
    if (next == &masm_typed_data_directive &&
        (token_role(word) || is_symbol_kind(word, SYMBOL_CODEMACRO))) {
        uint16_t operand = word[2].kind;
        return operand == T_LITERAL || operand == T_UNKNOWN || operand == T_NUMBER ||
               (operand == '<' && !(token_role(word) & KEY_MNEMONIC) &&
                !(own && own->start_token == DATA));
    }
    /* In "EXTRN label:NEAR" and "JMP proto" the second word is an operand, not a directive. */
    if (!token_role(word) || word[2].kind != T_END) {
        return !token_role(word) || (word[2].kind != ':' && word[2].kind != ',');
    }
    bool takes_names = own ? own->start_token == DATA || own->start_token == DECLARATIONS ||
                                 own->start_token == MEMBERS || own->start_token == EXTERNALS ||
                                 (own->flags & TAKES_ANY_WORD)
                           : is_jmp_or_call(word);
    return !takes_names && (!word[1].is_word || word[1].as.symbol->kind == SYMBOL_UNDEFINED);
}

/* Whether the token is a text macro or starts a call of a macro function. */
static ALWAYS_INLINED bool is_expansion(const Token *token)
{
    return is_symbol_kind(token, SYMBOL_TEXT) ||
           (is_symbol_kind(token, SYMBOL_MACRO) &&
            is_function_call(token->as.symbol->as.macro, token[1].kind == '('));
}

/* Classifies a statement with no name before its operation. Macros override keywords. */
static Operation classify_unnamed(const Masm *masm, Token *first)
{
    const Directive *directive = directive_at(masm, first);
    if (is_expansion(first)) {
        return (Operation){OPERATION_TEXT_MACRO, NULL, first, NULL};
    }
    if (is_symbol_kind(first, SYMBOL_MACRO)) {
        return (Operation){OPERATION_MACRO, NULL, first, NULL};
    }
    if (directive) {
        return (Operation){OPERATION_DIRECTIVE, NULL, first, directive};
    }
    if (token_role(first) || is_symbol_kind(first, SYMBOL_CODEMACRO) || is_segment_prefix(first)) {
        return (Operation){OPERATION_INSTRUCTION, NULL, first, NULL};
    }
    if (stands_for_text(first->as.symbol)) {
        return (Operation){OPERATION_TEXT_MACRO, NULL, first, NULL};
    }
    if (is_expansion(first + 1) || (first[1].is_word && stands_for_text(first[1].as.symbol))) {
        return (Operation){OPERATION_TEXT_MACRO, NULL, first + 1, NULL};
    }
    bool is_later = later_mnemonic(token_text(first));
    return (Operation){is_later ? OPERATION_INSTRUCTION : OPERATION_UNKNOWN, NULL, first, NULL};
}

/*
 * Tries "name directive" first. In "mov ax,[bx+later]" the second token is a register, and in "jz
 * later" it is no directive, so both go on to classify_unnamed.
 */
Operation masm_classify_statement(const Masm *masm, Token *first)
{
    if (!first->is_word) {
        return (Operation){first->kind == T_END ? OPERATION_NONE : OPERATION_UNKNOWN, NULL, first,
                           NULL};
    }
    const Directive *second = first[1].kind == T_REGISTER ? NULL : directive_at(masm, first + 1);
    if (!second || !(second->flags & TAKES_NAME) || !is_name_for(masm, first, second)) {
        return classify_unnamed(masm, first);
    }
    if (is_symbol_kind(first, SYMBOL_TEXT) && !(second->flags & DEFINES_TEXT)) {
        return (Operation){OPERATION_TEXT_MACRO, NULL, first, NULL};
    }
    return (Operation){OPERATION_DIRECTIVE, first, first + 1, second};
}
