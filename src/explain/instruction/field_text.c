/*
 * Says in a few words what each bit field of an instruction means, with one function for each kind
 * of field. In 8B C3, MOV AX, BX, the d bit gets "reg is the destination", and mod gets "r/m is a
 * register". The fields have the names that Intel's data sheet gives them.
 */
#include "src/explain/instruction/internal.h"

#include "encoding/decoder.h"
#include "encoding/range.h"

#include <inttypes.h>

/* The first operand that the field encodes. */
static int operand_of(const Field *field)
{
    return field->operands ? (int)lowest_bit(field->operands) : 0;
}

/* ---- Prefixes ---- */

static bool is_repeat(uint32_t byte)
{
    return byte == BYTE_REP || byte == BYTE_REPNE;
}

/* Of two prefixes of the same group, such as two segment overrides, the later one wins. */
static bool is_superseded(const Explainer *explainer, const Field *prefix)
{
    for (unsigned i = prefix->bits.byte + 1U; i < explainer->encoding->opcode_at; i++) {
        uint8_t later = explainer->encoding->bytes[i];
        if (later == prefix->value || (is_repeat(later) && is_repeat(prefix->value)) ||
            (overridden_segment(later) && overridden_segment((uint8_t)prefix->value))) {
            return true;
        }
    }
    return false;
}

/*
 * Whether the operand size matters to the opcode: some mnemonic for it implies a size, as RETD does
 * for RET, or it is a relative jump.
 */
static bool can_have_width(const Form *form)
{
    for (const Form *other = table_forms; other < table_forms + table_form_count; other++) {
        if (other->bits == form->bits && other->width && other->row == form->row) {
            return true;
        }
    }
    return form->slots[0].role == ROLE_RELATIVE;
}

/* MOVSB has no operands, but MOVS, which has the same opcode, shows whether it reads a source. */
static bool reads_string_source(const Form *form)
{
    for (const Form *other = table_forms; other < table_forms + table_form_count; other++) {
        for (unsigned i = 0; other->bits == form->bits && i < MAX_OPERANDS; i++) {
            if (other->slots[i].role == ROLE_SOURCE || other->slots[i].role == ROLE_TABLE) {
                return true;
            }
        }
    }
    return false;
}

bool is_mandatory_prefix(const Explainer *explainer, const Field *prefix)
{
    return explainer->form && explainer->form->prefix == prefix->value &&
           !is_superseded(explainer, prefix);
}

bool prefix_has_effect(const Explainer *explainer, const Field *prefix)
{
    const Form *form = explainer->form;
    if (!form || is_superseded(explainer, prefix)) {
        return !form;
    }
    if (is_mandatory_prefix(explainer, prefix)) {
        return true;
    }
    bool has_memory = explainer->memory != NO_OPERAND;
    switch (prefix->value) {
    case BYTE_OPERAND_SIZE:
        return form->size != 1 && can_have_width(form);
    case BYTE_ADDRESS_SIZE:
        return has_memory || form->address_width || form->flags & FORM_REPEATS ||
               reads_string_source(form) || form->flags & (FORM_COUNTS | FORM_POINTER_IN_EAX);
    case BYTE_REP:
    case BYTE_REPNE:
        return form->flags & FORM_REPEATS;
    case BYTE_LOCK:
    case BYTE_WAIT:
        return true;
    default:
        return (has_memory && form->mnemonic != MNEMONIC_LEA) || reads_string_source(form) ||
               form->mnemonic == MNEMONIC_MONITOR;
    }
}

static const char *repeat_meaning(const Explainer *explainer, const Field *field)
{
    if (!explainer->form || !compares_strings(explainer->form)) {
        return field->value == BYTE_REP ? "REP: repeat, counting down to 0" : "REPNE: repeat";
    }
    return field->value == BYTE_REP ? "REPE: repeat while equal, counting down to 0"
                                    : "REPNE: repeat while not equal, counting down to 0";
}

static const char *prefix_purpose(const Explainer *explainer, const Field *field)
{
    if (is_mandatory_prefix(explainer, field)) {
        return phrase(explainer->explanation, "mandatory: part of the opcode of %s",
                      explainer->name);
    }
    int code = code_bits(explainer);
    switch (field->value) {
    case BYTE_OPERAND_SIZE:
        return phrase(explainer->explanation, "%d-bit operand in %d-bit code",
                      other_bits(explainer), code);
    case BYTE_ADDRESS_SIZE:
        return phrase(explainer->explanation, "%d-bit address in %d-bit code",
                      other_bits(explainer), code);
    case BYTE_LOCK:
        return "LOCK: hold the bus from the read to the write";
    case BYTE_WAIT:
        return "WAIT, an instruction of its own, comes first";
    case BYTE_REP:
    case BYTE_REPNE:
        return repeat_meaning(explainer, field);
    default:
        return phrase(explainer->explanation, "segment override: %s",
                      register_name(overridden_segment((uint8_t)field->value)));
    }
}

