/* The rules that involve more than one option. The first that is broken gives the error. */
#include "src/cli/options/conflicts.h"

static const char *find_link_conflict(const Options *options)
{
    const LinkOptions *link = &options->link;
    if (options->libraries.count && link->format != FORMAT_BIN && link->format != FORMAT_EXE) {
        return "a library is searched only when linking; use -f bin or -f exe";
    }
    if ((link->has_base || link->fixed_count) && link->format != FORMAT_BIN) {
        return "--base and --locate place a flat file, so they need -f bin";
    }
    if (link->has_base && link->fixed_count) {
        return "give --base or --locate, not both: --locate's addresses are final";
    }
    return NULL;
}

static bool is_named(const char *output, const char *path)
{
    return output && strcmp(output, path) == 0;
}

static bool names_a_report(const Options *options, const char *path)
{
    return is_named(options->listing, path) || is_named(options->map, path) ||
           is_named(options->html, path) || is_named(options->dependencies, path);
}

/* The messages are written last, and alone, so the check that outputs are distinct misses them. */
static const char *find_messages_conflict(const Options *options)
{
    const char *path = options->messages;
    if (strcmp(path, "-") == 0) {
        return NULL;
    }
    if (is_named(options->output, path)) {
        return "-Z names the output file";
    }
    const bool is_device = strncmp(path, "/dev/", strlen("/dev/")) == 0;
    return !is_device && names_a_report(options, path)
               ? "the file of -Z is also named as another output"
               : NULL;
}

static const char *find_image_conflict(const Options *options)
{
    if (!options->boot) {
        return "--into writes a boot sector, so it needs --boot";
    }
    if (options->task != TASK_ASSEMBLE && options->task != TASK_DEPENDENCIES) {
        return "--into cannot be used with -E, --explain, --decode or --dump";
    }
    if (strcmp(options->into, "-") == 0) {
        return "--into needs a regular file, not standard output";
    }
    if (names_a_report(options, options->into) || is_named(options->messages, options->into)) {
        return "the image of --into is also named as another output";
    }
    return NULL;
}

const char *find_conflict(const Options *options)
{
    Format format = options->settings.format;
    const char *image_conflict = options->into ? find_image_conflict(options) : NULL;
    if (image_conflict) {
        return image_conflict;
    }
    if (options->subject) {
        return options->inputs.count + options->libraries.count
                   ? "--explain, --decode and --dump take one argument and no "
                     "files; put quotes around text with spaces"
                   : NULL;
    }
    if (!options->inputs.count) {
        return options->libraries.count
                   ? "a library is only searched; name a source or an object too"
                   : "no input file";
    }
    if (options->inputs.count > 1 && options->as_nasm) {
        return "more than one input file; to link several, run as386 under its own name";
    }
    const char *messages_conflict = options->messages ? find_messages_conflict(options) : NULL;
    if (messages_conflict) {
        return messages_conflict;
    }
    if (options->inputs.count > 1 && (format == FORMAT_OMF || format == FORMAT_ELF)) {
        return "an object is made from one source; to link several, use -f bin or -f exe";
    }
    if (options->boot && format != FORMAT_BIN) {
        return "a boot sector is a flat file: --boot needs -f bin";
    }
    if ((options->dependency_targets.count || options->phony_dependencies) &&
        !options->dependencies && !options->as_nasm) {
        return "-MT, -MQ and -MP need -MD, -MF or -M";
    }
    return find_link_conflict(options);
}
