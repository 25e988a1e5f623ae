/*
 * A source that has no directive to identify its syntax may be valid in two, with different
 * meanings:
 *
 *     mov si, table       ; the variable's contents to ASM386, its address to NASM
 *
 * No list of such lines would be complete. So that source is first assembled both ways, on trial,
 * and the results are compared (compare.c):
 *
 *     both work and mean the same     ASM386's is taken
 *     both work and differ            ASM386's, with a warning at the first difference
 *     only one works                  that one, with a warning if it is NASM's
 *     neither works                   the one with fewer errors
 */
#include "src/api/trial.h"

#include "src/api/compare.h"
#include "src/api/stages.h"
#include "src/link/link.h"
#include "src/support/limits.h"

/* One way of reading an unmarked source. Its messages are not shown. */
typedef struct {
    const Dialect *dialect;
    Diagnostics *diagnostics;
    Module module;
    Trace trace;
    DiagnosticsSummary summary;
} Trial;

static void run_trial(const Assembly *real, const SourceFile *file, Trial *trial)
{
    WarningSettings warnings = warning_defaults();     /* -W options must not sway the choice */
    warnings.enabled[WARNING_MID_INSTRUCTION] = false; /* it would count only against NASM */
    trial->diagnostics = diagnostics_new(real->sources, &warnings);
    Settings settings = *real->settings;
    settings.only_dependencies = false;
    const Assembly assembly = {.settings = &settings,
                               .sources = real->sources,
                               .diagnostics = trial->diagnostics,
                               .trace = &trial->trace};
    if (assemble_as(&assembly, file, trial->dialect, &trial->module) &&
        real->settings->is_whole_program && !real->settings->snippet) {
        Image image = {0};
        link_modules(&trial->module, 1, &(LinkOptions){.format = FORMAT_BIN}, trial->diagnostics,
                     &image);
        image_free(&image);
    }
    trial->summary = diagnostics_summary(trial->diagnostics, 0);
}

static void free_trial(Trial *trial)
{
    diagnostics_free(trial->diagnostics);
    module_free(&trial->module);
    trace_free(&trial->trace);
}

static FilePoint point_of(Sources *sources, Location at)
{
    const SourcePlace place = sources_place(sources, at);
    return (FilePoint){place.file, place.offset};
}

static bool fails_no_later(Sources *sources, const Trial *first, const Trial *second)
{
    if (!first->summary.errors) {
        return false;
    }
    const FilePoint a = point_of(sources, first->summary.first_error_at);
    const FilePoint b = point_of(sources, second->summary.first_error_at);
    return a.file == b.file && a.offset <= b.offset;
}

/*
 * A trial that stopped early might have had any number of errors, so it counts as the most. The
 * exception is one that stops no earlier than the other's first error, as at an endless WHILE: up
 * to there, it did at least as well.
 */
static uint32_t error_count(Sources *sources, const Trial *trial, const Trial *other)
{
    const bool gave_up = diagnostics_full(trial->diagnostics);
    return gave_up && !fails_no_later(sources, other, trial) ? LIMIT_ERRORS : trial->summary.errors;
}

/*
 * NASM only warns of "mov al, 300", and takes a misspelled mnemonic for a label. Such a mistake is
 * no sign of NASM's syntax, so its warnings count as errors here.
 */
static bool nasm_is_nearer(Sources *sources, const Trial *intel, const Trial *nasm)
{
    return error_count(sources, nasm, intel) + nasm->summary.warnings <
           error_count(sources, intel, nasm);
}

static bool fail_alike(Sources *sources, const Trial *intel, const Trial *nasm)
{
    const SourcePlace a = sources_place(sources, intel->summary.first_error_at);
    const SourcePlace b = sources_place(sources, nasm->summary.first_error_at);
    return intel->summary.errors == nasm->summary.errors && a.file == b.file && a.line == b.line;
}

/* The syntax that the trials favour, and the warning that they call for. */
typedef struct {
    SyntaxChoice choice;
    FilePoint at;   /* of the warning */
    Buffer warning; /* empty for none */
} Verdict;

static void judge_trials(Sources *sources, const Trial *intel, const Trial *nasm, Verdict *verdict)
{
    verdict->choice.dialect = nasm_is_nearer(sources, intel, nasm) ? nasm->dialect : intel->dialect;
    verdict->choice.may_cause_errors = !fail_alike(sources, intel, nasm);
    if (nasm->summary.errors) {
        return;
    }
    Difference difference = {0};
    if (verdict->choice.dialect == nasm->dialect) {
        verdict->at = point_of(sources, intel->summary.first_error_at);
        buffer_printf(&verdict->warning,
                      "the syntax is ambiguous, and NASM's is used because %s's gives an error "
                      "(%.*s); give --syntax=nasm if that is right",
                      intel->dialect->title, (int)strcspn(intel->summary.first_error, ";"),
                      intel->summary.first_error);
    } else if (!intel->summary.errors &&
               find_difference(sources, (Reading){&intel->module, &intel->trace},
                               (Reading){&nasm->module, &nasm->trace}, &difference)) {
        verdict->at = point_of(sources, difference.at);
        buffer_printf(&verdict->warning,
                      "the syntax is ambiguous: this line is %s in %s's, which is used, but %s in "
                      "NASM's; choose with --syntax=%s or --syntax=nasm",
                      buffer_string(&difference.meanings[0]), intel->dialect->title,
                      buffer_string(&difference.meanings[1]), intel->dialect->option);
    }
    buffer_free(&difference.meanings[0]);
    buffer_free(&difference.meanings[1]);
}

SyntaxChoice choose_by_trial(const Assembly *assembly, const SourceFile *file,
                             const Detection *detection)
{
    Verdict verdict = {0};
    const SourcesCheckpoint locations = sources_checkpoint(assembly->sources);
    Trial intel = {.dialect = &detection->dialect};
    Trial nasm = {.dialect = &detection->nasm};
    run_trial(assembly, file, &intel);
    run_trial(assembly, file, &nasm);
    judge_trials(assembly->sources, &intel, &nasm, &verdict);
    free_trial(&intel);
    free_trial(&nasm);
    sources_rewind(assembly->sources, locations);
    /* The text of --explain seldom has a mark, and its explanation shows how it was read. */
    if (verdict.warning.length && !assembly->settings->snippet) {
        report_warning(assembly->diagnostics, WARNING_SYNTAX_GUESS,
                       locate_point(assembly->sources, verdict.at), "%s",
                       buffer_string(&verdict.warning));
    }
    buffer_free(&verdict.warning);
    return verdict.choice;
}
