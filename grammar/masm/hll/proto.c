/*
 * Procedure signatures, and the PROTO directive. PROC and PROTO take the same operands: attributes
 * in any order, then parameters.
 *
 *     f PROC FAR C PUBLIC USES si di, count:WORD, rest:VARARG
 *
 * The parser has made an Argument of each, and this file sorts them into a ProcSignature. PROTO
 * declares the name as a tentative external, so INVOKE can call it whether or not a PROC follows.
 */
#include "grammar/masm/hll/proto.h"

#include "grammar/masm/directives/segments/models.h"
#include "grammar/masm/directives/symbols/public_extern.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/syntax_errors.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "grammar/masm/types/types.h"
#include "src/ir/define.h"

/* A signature as it is being read. */
typedef struct {
    Masm *masm;
    ProcSignature signature;
    Type *type;
    Prototype *prototype;
    bool after_uses;
    bool has_distance; /* one has been written */
    bool has_language;
} SignatureReader;

const Type *masm_stack_variable_type(Masm *masm, const Argument *argument)
{
    const Type *type = argument->type;
    if (type_is_code(type)) {
        return masm_pointer_to(masm, type, type);
    }
    if (type && (type->kind == TYPE_ABSOLUTE || type->kind == TYPE_BIT)) {
        masm_error(masm, argument->at, "nothing on the stack can be %s", type->name);
        type = NULL;
    }
    Builtin natural = masm_generated_width(masm) == WIDTH_32 ? BUILTIN_DWORD : BUILTIN_WORD;
    return type ? type : builtin_type(natural);
}

/* NEAR, FAR or the like. A TYPEDEF PROTO brings its prototype with it. */
static void set_distance(SignatureReader *reader, const Type *distance)
{
    if (distance->prototype) {
        *reader->prototype = *distance->prototype;
    }
    *reader->type = *distance;
    reader->type->prototype = reader->prototype;
}

static void save_register(SignatureReader *reader, const Token *word)
{
    ProcSignature *signature = &reader->signature;
    if (!reader->after_uses) {
        masm_error(reader->masm, word->at, "the registers to be saved need USES before them");
    } else if (signature->saved_count == MAX_SAVED_REGISTERS) {
        masm_error(reader->masm, word->at, "USES takes at most %d registers", MAX_SAVED_REGISTERS);
    } else {
        signature->saved[signature->saved_count++] = (Register)word->as.symbol->keyword.value;
    }
}

static bool read_named_attribute(SignatureReader *reader, const Token *token)
{
    const Text word = token_text(token);
    static const Choice visibilities[] = {{"PRIVATE", VISIBILITY_PRIVATE},
                                          {"PUBLIC", VISIBILITY_PUBLIC},
                                          {"EXPORT", VISIBILITY_PUBLIC},
                                          {NULL, 0}};
    int value = 0;
    if (choice_find(visibilities, word, &value)) {
        masm_check_attribute(reader->masm, token, reader->signature.visibility, (unsigned)value);
        reader->signature.visibility = (Visibility)value;
    } else if (choice_find(masm_languages, word, &value)) {
        masm_check_attribute(reader->masm, token,
                             reader->has_language ? reader->prototype->language : 0,
                             (unsigned)value);
        reader->has_language = true;
        reader->prototype->language = (Language)value;
    } else if (text_is(word, "USES")) {
        reader->after_uses = true;
    } else {
        return false;
    }
    return true;
}

/* False if the word is not an attribute. */
static bool read_attribute(SignatureReader *reader, const Argument *argument)
{
    const Token *word = argument->word;
    if (word->kind == T_BRACKETED) {
        Text rest = text_between(word->start, text_end(reader->masm->scanner.text));
        size_t length = masm_bracketed_length(rest);
        reader->signature.prologue_arguments = (Text){rest.start + 1, length ? length - 2 : 0};
    } else if (word->kind == T_REGISTER) {
        save_register(reader, word);
    } else if (word->kind == T_TYPE || word->as.symbol->kind == SYMBOL_TYPE) {
        const Type *type = masm_type_named(reader->masm, word);
        if (!type_is_code(type)) {
            return false;
        }
        masm_check_attribute(reader->masm, word, reader->has_distance ? reader->type->kind : 0,
                             type->kind);
        reader->has_distance = true;
        set_distance(reader, type);
    } else if (argument->value.count && text_is(token_text(word), "WC")) {
        reader->signature.word_count = argument;
    } else {
        return read_named_attribute(reader, word);
    }
    return true;
}

/* A first parameter with no type, as in "f PROC C a, b", looks like an attribute to the parser. */
static bool is_parameter_name(const Argument *argument, const Argument *end)
{
    bool is_last_attribute = argument + 1 == end || argument[1].is_parameter;
    return is_last_attribute && argument->word->kind == T_NAME && !argument->value.count;
}

/* Returns the first parameter, or `end`. */
static const Argument *read_attributes(SignatureReader *reader, const Statement *statement,
                                       const Argument *end)
{
    const Argument *argument = reader->masm->parsed.arguments.items;
    for (; argument != end && !argument->is_parameter; argument++) {
        if (read_attribute(reader, argument)) {
            continue;
        }
        if (text_is(token_text(argument->word), "FASTCALL") &&
            masm_report_unsupported(reader->masm, argument->word)) {
            continue;
        }
        if (reader->prototype->language && is_parameter_name(argument, end)) {
            break;
        }
        masm_error(reader->masm, argument->at, "'%.*s' does not belong after %s",
                   TEXT_ARGS(token_text(argument->word)), statement->directive->name);
    }
    return argument;
}

