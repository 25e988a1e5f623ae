/*
 * A function does within a line what a directive does for a macro: "%strlen('abc')" is 3. So each
 * argument is loaded as the operands of a directive would be, and the directive's code is reused.
 * Arguments are expanded only when they are needed, so "%cond(n, %eval(1/n), 0)" is safe.
 */
#include "grammar/nasm/preproc/single_line/functions.h"

#include "grammar/nasm/preproc/directives/conditionals.h"
#include "grammar/nasm/preproc/single_line/assign.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/preproc/table.h"
#include "grammar/nasm/syntax/syntax_errors.h"

enum { MAX_RADIX = 64, MAX_DIGITS = 253 };

typedef struct {
    Nasm *nasm;
    const NasmToken *name;
    const NasmToken *next; /* the first token of the next argument; NULL after the last */
    Buffer text;           /* the result, unless that is an argument */
    bool gives_argument;   /* the result is the argument that was loaded last */
} NasmFunctionCall;

/* Makes the tokens from `first` to `end` the current line's operands, without enclosing braces. */
static void load(NasmFunctionCall *call, const NasmToken *first, const NasmToken *end)
{
    NasmTokens *line = &call->nasm->tokens;
    const bool is_braced =
        first < end && first->kind == TOKEN_OPEN_BRACE && end[-1].kind == TOKEN_CLOSE_BRACE;
    line->count = 0;
    *VECTOR_ADD(line) = *call->name;
    for (const NasmToken *token = first + is_braced; token < end - is_braced; token++) {
        *VECTOR_ADD(line) = *token;
    }
    *VECTOR_ADD(line) = (NasmToken){.start = "", .at = end->at, .kind = TOKEN_END};
}

/* One that was not given is empty. */
static void load_argument(NasmFunctionCall *call)
{
    const NasmToken *first = call->next ? call->next : call->name;
    const NasmToken *end = first;
    for (int depth = 0; call->next && end->kind != TOKEN_END && (depth || end->kind != TOKEN_COMMA);
         end++) {
        depth += end->kind == TOKEN_OPEN || end->kind == TOKEN_OPEN_BRACE;
        depth -= end->kind == TOKEN_CLOSE || end->kind == TOKEN_CLOSE_BRACE;
    }
    call->next = end->kind == TOKEN_COMMA ? end + 1 : NULL;
    load(call, first, end);
}

static void load_all(NasmFunctionCall *call)
{
    const NasmToken *end = call->next;
    while (end->kind != TOKEN_END) {
        end++;
    }
    load(call, call->next, end);
    call->next = NULL;
}

static bool take_number(NasmFunctionCall *call, int64_t *number)
{
    load_argument(call);
    return nasm_directive_value(call->nasm, SPECULATE_NUMBER, number);
}

/* An argument that is empty, or is not given, leaves the number as it is. */
static bool take_optional_number(NasmFunctionCall *call, int64_t *number)
{
    load_argument(call);
    return call->nasm->tokens.items[1].kind == TOKEN_END ||
           nasm_directive_value(call->nasm, SPECULATE_NUMBER, number);
}

static bool evaluate_each(NasmFunctionCall *call)
{
    for (int64_t number; take_number(call, &number);) {
        buffer_printf(&call->text, "%lld%s", (long long)number, call->next ? "," : "");
        if (!call->next) {
            return true;
        }
    }
    return false;
}

static bool absolute_value(NasmFunctionCall *call)
{
    int64_t number;
    const bool found = take_number(call, &number);
    buffer_printf(&call->text, "%llu",
                  number < 0 ? 0 - (unsigned long long)number : (unsigned long long)number);
    return found;
}

static bool count_arguments(NasmFunctionCall *call)
{
    unsigned count = 0;
    for (; call->next; count++) {
        load_argument(call);
    }
    buffer_printf(&call->text, "%u", count);
    return true;
}

static bool choose_by_truth(NasmFunctionCall *call)
{
    int64_t truth;
    load_argument(call);
    if (!nasm_directive_value(call->nasm, SPECULATE_CONDITION, &truth)) {
        return false;
    }
    if (!call->next) {
        return nasm_fail(call->nasm, call->name->at, "%%cond needs a choice after its condition");
    }
    NasmFunctionCall first = *call;
    load_argument(call);
    load_argument(call);
    if (truth) {
        load_argument(&first);
    }
    return call->gives_argument = true;
}

