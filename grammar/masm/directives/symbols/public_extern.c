/*
 * Declares the symbols that the linker sees.
 *
 *   PUBLIC    main           ; defined here
 *   EXTRN     print:NEAR     ; defined in another module
 *   EXTERNDEF count:WORD     ; public if this module defines it, else external
 *   COMM      buffer:BYTE:80 ; allocated by the linker, once for all modules
 */
#include "grammar/masm/directives/symbols/public_extern.h"

#include "grammar/masm/directives/segments/models.h"
#include "grammar/masm/directives/segments/segments.h"
#include "grammar/masm/hll/proto.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/types/types.h"
#include "src/ir/define.h"
#include "src/ir/trace_builder.h"

const Choice masm_languages[] = {
    {"C", LANGUAGE_C},
    {"SYSCALL", LANGUAGE_SYSCALL},
    {"STDCALL", LANGUAGE_STDCALL},
    {"PASCAL", LANGUAGE_PASCAL},
    {"FORTRAN", LANGUAGE_FORTRAN},
    {"BASIC", LANGUAGE_BASIC},
    {NULL, 0},
};

const char *masm_decorate_name(Masm *masm, Text name, Language language)
{
    bool has_underscore = (language == LANGUAGE_C || language == LANGUAGE_STDCALL) &&
                          masm->program->settings->format != FORMAT_ELF;
    char *decorated = arena_allocate(&masm->program->arena, name.length + 2);
    decorated[0] = '_';
    for (size_t i = 0; i < name.length; i++) {
        decorated[i + has_underscore] =
            (char)(language >= LANGUAGE_PASCAL ? ascii_upper(name.start[i]) : name.start[i]);
    }
    return decorated;
}

/* The decorated name, or NULL after an error. `qualifier` is any language written before it. */
static const char *linker_name(Masm *masm, const Argument *argument, const Token *qualifier)
{
    int language = masm->language;
    if (!masm_claim_name(masm, argument->word->as.symbol, argument->at) ||
        (qualifier && !masm_choose_or_report(masm, masm_languages, token_text(qualifier),
                                             qualifier->at, "a language", &language))) {
        return NULL;
    }
    Text name = token_text(argument->word);
    name.length = name.length > masm->program->symbols.name_length
                      ? masm->program->symbols.name_length
                      : name.length;
    const char *procedure_name = masm_procedure_linker_name(masm, argument->word->as.symbol, name);
    return procedure_name && !qualifier ? procedure_name
                                        : masm_decorate_name(masm, name, (Language)language);
}

static void make_public(Masm *masm, const Statement *statement)
{
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        const char *name = linker_name(masm, argument, argument->qualifier);
        if (argument->type || argument->value.count || argument->distance) {
            masm_error(masm, argument->at, "%s takes names alone, with commas between them",
                       statement->directive->name);
        } else if (name) {
            export_symbol(masm->program, argument->word->as.symbol, text_of(name), argument->at);
        }
    }
}

/* `tentative` is for EXTERNDEF. NULL if the symbol was exported instead, or after an error. */
static External *declare_external(Masm *masm, const Argument *argument, const char *name,
                                  bool tentative)
{
    static const Choice widths[] = {{"USE16", WIDTH_16}, {"USE32", WIDTH_32}, {NULL, 0}};
    Symbol *symbol = argument->word->as.symbol;
    if (tentative && symbol->kind != SYMBOL_UNDEFINED && symbol->kind != SYMBOL_EXTERNAL) {
        if (symbol->kind == SYMBOL_LABEL) {
            check_declared_type(masm->program, symbol, argument->type, argument->at);
        }
        export_symbol(masm->program, symbol, text_of(name), argument->at);
        return NULL;
    }
    External *external =
        define_external(masm->program, symbol, argument->type, tentative, argument->at);
    if (external) {
        /* If it is declared twice, the first declaration decides the linker name. */
        external->name = external->name == symbol->name ? name : external->name;
        symbol->width =
            external->segment ? symbol->width : masm_default_width(masm, ACCESS_UNSTATED);
        int width = 0;
        if (argument->suffix &&
            masm_choose_or_report(masm, widths, token_text(argument->suffix), argument->suffix->at,
                                  "the word after an external's type", &width)) {
            symbol->width = (Width)width;
        }
    }
    return external;
}

/* The fallback may be external too. If this module defines it, the linker must see it. */
static void declare_fallback(Masm *masm, const Argument *argument, External *weak)
{
    const Argument fallback = {
        .at = argument->fallback->at, .word = argument->fallback, .type = argument->type};
    const char *name = linker_name(masm, &fallback, argument->qualifier);
    if (masm->program->settings->format == FORMAT_ELF) {
        masm_error(masm, fallback.at, "an ELF object cannot give an external a fallback");
    }
    weak->fallback = fallback.word->as.symbol;
    if (name && weak->fallback->kind != SYMBOL_EXTERNAL) {
        declare_external(masm, &fallback, name, true);
    }
}

