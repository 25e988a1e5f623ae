/* Every option: its spelling, its line in --help, and what it sets. */
#ifndef AS386_CLI_OPTIONS_OPTION_TABLE_H
#define AS386_CLI_OPTIONS_OPTION_TABLE_H

#include "src/cli/options/arguments.h"
#include "src/cli/options/options.h"

typedef struct Option Option;

/* One use of an option. */
typedef struct {
    const Option *option;
    const char *value; /* NULL if it takes none */
    Options *options;
    Arguments *arguments; /* those after it */
    Buffer *error;
} OptionUse;

typedef enum {
    VALUE_NONE,
    VALUE_NEEDED,   /* -Iinc or -I inc; --map=x or --map x */
    VALUE_JOINED,   /* -Wall */
    VALUE_OPTIONAL, /* --color, or --color=never */
} ValueRule;

struct Option {
    const char *name;
    const char *alias; /* NASM's spelling, or a short one; or NULL */
    ValueRule rule;
    const char *value_name;
    bool (*apply)(const OptionUse *use);
    size_t which; /* for `apply`: the offset of a field of Options, or a Task */
    const char *help;
};

/* The `which` of a heading whose options only NASM has. Each implies NASM syntax. */
enum { IMPLIES_NASM = 1 };

/* A row with no name is a heading in --help. */
extern const Option option_table[];
extern const size_t option_count;

/* Whether the text is a value for -O. */
bool is_optimization_level(const char *text);

static inline bool option_name_is_long(const char *name)
{
    return name[1] == '-';
}

#endif
