/*
 * A pass between the lexer and the parser. Some tokens mean different things in different places,
 * and telling which takes more lookahead than LALR(1) has. This pass looks along the line and gives
 * each meaning its own token kind, so that the grammar has no conflicts.
 *
 *   jmp  8:start      this colon becomes T_FAR_COLON
 *   jmp  cs:vector    this one stays a segment override
 */
#include "grammar/masm/syntax/retag.h"

#include "encoding/mnemonic.h"
#include "grammar/masm/directives/symbols/public_extern.h"
#include "grammar/masm/syntax/keywords.h"

static bool ends_operand(const Token *token)
{
    return token->kind == T_NAME || token->kind == T_NUMBER || token->kind == T_LITERAL ||
           token->kind == T_HERE || token->kind == ')' || token->kind == ']';
}

/* Whether a register comes between this "[" and the next bracket. */
static bool holds_register(const Token *bracket)
{
    const Token *token = bracket + 1;
    while (token->kind != T_END && token->kind != ']' && token->kind != '[' &&
           token->kind != T_REGISTER) {
        token++;
    }
    return token->kind == T_REGISTER;
}

/* Whether the token is an operator that cannot be applied to a register. */
static bool is_arithmetic(const Token *token)
{
    if (token->kind == T_MEASURE) {
        return token->as.symbol->keyword.value != OP_SIZEOF &&
               token->as.symbol->keyword.value != OP_LENGTHOF;
    }
    return token->kind == '-' || token->kind == T_LATE_MINUS || token->kind == '*' ||
           token->kind == '/' || token->kind == T_MOD || token->kind == T_SHL ||
           token->kind == T_SHR;
}

/*
 * Indexing binds tightest, which would make "-2[bp]" mean -(2[bp]), and "n*2[si]" multiply SI. So
 * after such an operator, a "[" that holds a register gets the precedence of "+".
 */
static void loosen_brackets(Token *first)
{
    bool after_arithmetic = false;
    for (Token *token = first; token->kind != T_END; token++) {
        if (token->kind == '[' && token > first && ends_operand(token - 1)) {
            token->kind = after_arithmetic && holds_register(token) ? T_LOOSE_BRACKET : '[';
        }
        if (token->kind == ',' || token->kind == ']' || token->kind == '[' ||
            token->kind == T_PTR) {
            after_arithmetic = false;
        }
        after_arithmetic |= is_arithmetic(token);
    }
}

/* In "JMP 8:start" the colon separates selector and offset; after a register it is an override. */
static void retag_far_colon(Token *first)
{
    int depth = 0;
    for (Token *token = first; token->kind != T_END; token++) {
        depth += is_opening_bracket(token) - is_closing_bracket(token);
        if (token->kind == ':' && depth == 0 && token > first) {
            token->kind = token[-1].kind == T_REGISTER ? ':' : T_FAR_COLON;
            return;
        }
    }
}

/*
 * Merges two adjacent characters, such as "<" and "=", into one token. NULL if they do not match.
 */
static Token *join_pair(Token *token, int second, uint16_t kind, Op relation)
{
    if (token[1].kind != second || token[1].start != token->start + 1) {
        return NULL;
    }
    token->kind = T_SKIPPED;
    token[1].kind = kind;
    token[1].as.number = relation;
    return token + 1;
}

/* Recognizes ==, &&, < and the other operators of .IF. Returns the last token that it used. */
static Token *retag_c_operator(Token *token)
{
    static const struct {
        char first;
        char second;
        uint16_t kind;
        Op relation;
    } operators[] = {
        {'=', '=', T_RELATION, OP_EQ},     {'!', '=', T_RELATION, OP_NE},
        {'<', '=', T_RELATION, OP_LE},     {'>', '=', T_RELATION, OP_GE},
        {'&', '&', T_LOGICAL_AND, OP_AND}, {'|', '|', T_LOGICAL_OR, OP_OR},
        {'<', 0, T_RELATION, OP_LT},       {'>', 0, T_RELATION, OP_GT},
        {'&', 0, T_RELATION, OP_AND},
    };
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        if (token->kind == operators[i].first && !operators[i].second) {
            token->kind = operators[i].kind;
            token->as.number = operators[i].relation;
        } else if (token->kind == operators[i].first &&
                   join_pair(token, operators[i].second, operators[i].kind,
                             operators[i].relation)) {
            return token + 1;
        }
    }
    return token;
}

/*
 * Parentheses around such an operator group conditions, as in "(ax > 1)"; any others are part of an
 * expression, as in "(2 + 3)". `open` is the stack of those not yet closed.
 */
static void retag_condition(Token *first)
{
    VECTOR(Token *) open = {0};
    for (Token *token = first; token->kind != T_END; token++) {
        token = retag_c_operator(token);
        bool is_c_operator = token->kind == T_RELATION || token->kind == T_LOGICAL_AND ||
                             token->kind == T_LOGICAL_OR || token->kind == '!';
        for (uint32_t i = open.count; is_c_operator && i-- > 0 && open.items[i]->kind == '(';) {
            open.items[i]->kind = T_OPEN_CONDITION;
        }
        if (token->kind == '(') {
            *VECTOR_ADD(&open) = token;
        } else if (token->kind == ')' && open.count) {
            open.count--;
        }
    }
    VECTOR_FREE(&open);
}