/* "name:PROTO ..." is "name PROTO ...". The arguments after `index` are its signature. */
static void declare_by_prototype(Masm *masm, const Statement *statement, uint32_t index)
{
    Argument *arguments = masm->parsed.arguments.items;
    const Argument declared = arguments[index];
    Statement prototype = *statement;
    prototype.name = declared.word->as.symbol;
    prototype.name_text = token_text(declared.word);
    prototype.name_at = declared.at;
    if (declared.value.count || declared.distance) {
        masm_error(masm, declared.at, "only a language and a name can come before :PROTO");
    }
    /* A language before the name is one more attribute of the signature. */
    arguments[index] = (Argument){.at = declared.at, .word = declared.qualifier};
    const uint32_t first = index + !declared.qualifier;
    masm->parsed.arguments.count -= first;
    memmove(arguments, arguments + first, masm->parsed.arguments.count * sizeof *arguments);
    if (masm_claim_name(masm, prototype.name, declared.at)) {
        masm_declare_prototype(masm, &prototype);
    }
}

static void make_external(Masm *masm, const Statement *statement)
{
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        if (argument->after_keyword) {
            declare_by_prototype(masm, statement,
                                 (uint32_t)(argument - masm->parsed.arguments.items));
            return;
        }
        const char *name = linker_name(masm, argument, argument->qualifier);
        if (!argument->type || argument->value.count || argument->distance) {
            masm_error(masm, argument->at, "%s takes NAME:TYPE, as in count:WORD or print:NEAR",
                       statement->directive->name);
            argument->word->as.symbol->has_error = true;
        } else if (name) {
            External *external =
                declare_external(masm, argument, name, statement->directive->variant);
            if (external && argument->fallback) {
                declare_fallback(masm, argument, external);
            }
        }
    }
}

/* The language and NEAR or FAR may come in either order. */
static void declare_communal(Masm *masm, const Argument *argument)
{
    const Token *distance = argument->distance;
    const Token *language = argument->qualifier;
    if (language && language->kind == T_TYPE) {
        distance = language;
        language = argument->distance;
    }
    const Type *distance_type = distance ? masm_type_named(masm, distance) : NULL;
    const char *name = linker_name(masm, argument, language);
    int64_t count = 1;
    if (!argument->type->size || (distance && !type_is_code(distance_type))) {
        masm_error(masm, argument->at,
                   "COMM takes [NEAR|FAR] NAME:TYPE[:COUNT], with a type of data");
        return;
    }
    if (!name ||
        (argument->value.count &&
         !masm_speculate_in_range(masm, argument->value, 1, INT32_MAX, "the count", &count))) {
        return;
    }
    Argument declared = *argument;
    if (declared.type->kind == TYPE_INTEGER && !type_from_number(declared.type->size)) {
        declared.type = builtin_type(BUILTIN_BYTE); /* "COMM buffer:80" names bytes */
    }
    External *external = declare_external(masm, &declared, name, false);
    if (external) {
        external->communal = true;
        external->far = distance_type ? distance_type->kind == TYPE_FAR : masm_has_far_data(masm);
        external->element_size = argument->type->size;
        external->element_count = (uint32_t)count;
        external->segment = NULL;
    }
}

void masm_define_communal(Masm *masm, const Statement *statement, const Type *type, uint32_t count)
{
    External *external =
        define_external(masm->program, statement->name, type, false, statement->name_at);
    if (external) {
        *external = (External){.symbol = statement->name,
                               .name = external->name,
                               .communal = true,
                               .element_size = type->size,
                               .element_count = count};
    }
}

/*
 * ASM386's COMM has no type: it names a variable that a data directive defines. If that line has
 * gone by already, a second pass is needed to make it communal.
 */
static void make_communal(Masm *masm, const Statement *statement)
{
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        Symbol *symbol = argument->word->as.symbol;
        if (argument->type) {
            declare_communal(masm, argument);
            continue;
        }
        masm_check_bare_word(masm, statement, argument);
        if (!(symbol->front_end_flags & NAMED_BY_COMM) &&
            masm_claim_name(masm, symbol, argument->at)) {
            if (symbol->kind != SYMBOL_UNDEFINED) {
                masm_request_second_pass(masm);
            }
            symbol->front_end_flags |= NAMED_BY_COMM;
        }
    }
}

const Directive masm_linkage_directives[] = {
    {"PUBLIC", DECLARATIONS, make_public, 0, ANYWHERE, NULL},
    {"EXTRN", EXTERNALS, make_external, false, ANYWHERE, NULL},
    {"EXTERN", EXTERNALS, make_external, false, ANYWHERE, NULL},
    {"EXTERNDEF", EXTERNALS, make_external, true, ANYWHERE, NULL},
    {"COMM", DECLARATIONS, make_communal, 0, ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
