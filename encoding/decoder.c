/*
 * The decoder. It reads the prefixes, then searches the whole table for forms whose fixed bits
 * match the next bytes, and reads the operands as each of them describes.
 *
 * Several forms can match. It keeps the one whose name and operands account for most of the
 * prefixes: in 16-bit code, 66 6A 05 is better shown as PUSHD 5 than as PUSH 5 with a stray 66h.
 */
#include "encoding/decoder.h"

#include "encoding/encoder/encode_form.h"
#include "encoding/encoder/modrm.h"
#include "encoding/operand_class.h"
#include "encoding/range.h"
#include "src/support/buffer.h"

#include <string.h>

/*
 * The state of decoding the bytes as one form. They are padded with zeros, so reading needs no
 * bounds check: a length beyond the real count shows afterwards that the input was truncated.
 */
typedef struct {
    uint8_t bytes[2 * MAX_ENCODED];
    Prefixes prefixes;
    Width width;
    Width address_width;
    Cpu ceiling;
    Instruction instruction;
    Encoding encoding;
    unsigned score; /* higher is better; 0 if no form matched */
} DecodeAttempt;

Register overridden_segment(uint8_t byte)
{
    const uint8_t *found = memchr(segment_prefixes, byte, sizeof segment_prefixes);
    return found ? (Register)(REG_ES + (found - segment_prefixes)) : REG_NONE;
}

/* False if the byte is no prefix. Of two prefixes of one kind, the later wins. */
static bool read_prefix(DecodeAttempt *attempt, uint8_t byte)
{
    Prefixes *prefixes = &attempt->prefixes;
    Width other = attempt->instruction.machine.width == WIDTH_16 ? WIDTH_32 : WIDTH_16;
    if (byte == BYTE_OPERAND_SIZE) {
        attempt->width = prefixes->operand_width = other;
    } else if (byte == BYTE_ADDRESS_SIZE) {
        attempt->address_width = prefixes->address_width = other;
    } else if (byte == BYTE_LOCK) {
        prefixes->flags |= PREFIX_LOCK;
    } else if (byte == BYTE_REP || byte == BYTE_REPNE) {
        prefixes->flags &= PREFIX_LOCK;
        prefixes->flags |= byte == BYTE_REP ? PREFIX_REP : PREFIX_REPNE;
    } else if (overridden_segment(byte)) {
        prefixes->segment = overridden_segment(byte);
    } else {
        return false;
    }
    return true;
}

static uint64_t read_number(DecodeAttempt *attempt, unsigned size)
{
    attempt->encoding.length += (uint8_t)size;
    return load_number(attempt->bytes + attempt->encoding.length - size, size);
}

static uint64_t read_value_field(DecodeAttempt *attempt, unsigned position, unsigned size)
{
    attempt->encoding.fields[position] = (ValueField){attempt->encoding.length, (uint8_t)size};
    return read_number(attempt, size);
}

/* The mask for a register's number, before it is moved to its place. */
static unsigned field_mask(const FormOperand *slot)
{
    /* Only sreg2 is narrower than three bits, and only it is at bit 3 of a first byte. */
    return slot->place == 1 << 3 ? 3 : 7;
}

/* A mask of the bits that identify a form: all its bytes, less the fields that operands fill. */
static uint32_t fixed_bits(const Form *form)
{
    uint32_t mask = (uint32_t)(((uint64_t)1 << 8 * form->length) - 1);
    for (unsigned i = 0; i < MAX_OPERANDS; i++) {
        mask &= ~(form->slots[i].place * field_mask(&form->slots[i]));
    }
    if (form->flags & FORM_MODRM) {
        uint32_t mod_and_rm = pack_2_3_3(3, 0, 7);
        uint32_t variable = form->flags & FORM_ANY_DIGIT ? UINT8_MAX : mod_and_rm;
        mask &= ~(variable << 8 * (form->length - 1));
    }
    return mask;
}

