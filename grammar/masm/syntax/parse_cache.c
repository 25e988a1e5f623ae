/*
 * Memoizes the parser, which would otherwise take a quarter of the time. What bison does with an
 * expression depends only on its operators and brackets, and a source uses few such shapes:
 *
 *   [bx+later]    [ebp+8]    [si+'0']      all have the shape  [ x + x ]
 *
 * So bison parses each shape once, and the order of its terms is kept: token 1, token 3, OP_ADD,
 * OP_BRACKETS. An operand with any other token, or with a syntax error, is left to bison itself.
 */
#include "grammar/masm/syntax/parse_cache.h"

#include "grammar/masm/syntax/actions.h"
#include "grammar/masm/syntax/retag.h"
#include "grammar/masm/syntax/run_parser.h"

/* A shape has six bits for each token. An operator's are its Op; the rest are these. */
enum {
    NOT_CACHED,
    PRIMARY,    /* a register, a name, a number or the like */
    KEYWORD_OP, /* the token is several operators, and its keyword holds the Op */
    LOOSE_BRACKET = OP_CHOOSE + 1,
    CLOSING_BRACKET,
    OPENING_PARENTHESIS,
    CLOSING_PARENTHESIS,
};

enum { CODE_BITS = 6, MAX_SHAPE_TOKENS = 64 / CODE_BITS };
_Static_assert(CLOSING_PARENTHESIS < 1 << CODE_BITS, "a token's code must fit its bits");

static const uint8_t token_codes[KEY_TOKEN + 1] = {
    [T_REGISTER] = PRIMARY,
    [T_NAME] = PRIMARY,
    [T_NUMBER] = PRIMARY,
    [T_LITERAL] = PRIMARY,
    [T_TYPE] = PRIMARY,
    [T_HERE] = PRIMARY,
    [T_COMPARE] = KEYWORD_OP,
    [T_PART] = KEYWORD_OP,
    [T_ATTRIBUTE] = KEYWORD_OP,
    [T_MEASURE] = KEYWORD_OP,
    ['+'] = OP_ADD,
    ['-'] = OP_SUBTRACT,
    [T_LATE_MINUS] = OP_NEGATE,
    ['*'] = OP_MULTIPLY,
    ['/'] = OP_DIVIDE,
    [T_MOD] = OP_MODULO,
    [T_SHL] = OP_SHL,
    [T_SHR] = OP_SHR,
    [T_NOT] = OP_NOT,
    [T_AND] = OP_AND,
    [T_OR] = OP_OR,
    [T_XOR] = OP_XOR,
    [T_PTR] = OP_PTR,
    [':'] = OP_OVERRIDE,
    [T_SHORT] = OP_SHORT,
    ['['] = OP_BRACKETS,
    [T_LOOSE_BRACKET] = LOOSE_BRACKET,
    [']'] = CLOSING_BRACKET,
    ['('] = OPENING_PARENTHESIS,
    [')'] = CLOSING_PARENTHESIS,
};

/* Packs the codes of as many tokens as have one and will fit. Gives the token after them. */
static inline const Token *read_shape(const Token *token, uint64_t *shape)
{
    const uint64_t full = (uint64_t)1 << CODE_BITS * (MAX_SHAPE_TOKENS - 1);
    uint64_t codes = 0;
    for (unsigned code = 0; codes < full && (code = token_codes[token->kind]); token++) {
        codes = codes << CODE_BITS | (code == KEYWORD_OP ? token->as.symbol->keyword.value : code);
    }
    *shape = codes;
    return token;
}

/*
 * Has bison parse a stand-in for the operand, in which each primary is a number and each location
 * is the token's index. The terms that come out then say which token each came from.
 */
