/*
 * Generates test instructions from the instruction table. For each form, in 16-bit and 32-bit code,
 * it lists candidates for each operand (every register that fits, a sample of all the addressing
 * modes, numbers at the edges of their ranges) and visits their combinations.
 */
#include "tests/unit/enumerate_forms.h"

#include "encoding/messages/encode_error.h"
#include "encoding/operand_class.h"
#include "src/explain/decode/disassemble.h"
#include "src/module/syntax_words.h"
#include "src/support/vector.h"

#include <check.h>

typedef VECTOR(Operand) Operands;

typedef struct {
    const FormEnumeration *settings;
    const Form *form;
    Instruction instruction;
    Operands addresses;
    Operands choices[MAX_OPERANDS];
    size_t turn;
} Enumerator;

Machine full_machine(Width width, Style style)
{
    return (Machine){width, CPU_ANY, FPU_387, style, .privileged = true};
}

bool lacks_modrm(const Instruction *instruction)
{
    Mnemonic mnemonic = instruction->mnemonic;
    return !instruction->operand_count &&
           (mnemonic == MNEMONIC_UD0 || mnemonic == MNEMONIC_UD1 || mnemonic == MNEMONIC_UD2B);
}

void fail_at(const Instruction *instruction, const uint8_t *bytes, size_t length,
             const char *problem)
{
    Buffer text = {0};
    spell_instruction(&text, instruction);
    buffer_printf(&text, " in %d-bit code:", 8 * instruction->machine.width);
    for (size_t i = 0; i < length; i++) {
        buffer_printf(&text, " %02X", bytes[i]);
    }
    ck_abort_msg("%s: %s", buffer_string(&text), problem);
}

Encoding must_encode(const Instruction *instruction)
{
    Encoding encoding;
    if (!encode(instruction, &encoding)) {
        Buffer why = {0};
        encode_error_describe(instruction, &encoding.error, syntax_words(instruction), &why, &why);
        fail_at(instruction, NULL, 0, buffer_string(&why));
    }
    return encoding;
}

static void add_address(Operands *addresses, unsigned first, unsigned second, unsigned scale)
{
    static const int64_t displacements[] = {0, 127, 128, -128, -129, 0x7FFF, -0x76543210};
    static const Register segments[] = {REG_ES, REG_CS, REG_SS, REG_DS, REG_FS, REG_GS, 0,
                                        0,      0,      0,      0,      0,      0};
    bool is_wide = first >= REG_EAX || second >= REG_EAX;
    for (size_t i = 0; i < COUNT_OF(displacements) - !is_wide; i++) {
        Operand address = {.kind = OPERAND_MEMORY,
                           .value = displacements[i],
                           .reg = (Register)first,
                           .index = (Register)second,
                           .scale = (uint8_t)scale,
                           .segment = segments[addresses->count % COUNT_OF(segments)]};
        *VECTOR_ADD(addresses) = address;
    }
}

static Operands every_address(void)
{
    Operands addresses = {0};
    for (unsigned base = REG_BX; base <= REG_BP; base += 2) {
        add_address(&addresses, base, REG_NONE, 0);
        add_address(&addresses, base == REG_BX ? REG_SI : REG_DI, REG_NONE, 0);
        for (unsigned index = REG_SI; index <= REG_DI; index++) {
            add_address(&addresses, base, index, 0);
            add_address(&addresses, index, base, 0);
        }
    }
    for (unsigned number = 0; number <= 8; number++) {
        Register base = number < 8 ? (Register)(REG_EAX + number) : REG_NONE;
        add_address(&addresses, base, REG_NONE, 0);
        for (unsigned index = REG_EAX; index <= REG_EDI; index++) {
            if (base && (base != REG_ESP || index != REG_ESP)) {
                add_address(&addresses, base, index, 0);
            }
            for (unsigned scale = base ? 2 : 1; scale <= 8 && index != REG_ESP; scale *= 2) {
                add_address(&addresses, base, index, scale);
            }
        }
    }
    return addresses;
}

static bool takes(const Form *form, unsigned position, OperandClass operand_class)
{
    return forms_taking(&table_indexes[form->mnemonic], position, operand_class) & set_of(form);
}