static const char *prefix_meaning(const Explainer *explainer, const Field *field)
{
    return phrase(explainer->explanation, "%s%s", prefix_purpose(explainer, field),
                  prefix_has_effect(explainer, field) ? "" : "; no effect here");
}

/* ---- The opcode ---- */

/* The middle field of ModR/M when it extends the opcode: the manual's "/digit". */
static const char *digit_meaning(const Explainer *explainer, const Field *field)
{
    if (explainer->form->flags & FORM_ANY_DIGIT) {
        return "unused";
    }
    uint32_t digit = field->value;
    return phrase(explainer->explanation, "%u%u%u is %s", digit >> 2, digit >> 1 & 1, digit & 1,
                  explainer->name);
}

/* An opcode may be spread over two bytes and part of ModR/M, so this is one piece of it. */
static const char *opcode_meaning(const Explainer *explainer, const Field *field)
{
    const Form *form = explainer->form;
    const Row *row = &table_rows[form->row];
    unsigned byte = field->bits.byte - explainer->encoding->opcode_at;
    bool has_modrm = form->flags & FORM_MODRM;
    if (has_modrm && byte + 1 == form->length) {
        return digit_meaning(explainer, field);
    }
    if (field->bits.bit + field->bits.width < 8) {
        return "the rest of the opcode";
    }
    if (byte == 0 && (form->fpu || form->mnemonic == MNEMONIC_ESC)) {
        return "escape: 11011 hands it to the coprocessor";
    }
    if (byte + 1 + has_modrm < form->length) {
        return byte ? "a third opcode byte follows" : "a second opcode byte follows";
    }
    if (find_field(&explainer->explanation->fields, FIELD_TTTN)) {
        return table_text(row->title);
    }
    return row->group ? table_text(row->group) : explainer->name;
}

static const char *direction_meaning(const Explainer *explainer, const Field *field)
{
    const char *which = explainer->form->flags & FORM_ANY_MOD ? "eee" : "reg";
    return phrase(explainer->explanation, "%s is the %s", which,
                  field->value ? "destination" : "source");
}

static const char *width_meaning(const Explainer *explainer, const Field *field)
{
    const Form *form = explainer->form;
    if (form->mnemonic == MNEMONIC_MOVSX || form->mnemonic == MNEMONIC_MOVZX) {
        return field->value ? "the source is a word" : "the source is a byte";
    }
    return field->value
               ? phrase(explainer->explanation, "full size: a %s here", size_name(form->size))
               : "byte size";
}

static const char *sign_meaning(const Explainer *explainer, const Field *field)
{
    if (explainer->form->size == 1) {
        return "nothing to extend: the operands are bytes";
    }
    return field->value ? "the immediate is one byte, sign-extended"
                        : "the immediate has the full size";
}

static const char *register_meaning(const Explainer *explainer, const Field *field)
{
    return register_name(explainer->instruction->operands[operand_of(field)].reg);
}

static const char *condition_meaning(const Explainer *explainer, const Field *field)
{
    (void)explainer;
    return table_conditions[field->value].meaning;
}

/* ---- The address ---- */

static const char *mod_meaning(const Explainer *explainer, const Field *field)
{
    if (explainer->memory == NO_OPERAND) {
        return field->value == MOD_REGISTER ? "r/m is a register"
                                            : "ignored: r/m is a register anyway";
    }
    if (field->value == MOD_NO_DISPLACEMENT) {
        return explainer->address.base ? "memory, with no displacement"
                                       : "memory; here the address has no base register";
    }
    int bits = 8 * explainer->encoding->fields[explainer->memory].size;
    return phrase(explainer->explanation, "%s %d-bit displacement follows", bits == 8 ? "an" : "a",
                  bits);
}

/* Adds the default segment that the base register selects: "[BP+SI], so SS". */
static const char *base_phrase(const Explainer *explainer, const char *registers)
{
    const Operand *memory = &explainer->instruction->operands[explainer->memory];
    bool is_overridden = memory->segment && memory->segment != explainer->address.segment;
    if (explainer->form->mnemonic == MNEMONIC_LEA) {
        return registers;
    }
    return phrase(
        explainer->explanation, "%s, so %s%s", registers, register_name(explainer->address.segment),
        is_overridden || explainer->instruction->prefixes.segment ? " but for the override" : "");
}

static const char *rm_meaning(const Explainer *explainer, const Field *field)
{
    const EffectiveAddress *address = &explainer->address;
    if (explainer->memory == NO_OPERAND) {
        return register_meaning(explainer, field);
    }
    if (address->has_sib) {
        return "a SIB byte follows";
    }
    if (!address->base) {
        return base_phrase(explainer, "with mod 00, a direct address");
    }
    return base_phrase(explainer, phrase(explainer->explanation, "[%s%s%s]",
                                         register_name(address->base), address->index ? "+" : "",
                                         address->index ? register_name(address->index) : ""));
}

