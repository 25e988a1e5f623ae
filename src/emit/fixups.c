/*
 * Fixups (ELF calls them relocations): notes that tell the linker to add an address to a field.
 *
 *         mov ax, [bx+later]      ; 8B 87 00 00, and a 16-bit fixup at the third byte
 *
 * The field is left zero, and the fixup carries the segment of `later` and its offset there. Even a
 * flat file gets fixups, since it is made by linking its one module.
 */
#include "src/emit/fixups.h"

#include "src/emit/symbols.h"
#include "src/lower/assume.h"
#include "src/lower/exact/originals.h"
#include "src/support/wrapping.h"

/* The bytes that a relocatable value goes into. */
typedef struct {
    int64_t address; /* in the segment */
    unsigned size;
    Location at;
    bool relative;   /* it holds a distance, as a jump's does */
    bool is_pointer; /* it holds the offset and then the segment */
} FixupField;

static FixupKind fixup_kind(const Module *module, const Value *value, const FixupField *field)
{
    static const FixupKind by_part[] = {[PART_LOW] = FIXUP_LOW_BYTE,
                                        [PART_HIGH] = FIXUP_HIGH_BYTE,
                                        [PART_LOW_WORD] = FIXUP_OFFSET16,
                                        [PART_SEGMENT] = FIXUP_SEGMENT};
    if (field->is_pointer) {
        return field->size == 4 ? FIXUP_POINTER32 : FIXUP_POINTER48;
    }
    if (value->part != PART_OFFSET) {
        return by_part[value->part];
    }
    if (field->size == 1) {
        return FIXUP_OFFSET8;
    }
    if (field->size == sizeof(uint64_t) && module->linear) {
        return FIXUP_OFFSET64;
    }
    return field->size == 2 ? FIXUP_OFFSET16 : FIXUP_OFFSET32;
}

/* In "SEG x + 1", a linker would ignore the fixup's addend, but it adds to what the field holds. */
static void move_addend_to_field(const EmittedBytes *emitted, Value *segment,
                                 const FixupField *field)
{
    if (segment->number < INT16_MIN || segment->number > UINT16_MAX) {
        report_error(emitted->program->diagnostics, field->at,
                     "what is added to a segment's value must fit in 16 bits");
    }
    store_number(emitted->bytes + (field->address - emitted->address), (uint64_t)segment->number,
                 sizeof(uint16_t));
    segment->number = 0;
}

/* A fixup can add one address to a field, and nothing more. Reports any value that needs more. */
static bool fixup_can_express(Diagnostics *diagnostics, const Value *target, FixupKind kind,
                              const FixupField *field)
{
    if (target->adds_second_base) {
        report_error(diagnostics, field->at, "addresses in '%s' and '%s' cannot be combined",
                     target->base->name, target->subtracted_base->name);
    } else if (target->subtracted_base && target->base) {
        report_error(diagnostics, field->at,
                     "an address in '%s' cannot be subtracted from one in '%s': only linking fixes "
                     "the distance between segments",
                     target->subtracted_base->name, target->base->name);
    } else if (target->subtracted_base || (target->base && target->weight != 1)) {
        report_error(diagnostics, field->at,
                     "addresses cannot be added, multiplied or negated; to index or calculate with "
                     "a variable's value, load it into a register first");
    } else if (target->added_to_part && fixup_size(kind) < field->size) {
        report_error(diagnostics, field->at,
                     "a sum with the LOW part of an address cannot carry into a wider field; add "
                     "before taking the part");
    } else if (fixup_size(kind) > field->size) {
        report_error(diagnostics, field->at, "the value takes %u bytes, and does not fit in %u",
                     fixup_size(kind), field->size);
    } else {
        return true;
    }
    return false;
}

/* Whether the value is "external - label", and the original assembler forgets the label's segment.
 */
static bool subtracts_bare_offset(const Program *program, const Value *value)
{
    return value->subtracted_base && exact_original(program->context)->subtracts_bare_offsets &&
           !value->adds_second_base && value->base && segment_of(value->base) &&
           segment_of(value->base)->symbol == value->subtracted_base;
}

/*
 * To ASM86, a segment that is named or assumed as a frame only picks the register or the selector.
 * The offset counts from the variable's own segment, or from where its module makes it public.
 */
static bool ignores_frame(const EmittedBytes *emitted, const Value *value)
{
    return emitted->program->context->rules.only_groups_reframe && value->base && value->frame &&
           value->frame->kind == SYMBOL_SEGMENT && value->frame != value->base &&
           value->part != PART_SEGMENT;
}

