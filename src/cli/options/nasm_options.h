/* The handlers of the options that come from NASM. Their rows are in option_table.c. */
#ifndef AS386_CLI_OPTIONS_NASM_OPTIONS_H
#define AS386_CLI_OPTIONS_NASM_OPTIONS_H

#include "src/cli/options/option_table.h"

/* Each adds a line to the prelude, the NASM source that is read before the file's own. */
bool add_preinclude(const OptionUse *use);
bool add_undefinition(const OptionUse *use);
bool add_prelude_line(const OptionUse *use);
bool add_pragma(const OptionUse *use);
bool add_prelude_definition(const OptionUse *use);

bool read_response_file(const OptionUse *use);
bool send_messages_to_output(const OptionUse *use);
/* For an option that asks for what as386 does anyway. */
bool accept_option(const OptionUse *use);

/* If the argument is an option of NASM's that as386 lacks, says so and returns true. */
bool refuse_nasm_option(const char *argument, Buffer *error);
bool is_nasm_only_format(const char *name);

#endif
