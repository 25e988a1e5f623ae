/*
 * Parses the command line by the table in option_table.c. After parsing it fills in the defaults
 * (-o app.exe implies -f exe) and rejects options that conflict. Under a name that ends in "nasm",
 * it follows NASM wherever the two command lines differ.
 */
#include "src/cli/options/options.h"

#include "src/cli/options/nasm_options.h"
#include "src/cli/options/option_table.h"
#include "src/diag/nasm_warnings.h"
#include "src/diag/suggest.h"
#include "src/support/x86.h"

#include <stdio.h>

static const char *const format_extensions[] = {
    [FORMAT_BIN] = ".bin", [FORMAT_OMF] = ".obj", [FORMAT_ELF] = ".o", [FORMAT_EXE] = ".exe"};

Text extension_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return text_of(dot && dot != name ? dot : name + strlen(name));
}

/* Standard input or output has no name, and is called "a". */
const char *with_extension(Arena *arena, const char *path, const char *extension)
{
    path = strcmp(path, "-") == 0 ? "a" : path;
    Buffer joined = {0};
    buffer_printf(&joined, "%.*s%s", TEXT_ARGS(text_between(path, extension_of(path).start)),
                  extension);
    const char *kept = arena_string(arena, buffer_string(&joined), joined.length);
    buffer_free(&joined);
    return kept;
}

/* Whether the argument is this option. `value` gets what is joined to it: "inc" of -Iinc. */
static bool matches_spelling(const char *argument, const char *name, ValueRule rule,
                             const char **value)
{
    if (!name || strncmp(argument, name, strlen(name)) != 0) {
        return false;
    }
    const char *rest = argument + strlen(name);
    *value = *rest ? rest + option_name_is_long(name) : NULL;
    return !*rest || (option_name_is_long(name) ? *rest == '=' : rule != VALUE_NONE);
}

static const Option *find_option(const char *argument, const char **value)
{
    for (const Option *option = option_table; option < option_table + option_count; option++) {
        if (matches_spelling(argument, option->name, option->rule, value) ||
            matches_spelling(argument, option->alias, option->rule, value)) {
            return option;
        }
    }
    return NULL;
}

static bool reject_unknown_option(const char *argument, Buffer *error)
{
    Text name = {argument, strcspn(argument, "=")};
    Suggestion suggestion = suggestion_for(name);
    for (size_t i = 0; i < option_count; i++) {
        if (option_table[i].name) {
            suggestion_consider(&suggestion, option_table[i].name);
        }
    }
    buffer_printf(error, "there is no option %.*s", TEXT_ARGS(name));
    if (suggestion.best) {
        buffer_printf(error, "; did you mean %s?", suggestion.best);
    }
    return false;
}

static const Option *heading_of(const Option *option)
{
    while (option->name) {
        option--;
    }
    return option;
}

static bool read_option(const char *argument, Arguments *arguments, Options *options, Buffer *error)
{
    OptionUse use = {.options = options, .arguments = arguments, .error = error};
    const Option *option = use.option = find_option(argument, &use.value);
    if (!option) {
        return !refuse_nasm_option(argument, error) && reject_unknown_option(argument, error);
    }
    if (use.value && (options->as_nasm || arguments->response_files)) {
        use.value += strspn(use.value, " \t"); /* NASM takes "-f elf" as one argument */
    }
    const char *next = arguments_peek(arguments);
    if (!use.value && next &&
        (option->rule == VALUE_NEEDED ||
         (strcmp(argument, "-O") == 0 && is_optimization_level(next)))) {
        use.value = arguments_take(arguments);
    }
    if (!use.value && (option->rule == VALUE_NEEDED || option->rule == VALUE_JOINED)) {
        buffer_printf(error, "%s must be followed by %s", argument, option->value_name);
        return false;
    }
    if (use.value && option->rule == VALUE_NONE) {
        buffer_printf(error, "%s takes no value", option->name);
        return false;
    }
    options->settings.implies_nasm |= heading_of(option)->which == IMPLIES_NASM;
    return option->apply(&use);
}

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

