/*
 * Evaluates the conditions of %if and %elif; the nesting is tracked by the conditional stack in
 * grammar/input/. A directive's name is taken apart, so one table of tests serves every variant:
 *
 *     %elifndef   =   "%elif"   "n" (negate)   "def" (the test)
 */
#include "grammar/nasm/preproc/directives/conditionals.h"

#include "grammar/input/conditional_stack.h"
#include "grammar/nasm/dispatch.h"
#include "grammar/nasm/preproc/directives/contexts.h"
#include "grammar/nasm/preproc/multi_line/macros.h"
#include "grammar/nasm/preproc/single_line/define.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/preproc/single_line/paste.h"
#include "grammar/nasm/preproc/table.h"
#include "grammar/nasm/syntax/strings.h"
#include "grammar/nasm/syntax/syntax_errors.h"

/* Sets `holds`, which starts out false. Returns false after an error. */
typedef bool (*EvaluateIfTest)(Nasm *nasm, NasmToken *operands, bool *holds);

static bool is_true(Nasm *nasm, NasmToken *operands, bool *holds)
{
    int64_t truth;
    const bool found =
        nasm_evaluate(nasm, operands, VECTOR_LAST(&nasm->tokens), SPECULATE_CONDITION, &truth);
    *holds = truth;
    return found;
}

static bool is_defined_name(Nasm *nasm, NasmToken *operands, bool *holds)
{
    do {
        if (!nasm_take_macro_name(nasm, operands)) {
            return false;
        }
        const Text name = nasm_follow_aliases(nasm, token_text(operands));
        *holds |= nasm_find_definition(nasm, name, ANY_ARITY) != NULL;
    } while ((++operands)->kind != TOKEN_END);
    return true;
}

static bool is_alias(Nasm *nasm, NasmToken *operands, bool *holds)
{
    do {
        if (!nasm_take_macro_name(nasm, operands)) {
            return false;
        }
        *holds |= nasm_find_alias(nasm, token_text(operands)) != NULL;
    } while ((++operands)->kind != TOKEN_END);
    return true;
}

static bool is_context(Nasm *nasm, NasmToken *operands, bool *holds)
{
    for (; operands->kind != TOKEN_END; operands++) {
        if (!token_is_word(operands)) {
            return nasm_expected(nasm, operands, "a context's name");
        }
        *holds |= nasm_context_is(nasm, token_text(operands));
    }
    return true;
}

/* Strings are compared by their contents, so 'a' is identical to "a". */
static bool same_token(Nasm *nasm, const NasmToken *a, const NasmToken *b, bool any_case)
{
    Text left = token_text(a);
    Text right = token_text(b);
    if (a->kind == TOKEN_STRING && b->kind == TOKEN_STRING) {
        nasm->scratch.length = 0;
        nasm_unquote(&nasm->scratch, left);
        const size_t length = nasm->scratch.length;
        nasm_unquote(&nasm->scratch, right);
        left = (Text){buffer_text(&nasm->scratch).start, length};
        right = text_after(buffer_text(&nasm->scratch), length);
    }
    return any_case ? text_equal_folded(left, right) : text_equal(left, right);
}

/*
 * %ifidn: compares the tokens before the first comma with those after it. As in NASM, a blank just
 * before the comma makes them differ, and so two empty texts do.
 */
static bool compare(Nasm *nasm, const NasmToken *left, bool any_case, bool *holds)
{
    const NasmToken *comma = left;
    for (; comma->kind != TOKEN_COMMA; comma++) {
        if (comma->kind == TOKEN_END) {
            return nasm_expected(nasm, comma, "a comma and a second text");
        }
    }
    const NasmToken *right = comma + 1;
    while (left < comma && right->kind != TOKEN_END && same_token(nasm, left, right, any_case)) {
        left++;
        right++;
    }
    *holds = left == comma && right->kind == TOKEN_END && !comma->space_before;
    return true;
}

static bool is_identical(Nasm *nasm, NasmToken *operands, bool *holds)
{
    return compare(nasm, operands, false, holds);
}

static bool is_identical_in_any_case(Nasm *nasm, NasmToken *operands, bool *holds)
{
    return compare(nasm, operands, true, holds);
}

static bool starts_with_number(const NasmToken *token)
{
    while (token->kind == TOKEN_PLUS || token->kind == TOKEN_MINUS) {
        token++;
    }
    return token->kind == TOKEN_NUMBER;
}

