/*
 * The table of options, and the handlers that its rows name. A row gives an option's spelling, its
 * line in --help and its handler; most handlers just store the value in the field of Options that
 * the row points to. A handler returns false after describing an error.
 */
#include "src/cli/options/option_table.h"

#include "src/cli/options/file_names.h"
#include "src/cli/options/nasm_options.h"
#include "src/diag/nasm_warnings.h"
#include "src/diag/suggest.h"
#include "src/report/dependencies.h"
#include "src/support/choice.h"

#include <stddef.h>
#include <stdlib.h>

/* The field of Options that the option's row names. */
static void *field(const OptionUse *use)
{
    return (char *)use->options + use->option->which;
}

static bool set_flag(const OptionUse *use)
{
    *(bool *)field(use) = true;
    return true;
}

static bool set_path(const OptionUse *use)
{
    if (!*use->value) {
        buffer_printf(use->error, "the file name after %s is empty", use->option->name);
        return false;
    }
    *(const char **)field(use) = use->value;
    return true;
}

static bool set_string(const OptionUse *use)
{
    *(const char **)field(use) = use->value;
    return true;
}

static bool add_string(const OptionUse *use)
{
    Strings *strings = field(use);
    *VECTOR_ADD(strings) = use->value;
    return true;
}

static bool add_definition(const OptionUse *use)
{
    if (!*use->value || *use->value == '=' || ascii_is_digit(*use->value)) {
        buffer_printf(use->error, "-D takes NAME or NAME=VALUE, not '%s'", use->value);
        return false;
    }
    /* Only the prelude keeps its order with -p and -U, and can define a macro with parameters. */
    const bool has_parameters = use->value[strcspn(use->value, "(=")] == '(';
    if (use->options->settings.prelude.length || (use->options->as_nasm && has_parameters)) {
        return add_prelude_definition(use);
    }
    return add_string(use);
}

/* gcc makes a rule for all the targets that it is given, and NASM for the last. */
static void keep_target(Options *options, const char *target)
{
    if (options->as_nasm) {
        options->dependency_targets.count = 0;
    }
    *VECTOR_ADD(&options->dependency_targets) = target;
}

static bool add_target(const OptionUse *use)
{
    keep_target(use->options, use->value);
    return true;
}

static bool add_escaped_target(const OptionUse *use)
{
    Buffer escaped = {0};
    dependencies_escape_target(use->value, use->options->run_by_make, &escaped);
    const Text target = buffer_text(&escaped);
    keep_target(use->options, arena_string(&use->options->arena, target.start, target.length));
    buffer_free(&escaped);
    return true;
}

/*
 * NASM's -MD takes the next argument as its file, unless that is an option. gcc's takes none, so
 * under as386's own name it is taken only if it cannot be a source: NAME.d or NAME.dep.
 */
static bool want_dependencies(const OptionUse *use)
{
    Options *options = use->options;
    const char *next = arguments_peek(use->arguments);
    const Text extension = extension_of(next ? next : "");
    const bool is_rule_file = text_is(extension, ".d") || text_is(extension, ".dep");
    if (next && (options->as_nasm ? next[0] != '-' || !next[1] : next[0] != '-' && is_rule_file)) {
        options->dependencies = arguments_take(use->arguments);
    }
    options->wants_dependencies = true;
    return true;
}

static bool set_task(const OptionUse *use)
{
    Options *options = use->options;
    Task task = (Task)use->option->which;
    if (task < TASK_HELP && options->task != TASK_ASSEMBLE && (options->subject || use->value)) {
        buffer_printf(use->error, "give only one of -E, -M, --explain, --decode and --dump");
        return false;
    }
    options->task = task;
    options->subject = use->value;
    return true;
}

/* What the option's value stands for, or -1 after listing the words that are allowed. */
static int choose(const OptionUse *use, const Choice *choices)
{
    int value = 0;
    if (choice_find(choices, text_of(use->value), &value)) {
        return value;
    }
    buffer_printf(use->error, "%s takes ", use->option->name);
    choice_list(choices, use->error);
    buffer_printf(use->error, ", not '%s'", use->value);
    if (strstr(use->value, "64")) {
        buffer_printf(use->error, ": the 80386 runs no 64-bit code");
    }
    return -1;
}

