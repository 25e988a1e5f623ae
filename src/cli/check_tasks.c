/* Decides which of the checks in src/boot a job gets, and links for them what is not yet linked. */
#include "src/cli/check_tasks.h"

#include "src/boot/dos.h"
#include "src/cli/options/file_names.h"

/* The checks need a trace, which takes time, so by default only small programs get them. */
enum { LARGEST_CHECKED_SOURCE = 64 << 10 };

bool wants_dos_checks(const Job *job)
{
    const Options *options = job->options;
    const Format format = options->settings.format;
    if (options->task != TASK_ASSEMBLE || options->boot || options->as_nasm ||
        format == FORMAT_ELF) {
        return false;
    }
    size_t size = 0;
    for (uint32_t i = 0; i < job->count; i++) {
        size += job->files[i] ? job->files[i]->text.length : 0;
    }
    const bool is_program = format == FORMAT_EXE || text_is(extension_of(options->output), ".com");
    return options->warnings.enabled[WARNING_CODE_IN_DATA] ||
           options->warnings.enabled[WARNING_DATA_IN_BSS] ||
           (is_program && size <= LARGEST_CHECKED_SOURCE);
}

/* A link whose errors nobody has asked for. The image must be freed either way. */
static bool link_quietly(const Job *job, const LinkOptions *options, Image *image)
{
    Diagnostics *discarded = diagnostics_new(job->sources, &job->options->warnings);
    const bool linked = link_modules(job->modules, job->count, options, discarded, image);
    diagnostics_free(discarded);
    return linked;
}

/* An object that is a whole program is checked as the EXE that a linker would make of it. */
void check_dos(Job *job)
{
    const bool is_dos = !job->linked || is_dos_program(&job->image);
    for (uint32_t i = 0; i < job->count; i++) {
        check_data_segments(&job->modules[i], &job->traces[i], job->diagnostics);
        check_bss_segments(&job->modules[i], &job->traces[i], job->diagnostics);
        if (is_dos) {
            check_dos_calls(&job->traces[i], job->diagnostics);
        }
    }
    if (!is_dos) {
        return;
    }
    Image image = {0};
    if (job->linked || (job->modules[0].has_entry &&
                        link_quietly(job, &(LinkOptions){.format = FORMAT_EXE}, &image))) {
        check_dos_program(job->linked ? &job->image : &image, job->traces, job->count,
                          job->diagnostics);
    }
    image_free(&image);
}

void explain_boot_failure(Job *job)
{
    if (diagnostics_error_count(job->diagnostics) > 1 || diagnostics_full(job->diagnostics)) {
        return; /* a note would have no one error to go with, or layout never ran */
    }
    if (link_quietly(job, &job->options->link, &job->image)) {
        job->boot_room =
            explain_failed_sector(&job->image, job->traces, job->count, job->diagnostics);
        job->linked = job->boot_room.excess > 0; /* for the map and the page */
    }
}
