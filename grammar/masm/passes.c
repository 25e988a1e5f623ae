/*
 * The front end's main loop: reads the source line by line, in one pass or two.
 *
 * One pass is usually enough, even with forward references: "jz later" is stored with its
 * expression, and layout evaluates it when every label is known. A second pass is needed only when
 * a later line changes how an earlier one must be read:
 *
 *       mov  ax,fword    ; pass 1 takes FWORD for the keyword ...
 *   fword dw 0           ; ... but the program has a variable of that name
 *
 * Pass 2 starts with empty segments and with every symbol that pass 1 defined. MASM 5 always made
 * two passes, and its programs depend on that, so its dialect always does too.
 */
#include "grammar/masm/passes.h"

#include "grammar/input/conditional_stack.h"
#include "grammar/input/include.h"
#include "grammar/masm/directives/segments/segments.h"
#include "grammar/masm/directives/settings/cpu.h"
#include "grammar/masm/dispatch.h"
#include "grammar/masm/hll/proc.h"
#include "grammar/masm/macro/conditionals.h"
#include "grammar/masm/macro/define.h"
#include "grammar/masm/macro/text/predefined.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/parser.h"
#include "grammar/masm/types/struct.h"
#include "src/ir/define.h"
#include "src/lower/exact/originals.h"
#include "src/support/limits.h"

/* The errors so far may be due only to what was not yet known, so they are discarded. */
void masm_request_second_pass(Masm *masm)
{
    if (!masm->needs_second_pass && !diagnostics_full(masm->program->diagnostics)) {
        diagnostics_rewind(masm->program->diagnostics, masm->first_checkpoint);
        masm->needs_second_pass = true;
    }
}

/*
 * In pass 1 of two, a line's diagnostics are discarded: pass 2 will report those that are still
 * true. They are kept if pass 2 will not get to the line, because it is under IF1 or has stopped
 * the assembly.
 */
static inline void assemble_line(Masm *masm, const Line *line, Text text)
{
    Diagnostics *diagnostics = masm->program->diagnostics;
    const DiagnosticsCheckpoint mark = diagnostics_checkpoint(diagnostics);
    bool is_quiet = false;
    if (masm->needs_second_pass) {
        masm_note_pass_blocks(masm);
        is_quiet = masm->program->pass == 1 && !masm->pass.macros.in_first_pass_block;
    }
    masm_dispatch_line(masm, line, text);
    if (is_quiet && diagnostics_checkpoint(diagnostics) != mark &&
        !masm->pass.macros.in_first_pass_block && !masm->pass.input.stopped) {
        diagnostics_rewind(diagnostics, mark);
    }
}

/* Much of a real source is blank lines and comments, which never reach the lexer. */
void masm_read_lines(Masm *masm, const Frame *floor)
{
    Line line;
    while (input_next_line(&masm->pass.input, floor, &line)) {
        const Text text = text_skip_indent(line.text);
        if (text.length && *text.start != ';') {
            assemble_line(masm, &line, text);
        } else if (masm->program->trace) {
            masm_trace_line(masm, &line, conditions_skipping(&masm->pass.input));
        } else {
            input_skip_comment_block(&masm->pass.input);
        }
    }
}

/* ASM386 source goes through Intel's macro preprocessor before this front end sees it. */
static void push_source(Masm *masm, const SourceFile *file, Location at)
{
    if (masm->pass.mpl) {
        mpl_push_file(masm->pass.mpl, file, at);
    } else {
        input_push_file(&masm->pass.input, file, at);
    }
}

void masm_include_source(Masm *masm, Text name, Location at)
{
    const SourceFile *file = include_open(&masm->pass.input, name, READ_AS_SOURCE, at);
    if (file) {
        push_source(masm, file, at);
    }
}

/* A guess at the syntax is no reason to refuse an instruction, nor is --explain. */
static void start_processor(Masm *masm)
{
    const Dialect *dialect = &masm->pass.dialect;
    const Settings *settings = masm->program->settings;
    if (dialect->first_cpu && !dialect->is_guessed && !settings->cpu && !settings->snippet) {
        masm_set_processor(masm, dialect->first_cpu, NOWHERE);
    }
}

