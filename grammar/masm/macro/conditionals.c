/*
 * Conditional assembly. Each test has an IF, an ELSEIF and an .ERR directive, and a negation:
 *
 *     IFDEF x     ELSEIFDEF x     .ERRDEF x       IFNDEF x ...
 *
 * A directive's `variant` selects the test. This file evaluates it, and
 * grammar/input/conditional_stack.c tracks which branches are skipped.
 */
#include "grammar/masm/macro/conditionals.h"

#include "grammar/input/conditional_stack.h"
#include "grammar/masm/directives/symbols/labels.h"
#include "grammar/masm/macro/call.h"
#include "grammar/masm/macro/if1_labels.h"
#include "grammar/masm/macro/text/items.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/ir/define.h"
#include "src/ir/speculation.h"

/* The tests. NOT is a flag that negates one. */
enum { ALWAYS, NONZERO, DEFINED, BLANK, SAME, SAME_FOLDED, FIRST_PASS, NOT = 8 };

/* A test takes its operands from `rest` and sets `holds`. It returns false after an error. */
typedef struct {
    Masm *masm;
    const Statement *statement;
    Text rest;
    bool holds;
} ConditionTest;

static bool test_always(ConditionTest *test)
{
    test->holds = true;
    return true;
}

/* The value may depend on addresses that are not final yet, so it goes through speculate(). */
static bool test_nonzero(ConditionTest *test)
{
    const RawOperand operand = masm_raw_operand(test->masm, test->statement, ",;");
    Expression expression;
    int64_t truth = 0;
    test->rest = text_after(test->rest, operand.text.length);
    bool found =
        masm_parse_raw_operand(test->masm, test->statement->line, operand, REPORT, &expression) &&
        speculate(test->masm->program, expression, SPECULATE_CONDITION, &truth);
    test->holds = truth;
    return found;
}

/*
 * IFDEF is true of a register, a predefined symbol, and a symbol defined above. It sees one that is
 * defined further on only in a source written for two passes: in such a dialect, within an IF1 or
 * IF2, or if the definition is under IF1.
 */
static bool counts_as_defined(const Masm *masm, const Symbol *symbol)
{
    if (symbol->kind == SYMBOL_UNDEFINED) {
        return (symbol->keyword.token & KEY_TOKEN) == T_REGISTER;
    }
    return is_defined(masm->program, symbol) || symbol->at == NOWHERE ||
           symbol->front_end_flags & DEFINED_UNDER_IF1 || masm->pass.dialect.always_two_passes ||
           masm->pass.macros.pass_blocks;
}

/* The operand may be a structure's field, as in IFDEF point.x. */
static bool test_defined(ConditionTest *test)
{
    Masm *masm = test->masm;
    Text name = masm_take_word(&test->rest);
    Symbol *symbol = symbols_find(&masm->program->symbols, NULL, name);
    symbol = symbol ? follow_alias(masm_resolve_name(masm, symbol)) : NULL;
    if (symbol && symbol->kind == SYMBOL_FIELD && masm->pass.dialect.scoped_fields) {
        symbol = NULL; /* it is defined only within its structure */
    }
    while (symbol && starts_with(test->rest, '.') && masm_take_char(&test->rest, '.')) {
        name = masm_take_name(&test->rest);
        symbol = symbol->type ? symbols_find(&masm->program->symbols, symbol->type, name) : NULL;
    }
    test->holds = symbol && counts_as_defined(masm, symbol);
    if (!symbol) {
        test->rest = text_after(test->rest, masm_text_until(test->rest, ",;").length);
    }
    return true;
}

