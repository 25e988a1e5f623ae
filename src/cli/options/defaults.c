/*
 * Options imply each other: -o app.exe implies -f exe, and -MD -o t.o implies -MF t.d. This file
 * also derives the settings of the assembler and the linker from them.
 */
#include "src/cli/options/defaults.h"

#include "src/cli/options/file_names.h"
#include "src/support/x86.h"

#include <stdio.h>

static const char *const format_extensions[] = {
    [FORMAT_BIN] = ".bin", [FORMAT_OMF] = ".obj", [FORMAT_ELF] = ".o", [FORMAT_EXE] = ".exe"};

static Format format_from_name(const char *path)
{
    for (size_t format = 0; format < COUNT_OF(format_extensions); format++) {
        if (text_is(extension_of(path), format_extensions[format])) {
            return (Format)format;
        }
    }
    return FORMAT_BIN;
}

/* NASM's flat output is the source's name with no extension, unless that is the source itself. */
static const char *default_output(Options *options)
{
    const char *input = options->inputs.items[0];
    const Format format = options->settings.format;
    const char *extension =
        options->as_nasm && format == FORMAT_BIN ? "" : format_extensions[format];
    const char *output = with_extension(&options->arena, input, extension);
    return options->as_nasm && strcmp(output, input) == 0 ? "nasm.out" : output;
}

/* With -o t.o the rule goes to t.d, as with gcc, or to t.o.d, as with NASM. */
static const char *default_dependency_file(Options *options)
{
    if (!options->output) {
        const char *input = options->inputs.count ? options->inputs.items[0] : "-";
        return with_extension(&options->arena, input, ".d");
    }
    if (!options->as_nasm || strcmp(options->output, "-") == 0) {
        return with_extension(&options->arena, options->output, ".d");
    }
    const size_t size = strlen(options->output) + sizeof ".d";
    char *path = arena_allocate(&options->arena, size);
    snprintf(path, size, "%s.d", options->output);
    return path;
}

/* Whether linking will leave the offsets in a source's only segment as they are. */
static bool is_whole_program(const Options *options)
{
    VECTOR_EACH(const FixedAddress, fixed, &options->fixed_addresses) {
        if (fixed->address % PARAGRAPH) {
            return false;
        }
    }
    return options->settings.format == FORMAT_BIN &&
           options->inputs.count + options->libraries.count <= 1;
}

static void name_outputs(Options *options)
{
    const Settings *settings = &options->settings;
    if (!options->output && options->task != TASK_EXPAND) {
        options->output = options->into;
    }
    if (options->wants_dependencies && !options->dependencies) {
        options->dependencies = default_dependency_file(options);
    }
    if (!options->output && options->inputs.count &&
        (options->task == TASK_ASSEMBLE || settings->only_dependencies)) {
        options->output = default_output(options);
    }
    options->output = options->output ? options->output : "-";
    if (settings->only_dependencies && !options->dependencies) {
        options->dependencies = "-";
    }
    if (options->fields && !options->listing) {
        options->listing = "-";
    }
}

void apply_defaults(Options *options)
{
    Settings *settings = &options->settings;
    settings->only_dependencies = options->task == TASK_DEPENDENCIES;
    if (!options->format_given && options->output && !options->as_nasm) {
        settings->format = format_from_name(options->output);
    }
    name_outputs(options);
    settings->snippet = options->task == TASK_EXPLAIN;
    settings->is_whole_program = is_whole_program(options);
    options->link.format = settings->format;
    options->link.fixed = options->fixed_addresses.items;
    options->link.fixed_count = options->fixed_addresses.count;
    settings->all_symbols = options->map || options->debug || settings->format == FORMAT_ELF;
    settings->line_numbers = options->debug;
}
