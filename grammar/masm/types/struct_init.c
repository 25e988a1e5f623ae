/*
 * Emits an instance of a structure or union. It walks the fields and the list of initializers side
 * by side. A field takes its item of the list, or its default if that item is omitted:
 *
 *   point STRUCT
 *   x     DW 1
 *   y     DW 2
 *   point ENDS
 *         point <,5>     ; 01 00 05 00
 *
 * Only the first field of a union is initialized. Gaps that alignment leaves are reserved space.
 */
#include "grammar/masm/types/struct_init.h"

#include "grammar/masm/directives/data.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/types/members.h"
#include "src/ir/build.h"
#include "src/ir/speculation.h"

typedef struct {
    Masm *masm;
    Location at;
    uint64_t offset;       /* how many bytes have been emitted */
    uint64_t pending_bits; /* of DBIT fields, not yet emitted; the lowest come first */
    unsigned pending_count;
} InstanceWriter;

/* Emits bytes while at least `min_bits` are pending: 8 for whole bytes only, 1 for all. */
static void flush_bits(InstanceWriter *writer, unsigned min_bits)
{
    while (writer->pending_count >= min_bits) {
        uint8_t byte = (uint8_t)writer->pending_bits;
        add_bytes(writer->masm->program, &byte, 1, writer->at);
        writer->pending_bits >>= 8;
        writer->pending_count -= writer->pending_count < 8 ? writer->pending_count : 8;
        writer->offset++;
    }
}

static void pad_to(InstanceWriter *writer, uint64_t offset)
{
    flush_bits(writer, 1);
    if (offset > writer->offset) {
        add_reserved(writer->masm->program, offset - writer->offset, writer->at);
        writer->offset = offset;
    }
}

static void add_dbit_field(InstanceWriter *writer, const Member *member, const Initializer *given)
{
    int64_t bits = member->default_bits;
    if (member->shift == 0) {
        pad_to(writer, member->offset);
    }
    if (given && given->kind == INITIALIZER_VALUE) {
        const int64_t largest = ((int64_t)1 << member->width) - 1;
        masm_speculate_in_range(writer->masm, given->value, 0, largest, "this field's value",
                                &bits);
    } else if (given && (given->kind == INITIALIZER_DUP || given->kind == INITIALIZER_LIST)) {
        masm_error(writer->masm, given->value.at, "a DBIT field takes one number");
    }
    writer->pending_bits |= (uint64_t)bits << writer->pending_count;
    writer->pending_count += member->width;
    flush_bits(writer, 8);
}

/* A nested STRUCT or UNION has no initializers of its own, so its fields' defaults are used. */
static void add_defaults(Masm *masm, const Member *member)
{
    static const Initializer no_values = {.span = 1, .kind = INITIALIZER_LIST};
    if (member->defaults) {
        masm_add_initializers(masm, member->type, member->defaults,
                              member->defaults + member->default_count);
    } else {
        masm_add_instance(masm, member->type, &no_values);
    }
}

/* The elements `from` up to `to` of an array's default, counted from the list at hand. */
typedef struct {
    int64_t from;
    int64_t to;
} Slice;

/* Emits the part of a list of initializers that lies in the slice. A DUP or a string may be cut. */
static void add_slice(Masm *masm, const Type *type, const Initializer *first,
                      const Initializer *end, Slice slice)
{
    for (const Initializer *item = first; item < end && slice.to > 0; item += item->span) {
        const Initializer *next = item + item->span;
        const int64_t count = (int64_t)masm_count_initializers(masm, type, item, next);
        const int64_t from = slice.from > 0 ? slice.from : 0;
        const int64_t to = slice.to < count ? slice.to : count;
        if (from == 0 && to == count) {
            masm_add_initializers(masm, type, item, next);
        } else if (from < to && item->kind != INITIALIZER_DUP) {
            add_bytes(masm->program, masm_initializer_string(item)->text.start + from,
                      (size_t)(to - from), item->value.at);
        } else if (from < to && item->span == 2 && item[1].kind == INITIALIZER_UNKNOWN) {
            add_reserved(masm->program, (uint64_t)(to - from) * type->size, item->value.at);
        } else if (from < to) {
            const int64_t unit = (int64_t)masm_count_initializers(masm, type, item + 1, next);
            for (int64_t copy = unit ? from - from % unit : to;
                 copy < to && input_count_expansion(&masm->pass.input, 1, 0, item->value.at);
                 copy += unit) {
                add_slice(masm, type, item + 1, next, (Slice){from - copy, to - copy});
            }
        }
        slice = (Slice){slice.from - count, slice.to - count};
    }
}

