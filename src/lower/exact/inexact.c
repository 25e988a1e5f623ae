/*
 * Where --exact does not copy the original assembler, mostly because its code is broken, a warning
 * says so. For example, ML encodes FSETPM as FNINIT.
 */
#include "src/lower/exact/inexact.h"

#include "src/lower/assume.h"
#include "src/lower/exact/forms.h"
#include "src/lower/exact/originals.h"
#include "src/lower/internal.h"

/* The last operand's value, if that is an immediate which the linker fills in; otherwise NULL. */
static const Value *relocatable_immediate(const Lowering *lowering)
{
    const Instruction *instruction = main_instruction(lowering);
    const unsigned last = instruction->operand_count - 1U;
    return instruction->operand_count && instruction->operands[last].kind == OPERAND_IMMEDIATE &&
                   instruction->operands[last].relocatable
               ? &lowering->values[last]
               : NULL;
}

static unsigned operation_size(const Instruction *instruction)
{
    const unsigned size = size_of_operand(&instruction->operands[0]);
    return size ? size : instruction->machine.width;
}

static bool has_offset_part_in_word(const Lowering *lowering)
{
    const Value *value = relocatable_immediate(lowering);
    const Instruction *instruction = main_instruction(lowering);
    return value && value->part != PART_OFFSET && value->part != PART_SEGMENT &&
           operation_size(instruction) == WIDTH_16 &&
           (instruction->mnemonic == MNEMONIC_ADD || instruction->mnemonic == MNEMONIC_ADC ||
            instruction->mnemonic == MNEMONIC_SUB || instruction->mnemonic == MNEMONIC_SBB ||
            instruction->mnemonic == MNEMONIC_CMP) &&
           !is_ax(&instruction->operands[0]);
}

static bool is_fsetpm(const Lowering *lowering)
{
    return lowering->source->mnemonic == MNEMONIC_FSETPM;
}

static bool resizes_segment_push(const Lowering *lowering)
{
    const Instruction *push = main_instruction(lowering);
    return push->mnemonic == (push->machine.width == WIDTH_16 ? MNEMONIC_PUSHD : MNEMONIC_PUSHW) &&
           is_register_of(&push->operands[0], CLASS_SEGMENT);
}

static bool pushes_wide_number(const Lowering *lowering)
{
    const Instruction *push = main_instruction(lowering);
    const Operand *operand = &push->operands[0];
    return push->mnemonic == MNEMONIC_PUSH && push->machine.width == WIDTH_16 &&
           operand->kind == OPERAND_IMMEDIATE && !operand->size && operand->value > UINT16_MAX;
}

static bool indexes_stack_variable(const Lowering *lowering)
{
    for (unsigned i = 0; i < main_instruction(lowering)->operand_count; i++) {
        const Value *value = &lowering->values[i];
        if (main_instruction(lowering)->operands[i].kind == OPERAND_MEMORY && value->is_on_stack &&
            register_class(value->index) == CLASS_DWORD && !value->scale) {
            return true;
        }
    }
    return false;
}

static bool calls_far_in_group(const Lowering *lowering)
{
    const Instruction *call = main_instruction(lowering);
    if (call->mnemonic != MNEMONIC_CALL || call->operands[0].kind != OPERAND_POINTER) {
        return false;
    }
    const Segment *target = segment_of(lowering->values[0].base);
    return target && target->group && target->group == lowering->here.segment->group &&
           !lowering->values[0].type_stated;
}

static const struct {
    OriginalAssembler assembler;
    bool (*applies)(const Lowering *lowering);
    const char *message;
} differences[] = {
    {ORIGINAL_MASM6, is_fsetpm, "these bytes are not ML's, which encodes FSETPM as FNINIT"},
    {ORIGINAL_MASM6, resizes_segment_push,
     "these bytes are not ML's, which drops the size of this push"},
    {ORIGINAL_MASM6, pushes_wide_number,
     "these bytes are not ML's, which pushes only 16 bits of this number"},
    {ORIGINAL_MASM6, indexes_stack_variable,
     "these bytes may not be ML's, which can make EBP the index here"},
    {ORIGINAL_MASM6, calls_far_in_group,
     "these bytes are not ML's, which pushes CS and makes a near call within a group"},
    {ORIGINAL_ASM86, has_offset_part_in_word,
     "these bytes are not ASM86's, which makes this immediate a sign-extended byte"},
};

void warn_if_inexact(Lowering *lowering)
{
    for (size_t i = 0; i < COUNT_OF(differences); i++) {
        if (differences[i].assembler == lowering->source->context->rules.original &&
            differences[i].applies(lowering)) {
            lowering_warn(lowering, WARNING_INEXACT, lowering->source->at, differences[i].message);
        }
    }
}