static bool starts_with_string(const NasmToken *token)
{
    return token->kind == TOKEN_STRING;
}

static bool is_empty(const NasmToken *token)
{
    return token->kind == TOKEN_END;
}

static bool is_one_token(const NasmToken *token)
{
    return !is_empty(token) && is_empty(token + 1);
}

/* What is done to a test's operands first. */
typedef enum { AS_WRITTEN, NAME_PASTED, EXPANDED } NasmIfOperands;

/* A test has one of the two functions: `matches` if it cannot fail, else `evaluate`. */
typedef struct {
    const char *name;
    NasmIfOperands operands;
    EvaluateIfTest evaluate;
    bool (*matches)(const NasmToken *operands);
} NasmIfTest;

static const NasmIfTest tests[] = {
    {"", EXPANDED, is_true, NULL},
    {"def", AS_WRITTEN, is_defined_name, NULL},
    {"defalias", AS_WRITTEN, is_alias, NULL},
    {"macro", NAME_PASTED, nasm_macro_exists, NULL},
    {"ctx", AS_WRITTEN, is_context, NULL},
    {"idn", EXPANDED, is_identical, NULL},
    {"idni", EXPANDED, is_identical_in_any_case, NULL},
    {"id", EXPANDED, NULL, token_is_word},
    {"num", EXPANDED, NULL, starts_with_number},
    {"str", EXPANDED, NULL, starts_with_string},
    {"empty", EXPANDED, NULL, is_empty},
    {"token", EXPANDED, NULL, is_one_token},
};

static const NasmIfTest *find_test(Text name)
{
    for (size_t i = 0; i < COUNT_OF(tests); i++) {
        if (text_is(name, tests[i].name)) {
            return &tests[i];
        }
    }
    return NULL;
}

bool nasm_is_test(Text name)
{
    return find_test(name) || (text_take_prefix(&name, "n") && find_test(name));
}

/* The name is looked up whole first, since "num" itself starts with n. */
bool nasm_run_test(Nasm *nasm, Text name)
{
    const bool negated = !find_test(name) && text_take_prefix(&name, "n");
    const NasmIfTest *test = find_test(name);
    if (!test) {
        return nasm_report_unknown_directive(nasm);
    }
    if (test->operands == NAME_PASTED && !nasm_paste_name(nasm)) {
        return false;
    }
    NasmToken *operands =
        test->operands == EXPANDED ? nasm_expand(nasm, 1) : nasm->tokens.items + 1;
    bool holds = operands && test->matches && test->matches(operands);
    return operands && (test->matches || test->evaluate(nasm, operands, &holds)) &&
           holds != negated;
}

bool nasm_is_live_elif(const Nasm *nasm, Text line)
{
    Text word = nasm_directive_word(line);
    return VECTOR_LAST(&nasm->input.conditions)->state == BRANCH_PENDING &&
           text_take_prefix(&word, "%elif");
}

/* NASM accepts a branch after %else and never takes it, so this is only a warning. */
static void allow_branch_after_else(Input *input, Location at)
{
    Conditional *condition = input->conditions.count ? VECTOR_LAST(&input->conditions) : NULL;
    if (condition && condition->had_else) {
        condition->had_else = false;
        report_warning(input->program->diagnostics, WARNING_IGNORED, at,
                       "this branch comes after the %%else, and so is never taken");
    }
}

bool nasm_conditional(Nasm *nasm, const Line *line, Text word)
{
    Input *input = &nasm->input;
    const Location at = line_location(line, (size_t)(word.start - line->text.start));
    Text test = word;
    const bool opens = text_take_prefix(&test, "%if");
    const bool continues = !opens && text_take_prefix(&test, "%elif");
    if (continues || text_is(word, "%else")) {
        allow_branch_after_else(input, at);
    }
    if (opens || continues) {
        if (opens ? condition_if(input, at) : condition_else_if(input, at)) {
            nasm_scan_directive(nasm, line, word);
            if (nasm_run_test(nasm, test)) {
                condition_take(input);
            }
        }
    } else if (text_is(word, "%else")) {
        condition_else(input, at);
    } else if (text_is(word, "%endif")) {
        condition_end(input, at);
    } else {
        return false;
    }
    return true;
}
