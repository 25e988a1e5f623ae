/*
 * Runs the task that the command line names. For the usual one, assembling, the steps are:
 *
 *   load_inputs           each source is assembled into a module, and each object is read as one
 *   make_bin, make_omf... the modules are linked, or the one module is written as an object
 *   make_..._reports      the map, the listing and the like
 */
#include "src/cli/tasks.h"

#include "src/boot/boot.h"
#include "src/cli/check_tasks.h"
#include "src/cli/explain_tasks.h"
#include "src/cli/image_task.h"
#include "src/cli/inputs.h"
#include "src/cli/object_tasks.h"
#include "src/cli/options/help.h"

static void make_bin(Job *job)
{
    const char *into = job->options->into;
    link_inputs(job);
    if (!into || strcmp(into, job->options->output) != 0) {
        *VECTOR_ADD(&job->outputs) =
            (PendingOutput){.path = job->options->output, .content = &job->image.bytes};
    }
    if (job->options->boot && job->linked) {
        job->boot_room = make_boot_sector(&job->image, job->traces, job->count, job->diagnostics);
    }
    if (into && job->linked && !job_failed(job)) {
        make_disk_image(job);
    }
}

static void (*const output_makers[])(Job *) = {
    [FORMAT_BIN] = make_bin,
    [FORMAT_OMF] = make_omf,
    [FORMAT_ELF] = make_elf,
    [FORMAT_EXE] = make_exe,
};

static void assemble_files(Job *job)
{
    if (!load_inputs(job, NULL)) {
        return;
    }
    if (!job_failed(job)) {
        output_makers[job->options->settings.format](job);
    } else if (job->options->boot) {
        explain_boot_failure(job);
    }
    if (!job_failed(job) && job->checks_dos) {
        check_dos(job);
    }
    if (!job_failed(job)) {
        make_program_reports(job);
    } else if (job->boot_room.excess && job->options->map) {
        make_map(job);
    }
    make_source_reports(job);
}

/* -E. On standard output, what was expanded is shown even after an error. */
static void expand_files(Job *job)
{
    const char *path = job->options->output;
    load_inputs(job, strcmp(path, "-") == 0 ? job_report(job, path) : job_output(job, path));
    if (job->options->as_nasm && job->options->dependencies) {
        make_dependencies(job);
    }
}

/* -M. Without the files that make has yet to generate, the source may well have errors. */
static void list_dependencies(Job *job)
{
    diagnostics_keep_only_fatal(job->diagnostics);
    load_inputs(job, NULL);
    make_dependencies(job);
}

static void print_help(Job *job)
{
    write_help(job->options, job_output(job, "-"));
}

static void print_version(Job *job)
{
    write_version(job->options, job_output(job, "-"));
}

static void (*const tasks[])(Job *) = {
    [TASK_ASSEMBLE] = assemble_files, [TASK_EXPAND] = expand_files,
    [TASK_EXPLAIN] = explain_text,    [TASK_DECODE] = decode_bytes,
    [TASK_DUMP] = dump_object,        [TASK_HELP] = print_help,
    [TASK_VERSION] = print_version,   [TASK_DEPENDENCIES] = list_dependencies,
};

void run_task(Job *job)
{
    tasks[job->options->task](job);
}
