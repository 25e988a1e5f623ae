/*
 * Parses the command line by the table in option_table.c, and then calls defaults.c and
 * conflicts.c. Under a name that ends in "nasm", it follows NASM where the two differ.
 */
#include "src/cli/options/options.h"

#include "src/cli/options/conflicts.h"
#include "src/cli/options/defaults.h"
#include "src/cli/options/file_names.h"
#include "src/cli/options/nasm_options.h"
#include "src/cli/options/option_table.h"
#include "src/diag/nasm_warnings.h"
#include "src/diag/suggest.h"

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
