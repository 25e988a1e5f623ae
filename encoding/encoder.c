/*
 * The encoder. The operands' shapes give the forms that might serve, the best first. The first
 * whose fields hold the values is written: prefixes, opcode, address, values.
 */
#include "encoding/encoder.h"

#include "encoding/address.h"
#include "encoding/attempt.h"
#include "encoding/misfit.h"
#include "encoding/shape.h"
#include "encoding/value.h"

enum { WHOLE = -1 };

const uint8_t segment_prefixes[SEGMENT_REGISTER_COUNT] = {BYTE_ES, BYTE_CS, BYTE_SS,
                                                          BYTE_DS, BYTE_FS, BYTE_GS};

/* What is known of an instruction before a form is picked. */
typedef struct {
    const Instruction *instruction;
    Encoding *encoding;
    int memory;               /* which operand is at `address`, or WHOLE */
    EffectiveAddress address; /* zero if there is none */
    Width address_width;      /* that the operands or a prefix ask for, if any */
    Register override;        /* the segment prefix to write, if any */
} Job;

/* Always false. Of the reasons why forms fail, it keeps the one that says most. */
static bool refuse(const Job *job, Reason reason, int operand)
{
    Refusal *refusal = &job->encoding->refusal;
    if (reason > refusal->reason) {
        refusal->kind = reason == REASON_OUT_OF_REACH ? REFUSAL_OUT_OF_REACH : REFUSAL_OTHER;
        refusal->reason = reason;
        refusal->operand = (int8_t)operand;
    }
    return false;
}

/* ---- Memory operands ---- */

static Role string_role(const Instruction *instruction, unsigned position)
{
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    FormSet forms = forms_taking(index, position, SHAPE_M);
    return forms ? first_form(index, forms)->slots[position].role : ROLE_NONE;
}

Register default_segment(const Instruction *instruction, unsigned operand)
{
    if (table_mnemonics[instruction->mnemonic].traits & TRAIT_STRING) {
        return string_role(instruction, operand) == ROLE_DESTINATION ? REG_ES : REG_DS;
    }
    EffectiveAddress address;
    address_resolve(instruction, &instruction->operands[operand], &address);
    return address.segment;
}

static bool take_segment(Job *job, unsigned position, Register usual)
{
    const Instruction *instruction = job->instruction;
    Register segment = instruction->operands[position].segment;
    if (!segment) {
        return true;
    }
    if (job->override && job->override != segment) {
        return refuse(job, REASON_TWO_SEGMENTS, (int)position);
    }
    bool ignored = table_mnemonics[instruction->mnemonic].traits & TRAIT_IGNORES_SEGMENT;
    if ((segment != usual && !ignored) || preferences(instruction)->keeps_needless_override) {
        job->override = segment;
    }
    return true;
}

static bool take_address(Job *job, unsigned position)
{
    const Instruction *instruction = job->instruction;
    Reason reason = address_resolve(instruction, &instruction->operands[position], &job->address);
    if (reason) {
        return refuse(job, reason, (int)position);
    }
    if (job->address_width && job->address_width != job->address.width) {
        return refuse(job, REASON_ADDRESS_PREFIX, (int)position);
    }
    job->memory = (int)position;
    job->address_width = job->address.width;
    return take_segment(job, position, job->address.segment);
}

/* The operand only names what the opcode implies, and so gives a segment and an address size. */
COLD static bool take_string_operand(Job *job, unsigned position)
{
    const Operand *operand = &job->instruction->operands[position];
    Role role = string_role(job->instruction, position);
    Width width = operand->reg ? (Width)register_size(operand->reg) : operand->address_width;
    bool is_implied = !operand->index && operand->reg == string_register(role, width);
    /* MS-DOS names XLAT's table through whichever register points at its structure. */
    EffectiveAddress address;
    if (address_resolve(job->instruction, operand, &address) ||
        ((operand->reg || operand->index) && !is_implied && role != ROLE_TABLE)) {
        return refuse(job, REASON_STRING_REGISTER, (int)position);
    }
    if (operand->reg && job->address_width && width != job->address_width) {
        return refuse(job, REASON_ADDRESS_MIXED, (int)position);
    }
    job->address_width = job->address_width ? job->address_width : width;
    if (role != ROLE_DESTINATION) {
        return take_segment(job, position, REG_DS);
    }
    return !operand->segment || operand->segment == REG_ES ||
           refuse(job, REASON_STRING_SEGMENT, (int)position);
}

