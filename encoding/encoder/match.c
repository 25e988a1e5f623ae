/*
 * Decides whether a candidate form can be used. The table lookup has compared only the classes of
 * the operands; this file checks their values and stated sizes, the processor and the prefixes.
 *
 *     add bx,5       matches 83 /0, whose immediate is a sign-extended byte
 *     add bx,500     does not, so the encoder goes on to 81 /0
 *
 * Each check_*() returns REASON_NONE, or why the form is rejected.
 */
#include "encoding/encoder/internal.h"

#include "encoding/range.h"
#include "encoding/style.h"

enum { ESCAPE_BITS = 6 };

static bool is_long_segment_load(const Instruction *instruction)
{
    const Operand *operands = instruction->operands;
    return instruction->machine.long_forms & LONG_SEGMENT_LOADS &&
           instruction->mnemonic == MNEMONIC_MOV && operands[0].kind == OPERAND_REGISTER &&
           register_class(operands[0].reg) == CLASS_SEGMENT && operands[1].kind == OPERAND_REGISTER;
}

/* To Intel's assemblers, PUSHA and IRET are 16-bit even in 32-bit code. */
Width form_width(const Instruction *instruction, const Form *form)
{
    if (is_long_segment_load(instruction)) {
        return register_class(instruction->operands[1].reg) == CLASS_DWORD ? WIDTH_32 : WIDTH_16;
    }
    bool narrow = form->flags & FORM_BARE && !preferences(instruction)->bare_names_follow_mode &&
                  !instruction->prefixes.operand_width;
    return narrow ? WIDTH_16 : form->width;
}

/* A number that the opcode implies, as in SHL AX,1. The operand must be sure to keep that value. */
static Reason check_constant(const Operand *operand, const FormOperand *slot)
{
    bool is_plain = !operand->relocatable && !operand->min_field_size && !operand->size;
    return is_plain && operand->value == slot->first ? REASON_NONE : REASON_NO_FORM;
}

/*
 * PUSH 5 has a 16-bit and a 32-bit form, and no register to choose between them. The one that is
 * not the mode's is used only if the source asks for it, or if the style widens a large value.
 */
static bool is_unwanted_width(const Instruction *instruction, const Form *form,
                              const Operand *operand)
{
    return instruction->operand_count == 1 && form->width != natural_width(instruction) &&
           !(form->flags & FORM_SUFFIXED) && operand->size != form->width &&
           !(preferences(instruction)->widens_to_fit && form->width == WIDTH_32 &&
             cpu_has(instruction->machine.cpu, FEATURE_32_BIT));
}

/* Whether the form agrees with a size written on the immediate, as in `add ax,byte 5`. */
static bool fits_stated_size(const Instruction *instruction, const Form *form, unsigned position)
{
    const Operand *value = &instruction->operands[position];
    const FormOperand *slot = &form->slots[position];
    if (!value->size || value->size == slot->size ||
        (value->loose_size && value->size == form->size)) {
        return true;
    }
    /* Where another operand has a size, a full field holds a value of any type. */
    return position && slot->role == ROLE_IMMEDIATE &&
           !preferences(instruction)->checks_immediate_size &&
           (value->relocatable || value->size > WIDTH_32 || value_fits(value->value, value->size));
}

/* An immediate of the operation's size, or a byte that the processor sign-extends to that size. */
static Reason check_immediate(const Instruction *instruction, const Form *form, unsigned position)
{
    const Operand *operand = &instruction->operands[position];
    const FormOperand *slot = &form->slots[position];
    if (!fits_stated_size(instruction, form, position)) {
        return REASON_STATED_SIZE;
    }
    if (is_unwanted_width(instruction, form, operand)) {
        return REASON_NO_FORM;
    }
    int64_t value = operand->relocatable ? 0 : operand->value;
    if (!value_fits(value, form->size)) {
        return REASON_RANGE;
    }
    if (slot->role == ROLE_IMMEDIATE) {
        return REASON_NONE;
    }
    if (!is_signed_byte(sign_extended((uint64_t)value, form->size))) {
        return operand->size == 1 ? REASON_RANGE : REASON_NO_FORM;
    }
    bool needs_full_field = operand->relocatable || operand->min_field_size > 1 ||
                            instruction->machine.long_forms & LONG_IMMEDIATES;
    return needs_full_field && operand->size != 1 ? REASON_NO_FORM : REASON_NONE;
}

