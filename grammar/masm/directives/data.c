/*
 * The data directives. Walks the tree of initializers that the parser has built, and adds each
 * value to the current segment.
 *
 *   table  DW  1, later, 10 DUP (?)
 *
 * Values are passed on as expressions, so a forward reference needs no care here.
 */
#include "grammar/masm/directives/data.h"

#include "grammar/common/batches.h"
#include "grammar/masm/directives/symbols/public_extern.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/types/record.h"
#include "grammar/masm/types/struct.h"
#include "grammar/masm/types/struct_init.h"
#include "src/ir/build.h"
#include "src/ir/define.h"
#include "src/ir/speculation.h"
#include "src/ir/trace_builder.h"
#include "src/lower/exact/originals.h"
#include "src/support/real.h"

const Literal *masm_initializer_string(const Initializer *initializer)
{
    const Term *term = initializer->kind == INITIALIZER_VALUE && initializer->value.count == 1
                           ? initializer->value.terms
                           : NULL;
    const Literal *literal = term && term->op == OP_LITERAL ? term->as.literal : NULL;
    if (term && term->op == OP_NAME && term->as.symbol->kind == SYMBOL_EQUATE &&
        term->as.symbol->as.equate->value.kind == VALUE_LITERAL) {
        literal = term->as.symbol->as.equate->value.literal;
    }
    return literal && literal->kind == LITERAL_STRING ? literal : NULL;
}

/* Only in bytes is a string a sequence of values; in DW 'ab' it is one number. */
static bool holds_characters(const Type *type)
{
    return type->size == 1 && type->kind == TYPE_INTEGER;
}

static void add_string(Masm *masm, Text text, Location at)
{
    if (!text.length && !masm->pass.dialect.empty_string_is_blank) {
        masm_error(masm, at, "an empty string makes no data");
    }
    add_bytes(masm->program, text.length ? text.start : " ", text.length ? text.length : 1, at);
}

/* DT stores a decimal integer as packed BCD, the format that FBLD loads. */
static DatumForm form_of(const Masm *masm, const Type *type, const Initializer *initializer)
{
    if (type->kind == TYPE_REAL) {
        return DATUM_REAL;
    }
    bool is_bcd =
        type->size == TBYTE_SIZE && (masm->pass.dialect.always_bcd || initializer->is_decimal);
    return is_bcd ? DATUM_BCD : DATUM_BINARY;
}

static void add_value(Masm *masm, const Type *type, const Initializer *initializer)
{
    const Literal *string = holds_characters(type) ? masm_initializer_string(initializer) : NULL;
    if (type->kind == TYPE_STRUCTURE) {
        masm_error(masm, initializer->value.at,
                   "the values of a %s go in angle brackets, as in <> or <1, 2>", type->name);
    } else if (string) {
        add_string(masm, string->text, initializer->value.at);
    } else {
        add_datum(masm->program, initializer->value, type->size, form_of(masm, type, initializer));
    }
}

/* "<...>" or "{...}": an instance of a structure or a record. */
static void add_list(Masm *masm, const Type *type, const Initializer *list)
{
    int64_t bits = 0;
    if (type->kind == TYPE_STRUCTURE) {
        masm_add_instance(masm, type, list);
    } else if (type->kind != TYPE_RECORD) {
        masm_error(masm, list->value.at,
                   "angle brackets hold the values of a structure or a record, and %s is neither",
                   type->name);
    } else if (masm_pack_record(masm, type, list, &bits)) {
        uint8_t bytes[sizeof bits];
        store_number(bytes, (uint64_t)bits, type->size);
        add_bytes(masm->program, bytes, type->size, list->value.at);
    }
}

/* The closure for add_repetition, which calls back to emit the contents of a DUP. */
typedef struct {
    Masm *masm;
    const Type *type;
    const Initializer *dup;
} DupBody;

static void add_dup_body(void *body)
{
    const DupBody *copy = body;
    masm_add_initializers(copy->masm, copy->type, copy->dup + 1, copy->dup + copy->dup->span);
}

static bool has_location_counter(Expression value)
{
    for (uint32_t i = 0; i < value.count; i++) {
        if (value.terms[i].op == OP_HERE) {
            return true;
        }
    }
    return false;
}

