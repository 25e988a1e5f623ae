/*
 * The actions of parser.y, which fill in a Codemacro's formals and body. The body's expressions are
 * kept unevaluated, in postfix form, with a placeholder symbol wherever they name a formal.
 */
#include "grammar/asm386/codemacro/actions.h"

#include "grammar/masm/macro/text/items.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/run_parser.h"
#include "src/expr/evaluate.h"
#include "src/ir/speculation.h"

static Location locate(const CodemacroBuilder *builder, Text place)
{
    return line_location_of(builder->lexer.line, place);
}

bool codemacro_fail_at(const CodemacroBuilder *builder, Text place, const char *message)
{
    masm_error(builder->lexer.masm, locate(builder, place), "%s", message);
    return false;
}

void codemacro_report_extra_text(const CodemacroBuilder *builder)
{
    const CodemacroLexer *lexer = &builder->lexer;
    masm_expect_end(lexer->masm, lexer->line,
                    text_between(lexer->token.start, text_end(lexer->rest)));
}

static bool parse_expression(const CodemacroBuilder *builder, Text text, Expression *expression)
{
    return masm_parse_expression(builder->lexer.masm, builder->lexer.line, text, REPORT,
                                 expression);
}

static const Formal *formal_named(const Codemacro *codemacro, Text name)
{
    for (unsigned i = 0; i < codemacro->formal_count; i++) {
        if (text_equal_folded(symbol_name(codemacro->formals[i].name), name)) {
            return &codemacro->formals[i];
        }
    }
    return NULL;
}

static Formal *last_formal(const CodemacroBuilder *builder)
{
    return &builder->codemacro->formals[builder->codemacro->formal_count - 1];
}

bool codemacro_check_formal_count(const CodemacroBuilder *builder)
{
    return builder->codemacro->formal_count < MAX_WRITTEN_OPERANDS ||
           codemacro_fail_at(builder, builder->lexer.rest, "a codemacro has at most 15 formals");
}

bool codemacro_add_formal(CodemacroBuilder *builder, Symbol *name, Text place)
{
    Masm *masm = builder->lexer.masm;
    Codemacro *codemacro = builder->codemacro;
    if (!masm_claim_name(masm, name, locate(builder, place))) {
        return false;
    }
    if (formal_named(codemacro, symbol_name(name))) {
        masm_error(masm, locate(builder, place), "duplicate formal parameter '%s'", name->name);
        return false;
    }
    codemacro->formals[codemacro->formal_count++].name =
        symbols_unlisted(&masm->program->symbols, symbol_name(name));
    return true;
}

/* The word's first letter is the specifier, and the rest is the modifier: "Cdn" is C and dn. */
bool codemacro_set_specifier(CodemacroBuilder *builder, Text word)
{
    static const Choice specifiers[] = {
        {"A", CATEGORY_ACCUMULATOR},
        {"C", CATEGORY_LABEL},
        {"D", CATEGORY_NUMBER},
        {"E", CATEGORY_GENERAL | CATEGORY_MEMORY},
        {"F", CATEGORY_ST0 | CATEGORY_OTHER_ST},
        {"M", CATEGORY_MEMORY},
        {"R", CATEGORY_GENERAL},
        {"S", CATEGORY_SEGMENT},
        {"T", CATEGORY_ST0},
        {"X", CATEGORY_DIRECT},
        {NULL, 0},
    };
    static const Choice modifiers[] = {
        {"b", 1},  {"w", 2}, {"d", 4},  {"dn", MODIFIER_NEAR_DWORD},
        {"p", 6},  {"q", 8}, {"t", 10}, {"bit", MODIFIER_BIT},
        {NULL, 0},
    };
    Masm *masm = builder->lexer.masm;
    Location at = locate(builder, word);
    Text letter = {word.start, word.length ? 1 : 0};
    int accepts = 0;
    int modifier = MODIFIER_NONE;
    bool known =
        masm_choose_or_report(masm, specifiers, letter, at, "a formal's specifier", &accepts) &&
        (word.length == 1 || masm_choose_or_report(masm, modifiers, text_after(word, 1), at,
                                                   "a formal's modifier", &modifier));
    last_formal(builder)->accepts = (OperandCategory)accepts;
    last_formal(builder)->modifier = (uint8_t)modifier;
    return known;
}

bool codemacro_check_range_allowed(const CodemacroBuilder *builder)
{
    return !(last_formal(builder)->accepts & (CATEGORY_MEMORY | CATEGORY_LABEL)) ||
           codemacro_fail_at(builder, builder->lexer.rest,
                             "only a formal for a number or a register takes a range");
}

/* A register counts as its number, so "Rw(CX,DX)" is the range 1 to 2. */
bool codemacro_evaluate_bound(const CodemacroBuilder *builder, Text text, int64_t *bound)
{
    Program *program = builder->lexer.masm->program;
    Expression expression;
    Value value;
    if (!parse_expression(builder, text, &expression)) {
        return false;
    }
    if (evaluate(program, program->context, expression, SILENT, &value) &&
        value.kind == VALUE_REGISTER) {
        *bound = register_number(value.reg);
        return true;
    }
    return speculate(program, expression, SPECULATE_NUMBER, bound);
}

