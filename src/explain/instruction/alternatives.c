/*
 * Finds the other encodings of an instruction. It removes whatever the source stated only to force
 * an encoding, and then has the encoder try each other form that matches, each size of
 * displacement, and a SIB byte. ADD AX, 1 has three:
 *
 *   05 01 00       the accumulator's own opcode
 *   83 C0 01       ModR/M and a sign-extended byte
 *   81 C0 01 00    ModR/M and a word
 */
#include "src/explain/instruction/internal.h"

#include "encoding/encoder/encode_form.h"
#include "encoding/operand_class.h"

/*
 * The instruction with its linked values, and without SHORT, STRICT and the like, which only choose
 * an encoding. Sizes that affect what it does are made explicit, so that other forms keep them.
 */
static Instruction unconstrained(const Explainer *explainer)
{
    Instruction instruction = *explainer->instruction;
    instruction.machine.long_forms = 0;
    for (int i = 0; i < instruction.operand_count; i++) {
        Operand *operand = &instruction.operands[i];
        if (operand->relocatable && !explainer->subject->origins[i].is_unlinked) {
            operand->relocatable = false;
            operand->value = final_value(explainer, i) +
                             (operand->kind == OPERAND_TARGET ? explainer->encoding->length : 0);
        }
        if (operand->kind == OPERAND_MEMORY) {
            operand->size = operand->distance ? operand->size : explainer->form->slots[i].size;
            operand->address_width =
                explainer->address.width ? explainer->address.width : operand->address_width;
        } else if (operand->kind == OPERAND_IMMEDIATE) {
            bool gives_width = instruction.operand_count == 1 &&
                               explainer->form->slots[0].role != ROLE_NUMBER &&
                               explainer->form->slots[0].role != ROLE_CONSTANT;
            *operand = (Operand){.kind = OPERAND_IMMEDIATE,
                                 .value = operand->value,
                                 .relocatable = operand->relocatable,
                                 .size = gives_width ? explainer->form->size : 0,
                                 .loose_size = true};
        } else if (operand->kind == OPERAND_TARGET) {
            operand->distance = DISTANCE_UNSTATED;
            operand->min_field_size = 0;
        }
    }
    return instruction;
}

/* Ignores the prefixes. */
static bool same_bytes(const Encoding *a, const Encoding *b)
{
    size_t length = (size_t)(a->length - a->opcode_at);
    return length == (size_t)(b->length - b->opcode_at) &&
           memcmp(a->bytes + a->opcode_at, b->bytes + b->opcode_at, length) == 0;
}

/* Adds an encoding, unless it is the chosen one or is listed, and marks a newer processor's. */
static void add_alternative(const Explainer *explainer, const Encoding *encoding, const char *note)
{
    Explanation *explanation = explainer->explanation;
    bool is_new = !same_bytes(encoding, explainer->encoding);
    VECTOR_EACH(const Alternative, earlier, &explanation->alternatives) {
        is_new &= !same_bytes(encoding, &earlier->encoding);
    }
    Cpu cpu = encoding_cpu(explainer->instruction, encoding);
    if (cpu > encoding_cpu(explainer->instruction, explainer->encoding)) {
        note = phrase(explanation, "%s (%s and later)", note, cpu_name(cpu));
    }
    if (is_new) {
        *VECTOR_ADD(&explanation->alternatives) = (Alternative){*encoding, note};
    }
}

/* How another form differs: by a bit of the same table row, or else as a different row. */
static const char *form_note(const Explainer *explainer, const Instruction *instruction,
                             const Encoding *other)
{
    const Form *form = other->form;
    Fields fields = split_fields(instruction, other);
    const Field *d = find_field(&fields, FIELD_D);
    const Field *s = find_field(&fields, FIELD_S);
    if (form->slots[0].role == ROLE_RELATIVE) {
        return form->width ? "a near jump" : "a short jump";
    }
    if (form->row == explainer->form->row && (d || s)) {
        return phrase(explainer->explanation, "%s = %u", d ? "d" : "s", (d ? d : s)->value);
    }
    return phrase(explainer->explanation, "%s%s", outline_phrase(explainer, form),
                  s && s->value ? " with s = 1" : "");
}

static Width width_in_effect(const Instruction *instruction, const Form *form)
{
    Width width = form_width(instruction, form);
    return width ? width : natural_width(instruction);
}

/* Two forms that take the same operands may still differ in operand size, or as near and far. */
static bool is_equivalent(const Instruction *instruction, const Form *a, const Form *b)
{
    return width_in_effect(instruction, a) == width_in_effect(instruction, b) &&
           !((a->flags ^ b->flags) & FORM_FAR);
}

static void add_other_forms(const Explainer *explainer, const Instruction *instruction)
{
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    for (FormSet forms = forms_matching(instruction) & index->encodable; forms;
         forms = without_first(forms)) {
        const Form *form = first_form(index, forms);
        Encoding other;
        if (form != explainer->form && is_equivalent(instruction, form, explainer->form) &&
            encode_in_form(instruction, form, &other)) {
            add_alternative(explainer, &other, form_note(explainer, instruction, &other));
        }
    }
}

/* Tries each size of displacement, and then adding or removing the SIB byte. */
static void add_other_addresses(const Explainer *explainer, Instruction instruction)
{
    Operand *memory = &instruction.operands[explainer->memory];
    Encoding other;
    /* A byte is no alternative for an address that only the linker knows. */
    const uint8_t sizes[] = {0, !memory->relocatable, explainer->address.width};
    uint8_t chosen = explainer->encoding->fields[explainer->memory].size;
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        memory->min_field_size = sizes[i];
        if (encode_in_form(&instruction, explainer->form, &other) &&
            other.fields[explainer->memory].size != chosen) {
            int bits = 8 * other.fields[explainer->memory].size;
            add_alternative(explainer, &other,
                            bits ? phrase(explainer->explanation, "%d-bit displacement", bits)
                                 : "no displacement");
        }
    }
    memory->min_field_size = chosen;
    memory->forces_sib = !memory->forces_sib;
    if (encode_in_form(&instruction, explainer->form, &other) &&
        other.length - other.opcode_at !=
            explainer->encoding->length - explainer->encoding->opcode_at) {
        add_alternative(explainer, &other,
                        memory->forces_sib ? "a SIB byte with no index" : "no SIB byte");
    }
}

void find_alternatives(const Explainer *explainer)
{
    /* A direct far jump or call has one form, and its selector may await relocation. */
    if (explainer->form->slots[0].role == ROLE_POINTER) {
        return;
    }
    Instruction instruction = unconstrained(explainer);
    add_other_forms(explainer, &instruction);
    if (explainer->address.width) {
        add_other_addresses(explainer, instruction);
    }
}