static bool take_memory_operands(Job *job)
{
    const Instruction *instruction = job->instruction;
    bool is_string = table_mnemonics[instruction->mnemonic].traits & TRAIT_STRING;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        if (instruction->operands[i].kind == OPERAND_MEMORY &&
            !(is_string ? take_string_operand(job, i) : take_address(job, i))) {
            return false;
        }
    }
    return true;
}

/* ---- Which forms might serve ---- */

/* Untyped memory has the size that an immediate states, if the forms leave a choice. */
COLD static FormSet forms_sized_by_immediate(const Instruction *instruction, FormSet forms)
{
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    const Operand *last = &instruction->operands[instruction->operand_count - 1];
    Role role = first_form(index, forms)->slots[instruction->operand_count - 1].role;
    if ((role != ROLE_IMMEDIATE && role != ROLE_EXTENDED) || !last->size) {
        return 0;
    }
    return forms & forms_taking(index, 0, memory_shape(last->size));
}

static FormSet forms_of_one_size(const Instruction *instruction, FormSet forms)
{
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    const Form *form = first_form(index, forms);
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        if (operand->kind == OPERAND_MEMORY && !operand->size && !(form->flags & FORM_NATURAL) &&
            forms & ~forms_taking(index, i, memory_shape(form->slots[i].size))) {
            return forms_sized_by_immediate(instruction, forms);
        }
    }
    return forms;
}

/* The written forms that take the operands, once untyped memory has been given a size. */
static FormSet candidate_forms(const Instruction *instruction)
{
    FormSet forms = forms_of_shape(instruction) & table_indexes[instruction->mnemonic].written;
    return forms ? forms_of_one_size(instruction, forms) : 0;
}

/* ---- Whether a form serves ---- */

Width form_width(const Instruction *instruction, const Form *form)
{
    bool narrow = form->flags & FORM_BARE && !preferences(instruction)->bare_names_follow_code &&
                  !instruction->prefixes.operand_width;
    return narrow ? WIDTH_16 : form->width;
}

static Reason check_constant(const Operand *operand, const Slot *slot)
{
    bool is_plain = !operand->relocatable && !operand->least_field && !operand->size;
    return is_plain && operand->value == slot->first ? REASON_NONE : REASON_NO_FORM;
}

/* PUSH has no other operand to give it a size. */
static bool widens_unasked(const Instruction *instruction, const Form *form, const Operand *operand)
{
    return instruction->operand_count == 1 && form->width != natural_width(instruction) &&
           !(form->flags & FORM_SUFFIXED) && operand->size != form->width &&
           !(preferences(instruction)->widens_to_fit && form->width == WIDTH_32 &&
             instruction->machine.cpu == CPU_386);
}

