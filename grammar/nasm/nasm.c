/*
 * The main loop of the NASM front end. It reads a line, preprocesses it, scans it into tokens and
 * passes them to dispatch.c. nasm.h lists the stages.
 */
#include "grammar/nasm/nasm.h"

#include "grammar/common/batches.h"
#include "grammar/front_end.h"
#include "grammar/input/conditional_stack.h"
#include "grammar/nasm/directives/cpu.h"
#include "grammar/nasm/directives/dll.h"
#include "grammar/nasm/directives/groups.h"
#include "grammar/nasm/directives/linkage.h"
#include "grammar/nasm/directives/sections.h"
#include "grammar/nasm/directives/struc.h"
#include "grammar/nasm/dispatch.h"
#include "grammar/nasm/long_data.h"
#include "grammar/nasm/preproc/directives/conditionals.h"
#include "grammar/nasm/preproc/directives/files.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/preproc/substitute.h"
#include "grammar/nasm/preproc/table.h"
#include "grammar/nasm/syntax/keywords.h"

static bool is_plain_include(const NasmToken *tokens)
{
    return text_is(token_text(tokens), "include") && tokens[1].kind == TOKEN_STRING;
}

/* Scans the line, and expands it only if the lexer saw a word that may be a single-line macro. */
static void read_statement(Nasm *nasm, const Line *line, size_t indent)
{
    nasm->tokens.count = 0;
    nasm->lexer.flags = nasm->preprocessor.any_case_flags;
    nasm_scan(&nasm->lexer, line, indent, &nasm->tokens);
    if (nasm->plain_include && is_plain_include(nasm->tokens.items)) {
        nasm_include(nasm);
        return;
    }
    if (nasm->lexer.flags & NAMES_DEFINITION) {
        nasm_recycle_spellings(nasm);
        if (!nasm_expand(nasm, 0)) {
            return;
        }
    }
    nasm_statement(nasm, nasm->tokens.items);
}

/* Only a line with a percent sign, or one in a false branch, costs the preprocessor anything. */
static void read_line(Nasm *nasm, Line *line)
{
    if (nasm_is_continued(line)) {
        nasm_join_lines(nasm, line);
    }
    const bool skipped = conditions_skipping(&nasm->input);
    Text words = text_skip_indent(line->text);
    if (!words.length || words.start[0] == ';') {
        nasm_trace_line(nasm, line, skipped);
        return;
    }
    nasm->preprocessor.ends_in_empty_text = false;
    bool is_valid = true;
    /* A skipped line is left as it is, unless it is an %elif whose condition is needed. */
    if (skipped ? words.start[0] == '%' && nasm_is_live_elif(nasm, words)
                : memchr(words.start, '%', words.length) != NULL) {
        is_valid = nasm_substitute(nasm, line);
        words = text_skip_blanks(line->text);
    }
    nasm_trace_line(nasm, line, skipped);
    if (!words.length || (words.start[0] == '%' && nasm_run_directive(nasm, line))) {
        return;
    }
    if (is_valid && !skipped &&
        !(words.length > BATCH_BYTES && nasm_assemble_in_batches(nasm, line, words))) {
        read_statement(nasm, line, line->text.length - words.length);
    }
}

/* Sets NASM's defaults: case-sensitive names, every instruction, and 32-bit mode for ELF. */
static void start(Nasm *nasm, const Dialect *dialect)
{
    Program *program = nasm->program;
    const Settings *settings = program->settings;
    program->symbols.case_sensitive = true;
    program->module->linear = settings->format == FORMAT_BIN;
    Context *context = program_change_context(program);
    context->rules = dialect->rules;
    context->machine.style = dialect->style;
    context->machine.tolerant = dialect->rules.truncates_values;
    nasm_select_processor(nasm, CPU_ANY);
    if (!settings->width && settings->format == FORMAT_ELF) {
        context->machine.width = WIDTH_32;
    }
    nasm->input = (Input){.program = program, .current_folder_first = true};
    nasm->plain_include = dialect->plain_include;
    nasm->listing.expansions = EXPANSIONS_ALL;
    nasm_add_keywords(&program->symbols);
    if (settings->format == FORMAT_OMF) {
        nasm_add_dll_keywords(&program->symbols);
    }
    nasm_start_lexer(&nasm->lexer, program);
    nasm_start_preprocessor(nasm);
}

static void free_nasm(Nasm *nasm)
{
    input_free(&nasm->input);
    nasm_free_preprocessor(&nasm->preprocessor);
    nasm_free_lexer(&nasm->lexer);
    buffer_free(&nasm->scratch);
    VECTOR_FREE(&nasm->tokens);
    VECTOR_FREE(&nasm->statement.terms);
    VECTOR_FREE(&nasm->statement.items);
    VECTOR_FREE(&nasm->structures);
    VECTOR_FREE(&nasm->sections.group_members);
}

/* The lines that options such as -p stand for go on top of the input stack, to be read first. */
static void push_prelude(Nasm *nasm)
{
    const Text prelude = buffer_text(&nasm->program->settings->prelude);
    if (prelude.length) {
        const SourceFile *file =
            sources_add_text(nasm->program->sources, "<command line>", prelude);
        input_push_file(&nasm->input, file, NOWHERE);
    }
}

bool nasm_read(const ParseRequest *request)
{
    Nasm nasm = {.program = request->program, .expanded = request->expanded};
    start(&nasm, &request->dialect);
    input_push_file(&nasm.input, request->file, NOWHERE);
    push_prelude(&nasm);
    for (Line line; input_next_line(&nasm.input, NULL, &line);) {
        read_line(&nasm, &line);
    }
    const bool complete = !nasm.input.stopped;
    if (complete) {
        nasm_finish_structures(&nasm);
        nasm_finish_groups(&nasm);
        nasm_finish_sections(&nasm);
        nasm_finish_globals(&nasm);
    }
    free_nasm(&nasm);
    return complete;
}
