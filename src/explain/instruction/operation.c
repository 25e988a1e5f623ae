/*
 * Says what an instruction does, by filling in the sentence that the table has for its row. The
 * head of encoding/instructions.txt lists the placeholders. For MUL BL,
 *
 *   Multiplies {acc} by {1}, unsigned, and puts the product in {AX|DX:AX|EDX:EAX}
 *
 * becomes "Multiplies AL by BL, unsigned, and puts the product in AX". Sizes and segments are read
 * from the prefix bytes, so that they are right for decoded bytes too.
 */
#include "src/explain/instruction/internal.h"

#include "encoding/decoder.h"
#include "encoding/range.h"

#include <inttypes.h>

/* The mode's size in bytes, or the other size if the instruction has that prefix. */
static unsigned size_after(const Explainer *explainer, uint8_t prefix)
{
    bool is_switched =
        explainer->form->prefix != prefix && has_prefix_byte(explainer->encoding, prefix);
    return (unsigned)(is_switched ? other_bits(explainer) : code_bits(explainer)) / 8;
}

static unsigned operand_size(const Explainer *explainer)
{
    return explainer->form->size == 1 ? 1 : size_after(explainer, BYTE_OPERAND_SIZE);
}

static Register segment_in_use(const Explainer *explainer)
{
    Register segment = usual_segment(explainer);
    for (unsigned i = 0; i < explainer->encoding->opcode_at; i++) {
        Register override = overridden_segment(explainer->encoding->bytes[i]);
        segment = override ? override : segment;
    }
    return segment;
}

/* ---- Operands ---- */

/* A value that only the linker knows goes by its symbol's name. */
static const char *value_text(const Explainer *explainer, int position, int64_t value)
{
    const OperandOrigin *origin = &explainer->subject->origins[position];
    if (origin->is_unlinked) {
        return origin->symbol ? origin->symbol : "an address";
    }
    return number_phrase(explainer, value);
}

static int64_t unsigned_value(const Explainer *explainer, int position)
{
    ValueField field = explainer->encoding->fields[position];
    return (int64_t)load_number(explainer->encoding->bytes + field.at, field.size);
}

/* Signed if the source wrote it so, or if it is a byte that the processor extends. */
static int64_t written_value(const Explainer *explainer, int position, bool is_extended)
{
    bool is_negative = explainer->instruction->operands[position].value < 0;
    return is_extended || is_negative ? final_value(explainer, position)
                                      : unsigned_value(explainer, position);
}

/* "BX+SI+4" */
static const char *offset_text(const Explainer *explainer)
{
    const EffectiveAddress *address = &explainer->address;
    int memory = explainer->memory;
    if (!address->base && !address->index) {
        return value_text(explainer, memory, unsigned_value(explainer, memory));
    }
    const Field *scale = find_field(&explainer->explanation->fields, FIELD_SS);
    int64_t value = written_value(explainer, memory, explainer->encoding->fields[memory].size == 1);
    bool is_unlinked = explainer->subject->origins[memory].is_unlinked;
    return phrase(explainer->explanation, "%s%s%s%s%s%s",
                  address->base ? register_name(address->base) : "",
                  address->base && address->index ? "+" : "",
                  address->index ? register_name(address->index) : "",
                  address->index && scale && scale->value
                      ? phrase(explainer->explanation, "*%u", 1U << scale->value)
                      : "",
                  value > 0 || is_unlinked ? "+" : "",
                  value || is_unlinked ? value_text(explainer, memory, value) : "");
}

/* "DS:[BX+SI+4]" */
static const char *address_text(const Explainer *explainer)
{
    return phrase(explainer->explanation, "%s:[%s]", register_name(segment_in_use(explainer)),
                  offset_text(explainer));
}

static const char *memory_text(const Explainer *explainer, const FormOperand *slot)
{
    const char *size = size_name(slot->size ? slot->size : operand_size(explainer));
    return phrase(explainer->explanation, "the %s at %s", size, address_text(explainer));
}

static const char *pointer_text(const Explainer *explainer)
{
    const Field *selector = find_field(&explainer->explanation->fields, FIELD_SELECTOR);
    const char *offset = value_text(explainer, 0, unsigned_value(explainer, 0));
    return explainer->subject->origins[0].is_unlinked
               ? offset
               : phrase(explainer->explanation, "%s:%s", number_phrase(explainer, selector->value),
                        offset);
}

static const char *operand_text(const Explainer *explainer, int position)
{
    const Operand *operand = &explainer->instruction->operands[position];
    const FormOperand *slot = &explainer->form->slots[position];
    switch (operand->kind) {
    case OPERAND_REGISTER:
        return register_name(operand->reg);
    case OPERAND_MEMORY:
        return memory_text(explainer, slot);
    case OPERAND_TARGET:
        return value_text(explainer, position, (int64_t)target_address(explainer));
    case OPERAND_POINTER:
        return pointer_text(explainer);
    default:
        return value_text(explainer, position,
                          slot->role < ROLE_IMMEDIATE
                              ? operand->value
                              : written_value(explainer, position, slot->role == ROLE_EXTENDED));
    }
}

