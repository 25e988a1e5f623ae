/*
 * Evaluates the operands of a codemacro's call, and puts each in its category.
 *
 * The definition must be chosen now, in the front end, and that choice fixes the call's length. So
 * a forward reference asks for a second pass over the source, in which the symbol's kind is known;
 * and a number or a distance that depends on addresses is speculated (see speculation.h).
 */
#include "grammar/asm386/codemacro/operands.h"

#include "grammar/asm386/codemacro/define.h"
#include "grammar/asm386/codemacro/term_list.h"
#include "grammar/masm/passes.h"
#include "src/expr/evaluate.h"
#include "src/expr/known_offsets.h"
#include "src/ir/build.h"
#include "src/ir/speculation.h"
#include "src/lower/assume.h"
#include "src/lower/exact/traits.h"

Width codemacro_width_of(const Masm *masm, const Value *value)
{
    const Segment *segment = segment_of(value->base);
    if (segment && !segment->implicit) {
        return segment->attributes.use32 ? WIDTH_32 : WIDTH_16;
    }
    return value->width && !segment ? value->width : masm->program->context->machine.width;
}

static OperandCategory category_of_register(Register reg)
{
    switch (register_class(reg)) {
    case CLASS_BYTE:
    case CLASS_WORD:
    case CLASS_DWORD:
        return register_number(reg) ? CATEGORY_OTHER_GENERAL : CATEGORY_ACCUMULATOR;
    case CLASS_SEGMENT:
        return CATEGORY_SEGMENT;
    case CLASS_FLOAT:
        return register_number(reg) ? CATEGORY_OTHER_ST : CATEGORY_ST0;
    default:
        return 0;
    }
}

/* "[1234H]" is a number, as in an instruction, except outside any declared segment. */
static OperandCategory category_of(const Masm *masm, const Value *value)
{
    if (value->kind == VALUE_REGISTER) {
        return category_of_register(value->reg);
    }
    if (value->kind != VALUE_ADDRESS) {
        bool is_memory = value->bracketed && program_segment(masm->program)->implicit;
        return is_memory ? CATEGORY_DIRECT : CATEGORY_NUMBER;
    }
    if (value_has_registers(value)) {
        return value->bare_registers ? 0 : CATEGORY_INDIRECT;
    }
    return type_is_code(value->type) ? CATEGORY_LABEL : CATEGORY_DIRECT;
}

/* A variable in a group is addressed from the group's start, which only the linker knows. */
static bool has_known_displacement(const Program *program, const CodemacroOperand *operand)
{
    return program->context->rules.exact && operand->category == CATEGORY_INDIRECT &&
           is_plain_offset(program, program->context, &operand->value) &&
           !segment_of(operand->value.base)->group;
}

static bool find_number(const CodemacroCall *call, CodemacroOperand *operand)
{
    const Value *value = &operand->value;
    const Program *program = call->masm->program;
    operand->has_number = !value_is_relocatable(value) || has_known_displacement(program, operand);
    if (value->kind == VALUE_REGISTER) {
        operand->number = register_number(value->reg);
        return true;
    }
    if (!operand->has_number) {
        return true;
    }
    Location at = operand->expression.at;
    TermList terms = {0};
    append_expression(&terms, operand->expression);
    append_term(&terms, OP_DISPLACEMENT, 0, at);
    bool found = speculate(call->masm->program, (Expression){terms.items, terms.count, at},
                           SPECULATE_NUMBER, &operand->number);
    VECTOR_FREE(&terms);
    return found;
}

/*
 * The distance d fits a signed byte if d + 128 is 0 to 255, that is, if (d + 128) AND NOT 255 is
 * zero. It is assumed to be zero at first, so the call starts in its short form and can only grow,
 * as a jump does in relaxation.
 */
bool codemacro_is_in_short_range(Masm *masm, const CodemacroOperand *label, int64_t ahead,
                                 Location at)
{
    if (label->value.base != program_segment(masm->program)->symbol) {
        return label->value.is_short;
    }
    TermList terms = {0};
    append_distance(&terms, label->expression, ahead + INT8_MIN);
    append_term(&terms, OP_NUMBER, ~(int64_t)UINT8_MAX, at);
    append_term(&terms, OP_AND, 0, at);
    int64_t out_of_range = 0;
    speculate(masm->program, (Expression){terms.items, terms.count, at}, SPECULATE_FALSE,
              &out_of_range);
    VECTOR_FREE(&terms);
    return !out_of_range;
}

/*
 * A relative offset counts from the end of its field, so whether a label is short depends on the
 * bytes before that. This returns where RELB ends, without prefixes, in the newest definition whose
 * formal at `index` is Cb; or 0 if there is none.
 */
static int64_t end_of_relb(const Codemacro *codemacro, unsigned index)
{
    while (codemacro && (codemacro->formals[index].accepts != CATEGORY_LABEL ||
                         codemacro->formals[index].modifier != 1)) {
        codemacro = codemacro->older;
    }
    if (!codemacro) {
        return 0;
    }
    int64_t length = 1; /* the offset itself */
    for (const BodyItem *item = codemacro->body; item && item->kind != ITEM_RELATIVE;
         item = item->next) {
        length += item->size;
    }
    return length;
}

/* SHORT or NEAR PTR decides. Otherwise the distance does. `call->count` is this operand's index. */
static bool is_short_label(const CodemacroCall *call, const CodemacroOperand *operand)
{
    if (operand->value.is_short || operand->value.type_stated) {
        return operand->value.is_short;
    }
    int64_t end = end_of_relb(codemacro_named(call->masm, call->name), call->count);
    return end && codemacro_is_in_short_range(call->masm, operand, end, operand->expression.at);
}

static bool evaluate_operand(const CodemacroCall *call, Expression expression,
                             CodemacroOperand *operand)
{
    Program *program = call->masm->program;
    /* Keeping the expression binds any "$" in it to the start of the call. */
    *operand = (CodemacroOperand){.expression = expression_keep(program, expression)};
    bool found = evaluate(program, program->context, expression, SILENT, &operand->value);
    if (operand->value.resolution == FORWARD_REF && program->pass == 1) {
        masm_request_second_pass(call->masm);
        return false;
    }
    if (!found) {
        return evaluate(program, program->context, expression, REPORT, &operand->value);
    }
    for (uint32_t i = 0; program->context->rules.exact && i < expression.count; i++) {
        operand->is_forward |= is_forward_term(program, &expression.terms[i]);
    }
    operand->category = category_of(call->masm, &operand->value);
    operand->is_short = operand->category == CATEGORY_LABEL && is_short_label(call, operand);
    return find_number(call, operand);
}

bool codemacro_evaluate_operands(CodemacroCall *call, const SourceInstruction *instruction)
{
    for (call->count = 0; call->count < instruction->operand_count; call->count++) {
        if (!evaluate_operand(call, instruction->operands[call->count].expression,
                              &call->operands[call->count])) {
            return false;
        }
    }
    return true;
}