/* Makes each "$" in the items a label at this place, before any of them is emitted. */
static void pin_location_counter(Masm *masm, Initializer *first, const Initializer *end)
{
    for (Initializer *item = first; item < end; item++) {
        if (has_location_counter(item->value)) {
            item->value = expression_keep(masm->program, item->value);
        }
    }
}

/* The body is evaluated once, so in "4 DUP ($)" every copy is the address of the first. */
static void add_dup(Masm *masm, const Type *type, const Initializer *dup)
{
    for (uint32_t i = 1; i < dup->span; i++) {
        if (has_location_counter(dup[i].value)) {
            Initializer *pinned = arena_copy(&masm->program->arena, dup, dup->span * sizeof *dup);
            pin_location_counter(masm, pinned + 1, pinned + dup->span);
            dup = pinned;
        }
    }
    DupBody copy = {masm, type, dup};
    add_repetition(masm->program, dup->value, add_dup_body, &copy, false);
}

void masm_add_initializers(Masm *masm, const Type *type, const Initializer *first,
                           const Initializer *end)
{
    for (const Initializer *initializer = first; initializer < end;
         initializer += initializer->span) {
        switch (initializer->kind) {
        case INITIALIZER_VALUE:
            add_value(masm, type, initializer);
            break;
        case INITIALIZER_LIST:
            add_list(masm, type, initializer);
            break;
        case INITIALIZER_DUP:
            add_dup(masm, type, initializer);
            break;
        default:
            add_reserved(masm->program, type->size, initializer->value.at);
        }
    }
}

uint64_t masm_count_initializers(Masm *masm, const Type *type, const Initializer *first,
                                 const Initializer *end)
{
    uint64_t count = 0;
    for (const Initializer *initializer = first; initializer < end && count <= UINT32_MAX;
         initializer += initializer->span) {
        const Literal *string =
            holds_characters(type) ? masm_initializer_string(initializer) : NULL;
        int64_t copies = 0;
        if (initializer->kind != INITIALIZER_DUP) {
            count += string && string->text.length ? string->text.length : 1;
        } else if (masm_speculate_in_range(masm, initializer->value, 0, UINT32_MAX,
                                           "the count of a DUP", &copies)) {
            count += (uint64_t)copies * masm_count_initializers(masm, type, initializer + 1,
                                                                initializer + initializer->span);
        }
    }
    return count > UINT32_MAX ? UINT32_MAX : count;
}

Extent *masm_new_extent(Masm *masm, const Initializer *first)
{
    Extent *extent = ARENA_NEW(&masm->program->arena, Extent);
    if (first->kind == INITIALIZER_DUP) {
        extent->first_count = define_anonymous_equate(masm->program, first->value);
        extent->first_count->is_lazy = true; /* any error in it is reported for the DUP */
    }
    return extent;
}

/* Classifies the statement: it has a string, has other values, or only reserves space with "?". */
static RangeKind range_kind_of(const ParsedOperands *parsed)
{
    RangeKind kind = RANGE_RESERVED;
    VECTOR_EACH(const Initializer, initializer, &parsed->initializers) {
        if (masm_initializer_string(initializer)) {
            return RANGE_STRING;
        }
        kind = initializer->kind == INITIALIZER_UNKNOWN || initializer->kind == INITIALIZER_DUP
                   ? kind
                   : RANGE_DATA;
    }
    return kind;
}

/* To MASM 5, "?" is a zero, as is every gap in a structure. Only "n DUP (?)" reserves space. */
static void add_as_original(Masm *masm, const Type *type, const Initializer *first,
                            const Initializer *end)
{
    for (const Initializer *item = first; item < end; item += item->span) {
        const Position start = program_here(masm->program);
        masm_add_initializers(masm, type, item, item + item->span);
        if (exact_original(masm->program->context)->writes_unknowns &&
            (item->kind != INITIALIZER_DUP || type->kind == TYPE_STRUCTURE)) {
            zero_reserved(masm->program, start);
        }
        if (item->kind == INITIALIZER_DUP) {
            masm->program->dup_end = program_here(masm->program);
        }
    }
}

