/*
 * Finds out why bytes are undefined by changing one field of their ModR/M byte, and decoding them
 * again. 8E C8 is undefined, but with 000 in the middle field it is MOV ES, AX; so it is the MOV
 * to segment register 001, which is CS.
 */
#include "src/explain/decode/invalid_operand.h"

#include "encoding/decoder.h"
#include "encoding/encoder/modrm.h"

/* The bytes with another ModR/M byte, and what they decode to. */
typedef struct {
    Machine machine;
    uint8_t bytes[MAX_INSTRUCTION];
    size_t count;
    unsigned modrm_at;
    Instruction instruction;
    Encoding encoding;
} Variant;

static bool decodes_with(Variant *variant, uint8_t modrm)
{
    variant->bytes[variant->modrm_at] = modrm;
    DecodeResult result = decode(variant->machine, variant->bytes, variant->count,
                                 &variant->instruction, &variant->encoding);
    const Form *form = variant->encoding.form;
    return result == DECODED && form && form->flags & FORM_MODRM &&
           variant->encoding.opcode_at + form->length == variant->modrm_at + 1U;
}

/* The position of the operand that an sreg3 or eee field names, or NO_OPERAND. */
static int special_register(const Variant *variant)
{
    const Fields fields = split_fields(&variant->instruction, &variant->encoding);
    const Field *field = find_field(&fields, FIELD_SREG3);
    field = field ? field : find_field(&fields, FIELD_EEE);
    return field ? (int)lowest_bit(field->operands) : NO_OPERAND;
}

/* The variant has a valid register of the class that `number` was meant for. */
static const char *register_phrase(const Variant *variant, unsigned number,
                                   Explanation *explanation)
{
    const Register valid = variant->instruction.operands[special_register(variant)].reg;
    if (register_class(valid) != CLASS_SEGMENT) {
        return phrase(explanation, "MOV with %.2s%u, which faults: the processor lacks it",
                      register_name(valid), number);
    }
    return number == register_number(REG_CS)
               ? "MOV CS, which faults: only a far JMP, CALL or RET, or an interrupt, loads CS"
               : phrase(explanation, "MOV with segment register %u, which faults: there is none",
                        number);
}

const char *invalid_operand_phrase(Machine machine, const uint8_t *bytes, size_t count,
                                   Explanation *explanation)
{
    Encoding *encoding = &explanation->subject.encoding;
    Variant variant = {.machine = machine,
                       .count = count < MAX_INSTRUCTION ? count : MAX_INSTRUCTION};
    memcpy(variant.bytes, bytes, variant.count);
    variant.modrm_at = encoding->length - 1U;
    const uint8_t modrm = bytes[variant.modrm_at];
    /* Every kind of special register has a number 0 or a number 6. */
    for (unsigned number = 0; number <= 6; number += 6) {
        if (decodes_with(&variant, pack_2_3_3(top_2_bits(modrm), number, bottom_3_bits(modrm))) &&
            special_register(&variant) != NO_OPERAND) {
            encoding->length = variant.encoding.length;
            memcpy(encoding->bytes, bytes, encoding->length);
            return register_phrase(&variant, middle_3_bits(modrm), explanation);
        }
    }
    /* Later processors use the register forms of 0F 01 and the like for other instructions. */
    if (top_2_bits(modrm) == MOD_REGISTER &&
        decodes_with(&variant, pack_2_3_3(MOD_NO_DISPLACEMENT, middle_3_bits(modrm), 0))) {
        const Form *form = variant.encoding.form;
        if (!form->fpu && form->cpu <= CPU_386 &&
            (form->length == 2 || !table_rows[form->row].group)) {
            return phrase(explanation, "%s%s with a register, which faults: it needs memory",
                          mnemonic_info(form->mnemonic)->name,
                          form->flags & FORM_FAR ? " FAR" : "");
        }
    }
    return NULL;
}
