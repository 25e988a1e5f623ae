/*
 * Defines structures and unions. Between STRUCT and ENDS a data directive emits nothing. It adds a
 * field at the structure's own location counter, and its operands are kept as the field's default:
 *
 *   entry STRUCT 2       ; align fields to at most 2 bytes
 *   tag   DB 1           ; offset 0, then a byte of padding
 *   link  DD ?           ; offset 2
 *   entry ENDS           ; size 6
 *
 * In a union every field is at offset 0. Definitions may nest, so the open ones form a stack.
 * struct_init.c emits the instances.
 */
#include "grammar/masm/types/struct.h"

#include "grammar/masm/directives/data.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/types/members.h"
#include "grammar/masm/types/types.h"
#include "src/expr/evaluate.h"
#include "src/ir/define.h"
#include "src/module/module_query.h"
#include "src/support/limits.h"

struct OpenStructure {
    OpenStructure *outer;
    Symbol *name; /* NULL for an anonymous nested one */
    Location at;
    Type *type;
    int64_t offset;         /* the location counter */
    int64_t start;          /* 0, or the lowest offset that an ORG has set */
    uint8_t spare_bits;     /* left free in the previous byte by a DBIT field */
    uint32_t max_alignment; /* no field is aligned to more than this */
    uint32_t depth;         /* how many open structures enclose it */
};

int64_t masm_structure_offset(const Masm *masm)
{
    return masm->pass.types.structure->offset;
}

uint32_t masm_structure_alignment(const Masm *masm)
{
    return masm->pass.types.structure->max_alignment;
}

/* Like align_up, but an ORG can make the offset negative. The boundary may be 6 or 10. */
static int64_t align_offset(int64_t offset, uint32_t boundary)
{
    return boundary > 1 ? offset + (boundary - offset % boundary) % boundary : offset;
}

/* The size is the furthest that any field ends: in a union or after ORG, not always the last. */
static void grow_structure(Masm *masm, int64_t end, Location at)
{
    Type *type = masm->pass.types.structure->type;
    end -= masm->pass.types.structure->start;
    if (end > INT32_MAX) {
        masm_error(masm, at, "a structure cannot be larger than 2 GiB");
    } else if (end > type->size) {
        type->size = (uint32_t)end;
    }
}

void masm_move_in_structure(Masm *masm, int64_t offset)
{
    OpenStructure *open = masm->pass.types.structure;
    open->type->members->has_backward_org |= offset < open->offset;
    open->offset = offset;
    open->spare_bits = 0;
    if (offset < open->start) {
        const int64_t end = open->start + open->type->size;
        open->start = offset;
        grow_structure(masm, end, open->at);
    }
}

void masm_align_in_structure(Masm *masm, uint32_t boundary, Location at)
{
    const int64_t offset = align_offset(masm->pass.types.structure->offset, boundary);
    masm_move_in_structure(masm, offset);
    grow_structure(masm, offset, at);
}

static void set_field(Symbol *field, const Type *type, int64_t offset, Extent *extent)
{
    field->type = type;
    field->as.number = offset;
    field->extent = extent;
}

/*
 * Defines a field in the scope of its structure. A field of an outermost structure is also visible
 * globally, for "[bx].link". With scoped fields (MASM 6) that lasts only while the name is
 * unambiguous. Without them it is an ordinary global symbol, which another structure may repeat
 * only at the same offset.
 */
static Symbol *declare_field(Masm *masm, Symbol *name, const Type *type, int64_t offset,
                             Extent *extent, Location at)
{
    Program *program = masm->program;
    const OpenStructure *open = masm->pass.types.structure;
    Symbol *field = symbols_intern(&program->symbols, open->type, symbol_name(name));
    if (!define_symbol(program, field, SYMBOL_FIELD, at)) {
        return NULL;
    }
    set_field(field, type, offset, extent);
    if (open->outer) {
        return field;
    }
    bool is_repeat =
        is_defined(program, name) && name->kind == SYMBOL_FIELD && name->as.number == offset;
    if (masm->pass.dialect.scoped_fields) {
        alias_outside_scope(program, field);
    } else if (!is_repeat && define_symbol(program, name, SYMBOL_FIELD, at)) {
        set_field(name, type, offset, extent);
    }
    return field;
}

void masm_add_field_label(Masm *masm, Symbol *name, const Type *type, Location at)
{
    declare_field(masm, name, type, masm->pass.types.structure->offset,
                  ARENA_NEW(&masm->program->arena, Extent), at);
}

/* A scalar's natural alignment is its size; a structure's is that of its largest scalar. */
static uint32_t natural_alignment(const Type *type)
{
    uint32_t alignment = type->kind == TYPE_STRUCTURE && type->members
                             ? type->members->natural_alignment
                             : type->size;
    return alignment ? alignment : 1;
}

/*
 * ML 6.11 aligns a structure, and rounds up its size, by the operand of its STRUCT. JWasm and C
 * compilers go by its largest field, and so does as386.
 */