static void offer_memory(Enumerator *enumerator, unsigned position, Operand memory)
{
    const Form *form = enumerator->form;
    memory.size = form->slots[position].size;
    if (table_mnemonics[form->mnemonic].traits & TRAIT_FAR) {
        memory.distance = form->flags & FORM_FAR ? DISTANCE_FAR : DISTANCE_NEAR;
    }
    if (memory.distance == DISTANCE_FAR && enumerator->settings->style == STYLE_NASM) {
        memory.size = form->width;
    }
    *VECTOR_ADD(&enumerator->choices[position]) = memory;
}

static void offer_addresses(Enumerator *enumerator, unsigned position)
{
    Role role = enumerator->form->slots[position].role;
    if (is_string_role(role)) {
        for (unsigned i = 0; i < 4; i++) {
            Register segment = role == ROLE_DESTINATION ? REG_ES : REG_FS;
            offer_memory(enumerator, position,
                         (Operand){.kind = OPERAND_MEMORY,
                                   .reg = string_register(role, i & 1 ? WIDTH_32 : WIDTH_16),
                                   .segment = i & 2 ? segment : REG_NONE});
        }
        return;
    }
    size_t step =
        enumerator->form->mnemonic == MNEMONIC_LEA ? 1 : enumerator->settings->address_stride;
    for (size_t i = enumerator->turn++ % step; role == ROLE_RM && i < enumerator->addresses.count;
         i += step) {
        offer_memory(enumerator, position, enumerator->addresses.items[i]);
    }
    /* The 16-bit addresses are few, and would often be passed over. */
    offer_memory(enumerator, position, enumerator->addresses.items[enumerator->turn % 72]);
    offer_memory(enumerator, position, (Operand){.kind = OPERAND_MEMORY, .value = 0xFFFF});
    offer_memory(enumerator, position, (Operand){.kind = OPERAND_MEMORY, .segment = REG_GS});
}

static void offer_numbers(Enumerator *enumerator, unsigned position, int64_t min, int64_t max)
{
    static const int64_t edges[] = {0,      1,      3,      63,         127,        128,
                                    255,    -1,     -128,   -129,       0x7FFF,     0xFF7F,
                                    0xFF80, 0xFFFF, -32768, 0xFFFFFF7F, 0xFFFFFF80, -0x80000000LL};
    const Form *form = enumerator->form;
    Operand number = {.kind = OPERAND_IMMEDIATE};
    if (form->mnemonic == MNEMONIC_PUSH && form->width != enumerator->instruction.machine.width) {
        number.size = form->width;
        number.loose_size = enumerator->settings->style == STYLE_NASM;
    }
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        number.value = edges[i];
        if (number.value >= min && number.value <= max) {
            *VECTOR_ADD(&enumerator->choices[position]) = number;
        }
    }
}

static void offer_targets(Enumerator *enumerator)
{
    const Form *form = enumerator->form;
    bool is_foreign = form->width && form->width != enumerator->instruction.machine.width;
    int64_t length =
        form->address_width && form->address_width != enumerator->instruction.machine.width ? 3 : 2;
    const int64_t distances[] = {0, length + 127, length - 128, length + 128, length - 129, 30000};
    for (size_t i = 0; i < (form->width ? COUNT_OF(distances) : 3); i++) {
        Operand target = {.kind = OPERAND_TARGET, .value = distances[i]};
        if (form->slots[0].role == ROLE_POINTER) {
            target = (Operand){.kind = OPERAND_POINTER, .value = distances[i] & 0xFFFF};
            target.selector = (uint16_t)(i * 0x3333);
        }
        target.size = is_foreign ? form->width : 0;
        *VECTOR_ADD(&enumerator->choices[0]) = target;
    }
}

static void offer_operands(Enumerator *enumerator, unsigned position)
{
    const Form *form = enumerator->form;
    const FormOperand *slot = &form->slots[position];
    enumerator->choices[position].count = 0;
    for (unsigned reg = REG_AL; reg < REG_LIMIT; reg++) {
        if (register_name((Register)reg) && takes(form, position, register_operand_classes[reg])) {
            *VECTOR_ADD(&enumerator->choices[position]) =
                (Operand){.kind = OPERAND_REGISTER, .reg = (Register)reg};
        }
    }
    if (takes(form, position, OPCLASS_M)) {
        offer_addresses(enumerator, position);
    } else if (slot->role == ROLE_CONSTANT) {
        offer_numbers(enumerator, position, slot->first, slot->first);
    } else if (slot->role == ROLE_ESCAPE) {
        offer_numbers(enumerator, position, 0, 63);
    } else if (slot->role >= ROLE_RELATIVE) {
        offer_targets(enumerator);
    } else if (slot->role >= ROLE_IMMEDIATE) {
        int64_t limit = (int64_t)1 << 8 * (slot->role == ROLE_NUMBER ? slot->size : form->size);
        offer_numbers(enumerator, position, slot->role == ROLE_NUMBER ? 0 : -limit / 2, limit - 1);
    }
}

