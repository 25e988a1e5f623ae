/*
 * EQU and "=". "=" defines a value that can be reassigned. What EQU defines depends on its operand:
 *
 *   limit  EQU  10 * 4      an equate: a fixed value, which may use forward references
 *   arg    EQU  [bp+4]      in MASM, a text macro, substituted wherever it is used
 *   move   EQU  mov         a text macro too, as is anything in <...>
 *
 * So EQU takes raw text, and tries to parse it as an expression.
 */
#include "grammar/masm/directives/symbols/equates.h"

#include "grammar/masm/dispatch.h"
#include "grammar/masm/hll/prologue.h"
#include "grammar/masm/macro/text/directives.h"
#include "grammar/masm/macro/text/substitute.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/expr/evaluate.h"
#include "src/ir/define.h"
#include "src/lower/exact/originals.h"

static void define_bracketed(Masm *masm, const Statement *statement, Text operand)
{
    Buffer text = {0};
    masm_add_unbracketed(&text, operand);
    masm_define_text_macro(masm, statement->name, buffer_text(&text), statement->name_at);
    buffer_free(&text);
}

/* Whether the operand is a lone keyword, macro or type, for which the name will be a synonym. */
static bool is_alias(const Masm *masm, Text operand)
{
    const Symbol *word = symbols_find(&masm->program->symbols, NULL, operand);
    if (!word || word->kind != SYMBOL_UNDEFINED) {
        return word && (word->kind == SYMBOL_MACRO || word->kind == SYMBOL_CODEMACRO ||
                        word->kind == SYMBOL_TYPE);
    }
    unsigned token = word->keyword.token & KEY_TOKEN;
    return token && token != T_HERE && (token != T_NAME || (word->keyword.token & KEY_OPERATION));
}

/*
 * Whether MASM makes text of an operand that does parse. It does if the operand uses a register,
 * has an error that no later definition can cure, or is a literal other than a string of one to
 * four characters.
 */
static bool is_text_to_masm(Masm *masm, Expression expression, Value *value)
{
    bool found = evaluate(masm->program, masm->program->context, expression, SILENT, value);
    for (uint32_t i = 0; i < expression.count; i++) {
        const Term *term = &expression.terms[i];
        if (term->op == OP_REGISTER && register_class(term->as.reg) != CLASS_SEGMENT) {
            return !found || value->kind != VALUE_NUMBER;
        }
    }
    if (!found) {
        return value->resolution == RESOLVED ||
               (expression.count > 1 &&
                exact_original(masm->program->context)->forward_equates_are_text);
    }
    return value->kind == VALUE_LITERAL &&
           (value->literal->kind != LITERAL_STRING ||
            value->literal->text.length > sizeof(uint32_t) || value->literal->text.length == 0);
}

/*
 * Defines an EQU whose operand parses. If it cannot be evaluated yet, its text is kept too, since
 * it may turn out to name a macro that is defined later.
 */
static void define_value(Masm *masm, const Statement *statement, Text operand,
                         Expression expression)
{
    Symbol *name = statement->name;
    Value value = {.resolution = RESOLVED};
    bool may_be_text = masm->pass.dialect.equates_may_be_text;
    bool was_alias = stands_for_text(name) && is_defined(masm->program, name);
    if (may_be_text && (is_text_to_masm(masm, expression, &value) || was_alias)) {
        masm_define_text_macro(masm, name, operand, statement->name_at);
        return;
    }
    masm_echo_statement(masm, "%.*s EQU %.*s", TEXT_ARGS(statement->name_text),
                        TEXT_ARGS(masm->scanner.text));
    masm_check_here_before_prologue(masm, expression);
    define_equate(masm->program, name, expression, statement->name_at);
    if (may_be_text && name->kind == SYMBOL_EQUATE && name->at == statement->name_at) {
        Equate *equate = name->as.equate;
        equate->is_lazy = true;
        if (equate->state == EQUATE_FAILED || value.kind == VALUE_LITERAL) {
            equate->text = (Text){arena_copy(&masm->program->arena, operand.start, operand.length),
                                  operand.length};
        }
    }
}

/* A name that is already a text macro stays one, whatever its new operand. */
static void equate(Masm *masm, const Statement *statement)
{
    Symbol *name = statement->name;
    RawOperand raw = masm_raw_operand(masm, statement, ";");
    const Text operand = raw.text = text_trim(raw.text);
    bool may_be_text = masm->pass.dialect.equates_may_be_text;
    bool is_text = name->kind == SYMBOL_TEXT && name->at != NOWHERE && may_be_text;
    Expression expression;
    if (starts_with(operand, '<') && masm_bracketed_length(operand) == operand.length) {
        define_bracketed(masm, statement, operand);
    } else if (!is_text && !is_alias(masm, operand) &&
               masm_parse_raw_operand(masm, statement->line, raw, may_be_text ? SILENT : REPORT,
                                      &expression)) {
        define_value(masm, statement, operand, expression);
    } else if (may_be_text || is_alias(masm, operand)) {
        masm_define_text_macro(masm, name, operand, statement->name_at);
    } else {
        name->has_error = true;
    }
}

static bool refers_to(Expression expression, const Symbol *symbol)
{
    for (uint32_t i = 0; i < expression.count; i++) {
        if (expression.terms[i].op == OP_NAME && expression.terms[i].as.symbol == symbol) {
            return true;
        }
    }
    return false;
}

static void assign(Masm *masm, const Statement *statement)
{
    const Term zero = {.op = OP_NUMBER, .at = statement->at};
    if (statement->name->kind == SYMBOL_UNDEFINED && masm->pass.dialect.always_two_passes &&
        refers_to(masm->parsed.value, statement->name)) {
        /* MASM 5 accepts "n = n + 1" for an undefined n, and takes it as 0. */
        define_assignable(masm->program, statement->name, (Expression){&zero, 1, zero.at},
                          statement->name_at);
    }
    masm_check_here_before_prologue(masm, masm->parsed.value);
    define_assignable(masm->program, statement->name, masm->parsed.value, statement->name_at);
}

const Directive masm_assignment_directive = {"=", ONE_VALUE, assign, 0, NEEDS_NAME | ANYWHERE,
                                             NULL};

const Directive masm_equate_directives[] = {
    {"EQU", RAW_TEXT, equate, 0, NEEDS_NAME | DEFINES_TEXT | PREPROCESSING | ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
