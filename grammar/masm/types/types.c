/*
 * Type names, pointer types, and the directives TYPEDEF and LABEL. A named type is a symbol that
 * points to a Type. TYPEDEF makes such a symbol; LABEL gives the current address a name and a type:
 *
 *   PBYTE  TYPEDEF FAR PTR BYTE
 *   low    LABEL BYTE             ; the first byte of `total`
 *   total  DW 0
 */
#include "grammar/masm/types/types.h"

#include "grammar/masm/directives/segments/models.h"
#include "grammar/masm/hll/codegen.h"
#include "grammar/masm/hll/proto.h"
#include "grammar/masm/macro/if1_labels.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/syntax_errors.h"
#include "grammar/masm/types/members.h"
#include "grammar/masm/types/struct.h"
#include "src/ir/define.h"

/* PROC, ABS and BIT are types only where a type is expected. NULL for any other word. */
static const Type *unreserved_type(const Masm *masm, Text word)
{
    if (text_is(word, "PROC")) {
        return builtin_type(masm_has_far_code(masm) ? BUILTIN_FAR : BUILTIN_NEAR);
    }
    static const Choice words[] = {{"ABS", BUILTIN_ABS}, {"BIT", BUILTIN_BIT}, {NULL, 0}};
    int builtin = 0;
    return choice_find(words, word, &builtin) ? builtin_type((Builtin)builtin) : NULL;
}

const Type *masm_type_named(Masm *masm, const Token *word)
{
    Symbol *symbol = word->as.symbol;
    if (word->kind == T_TYPE) {
        return builtin_type((Builtin)symbol->keyword.value);
    }
    if (symbol->kind == SYMBOL_TYPE) {
        return symbol->type;
    }
    const Type *type = unreserved_type(masm, symbol_name(symbol));
    bool is_pointee = word > masm->scanner.tokens.items && word[-1].kind == T_PTR;
    if (!type && is_pointee && symbol->kind == SYMBOL_UNDEFINED) {
        return builtin_type(BUILTIN_ABS); /* a forward reference: the pointer is untyped */
    }
    if (!type) {
        symbol->has_error = true;
    }
    if (!type && !masm_report_unsupported(masm, word)) {
        masm_error(masm, word->at,
                   "'%s' is not a type, such as BYTE, WORD, NEAR or a structure's name",
                   symbol->name);
    }
    return type;
}

const Type *masm_type_of_size(Masm *masm, const Token *number)
{
    const int64_t size = (int64_t)number->as.number;
    if (size < 1 || size > INT32_MAX) {
        masm_error(masm, number->at, "a size must be from 1 to %d bytes", INT32_MAX);
        return NULL;
    }
    if (type_from_number(size)) {
        return type_from_number(size);
    }
    Type *type = ARENA_NEW(&masm->program->arena, Type);
    *type = (Type){.name = "block", .size = (uint32_t)size, .kind = TYPE_INTEGER};
    return type;
}

/*
 * A near pointer is an offset; a far one also has a 2-byte segment. With no distance given, a
 * pointer to code is as near or far as that code, and a pointer to data follows the memory model.
 */
const Type *masm_pointer_to(Masm *masm, const Type *distance, const Type *pointee)
{
    if (!distance && type_is_code(pointee)) {
        distance = pointee;
    }
    bool is_far = distance ? distance->kind == TYPE_FAR : masm_has_far_data(masm);
    Width width = distance && distance->width ? distance->width : masm_generated_width(masm);
    Type *pointer = ARENA_NEW(&masm->program->arena, Type);
    *pointer = (Type){.name = "PTR",
                      .size = width + (is_far ? 2U : 0),
                      .kind = TYPE_POINTER,
                      .is_far = is_far,
                      .width = width,
                      .pointee = pointee && pointee->kind != TYPE_ABSOLUTE ? pointee : NULL};
    return pointer;
}

/* Compares the names and layout of the fields, but not their defaults. */
static bool same_members(const Type *a, const Type *b)
{
    const Member *left = a->members ? a->members->first : NULL;
    const Member *right = b->members ? b->members->first : NULL;
    for (; left && right; left = left->next, right = right->next) {
        if (left->offset != right->offset || left->count != right->count ||
            left->width != right->width || !left->symbol != !right->symbol ||
            (left->symbol &&
             !text_equal_folded(symbol_name(left->symbol), symbol_name(right->symbol)))) {
            return false;
        }
    }
    return left == right;
}

/* Whether two types of one layout also agree in sign, in what they point to, and in parameters. */
static bool same_meaning(const Type *a, const Type *b)
{
    while (a && b && a->pointee && b->pointee && a->size == b->size) {
        a = a->pointee;
        b = b->pointee;
    }
    if (a == b || !a || !b) {
        return a == b;
    }
    if (a->kind != b->kind || a->size != b->size || a->is_signed != b->is_signed ||
        !a->prototype != !b->prototype || (a->prototype && masm_signature_difference(a, b))) {
        return false;
    }
    return a->members ? text_is(text_of(a->name), b->name) : a->pointee == b->pointee;
}

void masm_define_type(Masm *masm, Symbol *name, const Type *type, Location at)
{
    /* Include files often define the same type twice. */
    bool is_repeat = is_defined(masm->program, name) && name->kind == SYMBOL_TYPE &&
                     name->type->kind == type->kind && name->type->size == type->size &&
                     same_members(name->type, type);
    if (name->kind == SYMBOL_UNDEFINED &&
        (name->has_error || name->front_end_flags & USED_AS_MNEMONIC)) {
        masm_request_second_pass(masm); /* an earlier line tried to use it */
    }
    if (name->kind == SYMBOL_TYPE && masm->pass.dialect.structures_reopen) {
        redefine_symbol(masm->program, name, SYMBOL_TYPE, at);
        name->type = type;
    } else if (is_repeat && !same_meaning(name->type, type)) {
        report_warning(masm->program->diagnostics, WARNING_LAX, at,
                       "'%s' is already defined as another type, and stays that one", name->name);
        report_note(masm->program->diagnostics, name->at, "its first definition is here");
    } else if (!is_repeat && define_symbol(masm->program, name, SYMBOL_TYPE, at)) {
        name->type = type;
    }
}

static void define_typedef(Masm *masm, const Statement *statement)
{
    const Type *type = masm->parsed.after_keyword ? masm_prototype_type(masm, statement)
                                                  : masm->parsed.arguments.items->type;
    if (type) {
        masm_define_type(masm, statement->name, type, statement->name_at);
    }
}

static void define_typed_label(Masm *masm, const Statement *statement)
{
    const Type *type = masm->parsed.arguments.items->type;
    if (type->kind == TYPE_ABSOLUTE) {
        masm_error(masm, statement->at, "a label cannot be ABS");
    } else if (masm->pass.types.structure) {
        masm_add_field_label(masm, statement->name, type, statement->name_at);
    } else if (define_label(masm->program, statement->name, type, statement->name_at)) {
        masm_note_if1_label(masm, statement->name);
    }
}

const Directive masm_type_directives[] = {
    {"TYPEDEF", ONE_TYPE, define_typedef, 0, NEEDS_NAME | ANYWHERE, "PROTO"},
    {"LABEL", ONE_TYPE, define_typed_label, 0, NEEDS_NAME | ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
