/* The extensions of file names, which choose formats and give default names. */
#ifndef AS386_CLI_OPTIONS_FILE_NAMES_H
#define AS386_CLI_OPTIONS_FILE_NAMES_H

#include "src/support/arena.h"
#include "src/support/text.h"

/* The path with another extension, such as ".d", in place of its own. */
const char *with_extension(Arena *arena, const char *path, const char *extension);
/* With its dot; empty if there is none. */
Text extension_of(const char *path);

#endif