/*
 * Elements that an override leaves out keep their defaults. The exception, in MASM, is a short
 * string over a default that starts with a string: the rest is blanks.
 */
static void add_remainder(Masm *masm, const Member *member, Slice slice, bool was_string,
                          Location at)
{
    if (!was_string || masm->pass.dialect.overrides_keep_tail ||
        !masm_initializer_string(member->defaults) || member->type->size != 1) {
        add_slice(masm, member->type, member->defaults, member->defaults + member->default_count,
                  slice);
        return;
    }
    for (int64_t i = slice.from; i < slice.to && input_count_expansion(&masm->pass.input, 0, 1, at);
         i++) {
        add_bytes(masm->program, " ", 1, at);
    }
}

/* The item of a field's default that gives the element `index`, or NULL. */
static const Initializer *default_element(Masm *masm, const Member *member, uint64_t index)
{
    const Initializer *item = member->defaults;
    const Initializer *end = item + member->default_count;
    while (item < end) {
        const Initializer *next = item + item->span;
        const uint64_t count = masm_count_initializers(masm, member->type, item, next);
        if (index >= count) {
            index -= count;
            item = next;
        } else if (item->kind == INITIALIZER_DUP) {
            const uint64_t unit = masm_count_initializers(masm, member->type, ++item, next);
            index = unit ? index % unit : 0;
            end = next;
        } else {
            return item;
        }
    }
    return NULL;
}

static bool is_compound(const Type *type)
{
    return type && (type->kind == TYPE_STRUCTURE || type->kind == TYPE_RECORD);
}

typedef VECTOR(Initializer) Initializers;

/*
 * Appends `given`, with what it leaves out taken from `fallback`; either may be NULL. For a field
 * that was defined as "point <3,4>", the value <,9> becomes <3,9>. `type` is NULL for an array.
 */
static void merge(Initializers *out, const Type *type, const Initializer *given,
                  const Initializer *fallback)
{
    if (!given || (given->kind == INITIALIZER_DEFAULT && fallback)) {
        given = fallback;
        fallback = NULL;
    }
    if (!is_compound(type) || !fallback || given->kind != INITIALIZER_LIST ||
        fallback->kind != INITIALIZER_LIST) {
        for (uint32_t i = 0; i < given->span; i++) {
            *VECTOR_ADD(out) = given[i];
        }
        return;
    }
    const uint32_t list = out->count;
    *VECTOR_ADD(out) = *given;
    const Member *member = type->members->first;
    for (uint32_t g = 1, f = 1; g < given->span || f < fallback->span;) {
        const Initializer *item = g < given->span ? given + g : NULL;
        const Initializer *spare = f < fallback->span ? fallback + f : NULL;
        merge(out, member && member->count == 1 ? member->type : NULL, item, spare);
        g += item ? item->span : 0;
        f += spare ? spare->span : 0;
        member = member ? member->next : NULL;
    }
    out->items[list].span = out->count - list;
}

