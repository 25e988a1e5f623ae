/*
 * Where several forms do the same, as386 takes the shortest. The original assemblers often did not:
 *
 *                           as386       ASM286         MASM 5
 *     cmp ax, 1             83 F8 01    3D 01 00       3D 01 00
 *     and bx, 7             83 E3 07    81 E3 07 00    83 E3 07
 *
 * This file steers the encoder to their choice, mostly by raising the minimum size of a field.
 */
#include "src/lower/exact/forms.h"

#include "encoding/range.h"
#include "src/lower/exact/traits.h"
#include "src/lower/internal.h"

/*
 * Of Intel's assemblers, only ASM386 has 32-bit code or the word USE16, so either shows that the
 * source was written for it. --exact follows ASM286 in all 16-bit code, since only ASM286's bytes
 * have been checked against the real program.
 */
const Original *original_for(const Lowering *lowering)
{
    const Context *context = lowering->source->context;
    const bool needs_asm386 = context->rules.original == ORIGINAL_ASM286 &&
                              (context->machine.width == WIDTH_32 ||
                               (lowering->here.segment->width_stated && !context->rules.exact));
    return original_of(needs_asm386 ? ORIGINAL_ASM386 : context->rules.original);
}

bool reserves_near_jump(const Lowering *lowering, const Instruction *jump)
{
    const Context *context = lowering->source->context;
    if (!original_for(lowering)->reserves_room || !lowering->source->operands[0].is_forward ||
        jump->operands[0].distance == DISTANCE_SHORT) {
        return false;
    }
    return jump->mnemonic == MNEMONIC_JMP ||
           (is_conditional_jump(jump) && context->machine.cpu == CPU_386 &&
            !context->generates_8086_only && original_for(lowering)->reserves_near_condition);
}

/* Whether the original lacks, or never chooses, the short form of this immediate. */
static bool prefers_long_form(const Original *original, const Instruction *instruction)
{
    const Mnemonic mnemonic = instruction->mnemonic;
    const Operand *first = &instruction->operands[0];
    const bool is_logical =
        mnemonic == MNEMONIC_AND || mnemonic == MNEMONIC_OR || mnemonic == MNEMONIC_XOR;
    const bool is_sized_push = mnemonic == MNEMONIC_PUSHW || mnemonic == MNEMONIC_PUSHD ||
                               (mnemonic == MNEMONIC_PUSH && first->size > 1);
    return (original->long_sized_pushes && is_sized_push) ||
           (original->long_return && is_return(mnemonic)) || (original->long_logic && is_logical) ||
           (original->long_accumulator && is_ax(first) && mnemonic != MNEMONIC_IMUL) ||
           (original->long_unsized && first->kind == OPERAND_MEMORY && !first->size);
}

/* Why the original uses a full-size field even for a small value; or CAUSE_AS_WRITTEN. */
static Cause full_field_cause(const Lowering *lowering, const Instruction *instruction, unsigned i)
{
    const Original *original = original_for(lowering);
    const Operand *operand = &instruction->operands[i];
    const SourceOperand *source = &lowering->source->operands[i];
    const bool is_immediate = operand->kind == OPERAND_IMMEDIATE;
    if (is_immediate && is_shift(instruction->mnemonic)) {
        return CAUSE_AS_WRITTEN;
    }
    const bool is_unsigned =
        original->unsigned_words || (original->unsigned_displacements && !is_immediate);
    if ((is_immediate && prefers_long_form(original, instruction)) ||
        (is_unsigned && !is_signed_byte(operand->value))) {
        return CAUSE_ORIGINAL_FORM;
    }
    const Traits traits =
        traits_of(lowering->program, lowering->source->context, source->expression);
    if (original->keeps_full_fields && source->is_forward && !(is_immediate && traits.is_byte)) {
        return CAUSE_FORWARD_FIELD;
    }
    const bool is_arithmetic = is_immediate && instruction->mnemonic != MNEMONIC_IMUL &&
                               instruction->mnemonic != MNEMONIC_INT &&
                               !is_return(instruction->mnemonic);
    return traits.is_word && (original->word_offsets || is_arithmetic) ? CAUSE_WORD_NUMBER
                                                                       : CAUSE_AS_WRITTEN;
}

static bool encode_differently(const Instruction *a, const Instruction *b)
{
    Encoding first;
    Encoding second;
    return encode(a, &first) && encode(b, &second) &&
           (first.length != second.length || first.form != second.form);
}

static Cause choose_field(const Lowering *lowering, Instruction *instruction, unsigned i)
{
    const Cause cause = full_field_cause(lowering, instruction, i);
    if (!cause) {
        return cause;
    }
    Instruction shortest = *instruction;
    Operand *operand = &instruction->operands[i];
    shortest.operands[i].min_field_size = 0;
    widen_field(operand);
    if (operand->kind == OPERAND_IMMEDIATE && operand->size == 1 && i &&
        cause != CAUSE_FORWARD_FIELD && instruction->operands[0].kind == OPERAND_REGISTER) {
        operand->size = 0; /* BYTE PTR does not bring back the short form */
    }
    return encode_differently(&shortest, instruction) ? cause : CAUSE_AS_WRITTEN;
}

