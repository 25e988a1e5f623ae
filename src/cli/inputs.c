/*
 * Turns each file on the command line into a module: a source by assembling it, an object (.obj or
 * .o) by reading it. All the files are read first, so a mistyped name is reported before any work
 * is done.
 */
#include "src/cli/inputs.h"

#include "src/api/assemble.h"
#include "src/cli/check_tasks.h"
#include "src/cli/object_tasks.h"
#include "src/cli/options/file_names.h"

static bool names_an_object(const char *path)
{
    return text_is(extension_of(path), ".obj") || text_is(extension_of(path), ".o");
}

const SourceFile *read_input(Job *job, const char *path, ReadAs as)
{
    const char *why = NULL;
    const SourceFile *file = sources_read(job->sources, path, as, &why);
    if (!file) {
        report_error(job->diagnostics, NOWHERE, "cannot read '%s': %s", path, why);
    }
    return file;
}

static bool is_blank(Text text)
{
    while (text.length && (*text.start == '\n' || ascii_is_blank(*text.start))) {
        text = text_after(text, 1);
    }
    return text.length == 0;
}

/* To NASM an empty source is an empty output. In the other syntaxes it is surely a mistake. */
static bool may_be_empty(const Settings *settings, const char *path)
{
    return !names_an_object(path) &&
           (settings->syntax == SYNTAX_AUTO ? settings->implies_nasm
                                            : settings->syntax == SYNTAX_NASM);
}

static void read_nth_input(Job *job, uint32_t index)
{
    static const char elf_magic[] = "\177ELF";
    const char *path = job->options->inputs.items[index];
    const SourceFile *file =
        read_input(job, path, names_an_object(path) ? READ_AS_BYTES : READ_AS_SOURCE);
    if (file && is_blank(file->text) && !may_be_empty(&job->options->settings, path)) {
        report_error(job->diagnostics, NOWHERE, "'%s' is empty", file->path);
    } else if (file && file->text.length >= strlen(elf_magic) &&
               memcmp(file->text.start, elf_magic, strlen(elf_magic)) == 0) {
        report_error(job->diagnostics, NOWHERE,
                     "'%s' is an ELF file, and as386 links only OMF objects; link it with ld",
                     path);
    }
    job->files[index] = file;
}

/* A plain listing is the one report for which a brief trace is enough. */
static bool needs_full_trace(const Job *job)
{
    const Options *options = job->options;
    return options->fields || options->html || options->json || options->boot ||
           options->keeps_trace || options->task == TASK_EXPLAIN || job->checks_dos;
}

void assemble_input(Job *job, uint32_t index, Buffer *expanded)
{
    Assembly assembly = {
        .settings = &job->options->settings,
        .sources = job->sources,
        .diagnostics = job->diagnostics,
        .trace = job->options->listing || needs_full_trace(job) ? &job->traces[index] : NULL,
        .brief_trace = !needs_full_trace(job),
        .expanded = expanded,
        .syntax = job->syntax ? NULL : &job->syntax,
    };
    assemble(&assembly, job->files[index], &job->modules[index]);
}

bool load_inputs(Job *job, Buffer *expanded)
{
    for (uint32_t i = 0; i < job->count; i++) {
        read_nth_input(job, i);
    }
    if (job_failed(job)) {
        return false;
    }
    job->checks_dos = wants_dos_checks(job);
    for (uint32_t i = 0; i < job->count && !diagnostics_full(job->diagnostics); i++) {
        if (names_an_object(job->options->inputs.items[i])) {
            load_object(job, i);
        } else {
            assemble_input(job, i, expanded);
        }
    }
    return true;
}