/* Runs the directive again, without its name, on each further batch of a long line. */
static COLD void add_later_batches(Masm *masm, const Statement *statement, Extent *extent)
{
    Program *program = masm->program;
    const uint32_t first_range = program->ranges.count - 1;
    Statement nameless = *statement;
    nameless.name = NULL;
    Text rest = masm->later_batches;
    masm->later_batches.length = 0;
    while (rest.length && !diagnostics_full(program->diagnostics)) {
        masm_scan(&masm->scanner, statement->line, take_batch(&rest));
        if (masm_parse_tokens(masm, DATA, masm->scanner.tokens.items + 1, NULL, REPORT)) {
            statement->directive->run(masm, &nameless);
        }
    }
    if (extent) {
        extent->end = program_here(program);
    }
    if (program->trace) {
        trace_join_ranges(program, first_range);
    }
}

static void add_variable(Masm *masm, const Statement *statement, const Type *type)
{
    Program *program = masm->program;
    const Initializer *first = masm->parsed.initializers.items;
    Position start = program_here(program);
    Extent *extent = NULL;
    if (statement->name && define_label(program, statement->name, type, statement->name_at)) {
        statement->name->extent = extent = masm_new_extent(masm, first);
    }
    if (masm->pass.dialect.dollar_is_line_start && type->kind != TYPE_STRUCTURE) {
        pin_location_counter(masm, masm->parsed.initializers.items,
                             first + masm->parsed.initializers.count);
    }
    const Initializer *end = first + masm->parsed.initializers.count;
    if (program->context->rules.exact) {
        add_as_original(masm, type, first, end);
    } else {
        masm_add_initializers(masm, type, first, end);
    }
    if (extent) {
        extent->end = program_here(program);
    }
    if (program->trace) {
        trace_range(program, range_kind_of(&masm->parsed), start, statement->at);
    }
    if (masm->later_batches.length) {
        add_later_batches(masm, statement, extent);
    }
}

/* In ASM386, "COMM x" followed by "x DW ?" makes x a communal variable. */
static void add_communal(Masm *masm, const Statement *statement, const Type *type)
{
    const Initializer *first = masm->parsed.initializers.items;
    if (range_kind_of(&masm->parsed) != RANGE_RESERVED) {
        masm_error(masm, first->value.at,
                   "a variable that COMM names cannot have a value; write ?");
    }
    masm_define_communal(masm, statement, type,
                         (uint32_t)masm_count_initializers(
                             masm, type, first, first + masm->parsed.initializers.count));
}

/* The same line defines a field inside a structure, and a variable outside one. */
static void define_data(Masm *masm, const Statement *statement)
{
    const Type *type =
        statement->type ? statement->type : builtin_type((Builtin)statement->directive->variant);
    if (statement->type && type->size == TBYTE_SIZE) {
        VECTOR_EACH(Initializer, initializer, &masm->parsed.initializers) {
            initializer->is_decimal = false; /* unlike DT, TBYTE makes no BCD */
        }
    }
    if (type_is_code(type)) {
        masm_error(masm, statement->at, "%s is not a data type; for a label, write NAME LABEL %s",
                   type->name, type->name);
        masm->later_batches.length = 0;
    } else if (masm->pass.types.structure) {
        masm_add_field(masm, statement, type);
    } else if (statement->name && statement->name->front_end_flags & NAMED_BY_COMM) {
        add_communal(masm, statement, type);
    } else {
        add_variable(masm, statement, type);
    }
}

bool masm_defines_variable(const Masm *masm, const Directive *directive, const Symbol *name)
{
    return directive->run == define_data && !masm->pass.types.structure &&
           !(name && name->front_end_flags & NAMED_BY_COMM);
}

enum { DATA_FLAGS = TAKES_NAME | ANYWHERE };

const Directive masm_typed_data_directive = {"a type", DATA, define_data, 0, DATA_FLAGS, NULL};

const Directive masm_data_directives[] = {
    {"DB", DATA, define_data, BUILTIN_BYTE, DATA_FLAGS, NULL},
    {"DW", DATA, define_data, BUILTIN_WORD, DATA_FLAGS, NULL},
    {"DD", DATA, define_data, BUILTIN_DWORD, DATA_FLAGS, NULL},
    {"DP", DATA, define_data, BUILTIN_PWORD, DATA_FLAGS, NULL},
    {"DF", DATA, define_data, BUILTIN_PWORD, DATA_FLAGS, NULL},
    {"DQ", DATA, define_data, BUILTIN_QWORD, DATA_FLAGS, NULL},
    {"DT", DATA, define_data, BUILTIN_TBYTE, DATA_FLAGS, NULL},
    END_OF_DIRECTIVES,
};
