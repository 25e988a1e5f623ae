/*
 * The stages in order: a front end (pass one), relaxation, and emission (pass two). If the front
 * end speculated wrongly on a value, the whole run is thrown away and repeated with the true
 * values; see src/ir/speculation.h. So is the first run of a source with hard-coded distances
 * (src/layout/counted.c) that has only one pass, and of Intel source that turns out to be ASM86's.
 */
#include "src/api/stages.h"

#include "grammar/detect/detect.h"
#include "grammar/front_end.h"
#include "src/emit/emit.h"
#include "src/ir/speculation.h"
#include "src/layout/counted_distances.h"
#include "src/layout/relax.h"
#include "src/support/limits.h"

enum { MAX_RUNS = LIMIT(20, 4) };

/* What a run tells the next. */
typedef struct {
    Predictions predictions;
    Location wrong; /* the first wrong speculation, or NOWHERE */
    bool lists_instructions;
    Dialect dialect; /* as it was detected, without the changes of --exact */
} CarriedOver;

/* Whether the runs with a wrong speculation are getting anywhere, and what they have cost. */
typedef struct {
    unsigned counted_runs; /* towards MAX_RUNS */
    uint32_t long_forms;   /* the most in any run */
    bool is_growing;       /* the last run raised that number */
    uint64_t reread_bytes;
} Progress;

/* Where a source is read twice anyway, its second pass can list the instructions. */
static void look_for_counted_distances(Program *program)
{
    if (!program->lists_instructions && has_counted_distances(program)) {
        program->lists_instructions = program->records_instructions = true;
    }
}

/* Returns whether the run is final. */
static bool run(const ParseRequest *request, CarriedOver *carried)
{
    Program *program = request->program;
    carried->wrong = NOWHERE;
    const bool finished =
        request->dialect.grammar == GRAMMAR_NASM ? nasm_read(request) : masm_read(request);
    if (revise_dialect(program, &carried->dialect)) {
        return false;
    }
    if (!finished) {
        return true;
    }
    if (program->settings->only_dependencies && !program->speculations.count) {
        return true; /* no later stage can change which files are included */
    }
    if (!program->lists_instructions && has_counted_distances(program)) {
        carried->lists_instructions = true;
        return false;
    }
    relax(program);
    carried->wrong = speculations_verify(program, &carried->predictions);
    if (carried->wrong == NOWHERE) {
        emit_module(program);
    }
    return carried->wrong == NOWHERE;
}

/*
 * Whether to run again after a wrong speculation. Where each codemacro jump pushes another out of
 * range, every run lengthens just one. Such a run is progress, and does not count towards MAX_RUNS;
 * but a chain takes quadratic time, so the bytes that its runs read and make are limited.
 */
static bool may_converge(Progress *progress, const Program *program, size_t bytes_read)
{
    const uint32_t long_forms = count_long_forms(program->predictions);
    progress->is_growing = long_forms > progress->long_forms;
    progress->long_forms = progress->is_growing ? long_forms : progress->long_forms;
    progress->reread_bytes += bytes_read;
    VECTOR_EACH(Segment *const, segment, &program->segments) {
        progress->reread_bytes += (*segment)->bytes.length;
    }
    return (progress->is_growing && progress->reread_bytes <= LIMIT_REREAD_BYTES) ||
           ++progress->counted_runs < MAX_RUNS;
}

static void report_no_convergence(Diagnostics *diagnostics, const Progress *progress, Location at)
{
    if (progress->is_growing && progress->reread_bytes > LIMIT_REREAD_BYTES) {
        report_error(diagnostics, at,
                     "too many codemacro jumps lengthen each other: reading the source again for "
                     "each passes the limit of 128 MiB");
    } else {
        report_error(
            diagnostics, at,
            "this value does not converge: it depends on the size of code that depends on it");
    }
}

/* Discards what a wrong run produced, its messages too. */
static void forget_run(const Assembly *assembly, Program *program, DiagnosticsCheckpoint mark,
                       size_t expanded_length)
{
    diagnostics_rewind(assembly->diagnostics, mark);
    module_free(program->module);
    if (program->trace) {
        trace_free(program->trace);
    }
    if (assembly->expanded) {
        assembly->expanded->length = expanded_length;
    }
}

bool assemble_as(const Assembly *assembly, const SourceFile *file, const Dialect *dialect,
                 Module *module)
{
    const uint32_t errors = diagnostics_error_count(assembly->diagnostics);
    const DiagnosticsCheckpoint mark = diagnostics_checkpoint(assembly->diagnostics);
    const SourcesCheckpoint locations = sources_checkpoint(assembly->sources);
    const size_t expanded_length = assembly->expanded ? assembly->expanded->length : 0;
    CarriedOver carried = {.dialect = *dialect};
    bool is_final;
    bool may_repeat;
    Progress progress = {0};
    do {
        /* Rewound here, not after a run: the last run's `wrong` is needed for the error below. */
        sources_rewind(assembly->sources, locations);
        Program program = {.settings = assembly->settings,
                           .sources = assembly->sources,
                           .diagnostics = assembly->diagnostics,
                           .predictions = &carried.predictions,
                           .lists_instructions = carried.lists_instructions,
                           .module = module,
                           .trace = assembly->trace,
                           .brief_trace = assembly->brief_trace};
        program_start(&program);
        module->path = arena_string(&module->arena, file->path, strlen(file->path));
        const Dialect chosen =
            assembly->settings->exact ? exact_dialect(carried.dialect) : carried.dialect;
        const ParseRequest request = {&program, file, chosen, assembly->expanded,
                                      look_for_counted_distances};
        is_final = run(&request, &carried);
        may_repeat = carried.wrong == NOWHERE ||
                     may_converge(&progress, &program,
                                  sources_checkpoint(assembly->sources).last - locations.last);
        if (!is_final) {
            forget_run(assembly, &program, mark, expanded_length);
        }
        program_free(&program);
    } while (!is_final && may_repeat);
    if (!is_final) {
        report_no_convergence(assembly->diagnostics, &progress, carried.wrong);
    }
    VECTOR_FREE(&carried.predictions);
    return diagnostics_error_count(assembly->diagnostics) == errors;
}