/*
 * encoder/modrm.c draws the byte. A redundant SIB byte is noted, so that it encodes back the same.
 */
static void read_sib(DecodeAttempt *attempt, unsigned mod, Operand *operand)
{
    uint8_t sib = (uint8_t)read_number(attempt, 1);
    unsigned scale = 1U << top_2_bits(sib);
    unsigned index = middle_3_bits(sib);
    unsigned base = bottom_3_bits(sib);
    bool has_base = base != SIB_NO_BASE || mod != MOD_NO_DISPLACEMENT;
    operand->reg = has_base ? (Register)(REG_EAX + base) : REG_NONE;
    if (index == SIB_NO_INDEX) {
        operand->forces_sib = operand->reg != REG_ESP;
        return;
    }
    operand->index = (Register)(REG_EAX + index);
    operand->scale = scale > 1 || !has_base ? (uint8_t)scale : 0;
    operand->keep_scale = !has_base && operand->scale <= 2;
}

static void read_address_registers(DecodeAttempt *attempt, unsigned mod, unsigned rm,
                                   Operand *operand)
{
    bool is_16_bit = attempt->address_width == WIDTH_16;
    if (mod == MOD_NO_DISPLACEMENT && rm == (is_16_bit ? RM_DIRECT_16 : RM_DIRECT_32)) {
        return;
    }
    if (is_16_bit) {
        operand->reg = address_pairs[rm].base;
        operand->index = address_pairs[rm].index;
    } else if (rm == RM_SIB) {
        read_sib(attempt, mod, operand);
    } else {
        operand->reg = (Register)(REG_EAX + rm);
    }
}

/* A displacement that is longer than it need be sets min_field_size, to encode back the same. */
static void read_displacement(DecodeAttempt *attempt, unsigned position, unsigned mod)
{
    Operand *operand = &attempt->instruction.operands[position];
    unsigned size = mod == MOD_BYTE_DISPLACEMENT ? 1 : 0;
    if (mod == MOD_FULL_DISPLACEMENT || !operand->reg) {
        size = attempt->address_width;
    }
    uint64_t value = read_value_field(attempt, position, size);
    operand->value = size && operand->reg ? sign_extended(value, size) : (int64_t)value;
    if (!operand->reg && !operand->index) {
        operand->address_width = attempt->prefixes.address_width;
    }
    EffectiveAddress shortest;
    address_resolve(&attempt->instruction, operand, &shortest);
    operand->min_field_size = shortest.displacement_size < size ? (uint8_t)size : 0;
}

static void start_memory(DecodeAttempt *attempt, const Form *form, unsigned position)
{
    Operand *operand = &attempt->instruction.operands[position];
    *operand = (Operand){.kind = OPERAND_MEMORY,
                         .size = form->slots[position].size,
                         .segment = attempt->prefixes.segment};
    if (form->flags & FORM_FAR) {
        operand->distance = DISTANCE_FAR;
        operand->size =
            preferences(&attempt->instruction)->far_is_stated ? form->size : operand->size;
    } else if (table_mnemonics[form->mnemonic].traits & TRAIT_FAR) {
        operand->distance = DISTANCE_NEAR;
    }
}

static void read_string_operand(DecodeAttempt *attempt, const Form *form, unsigned position)
{
    Operand *operand = &attempt->instruction.operands[position];
    Role role = form->slots[position].role;
    start_memory(attempt, form, position);
    operand->reg = string_register(role, attempt->address_width);
    operand->segment = role == ROLE_DESTINATION ? REG_ES : operand->segment;
}