static const char *scale_meaning(const Explainer *explainer, const Field *field)
{
    return explainer->address.index
               ? phrase(explainer->explanation, "the index counts x%u", 1U << field->value)
               : "no index to scale";
}

static const char *index_meaning(const Explainer *explainer, const Field *field)
{
    (void)field;
    return explainer->address.index ? register_name(explainer->address.index) : "no index";
}

static const char *base_meaning(const Explainer *explainer, const Field *field)
{
    (void)field;
    Register base = explainer->address.base;
    return base_phrase(explainer, base ? register_name(base) : "with mod 00, no base");
}

/* ---- Values ---- */

/* Adds the symbol that the value came from, and a reminder of the byte order. */
static const char *value_phrase(const Explainer *explainer, const Field *field, const char *value)
{
    const OperandOrigin *origin = &explainer->subject->origins[operand_of(field)];
    const char *symbol = field->bits.name == FIELD_SELECTOR ? NULL : origin->symbol;
    if (origin->is_unlinked) {
        value = "left for the linker";
    }
    return phrase(explainer->explanation, "%s%s%s%s%s", value, symbol ? " (" : "",
                  symbol ? symbol : "", symbol ? ")" : "",
                  field->bits.width > 8 && !origin->is_unlinked ? ", low byte first" : "");
}

static const char *plain_meaning(const Explainer *explainer, const Field *field)
{
    return value_phrase(explainer, field, number_phrase(explainer, field->value));
}

static const char *displacement_meaning(const Explainer *explainer, const Field *field)
{
    int64_t value = final_value(explainer, operand_of(field));
    if (!explainer->address.base && !explainer->address.index) {
        return phrase(explainer->explanation, "the address: %s", plain_meaning(explainer, field));
    }
    /* A variable's address reads better with no sign. */
    bool is_address =
        field->bits.width > 8 && explainer->instruction->operands[operand_of(field)].value >= 0;
    value = is_address ? field->value : value;
    return value_phrase(explainer, field,
                        phrase(explainer->explanation, "%s%s", value < 0 ? "" : "+",
                               number_phrase(explainer, value)));
}

/* A sign-extended byte is shown with its full value: "-1, which becomes FFFFh". */
static const char *immediate_meaning(const Explainer *explainer, const Field *field)
{
    int position = operand_of(field);
    int64_t value = final_value(explainer, position);
    Explanation *explanation = explainer->explanation;
    const char *text = number_phrase(explainer, field->value);
    if (explainer->form->slots[position].role == ROLE_EXTENDED && explainer->form->size > 1) {
        int digits = 2 * explainer->form->size;
        uint32_t extended = (uint32_t)value & UINT32_MAX >> (32 - 4 * digits);
        text = phrase(explanation, "%" PRId64 ", which becomes %0*" PRIX32 "h", value, digits,
                      extended);
    } else if (field->value > 9) {
        bool is_negative = explainer->instruction->operands[position].value < 0;
        text =
            phrase(explanation, "%s = %" PRId64, text, is_negative ? value : (int64_t)field->value);
    }
    return value_phrase(explainer, field, text);
}

static const char *distance_meaning(const Explainer *explainer, const Field *field)
{
    return value_phrase(explainer, field,
                        phrase(explainer->explanation, "%+" PRId64 ", to %s",
                               final_value(explainer, 0),
                               number_phrase(explainer, (int64_t)target_address(explainer))));
}

const char *field_meaning(const Explainer *explainer, const Field *field)
{
    static const char *(*const meanings[])(const Explainer *, const Field *) = {
        [FIELD_PREFIX] = prefix_meaning,  [FIELD_OPCODE] = opcode_meaning,
        [FIELD_D] = direction_meaning,    [FIELD_W] = width_meaning,
        [FIELD_S] = sign_meaning,         [FIELD_REG] = register_meaning,
        [FIELD_SREG2] = register_meaning, [FIELD_SREG3] = register_meaning,
        [FIELD_TTTN] = condition_meaning, [FIELD_EEE] = register_meaning,
        [FIELD_MOD] = mod_meaning,        [FIELD_RM] = rm_meaning,
        [FIELD_SS] = scale_meaning,       [FIELD_INDEX] = index_meaning,
        [FIELD_BASE] = base_meaning,      [FIELD_DISP] = displacement_meaning,
        [FIELD_IMM] = immediate_meaning,  [FIELD_REL] = distance_meaning,
        [FIELD_OFFSET] = plain_meaning,   [FIELD_SELECTOR] = plain_meaning,
    };
    return meanings[field->bits.name](explainer, field);
}