static NOT_INLINED void learn_shape(Masm *masm, const Token *first, size_t count,
                                    ParsedShape *entry)
{
    Token tokens[MAX_SHAPE_TOKENS + 1] = {0};
    bool is_regular = true;
    for (size_t i = 0; i < count; i++) {
        const uint16_t kind = token_codes[first[i].kind] == PRIMARY ? T_NUMBER : first[i].kind;
        tokens[i] = (Token){.as = first[i].as, .at = (Location)i, .kind = kind};
        entry->has_parentheses |= kind == '(';
        /* "[bx]x" is "[bx].x", whose terms depend on what x is. */
        is_regular &= !(i && tokens[i - 1].kind == ']' && starts_operand(&tokens[i]));
    }
    ParsedOperands *parsed = &masm->parsed;
    Term *terms = parsed->next_term;
    if (is_regular && masm_run_bison(masm, ONE_VALUE, tokens, SILENT) &&
        parsed->value.count <= COUNT_OF(entry->terms)) {
        entry->count = (uint8_t)parsed->value.count;
    }
    for (size_t i = 0; i < entry->count; i++) {
        entry->terms[i] = (ShapeTerm){(uint8_t)terms[i].at, terms[i].op};
    }
    parsed->next_term = terms;
    parsed->value.count = 0;
    parsed->last_number = NULL;
}

/*
 * NULL if bison must parse the operand: the table is crowded, or the shape does not determine the
 * terms. To MASM 5, the parentheses of "(table+di)" are brackets, because of the register.
 */
static inline const ParsedShape *find_shape(Masm *masm, const Token *first, const Token *end,
                                            uint64_t shape)
{
    ParsedShape *entry = &masm->parser.shapes[key_hash(shape) >> (64 - SHAPE_HASH_BITS)];
    for (const ParsedShape *last = entry + SHAPE_PROBES - 1; entry->shape != shape; entry++) {
        if (!entry->shape) {
            entry->shape = shape;
            learn_shape(masm, first, (size_t)(end - first), entry);
            break;
        }
        if (entry == last) {
            return NULL;
        }
    }
    const bool is_lax = entry->has_parentheses && masm->pass.dialect.rules.lax_operands;
    return entry->count && !is_lax ? entry : NULL;
}

/* Replays the learned order of terms, with this operand's own primaries and locations. */
static inline void add_terms(Masm *masm, const ParsedShape *entry, const Token *first)
{
    for (const ShapeTerm *term = entry->terms; term < entry->terms + entry->count; term++) {
        const Token *token = &first[term->token];
        if (term->op == OP_NUMBER) {
            add_primary(masm, token);
        } else {
            add_term(masm, (Term){.op = term->op, .at = token->at});
        }
    }
}

/* Whether the list of operands may end here, or go on to another. */
static inline bool ends_operand(int start_token, const Token *token)
{
    return token->kind == T_END || (token->kind == ',' && start_token != ONE_VALUE);
}

/* Appends one operand's terms, and gives the token after it; or NULL, with nothing appended. */
static ALWAYS_INLINED const Token *take_operand(Masm *masm, int start_token, const Token *first)
{
    /* Most operands are one token, and need no lookup. */
    if (token_codes[first->kind] == PRIMARY && ends_operand(start_token, first + 1)) {
        add_primary(masm, first);
        return first + 1;
    }
    uint64_t shape = 0;
    const Token *end = read_shape(first, &shape);
    const ParsedShape *entry =
        shape && ends_operand(start_token, end) ? find_shape(masm, first, end, shape) : NULL;
    if (!entry) {
        return NULL;
    }
    add_terms(masm, entry, first);
    return end;
}

const Token *masm_take_cached_operands(Masm *masm, const Token *first)
{
    SourceInstruction *instruction = &masm->parsed.instruction;
    while (instruction->operand_count < MAX_OPERANDS) {
        const Term *terms = masm->parsed.next_term;
        const Token *end = take_operand(masm, OPERANDS, first);
        if (!end) {
            break;
        }
        instruction->operands[instruction->operand_count++] =
            (SourceOperand){.expression = expression_from(masm, terms, first->at)};
        if (end->kind == T_END) {
            return NULL;
        }
        first = end + 1;
    }
    return first;
}

const Token *masm_take_cached_values(Masm *masm, int start_token, const Token *first)
{
    while (start_token == DATA || start_token == ONE_VALUE) {
        const Term *terms = masm->parsed.next_term;
        const Token *end = take_operand(masm, start_token, first);
        if (!end) {
            break;
        }
        const Expression value = expression_from(masm, terms, first->at);
        if (start_token == DATA) {
            masm_add_initializer(masm, INITIALIZER_VALUE, value);
        } else {
            masm->parsed.value = value;
        }
        if (end->kind == T_END) {
            return NULL;
        }
        first = end + 1;
    }
    return first;
}