void codemacro_set_range(CodemacroBuilder *builder, int64_t least, int64_t most)
{
    Formal *formal = last_formal(builder);
    formal->has_range = true;
    formal->least = least;
    formal->most = most;
}

/*
 * The name of a formal, or PROCLEN, becomes its placeholder. "x.field", for a field of a record,
 * is Intel's dot-shift, and becomes "x SHR n", where n is the field's lowest bit.
 */
bool codemacro_add_terms(CodemacroBuilder *builder, Text text)
{
    Expression parsed;
    if (!parse_expression(builder, text, &parsed)) {
        return false;
    }
    for (uint32_t i = 0; i < parsed.count; i++) {
        Term term = parsed.terms[i];
        if (term.op == OP_NAME) {
            Text name = symbol_name(term.as.symbol);
            const Formal *formal = formal_named(builder->codemacro, name);
            if (formal || text_is(name, "PROCLEN")) {
                term.as.symbol = formal ? formal->name : builder->codemacro->proclen;
            }
        } else if (term.op == OP_FIELD && term.as.symbol->kind == SYMBOL_RECORD_FIELD) {
            append_term(&builder->terms, OP_NUMBER, term.as.symbol->as.bits.shift, term.at);
            term.op = OP_SHR;
        }
        *VECTOR_ADD(&builder->terms) = term;
    }
    return true;
}

void codemacro_add_item(CodemacroBuilder *builder, BodyItemKind kind, unsigned size, Text place)
{
    Program *program = builder->lexer.masm->program;
    TermList *terms = &builder->terms;
    Location at = locate(builder, place);
    BodyItem *item = ARENA_NEW(&program->arena, BodyItem);
    *item = (BodyItem){.kind = kind, .size = (uint8_t)size, .value.at = at};
    if (terms->count) {
        item->value = expression_keep(program, (Expression){terms->items, terms->count, at});
    }
    terms->count = 0;
    if (builder->last_item) {
        builder->last_item->next = item;
    } else {
        builder->codemacro->body = item;
    }
    builder->last_item = item;
}

bool codemacro_add_statement(CodemacroBuilder *builder, const BodyKeyword *keyword, Text place,
                             Text formal_name)
{
    const Formal *formal = formal_named(builder->codemacro, formal_name);
    if (!formal || !(formal->accepts & keyword->needs)) {
        masm_error(builder->lexer.masm, locate(builder, formal_name),
                   "%s needs a formal whose specifier is %s", keyword->name,
                   keyword->needed_specifiers);
        return false;
    }
    codemacro_add_item(builder, keyword->kind, keyword->size, place);
    builder->last_item->formal = (uint8_t)(formal - builder->codemacro->formals);
    return true;
}

/*
 * A record's initializer becomes one expression, which packs the fields. After
 * "r RECORD hi:5, lo:3", the statement "r <a,b>" is
 *
 *     DB 0 OR ((a AND 31) SHL 3) OR ((b AND 7) SHL 0)
 *
 * The AND truncates without an error, because that is how a body splits a number between fields.
 */
void codemacro_begin_record(CodemacroBuilder *builder, const Type *record, Text place)
{
    builder->field = record->members->first;
    append_term(&builder->terms, OP_NUMBER, 0, locate(builder, place));
}

/* Call it once the field's value is in `terms`. */
static void pack_field(CodemacroBuilder *builder, Location at)
{
    const Member *field = builder->field;
    const int64_t mask = ((int64_t)1 << field->width) - 1;
    append_term(&builder->terms, OP_NUMBER, mask, at);
    append_term(&builder->terms, OP_AND, 0, at);
    append_term(&builder->terms, OP_NUMBER, field->shift, at);
    append_term(&builder->terms, OP_SHL, 0, at);
    append_term(&builder->terms, OP_OR, 0, at);
    builder->field = field->next;
}

bool codemacro_check_field_left(const CodemacroBuilder *builder)
{
    return builder->field ||
           codemacro_fail_at(builder, builder->lexer.token,
                             "expected '>' after the values of the record's fields");
}

bool codemacro_add_field(CodemacroBuilder *builder, Text text)
{
    if (!codemacro_add_terms(builder, text)) {
        return false;
    }
    pack_field(builder, locate(builder, text));
    return true;
}

void codemacro_add_default_field(CodemacroBuilder *builder)
{
    if (builder->field) {
        Location at = locate(builder, builder->lexer.token);
        append_term(&builder->terms, OP_NUMBER, builder->field->default_bits, at);
        pack_field(builder, at);
    }
}

void codemacro_end_record(CodemacroBuilder *builder, const Type *record, Text place)
{
    while (builder->field) {
        codemacro_add_default_field(builder);
    }
    codemacro_add_item(builder, ITEM_DATUM, record->size, place);
}

/* What is missing is the ">", or else the next field's value, which MASM's parser reports. */
void codemacro_report_open_record(CodemacroBuilder *builder)
{
    if (codemacro_check_field_left(builder)) {
        codemacro_add_terms(builder, builder->lexer.token);
    }
}
