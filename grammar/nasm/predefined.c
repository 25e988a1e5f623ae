/* __FILE__ and its kin, with the version of NASM whose language this is. */
#include "grammar/nasm/predefined.h"

#include "grammar/nasm/constants.h"
#include "grammar/nasm/definitions.h"
#include "grammar/nasm/faults.h"
#include "src/support/limits.h"

static SourcePlace place_of(Reader *reader, const Token *use)
{
    return sources_place(reader->program->sources, use->at);
}

static void write_file(Reader *reader, const Token *use, Buffer *text)
{
    nasm_quote(text, text_of(place_of(reader, use).file->path));
}

static void write_line(Reader *reader, const Token *use, Buffer *text)
{
    buffer_printf(text, "%u", place_of(reader, use).line);
}

static void write_bits(Reader *reader, const Token *use, Buffer *text)
{
    (void)use;
    buffer_printf(text, "%d", 8 * reader->program->context->machine.width);
}

static void write_format(Reader *reader, const Token *use, Buffer *text)
{
    static const char *const names[] = {
        [FORMAT_BIN] = "bin", [FORMAT_OMF] = "obj", [FORMAT_ELF] = "elf32", [FORMAT_EXE] = "obj"};
    const Settings *settings = reader->program->settings;
    (void)use;
    buffer_add_text(text, text_of(settings->says_plain_elf ? "elf" : names[settings->format]));
}

static void refuse_time(Reader *reader, const Token *use, Buffer *text)
{
    nasm_fail(reader, use->at,
              "as386 never writes the time, so that a source always gives the same bytes; "
              "define %.*s with -D",
              TEXT_ARGS(token_text(use)));
    buffer_add_char(text, '0');
}

/* Each is spelled both __NAME__ and __?NAME?__. */
static const struct {
    const char *name;
    const char *text;
    Compute compute;
} predefined[] = {
    {"FILE", "", write_file},
    {"LINE", "", write_line},
    {"BITS", "", write_bits},
    {"OUTPUT_FORMAT", "", write_format},
    {"NASM_MAJOR", "2", NULL},
    {"NASM_MINOR", "16", NULL},
    {"NASM_SUBMINOR", "1", NULL},
    {"NASM_PATCHLEVEL", "0", NULL},
    {"NASM_VERSION_ID", "002100100h", NULL},
    {"NASM_VER", "\"2.16.01\"", NULL},
    {"PASS", "2", NULL},
    {"AS386", "1", NULL},
    {"DATE", "", refuse_time},
    {"TIME", "", refuse_time},
    {"DATE_NUM", "", refuse_time},
    {"TIME_NUM", "", refuse_time},
    {"UTC_DATE", "", refuse_time},
    {"UTC_TIME", "", refuse_time},
    {"UTC_DATE_NUM", "", refuse_time},
    {"UTC_TIME_NUM", "", refuse_time},
    {"POSIX_TIME", "", refuse_time},
};

static void define_from_option(Reader *reader, const char *option)
{
    const Text name = {option, strcspn(option, "=")};
    if (!name.length || name.length > LIMIT_NAME_LENGTH) {
        nasm_fail(reader, NOWHERE, "-D needs a name of 1 to %d characters", LIMIT_NAME_LENGTH);
        return;
    }
    const char *value = text_end(name) + (*text_end(name) == '=');
    nasm_define_text(reader, (MacroName){name, false}, text_of(value), NOWHERE);
}

void nasm_predefine(Reader *reader)
{
    for (size_t i = 0; i < 2 * COUNT_OF(predefined); i++) {
        reader->scratch.length = 0;
        buffer_printf(&reader->scratch, i % 2 ? "__?%s?__" : "__%s__", predefined[i / 2].name);
        const MacroName name = {buffer_text(&reader->scratch), false};
        nasm_define_text(reader, name, text_of(predefined[i / 2].text), NOWHERE)->compute =
            predefined[i / 2].compute;
    }
    VECTOR_EACH(const char *const, option, &reader->program->settings->definitions) {
        define_from_option(reader, *option);
    }
}
