/*
 * The symbols that exist before the first line: MASM's @ symbols, and those given with -D. One
 * whose value changes from line to line, such as @Line, is a built-in macro function that takes no
 * parentheses; the others are ordinary text macros and numbers.
 */
#include "grammar/masm/macro/text/predefined.h"

#include "grammar/common/build_date.h"
#include "grammar/masm/directives/settings/cpu.h"
#include "grammar/masm/macro/body.h"
#include "grammar/masm/macro/define.h"
#include "grammar/masm/macro/macro.h"
#include "grammar/masm/macro/text/directives.h"
#include "grammar/masm/macro/text/items.h"
#include "grammar/masm/syntax/keywords.h"
#include "src/ir/define.h"
#include "src/support/host.h"
#include "src/support/limits.h"

#include <time.h>

/* A predefined symbol matches in any case, even when other symbols are case-sensitive. */
static Symbol *predefined(Masm *masm, const char *name)
{
    Symbol *symbol = symbols_intern(&masm->program->symbols, NULL, text_of(name));
    symbol->any_case = true;
    return symbol;
}

void masm_predefine_text(Masm *masm, const char *name, const char *text)
{
    Symbol *symbol = predefined(masm, name);
    if (symbol->at == NOWHERE) {
        define_text(masm->program, symbol, text_of(text), NOWHERE);
        symbol->pass = 0; /* so that the source may define the symbol itself */
    }
}

void masm_predefine_number(Masm *masm, const char *name, int64_t number)
{
    Symbol *symbol = predefined(masm, name);
    if (symbol->at == NOWHERE) {
        redefine_symbol(masm->program, symbol, SYMBOL_NUMBER, NOWHERE);
        symbol->as.number = number;
        symbol->assignable = true;
    }
}

void masm_predefine_function(Masm *masm, const char *name, BuiltInFunction function, bool is_bare)
{
    Macro *macro = masm_new_macro(name);
    macro->built_in = function;
    macro->is_function = true;
    macro->is_bare = is_bare;
    masm_name_macro(masm, predefined(masm, name), macro, NOWHERE);
}

/* Inside a macro, @Line and @FileCur refer to the outermost call. */
static SourcePlace place_in_file(const Masm *masm, Location at)
{
    return sources_place(masm->program->sources,
                         sources_outside_macros(masm->program->sources, at));
}

static bool current_line(Masm *masm, const MacroArguments *arguments, Location at, Buffer *result)
{
    (void)arguments;
    masm_add_in_radix(masm, place_in_file(masm, at).line, false, result);
    return true;
}

static bool current_file(Masm *masm, const MacroArguments *arguments, Location at, Buffer *result)
{
    (void)arguments;
    buffer_add_text(result, text_of(place_in_file(masm, at).file->path));
    return true;
}

static bool current_segment(Masm *masm, const MacroArguments *arguments, Location at,
                            Buffer *result)
{
    (void)arguments;
    (void)at;
    const Segment *segment = masm->program->context->segment;
    buffer_add_text(result, segment ? symbol_name(segment->symbol) : text_of(""));
    return true;
}

/* @Environ(name): the variable's first line, or nothing if it is not set. */
static bool environment_variable(Masm *masm, const MacroArguments *arguments, Location at,
                                 Buffer *result)
{
    if (arguments->values.count != 1) {
        masm_error(masm, at, "@Environ takes the name of one environment variable");
        return false;
    }
    Buffer name = {0};
    buffer_add_text(&name, range_text(&arguments->text, arguments->values.items[0]));
    const char *value = host_variable(sources_host(masm->program->sources), buffer_string(&name));
    Text text = text_of(value ? value : "");
    buffer_add(result, text.start, strcspn(text.start, "\n"));
    buffer_free(&name);
    return true;
}

static void predefine_triple(Masm *masm, const char *name, char separator, int a, int b, int c)
{
    Buffer text = {0};
    buffer_printf(&text, "%02d%c%02d%c%02d", a, separator, b, separator, c);
    masm_predefine_text(masm, name, buffer_string(&text));
    buffer_free(&text);
}

/* @Date is mm/dd/yy and @Time is hh:mm:ss. They come from SOURCE_DATE_EPOCH, not the clock. */
static void add_date_and_time(Masm *masm)
{
    const BuildDate date = read_build_date(sources_host(masm->program->sources));
    if (date.has_utc) {
        const struct tm *parts = &date.utc;
        predefine_triple(masm, "@Date", '/', parts->tm_mon + 1, parts->tm_mday,
                         parts->tm_year % 100);
        predefine_triple(masm, "@Time", ':', parts->tm_hour, parts->tm_min, parts->tm_sec);
    }
}

Text masm_file_stem(const Masm *masm)
{
    const char *path = masm->request->file->path;
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    Text stem = {name, strcspn(name, ".")};
    char *capitals = arena_string(&masm->program->arena, stem.start, stem.length);
    for (char *letter = capitals; *letter; letter++) {
        *letter = ascii_upper(*letter);
    }
    return text_of(capitals);
}

/* -D name=value defines a text macro, as in MASM. With no value its text is 1. */
static void add_definition(Masm *masm, const char *definition)
{
    Text name = {definition, strcspn(definition, "=")};
    const char *value = definition[name.length] ? definition + name.length + 1 : "1";
    if (name.length == 0 || name.length > LIMIT_NAME_LENGTH) {
        masm_error(masm, NOWHERE, "-D needs a name of 1 to %d characters", LIMIT_NAME_LENGTH);
        return;
    }
    Symbol *symbol = symbols_intern(&masm->program->symbols, NULL, name);
    if (masm_claim_name(masm, symbol, NOWHERE)) {
        define_text(masm->program, symbol, text_of(value), NOWHERE);
    }
}

void masm_add_predefined(Masm *masm)
{
    if (masm->program->pass == 1) {
        masm_add_string_functions(masm);
        masm_predefine_function(masm, "@Line", current_line, true);
        masm_predefine_function(masm, "@FileCur", current_file, true);
        masm_predefine_function(masm, "@CurSeg", current_segment, true);
        masm_predefine_function(masm, "@Environ", environment_variable, false);
        masm_predefine_text(masm, "@FileName", masm_file_stem(masm).start);
        add_date_and_time(masm);
        masm_predefine_number(masm, "@Version", masm->pass.dialect.version);
    }
    masm_set_width(masm, masm->program->context->machine.width, NOWHERE);
    VECTOR_EACH(const char *const, definition, &masm->program->settings->definitions) {
        add_definition(masm, *definition);
    }
}
