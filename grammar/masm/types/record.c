/*
 * RECORD defines a type that packs fields of bits into a byte, word or doubleword. The first field
 * is the most significant, and the last ends at bit 0:
 *
 *   color RECORD blink:1, back:3, fore:4=7      bit   7       6 5 4    3 2 1 0
 *                                                     blink   back     fore
 *
 * So "color <1,2>" is 1 010 0111, or 0A7h.
 */
#include "grammar/masm/types/record.h"

#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/types/members.h"
#include "grammar/masm/types/types.h"
#include "src/ir/define.h"

/*
 * Evaluates a field's value and keeps its low `width` bits. The bits above must be all zeros or
 * all ones, so a field of 3 bits takes -8 to 7. In some dialects a larger value is only a warning.
 */
static bool speculate_field_value(Masm *masm, Expression value, unsigned width, uint32_t *bits)
{
    int64_t limit = (int64_t)1 << width;
    int64_t number = 0;
    bool truncates = masm->pass.dialect.cuts_record_fields;
    bool found =
        masm_speculate_in_range(masm, value, truncates ? INT64_MIN : -limit,
                                truncates ? INT64_MAX : limit - 1, "this field's value", &number);
    if (found && (number < -limit || number >= limit)) {
        report_warning(masm->program->diagnostics, WARNING_TRUNCATED, value.at,
                       "the value is too large for a field of %u bits, and is truncated", width);
    }
    const int64_t field_mask = limit - 1;
    *bits = (uint32_t)(number & field_mask);
    return found;
}

bool masm_pack_record(Masm *masm, const Type *record, const Initializer *list, int64_t *bits)
{
    const Initializer *end = list + list->span;
    const Initializer *given = list + 1;
    *bits = 0;
    for (const Member *field = record->members->first; field; field = field->next) {
        const InitializerKind kind = given < end ? given->kind : INITIALIZER_DEFAULT;
        uint32_t value = kind == INITIALIZER_UNKNOWN ? 0 : field->default_bits;
        if (kind == INITIALIZER_DUP || kind == INITIALIZER_LIST) {
            masm_error(masm, given->value.at, "a record's field takes one number");
            return false;
        }
        if (kind == INITIALIZER_VALUE &&
            !speculate_field_value(masm, given->value, field->width, &value)) {
            return false;
        }
        *bits |= (int64_t)value << field->shift;
        if (given < end) {
            given++;
        }
    }
    if (given < end) {
        masm_error(masm, given->value.at, "%s has no field left for this value", record->name);
    }
    return given == end;
}

/* Reads one "name:width=default". Its shift depends on the later fields, so it is not set yet. */
static bool add_record_field(Masm *masm, Type *record, const Argument *argument)
{
    int64_t width = 0;
    Member *field = ARENA_NEW(&masm->program->arena, Member);
    if (!masm_speculate_in_range(masm, argument->value, 1, MAX_FIELD_BITS - record->bits,
                                 "this field's width", &width) ||
        (argument->second.count &&
         !speculate_field_value(masm, argument->second, (unsigned)width, &field->default_bits))) {
        return false;
    }
    field->symbol = argument->word->as.symbol;
    field->width = (uint8_t)width;
    record->bits += field->width;
    append_member(record->members, field);
    return masm_claim_name(masm, field->symbol, argument->at);
}

/* The symbol is global, but may be defined again with the same shift and width. */
static void define_field_symbol(Masm *masm, const Member *field, Location at)
{
    Symbol *symbol = field->symbol;
    bool is_repeat = symbol->kind == SYMBOL_RECORD_FIELD && symbol->as.bits.shift == field->shift &&
                     symbol->as.bits.width == field->width && is_defined(masm->program, symbol);
    if (!is_repeat && define_symbol(masm->program, symbol, SYMBOL_RECORD_FIELD, at)) {
        symbol->as.bits.shift = field->shift;
        symbol->as.bits.width = field->width;
    }
}

/* Collects the fields to learn the total width, then assigns the shifts from the top down. */
static void define_record(Masm *masm, const Statement *statement)
{
    Type *record = ARENA_NEW(&masm->program->arena, Type);
    *record = (Type){.name = statement->name->name,
                     .kind = TYPE_RECORD,
                     .members = ARENA_NEW(&masm->program->arena, Members)};
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        if (!add_record_field(masm, record, argument)) {
            statement->name->has_error = true;
            return;
        }
    }
    record->size = record->bits <= 8 ? 1 : record->bits <= 16 ? 2 : 4;
    uint8_t shift = record->bits;
    Member *field = record->members->first;
    for (uint32_t i = 0; field && i < masm->parsed.arguments.count; i++, field = field->next) {
        shift -= field->width;
        field->shift = shift;
        define_field_symbol(masm, field, masm->parsed.arguments.items[i].at);
    }
    masm_define_type(masm, statement->name, record, statement->name_at);
}

const Directive masm_record_directives[] = {
    {"RECORD", BIT_FIELDS, define_record, 0, NEEDS_NAME | ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