static void compare_with_ml(Masm *masm, int64_t ours, int64_t theirs, const char *what, Location at)
{
    const uint32_t stated = masm->pass.types.structure->max_alignment;
    if (ours != theirs && is_power_of_two(stated)) {
        report_warning(masm->program->diagnostics, WARNING_LAYOUT, at,
                       "%s is %lld, as in JWasm and in C, but ML 6.11 makes it %lld", what,
                       (long long)ours, (long long)theirs);
    }
}

/* Appends a field of `count` elements at the next aligned offset, and moves past it. */
static Member *place_member(Masm *masm, const Type *type, uint64_t count, Location at)
{
    OpenStructure *open = masm->pass.types.structure;
    Members *members = open->type->members;
    uint32_t natural = natural_alignment(type);
    uint32_t alignment = (uint32_t)lesser(natural, open->max_alignment);
    int64_t offset = members->is_union ? 0 : align_offset(open->offset, alignment);
    if (type->kind == TYPE_STRUCTURE && type->members && !members->is_union) {
        uint32_t stated = (uint32_t)lesser(type->members->stated_alignment, open->max_alignment);
        compare_with_ml(masm, offset, align_offset(open->offset, stated), "this field's offset",
                        at);
    }
    int64_t end = offset + (int64_t)(count * type->size);
    Member *member = ARENA_NEW(&masm->program->arena, Member);
    *member = (Member){.type = type, .offset = (uint32_t)offset, .count = (uint32_t)count};
    append_member(members, member);
    if (alignment > members->alignment) {
        members->alignment = alignment;
    }
    if (natural > members->natural_alignment) {
        members->natural_alignment = natural;
    }
    grow_structure(masm, end, at);
    open->offset = members->is_union || end > INT32_MAX ? 0 : end;
    open->spare_bits = 0;
    return member;
}

static void name_member(Masm *masm, Member *member, Symbol *name, Extent *extent, Location at)
{
    extent->size = member->count * member->type->size;
    member->symbol = declare_field(masm, name, member->type, (int32_t)member->offset, extent, at);
}

/* The parser reuses its output for the next line, so a field's defaults need their own copy. */
static const Initializer *copy_initializers(Masm *masm)
{
    const ParsedOperands *parsed = &masm->parsed;
    Initializer *kept = arena_copy(&masm->program->arena, parsed->initializers.items,
                                   parsed->initializers.count * sizeof *kept);
    for (uint32_t i = 0; i < parsed->initializers.count; i++) {
        kept[i].value = expression_keep(masm->program, kept[i].value);
    }
    return kept;
}

/* As in C11, the fields of an anonymous nested structure become fields of the enclosing one. */
static void promote_fields(Masm *masm, const Type *inner, uint32_t offset, Location at)
{
    for (const Member *member = inner->members->first; member; member = member->next) {
        if (member->symbol) {
            Symbol *name =
                symbols_intern(&masm->program->symbols, NULL, symbol_name(member->symbol));
            declare_field(masm, name, member->type, (int32_t)(offset + member->offset),
                          member->symbol->extent, at);
        } else if (member->type->kind == TYPE_STRUCTURE) {
            promote_fields(masm, member->type, offset + member->offset, at);
        }
    }
}

void masm_add_field(Masm *masm, const Statement *statement, const Type *type)
{
    const Initializer *defaults = copy_initializers(masm);
    uint32_t length = masm->parsed.initializers.count;
    Members *members = masm->pass.types.structure->type->members;
    if (type->members && type->members->depth >= members->depth) {
        members->depth = type->members->depth + 1;
    }
    uint64_t count = masm_count_initializers(masm, type, defaults, defaults + length);
    Member *member = place_member(masm, type, count, statement->at);
    member->defaults = defaults;
    member->default_count = length;
    if (statement->name) {
        name_member(masm, member, statement->name, masm_new_extent(masm, defaults),
                    statement->name_at);
    } else if (type->kind == TYPE_STRUCTURE && masm->pass.dialect.scoped_fields) {
        promote_fields(masm, type, member->offset, statement->at);
    }
}

/* Consecutive DBIT fields share bytes, which they fill from bit 0 up. */
void masm_add_dbit_field(Masm *masm, const Statement *statement, uint32_t bits, uint8_t width)
{
    OpenStructure *open = masm->pass.types.structure;
    uint64_t first_bit = (uint64_t)open->offset * 8 - open->spare_bits;
    Member *member = ARENA_NEW(&masm->program->arena, Member);
    *member = (Member){.type = builtin_type(BUILTIN_BIT),
                       .offset = (uint32_t)(first_bit / 8),
                       .shift = (uint8_t)(first_bit % 8),
                       .width = width,
                       .default_bits = bits};
    append_member(open->type->members, member);
    uint64_t end_bit = first_bit + width;
    open->offset = (int64_t)(align_up(end_bit, 8) / 8);
    open->spare_bits = (uint8_t)((uint64_t)open->offset * 8 - end_bit);
    grow_structure(masm, open->offset, statement->at);
    if (statement->name) {
        Extent *extent = ARENA_NEW(&masm->program->arena, Extent);
        extent->first_bit = member->shift;
        name_member(masm, member, statement->name, extent, statement->name_at);
    }
}