/*
 * In "PROTO C :WORD" the colon starts a parameter with no name. In "PROTO a:WORD, c:WORD", after a
 * comma, C is a parameter and not the language.
 */
static void retag_nameless_parameters(Token *first)
{
    for (Token *token = first; token->kind != T_END; token++) {
        int language = 0;
        if (token->kind == ':' && (token == first || token[-1].kind != T_NAME ||
                                   choice_find(masm_languages, token_text(token - 1), &language))) {
            bool follows_comma = token > first + 1 && token[-2].kind == ',';
            token->kind = follows_comma && token[-1].kind == T_NAME ? ':' : T_NO_NAME;
        }
    }
}

/*
 * For PROC and PROTO. VARARG is a keyword only after a colon, and the prologue's arguments, <...>,
 * become one token.
 */
static void retag_signature(Token *first)
{
    retag_nameless_parameters(first);
    for (Token *token = first; token->kind != T_END; token++) {
        bool has_colon = token > first && (token[-1].kind == ':' || token[-1].kind == T_NO_NAME);
        if (has_colon && token->is_word && text_is(token_text(token), "VARARG")) {
            token->kind = T_VARARG;
        } else if (token->kind == '<') {
            token->kind = T_BRACKETED;
            for (int depth = 1; depth && token[1].kind != T_END; token->kind = T_SKIPPED) {
                token++;
                depth += (token->kind == '<') - (token->kind == '>');
            }
        }
    }
}

/* In "EXTERNDEF f:PROTO C :WORD", the rest of the line is a signature. */
static void retag_declared_prototype(Token *first)
{
    for (Token *token = first; token->kind != T_END; token++) {
        if (token->kind == ':' && token[1].is_word &&
            token[1].as.symbol->kind == SYMBOL_UNDEFINED &&
            text_is(token_text(token + 1), "PROTO")) {
            token[1].kind = T_CONTEXTUAL;
            retag_signature(token + 2);
            return;
        }
    }
}

/* INVOKE passes two registers as one argument with "dx::ax". */
static void retag_register_pairs(Token *first)
{
    for (Token *token = first; token->kind != T_END; token++) {
        if (token->kind == ':') {
            join_pair(token, ':', T_PAIR, OP_ADD);
        }
    }
}

static void retag_contextual_keyword(Token *first, const char *contextual_keyword)
{
    for (Token *token = first; token->kind != T_END; token++) {
        if (token->is_word && token[-1].kind != '.' &&
            text_is(token_text(token), contextual_keyword)) {
            token->kind = T_CONTEXTUAL;
        }
    }
}

/*
 * A reserved word after a dot is a field if some structure has one of that name, as in
 * "[bx].length". A record's name before "<" or "{" starts a record constant.
 */
static void retag_fields_and_records(Token *first)
{
    for (Token *token = first; token->kind != T_END; token++) {
        const Symbol *symbol = token->is_word ? token->as.symbol : NULL;
        if (symbol && token > first && token[-1].kind == '.' && symbol->kind == SYMBOL_UNDEFINED &&
            symbol->as.alias) {
            token->kind = T_NAME;
        } else if (symbol && symbol->kind == SYMBOL_TYPE && symbol->type->kind == TYPE_RECORD &&
                   (token[1].kind == '<' || token[1].kind == '{')) {
            token->kind = T_RECORD;
        }
    }
}

bool masm_is_condition(int start_token)
{
    return start_token == CONDITION || start_token == OPTIONAL_CONDITION || start_token == GUARD;
}

static void retag_expressions(const Masm *masm, Token *first)
{
    if (masm->scanner.needs_retag) {
        retag_fields_and_records(first);
        loosen_brackets(first);
    }
}

/* Most lines need nothing: "mov ax,[bx+later]" meets none of the conditions. */
void masm_retag_operands(const Masm *masm, Token *first)
{
    const Mnemonic mnemonic = masm->parsed.instruction.mnemonic;
    if (mnemonic && (mnemonic_info(mnemonic)->traits & TRAIT_FAR)) {
        retag_far_colon(first);
    }
    retag_expressions(masm, first);
}

void masm_retag(const Masm *masm, int start_token, Token *first, const char *contextual_keyword)
{
    if (contextual_keyword) {
        retag_contextual_keyword(first, contextual_keyword);
    }
    if (masm_is_condition(start_token)) {
        retag_condition(first);
    } else if (start_token == SIGNATURE || start_token == ONE_TYPE) {
        retag_signature(first);
    } else if (start_token == EXTERNALS) {
        retag_declared_prototype(first);
    } else if (start_token == CALL) {
        retag_register_pairs(first);
    }
    retag_expressions(masm, first);
}