/* The text that IFB or IFIDN tests. Old sources omit the brackets, and write IFB arg. */
static bool take_operand(ConditionTest *test, Buffer *out)
{
    test->rest = text_skip_blanks(test->rest);
    if (starts_with(test->rest, '<') || starts_with(test->rest, '%')) {
        return masm_take_text_item(test->masm, test->statement->line, &test->rest, out);
    }
    Text operand = masm_text_until(test->rest, ",;");
    Text after = operand;
    const Symbol *symbol =
        symbols_find(&test->masm->program->symbols, NULL, masm_take_name(&after));
    if (symbol && (symbol->kind == SYMBOL_TEXT || symbol->kind == SYMBOL_MACRO)) {
        return masm_take_text_item(test->masm, test->statement->line, &test->rest, out);
    }
    buffer_add_text(out, text_trim(operand));
    test->rest = text_between(text_end(operand), text_end(test->rest));
    return true;
}

static bool test_blank(ConditionTest *test)
{
    LineBuilder *operand = masm_borrow_builder(test->masm);
    bool found = take_operand(test, &operand->text);
    test->holds = text_skip_blanks(buffer_text(&operand->text)).length == 0;
    masm_return_builder(test->masm, operand);
    return found;
}

static bool compare_texts(ConditionTest *test, bool (*equal)(Text a, Text b))
{
    LineBuilder *first = masm_borrow_builder(test->masm);
    LineBuilder *second = masm_borrow_builder(test->masm);
    bool found = take_operand(test, &first->text);
    if (found && !masm_take_char(&test->rest, ',')) {
        masm_error(test->masm, line_location_of(test->statement->line, test->rest),
                   "a comma and a second text are missing");
        found = false;
    }
    found = found && take_operand(test, &second->text);
    test->holds = equal(buffer_text(&first->text), buffer_text(&second->text));
    masm_return_builder(test->masm, second);
    masm_return_builder(test->masm, first);
    return found;
}

static bool test_same(ConditionTest *test)
{
    return compare_texts(test, text_equal);
}

static bool test_same_folded(ConditionTest *test)
{
    return compare_texts(test, text_equal_folded);
}

/* A source that uses IF1 or IF2 expects two passes, so it gets them. */
static bool test_first_pass(ConditionTest *test)
{
    masm_request_second_pass(test->masm);
    test->holds = test->masm->program->pass == 1;
    return true;
}

static bool evaluate_test(ConditionTest *test, int variant)
{
    static bool (*const tests[])(ConditionTest *) = {
        [ALWAYS] = test_always,         [NONZERO] = test_nonzero, [DEFINED] = test_defined,
        [BLANK] = test_blank,           [SAME] = test_same,       [SAME_FOLDED] = test_same_folded,
        [FIRST_PASS] = test_first_pass,
    };
    bool found = tests[variant & ~NOT](test);
    test->holds = found && test->holds != ((variant & NOT) != 0);
    return found;
}

/*
 * Evaluates the test of an IF or ELSEIF. The branch is marked as taken first, or the lines of a
 * macro function in the test would be skipped. After an error, all the remaining branches are
 * skipped.
 */
static void choose_branch(Masm *masm, const Statement *statement)
{
    Input *input = &masm->pass.input;
    const uint32_t depth = input->conditions.count;
    const int variant = statement->directive->variant;
    ConditionTest test = {masm, statement, statement->rest, false};
    condition_take(input);
    bool found =
        evaluate_test(&test, variant) && (masm->pass.dialect.rules.lax_operands ||
                                          masm_expect_end(masm, statement->line, test.rest));
    if (input->conditions.count == depth && !test.holds) {
        VECTOR_LAST(&input->conditions)->state = found ? BRANCH_PENDING : BRANCH_DONE;
    }
    if ((variant & ~NOT) == FIRST_PASS && !masm->pass.macros.pass_blocks) {
        masm->pass.macros.pass_blocks = depth;
        masm_enter_pass_block(masm, statement->at);
    }
}

void masm_note_pass_blocks(Masm *masm)
{
    if (masm->pass.macros.pass_blocks > masm->pass.input.conditions.count) {
        masm->pass.macros.pass_blocks = 0;
    }
    masm->pass.macros.in_first_pass_block =
        masm->pass.macros.pass_blocks && masm->program->pass == 1;
}

