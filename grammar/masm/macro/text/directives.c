/*
 * The directives that define text macros and work on strings. Each has a macro function that shares
 * its code. Positions count from 1.
 *
 *     a CATSTR  <ab>, <cd>        abcd    @CatStr(ab, cd)     (TEXTEQU is the same)
 *     b SUBSTR  a, 2, 2           bc      @SubStr(abcd, 2, 2)
 *     n INSTR   a, <cd>           3       @InStr(, abcd, cd)
 *     m SIZESTR a                 4       @SizeStr(abcd)
 */
#include "grammar/masm/macro/text/directives.h"

#include "grammar/masm/dispatch.h"
#include "grammar/masm/macro/arguments.h"
#include "grammar/masm/macro/macro.h"
#include "grammar/masm/macro/text/items.h"
#include "grammar/masm/macro/text/predefined.h"
#include "grammar/masm/macro/text/substitute.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/ir/define.h"

/* If the symbol was used before this definition, a second pass is needed to expand that use. */
void masm_define_text_macro(Masm *masm, Symbol *name, Text text, Location at)
{
    if (stands_for_text(name)) {
        name->pass = 0; /* so that an alias may be redefined */
    }
    if (name->kind == SYMBOL_UNDEFINED && name->forward_referenced) {
        masm_request_second_pass(masm);
    }
    define_text(masm->program, name, text, at);
}

static Text argument(const MacroArguments *arguments, uint32_t index)
{
    return index < arguments->values.count
               ? range_text(&arguments->text, arguments->values.items[index])
               : text_of("");
}

/* Evaluates an argument. An empty one leaves `number` at its default. */
static bool number_argument(Masm *masm, const MacroArguments *arguments, uint32_t index,
                            Location at, int64_t *number)
{
    const LinePiece everywhere = {0, at, true};
    const Line line = {argument(arguments, index), at, &everywhere, 1};
    return is_at_end(line.text) || masm_parse_number(masm, &line, line.text, number);
}

static bool concatenate(Masm *masm, const MacroArguments *arguments, Location at, Buffer *result)
{
    for (uint32_t i = 0; i < arguments->values.count; i++) {
        buffer_add_text(result, argument(arguments, i));
    }
    return input_count_expansion(&masm->pass.input, 0, result->length, at);
}

static bool substring(Masm *masm, const MacroArguments *arguments, Location at, Buffer *result)
{
    Text text = argument(arguments, 0);
    int64_t first = 0;
    if (!number_argument(masm, arguments, 1, at, &first)) {
        return false;
    }
    int64_t room = first >= 1 ? (int64_t)text.length - (first - 1) : -1;
    int64_t length = room;
    if (!number_argument(masm, arguments, 2, at, &length)) {
        return false;
    }
    if (room < 0 || length < 0 || length > room) {
        masm_error(masm, at,
                   "that part lies outside the text, which has %zu characters, counted from 1",
                   text.length);
        return false;
    }
    buffer_add(result, text.start + first - 1, (size_t)length);
    return true;
}

/*
 * The arguments are a start, a text and what to find in it. The position is 0 if it is not found.
 */
static bool find_position(Masm *masm, const MacroArguments *arguments, Location at,
                          int64_t *position)
{
    Text text = argument(arguments, 1);
    Text sought = argument(arguments, 2);
    int64_t first = 1;
    if (!number_argument(masm, arguments, 0, at, &first)) {
        return false;
    }
    if (first < 1) {
        masm_error(masm, at, "the position to search from is counted from 1");
        return false;
    }
    *position = 0;
    for (size_t i = (size_t)first - 1;
         sought.length && i + sought.length <= text.length && !*position; i++) {
        *position = text_equal((Text){text.start + i, sought.length}, sought) ? (int64_t)i + 1 : 0;
    }
    return true;
}

static bool position_as_text(Masm *masm, const MacroArguments *arguments, Location at,
                             Buffer *result)
{
    int64_t position = 0;
    bool found = find_position(masm, arguments, at, &position);
    masm_add_in_radix(masm, position, true, result);
    return found;
}

static bool length_as_text(Masm *masm, const MacroArguments *arguments, Location at, Buffer *result)
{
    (void)at;
    masm_add_in_radix(masm, (int64_t)argument(arguments, 0).length, true, result);
    return true;
}

void masm_add_string_functions(Masm *masm)
{
    masm_predefine_function(masm, "@CatStr", concatenate, false);
    masm_predefine_function(masm, "@SubStr", substring, false);
    masm_predefine_function(masm, "@InStr", position_as_text, false);
    masm_predefine_function(masm, "@SizeStr", length_as_text, false);
}

