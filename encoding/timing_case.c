/* Looks through an instruction's operands and prefixes for what its clock count depends on. */
#include "encoding/timing_case.h"

#include "encoding/encoder/modrm.h"
#include "encoding/fields.h"

bool is_repeated(const Instruction *instruction, const Form *form)
{
    return form->flags & FORM_REPEATS && instruction->prefixes.flags & REPEAT_PREFIXES;
}

static void select_figure(TimingCase *found, unsigned index, unsigned added)
{
    found->figure = (uint8_t)(index + 1);
    found->added = (uint8_t)added;
}

static void note_register(TimingCase *found, Register reg)
{
    if (register_class(reg) == CLASS_CONTROL) {
        const unsigned number = register_number(reg);
        select_figure(found, number ? number - 1 : 0, 0); /* there is no CR1 */
    } else if (register_class(reg) == CLASS_DEBUG) {
        select_figure(found, register_number(reg) > 3, 0);
    }
}

/* The processor takes the nesting level modulo 32. Each level after the first copies a pointer. */
static void note_nesting(TimingCase *found, const Operand *nesting)
{
    enum { PER_LEVEL = 4 };
    const unsigned level = (unsigned)nesting->value % 32;
    select_figure(found, level, level > 1 ? PER_LEVEL * (level - 1) : 0);
}

/* A multiplication ends early: the lowest figure is for 3 bits, and each further bit takes 1. */
static void note_multiplier(TimingCase *found, const Operand *multiplier, unsigned size)
{
    const int64_t value = size == 2 ? (int16_t)multiplier->value : (int32_t)multiplier->value;
    unsigned bits = 0;
    for (int64_t reach = 8; reach < value || reach < -value; reach *= 2) {
        bits++;
    }
    select_figure(found, 0, bits);
}

/* A lone index may be encoded as two registers: [EAX*2] is [EAX+EAX]. */
static bool has_base_and_index(const Instruction *instruction, const Operand *memory)
{
    if (!memory->index) {
        return false;
    }
    EffectiveAddress address;
    address_resolve(instruction, memory, &address);
    return address.base && address.index;
}

static void note_operand(TimingCase *found, const Instruction *instruction, const Form *form,
                         unsigned position)
{
    const Operand *operand = &instruction->operands[position];
    if (operand->kind == OPERAND_REGISTER) {
        note_register(found, operand->reg);
    } else if (operand->kind == OPERAND_MEMORY) {
        found->has_memory = true;
        found->adds_registers |=
            form->slots[position].role == ROLE_RM && has_base_and_index(instruction, operand);
    } else if (operand->kind == OPERAND_IMMEDIATE && !operand->relocatable) {
        if (form->mnemonic == MNEMONIC_IMUL) {
            note_multiplier(found, operand, form->size);
        } else if (position == 1 && form->flags & FORM_NESTS) {
            note_nesting(found, operand);
        }
    }
}

TimingCase timing_case_of(const Instruction *instruction, const Encoding *encoding)
{
    const Form *form = encoding->form;
    if (!form) {
        return (TimingCase){0};
    }
    TimingCase found = {
        .timing = form->timing,
        .has_form = true,
        .is_16_bit = instruction->machine.width == WIDTH_16,
        .repeats = is_repeated(instruction, form),
        .waits = has_prefix_byte(encoding, BYTE_WAIT),
    };
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        note_operand(&found, instruction, form, i);
    }
    return found;
}