static Reason check_immediate(const Instruction *instruction, const Form *form, unsigned position)
{
    const Operand *operand = &instruction->operands[position];
    const Slot *slot = &form->slots[position];
    if (operand->size && operand->size != slot->size &&
        !(operand->loose_size && operand->size == form->size)) {
        return REASON_STATED_SIZE;
    }
    if (widens_unasked(instruction, form, operand)) {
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
    bool wants_room = operand->relocatable || operand->least_field > 1;
    return wants_room && operand->size != 1 ? REASON_NO_FORM : REASON_NONE;
}

static Reason check_number(const Operand *operand, const Slot *slot)
{
    int64_t limit = slot->role == ROLE_ESCAPE ? 64 : (int64_t)1 << (8 * slot->size);
    int64_t least = slot->role == ROLE_ESCAPE ? 0 : -limit / 2;
    if (operand->relocatable) {
        return slot->size ? REASON_NONE : REASON_NO_FORM;
    }
    return operand->value >= least && operand->value < limit ? REASON_NONE : REASON_RANGE;
}

/* Whether the target is in reach is known only when the instruction's length is. */
static Reason check_target(const Instruction *instruction, const Form *form, const Operand *target)
{
    if (form->width) {
        if (target->reach == REACH_SHORT || target->reach == REACH_FAR) {
            return REASON_STATED_REACH;
        }
        Width wanted = target->size > 1 ? (Width)target->size : natural_width(instruction);
        return form->width == wanted ? REASON_NONE : REASON_NO_FORM;
    }
    if (target->reach == REACH_SHORT) {
        return REASON_NONE;
    }
    if (target->reach != REACH_UNSTATED || target->size > 1) {
        return REASON_STATED_REACH;
    }
    if (!target->relocatable && target->least_field <= 1) {
        return REASON_NONE;
    }
    /* A Jcc that needs a near form which the processor lacks is as good as out of reach. */
    bool has_near = table_indexes[instruction->mnemonic].foreign[0];
    return has_near ? REASON_OUT_OF_REACH : REASON_NONE;
}

static Reason check_pointer(const Instruction *instruction, const Form *form,
                            const Operand *pointer)
{
    if (pointer->reach == REACH_SHORT || pointer->reach == REACH_NEAR) {
        return REASON_STATED_REACH;
    }
    if (pointer->size && pointer->size != form->width) {
        return REASON_STATED_SIZE;
    }
    if (widens_unasked(instruction, form, pointer) ||
        (!pointer->size && pointer->least_field > form->width)) {
        return REASON_NO_FORM;
    }
    bool fits = pointer->relocatable || value_fits(pointer->value, form->width);
    return fits ? REASON_NONE : REASON_RANGE;
}

static Reason check_reach(const Instruction *instruction, const Form *form, const Operand *operand)
{
    if (!(form->flags & FORM_FAR)) {
        bool allowed = operand->reach == REACH_UNSTATED || operand->reach == REACH_NEAR ||
                       !(table_mnemonics[instruction->mnemonic].traits & TRAIT_FAR);
        return allowed ? REASON_NONE : REASON_STATED_REACH;
    }
    bool implied = operand->reach == REACH_UNSTATED && !preferences(instruction)->far_is_stated;
    return operand->reach == REACH_FAR || implied ? REASON_NONE : REASON_STATED_REACH;
}

static Reason check_operand(const Job *job, const Form *form, unsigned position)
{
    const Instruction *instruction = job->instruction;
    const Operand *operand = &instruction->operands[position];
    const Slot *slot = &form->slots[position];
    switch (slot->role) {
    case ROLE_RM:
        return check_reach(instruction, form, operand);
    case ROLE_OFFSET:
        return job->address.base || job->address.has_sib ? REASON_NO_FORM : REASON_NONE;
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
    case ROLE_POINTER:
        return check_pointer(instruction, form, operand);
    default:
        return REASON_NONE;
    }
}

static bool is_386_register(Register reg)
{
    return register_class(reg) == CLASS_DWORD || reg == REG_FS || reg == REG_GS;
}

Cpu oldest_cpu(const Instruction *instruction, const Form *form)
{
    const Prefixes *prefixes = &instruction->prefixes;
    bool is_new = instruction->machine.width == WIDTH_32 || is_386_register(prefixes->segment) ||
                  prefixes->operand_width == WIDTH_32 || prefixes->address_width == WIDTH_32;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        bool is_direct = operand->kind == OPERAND_MEMORY && !operand->reg && !operand->index;
        is_new |= is_386_register(operand->reg) || is_386_register(operand->index) ||
                  is_386_register(operand->segment) ||
                  (is_direct && operand->address_width == WIDTH_32);
    }
    if (is_new) {
        return CPU_386;
    }
    return form ? form->cpu : CPU_8086;
}

static Reason check_machine(const Instruction *instruction, const Form *form)
{
    const Machine *machine = &instruction->machine;
    if (form->flags & FORM_NASM_ONLY && !preferences(instruction)->follows_nasm_marks) {
        return REASON_NO_FORM;
    }
    if (machine->cpu < CPU_386 && machine->cpu < oldest_cpu(instruction, form)) {
        return REASON_PROCESSOR;
    }
    if (machine->fpu < form->fpu) {
        return REASON_COPROCESSOR;
    }
    return form->flags & FORM_SYSTEM && !machine->privileged ? REASON_PRIVILEGE : REASON_NONE;
}

static Reason check_prefixes(const Job *job, const Form *form)
{
    const Prefixes *prefixes = &job->instruction->prefixes;
    if ((form->width && prefixes->operand_width && form->width != prefixes->operand_width) ||
        (form->address_width && job->address_width && form->address_width != job->address_width)) {
        return REASON_WIDTH_PREFIX;
    }
    if (prefixes->flags & PREFIX_LOCK && !(form->flags & FORM_LOCKABLE && job->memory != WHOLE)) {
        return REASON_LOCK;
    }
    if (!(prefixes->flags & REPEAT_PREFIXES)) {
        return REASON_NONE;
    }
    bool contrary = prefixes->flags & PREFIX_REPNE && prefixes->flags & (PREFIX_REP | PREFIX_REPE);
    bool repeats = form->flags & FORM_REPEATS || preferences(job->instruction)->takes_any_prefix;
    return repeats && !contrary ? REASON_NONE : REASON_REPEAT;
}

