/*
 * Defines the standard macros from a table. Some are fixed text, such as the version of NASM that
 * as386 is compatible with. Others, such as __LINE__, have a function that is called at each use.
 */
#include "grammar/nasm/preproc/single_line/predefined.h"

#include "grammar/common/build_date.h"
#include "grammar/dialect.h"
#include "grammar/nasm/preproc/single_line/define.h"
#include "grammar/nasm/syntax/strings.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/support/limits.h"

#include <stdio.h>
#include <time.h>

static SourcePlace place_of(Nasm *nasm, const NasmToken *use)
{
    return sources_place(nasm->program->sources, use->at);
}

static void write_file(Nasm *nasm, const NasmToken *use, Buffer *text)
{
    nasm_quote(text, text_of(place_of(nasm, use).file->path));
}

static void write_line(Nasm *nasm, const NasmToken *use, Buffer *text)
{
    buffer_printf(text, "%u", place_of(nasm, use).line);
}

static void write_bits(Nasm *nasm, const NasmToken *use, Buffer *text)
{
    (void)use;
    buffer_printf(text, "%d", 8 * nasm->program->context->machine.width);
}

static void write_format(Nasm *nasm, const NasmToken *use, Buffer *text)
{
    static const char *const names[] = {
        [FORMAT_BIN] = "bin", [FORMAT_OMF] = "obj", [FORMAT_ELF] = "elf32", [FORMAT_EXE] = "obj"};
    const Settings *settings = nasm->program->settings;
    (void)use;
    buffer_add_text(text, text_of(settings->says_plain_elf ? "elf" : names[settings->format]));
}

/* Before any SECTION, ENDSTRUC and __SECT__ go back to OMF's default segment if it is in use. */
static void write_first_section(Nasm *nasm, const NasmToken *use, Buffer *text)
{
    const Symbol *symbol = symbols_find(&nasm->program->symbols, NULL, text_of(DEFAULT_SEGMENT));
    (void)use;
    buffer_printf(text, "[section %s]",
                  symbol && symbol->kind == SYMBOL_SEGMENT ? DEFAULT_SEGMENT : ".text");
}

/* `form` is a format for strftime, or NULL for the seconds since 1970. */
static void write_time(Nasm *nasm, const NasmToken *use, const char *form, Buffer *text)
{
    const BuildDate date = read_build_date(sources_host(nasm->program->sources));
    char written[64] = "0";
    if (!date.is_well_formed || !date.has_utc) {
        nasm_fail(nasm, use->at,
                  "as386 never reads the clock; for %.*s, set SOURCE_DATE_EPOCH to the seconds "
                  "since 1970, or define it with -D",
                  TEXT_ARGS(token_text(use)));
    } else if (form) {
        strftime(written, sizeof written, form, &date.utc);
    } else {
        snprintf(written, sizeof written, "%lld", (long long)date.seconds);
    }
    buffer_add_text(text, text_of(written));
}

/* The macro's own name gives the format. Local time is taken to be UTC. */
static void write_date_or_time(Nasm *nasm, const NasmToken *use, Buffer *text)
{
    const char *name = use->as.symbol->name;
    const bool is_number = strstr(name, "NUM");
    const char *date_form = is_number ? "%Y%m%d" : "'%Y-%m-%d'";
    const char *time_form = is_number ? "%H%M%S" : "'%H:%M:%S'";
    const char *form = strstr(name, "DATE") ? date_form : time_form;
    write_time(nasm, use, strstr(name, "POSIX") ? NULL : form, text);
}

#define BOTH_SPELLINGS(name)                                                                       \
    {                                                                                              \
        "__" name "__", "__?" name "?__"                                                           \
    }

static const struct {
    const char *names[2];
    const char *text;
    NasmComputeText compute;
} predefined[] = {
    {BOTH_SPELLINGS("FILE"), "", write_file},
    {BOTH_SPELLINGS("LINE"), "", write_line},
    {BOTH_SPELLINGS("BITS"), "", write_bits},
    {BOTH_SPELLINGS("OUTPUT_FORMAT"), "", write_format},
    {BOTH_SPELLINGS("NASM_MAJOR"), "2", NULL},
    {BOTH_SPELLINGS("NASM_MINOR"), "16", NULL},
    {BOTH_SPELLINGS("NASM_SUBMINOR"), "1", NULL},
    {BOTH_SPELLINGS("NASM_PATCHLEVEL"), "0", NULL},
    {BOTH_SPELLINGS("NASM_VERSION_ID"), "002100100h", NULL},
    {BOTH_SPELLINGS("NASM_VER"), "\"" NASM_VERSION "\"", NULL},
    {BOTH_SPELLINGS("PASS"), "2", NULL},
    {BOTH_SPELLINGS("AS386"), "1", NULL},
    {BOTH_SPELLINGS("DATE"), "", write_date_or_time},
    {BOTH_SPELLINGS("TIME"), "", write_date_or_time},
    {BOTH_SPELLINGS("DATE_NUM"), "", write_date_or_time},
    {BOTH_SPELLINGS("TIME_NUM"), "", write_date_or_time},
    {BOTH_SPELLINGS("UTC_DATE"), "", write_date_or_time},
    {BOTH_SPELLINGS("UTC_TIME"), "", write_date_or_time},
    {BOTH_SPELLINGS("UTC_DATE_NUM"), "", write_date_or_time},
    {BOTH_SPELLINGS("UTC_TIME_NUM"), "", write_date_or_time},
    {BOTH_SPELLINGS("POSIX_TIME"), "", write_date_or_time},
};

/* The option is "NAME" or "NAME=text". */
static void define_from_option(Nasm *nasm, const char *option)
{
    const Text name = {option, strcspn(option, "=")};
    if (!name.length || name.length > LIMIT_NAME_LENGTH) {
        nasm_fail(nasm, NOWHERE, "-D needs a name of 1 to %d characters", LIMIT_NAME_LENGTH);
        return;
    }
    const char *value = text_end(name) + (*text_end(name) == '=');
    nasm_define_text(nasm, (NasmMacroName){name, false}, text_of(value), NOWHERE);
}

void nasm_define_section_macro(Nasm *nasm, Text directive, Location at)
{
    nasm_define_text(nasm, (NasmMacroName){text_of(SECTION_MACRO), false}, directive, at);
}

void nasm_predefine(Nasm *nasm)
{
    for (size_t i = 0; i < 2 * COUNT_OF(predefined); i++) {
        const NasmMacroName name = {text_of(predefined[i / 2].names[i % 2]), false};
        nasm_define_text(nasm, name, text_of(predefined[i / 2].text), NOWHERE)->compute =
            predefined[i / 2].compute;
    }
    nasm_define_text(nasm, (NasmMacroName){text_of(SECTION_MACRO), false}, text_of(""), NOWHERE)
        ->compute = write_first_section;
    nasm_define_text(nasm, (NasmMacroName){text_of("__SECT__"), false}, text_of(SECTION_MACRO),
                     NOWHERE)
        ->is_alias = true;
    VECTOR_EACH(const char *const, option, &nasm->program->settings->definitions) {
        define_from_option(nasm, *option);
    }
}