static bool set_format(const OptionUse *use)
{
    static const Choice formats[] = {{"bin", FORMAT_BIN},
                                     {"omf", FORMAT_OMF},
                                     {"obj", FORMAT_OMF},
                                     {"elf", FORMAT_ELF},
                                     {"elf32", FORMAT_ELF},
                                     {"exe", FORMAT_EXE},
                                     {0}};
    if (is_nasm_only_format(use->value)) {
        buffer_printf(use->error, "NASM's output format %s is not supported; ", use->value);
    }
    int format = choose(use, formats);
    use->options->settings.format = (Format)format;
    use->options->format_given = true;
    use->options->settings.says_plain_elf = strcmp(use->value, "elf") == 0;
    use->options->settings.implies_nasm |=
        strcmp(use->value, "obj") == 0 || strcmp(use->value, "elf32") == 0;
    return format >= 0;
}

static bool set_syntax(const OptionUse *use)
{
    static const Choice syntaxes[] = {{"auto", SYNTAX_AUTO},
                                      {"asm386", SYNTAX_ASM386},
                                      {"asm86", SYNTAX_ASM86},
                                      {"masm", SYNTAX_MASM},
                                      {"masm5", SYNTAX_MASM5},
                                      {"nasm", SYNTAX_NASM},
                                      {0}};
    int syntax = choose(use, syntaxes);
    use->options->settings.syntax = (Syntax)syntax;
    return syntax >= 0;
}

static bool set_width(const OptionUse *use)
{
    static const Choice widths[] = {{"16", WIDTH_16}, {"32", WIDTH_32}, {0}};
    int width = choose(use, widths);
    use->options->settings.width = (Width)width;
    return width >= 0;
}

static bool set_processor(const OptionUse *use)
{
    Cpu cpu = cpu_named(text_of(use->value));
    if (!cpu_can_be_ceiling(cpu)) {
        buffer_printf(use->error, "--cpu takes ");
        cpu_list_ceilings(use->error);
        buffer_printf(use->error, ", not '%s'", use->value);
        return false;
    }
    use->options->settings.cpu = cpu;
    return true;
}

static bool set_colour(const OptionUse *use)
{
    static const Choice whens[] = {
        {"auto", COLOUR_AUTO}, {"always", COLOUR_ALWAYS}, {"never", COLOUR_NEVER}, {0}};
    int when = use->value ? choose(use, whens) : COLOUR_ALWAYS;
    use->options->colour = (Colour)when;
    return when >= 0;
}

static bool set_message_format(const OptionUse *use)
{
    static const Choice formats[] = {{"gnu", MESSAGES_GNU}, {"gcc", MESSAGES_GNU},
                                     {"vc", MESSAGES_VC},   {"msvc", MESSAGES_VC},
                                     {"ms", MESSAGES_VC},   {0}};
    int format = choose(use, formats);
    use->options->message_format = (MessageFormat)format;
    return format >= 0;
}

/* A number as a source would write it: 112, 70h or 0x70. */
static bool parse_number(Text text, uint32_t largest, uint32_t *number)
{
    unsigned radix = 10;
    if (text.length > 2 && text.start[0] == '0' && ascii_lower(text.start[1]) == 'x') {
        radix = 16;
        text = text_after(text, 2);
    } else if (text.length > 1 && ascii_lower(text_end(text)[-1]) == 'h') {
        radix = 16;
        text.length--;
    }
    uint64_t value = 0;
    for (size_t i = 0; i < text.length; i++) {
        const unsigned digit = ascii_digit_value(text.start[i]);
        value = (value * radix) + digit;
        if (digit >= radix || value > largest) {
            return false;
        }
    }
    *number = (uint32_t)value;
    return text.length > 0;
}

static bool set_base(const OptionUse *use)
{
    uint32_t base = 0;
    if (!parse_number(text_of(use->value), UINT16_MAX, &base)) {
        buffer_printf(use->error,
                      "--base takes a segment from 0 to 0FFFFh, such as 70h or 0x70, not '%s'",
                      use->value);
        return false;
    }
    use->options->link.has_base = true;
    use->options->link.base = (uint16_t)base;
    use->options->base_is_decimal = base > 9 && !strpbrk(use->value, "hHxX");
    return true;
}

