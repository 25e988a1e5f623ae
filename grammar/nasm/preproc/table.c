/*
 * The table of %directives, and the dispatch through it. A directive is recognized from the line's
 * text, before scanning, so that skipped and recorded lines need not be scanned at all.
 */
#include "grammar/nasm/preproc/table.h"

#include "grammar/input/conditional_stack.h"
#include "grammar/nasm/dispatch.h"
#include "grammar/nasm/preproc/directives/conditionals.h"
#include "grammar/nasm/preproc/directives/contexts.h"
#include "grammar/nasm/preproc/directives/files.h"
#include "grammar/nasm/preproc/directives/messages.h"
#include "grammar/nasm/preproc/directives/packages.h"
#include "grammar/nasm/preproc/directives/pragma.h"
#include "grammar/nasm/preproc/directives/stack_frame.h"
#include "grammar/nasm/preproc/multi_line/call.h"
#include "grammar/nasm/preproc/multi_line/macros.h"
#include "grammar/nasm/preproc/multi_line/repeat.h"
#include "grammar/nasm/preproc/single_line/assign.h"
#include "grammar/nasm/preproc/single_line/define.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/preproc/single_line/functions.h"
#include "grammar/nasm/preproc/single_line/paste.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/diag/suggest.h"

static void report_unopened(Nasm *nasm)
{
    const NasmToken *directive = nasm->tokens.items;
    nasm_fail(nasm, directive->at, "%.*s has nothing to close", TEXT_ARGS(token_text(directive)));
}

/* A directive has one of the three functions, or none if it is accepted and has no effect. */
typedef struct {
    const char *name;
    void (*run)(Nasm *nasm);
    void (*define)(Nasm *nasm, bool any_case);
    NasmValueMaker make;
    bool any_case;
    NasmBlock opens;
    NasmBlock closes;
} PercentDirective;

/* The search is linear, so the directives that run most often come first. */
static const PercentDirective directives[] = {
    {"%assign", .make = nasm_make_number},
    {"%define", .define = nasm_define},
    {"%xdefine", .define = nasm_define_expanded},
    {"%rotate", .run = nasm_rotate},
    {"%rep", .run = nasm_repeat, .opens = BLOCK_REPEAT},
    {"%endrep", .run = report_unopened, .closes = BLOCK_REPEAT},
    {"%exitrep", .run = nasm_exit_repeat},
    {"%macro", .define = nasm_define_macro, .opens = BLOCK_MACRO},
    {"%imacro", .define = nasm_define_macro, .any_case = true, .opens = BLOCK_MACRO},
    {"%endmacro", .run = report_unopened, .closes = BLOCK_MACRO},
    {"%endm", .run = report_unopened, .closes = BLOCK_MACRO},
    {"%exitmacro", .run = nasm_exit_macro},
    {"%unmacro", .define = nasm_undefine_macro},
    {"%unimacro", .define = nasm_undefine_macro, .any_case = true},
    {"%undef", .define = nasm_undefine},
    {"%iassign", .make = nasm_make_number, .any_case = true},
    {"%idefine", .define = nasm_define, .any_case = true},
    {"%ixdefine", .define = nasm_define_expanded, .any_case = true},
    {"%defalias", .define = nasm_define_alias},
    {"%idefalias", .define = nasm_define_alias, .any_case = true},
    {"%undefalias", .define = nasm_undefine_alias},
    {"%defstr", .make = nasm_make_string},
    {"%idefstr", .make = nasm_make_string, .any_case = true},
    {"%deftok", .make = nasm_make_tokens},
    {"%ideftok", .make = nasm_make_tokens, .any_case = true},
    {"%strcat", .make = nasm_make_concatenation},
    {"%strlen", .make = nasm_make_length},
    {"%substr", .make = nasm_make_substring},
    {"%pathsearch", .make = nasm_make_path},
    {"%push", .run = nasm_push_context},
    {"%pop", .run = nasm_pop_context},
    {"%repl", .run = nasm_rename_context},
    {"%stacksize", .run = nasm_stack_size},
    {"%arg", .run = nasm_stack_arguments},
    {"%local", .run = nasm_stack_locals},
    {"%include", .run = nasm_include},
    {"%use", .run = nasm_use_package},
    {"%depend", .run = nasm_depend},
    {"%error", .run = nasm_user_error},
    {"%fatal", .run = nasm_user_fatal},
    {"%warning", .run = nasm_user_warning},
    {"%line", .run = NULL},
    {"%pragma", .run = nasm_pragma},
};

