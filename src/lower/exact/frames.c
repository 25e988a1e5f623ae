/*
 * A fixup's frame is the segment or group that its offset counts from. as386 takes it from the
 * ASSUMEs at the instruction. MASM 5 takes that of a branch from the ASSUMEs at the label:
 *
 *         ASSUME CS:cgroup
 *         EXTRN  print:NEAR
 *         ASSUME CS:code
 *         call   print            ; in the frame of cgroup
 *
 * It also gives a displacement the frame of its segment register, even if the symbol is a number.
 */
#include "src/lower/exact/frames.h"

#include "src/lower/assume.h"
#include "src/lower/exact/originals.h"
#include "src/lower/exact/traits.h"

void remember_assumption(Program *program, Symbol *symbol)
{
    const Symbol *frame =
        assumed_frame(program->context, type_is_code(symbol->type) ? REG_CS : REG_DS);
    if (frame && (!program->assumptions.count || *VECTOR_LAST(&program->assumptions) != frame)) {
        *VECTOR_ADD(&program->assumptions) = frame;
    }
    symbol->assumption = frame ? program->assumptions.count : 0;
}

const Symbol *remembered_assumption(const Program *program, const Symbol *symbol)
{
    return symbol && symbol->assumption ? program->assumptions.items[symbol->assumption - 1] : NULL;
}

static void frame_branch(Lowering *lowering, const Original *original)
{
    Value *target = &lowering->values[0];
    const Symbol *label = target->symbol;
    const bool is_external = target->base && target->base->kind == SYMBOL_EXTERNAL;
    const Expression expression = lowering->source->operands[0].expression;
    if (lowering->source->is_pointer ||
        traits_of(lowering->program, lowering->source->context, expression).has_override) {
        return;
    }
    if (original->branches_frame_externals && is_external) {
        const Symbol *code = assumed_frame(lowering->source->context, REG_CS);
        target->frame = is_flat(code) ? code : NULL;
    } else if (original->labels_keep_assumptions && label && type_is_code(label->type)) {
        const Segment *segment = segment_of(target->base);
        const bool may_be_anywhere = !segment && label->type->kind == TYPE_FAR;
        const Symbol *frame =
            may_be_anywhere ? NULL : remembered_assumption(lowering->program, label);
        target->frame = frame || !segment ? frame : segment->symbol;
    } else {
        return;
    }
    lowering->selector.frame = target->frame;
}

static void frame_displacement(Lowering *lowering, const Original *original, unsigned i)
{
    const Instruction *instruction = &lowering->output[0].instruction;
    Value *value = &lowering->values[i];
    const Register reg = value->segment ? value->segment : default_segment(instruction, i);
    const Symbol *assumed = assumed_frame(lowering->source->context, reg);
    const Segment *segment = segment_of(value->base);
    const bool is_number = !value->is_named_address && (!value->frame || value->frame_is_default);
    if (assumed && ((original->registers_frame_numbers && is_number) ||
                    (original->registers_frame_externals && !segment && !value->frame))) {
        value->frame = assumed;
    }
}

void choose_original_frames(Lowering *lowering)
{
    const Original *original = exact_original(lowering->source->context);
    const Instruction *instruction = &lowering->output[0].instruction;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        if (operand->kind == OPERAND_MEMORY && operand->relocatable) {
            frame_displacement(lowering, original, i);
        } else if (i == 0 &&
                   (operand->kind == OPERAND_TARGET || operand->kind == OPERAND_POINTER)) {
            frame_branch(lowering, original);
        }
    }
}

bool take_original_segment(const Program *program, const Context *context, Value *value)
{
    const Segment *segment = segment_of(value->base);
    if (!exact_original(context)->labels_keep_assumptions || !segment) {
        return false;
    }
    const bool is_external = value->base->kind == SYMBOL_EXTERNAL;
    const Symbol *frame = value->frame;
    if (!frame && !is_external && type_is_code(value->type)) {
        frame = remembered_assumption(program, value->symbol);
    }
    frame = frame ? frame : segment->symbol;
    *value = (Value){.base = is_external ? value->base : frame,
                     .frame = frame,
                     .weight = 1,
                     .part = PART_SEGMENT};
    return true;
}
