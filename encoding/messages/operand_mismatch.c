/*
 * Says why no form of a mnemonic accepts the operands that it was given. It tests for the common
 * mistakes in turn, and falls back on naming the first operand that no form accepts:
 *
 *     mov ds,5        a segment register cannot be loaded with an immediate value
 *     mov ax,bl       operand sizes differ: AX is a word, BL is a byte
 *     lea ax,bx       LEA cannot take BX as its second operand
 */
#include "encoding/messages/operand_mismatch.h"

#include "encoding/messages/terms.h"
#include "encoding/operand_class.h"

static const char *name_of(const Instruction *instruction)
{
    return table_mnemonics[instruction->mnemonic].name;
}

static bool is_general(const Operand *operand)
{
    return operand->kind == OPERAND_REGISTER && register_class(operand->reg) <= CLASS_DWORD;
}

static bool is_segment(const Operand *operand)
{
    return operand->kind == OPERAND_REGISTER && register_class(operand->reg) == CLASS_SEGMENT;
}

/* Of a register or memory; otherwise 0. */
static unsigned size_of(const Operand *operand)
{
    if (operand->kind == OPERAND_REGISTER) {
        return register_size(operand->reg);
    }
    return operand->kind == OPERAND_MEMORY ? operand->size : 0;
}

FormSet usable_forms(const Instruction *instruction)
{
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    FormSet usable = index->encodable;
    uint32_t unusable =
        preferences(instruction)->follows_nasm_attributes ? FORM_FAULTS : FORM_NASM_ONLY;
    for (unsigned i = 0; i < index->count; i++) {
        if (table_forms[index->first + i].flags & unusable) {
            usable &= ~((FormSet)1 << i);
        }
    }
    return usable;
}

static FormSet forms_with_count(const Instruction *instruction, unsigned count)
{
    FormSet forms = usable_forms(instruction);
    for (unsigned i = 0; i < MAX_OPERANDS; i++) {
        FormSet absent = forms_taking(&table_indexes[instruction->mnemonic], i, OPCLASS_NONE);
        forms &= i < count ? ~absent : absent;
    }
    return forms;
}

static FormSet forms_taking_operand(const Instruction *instruction, unsigned position)
{
    return forms_taking(&table_indexes[instruction->mnemonic], position,
                        operand_class(instruction, position));
}

int8_t mismatched_operand(const Instruction *instruction)
{
    FormSet forms = forms_with_count(instruction, instruction->operand_count);
    for (unsigned i = 0; forms && i < instruction->operand_count; i++) {
        forms &= forms_taking_operand(instruction, i);
        if (!forms) {
            return (int8_t)i;
        }
    }
    return NO_OPERAND;
}

/* Whether some form would match if this register or memory had another size. */
static bool fits_with_size(const Instruction *instruction, unsigned position, unsigned size)
{
    static const Register accumulators[] = {[1] = REG_AL, [2] = REG_AX, [4] = REG_EAX};
    Instruction changed = *instruction;
    Operand *operand = &changed.operands[position];
    if (operand->kind == OPERAND_MEMORY) {
        operand->size = (uint8_t)size;
    } else if (is_general(operand) && size < COUNT_OF(accumulators) && accumulators[size]) {
        operand->reg = (Register)(accumulators[size] + register_number(operand->reg));
    } else {
        return false;
    }
    return forms_matching(&changed) & usable_forms(instruction);
}

size_t allowed_sizes(const Instruction *instruction, unsigned position, unsigned sizes[])
{
    size_t count = 0;
    for (unsigned size = 1; size <= MAX_OPERAND_SIZE; size++) {
        if (size_name(size) && fits_with_size(instruction, position, size)) {
            sizes[count++] = size;
        }
    }
    return count;
}

void add_allowed_sizes(Buffer *out, const Instruction *instruction, unsigned position)
{
    unsigned sizes[MAX_OPERAND_SIZE];
    size_t count = allowed_sizes(instruction, position, sizes);
    for (size_t i = 0; i < count; i++) {
        buffer_printf(out, "%sa %s", list_separator(i, count, " or "), size_name(sizes[i]));
    }
}