/* Resets the state that directives change, and restores the keywords that PURGE removed. */
static void start_pass(Masm *masm)
{
    Pass *pass = &masm->pass;
    *pass = (Pass){.input.program = masm->program, .dialect = masm->request->dialect};
    pass->mpl = pass->dialect.percent_macros ? mpl_new(&pass->input) : NULL;
    masm->model = MODEL_NONE;
    masm->language = LANGUAGE_NONE;
    masm->scanner.radix = 10;
    masm->scanner.minus = pass->dialect.late_unary_minus ? T_LATE_MINUS : '-';
    program_change_context(masm->program)->rules = pass->dialect.rules;
    const uint8_t name_length = exact_original(masm->program->context)->name_length;
    masm->program->symbols.name_length = name_length ? name_length : LIMIT_NAME_LENGTH;
    VECTOR_EACH(const Symbol *const, purged, &masm->macros.purged_keywords) {
        symbols_add_keyword(&masm->program->symbols, (*purged)->name, (*purged)->keyword);
    }
    masm->program->module->intel = pass->dialect.for_link86;
    masm->program->module->intel_is_guessed =
        pass->dialect.for_link86 && pass->dialect.is_guessed && !masm->program->settings->exact;
    masm_add_predefined(masm);
    start_processor(masm);
}

/* Reads the whole source once. False if it stopped early, at a limit or after too many errors. */
static bool run_pass(Masm *masm)
{
    Pass *pass = &masm->pass;
    start_pass(masm);
    push_source(masm, masm->request->file, NOWHERE);
    masm_read_lines(masm, NULL);
    bool finished = !pass->input.stopped && !diagnostics_full(masm->program->diagnostics);
    /* Close what the source left open. That is reported only at the true end of the last pass. */
    DiagnosticsCheckpoint mark = diagnostics_checkpoint(masm->program->diagnostics);
    masm_report_unclosed_structure(masm);
    masm_close_procedures(masm);
    masm_finish_segments(masm);
    if (!finished || (masm->needs_second_pass && masm->program->pass == 1)) {
        diagnostics_rewind(masm->program->diagnostics, mark);
    }
    input_free(&pass->input);
    if (pass->mpl) {
        mpl_free(pass->mpl);
    }
    VECTOR_FREE(&pass->segments.outer);
    VECTOR_FREE(&pass->segments.forward_refs);
    VECTOR_FREE(&pass->saved_listings);
    VECTOR_FREE(&pass->saved_contexts);
    return finished;
}

static void free_masm(Masm *masm)
{
    masm_free_macros(masm);
    masm_free_builders(masm);
    VECTOR_FREE(&masm->directives);
    VECTOR_FREE(&masm->macros.if1_labels);
    VECTOR_FREE(&masm->macros.purged_keywords);
    VECTOR_FREE(&masm->parsed.terms);
    VECTOR_FREE(&masm->parsed.arguments);
    VECTOR_FREE(&masm->parsed.initializers);
    VECTOR_FREE(&masm->parsed.conditions);
    masm_scanner_free(&masm->scanner);
    token_cache_free(&masm->token_cache);
}

/* Called for each definition of a symbol, to record whether pass 2 will repeat it. */
static void note_definition(void *front_end, Symbol *symbol)
{
    const Masm *masm = front_end;
    symbol->front_end_flags &= (uint8_t)~DEFINED_UNDER_IF1;
    symbol->front_end_flags |= masm->pass.macros.in_first_pass_block ? DEFINED_UNDER_IF1 : 0;
}

/* The front end's entry point. */
bool masm_read(const ParseRequest *request)
{
    Program *program = request->program;
    Masm masm = {
        .program = program,
        .request = request,
        .needs_second_pass = request->dialect.always_two_passes,
        .first_checkpoint = diagnostics_checkpoint(program->diagnostics),
        .scanner.program = program,
    };
    size_t expanded_length = request->expanded ? request->expanded->length : 0;
    program->on_definition = (DefinitionHook){note_definition, &masm};
    masm_add_keywords(&masm);
    bool finished = run_pass(&masm);
    if (finished && masm.needs_second_pass) {
        request->before_second_pass(program);
        program_start_second_pass(program);
        token_cache_index(&masm.token_cache);
        if (request->expanded) {
            request->expanded->length = expanded_length;
        }
        finished = run_pass(&masm);
    }
    program->on_definition = (DefinitionHook){0};
    free_masm(&masm);
    return finished;
}