static bool choose_by_number(NasmFunctionCall *call)
{
    int64_t number;
    if (!take_number(call, &number)) {
        return false;
    }
    for (; number > 0 && call->next; number--) {
        load_argument(call);
        call->gives_argument = number == 1;
    }
    if (!call->gives_argument) {
        report_warning(call->nasm->program->diagnostics, WARNING_IGNORED, call->name->at,
                       "%%sel has no choice with that number, and gives nothing");
    }
    call->next = NULL;
    return true;
}

/* %num(value, digits, radix). With -3 digits there are at least three, and with 0 at least one. */
static bool spell_number(NasmFunctionCall *call)
{
    static const char digits[] = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ@_";
    int64_t number;
    int64_t width = -1;
    int64_t radix = 10;
    if (!take_number(call, &number) || !take_optional_number(call, &width) ||
        !take_optional_number(call, &radix)) {
        return false;
    }
    if (radix < 2 || radix > MAX_RADIX || width < -MAX_DIGITS || width > MAX_DIGITS) {
        return nasm_fail(call->nasm, call->name->at,
                         "%%num gives up to %d digits, and a base of 2 to %d", MAX_DIGITS,
                         MAX_RADIX);
    }
    char text[MAX_DIGITS];
    int length = 0;
    uint64_t rest = (uint64_t)number;
    do {
        text[MAX_DIGITS - ++length] = digits[rest % (uint64_t)radix];
        rest /= (uint64_t)radix;
    } while (width > 0 ? length < width : rest != 0 || length < -width);
    buffer_printf(&call->text, "'%.*s'", length, text + MAX_DIGITS - length);
    return true;
}

/* A function has code of its own, or that of a directive. */
typedef struct {
    const char *name;
    bool (*run)(NasmFunctionCall *call);
    NasmValueMaker make;
} NasmFunction;

static const NasmFunction functions[] = {
    {"eval", .run = evaluate_each},
    {"abs", .run = absolute_value},
    {"count", .run = count_arguments},
    {"cond", .run = choose_by_truth},
    {"sel", .run = choose_by_number},
    {"num", .run = spell_number},
    {"str", .make = nasm_make_string},
    {"tok", .make = nasm_make_tokens},
    {"strcat", .make = nasm_make_concatenation},
    {"strlen", .make = nasm_make_length},
    {"substr", .make = nasm_make_substring},
};

/* %isdef() is %ifdef as a number, and so for every test. */
static bool run_test(NasmFunctionCall *call)
{
    load_all(call);
    call->nasm->statement.failed = false;
    const bool holds = nasm_run_test(call->nasm, text_after(token_text(call->name), strlen("is")));
    buffer_printf(&call->text, "%d", holds);
    return !call->nasm->statement.failed;
}

static const NasmFunction *find_function(Text name)
{
    static const NasmFunction test = {"is", .run = run_test};
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        if (text_is(name, functions[i].name)) {
            return &functions[i];
        }
    }
    const size_t prefix = strlen(test.name);
    return name.length >= prefix && text_is((Text){name.start, prefix}, test.name) &&
                   nasm_is_test(text_after(name, prefix))
               ? &test
               : NULL;
}

bool nasm_is_function(Text name)
{
    return find_function(name) != NULL;
}

/* Unlike %substr, the function goes to the end of the string if it has no count. */
static bool run_directive(NasmFunctionCall *call, NasmValueMaker make)
{
    Nasm *nasm = call->nasm;
    NasmFunctionCall counted = *call;
    load_argument(&counted);
    load_argument(&counted);
    load_all(call);
    if (make == nasm_make_substring && !counted.next) {
        nasm->tokens.count--;
        nasm_scan_text(&nasm->lexer, text_of(",-1"), call->name->at, &nasm->tokens);
    }
    NasmToken *operands = nasm_expand(nasm, 1);
    return operands && make(nasm, operands, &call->text);
}

bool nasm_run_function(Nasm *nasm, const NasmToken *written)
{
    const NasmFunction *function = find_function(token_text(written));
    NasmFunctionCall call = {.nasm = nasm, .name = written, .next = written + 1};
    bool succeeded = function->run ? function->run(&call) : run_directive(&call, function->make);
    if (succeeded && call.next) {
        succeeded = nasm_fail(nasm, call.next->at, "%%%s has too many arguments", function->name);
    }
    if (succeeded && !call.gives_argument) {
        nasm->tokens.count = 1;
        nasm_scan_text(&nasm->lexer, nasm_keep_spelling(nasm, buffer_text(&call.text)), written->at,
                       &nasm->tokens);
    }
    buffer_free(&call.text);
    return succeeded;
}