static bool mixes_address_sizes(const Instruction *instruction)
{
    const Operand *operands = instruction->operands;
    return operands[0].kind == OPERAND_MEMORY && operands[1].kind == OPERAND_MEMORY &&
           register_class(operands[0].reg) != register_class(operands[1].reg);
}

/* Two short lists are paired in every way; of longer ones, each choice is used at least once. */
static void visit_combinations(Enumerator *enumerator)
{
    Instruction *instruction = &enumerator->instruction;
    size_t product = 1;
    size_t longest = 1;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        product *= enumerator->choices[i].count;
        longest = enumerator->choices[i].count > longest ? enumerator->choices[i].count : longest;
    }
    bool is_complete =
        product <= 64 || (enumerator->settings->address_stride == 1 && product < 400);
    for (size_t turn = 0; turn < (is_complete ? product : longest); turn++) {
        size_t rest = turn;
        for (unsigned i = 0; i < instruction->operand_count; i++) {
            size_t count = enumerator->choices[i].count;
            instruction->operands[i] = enumerator->choices[i].items[rest % count];
            rest =
                is_complete ? rest / count : turn + turn / 8 * (count == longest) * (longest > 64);
        }
        if (!mixes_address_sizes(instruction)) {
            enumerator->settings->visit(instruction, enumerator->form,
                                        enumerator->settings->context);
        }
    }
}

static void enumerate_form(Enumerator *enumerator, Width width)
{
    const Form *form = enumerator->form;
    Instruction *instruction = &enumerator->instruction;
    *instruction = (Instruction){.mnemonic = form->mnemonic,
                                 .machine = full_machine(width, enumerator->settings->style)};
    for (unsigned i = 0; i < MAX_OPERANDS && form->slots[i].role; i++) {
        offer_operands(enumerator, instruction->operand_count++);
    }
    visit_combinations(enumerator);
    if (form->flags & FORM_REPEATS) {
        for (unsigned prefix = PREFIX_REP; prefix <= PREFIX_REPNE; prefix <<= 1) {
            instruction->prefixes.flags = (uint8_t)prefix;
            visit_combinations(enumerator);
        }
    } else if (form->flags & FORM_LOCKABLE) {
        unsigned memory = form->slots[0].role == ROLE_RM ? 0 : 1;
        instruction->prefixes.flags = PREFIX_LOCK;
        instruction->operands[!memory] =
            instruction->operand_count > 1 ? enumerator->choices[!memory].items[0] : (Operand){0};
        instruction->operands[memory] =
            enumerator->choices[memory].items[enumerator->choices[memory].count - 3];
        enumerator->settings->visit(instruction, form, enumerator->settings->context);
    }
}

/* Whether source in that syntax can ask for the form. */
static bool is_writable_in(const Form *form, Style style)
{
    const FormIndex *index = &table_indexes[form->mnemonic];
    bool is_foreign = style == STYLE_NASM ? table_mnemonics[form->mnemonic].traits & TRAIT_NOT_NASM
                                          : form->flags & FORM_NASM_ONLY;
    return !is_foreign && !(form->flags & FORM_FAULTS) && index->encodable & set_of(form);
}

void enumerate_forms(const FormEnumeration *settings)
{
    Enumerator enumerator = {.settings = settings, .addresses = every_address()};
    for (unsigned width = WIDTH_16; width <= WIDTH_32; width += 2) {
        for (size_t i = 0; i < table_form_count; i++) {
            enumerator.form = &table_forms[i];
            if (is_writable_in(enumerator.form, settings->style)) {
                enumerate_form(&enumerator, (Width)width);
            }
        }
    }
    VECTOR_FREE(&enumerator.addresses);
    for (unsigned i = 0; i < MAX_OPERANDS; i++) {
        VECTOR_FREE(&enumerator.choices[i]);
    }
}
