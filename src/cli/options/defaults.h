/* Fills in what a command line leaves unsaid. */
#ifndef AS386_CLI_OPTIONS_DEFAULTS_H
#define AS386_CLI_OPTIONS_DEFAULTS_H

#include "src/cli/options/options.h"

void apply_defaults(Options *options);

#endif
