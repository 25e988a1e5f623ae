/*
 * --explain, --decode and the reports that show source beside bytes. Each only passes the job's
 * data to a function of src/explain or src/report.
 */
#include "src/cli/explain_tasks.h"

#include "src/cli/inputs.h"
#include "src/cli/object_tasks.h"
#include "src/cli/snippet.h"
#include "src/explain/decode/decode_command.h"
#include "src/explain/decode/hex_input.h"
#include "src/explain/explain_command.h"
#include "src/explain/html.h"
#include "src/report/listing.h"

TracedProgram traced_program(const Job *job)
{
    return (TracedProgram){job->sources,
                           job->modules,
                           job->traces,
                           job->count,
                           job->linked ? &job->image : NULL,
                           job->boot_room.excess};
}

static Page terminal_page(Job *job)
{
    return (Page){.out = job_report(job, "-"),
                  .has_colour = job_wants_colour(job, STANDARD_OUTPUT)};
}

void make_source_reports(Job *job)
{
    const Options *options = job->options;
    TracedProgram program = traced_program(job);
    Buffer messages = {0};
    if (options->listing || options->html) {
        diagnostics_render(job->diagnostics, false, &messages);
    }
    if (options->listing) {
        write_listing(job_report(job, options->listing), &program, options->fields,
                      buffer_text(&messages));
    }
    if (options->html) {
        write_html(job_report(job, options->html), &program, buffer_text(&messages));
    }
    if (options->json) {
        write_explanations_as_json(job_report(job, "-"), &program);
    }
    buffer_free(&messages);
}

void explain_text(Job *job)
{
    job->files[0] = add_snippet(job);
    assemble_input(job, 0, NULL);
    Format format = job->options->settings.format;
    if (!job_failed(job) && (format == FORMAT_BIN || format == FORMAT_EXE)) {
        /* Linking fills in addresses. If it fails, as for an external, they stay blank. */
        DiagnosticsCheckpoint mark = diagnostics_checkpoint(job->diagnostics);
        link_inputs(job);
        diagnostics_rewind(job->diagnostics, mark);
    }
    if (!job_failed(job) && !job->traces[0].ranges.count) {
        report_error(job->diagnostics, NOWHERE, "the text holds no instruction to explain");
    }
    if (!job->options->json) {
        TracedProgram program = traced_program(job);
        Page page = terminal_page(job);
        write_explanations(&page, &program);
    }
    make_source_reports(job);
}

Machine decoding_machine(const Job *job)
{
    const Settings *settings = &job->options->settings;
    return (Machine){.width = settings->width ? settings->width : WIDTH_16,
                     .style = settings->syntax == SYNTAX_NASM ? STYLE_NASM : STYLE_INTEL,
                     .ceiling = settings->cpu};
}

void decode_bytes(Job *job)
{
    if (read_hex(job->options->subject, &job->decoded, job->diagnostics)) {
        Page page = terminal_page(job);
        write_decoding(&page, job->options->json, decoding_machine(job), &job->decoded,
                       job->diagnostics);
    }
}