static bool is_bare_name(const Argument *argument)
{
    return argument->value.count == 1 && argument->value.terms->op == OP_NAME;
}

/*
 * In a nested "STRUCT name" the operand names the field. Any other operand is the alignment, or
 * NONUNIQUE, which is accepted and has no effect.
 */
static void read_operands(Masm *masm, OpenStructure *open)
{
    enum { MAX_ALIGNMENT = 32 };
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        int64_t alignment = 0;
        Symbol *word = is_bare_name(argument) ? argument->value.terms->as.symbol : NULL;
        if (word && open->outer && !open->name) {
            open->name = word;
        } else if ((!word || !text_is(symbol_name(word), "NONUNIQUE")) &&
                   masm_speculate_in_range(masm, argument->value, 1, MAX_ALIGNMENT,
                                           "a structure's alignment", &alignment)) {
            open->max_alignment = (uint32_t)alignment;
            if (!is_power_of_two(open->max_alignment)) {
                report_warning(masm->program->diagnostics, WARNING_LAX, argument->at,
                               "a structure's alignment should be a power of two, not %u",
                               open->max_alignment);
            }
        }
    }
}

static void open_structure(Masm *masm, const Statement *statement)
{
    Arena *arena = &masm->program->arena;
    OpenStructure *outer = masm->pass.types.structure;
    OpenStructure *open = ARENA_NEW(arena, OpenStructure);
    uint32_t alignment = masm->pass.types.field_alignment ? masm->pass.types.field_alignment : 1;
    *open = (OpenStructure){.outer = outer,
                            .name = statement->name,
                            .at = statement->at,
                            .type = ARENA_NEW(arena, Type),
                            .max_alignment = outer ? outer->max_alignment : alignment,
                            .depth = outer ? outer->depth + 1 : 0};
    read_operands(masm, open);
    if (!open->name && !outer) {
        masm_error(masm, statement->at, "%s needs a name before it", statement->directive->name);
    }
    if (open->depth == LIMIT_NESTING) {
        input_stop(&masm->pass.input, statement->at,
                   "structures are nested deeper than the limit of %d", LIMIT_NESTING);
    }
    *open->type = (Type){.name = open->name ? open->name->name : statement->directive->name,
                         .kind = TYPE_STRUCTURE,
                         .members = ARENA_NEW(arena, Members)};
    open->type->members->stated_alignment = outer ? 1 : open->max_alignment;
    open->type->members->is_union = statement->directive->variant;
    masm->pass.types.structure = open;
}

/* A nested definition defines no type name; it becomes one field of the enclosing structure. */
static void add_nested_structure(Masm *masm, const OpenStructure *inner)
{
    Member *member = place_member(masm, inner->type, 1, inner->at);
    if (inner->name) {
        name_member(masm, member, inner->name, ARENA_NEW(&masm->program->arena, Extent), inner->at);
    } else {
        promote_fields(masm, inner->type, member->offset, inner->at);
    }
}

void masm_end_structure(Masm *masm, const Statement *statement)
{
    const OpenStructure *open = masm->pass.types.structure;
    Members *members = open->type->members;
    if (statement->name != open->name && (statement->name || !open->outer)) {
        masm_error(masm, statement->at,
                   "this ENDS closes the structure '%s', and needs that name before it",
                   open->type->name);
    }
    if (members->depth >= LIMIT_NESTING) {
        input_stop(&masm->pass.input, open->at, "structures are nested deeper than the limit of %d",
                   LIMIT_NESTING);
    }
    const uint32_t size = open->type->size;
    open->type->size = (uint32_t)align_up(size, members->alignment ? members->alignment : 1);
    compare_with_ml(masm, open->type->size, align_offset(size, members->stated_alignment),
                    "this structure's size", open->at);
    masm->pass.types.structure = open->outer;
    if (open->outer) {
        add_nested_structure(masm, open);
    } else if (open->name) {
        masm_define_type(masm, open->name, open->type, open->at);
    }
}

void masm_report_unclosed_structure(Masm *masm)
{
    if (masm->pass.types.structure) {
        masm_error(masm, masm->pass.types.structure->at, "no ENDS closes this structure");
    }
}

enum { STRUCTURE_FLAGS = TAKES_NAME | ANYWHERE };

/* The variant is true for a union. ENDS also closes segments, so it is with SEGMENT. */
const Directive masm_structure_directives[] = {
    {"STRUC", VALUES, open_structure, false, STRUCTURE_FLAGS, NULL},
    {"STRUCT", VALUES, open_structure, false, STRUCTURE_FLAGS, NULL},
    {"UNION", VALUES, open_structure, true, STRUCTURE_FLAGS, NULL},
    END_OF_DIRECTIVES,
};
