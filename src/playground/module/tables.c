/*
 * Makes the opcode map and the ModR/M and SIB tables by asking the decoder what each byte means, so
 * that they cannot differ from the instruction table.
 */
#include "src/playground/module/tables.h"

#include "encoding/decoder.h"
#include "encoding/encoder/modrm.h"
#include "encoding/messages/terms.h"
#include "src/support/json_writer.h"

enum { TWO_BYTE_ESCAPE = 0x0F, MODRM_TRIALS = 16 };

typedef struct {
    bool is_valid;
    Instruction instruction;
    Encoding encoding;
} DecodedSample;

/* Zeros complete the instruction. */
static DecodedSample decode_sample(Machine machine, const uint8_t *start, size_t count)
{
    uint8_t bytes[MAX_INSTRUCTION] = {0};
    memcpy(bytes, start, count);
    DecodedSample sample;
    sample.is_valid =
        decode(machine, bytes, sizeof bytes, &sample.instruction, &sample.encoding) == DECODED;
    return sample;
}

/* ---- The opcode map ---- */

/* Tries each value of ModR/M's middle field: first with memory, then with a register. */
static DecodedSample try_opcode(Machine machine, bool is_two_byte, uint8_t opcode, unsigned trial)
{
    uint8_t modrm = trial < 8 ? pack_2_3_3(MOD_NO_DISPLACEMENT, trial, register_number(REG_DI))
                              : pack_2_3_3(MOD_REGISTER, trial - 8, 0);
    const uint8_t bytes[] = {TWO_BYTE_ESCAPE, opcode, modrm};
    return decode_sample(machine, bytes + !is_two_byte, sizeof bytes - !is_two_byte);
}

/* The map colours a cell by the first of these fields that its instruction has. */
static const char *colouring_field(const DecodedSample *sample)
{
    static const FieldName names[] = {FIELD_MOD,   FIELD_REL,   FIELD_REG,
                                      FIELD_SREG2, FIELD_SREG3, FIELD_IMM};
    Fields fields = split_fields(&sample->instruction, &sample->encoding);
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (find_field(&fields, names[i])) {
            return field_name(names[i]);
        }
    }
    return field_name(FIELD_OPCODE);
}

static const char *prefix_name(Machine machine, uint8_t byte)
{
    switch (byte) {
    case BYTE_OPERAND_SIZE:
        return machine.width == WIDTH_16 ? "O32" : "O16";
    case BYTE_ADDRESS_SIZE:
        return machine.width == WIDTH_16 ? "A32" : "A16";
    case BYTE_LOCK:
        return "LOCK";
    case BYTE_REP:
        return "REP";
    case BYTE_REPNE:
        return "REPNE";
    default:
        return register_name(overridden_segment(byte));
    }
}

static void add_sample(Buffer *out, const DecodedSample *sample)
{
    Buffer outline = {0};
    add_form_outline(&outline, sample->encoding.form);
    json_open(out, NULL, '{');
    json_string(out, "name", mnemonic_info(sample->instruction.mnemonic)->name);
    json_text(out, "form", buffer_text(&outline));
    json_string(out, "field", colouring_field(sample));
    json_bytes(out, "bytes", sample->encoding.bytes, sample->encoding.length);
    json_close(out, '}');
    buffer_free(&outline);
}

/* An example of each mnemonic that has the opcode: several for a group, none if it is undefined. */
static void add_samples(Buffer *out, Machine machine, bool is_two_byte, uint8_t opcode)
{
    bool is_listed[MNEMONIC_COUNT] = {false};
    for (unsigned trial = 0; trial < MODRM_TRIALS; trial++) {
        DecodedSample sample = try_opcode(machine, is_two_byte, opcode, trial);
        if (sample.is_valid && !is_listed[sample.instruction.mnemonic]) {
            is_listed[sample.instruction.mnemonic] = true;
            add_sample(out, &sample);
        }
    }
}

static void add_opcode_map(Buffer *out, const char *key, Machine machine, bool is_two_byte)
{
    json_open(out, key, '[');
    for (unsigned opcode = 0; opcode <= UINT8_MAX; opcode++) {
        const char *prefix = is_two_byte ? NULL : prefix_name(machine, (uint8_t)opcode);
        bool is_escape = !is_two_byte && opcode == TWO_BYTE_ESCAPE;
        json_open(out, NULL, '{');
        json_string(out, "prefix", prefix);
        json_string(out, "leads_to", is_escape ? "two_byte" : NULL);
        json_open(out, "samples", '[');
        if (!prefix && !is_escape) {
            add_samples(out, machine, is_two_byte, (uint8_t)opcode);
        }
        json_close(out, ']');
        json_close(out, '}');
    }
    json_close(out, ']');
}

/* ---- ModR/M and SIB ---- */

/* The bytes that come before the one that a table is about: those of a MOV to a register. */
typedef struct {
    uint8_t bytes[MAX_ENCODED];
    uint8_t length;
} LeadingBytes;

static LeadingBytes leading_bytes(Machine machine, Register base, bool keeps_modrm)
{
    machine.cpu = CPU_386;
    Register target = machine.width == WIDTH_16 ? REG_AX : REG_EAX;
    Instruction move = {
        .mnemonic = MNEMONIC_MOV,
        .machine = machine,
        .operand_count = 2,
        .operands = {{.kind = OPERAND_REGISTER, .reg = target},
                     {.kind = OPERAND_MEMORY, .reg = base, .forces_sib = keeps_modrm}}};
    Encoding encoding;
    encode(&move, &encoding);
    LeadingBytes leading = {.length = (uint8_t)(encoding.length - 1)};
    memcpy(leading.bytes, encoding.bytes, leading.length);
    return leading;
}