static bool add_fixed_address(const OptionUse *use)
{
    const char *equals = strrchr(use->value, '=');
    FixedAddress fixed = {0};
    if (!equals || equals == use->value ||
        !parse_number(text_of(equals + 1), UINT32_MAX, &fixed.address)) {
        buffer_printf(use->error, "--locate takes NAME=ADDRESS, such as CODE=0F0000h, not '%s'",
                      use->value);
        return false;
    }
    fixed.name = arena_string(&use->options->arena, use->value, (size_t)(equals - use->value));
    VECTOR_EACH(const FixedAddress, earlier, &use->options->fixed_addresses) {
        if (text_is(text_of(earlier->name), fixed.name)) {
            buffer_printf(use->error, "--locate names '%s' twice", fixed.name);
            return false;
        }
    }
    *VECTOR_ADD(&use->options->fixed_addresses) = fixed;
    return true;
}

static bool set_debug_format(const OptionUse *use)
{
    static const Choice formats[] = {{"dwarf", 0}, {"borland", 0}, {0}};
    if (use->value && text_is(text_of(use->value), "null")) { /* NASM's name for none */
        use->options->debug = false;
        return true;
    }
    use->options->debug = true;
    return !use->value || choose(use, formats) >= 0;
}

bool is_optimization_level(const char *text)
{
    return *text && !text[strspn(text, "0123456789xv+")];
}

/* The last number or x counts. With v or +, NASM reports its passes, which changes no byte. */
static bool set_optimization_level(const OptionUse *use)
{
    static const LongForms by_level[] = {LONG_IMMEDIATES | LONG_JMP | LONG_SEGMENT_LOADS,
                                         LONG_JMP | LONG_JCC | LONG_SEGMENT_LOADS};
    const char *rest = use->value ? use->value : "x";
    if (!is_optimization_level(rest)) {
        buffer_printf(use->error, "-O takes a number or x, not '%s'", rest);
        return false;
    }
    while (*(rest += strspn(rest, "v+"))) {
        char *end = NULL;
        unsigned long level = *rest == 'x' ? COUNT_OF(by_level) : strtoul(rest, &end, 10);
        use->options->settings.long_forms = level < COUNT_OF(by_level) ? by_level[level] : 0;
        rest = end ? end : rest + 1;
    }
    return true;
}

static bool set_warning(const OptionUse *use)
{
    WarningSettings *warnings = &use->options->warnings;
    /* As in gcc, it is not an error to turn off a warning that does not exist. */
    if (warnings_apply(warnings, use->value) || nasm_warnings_apply(warnings, use->value) ||
        !strncmp(use->value, "no-", 3)) {
        return true;
    }
    const char *equals = strchr(use->value, '=');
    const char *name = equals ? equals + 1 : use->value;
    Suggestion suggestion = suggestion_for(text_of(name));
    for (Warning warning = 0; warning < WARNING_COUNT; warning++) {
        suggestion_consider(&suggestion, warning_name(warning));
    }
    buffer_printf(use->error, "there is no warning called '%s'", name);
    if (suggestion.best) {
        buffer_printf(use->error, "; did you mean '%s'?", suggestion.best);
    }
    return false;
}

/* NASM has warnings that as386 lacks, and ignores a name that it does not know. */
static bool set_nasm_warning(const OptionUse *use)
{
    Buffer option = {0};
    buffer_printf(&option, "%c%s", (char)use->option->which, use->value);
    nasm_warnings_apply(&use->options->warnings, buffer_string(&option));
    if (use->option->which == '+') { /* as with -W, "error=NAME" turns one of as386's on too */
        warnings_apply(&use->options->warnings, use->value);
    }
    buffer_free(&option);
    return true;
}

#define HEADING(text)                                                                              \
    {                                                                                              \
        .help = (text)                                                                             \
    }
#define AT(member) offsetof(Options, member)

