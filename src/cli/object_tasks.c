/*
 * The steps of a job that read objects, link, and write the output and its map. Each only passes
 * the job's data to a function of src/link, src/format or src/report.
 */
#include "src/cli/object_tasks.h"

#include "src/cli/inputs.h"
#include "src/cli/libraries.h"
#include "src/cli/options/file_names.h"
#include "src/format/elf/elf.h"
#include "src/format/mz.h"
#include "src/format/omf/library.h"
#include "src/format/omf/omf.h"
#include "src/report/dependencies.h"
#include "src/report/map.h"

void load_object(Job *job, uint32_t index)
{
    const SourceFile *file = job->files[index];
    const Format format = job->options->settings.format;
    if (format == FORMAT_OMF || format == FORMAT_ELF) {
        report_error(job->diagnostics, NOWHERE,
                     "'%s' is an object already; link it with -f bin or -f exe, or see --dump",
                     file->path);
        return;
    }
    omf_read(file->path, file->text, job->diagnostics, &job->modules[index]);
}

void dump_object(Job *job)
{
    const SourceFile *file = read_input(job, job->options->subject, READ_AS_BYTES);
    if (file) {
        (omf_is_library(file->text) ? omf_library_dump : omf_dump)(
            file->path, file->text, job->diagnostics, job_report(job, job->options->output));
    }
}

void link_inputs(Job *job)
{
    if (job->options->base_is_decimal) {
        const unsigned base = job->options->link.base;
        report_warning(job->diagnostics, WARNING_LAX, NOWHERE,
                       "--base %u is decimal, and so is segment %Xh; for hexadecimal, write %uh",
                       base, base, base);
    }
    add_library_members(job);
    job->linked = !job_failed(job) && link_modules(job->modules, job->count, &job->options->link,
                                                   job->diagnostics, &job->image);
}

void make_omf(Job *job)
{
    omf_write(&job->modules[0], job->diagnostics, job_output(job, job->options->output));
}

/* A debugger finds the sources from the folder in which they were assembled. */
static void record_folder(Job *job)
{
    const Host *host = sources_host(job->sources);
    const char *folder =
        job->options->debug ? host->current_folder(host->context, &job->arena) : NULL;
    for (uint32_t i = 0; i < job->count; i++) {
        job->modules[i].folder = folder;
    }
}

void make_elf(Job *job)
{
    record_folder(job);
    elf_write(&job->modules[0], job->diagnostics, job_output(job, job->options->output));
}

void make_exe(Job *job)
{
    link_inputs(job);
    if (job->linked) {
        exe_write(&job->image, job->diagnostics, job_output(job, job->options->output));
    }
}

/*
 * A flat binary or an EXE has no room for symbols, so -g writes NAME.sym beside it. There is no
 * such place if the output is standard output or a device.
 */
static void make_symbol_file(Job *job)
{
    const char *output = job->options->output;
    if (strcmp(output, "-") != 0 && strncmp(output, "/dev/", strlen("/dev/")) != 0) {
        record_folder(job);
        elf_write_symbols(&job->image, job->diagnostics,
                          job_output(job, with_extension(&job->arena, output, ".sym")));
    }
}

/* The map of a sector that is too large is written despite that error, to show what to cut. */
void make_map(Job *job)
{
    Buffer *out = (job->boot_room.excess ? job_report : job_output)(job, job->options->map);
    if (job->linked) {
        map_write_image(&job->image, out);
    } else {
        map_write_module(&job->modules[0], out);
    }
    if (job->options->boot) {
        write_sector_map(&job->image, job->traces, job->count, job->boot_room, out);
    }
}

void make_dependencies(Job *job)
{
    const Options *options = job->options;
    const DependencyRule rule = {
        .output = options->output,
        .targets = &options->dependency_targets,
        .inputs = &options->inputs,
        .phony = options->phony_dependencies,
        .run_by_make = options->run_by_make,
    };
    dependencies_write(&rule, job->sources, job->diagnostics,
                       job_output(job, options->dependencies));
}

void make_program_reports(Job *job)
{
    if (job->options->debug && job->linked && !job->options->as_nasm) {
        make_symbol_file(job);
    }
    if (job->options->map) {
        make_map(job);
    }
    if (job->options->dependencies) {
        make_dependencies(job);
    }
}
