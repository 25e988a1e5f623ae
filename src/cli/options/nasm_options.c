/*
 * The options that come from NASM, and the list of those that are refused.
 *
 * The preprocessor's options become lines of source, in the order given. With "-p a.inc -UX -DY=1"
 * the NASM front end first reads this prelude:
 *
 *   %include `a.inc`
 *   %undef X
 *   %define Y 1
 */
#include "src/cli/options/nasm_options.h"

static Buffer *prelude_of(const OptionUse *use)
{
    return &use->options->settings.prelude;
}

bool add_preinclude(const OptionUse *use)
{
    Buffer *prelude = prelude_of(use);
    buffer_printf(prelude, "%%include `");
    for (const char *c = use->value; *c; c++) {
        buffer_printf(prelude, strchr("`\\\n\r", *c) ? "\\x%02x" : "%c", *c);
    }
    buffer_printf(prelude, "`\n");
    return true;
}

bool add_undefinition(const OptionUse *use)
{
    buffer_printf(prelude_of(use), "%%undef %s\n", use->value);
    return true;
}

bool add_prelude_line(const OptionUse *use)
{
    buffer_printf(prelude_of(use), "%s\n", use->value);
    return true;
}

bool add_pragma(const OptionUse *use)
{
    buffer_printf(prelude_of(use), "%%pragma %s\n", use->value);
    return true;
}

bool add_prelude_definition(const OptionUse *use)
{
    const Text name = {use->value, strcspn(use->value, "=")};
    const char *text = text_end(name) + (*text_end(name) == '=');
    buffer_printf(prelude_of(use), "%%define %.*s %s\n", TEXT_ARGS(name), text);
    return true;
}

bool read_response_file(const OptionUse *use)
{
    return arguments_insert_file(use->arguments, use->value, "\r\n", use->error);
}

bool send_messages_to_output(const OptionUse *use)
{
    use->options->messages = "-";
    return true;
}

bool accept_option(const OptionUse *use)
{
    (void)use;
    return true;
}

static const struct {
    const char *name;
    bool is_prefix; /* of a family of options */
    const char *reason;
} refused[] = {
    {"-a", false, "the preprocessor cannot be turned off"},
    {"-t", false, "TASM's syntax is not read; for MASM's, give --syntax=masm"},
    {"-y", false, "the debug formats are dwarf for ELF, and borland for OMF"},
    {"-L", true, "the listing has one layout"},
    {"-MW", false, "rules are written for make, not for Watcom's wmake"},
    {"--limit-", true, "the limits are fixed, and as386(1) lists them"},
};

bool refuse_nasm_option(const char *argument, Buffer *error)
{
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        const size_t length = strlen(refused[i].name);
        if (strncmp(argument, refused[i].name, length) == 0 &&
            (refused[i].is_prefix || !argument[length])) {
            buffer_printf(error, "NASM's option %s is not supported: %s", argument,
                          refused[i].reason);
            return true;
        }
    }
    return false;
}

bool is_nasm_only_format(const char *name)
{
    static const char *const formats[] = {
        "aout", "aoutb", "as86",    "coff",    "dbg",  "elf64", "elfx32", "ieee",
        "ith",  "macho", "macho32", "macho64", "srec", "win",   "win32",  "win64",
    };
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (text_is(text_of(name), formats[i])) {
            return true;
        }
    }
    return false;
}
