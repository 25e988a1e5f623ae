/*
 * Writes --help from the table in option_table.c. To stay short, it only names NASM's options,
 * unless the program runs under NASM's name.
 */
#include "src/cli/options/help.h"

#include "grammar/dialect.h"
#include "src/cli/options/option_table.h"
#include "src/support/columns.h"

static void describe_option(const Option *option, Buffer *help)
{
    enum { HELP_COLUMN = 25, MIN_GAP = 2 };
    size_t start = help->length;
    buffer_printf(help, "  %s", option->name);
    if (option->alias) {
        buffer_printf(help, ", %s", option->alias);
    }
    if (option->value_name) {
        const char *joiner = option_name_is_long(option->name) ? "=" : "";
        buffer_printf(help, "%s%s", option->rule == VALUE_NEEDED ? " " : joiner,
                      option->value_name);
    }
    int padding = HELP_COLUMN - (int)(help->length - start);
    buffer_printf(help, "%*s%s\n", padding < MIN_GAP ? MIN_GAP : padding, "", option->help);
}

/* Adds a word to an indented list, on a new line if it does not fit on this one. */
static void add_wrapped(Buffer *help, const char *word)
{
    const char *text = buffer_string(help);
    const size_t column = strlen(strrchr(text, '\n') + 1);
    if (!column) {
        buffer_add_char(help, ' ');
    } else if (column + 1 + strlen(word) > PAGE_WIDTH) {
        buffer_printf(help, "\n ");
    }
    buffer_printf(help, " %s", word);
}

static void describe_options(const Options *options, Buffer *help)
{
    bool names_only = false;
    for (const Option *option = option_table; option < option_table + option_count; option++) {
        if (!option->name) {
            names_only = option->which == IMPLIES_NASM && !options->as_nasm;
            buffer_printf(help, "\n%s:\n", option->help);
        } else if (names_only) {
            add_wrapped(help, option->name);
        } else {
            describe_option(option, help);
        }
    }
    if (names_only) {
        buffer_printf(help, "\n  as386-nasm takes NASM's place, and its --help describes these.\n");
    }
}

static void describe_warnings(Buffer *help)
{
    buffer_printf(help, "\nWarnings:\n");
    for (Warning warning = 0; warning < WARNING_COUNT; warning++) {
        add_wrapped(help, warning_name(warning));
    }
    buffer_add_char(help, '\n');
}

void write_help(const Options *options, Buffer *help)
{
    buffer_printf(
        help, "as386 assembles 80386 programs written for ASM386, ASM86, MASM or NASM.\n\n"
              "  as386 boot.asm -o boot.bin           a flat binary\n"
              "  as386 --boot boot.asm -o boot.bin    a boot sector, padded and checked\n"
              "  as386 main.asm util.obj -o app.exe   a DOS program, linked\n"
              "  as386 start.asm -o start.o           an ELF object, to link with C\n"
              "  as386 --explain 'mov ax, [bp]'       an instruction, bit by bit\n\n"
              "Usage: as386 [OPTION]... FILE...       - is standard input; X.lib is a library\n");
    if (options->as_nasm) {
        buffer_printf(help,
                      "Under this name the syntax is NASM's, and the default format is bin.\n");
    }
    describe_options(options, help);
    describe_warnings(help);
    buffer_printf(help, "\nThe manual: as386(1), as386(5) for the language, as386-encoding(7).\n");
}

/* CMake looks for "NASM version", and Meson takes the first number on the line for NASM's. */
void write_version(const Options *options, Buffer *out)
{
    if (options->as_nasm) {
        buffer_printf(out, "NASM version %s compatible (as386 %s)\n", NASM_VERSION,
                      PACKAGE_VERSION);
    } else {
        buffer_printf(out, "as386 %s\n", PACKAGE_VERSION);
    }
}