/* A shift count, a port or the like. Unlike an immediate, a byte takes only -128 to 255. */
static Reason check_number(const Operand *operand, const FormOperand *slot)
{
    int64_t limit = slot->role == ROLE_ESCAPE ? 1 << ESCAPE_BITS : (int64_t)1 << (8 * slot->size);
    int64_t least = slot->role == ROLE_ESCAPE ? 0 : -limit / 2;
    if (operand->relocatable) {
        return slot->size ? REASON_NONE : REASON_NO_FORM;
    }
    return operand->value >= least && operand->value < limit ? REASON_NONE : REASON_RANGE;
}

/*
 * Whether a branch may use this form: the near one, which has an operand size, or the short one.
 * `jz later` may be short unless the source says NEAR, the linker will supply the target, -O1
 * forbids it, or relaxation has grown the jump. Whether the target is in range depends on the
 * length of the instruction, so write_form() checks that.
 */
static Reason check_target(const Instruction *instruction, const Form *form, const Operand *target)
{
    if (form->width) {
        if (target->distance == DISTANCE_SHORT || target->distance == DISTANCE_FAR) {
            return REASON_STATED_DISTANCE;
        }
        Width wanted = target->size > 1 ? (Width)target->size : natural_width(instruction);
        return form->width == wanted ? REASON_NONE : REASON_NO_FORM;
    }
    if (target->distance == DISTANCE_SHORT) {
        return REASON_NONE;
    }
    if (target->distance != DISTANCE_UNSTATED || target->size > 1) {
        return REASON_STATED_DISTANCE;
    }
    if (!target->relocatable && target->min_field_size <= 1 && !wants_near_form(instruction)) {
        return REASON_NONE;
    }
    /* A Jcc that needs a near form which the processor lacks is reported as out of range. */
    return has_near_form(instruction->mnemonic) ? REASON_BRANCH_RANGE : REASON_NONE;
}

static Reason check_pointer(const Instruction *instruction, const Form *form,
                            const Operand *pointer)
{
    if (pointer->distance == DISTANCE_SHORT || pointer->distance == DISTANCE_NEAR) {
        return REASON_STATED_DISTANCE;
    }
    if (pointer->size && pointer->size != form->width) {
        return REASON_STATED_SIZE;
    }
    if (is_unwanted_width(instruction, form, pointer) ||
        (!pointer->size && pointer->min_field_size > form->width)) {
        return REASON_NO_FORM;
    }
    bool fits = pointer->relocatable || value_fits(pointer->value, form->width);
    return fits ? REASON_NONE : REASON_RANGE;
}

/* For a JMP or CALL through a register or memory: does NEAR or FAR, if written, agree? */
static bool has_stated_distance(const Instruction *instruction, const Form *form)
{
    BranchDistance distance = instruction->operands[0].distance;
    if (!(form->flags & FORM_FAR)) {
        return distance == DISTANCE_UNSTATED || distance == DISTANCE_NEAR;
    }
    return distance == DISTANCE_FAR ||
           (distance == DISTANCE_UNSTATED && !preferences(instruction)->far_is_stated);
}

static Reason check_value(const Instruction *instruction, const Form *form, unsigned position)
{
    const Operand *operand = &instruction->operands[position];
    const FormOperand *slot = &form->slots[position];
    switch (slot->role) {
    case ROLE_CONSTANT:
        return check_constant(operand, slot);
    case ROLE_IMMEDIATE:
    case ROLE_EXTENDED:
        return check_immediate(instruction, form, position);
    case ROLE_NUMBER:
    case ROLE_ESCAPE:
        return check_number(operand, slot);
    case ROLE_RELATIVE:
        return check_target(instruction, form, operand);
    default:
        return check_pointer(instruction, form, operand);
    }
}

static bool is_386_register(Register reg)
{
    return register_class(reg) == CLASS_DWORD || reg == REG_FS || reg == REG_GS;
}

/* The later of `cpu` and the processor that the mode, the prefixes and the registers need. */
static Cpu with_operands(const Instruction *instruction, Cpu cpu)
{
    const Prefixes *prefixes = &instruction->prefixes;
    bool needs_386 = instruction->machine.width == WIDTH_32 || is_386_register(prefixes->segment) ||
                     prefixes->operand_width == WIDTH_32 || prefixes->address_width == WIDTH_32;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        bool is_direct = operand->kind == OPERAND_MEMORY && !operand->reg && !operand->index;
        needs_386 |= is_386_register(operand->reg) || is_386_register(operand->index) ||
                     is_386_register(operand->segment) ||
                     (is_direct && operand->address_width == WIDTH_32);
    }
    return needs_386 && cpu < CPU_386 ? CPU_386 : cpu;
}