/*
 * How close a form is to what was written. The right number of operands and the earlier operands
 * count most; an operand of the right kind but the wrong size counts a little.
 */
static unsigned similarity(const Instruction *instruction, const FormIndex *index, FormSet form)
{
    unsigned score = form & forms_with_count(instruction, instruction->operand_count) ? 8 : 0;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        OperandClass alike = operand->kind == OPERAND_MEMORY ? OPCLASS_M : OPCLASS_R16;
        if (form & forms_taking_operand(instruction, i)) {
            score += 3 * (MAX_OPERANDS - i);
        } else if (size_of(operand) && form & forms_taking(index, i, alike)) {
            score += 2;
        }
    }
    /* Of equals, the general form says more than a special short one. */
    return 2 * score + (first_form(index, form)->flags & FORM_MODRM ? 1 : 0);
}

const Form *nearest_form(const Instruction *instruction)
{
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    const Form *nearest = NULL;
    unsigned best = 0;
    for (FormSet forms = usable_forms(instruction); forms; forms = without_first(forms)) {
        unsigned score = similarity(instruction, index, only_first(forms));
        if (!nearest || score > best) {
            nearest = first_form(index, forms);
            best = score;
        }
    }
    return nearest;
}

/* Each describe_*() below returns false, and writes nothing, if the mistake is not of its kind. */

static bool describe_count(const Instruction *instruction, Buffer *cause, Buffer *fix)
{
    static const char *const numbers[] = {"no", "one", "two", "three"};
    if (forms_with_count(instruction, instruction->operand_count)) {
        return false;
    }
    unsigned counts[MAX_OPERANDS + 1] = {0};
    size_t choices = 0;
    for (unsigned count = 0; count <= MAX_OPERANDS; count++) {
        if (forms_with_count(instruction, count)) {
            counts[choices++] = count;
        }
    }
    buffer_printf(cause, "%s takes ", name_of(instruction));
    unsigned most = 0;
    for (size_t i = 0; i < choices; i++) {
        most = counts[i];
        buffer_printf(cause, "%s%s", list_separator(i, choices, " or "), numbers[most]);
    }
    buffer_printf(cause, " operand%s, but has %s", plural(most),
                  instruction->operand_count ? numbers[instruction->operand_count] : "none");
    if (most == 0) {
        buffer_printf(fix, "any registers that it uses are implied: write %s alone",
                      name_of(instruction));
    }
    return true;
}

static bool describe_segment_register(const Instruction *instruction, Buffer *cause, Buffer *fix)
{
    const Operand *first = &instruction->operands[0];
    const Operand *second = &instruction->operands[1];
    bool moves = instruction->mnemonic == MNEMONIC_MOV;
    if (!is_segment(first)) {
        return false;
    }
    if (first->reg == REG_CS && (moves || instruction->mnemonic == MNEMONIC_POP)) {
        buffer_printf(cause, "%s cannot load CS", name_of(instruction));
        buffer_printf(fix, "CS changes only with a far JMP, CALL or RETF");
    } else if (moves && second->kind == OPERAND_IMMEDIATE) {
        buffer_printf(cause, "a segment register cannot be loaded with an immediate value");
        buffer_printf(fix, "load AX with it, then write MOV %s, AX", register_name(first->reg));
    } else if (moves && is_segment(second)) {
        buffer_printf(cause, "MOV cannot copy one segment register to another");
        buffer_printf(fix, "write PUSH %s and POP %s, or go through AX", register_name(second->reg),
                      register_name(first->reg));
    } else {
        return false;
    }
    return true;
}

static bool describe_two_memories(const Instruction *instruction, Buffer *cause, Buffer *fix)
{
    if (instruction->operand_count < 2 || instruction->operands[0].kind != OPERAND_MEMORY ||
        instruction->operands[1].kind != OPERAND_MEMORY ||
        table_mnemonics[instruction->mnemonic].traits & TRAIT_STRING) {
        return false;
    }
    buffer_printf(cause, "%s cannot take two memory operands", name_of(instruction));
    buffer_printf(fix, "load one of them into a register first");
    return true;
}

