/*
 * Layout learns a length by encoding the instruction. But every "jz label" in one context has the
 * same two lengths, so each kind of jump is encoded once for each, and the results are cached.
 */
#include "src/layout/jump_forms.h"

#include "encoding/mnemonic.h"
#include "src/lower/lower.h"

/* The symbol of "jz done", which may be an alias; NULL for any other instruction. */
static Symbol *lone_name(const SourceInstruction *source)
{
    const bool is_lone = source->operand_count == 1 && source->operands->expression.count == 1 &&
                         source->operands->expression.terms->op == OP_NAME &&
                         (mnemonic_info(source->mnemonic)->traits & TRAIT_BRANCH);
    return is_lone ? source->operands->expression.terms->as.symbol : NULL;
}

/* Whether nothing changes the jump's lengths but what a JumpForm records. */
static bool is_plain(const SourceInstruction *source, const Symbol *name)
{
    const Prefixes *prefixes = &source->prefixes;
    const SourceOperand *operand = source->operands;
    return name->kind == SYMBOL_LABEL && !source->keeps_original_size && !prefixes->flags &&
           !prefixes->segment && !prefixes->operand_width && !prefixes->address_width &&
           !operand->size && !operand->min_field_size;
}

/* The jump's entry in the cache. If it is a new one, its lengths are 0. */
static JumpForm *form_of(JumpForms *forms, const SourceInstruction *source, const Symbol *name)
{
    JumpForm *form =
        &forms->recent[(2U * source->mnemonic + source->has_forward_ref) % RECENT_JUMP_FORMS];
    if (!is_plain(source, name)) {
        *form = (JumpForm){0};
    } else if (form->context != source->context || form->label_type != name->type ||
               form->label_width != name->width || form->mnemonic != source->mnemonic ||
               form->distance != source->operands->distance ||
               form->has_forward_ref != source->has_forward_ref) {
        *form = (JumpForm){.context = source->context,
                           .label_type = name->type,
                           .label_width = name->width,
                           .mnemonic = source->mnemonic,
                           .distance = source->operands->distance,
                           .has_forward_ref = source->has_forward_ref};
    }
    return form;
}

/* Leaves the length at 0 unless the operand is encoded as a distance, with no fixup. */
static void encode_shortest(Program *program, Position here, JumpForm *form)
{
    Lowering lowering;
    if (!lower_fragment(&lowering, program, here, true) || lowering.relocatable) {
        return;
    }
    const MachineInstruction *main = &lowering.output[lowering.main_index];
    if (main->instruction.operands[0].kind == OPERAND_TARGET) {
        form->shortest = lowering.length;
        form->has_short_form = main->encoding.fields[0].size == 1;
    }
}

/* A jump within one region has a known distance, and so is no matter for relaxation. */
bool find_label_jump(JumpForms *forms, Position here, LabelJump *jump)
{
    const SourceInstruction *source = fragment_at(here)->as.instruction;
    Symbol *name = lone_name(source);
    const Symbol *label = name ? follow_alias(name) : NULL;
    if (!label || label->kind != SYMBOL_LABEL || label->as.position.segment != here.segment ||
        position_relax_region(label->as.position) == position_relax_region(here)) {
        return false;
    }
    JumpForm *form = form_of(forms, source, name);
    if (!form->shortest) {
        encode_shortest(forms->program, here, form);
    }
    *jump = (LabelJump){label->as.position, form->shortest, form->has_short_form};
    return form->shortest;
}

static uint8_t encode_longest(Program *program, Position here)
{
    SourceOperand *target = fragment_at(here)->as.instruction->operands;
    const uint8_t minimum = target->min_field_size;
    Lowering lowering;
    target->min_field_size = WIDTH_16;
    const bool has_long_form = lower_fragment(&lowering, program, here, true);
    target->min_field_size = minimum;
    return has_long_form ? lowering.length : 0;
}

uint8_t longest_jump_length(JumpForms *forms, Position here)
{
    const SourceInstruction *source = fragment_at(here)->as.instruction;
    JumpForm *form = form_of(forms, source, lone_name(source));
    if (!form->longest) {
        form->longest = encode_longest(forms->program, here);
    }
    return form->longest;
}
