/* Starts and finishes a job. Finishing writes the outputs, and then the messages. */
#include "src/cli/job.h"

void job_start(Job *job, const Options *options, const Host *host)
{
    *job = (Job){.options = options, .sources = sources_new(host)};
    job->diagnostics = diagnostics_new(job->sources, &options->warnings);
    diagnostics_set_format(job->diagnostics, options->message_format);
    job->count = options->task == TASK_EXPLAIN ? 1 : options->inputs.count;
    job->files = ARENA_ARRAY(&job->arena, const SourceFile *, job->count);
    job->modules = ARENA_ARRAY(&job->arena, Module, job->count);
    job->traces = ARENA_ARRAY(&job->arena, Trace, job->count);
}

bool job_failed(const Job *job)
{
    return diagnostics_error_count(job->diagnostics) > 0;
}

Buffer *job_output(Job *job, const char *path)
{
    Buffer *buffer = ARENA_NEW(&job->arena, Buffer);
    *VECTOR_ADD(&job->buffers) = buffer;
    *VECTOR_ADD(&job->outputs) = (PendingOutput){.path = path, .content = buffer};
    return buffer;
}

Buffer *job_report(Job *job, const char *path)
{
    Buffer *buffer = job_output(job, path);
    VECTOR_LAST(&job->outputs)->despite_errors = true;
    return buffer;
}

bool job_wants_colour(const Job *job, StandardStream stream)
{
    const Host *host = sources_host(job->sources);
    return job->options->colour == COLOUR_AUTO ? host->takes_colour(host->context, stream)
                                               : job->options->colour == COLOUR_ALWAYS;
}

static Output output_of(const char *path, Buffer *content)
{
    return (Output){.path = path, .content = {buffer_string(content), content->length}};
}

const Output *job_outputs(Job *job, size_t *count)
{
    Output *outputs = ARENA_ARRAY(&job->arena, Output, job->outputs.count);
    *count = 0;
    VECTOR_EACH(const PendingOutput, pending, &job->outputs) {
        if (pending->despite_errors || !job_failed(job)) {
            outputs[*count] = output_of(pending->path, pending->content);
            outputs[(*count)++].keeps_rest = pending->keeps_rest;
        }
    }
    return outputs;
}

/* False after reporting an error. */
static bool write_or_report(Job *job, const Output *outputs, size_t count)
{
    const Host *host = sources_host(job->sources);
    const char *error = NULL;
    const bool written = host->write_files(host->context, outputs, count, &job->arena, &error);
    if (!written) {
        report_error(job->diagnostics, NOWHERE, "%s", error);
    }
    return written;
}

/* -s and -Z. False if the messages could not be written there. */
static bool redirect_messages(Job *job, const char *path)
{
    const bool colour = strcmp(path, "-") == 0 ? job_wants_colour(job, STANDARD_OUTPUT)
                                               : job->options->colour == COLOUR_ALWAYS;
    Buffer *messages = job_report(job, path);
    diagnostics_render(job->diagnostics, colour, messages);
    const Output output = output_of(path, messages);
    return write_or_report(job, &output, 1);
}

/* Most runs have no message, and so need not ask whether standard error is a terminal. */
static void render_messages(Job *job, Buffer *out)
{
    const size_t start = out->length;
    diagnostics_render(job->diagnostics, false, out);
    if (out->length > start && job_wants_colour(job, STANDARD_ERROR)) {
        out->length = start;
        diagnostics_render(job->diagnostics, true, out);
    }
}

void job_finish(Job *job, Buffer *messages)
{
    size_t count = 0;
    const Output *outputs = job_outputs(job, &count);
    write_or_report(job, outputs, count);
    if (!job->options->messages || !redirect_messages(job, job->options->messages)) {
        render_messages(job, messages);
    }
}

void job_free(Job *job)
{
    image_free(&job->image);
    buffer_free(&job->decoded);
    for (uint32_t i = 0; i < job->count; i++) {
        module_free(&job->modules[i]);
        trace_free(&job->traces[i]);
    }
    VECTOR_EACH(Buffer *, buffer, &job->buffers) {
        buffer_free(*buffer);
    }
    VECTOR_FREE(&job->buffers);
    VECTOR_FREE(&job->outputs);
    diagnostics_free(job->diagnostics);
    sources_free(job->sources);
    arena_free(&job->arena);
}