/* `pattern` has a T for each text operand and an N for each number; its last letter repeats. */
static bool read_operands(Masm *masm, const Statement *statement, const char *pattern,
                          MacroArguments *arguments)
{
    Text rest = statement->rest;
    for (bool more = !is_at_end(rest); more; more = masm_take_char(&rest, ',')) {
        size_t start = arguments->text.length;
        if (*pattern == 'N') {
            Text number = masm_text_until(rest, ",;");
            buffer_add_text(&arguments->text, number);
            rest = text_after(rest, number.length);
        } else if (!masm_take_text_item(masm, statement->line, &rest, &arguments->text)) {
            return false;
        }
        *VECTOR_ADD(&arguments->values) = range_from(&arguments->text, start);
        pattern += pattern[1] != '\0';
    }
    return masm_expect_end(masm, statement->line, rest);
}

static size_t count_operands(Text rest)
{
    size_t count = 0;
    do {
        rest = text_after(rest, masm_text_until(rest, ",;").length);
        count++;
    } while (masm_take_char(&rest, ','));
    return count;
}

/* INSTR and SIZESTR define a number that may be reassigned, as "=" does. */
static void assign(Masm *masm, const Statement *statement, int64_t number)
{
    const Term term = {.op = OP_NUMBER, .at = statement->at, .as.number = number};
    masm_echo_statement(masm, "%s = 0%llXh", statement->name->name, (unsigned long long)number);
    define_assignable(masm->program, statement->name, (Expression){&term, 1, statement->at},
                      statement->name_at);
}

typedef enum { CATSTR, SUBSTR, INSTR, SIZESTR } StringDirective;

static void apply_to(Masm *masm, const Statement *statement, const MacroArguments *arguments)
{
    StringDirective which = (StringDirective)statement->directive->variant;
    Buffer result = {0};
    int64_t position = 0;
    if (which == SIZESTR) {
        assign(masm, statement, (int64_t)argument(arguments, 0).length);
    } else if (which == INSTR) {
        if (find_position(masm, arguments, statement->at, &position)) {
            assign(masm, statement, position);
        }
    } else if ((which == CATSTR ? concatenate : substring)(masm, arguments, statement->at,
                                                           &result)) {
        masm_define_text_macro(masm, statement->name, buffer_text(&result), statement->name_at);
    }
    buffer_free(&result);
}

static void run_string_directive(Masm *masm, const Statement *statement)
{
    static const struct {
        const char *pattern;
        size_t least;
        size_t most;
    } signatures[] = {[CATSTR] = {"T", 0, SIZE_MAX},
                      [SUBSTR] = {"TN", 2, 3},
                      [INSTR] = {"NT", 2, 3},
                      [SIZESTR] = {"T", 1, 1}};
    const int which = statement->directive->variant;
    const char *pattern = signatures[which].pattern;
    size_t count = count_operands(statement->rest);
    MacroArguments arguments = {0};
    if (which == INSTR && count == 2) {
        masm_add_argument_text(&arguments, text_of("")); /* the position to start at is left out */
        pattern++;
    }
    if (count < signatures[which].least || count > signatures[which].most) {
        masm_error(masm, statement->at, "%s cannot take %zu operands", statement->directive->name,
                   count);
    } else if (read_operands(masm, statement, pattern, &arguments)) {
        apply_to(masm, statement, &arguments);
    }
    buffer_free(&arguments.text);
    VECTOR_FREE(&arguments.values);
}

enum {
    TEXT_FLAGS = NEEDS_NAME | PREPROCESSING | ANYWHERE | DEFINES_TEXT,
    NUMBER_FLAGS = NEEDS_NAME | PREPROCESSING | ANYWHERE
};

const Directive masm_text_directives[] = {
    {"TEXTEQU", RAW_TEXT, run_string_directive, CATSTR, TEXT_FLAGS, NULL},
    {"CATSTR", RAW_TEXT, run_string_directive, CATSTR, TEXT_FLAGS, NULL},
    {"SUBSTR", RAW_TEXT, run_string_directive, SUBSTR, TEXT_FLAGS, NULL},
    {"INSTR", RAW_TEXT, run_string_directive, INSTR, NUMBER_FLAGS, NULL},
    {"SIZESTR", RAW_TEXT, run_string_directive, SIZESTR, NUMBER_FLAGS, NULL},
    END_OF_DIRECTIVES,
};
