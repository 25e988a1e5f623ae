/* Finds options that make no sense together. */
#ifndef AS386_CLI_OPTIONS_CONFLICTS_H
#define AS386_CLI_OPTIONS_CONFLICTS_H

#include "src/cli/options/options.h"

/* The text of the error, or NULL. The defaults must have been applied. */
const char *find_conflict(const Options *options);

#endif