static bool form_serves(const Job *job, const Form *form)
{
    const Instruction *instruction = job->instruction;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        Reason reason = check_operand(job, form, i);
        if (reason) {
            return refuse(job, reason, (int)i);
        }
    }
    Reason reason = check_machine(instruction, form);
    reason = reason ? reason : check_prefixes(job, form);
    return !reason || refuse(job, reason, WHOLE);
}

/* ---- Writing ---- */

/* Writes without a branch: a byte that is not wanted is overwritten by the next. */
static uint8_t *put_if(uint8_t *to, bool wanted, uint8_t byte)
{
    *to = byte;
    return to + wanted;
}

/* Likewise: all four bytes are written. */
static uint8_t *put_number(uint8_t *to, uint32_t number, unsigned size)
{
    const uint8_t bytes[] = {(uint8_t)number, (uint8_t)(number >> 8), (uint8_t)(number >> 16),
                             (uint8_t)(number >> 24)};
    memcpy(to, bytes, sizeof bytes);
    return to + size;
}

static uint8_t *put_named_prefixes(uint8_t *to, const Instruction *instruction, unsigned flags)
{
    bool lock_last = preferences(instruction)->segment_prefix_first;
    to = put_if(to, flags & PREFIX_WAIT, BYTE_WAIT);
    to = put_if(to, flags & PREFIX_LOCK && !lock_last, BYTE_LOCK);
    to = put_if(to, flags & REPEAT_PREFIXES, flags & PREFIX_REPNE ? BYTE_REPNE : BYTE_REP);
    return put_if(to, flags & PREFIX_LOCK && lock_last, BYTE_LOCK);
}

static uint8_t *put_prefixes(const Job *job, unsigned flags, Width width, Width address_width)
{
    const Instruction *instruction = job->instruction;
    Width code = instruction->machine.width;
    bool other_width = width && width != code;
    bool other_address = address_width && address_width != code;
    uint8_t *to = job->encoding->bytes;
    if (!flags && !other_width && !other_address && !job->override) {
        return to;
    }
    uint8_t segment = segment_prefixes[register_number(job->override)];
    bool reversed = preferences(instruction)->segment_prefix_first;
    to = put_named_prefixes(to, instruction, flags);
    to = reversed ? put_if(to, job->override, segment)
                  : put_if(to, other_address, BYTE_ADDRESS_SIZE);
    to = put_if(to, other_width, BYTE_OPERAND_SIZE);
    return reversed ? put_if(to, other_address, BYTE_ADDRESS_SIZE)
                    : put_if(to, job->override, segment);
}

static uint8_t *put_form_prefixes(const Job *job, const Form *form)
{
    const Instruction *instruction = job->instruction;
    bool waits = form->flags & FORM_WAITS || (form->fpu && instruction->machine.waits_first &&
                                              !(form->flags & FORM_NEVER_WAITS));
    Width width = form_width(instruction, form);
    return put_prefixes(job, instruction->prefixes.flags | (waits ? PREFIX_WAIT : 0U),
                        width ? width : instruction->prefixes.operand_width,
                        form->address_width ? form->address_width : job->address_width);
}

static uint32_t form_bits(const Instruction *instruction, const Form *form)
{
    uint32_t bits = form->bits;
    for (unsigned i = 0; i < MAX_OPERANDS; i++) {
        const Operand *operand = &instruction->operands[i];
        unsigned number = operand->kind == OPERAND_REGISTER ? register_number(operand->reg) : 0;
        bits |= number * form->slots[i].place;
    }
    if (form->slots[0].role == ROLE_ESCAPE) {
        uint32_t number = (uint32_t)instruction->operands[0].value;
        bits |= number >> 3 | (number & 7) << 11;
    }
    return bits;
}

static uint8_t *put_field(const Job *job, uint8_t *to, int operand, uint32_t value, unsigned size)
{
    job->encoding->fields[operand] =
        (ValueField){(uint8_t)(to - job->encoding->bytes), (uint8_t)size};
    return put_number(to, value, size);
}

static uint8_t *put_address(const Job *job, const Form *form, uint8_t *to)
{
    const EffectiveAddress *address = &job->address;
    if (form->flags & FORM_MODRM) {
        to[-1] = (uint8_t)(address->mod << 6 | (to[-1] & 070) | address->rm);
        to = put_if(to, address->has_sib, address->sib);
    }
    return put_field(job, to, job->memory, address->displacement, address->displacement_size);
}