static void read_parameters(SignatureReader *reader, const Argument *first, const Argument *end)
{
    Masm *masm = reader->masm;
    Prototype *prototype = reader->prototype;
    uint64_t size = 0;
    prototype->parameters = ARENA_ARRAY(&masm->program->arena, const Type *, (size_t)(end - first));
    prototype->count = 0;
    prototype->is_variadic = end[-1].after_keyword;
    for (const Argument *argument = first; argument < end - prototype->is_variadic; argument++) {
        if (argument->after_keyword) {
            masm_error(masm, argument->at, "only the last parameter can be VARARG");
        }
        const Type *type = masm_stack_variable_type(masm, argument);
        prototype->parameters[prototype->count++] = type;
        size += stack_slot(type->size, masm_generated_width(masm));
    }
    prototype->stack_size = (uint32_t)size;
    if (size > UINT16_MAX) {
        masm_error(masm, first->at, "the parameters take more than 64 KiB");
    } else if (!prototype->language) {
        masm_error(masm, first->at,
                   "parameters need a language, such as C or PASCAL, here or on .MODEL");
    } else if (prototype->is_variadic && pushes_left_first(prototype)) {
        masm_error(masm, end[-1].at, "VARARG needs the language C, SYSCALL or STDCALL");
    }
}

ProcSignature masm_read_signature(Masm *masm, const Statement *statement)
{
    Arena *arena = &masm->program->arena;
    SignatureReader reader = {
        .masm = masm, .type = ARENA_NEW(arena, Type), .prototype = ARENA_NEW(arena, Prototype)};
    reader.signature.type = reader.type;
    reader.prototype->language = masm->language;
    set_distance(&reader, builtin_type(masm_has_far_code(masm) ? BUILTIN_FAR : BUILTIN_NEAR));
    if (masm->parsed.arguments.count) {
        const Argument *end = VECTOR_LAST(&masm->parsed.arguments) + 1;
        const Argument *first = read_attributes(&reader, statement, end);
        if (first != end) {
            reader.signature.parameters = first;
            read_parameters(&reader, first, end);
        }
    }
    return reader.signature;
}

const char *masm_signature_difference(const Type *old, const Type *new)
{
    const Prototype *a = old->prototype;
    const Prototype *b = new->prototype;
    if (old->kind != new->kind) {
        return "another distance";
    }
    if (a->language && a->language != b->language) {
        return "another language";
    }
    bool agree = a->count == b->count && a->is_variadic == b->is_variadic;
    for (uint32_t i = 0; agree && i < a->count; i++) {
        agree = a->parameters[i]->size == b->parameters[i]->size;
    }
    return agree ? NULL : "other parameters";
}

static const Prototype *prototype_of(const Symbol *symbol)
{
    bool has_address = symbol->kind == SYMBOL_LABEL || symbol->kind == SYMBOL_EXTERNAL;
    return has_address && symbol->type ? symbol->type->prototype : NULL;
}

void masm_check_prototype(Masm *masm, const Statement *statement, const Type *type)
{
    const Symbol *name = statement->name;
    const char *difference =
        prototype_of(name) ? masm_signature_difference(name->type, type) : NULL;
    if (difference) {
        masm_error(masm, statement->name_at, "'%s' is declared elsewhere with %s", name->name,
                   difference);
        report_note(masm->program->diagnostics, name->at, "that declaration is here");
    }
}

/* STDCALL appends the bytes of parameters, as in "_f@4", except with VARARG or in ELF. */
const char *masm_procedure_linker_name(Masm *masm, const Symbol *symbol, Text name)
{
    const Prototype *prototype = prototype_of(symbol);
    if (!prototype) {
        return NULL;
    }
    const char *decorated = masm_decorate_name(masm, name, prototype->language);
    if (prototype->language != LANGUAGE_STDCALL || prototype->is_variadic ||
        masm->program->settings->format == FORMAT_ELF) {
        return decorated;
    }
    return arena_printf(&masm->program->arena, "%s@%u", decorated, prototype->stack_size);
}

const Type *masm_prototype_type(Masm *masm, const Statement *statement)
{
    const ProcSignature signature = masm_read_signature(masm, statement);
    if (signature.saved_count || signature.word_count) {
        masm_error(masm, statement->at, "USES and WC belong on the PROC, not on its prototype");
    }
    return signature.type;
}

void masm_declare_prototype(Masm *masm, const Statement *statement)
{
    Symbol *name = statement->name;
    const Type *type = masm_prototype_type(masm, statement);
    masm_check_prototype(masm, statement, type);
    if (name->kind == SYMBOL_LABEL && type_is_code(name->type)) {
        name->type = name->type->prototype ? name->type : type;
        return;
    }
    if (name->kind != SYMBOL_UNDEFINED && name->kind != SYMBOL_EXTERNAL) {
        masm_error(masm, statement->name_at, "'%s' is already defined, as %s %s", name->name,
                   symbol_kind_article(name), symbol_kind_name(name));
        return;
    }
    type->prototype->declared_by_proto =
        name->kind == SYMBOL_UNDEFINED ||
        (prototype_of(name) && prototype_of(name)->declared_by_proto);
    External *external = define_external(masm->program, name, type, true, statement->name_at);
    if (external) {
        name->type = type;
        name->width = type->width ? type->width : masm_generated_width(masm);
        external->name = masm_procedure_linker_name(masm, name, statement->name_text);
        external->segment = NULL; /* wherever a PROTO stands, the procedure may be in another */
    }
}

const Directive masm_prototype_directives[] = {
    {"PROTO", SIGNATURE, masm_declare_prototype, 0, NEEDS_NAME | ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
