/* The command line, parsed into a struct. */
#ifndef AS386_CLI_OPTIONS_OPTIONS_H
#define AS386_CLI_OPTIONS_OPTIONS_H

#include "src/diag/render.h"
#include "src/diag/warnings.h"
#include "src/ir/settings.h"
#include "src/link/link.h"
#include "src/support/buffer.h"

typedef enum {
    TASK_ASSEMBLE,
    TASK_EXPAND,
    TASK_DEPENDENCIES,
    TASK_EXPLAIN,
    TASK_DECODE,
    TASK_DUMP,
    TASK_HELP,
    TASK_VERSION,
} Task;

typedef enum { COLOUR_AUTO, COLOUR_ALWAYS, COLOUR_NEVER } Colour;

/* A path is NULL if that file is not wanted, and "-" for standard output. */
typedef struct {
    Arena arena;
    Task task;
    const char *subject; /* what to explain, decode or dump */
    Strings inputs;      /* sources and objects */
    Strings libraries;   /* the files whose names end in .lib */
    LinkOptions link;
    VECTOR(FixedAddress) fixed_addresses;
    Settings settings;
    WarningSettings warnings;
    Colour colour;
    MessageFormat message_format;
    bool as_nasm; /* the program's name ends in "nasm", and so it has NASM's defaults */
    bool wants_dependencies;
    bool phony_dependencies;
    bool run_by_make;
    bool format_given;
    bool boot;
    bool debug;
    bool fields;
    bool json;
    bool keeps_trace; /* for the library's caller, even if no report needs it */
    bool ignores_extended_dictionary;
    bool base_is_decimal; /* and would be another number in hexadecimal */
    const char *output;
    const char *into; /* a disk image; it is the output too, unless -o names another */
    const char *listing;
    const char *map;
    const char *html;
    const char *messages; /* NULL for standard error */
    const char *dependencies;
    Strings dependency_targets; /* none for the output's own name */
} Options;

/*
 * `files` are further inputs, which are never taken for options or for their values. On a wrong
 * command line: false, and `error` says why. The options must be freed either way.
 */
bool options_parse(const Strings *words, const Strings *files, const Host *host, Options *options,
                   Buffer *error);
void options_free(Options *options);

#endif