static void run_if(Masm *masm, const Statement *statement)
{
    if (condition_if(&masm->pass.input, statement->at)) {
        choose_branch(masm, statement);
    }
    masm_skip_false_branch(masm);
}

static void run_else_if(Masm *masm, const Statement *statement)
{
    if (condition_else_if(&masm->pass.input, statement->at)) {
        choose_branch(masm, statement);
    }
    masm_skip_false_branch(masm);
}

static void expect_no_operands(Masm *masm, const Statement *statement)
{
    if (!masm->pass.dialect.rules.lax_operands) {
        masm_expect_end(masm, statement->line, statement->rest);
    }
}

static void run_else(Masm *masm, const Statement *statement)
{
    expect_no_operands(masm, statement);
    condition_else(&masm->pass.input, statement->at);
    masm_skip_false_branch(masm);
}

static void run_end_if(Masm *masm, const Statement *statement)
{
    expect_no_operands(masm, statement);
    condition_end(&masm->pass.input, statement->at);
    masm_skip_false_branch(masm);
}

/* .ERR and its conditional forms, with an optional message. */
static void force_error(Masm *masm, const Statement *statement)
{
    ConditionTest test = {masm, statement, statement->rest, false};
    if (!evaluate_test(&test, statement->directive->variant) || !test.holds) {
        return;
    }
    masm_take_char(&test.rest, ',');
    Text message = masm_without_comment(test.rest);
    if (starts_with(message, '<') && masm_bracketed_length(message) == message.length) {
        message = (Text){message.start + 1, message.length - 2};
    }
    /* The second pass will not repeat an .ERR1, so the first must keep its error. */
    masm->pass.macros.in_first_pass_block |= statement->directive->variant == FIRST_PASS;
    masm_error(masm, statement->at, "error forced by %s%s%.*s", statement->directive->name,
               message.length ? ": " : "", TEXT_ARGS(message));
}

enum {
    BRANCH_FLAGS = PREPROCESSING | RUNS_WHEN_SKIPPING | ANYWHERE,
    ERROR_FLAGS = PREPROCESSING | ANYWHERE
};

/* Each test has three directives: IF, ELSEIF and .ERR, with the same ending. */
#define TESTS(ending, error_ending, variant)                                                       \
    {"IF" ending, RAW_TEXT, run_if, variant, BRANCH_FLAGS | FREE_TEXT, NULL},                      \
        {"ELSEIF" ending, RAW_TEXT, run_else_if, variant, BRANCH_FLAGS | FREE_TEXT, NULL},         \
    {                                                                                              \
        ".ERR" error_ending, RAW_TEXT, force_error, variant, ERROR_FLAGS | FREE_TEXT, NULL         \
    }

const Directive masm_condition_directives[] = {
    TESTS("", "NZ", NONZERO),
    TESTS("E", "E", NOT | NONZERO),
    TESTS("DEF", "DEF", DEFINED),
    TESTS("NDEF", "NDEF", NOT | DEFINED),
    TESTS("B", "B", BLANK),
    TESTS("NB", "NB", NOT | BLANK),
    TESTS("IDN", "IDN", SAME),
    TESTS("DIF", "DIF", NOT | SAME),
    TESTS("IDNI", "IDNI", SAME_FOLDED),
    TESTS("DIFI", "DIFI", NOT | SAME_FOLDED),
    TESTS("1", "1", FIRST_PASS),
    TESTS("2", "2", NOT | FIRST_PASS),
    {"ELSE", RAW_TEXT, run_else, 0, BRANCH_FLAGS, NULL},
    {"ENDIF", RAW_TEXT, run_end_if, 0, BRANCH_FLAGS, NULL},
    {".ERR", RAW_TEXT, force_error, ALWAYS, ERROR_FLAGS | FREE_TEXT, NULL},
    END_OF_DIRECTIVES,
};