static uint8_t *put_values(const Job *job, const Form *form, uint8_t *to)
{
    for (int i = 0; i < job->instruction->operand_count; i++) {
        const Operand *operand = &job->instruction->operands[i];
        const Slot *slot = &form->slots[i];
        if (slot->role < ROLE_IMMEDIATE) {
            continue;
        }
        uint32_t value = (uint32_t)operand->value;
        if (slot->role == ROLE_RELATIVE) {
            value -= (uint32_t)(to - job->encoding->bytes) + slot->size;
        }
        to = put_field(job, to, i, operand->relocatable ? 0 : value, slot->size);
        if (slot->role == ROLE_POINTER) {
            to = put_number(to, operand->selector, 2);
        }
    }
    return to;
}

/* A near jump wraps round its segment, and so reaches all of it. */
static bool reaches(const Operand *target, const Slot *slot, unsigned length)
{
    if (slot->role != ROLE_RELATIVE || target->relocatable) {
        return true;
    }
    if (!value_fits(target->value, slot->size)) {
        return false;
    }
    return slot->size > 1 || is_signed_byte(target->value - length);
}

static bool write_form(const Job *job, const Form *form)
{
    const Instruction *instruction = job->instruction;
    Encoding *encoding = job->encoding;
    uint8_t *to = put_form_prefixes(job, form);
    encoding->opcode_at = (uint8_t)(to - encoding->bytes);
    to = put_number(to, form_bits(instruction, form), form->length);
    if (job->memory != WHOLE) {
        to = put_address(job, form, to);
    }
    encoding->length = (uint8_t)(put_values(job, form, to) - encoding->bytes);
    if (!reaches(&instruction->operands[0], &form->slots[0], encoding->length)) {
        return refuse(job, REASON_OUT_OF_REACH, 0);
    }
    if (encoding->length - (encoding->bytes[0] == BYTE_WAIT) > MAX_INSTRUCTION) {
        return refuse(job, REASON_TOO_LONG, WHOLE);
    }
    encoding->form = form;
    encoding->narrow_iret = instruction->mnemonic == MNEMONIC_IRET &&
                            instruction->machine.width == WIDTH_32 &&
                            form_width(instruction, form) == WIDTH_16;
    encoding->refusal = (Refusal){REFUSAL_NONE, REASON_NONE, WHOLE};
    return true;
}

/* ---- The whole ---- */

static Job start_job(const Instruction *instruction, Encoding *encoding)
{
    *encoding = (Encoding){.refusal.operand = WHOLE};
    return (Job){.instruction = instruction,
                 .encoding = encoding,
                 .memory = WHOLE,
                 .address_width = instruction->prefixes.address_width,
                 .override = instruction->prefixes.segment};
}

COLD static bool write_lone_prefixes(const Job *job)
{
    const Instruction *instruction = job->instruction;
    if (instruction->machine.cpu < oldest_cpu(instruction, NULL)) {
        return refuse(job, REASON_PROCESSOR, WHOLE);
    }
    const Prefixes *prefixes = &instruction->prefixes;
    uint8_t *end = put_prefixes(job, prefixes->flags, prefixes->operand_width, job->address_width);
    job->encoding->length = job->encoding->opcode_at = (uint8_t)(end - job->encoding->bytes);
    return true;
}

COLD static bool refuse_operands(const Job *job)
{
    const Instruction *instruction = job->instruction;
    if (!(forms_of_shape(instruction) & table_indexes[instruction->mnemonic].written)) {
        return refuse(job, REASON_NO_FORM, misfit_operand(instruction));
    }
    return refuse(job, REASON_NO_SIZE, instruction->operands[0].kind == OPERAND_MEMORY ? 0 : 1);
}

static FormSet if_possible_without(FormSet forms, FormSet shunned)
{
    return forms & ~shunned ? forms & ~shunned : forms;
}

bool encode(const Instruction *instruction, Encoding *encoding)
{
    Job job = start_job(instruction, encoding);
    FormSet forms = candidate_forms(instruction);
    if (!forms) {
        return instruction->mnemonic ? refuse_operands(&job) : write_lone_prefixes(&job);
    }
    if (!take_memory_operands(&job)) {
        return false;
    }
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    FormSet last = preferences(instruction)->follows_nasm_marks ? index->nasm_last : 0;
    FormSet foreign = index->foreign[natural_width(instruction) == WIDTH_32];
    while (forms) {
        FormSet best = if_possible_without(if_possible_without(forms, last), foreign);
        const Form *form = first_form(index, best);
        if (form_serves(&job, form) && write_form(&job, form)) {
            return true;
        }
        forms ^= best ^ without_first(best);
    }
    return false;
}

bool encode_in_form(const Instruction *instruction, const Form *form, Encoding *encoding)
{
    Job job = start_job(instruction, encoding);
    return take_memory_operands(&job) && form_serves(&job, form) && write_form(&job, form);
}