/* clang-format off */
const Option option_table[] = {
    HEADING("Input and output"),
    {"-o", NULL, VALUE_NEEDED, "FILE", set_path, AT(output),
     "write FILE; - is standard output"},
    {"-f", NULL, VALUE_NEEDED, "FORMAT", set_format, 0,
     "bin, omf, elf or exe; by default, from -o's extension"},
    {"-I", "-i", VALUE_NEEDED, "DIR", add_string, AT(settings.include_paths),
     "look for included files in DIR too"},
    {"-D", "-d", VALUE_NEEDED, "NAME[=VALUE]", add_definition, AT(settings.definitions),
     "define NAME"},
    {"-E", "-e", VALUE_NONE, NULL, set_task, TASK_EXPAND,
     "only print the source, with its macros expanded"},
    {"--syntax", NULL, VALUE_NEEDED, "NAME", set_syntax, 0,
     "auto (the default), asm386, asm86, masm, masm5 or nasm"},
    {"--exact", NULL, VALUE_NONE, NULL, set_flag, AT(settings.exact),
     "make the same bytes as the original assembler"},
    {"--bits", NULL, VALUE_NEEDED, "16|32", set_width, 0,
     "the default mode, 16- or 32-bit"},
    {"--cpu", NULL, VALUE_NEEDED, "NAME", set_processor, 0,
     "assemble for this processor, and refuse later code"},
    {"--boot", NULL, VALUE_NONE, NULL, set_flag, AT(boot),
     "pad to 510 bytes, add 55 AA, and check the code"},
    {"--into", NULL, VALUE_NEEDED, "IMAGE", set_path, AT(into),
     "write the boot sector into an existing disk image"},
    {"-g", NULL, VALUE_OPTIONAL, NULL, set_debug_format, 0,
     "write line numbers and symbols for a debugger"},
    {"--base", NULL, VALUE_NEEDED, "SEGMENT", set_base, 0,
     "the segment at which a flat file will be loaded"},
    {"--locate", NULL, VALUE_NEEDED, "NAME=ADDRESS", add_fixed_address, 0,
     "put a segment or class at an address, as for a ROM"},
    {"--noextdictionary", NULL, VALUE_NONE, NULL, set_flag, AT(ignores_extended_dictionary),
     "order a library's members as LINK /NOE does"},

    HEADING("Reports"),
    {"--explain", NULL, VALUE_NEEDED, "TEXT", set_task, TASK_EXPLAIN,
     "break instructions into their bit fields"},
    {"--decode", NULL, VALUE_NEEDED, "HEX", set_task, TASK_DECODE,
     "do the same, starting from bytes"},
    {"-l", NULL, VALUE_NEEDED, "FILE", set_path, AT(listing),
     "write a listing"},
    {"--fields", NULL, VALUE_NONE, NULL, set_flag, AT(fields),
     "show the bit fields in the listing"},
    {"--html", NULL, VALUE_NEEDED, "FILE", set_path, AT(html),
     "write a page that explains the whole program"},
    {"--json", NULL, VALUE_NONE, NULL, set_flag, AT(json),
     "print the explanations as JSON"},
    {"--map", NULL, VALUE_NEEDED, "FILE", set_path, AT(map),
     "write a map of segments and symbols"},
    {"--dump", NULL, VALUE_NEEDED, "FILE", set_task, TASK_DUMP,
     "print an OMF object's records, or a library's members"},

    HEADING("Make"),
    {"-MD", NULL, VALUE_NONE, NULL, want_dependencies, 0,
     "write a rule that names every file that was read"},
    {"-M", "-MG", VALUE_NONE, NULL, set_task, TASK_DEPENDENCIES,
     "only print that rule, with the missing files too"},
    {"-MF", NULL, VALUE_NEEDED, "FILE", set_path, AT(dependencies),
     "write that rule to FILE"},
    {"-MT", NULL, VALUE_NEEDED, "TARGET", add_target, 0,
     "make it a rule for TARGET"},
    {"-MQ", NULL, VALUE_NEEDED, "TARGET", add_escaped_target, 0,
     "the same, with TARGET escaped for make"},
    {"-MP", NULL, VALUE_NONE, NULL, set_flag, AT(phony_dependencies),
     "add an empty rule for each included file"},

    HEADING("Messages"),
    {"-W", NULL, VALUE_JOINED, "NAME", set_warning, 0,
     "give a warning; also -Wno-NAME, -Wall and -Werror"},
    {"-w", NULL, VALUE_NONE, NULL, set_flag, AT(warnings.silenced),
     "give no warnings"},
    {"--color", NULL, VALUE_OPTIONAL, "WHEN", set_colour, 0,
     "auto, always or never"},
    {"--help", "-h", VALUE_NONE, NULL, set_task, TASK_HELP,
     "print this text"},
    {"--version", "-v", VALUE_NONE, NULL, set_task, TASK_VERSION,
     "print the version"},

    {.which = IMPLIES_NASM, .help = "For Makefiles written for NASM (so are -f obj and -f elf32)"},
    {"-F", NULL, VALUE_NEEDED, "dwarf", set_debug_format, 0,
     "the same as -g"},
    {"-O", NULL, VALUE_OPTIONAL, "x", set_optimization_level, 0,
     "use the shortest forms; -O0 and -O1 keep some long"},
    {"-w+", NULL, VALUE_JOINED, "NAME", set_nasm_warning, '+',
     "the same as -WNAME, if there is such a warning"},
    {"-w-", NULL, VALUE_JOINED, "NAME", set_nasm_warning, '-',
     "likewise, -Wno-NAME"},
    {"-w*", NULL, VALUE_JOINED, "NAME", set_nasm_warning, '*',
     "put that warning back to its default"},
    {"--v", NULL, VALUE_NONE, NULL, set_task, TASK_VERSION,
     "print the version"},
    {"-p", "-P", VALUE_NEEDED, "FILE", add_preinclude, 0,
     "include FILE before the first line"},
    {"--include", NULL, VALUE_NEEDED, "FILE", add_preinclude, 0,
     "the same"},
    {"-U", "-u", VALUE_NEEDED, "NAME", add_undefinition, 0,
     "undefine NAME"},
    {"--before", NULL, VALUE_NEEDED, "LINE", add_prelude_line, 0,
     "read LINE before the first line"},
    {"--pragma", NULL, VALUE_NEEDED, "TEXT", add_pragma, 0,
     "likewise, %pragma TEXT"},
    {"--prefix", "--gprefix", VALUE_NEEDED, "TEXT", set_string, AT(settings.renaming.global.prefix),
     "put TEXT before global and external names"},
    {"--postfix", "--gpostfix", VALUE_NEEDED, "TEXT", set_string,
     AT(settings.renaming.global.suffix), "put TEXT after them"},
    {"--suffix", NULL, VALUE_NEEDED, "TEXT", set_string, AT(settings.renaming.global.suffix),
     "the same"},
    {"--lprefix", NULL, VALUE_NEEDED, "TEXT", set_string, AT(settings.renaming.local.prefix),
     "put TEXT before the other names"},
    {"--lpostfix", NULL, VALUE_NEEDED, "TEXT", set_string, AT(settings.renaming.local.suffix),
     "put TEXT after those"},
    {"-@", NULL, VALUE_NEEDED, "FILE", read_response_file, 0,
     "read arguments from FILE, one on each line"},
    {"-s", NULL, VALUE_NONE, NULL, send_messages_to_output, 0,
     "write the messages to standard output"},
    {"-Z", NULL, VALUE_NEEDED, "FILE", set_path, AT(messages),
     "write them to FILE"},
    {"-X", NULL, VALUE_NEEDED, "gnu|vc", set_message_format, 0,
     "write them as gcc or as Visual C does"},
    {"--keep-all", NULL, VALUE_NONE, NULL, accept_option, 0,
     "remove no output after an error, as always"},
    {"--no-line", NULL, VALUE_NONE, NULL, accept_option, 0,
     "ignore %line, as always"},
    {"--reproducible", NULL, VALUE_NONE, NULL, accept_option, 0,
     "give the same bytes on every run, as always"},
};
/* clang-format on */

const size_t option_count = COUNT_OF(option_table);