/* ---- The other placeholders ---- */

/* A coprocessor instruction's memory, or else the register that its last three bits name. */
static const char *rm_text(const Explainer *explainer)
{
    if (explainer->memory != NO_OPERAND) {
        return operand_text(explainer, explainer->memory);
    }
    return phrase(explainer->explanation, "ST(%u)",
                  explainer->encoding->bytes[explainer->encoding->length - 1] & 7U);
}

static const char *accumulator_text(const Explainer *explainer)
{
    static const char *const names[] = {"AL", "AX", "EAX"};
    return names[operand_size(explainer) / 2];
}

static const char *size_text(const Explainer *explainer)
{
    return size_name(operand_size(explainer));
}

static const char *byte_count_text(const Explainer *explainer)
{
    return number_phrase(explainer, operand_size(explainer));
}

static const char *segment_text(const Explainer *explainer)
{
    return register_name(segment_in_use(explainer));
}

/* The table has "equal: ZF = 1", which becomes "ZF = 1 (equal)". */
static const char *condition_text(const Explainer *explainer)
{
    const Field *tttn = find_field(&explainer->explanation->fields, FIELD_TTTN);
    const char *meaning = table_conditions[tttn->value].meaning;
    int name_length = (int)strcspn(meaning, ":");
    return phrase(explainer->explanation, "%s (%.*s)", meaning + name_length + 2, name_length,
                  meaning);
}

/* "si" is SI or ESI by the address size. No prefix changes the width of the stack, or of IP. */
static const char *register_text(const Explainer *explainer, Text name)
{
    bool follows_mode = text_is(name, "sp") || text_is(name, "bp") || text_is(name, "ip");
    bool is_wide =
        follows_mode ? code_bits(explainer) == 32 : size_after(explainer, BYTE_ADDRESS_SIZE) == 4;
    return phrase(explainer->explanation, "%s%c%c", is_wide ? "E" : "", ascii_upper(name.start[0]),
                  ascii_upper(name.start[1]));
}

/* The last choice is for a dword, the one before it for a word, and a third for a byte. */
static const char *choice_text(const Explainer *explainer, Text choices)
{
    const char *end = text_end(choices);
    const char *start = end;
    for (unsigned size = 4;; size /= 2, end = --start) {
        while (start > choices.start && start[-1] != '|') {
            start--;
        }
        if (size == operand_size(explainer) || start == choices.start) {
            return phrase(explainer->explanation, "%.*s", (int)(end - start), start);
        }
    }
}

static const char *placeholder_text(const Explainer *explainer, Text name)
{
    static const struct {
        const char *name;
        const char *(*text)(const Explainer *);
    } placeholders[] = {
        {"acc", accumulator_text}, {"address", address_text}, {"cc", condition_text},
        {"n", byte_count_text},    {"offset", offset_text},   {"rm", rm_text},
        {"seg", segment_text},     {"size", size_text},
    };
    if (memchr(name.start, '|', name.length)) {
        return choice_text(explainer, name);
    }
    if (ascii_is_digit(*name.start)) {
        return operand_text(explainer, *name.start - '1');
    }
    for (size_t i = 0; i < COUNT_OF(placeholders); i++) {
        if (text_is(name, placeholders[i].name)) {
            return placeholders[i].text(explainer);
        }
    }
    return register_text(explainer, name);
}

static void add_filled(Buffer *out, const Explainer *explainer, const char *sentence)
{
    for (const char *open = strchr(sentence, '{'); open; open = strchr(sentence, '{')) {
        const char *close = strchr(open, '}');
        buffer_add_text(out, text_between(sentence, open));
        buffer_add_text(out, text_of(placeholder_text(explainer, text_between(open + 1, close))));
        sentence = close + 1;
    }
    buffer_add_text(out, text_of(sentence));
}

const char *operation_phrase(const Explainer *explainer)
{
    Buffer text = {0};
    add_filled(&text, explainer, table_text(table_rows[explainer->form->row].operation));
    if (is_repeated(explainer->instruction, explainer->form)) {
        add_filled(&text, explainer, ". It does so {cx} times, counting {cx} down to 0");
        if (compares_strings(explainer->form)) {
            buffer_printf(&text, ", but stops after a comparison that gives ZF = %d",
                          (explainer->instruction->prefixes.flags & PREFIX_REPNE) != 0);
        }
    }
    return keep_phrase(explainer->explanation, &text);
}