Text nasm_directive_word(Text line)
{
    line = text_skip_blanks(line);
    size_t length = line.length && line.start[0] == '%';
    while (length && length < line.length &&
           (ascii_is_letter(line.start[length]) ||
            (length > 1 && (ascii_is_digit(line.start[length]) || line.start[length] == '_')))) {
        length++;
    }
    return (Text){line.start, length > 1 ? length : 0};
}

/* Comparing one letter first rules out most rows cheaply. */
static const PercentDirective *find_directive(Text word)
{
    for (size_t i = 0; word.length && i < COUNT_OF(directives); i++) {
        if (ascii_lower(word.start[1]) == directives[i].name[1] &&
            text_is(word, directives[i].name)) {
            return &directives[i];
        }
    }
    return NULL;
}

int nasm_nesting_change(Text line, NasmBlock block)
{
    const PercentDirective *directive = find_directive(nasm_directive_word(line));
    return directive ? (directive->opens == block) - (directive->closes == block) : 0;
}

void nasm_scan_directive(Nasm *nasm, const Line *line, Text word)
{
    const size_t column = (size_t)(word.start - line->text.start);
    nasm_recycle_spellings(nasm);
    nasm->tokens.count = 0;
    *VECTOR_ADD(&nasm->tokens) = (NasmToken){.start = word.start,
                                             .length = (uint32_t)word.length,
                                             .at = line_location(line, column),
                                             .kind = TOKEN_WORD};
    nasm_scan(&nasm->lexer, line, column + word.length, &nasm->tokens);
}

bool nasm_directive_value(Nasm *nasm, SpeculationKind kind, int64_t *value)
{
    NasmToken *first = nasm_expand(nasm, 1);
    *value = 0;
    return first && nasm_evaluate(nasm, first, VECTOR_LAST(&nasm->tokens), kind, value);
}

bool nasm_report_unknown_directive(Nasm *nasm)
{
    const NasmToken *word = nasm->tokens.items;
    Suggestion suggestion = suggestion_for(token_text(word));
    for (size_t i = 0; i < COUNT_OF(directives); i++) {
        suggestion_consider(&suggestion, directives[i].name);
    }
    const char *best = suggestion.best;
    return nasm_fail(nasm, word->at, "%.*s is not a directive that as386 supports%s%s%s",
                     TEXT_ARGS(token_text(word)), best ? "; did you mean " : "", best ? best : "",
                     best ? "?" : "");
}

bool nasm_run_directive(Nasm *nasm, const Line *line)
{
    const Text word = nasm_directive_word(line->text);
    if (!word.length || nasm_conditional(nasm, line, word) || conditions_skipping(&nasm->input)) {
        return word.length;
    }
    const PercentDirective *directive = find_directive(word);
    nasm_scan_directive(nasm, line, word);
    if (nasm->tokens.items[1].kind == TOKEN_OPEN && nasm_is_function(text_after(word, 1))) {
        return false;
    }
    if (!directive) {
        nasm_report_unknown_directive(nasm);
    } else if (directive->run) {
        directive->run(nasm);
    } else if (!nasm_paste_name(nasm)) {
        return true;
    } else if (directive->define) {
        directive->define(nasm, directive->any_case);
    } else if (directive->make) {
        nasm_define_value(nasm, directive->make, directive->any_case);
    }
    return true;
}