static void read_value(DecodeAttempt *attempt, const Form *form, unsigned position)
{
    const FormOperand *slot = &form->slots[position];
    Operand *operand = &attempt->instruction.operands[position];
    uint64_t value = read_value_field(attempt, position, slot->size);
    *operand = (Operand){.kind = OPERAND_IMMEDIATE, .value = (int64_t)value};
    if (slot->role == ROLE_EXTENDED) {
        operand->value = sign_extended(value, 1);
    } else if (slot->role == ROLE_RELATIVE) {
        operand->kind = OPERAND_TARGET;
        operand->value = sign_extended(value, slot->size) + attempt->encoding.length;
    } else if (slot->role == ROLE_POINTER) {
        operand->kind = OPERAND_POINTER;
        operand->selector = (uint16_t)read_number(attempt, 2);
    }
    if (operand->kind != OPERAND_IMMEDIATE && form->width) {
        operand->size = attempt->prefixes.operand_width;
    }
}

/* False if it names a register that does not exist. */
static bool read_operand(DecodeAttempt *attempt, const Form *form, unsigned position, uint32_t bits)
{
    const FormOperand *slot = &form->slots[position];
    Operand *operand = &attempt->instruction.operands[position];
    uint8_t modrm = (uint8_t)(bits >> 8 * (form->length - 1));
    unsigned mod = form->flags & FORM_ANY_MOD ? MOD_REGISTER : top_2_bits(modrm);
    if (slot->role == ROLE_RM && mod != MOD_REGISTER) {
        start_memory(attempt, form, position);
        read_address_registers(attempt, mod, bottom_3_bits(modrm), operand);
        read_displacement(attempt, position, mod);
    } else if (slot->role == ROLE_OFFSET) {
        start_memory(attempt, form, position);
        read_displacement(attempt, position, MOD_NO_DISPLACEMENT);
    } else if (is_string_role(slot->role)) {
        read_string_operand(attempt, form, position);
    } else if (slot->role == ROLE_CONSTANT) {
        *operand = (Operand){.kind = OPERAND_IMMEDIATE, .value = slot->first};
    } else if (slot->role >= ROLE_IMMEDIATE) {
        read_value(attempt, form, position);
    } else {
        /* The encoder multiplied the number by its place. */
        unsigned number = slot->place ? bits / slot->place & field_mask(slot) : 0;
        *operand = (Operand){.kind = OPERAND_REGISTER, .reg = (Register)(slot->first + number)};
        return register_name(operand->reg);
    }
    return true;
}

static bool has_memory(const Instruction *instruction)
{
    return instruction->operands[0].kind == OPERAND_MEMORY ||
           instruction->operands[1].kind == OPERAND_MEMORY;
}

/* Whether the mnemonic and the operands show the operand size, with no O16 or O32 before them. */
static bool implies_operand_size(const DecodeAttempt *attempt, const Form *form)
{
    if (form->width) {
        bool is_lone_value =
            form->slots[0].role == ROLE_IMMEDIATE || form->slots[0].role == ROLE_EXTENDED;
        return !is_lone_value || !attempt->prefixes.operand_width || form->flags & FORM_SUFFIXED;
    }
    return !attempt->prefixes.operand_width &&
           (!form_width(&attempt->instruction, form) || attempt->width == WIDTH_16);
}

/*
 * Scores the form by how many prefixes its name and operands imply. The others stay in the
 * instruction as explicit prefixes, if the style can write them.
 */
