/*
 * Repeat blocks, under MASM 5's names and MASM 6's:
 *
 *     REPT 3              REPEAT      three times
 *     IRP  r, <ax, bx>    FOR         once for each item
 *     IRPC c, abc         FORC        once for each character
 *     WHILE n LT 10                   while the condition holds
 *
 * A block is a nameless macro that is expanded at once. Its prepare_ function reads the directive's
 * operands and chooses a next_ function, which call.c calls before each iteration.
 */
#include "grammar/masm/macro/repeat.h"

#include "grammar/masm/macro/arguments.h"
#include "grammar/masm/macro/body.h"
#include "grammar/masm/macro/call.h"
#include "grammar/masm/macro/macro.h"
#include "grammar/masm/macro/text/items.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/ir/speculation.h"

/* Binds the block's parameter to the item, if there is one, and generates new LOCAL names. */
static bool begin_iteration(MacroExpansion *loop, const BufferRange *item)
{
    loop->arguments.text.length = loop->arguments.values.count = 0;
    if (item) {
        masm_add_argument_text(&loop->arguments, range_text(&loop->items.text, *item));
    }
    return masm_complete_arguments(loop);
}

static bool next_count(MacroExpansion *loop)
{
    return loop->iterations_left-- > 0 && begin_iteration(loop, NULL);
}

static bool next_item(MacroExpansion *loop)
{
    return loop->iterations_left > 0 &&
           begin_iteration(loop, &loop->items.values.items[loop->items.values.count -
                                                           (uint32_t)loop->iterations_left--]);
}

/* The condition is parsed anew each time, because the body may have changed its text macros. */
static bool next_while(MacroExpansion *loop)
{
    Line line = line_builder_line(&loop->condition, loop->called_at);
    Expression condition;
    int64_t holds = 0;
    return masm_parse_expression(loop->masm, &line, line.text, REPORT, &condition) &&
           speculate(loop->masm->program, condition, SPECULATE_CONDITION, &holds) && holds &&
           begin_iteration(loop, NULL);
}

static bool prepare_count(MacroExpansion *loop, const Statement *statement)
{
    loop->next_iteration = next_count;
    if (!masm_parse_number(loop->masm, statement->line, statement->rest, &loop->iterations_left)) {
        return false;
    }
    if (loop->iterations_left < 0) {
        masm_error(loop->masm, statement->at, "the count of %s is negative: %lld",
                   statement->directive->name, (long long)loop->iterations_left);
        loop->iterations_left = 0;
    }
    return true;
}

static bool prepare_while(MacroExpansion *loop, const Statement *statement)
{
    loop->next_iteration = next_while;
    line_builder_clear(&loop->condition);
    line_builder_copy(&loop->condition, statement->line, statement->rest);
    return true;
}

/* Takes "parameter, list". The list is returned with its angle brackets, if it has them. */
static bool take_list(MacroExpansion *loop, const Statement *statement, Text *list, bool *bracketed)
{
    Text rest = statement->rest;
    loop->next_iteration = next_item;
    if (!masm_take_parameter(loop->masm, statement->line, &rest, loop->macro)) {
        return false;
    }
    masm_take_char(&rest, ',');
    rest = text_skip_blanks(rest);
    size_t length = starts_with(rest, '<') ? masm_bracketed_length(rest) : 0;
    *bracketed = length > 0;
    *list = length ? (Text){rest.start, length} : masm_without_comment(rest);
    return !length || masm_expect_end(loop->masm, statement->line, text_after(rest, length));
}

static bool prepare_items(MacroExpansion *loop, const Statement *statement)
{
    Text list;
    bool bracketed = false;
    if (!take_list(loop, statement, &list, &bracketed)) {
        return false;
    }
    if (!bracketed && !loop->masm->pass.dialect.rules.lax_operands) {
        masm_error(loop->masm, statement_location(statement, list),
                   "the list goes in angle brackets");
        return false;
    }
    list = bracketed ? (Text){list.start + 1, list.length - 2} : list;
    if (!masm_split_arguments(loop->masm, statement->line, list, NO_PARAMETER, &loop->items)) {
        return false;
    }
    /* MASM 6 sees no item after a final comma. */
    if (!loop->masm->pass.dialect.old_macros && list.length && text_end(list)[-1] == ',' &&
        loop->items.values.count && !VECTOR_LAST(&loop->items.values)->length) {
        loop->items.values.count--;
    }
    loop->iterations_left = loop->items.values.count;
    return true;
}

static bool prepare_characters(MacroExpansion *loop, const Statement *statement)
{
    Text list;
    bool bracketed = false;
    if (!take_list(loop, statement, &list, &bracketed)) {
        return false;
    }
    if (bracketed) {
        masm_add_unbracketed(&loop->items.text, list);
    } else {
        buffer_add_text(&loop->items.text, masm_text_until(list, " \t"));
    }
    for (uint32_t i = 0; i < loop->items.text.length; i++) {
        *VECTOR_ADD(&loop->items.values) = (BufferRange){i, 1};
    }
    loop->iterations_left = loop->items.values.count;
    return true;
}

typedef enum { BY_COUNT, BY_ITEMS, BY_CHARACTERS, BY_CONDITION } LoopKind;

/* The body is read even after an error in the operands, so that its lines cause no more errors. */
static void start_loop(Masm *masm, const Statement *statement)
{
    static bool (*const prepare[])(MacroExpansion *, const Statement *) = {
        [BY_COUNT] = prepare_count,
        [BY_ITEMS] = prepare_items,
        [BY_CHARACTERS] = prepare_characters,
        [BY_CONDITION] = prepare_while,
    };
    Macro *body = masm_new_macro(statement->directive->name);
    MacroExpansion *loop = masm_new_expansion(masm, body, statement->at);
    body->reference_count = 1; /* it has no symbol: only the loop refers to it */
    bool prepared = prepare[statement->directive->variant](loop, statement);
    if (masm_read_body(masm, body, statement->at) && prepared) {
        /* Start at the end of the body, so that the first iteration is prepared like the rest. */
        loop->next_piece = body->pieces.count;
        masm_start_expansion(loop);
    } else {
        masm_drop_expansion(loop);
    }
}

enum { LOOP_FLAGS = PREPROCESSING | ANYWHERE | OPENS_BODY };

const Directive masm_loop_directives[] = {
    {"REPT", RAW_TEXT, start_loop, BY_COUNT, LOOP_FLAGS, NULL},
    {"REPEAT", RAW_TEXT, start_loop, BY_COUNT, LOOP_FLAGS, NULL},
    {"IRP", RAW_TEXT, start_loop, BY_ITEMS, LOOP_FLAGS, NULL},
    {"FOR", RAW_TEXT, start_loop, BY_ITEMS, LOOP_FLAGS, NULL},
    {"IRPC", RAW_TEXT, start_loop, BY_CHARACTERS, LOOP_FLAGS, NULL},
    {"FORC", RAW_TEXT, start_loop, BY_CHARACTERS, LOOP_FLAGS, NULL},
    {"WHILE", RAW_TEXT, start_loop, BY_CONDITION, LOOP_FLAGS, NULL},
    END_OF_DIRECTIVES,
};