static bool describe_implied_register(const Instruction *instruction, Buffer *cause, Buffer *fix)
{
    int8_t position = mismatched_operand(instruction);
    if (position < 0 || !is_general(&instruction->operands[position])) {
        return false;
    }
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    FormSet forms = forms_with_count(instruction, instruction->operand_count);
    const char *wanted = NULL;
    for (; forms; forms = without_first(forms)) {
        const Form *form = first_form(index, forms);
        const FormOperand *slot = &form->slots[position];
        if (slot->role == ROLE_RM || slot->role == ROLE_REGISTER) {
            return false;
        }
        if (slot->role == ROLE_FIXED) {
            bool is_accumulator = form->size && register_number((Register)slot->first) == 0;
            wanted = is_accumulator ? "AL, AX or EAX" : register_name((Register)slot->first);
        }
    }
    if (wanted) {
        const char *given = register_name(instruction->operands[position].reg);
        buffer_printf(cause, "the only register that %s takes here is %s, not %s",
                      name_of(instruction), wanted, given);
        buffer_printf(fix, "use %s", wanted);
    }
    return wanted;
}

static void add_sized_operand(Buffer *out, const Operand *operand, const char *memory)
{
    unsigned size = size_of(operand);
    buffer_printf(out, "%s is ",
                  operand->kind == OPERAND_REGISTER ? register_name(operand->reg) : memory);
    if (size_name(size)) {
        buffer_printf(out, "a %s", size_name(size));
    } else {
        buffer_printf(out, "%u bytes long", size);
    }
}

/* The low byte or word of a general register; REG_NONE if it has none, as SI has no byte. */
static Register low_part(const Operand *operand, unsigned size)
{
    const unsigned number = register_number(operand->reg);
    if (!is_general(operand) || size >= size_of(operand) || size > 2 ||
        (size == 1 && number > register_number(REG_BX))) {
        return REG_NONE;
    }
    return (Register)((size == 1 ? REG_AL : REG_AX) + number);
}

static void suggest_same_size(const Instruction *instruction, const SyntaxWords *words, Buffer *fix)
{
    const Operand *first = &instruction->operands[0];
    const Operand *second = &instruction->operands[1];
    const Operand *reg = first->kind == OPERAND_REGISTER ? first : second;
    const bool widens = is_general(first) && size_of(first) > size_of(second);
    const Register part = low_part(second, size_of(first));
    if (widens && instruction->mnemonic != MNEMONIC_MOV) {
        buffer_printf(fix, "widen the second operand into a register first, with MOVZX or MOVSX");
    } else if (widens) {
        buffer_printf(fix, "to widen it, write MOVZX %s, %s, or MOVSX if it is signed",
                      register_name(first->reg),
                      is_general(second) ? register_name(second->reg) : "...");
    } else if (part) {
        buffer_printf(fix, "for the low %s of %s, write %s", size_name(size_of(first)),
                      register_name(second->reg), register_name(part));
    } else {
        buffer_printf(fix, "use %s of the same size",
                      reg->kind == OPERAND_REGISTER ? "a register" : "operands");
    }
    if (first->kind != second->kind) {
        buffer_printf(fix, "; to use a %s at that address, write ", size_name(size_of(reg)));
        add_size_operator(fix, size_of(reg), words);
        buffer_printf(fix, " before it");
    }
}

static bool describe_different_sizes(const Instruction *instruction, const SyntaxWords *words,
                                     Buffer *cause, Buffer *fix)
{
    const Operand *first = &instruction->operands[0];
    const Operand *second = &instruction->operands[1];
    if (instruction->operand_count < 2 || !size_of(first) || !size_of(second) ||
        size_of(first) == size_of(second) ||
        !(fits_with_size(instruction, 1, size_of(first)) ||
          fits_with_size(instruction, 0, size_of(second)))) {
        return false;
    }
    bool both_memory = first->kind == OPERAND_MEMORY && second->kind == OPERAND_MEMORY;
    buffer_printf(cause, "operand sizes differ: ");
    add_sized_operand(cause, first, both_memory ? "the first" : "the memory operand");
    buffer_printf(cause, ", ");
    add_sized_operand(cause, second, both_memory ? "the second" : "the memory operand");
    suggest_same_size(instruction, words, fix);
    return true;
}