static void account_for_prefixes(DecodeAttempt *attempt, const Form *form)
{
    Instruction *instruction = &attempt->instruction;
    bool memory = has_memory(instruction);
    bool width = implies_operand_size(attempt, form);
    bool address = memory || form->address_width || !attempt->prefixes.address_width;
    bool segment = memory || !attempt->prefixes.segment;
    bool is_plain = !memory || !(table_mnemonics[form->mnemonic].traits & TRAIT_STRING);
    bool is_last_choice = preferences(instruction)->follows_nasm_attributes &&
                          table_indexes[form->mnemonic].nasm_last & set_of(form);
    is_plain = is_plain && !is_last_choice;
    attempt->score = 1 + 2U * width + 2U * address + 2U * segment + is_plain;
    /* The newer meaning beats any other: F3 90 is PAUSE, not REP NOP, and 0F 07 is SYSRET. */
    attempt->score += form->cpu > CPU_386 ? 8 : 0;

    Prefixes *prefixes = &instruction->prefixes;
    prefixes->flags = attempt->prefixes.flags;
    /* NASM takes WAIT for a prefix, and would move it before any others. */
    if (preferences(instruction)->takes_any_prefix && form->mnemonic != MNEMONIC_WAIT) {
        prefixes->operand_width = width ? WIDTH_UNSTATED : attempt->width;
        prefixes->address_width = address ? WIDTH_UNSTATED : attempt->address_width;
        prefixes->segment = segment ? REG_NONE : attempt->prefixes.segment;
    } else if (!(form->flags & FORM_REPEATS)) {
        prefixes->flags &= PREFIX_LOCK;
    }
    if (prefixes->flags & PREFIX_REP && compares_strings(form)) {
        prefixes->flags = (uint8_t)((prefixes->flags & ~PREFIX_REP) | PREFIX_REPE);
    }
}

static bool exists_in_style(const Instruction *instruction, const Form *form)
{
    if (!preferences(instruction)->follows_nasm_attributes) {
        return !(form->flags & FORM_NASM_ONLY);
    }
    /* NASM ignores the suffix of RETW n. */
    return !(table_mnemonics[form->mnemonic].traits & TRAIT_NOT_NASM) &&
           !(form->flags & FORM_SUFFIXED && form->slots[0].role);
}

/* If the form has a mandatory prefix, takes that from the prefixes. False if it is not there. */
static bool take_mandatory_prefix(DecodeAttempt *attempt, const Form *form)
{
    Prefixes *prefixes = &attempt->prefixes;
    if (form->prefix == BYTE_REP && prefixes->flags & PREFIX_REP) {
        prefixes->flags &= PREFIX_LOCK;
    } else if (form->prefix == BYTE_OPERAND_SIZE && prefixes->operand_width) {
        prefixes->operand_width = WIDTH_UNSTATED;
        attempt->width = attempt->instruction.machine.width;
    } else {
        return !form->prefix;
    }
    return true;
}

static bool has_spare_prefix(const DecodeAttempt *attempt, const Form *form)
{
    return attempt->prefixes.flags & REPEAT_PREFIXES ||
           (attempt->prefixes.operand_width && !form->width);
}

/* Later processors gave new meanings to some old bytes. With a ceiling, the old ones stand. */
static bool is_too_new(const DecodeAttempt *attempt, const Form *form)
{
    return form->cpu > CPU_386 && cpu_capped(form->cpu, attempt->ceiling) != form->cpu;
}

static bool opcode_matches(const DecodeAttempt *attempt, const Form *form, uint32_t bits)
{
    /* No operand goes in the top two bits of the first byte, so they reject most forms cheaply. */
    enum { ALWAYS_FIXED = 0xC0 };
    uint32_t different = bits ^ form->bits;
    if (!(form->flags & FORM_DECODED) || different & ALWAYS_FIXED || different & fixed_bits(form)) {
        return false;
    }
    return exists_in_style(&attempt->instruction, form) && !is_too_new(attempt, form) &&
           (!form->width || form->width == attempt->width) &&
           (!form->address_width || form->address_width == attempt->address_width);
}

static bool read_form(DecodeAttempt *attempt, const Form *form, uint32_t bits)
{
    Instruction *instruction = &attempt->instruction;
    if (!take_mandatory_prefix(attempt, form) ||
        (form->flags & FORM_NO_PREFIX && has_spare_prefix(attempt, form))) {
        return false;
    }
    instruction->mnemonic = form->mnemonic;
    attempt->encoding.form = form;
    read_number(attempt, form->length);
    for (unsigned i = 0; i < MAX_OPERANDS && form->slots[i].role; i++) {
        instruction->operand_count++;
        if (!read_operand(attempt, form, i, bits)) {
            return false;
        }
    }
    account_for_prefixes(attempt, form);
    return forms_matching(instruction) & set_of(form);
}