/* Emits the items that are given for a field. One that is omitted keeps its default. */
static void add_elements(Masm *masm, const Member *member, const Initializer *first,
                         const Initializer *end)
{
    int64_t done = 0;
    for (const Initializer *item = first; item < end; item += item->span) {
        if (item->kind == INITIALIZER_DEFAULT && member->defaults) {
            add_remainder(masm, member, (Slice){done, done + 1}, false, item->value.at);
        } else if (item->kind == INITIALIZER_LIST && member->defaults) {
            Initializers merged = {0};
            merge(&merged, member->type, item, default_element(masm, member, (uint64_t)done));
            masm_add_initializers(masm, member->type, merged.items, merged.items + merged.count);
            VECTOR_FREE(&merged);
        } else {
            masm_add_initializers(masm, member->type, item, item + item->span);
        }
        done += (int64_t)masm_count_initializers(masm, member->type, item, item + item->span);
    }
}

/*
 * Emits `given` in place of the default. A list holds the elements of an array, unless the field
 * is a single structure or record: then the list is that one value.
 */
static void add_override(Masm *masm, const Member *member, const Initializer *given)
{
    bool is_array =
        given->kind == INITIALIZER_LIST && (member->count > 1 || !is_compound(member->type));
    const Initializer *first = is_array ? given + 1 : given;
    const Initializer *end = given + given->span;
    const Literal *string = masm_initializer_string(first);
    /* An empty string supplies no bytes at all. */
    if (string && !string->text.length && first + 1 == end && member->type->size == 1) {
        add_remainder(masm, member, (Slice){0, member->count}, true, given->value.at);
        return;
    }
    /* An empty list, as the inner one of <<>>, keeps the default. */
    if (is_array && first->kind == INITIALIZER_DEFAULT && given->span == 2) {
        add_defaults(masm, member);
        return;
    }
    uint64_t count = masm_count_initializers(masm, member->type, first, end);
    if (count > member->count) {
        masm_error(masm, given->value.at,
                   "this is too long for its field: %llu elements, where there is room for %u",
                   (unsigned long long)count, member->count);
        return;
    }
    if (given->kind == INITIALIZER_VALUE && !string && member->count > 1 &&
        masm->pass.dialect.scoped_fields) {
        report_warning(masm->program->diagnostics, WARNING_LAX, given->value.at,
                       "this value sets only the first element of an array; put it in angle "
                       "brackets, with any others");
    }
    add_elements(masm, member, first, end);
    if (count < member->count && member->defaults) {
        add_remainder(masm, member, (Slice){(int64_t)count, member->count}, string != NULL,
                      given->value.at);
    }
}

/* `given` is NULL if the list has run out. */
static void add_member(InstanceWriter *writer, const Member *member, const Initializer *given)
{
    if (member->type->kind == TYPE_BIT) {
        add_dbit_field(writer, member, given);
        return;
    }
    pad_to(writer, member->offset);
    if (!given || given->kind == INITIALIZER_DEFAULT) {
        add_defaults(writer->masm, member);
    } else {
        add_override(writer->masm, member, given);
    }
    writer->offset += (uint64_t)member->count * member->type->size;
}

void masm_add_instance(Masm *masm, const Type *structure, const Initializer *list)
{
    const Members *members = structure->members;
    const Initializer *end = list + list->span;
    const Initializer *given = list + 1;
    InstanceWriter writer = {.masm = masm, .at = list->value.at};
    if (members->has_backward_org) {
        masm_error(masm, writer.at,
                   "cannot define a variable of type %s: an ORG makes its fields overlap",
                   structure->name);
        return;
    }
    /* Each field counts toward the limit on expansions: nested structures multiply quickly. */
    for (const Member *member = members->first;
         member && input_count_expansion(&masm->pass.input, 1, 0, writer.at);
         member = members->is_union ? NULL : member->next) {
        add_member(&writer, member, given < end ? given : NULL);
        given += given < end ? given->span : 0;
    }
    pad_to(&writer, structure->size);
    /* Extra commas at the end of the list are allowed. */
    while (given < end && given->kind == INITIALIZER_DEFAULT) {
        given++;
    }
    if (given < end && !masm->pass.input.stopped) {
        masm_error(masm, given->value.at, "%s has no field left for this value", structure->name);
    }
}