static Cause choose_distance(const Lowering *lowering, Instruction *jump)
{
    const Original *original = original_for(lowering);
    Operand *target = &jump->operands[0];
    if (original->near_is_a_type && target->distance == DISTANCE_NEAR &&
        jump->mnemonic != MNEMONIC_CALL) {
        target->distance = DISTANCE_UNSTATED;
    }
    const bool is_backward_jump =
        jump->mnemonic == MNEMONIC_JMP && !lowering->source->operands[0].is_forward;
    if (exact_original(lowering->source->context)->short_is_a_hint &&
        target->distance == DISTANCE_SHORT &&
        (jump->mnemonic == MNEMONIC_CALL || is_backward_jump)) {
        target->distance = DISTANCE_UNSTATED;
    }
    if (original->keeps_full_fields && is_conditional_jump(jump) &&
        reserves_near_jump(lowering, jump)) {
        target->distance = DISTANCE_NEAR;
        return CAUSE_FORWARD_FIELD;
    }
    return CAUSE_AS_WRITTEN;
}

/* A MOV to or from a segment register gets 66h if its other operand is not of the mode's size. */
static void size_segment_move(Instruction *move)
{
    const bool loads = is_register_of(&move->operands[0], CLASS_SEGMENT);
    const bool stores = is_register_of(&move->operands[1], CLASS_SEGMENT);
    const unsigned size = size_of_operand(&move->operands[loads ? 1 : 0]);
    if (loads != stores && (size == WIDTH_16 || size == WIDTH_32) && size != move->machine.width &&
        move->machine.cpu >= CPU_386) {
        move->prefixes.operand_width = (Width)size;
    }
}

static void choose_prefixes(const Original *original, Instruction *instruction)
{
    const Mnemonic mnemonic = instruction->mnemonic;
    Operand *first = &instruction->operands[0];
    if (original->style && !original->segment_prefix_last[mnemonic]) {
        instruction->machine.style = original->style;
    }
    instruction->machine.waits_first |= original->always_waits[mnemonic];
    if (original->sized_segment_moves && mnemonic == MNEMONIC_MOV &&
        instruction->operand_count == 2) {
        size_segment_move(instruction);
    }
    if (original->bare_status_stores && instruction->machine.width == WIDTH_32 &&
        instruction->operand_count &&
        (mnemonic == MNEMONIC_SMSW || mnemonic == MNEMONIC_SLDT || mnemonic == MNEMONIC_STR) &&
        is_register_of(first, CLASS_WORD)) {
        first->reg = register_of_width(first->reg, WIDTH_32);
    }
}

Cause choose_original_form(const Lowering *lowering, Instruction *instruction)
{
    Cause cause = CAUSE_AS_WRITTEN;
    choose_prefixes(exact_original(lowering->source->context), instruction);
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        const OperandKind kind = instruction->operands[i].kind;
        Cause own = CAUSE_AS_WRITTEN;
        if (kind == OPERAND_IMMEDIATE || kind == OPERAND_MEMORY) {
            own = choose_field(lowering, instruction, i);
        } else if (kind == OPERAND_TARGET) {
            own = choose_distance(lowering, instruction);
        }
        cause = own ? own : cause;
    }
    return cause;
}

void choose_string_size(Lowering *lowering)
{
    Instruction *instruction = &lowering->output[0].instruction;
    Operand *operands = instruction->operands;
    if (!exact_original(lowering->source->context)->first_sizes_strings ||
        !(mnemonic_info(instruction->mnemonic)->traits & TRAIT_STRING) ||
        instruction->operand_count != 2 || operands[0].kind != OPERAND_MEMORY ||
        operands[1].kind != OPERAND_MEMORY || !operands[0].size || !operands[1].size ||
        operands[0].size == operands[1].size) {
        return;
    }
    operands[0].size = operands[1].size = operands[0].size == 1 ? 1 : instruction->machine.width;
    lowering_warn(lowering, WARNING_ORIGINAL_FAULT, lowering->source->at,
                  "the operands differ in size; MASM 5 takes bytes if the first is a byte, "
                  "and otherwise the size of the mode");
}

bool needs_nop_for_wait(const Lowering *lowering)
{
    const Mnemonic mnemonic = lowering->source->mnemonic;
    return exact_original(lowering->source->context)->nop_for_wait && mnemonic != MNEMONIC_NONE &&
           mnemonic != MNEMONIC_FNOP && text_is((Text){mnemonic_info(mnemonic)->name, 2}, "FN");
}
