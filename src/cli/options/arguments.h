/* The arguments to be parsed: the command line's, with those of NASMENV and of response files. */
#ifndef AS386_CLI_OPTIONS_ARGUMENTS_H
#define AS386_CLI_OPTIONS_ARGUMENTS_H

#include "src/ir/settings.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/host.h"

typedef struct {
    const Host *host;
    Arena *arena;   /* keeps the arguments that come from a file or a variable */
    Strings unread; /* a stack: the next argument is the last item */
    unsigned response_files;
} Arguments;

/* Each of these three puts arguments before those that are unread. */
void arguments_insert(Arguments *arguments, char *const *words, size_t count);
/* Spaces separate them, or the variable's first character if that is not a hyphen. */
void arguments_insert_variable(Arguments *arguments, const char *name);
/* Any of the `separators` ends an argument. False, with an error, if the file cannot be read. */
bool arguments_insert_file(Arguments *arguments, const char *path, const char *separators,
                           Buffer *error);

/* Both give NULL at the end. */
const char *arguments_peek(const Arguments *arguments);
const char *arguments_take(Arguments *arguments);

#endif