static DecodedSample decode_after(Machine machine, LeadingBytes leading, uint8_t byte)
{
    leading.bytes[leading.length] = byte;
    return decode_sample(machine, leading.bytes, leading.length + 1U);
}

/* As in "AL AX EAX": what a register number means at each operand size. */
static void add_register_names(Buffer *out, unsigned number)
{
    Buffer names = {0};
    buffer_printf(&names, "%s %s %s", register_name((Register)(REG_AL + number)),
                  register_name((Register)(REG_AX + number)),
                  register_name((Register)(REG_EAX + number)));
    json_text(out, NULL, buffer_text(&names));
    buffer_free(&names);
}

/* As in "[BX+SI+disp8]". */
static void add_address_name(Buffer *out, const DecodedSample *sample)
{
    Fields fields = split_fields(&sample->instruction, &sample->encoding);
    const Field *displacement = find_field(&fields, FIELD_DISP);
    const Operand *memory = &sample->instruction.operands[1];
    Buffer name = {0};
    if (find_field(&fields, FIELD_SS)) {
        buffer_printf(&name, "+SIB");
    } else if (memory->reg) {
        buffer_printf(&name, "+%s", register_name(memory->reg));
    }
    if (memory->index && !find_field(&fields, FIELD_SS)) {
        buffer_printf(&name, "+%s", register_name(memory->index));
    }
    if (displacement) {
        buffer_printf(&name, "+disp%u", displacement->bits.width);
    }
    buffer_add_char(&name, ']');
    name.bytes[0] = '[';
    json_text(out, NULL, buffer_text(&name));
    buffer_free(&name);
}

static void add_modrm_table(Buffer *out, const char *key, Machine machine, Register base)
{
    LeadingBytes leading = leading_bytes(machine, base, false);
    json_open(out, key, '{');
    json_bytes(out, "leading", leading.bytes, leading.length);
    json_open(out, "middle", '[');
    for (unsigned reg = 0; reg < 8; reg++) {
        add_register_names(out, reg);
    }
    json_close(out, ']');
    json_open(out, "outer", '[');
    for (unsigned row = 0; row < 32; row++) {
        DecodedSample sample = decode_after(machine, leading, pack_2_3_3(row / 8, 0, row % 8));
        if (row / 8 == MOD_REGISTER) {
            add_register_names(out, row % 8);
        } else {
            add_address_name(out, &sample);
        }
    }
    json_close(out, ']');
    json_close(out, '}');
}

static void add_sib_table(Buffer *out, Machine machine)
{
    LeadingBytes leading = leading_bytes(machine, REG_EAX, true);
    json_open(out, "sib", '{');
    json_bytes(out, "leading", leading.bytes, leading.length);
    json_open(out, "bases", '[');
    for (unsigned base = 0; base < 8; base++) {
        DecodedSample sample = decode_after(machine, leading, pack_2_3_3(1, 0, base));
        json_string(out, NULL,
                    sample.instruction.operands[1].reg ? register_name((Register)(REG_EAX + base))
                                                       : "EBP, or none if mod is 00");
    }
    json_close(out, ']');
    json_open(out, "indexes", '[');
    for (unsigned row = 0; row < 32; row++) {
        DecodedSample sample = decode_after(machine, leading, pack_2_3_3(row / 8, row % 8, 0));
        Register index = sample.instruction.operands[1].index;
        Buffer name = {0};
        buffer_printf(&name, "%s*%u", index ? register_name(index) : "", 1U << row / 8);
        json_text(out, NULL, index ? buffer_text(&name) : text_of("no index"));
        buffer_free(&name);
    }
    json_close(out, ']');
    json_close(out, '}');
}

void json_tables(Buffer *out, Machine machine)
{
    machine.ceiling = CPU_386;
    add_opcode_map(out, "one_byte", machine, false);
    add_opcode_map(out, "two_byte", machine, true);
    add_modrm_table(out, "modrm16", machine, REG_BX);
    add_modrm_table(out, "modrm32", machine, REG_EBX);
    add_sib_table(out, machine);
}

/* ---- An instruction's cells ---- */

static const char *table_of_byte(const Explanation *explanation, unsigned at)
{
    const Encoding *encoding = &explanation->subject.encoding;
    const Field *mod = find_field(&explanation->fields, FIELD_MOD);
    const Field *scale = find_field(&explanation->fields, FIELD_SS);
    if (at <= encoding->opcode_at) {
        return "one_byte";
    }
    if (at == encoding->opcode_at + 1U && encoding->bytes[at - 1] == TWO_BYTE_ESCAPE) {
        return "two_byte";
    }
    if (mod && mod->bits.byte == at) {
        bool is_switched = has_prefix_byte(encoding, BYTE_ADDRESS_SIZE);
        bool is_wide = explanation->subject.instruction.machine.width == WIDTH_32;
        return is_wide != is_switched ? "modrm32" : "modrm16";
    }
    return scale && scale->bits.byte == at ? "sib" : "";
}

void json_cells(Buffer *out, const Explanation *explanation)
{
    json_open(out, "cells", '[');
    for (unsigned at = 0; at < explanation->subject.encoding.length; at++) {
        json_string(out, NULL, table_of_byte(explanation, at));
    }
    json_close(out, ']');
}
