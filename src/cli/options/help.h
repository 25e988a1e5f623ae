/* The texts of --help and --version. */
#ifndef AS386_CLI_OPTIONS_HELP_H
#define AS386_CLI_OPTIONS_HELP_H

#include "src/cli/options/options.h"

void write_help(const Options *options, Buffer *help);
void write_version(const Options *options, Buffer *out);

#endif