Cpu oldest_cpu(const Instruction *instruction, const Form *form)
{
    return with_operands(instruction, form ? form->cpu : CPU_8086);
}

Cpu lowest_level(const Instruction *instruction, const Form *form)
{
    if (!form) {
        return with_operands(instruction, CPU_8086);
    }
    bool is_nasm = preferences(instruction)->follows_nasm_attributes;
    return with_operands(instruction, is_nasm ? form->nasm_level : form->masm_level);
}

bool exceeds_ceiling(const Instruction *instruction, const Form *form)
{
    Cpu ceiling = instruction->machine.ceiling;
    return ceiling && (ceiling < oldest_cpu(instruction, form) ||
                       (form && processors[ceiling].fpu < form->fpu));
}

/*
 * Whether the selected processor has the form. The levels of NASM and MASM say so, but one that
 * --cpu has selected has whatever it really has: --cpu=486 admits CMPXCHG, which CPU 486 does not.
 */
static bool is_admitted(const Instruction *instruction, const Form *form)
{
    const Machine *machine = &instruction->machine;
    return machine->cpu == machine->ceiling || machine->cpu >= lowest_level(instruction, form);
}

static Reason check_machine(const Instruction *instruction, const Form *form)
{
    const Machine *machine = &instruction->machine;
    if (!is_admitted(instruction, form) || exceeds_ceiling(instruction, form)) {
        return REASON_PROCESSOR;
    }
    if (machine->fpu < form->fpu) {
        return REASON_COPROCESSOR;
    }
    return form->flags & FORM_SYSTEM && !machine->privileged ? REASON_PRIVILEGE : REASON_NONE;
}

static Reason check_prefixes(const EncoderState *state, const Form *form)
{
    const Prefixes *prefixes = &state->instruction->prefixes;
    bool contradicts =
        form->width && prefixes->operand_width && form->width != prefixes->operand_width;
    if ((contradicts && state->waived != REASON_WIDTH_PREFIX) ||
        (form->address_width && state->address_width &&
         form->address_width != state->address_width)) {
        return REASON_WIDTH_PREFIX;
    }
    bool lockable = form->flags & FORM_LOCKABLE && state->memory != NO_OPERAND;
    if (prefixes->flags & PREFIX_LOCK && !lockable && state->waived != REASON_LOCK) {
        return REASON_LOCK;
    }
    if (!(prefixes->flags & REPEAT_PREFIXES)) {
        return REASON_NONE;
    }
    bool contrary = prefixes->flags & PREFIX_REPNE && prefixes->flags & (PREFIX_REP | PREFIX_REPE);
    bool repeats = form->flags & FORM_REPEATS || preferences(state->instruction)->takes_any_prefix;
    return repeats && !contrary ? REASON_NONE : REASON_REPEAT;
}

static NOT_INLINED bool passes_other_checks(const EncoderState *state, const Form *form)
{
    const Instruction *instruction = state->instruction;
    bool is_indirect = table_mnemonics[form->mnemonic].traits & TRAIT_FAR && !form->values;
    if (is_indirect && !has_stated_distance(instruction, form)) {
        return reject(state, REASON_STATED_DISTANCE, 0);
    }
    if (form->flags & FORM_NASM_ONLY && !preferences(instruction)->follows_nasm_attributes) {
        return reject(state, REASON_NO_FORM, instruction->operand_count ? 0 : NO_OPERAND);
    }
    if (form->flags & FORM_FAULTS && state->waived != REASON_FAULTS) {
        return reject(state, REASON_FAULTS, 0);
    }
    Reason reason = check_machine(instruction, form);
    reason = reason ? reason : check_prefixes(state, form);
    return !reason || reject(state, reason, NO_OPERAND);
}

/*
 * For `jz later` this is one call of check_target(). `mov ax,[bx+later]` has no immediate, and
 * takes the fast path, so it matches at once.
 */
bool form_matches(const EncoderState *state, const Form *form)
{
    for (uint64_t values = form->values; values; values = without_lowest_bit(values)) {
        Reason reason = check_value(state->instruction, form, lowest_bit(values));
        if (reason) {
            return reject(state, reason, (int)lowest_bit(values));
        }
    }
    return takes_fast_path(state, form) || passes_other_checks(state, form);
}