static void apply_defaults(Options *options)
{
    Settings *settings = &options->settings;
    settings->only_dependencies = options->task == TASK_DEPENDENCIES;
    if (!options->format_given && options->output && !options->as_nasm) {
        settings->format = format_from_name(options->output);
    }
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
    settings->snippet = options->task == TASK_EXPLAIN;
    settings->is_whole_program = is_whole_program(options);
    options->link.format = settings->format;
    options->link.fixed = options->fixed_addresses.items;
    options->link.fixed_count = options->fixed_addresses.count;
    settings->all_symbols = options->map || options->debug || settings->format == FORMAT_ELF;
    settings->line_numbers = options->debug;
}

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
    const char *const reports[] = {options->listing, options->map, options->html, options->messages,
                                   options->dependencies};
    for (size_t i = 0; i < COUNT_OF(reports); i++) {
        if (reports[i] && strcmp(reports[i], options->into) == 0) {
            return "the image of --into is also named as another output";
        }
    }
    return NULL;
}

/* Why the options make no sense together, or NULL. */
static const char *find_conflict(const Options *options)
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
    if (options->messages && strcmp(options->messages, "-") != 0 &&
        strcmp(options->messages, options->output) == 0) {
        return "-Z names the output file";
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

/* To NASM, -w and -W are one option, whose value may be the next argument. */
static bool read_nasm_warning(const char *argument, Arguments *arguments, Options *options,
                              Buffer *error)
{
    const char *value = argument[2] ? argument + 2 : arguments_take(arguments);
    if (!value) {
        buffer_printf(error, "%s must be followed by NAME", argument);
        return false;
    }
    nasm_warnings_apply(&options->warnings, text_skip_blanks(text_of(value)).start);
    return true;
}

/* Under NASM's name nothing is linked, so every file is a source. */
static void add_file(Options *options, const char *path)
{
    const bool is_library = !options->as_nasm && text_is(extension_of(path), ".lib");
    Strings *files = is_library ? &options->libraries : &options->inputs;
    *VECTOR_ADD(files) = path;
}

static bool read_argument(const char *argument, Arguments *arguments, Options *options,
                          Buffer *error)
{
    if (options->as_nasm && argument[0] == '@') {
        return arguments_insert_file(arguments, argument + 1, " \t\r\n", error);
    }
    if (argument[0] != '-' || !argument[1]) {
        add_file(options, argument);
        return true;
    }
    if (strcmp(argument, "--") == 0) {
        while (arguments_peek(arguments)) {
            add_file(options, arguments_take(arguments));
        }
        return true;
    }
    return options->as_nasm && ascii_lower(argument[1]) == 'w'
               ? read_nasm_warning(argument, arguments, options, error)
               : read_option(argument, arguments, options, error);
}

/* --help and --version need no other argument, and ignore those that follow. */
static bool needs_nothing_else(const Options *options)
{
    return options->task == TASK_HELP || options->task == TASK_VERSION;
}

static bool ends_in_nasm(const char *program_name)
{
    const Text name = text_of(program_name);
    const size_t length = strlen("nasm");
    return name.length >= length && text_is(text_after(name, name.length - length), "nasm");
}

bool options_parse(const Strings *words, const Strings *files, const Host *host, Options *options,
                   Buffer *error)
{
    *options = (Options){.warnings = warning_defaults(),
                         .run_by_make = host_variable(host, "MAKELEVEL") != NULL};
    Arguments arguments = {.host = host, .arena = &options->arena};
    arguments_insert(&arguments, (char *const *)words->items, words->count);
    options->as_nasm = words->count && ends_in_nasm(arguments_take(&arguments));
    if (options->as_nasm) {
        options->settings.syntax = SYNTAX_NASM;
        arguments_insert_variable(&arguments, "NASMENV");
    }
    bool valid = true;
    while (valid && arguments_peek(&arguments) && !needs_nothing_else(options)) {
        valid = read_argument(arguments_take(&arguments), &arguments, options, error);
    }
    VECTOR_FREE(&arguments.unread);
    if (!valid || needs_nothing_else(options)) {
        return valid;
    }
    for (size_t i = 0; i < files->count; i++) {
        add_file(options, files->items[i]);
    }
    apply_defaults(options);
    const char *conflict = find_conflict(options);
    if (conflict) {
        buffer_add_text(error, text_of(conflict));
    }
    return !conflict;
}

void options_free(Options *options)
{
    VECTOR_FREE(&options->inputs);
    VECTOR_FREE(&options->libraries);
    VECTOR_FREE(&options->fixed_addresses);
    VECTOR_FREE(&options->settings.include_paths);
    VECTOR_FREE(&options->settings.definitions);
    VECTOR_FREE(&options->dependency_targets);
    buffer_free(&options->settings.prelude);
    arena_free(&options->arena);
}