static void add_one_fixup(const EmittedBytes *emitted, const Value *value, FixupField field)
{
    Fixup fixup = {.offset = (uint32_t)field.address,
                   .kind = fixup_kind(emitted->program->module, value, &field),
                   .relative = field.relative,
                   .at = field.at};
    Value target = *value;
    if (subtracts_bare_offset(emitted->program, &target)) {
        report_warning(emitted->program->diagnostics, WARNING_ORIGINAL_FAULT, field.at,
                       "as in %s, only the label's offset in this module is subtracted, so the "
                       "result is wrong unless the linker puts this module first",
                       exact_original(emitted->program->context)->title);
        target.subtracted_base = target.frame = NULL;
    }
    bool from_here =
        target.subtracted_base == emitted->segment->symbol ||
        (target.base == emitted->segment->symbol && target.weight == -1 && !target.subtracted_base);
    if (from_here && !field.relative && !target.adds_second_base) {
        /* "x - $" is the distance from this field to x, plus a constant: a relative fixup. */
        target.base = target.subtracted_base ? target.base : NULL;
        target.subtracted_base = NULL;
        target.number = wrapping_add(target.number, field.address + fixup_size(fixup.kind));
        fixup.relative = true;
    }
    if (!fixup_can_express(emitted->program->diagnostics, &target, fixup.kind, &field)) {
        return;
    }
    if (fixup.kind == FIXUP_SEGMENT) {
        move_addend_to_field(emitted, &target, &field);
    }
    fixup.address = address_of_value(emitted->program, &target);
    *VECTOR_ADD(&emitted->out->fixups) = fixup;
    VECTOR_LAST(&emitted->out->chunks)->fixup_count++;
}

static void add_fixup(const EmittedBytes *emitted, const Value *value, FixupField field)
{
    if (field.relative || !ignores_frame(emitted, value)) {
        add_one_fixup(emitted, value, field);
        return;
    }
    Value offset = *value;
    offset.frame = value->base->kind == SYMBOL_SEGMENT ? value->base : NULL;
    const unsigned size = field.size - (field.is_pointer ? (unsigned)sizeof(uint16_t) : 0);
    add_one_fixup(emitted, &offset, (FixupField){field.address, size, field.at, false, false});
    if (field.is_pointer) {
        const Value selector = {
            .base = value->frame, .frame = value->frame, .weight = 1, .part = PART_SEGMENT};
        add_one_fixup(emitted, &selector,
                      (FixupField){field.address + size, sizeof(uint16_t), field.at, false, false});
    }
}

/* One fixup covers both halves of a far pointer if they name the same segment and frame. */
static void add_pointer_fixups(const EmittedBytes *emitted, const Lowering *lowering,
                               FixupField field)
{
    const Value *offset = &lowering->values[0];
    const Value *selector = &lowering->selector;
    field.is_pointer = selector->part == PART_SEGMENT && selector->base == offset->base &&
                       selector->frame == offset->frame && selector->number == 0;
    if (field.is_pointer) {
        field.size += sizeof(uint16_t);
    }
    if (value_is_relocatable(offset)) {
        add_fixup(emitted, offset, field);
    }
    if (value_is_relocatable(selector) && !field.is_pointer) {
        add_fixup(
            emitted, selector,
            (FixupField){field.address + field.size, sizeof(uint16_t), field.at, false, false});
    }
}

/*
 * A chunk's fixups must be in rising order, so the operands are taken in the order of their fields.
 */
void add_operand_fixups(const EmittedBytes *emitted, const Lowering *lowering)
{
    const MachineInstruction *machine_instruction = &lowering->output[lowering->main_index];
    unsigned count = machine_instruction->instruction.operand_count;
    bool backwards = count > 1 && machine_instruction->encoding.fields[0].at >
                                      machine_instruction->encoding.fields[1].at;
    for (unsigned n = 0; n < count; n++) {
        unsigned i = backwards && n < 2 ? 1 - n : n;
        const Operand *operand = &machine_instruction->instruction.operands[i];
        ValueField place = machine_instruction->encoding.fields[i];
        FixupField field = {emitted->address + place.at, place.size,
                            lowering->source->operands[i].expression.at,
                            operand->kind == OPERAND_TARGET, false};
        if (operand->kind == OPERAND_POINTER) {
            add_pointer_fixups(emitted, lowering, field);
        } else if (operand->relocatable && place.size) {
            add_fixup(emitted, &lowering->values[i], field);
        }
    }
}

void add_datum_fixup(const EmittedBytes *emitted, const Datum *datum, unsigned size, Location at)
{
    add_fixup(emitted, &datum->value,
              (FixupField){emitted->address, size, at, false, datum->is_pointer});
}