static void suggest_variable(const unsigned *sizes, size_t count, Buffer *fix)
{
    static const char *const directives[MAX_OPERAND_SIZE + 1] = {
        [1] = "DB", [2] = "DW", [4] = "DD", [6] = "DF", [8] = "DQ", [10] = "DT"};
    buffer_printf(fix, "use a variable of such a size, defined with ");
    for (size_t i = 0; i < count; i++) {
        buffer_printf(fix, "%s%s", list_separator(i, count, " or "), directives[sizes[i]]);
    }
}

static bool describe_wrong_size(const Instruction *instruction, Buffer *cause, Buffer *fix)
{
    for (unsigned i = instruction->operand_count; i-- > 0;) {
        unsigned sizes[MAX_OPERAND_SIZE];
        const size_t count = allowed_sizes(instruction, i, sizes);
        if (size_of(&instruction->operands[i]) && count) {
            buffer_printf(cause, "wrong operand size: %s takes ", name_of(instruction));
            add_allowed_sizes(cause, instruction, i);
            buffer_printf(cause, " here, and ");
            add_sized_operand(cause, &instruction->operands[i], "the memory operand");
            if (is_general(&instruction->operands[i])) {
                buffer_printf(fix, "use a register of such a size");
            } else {
                suggest_variable(sizes, count, fix);
            }
            return true;
        }
    }
    return false;
}

static const char *operand_noun(const Operand *operand)
{
    static const char *const nouns[] = {
        [OPERAND_MEMORY] = "memory",
        [OPERAND_IMMEDIATE] = "an immediate value",
        [OPERAND_TARGET] = "a label",
        [OPERAND_POINTER] = "a far address",
    };
    return operand->kind == OPERAND_REGISTER ? register_name(operand->reg) : nouns[operand->kind];
}

/* Whether some form would match with a register, or with memory, in this operand's place. */
static bool fits_as(const Instruction *instruction, unsigned position, OperandKind kind)
{
    Instruction changed = *instruction;
    unsigned sizes[MAX_OPERAND_SIZE];
    changed.operands[position] =
        (Operand){.kind = kind, .reg = kind == OPERAND_REGISTER ? REG_BX : REG_NONE};
    return instruction->operands[position].kind != kind && allowed_sizes(&changed, position, sizes);
}

static void describe_rejected_operand(const Instruction *instruction, Buffer *cause, Buffer *fix)
{
    static const char *const ordinals[] = {"first ", "second ", "third "};
    int8_t blamed = mismatched_operand(instruction);
    unsigned position = blamed < 0 || blamed >= MAX_OPERANDS ? 0 : (unsigned)blamed;
    const Operand *operand = &instruction->operands[position];
    buffer_printf(cause, "%s cannot take %s%s as its %soperand", name_of(instruction),
                  is_segment(operand) ? "the segment register " : "", operand_noun(operand),
                  instruction->operand_count > 1 ? ordinals[position] : "");
    if (position && forms_taking_operand(instruction, position)) {
        buffer_printf(cause, " when the first is %s", operand_noun(&instruction->operands[0]));
    }
    if (fits_as(instruction, position, OPERAND_REGISTER)) {
        buffer_printf(fix, "load it into a general register first, and use that");
    } else if (fits_as(instruction, position, OPERAND_MEMORY)) {
        buffer_printf(fix,
                      "this operand must be in memory: use a variable, or an address in brackets");
    } else {
        buffer_printf(fix, "write it in the form ");
        add_form_outline(fix, nearest_form(instruction));
    }
}

void describe_operand_mismatch(const Instruction *instruction, const SyntaxWords *words,
                               Buffer *cause, Buffer *fix)
{
    bool described = describe_count(instruction, cause, fix) ||
                     describe_segment_register(instruction, cause, fix) ||
                     describe_two_memories(instruction, cause, fix) ||
                     describe_implied_register(instruction, cause, fix) ||
                     describe_different_sizes(instruction, words, cause, fix) ||
                     describe_wrong_size(instruction, cause, fix);
    if (!described) {
        describe_rejected_operand(instruction, cause, fix);
    }
}