/* States a size or NEAR if without it the encoder would choose a shorter form. */
static void keep_long_form(Instruction *instruction, const Form *form)
{
    Encoding shortest;
    if (!instruction->operand_count || !encode(instruction, &shortest)) {
        return;
    }
    unsigned last = instruction->operand_count - 1U;
    Operand *operand = &instruction->operands[last];
    if (operand->kind == OPERAND_TARGET && shortest.form != form) {
        operand->distance = DISTANCE_NEAR;
    } else if (operand->kind == OPERAND_IMMEDIATE &&
               shortest.form->slots[last].size < form->slots[last].size) {
        operand->size = form->slots[last].size;
    }
}

/* How many bytes it takes to tell that an opcode is none of the table's. */
static uint8_t undefined_length(uint32_t bits)
{
    unsigned known = 0;
    for (const Form *form = table_forms; form < table_forms + table_form_count; form++) {
        uint32_t different = (bits ^ form->bits) & fixed_bits(form);
        unsigned agreeing = different ? lowest_bit(different) / 8 : form->length - 1U;
        known = form->flags & FORM_DECODED && agreeing > known ? agreeing : known;
    }
    return (uint8_t)(known + 1);
}

static DecodeAttempt best_attempt(const DecodeAttempt *start)
{
    uint32_t bits = (uint32_t)load_number(start->bytes + start->encoding.opcode_at, 4);
    DecodeAttempt best = *start;
    for (const Form *form = table_forms; form < table_forms + table_form_count; form++) {
        if (opcode_matches(start, form, bits)) {
            DecodeAttempt attempt = *start;
            if (read_form(&attempt, form, bits) && attempt.score > best.score) {
                best = attempt;
            }
        }
    }
    if (!best.score) {
        best.encoding.length += undefined_length(bits);
    }
    return best;
}

static DecodeResult result_of(const DecodeAttempt *attempt, size_t count)
{
    const Form *form = attempt->encoding.form;
    if (attempt->encoding.length > MAX_INSTRUCTION && count >= MAX_INSTRUCTION) {
        return DECODED_TOO_LONG;
    }
    if (attempt->encoding.length > count) {
        return DECODED_TRUNCATED;
    }
    if (!form) {
        return DECODED_UNDEFINED;
    }
    bool lockable = form->flags & FORM_LOCKABLE && has_memory(&attempt->instruction);
    return attempt->prefixes.flags & PREFIX_LOCK && !lockable ? DECODED_BAD_LOCK : DECODED;
}

DecodeResult decode(Machine machine, const uint8_t *bytes, size_t count, Instruction *instruction,
                    Encoding *encoding)
{
    count = count < MAX_INSTRUCTION ? count : MAX_INSTRUCTION;
    DecodeAttempt attempt = {.width = machine.width, .address_width = machine.width};
    attempt.instruction.machine =
        (Machine){machine.width, CPU_ANY, FPU_387, machine.style, .privileged = true};
    attempt.ceiling = machine.ceiling;
    for (size_t i = 0; i < count; i++) {
        attempt.bytes[i] = bytes[i];
    }
    while (read_prefix(&attempt, attempt.bytes[attempt.encoding.length])) {
        attempt.encoding.opcode_at = ++attempt.encoding.length;
    }
    attempt = best_attempt(&attempt);
    DecodeResult result = result_of(&attempt, count);
    const Form *form = attempt.encoding.form;
    if (result == DECODED) {
        keep_long_form(&attempt.instruction, form);
    } else if (form && attempt.encoding.opcode_at + form->length > count) {
        attempt.encoding.form = NULL;
    }
    *instruction = attempt.instruction;
    *encoding = attempt.encoding;
    encoding->length = encoding->length < count ? encoding->length : (uint8_t)count;
    memcpy(encoding->bytes, attempt.bytes, encoding->length);
    return result;
}
