/*
 * Looks through the fragments for a label plus a number, as in "jc $+5" or "dw entry+3", where the
 * number may have been found by counting bytes. counted.c says why they matter.
 */
#include "src/layout/counted_distances.h"

#include "encoding/mnemonic.h"
#include "src/expr/equates.h"
#include "src/lower/assume.h"
#include "src/lower/lower.h"

enum { MAX_EQUATES = 16 }; /* that are looked into, for one expression */

/* What an expression is made of, with the definitions of its equates. */
typedef struct {
    const Symbol *label;
    unsigned label_count;
    unsigned equate_count;
    bool has_sum;
    bool has_register;
} ExpressionParts;

static void gather(Expression whole, ExpressionParts *found)
{
    Expression pending[MAX_EQUATES + 1];
    pending[0] = whole;
    for (unsigned next = 0; next <= found->equate_count; next++) {
        for (uint32_t i = 0; i < pending[next].count; i++) {
            const Term *term = &pending[next].terms[i];
            const Equate *equate = named_equate(term);
            if (equate && found->equate_count < MAX_EQUATES) {
                pending[++found->equate_count] = equate->definition;
            } else if (term->op == OP_NAME && follow_alias(term->as.symbol)->kind == SYMBOL_LABEL) {
                found->label = follow_alias(term->as.symbol);
                found->label_count++;
            }
            found->has_sum |= term->op == OP_ADD || term->op == OP_SUBTRACT;
            found->has_register |=
                term->op == OP_REGISTER && register_class(term->as.reg) != CLASS_SEGMENT;
        }
    }
}

/* The label of "label + number", or NULL. With a second label, the assembler does the counting. */
static const Symbol *counted_from(Expression expression, bool is_branch)
{
    if (!expression.count || (expression.count == 1 && !named_equate(expression.terms))) {
        return NULL;
    }
    ExpressionParts found = {0};
    gather(expression, &found);
    if (found.label_count != 1 || !found.has_sum || found.has_register) {
        return NULL;
    }
    return is_branch || type_is_code(found.label->type) ? found.label : NULL;
}

/* An expression of a fragment that has the form "label + number". */
typedef struct {
    Position here;
    const Context *context;
    Expression expression;
    const Symbol *label;
} LabelSum;

typedef VECTOR(LabelSum) LabelSums;

static void consider(LabelSums *sums, LabelSum sum, bool is_branch)
{
    if (is_branch || sum.context->rules.original) {
        sum.label = counted_from(sum.expression, is_branch);
    }
    if (sum.label) {
        *VECTOR_ADD(sums) = sum;
    }
}

static void consider_fragment(LabelSums *sums, Position here)
{
    const Fragment *fragment = fragment_at(here);
    if (fragment->kind == FRAGMENT_DATUM) {
        const SourceDatum *datum = fragment->as.datum;
        consider(sums, (LabelSum){here, datum->context, datum->expression, NULL}, false);
    } else if (fragment->kind == FRAGMENT_INSTRUCTION && !fragment->as.instruction->is_pointer) {
        const SourceInstruction *source = fragment->as.instruction;
        const bool is_branch = mnemonic_info(source->mnemonic)->traits & TRAIT_BRANCH;
        for (unsigned i = 0; i < source->operand_count; i++) {
            consider(sums, (LabelSum){here, source->context, source->operands[i].expression, NULL},
                     is_branch);
        }
    }
}

static LabelSums find_label_sums(const Program *program)
{
    LabelSums sums = {0};
    VECTOR_EACH(Segment *const, segment, &program->segments) {
        for (uint32_t i = 0; i < (*segment)->fragments.count; i++) {
            consider_fragment(&sums, fragment_position(*segment, i));
        }
    }
    return sums;
}

bool has_counted_distances(const Program *program)
{
    LabelSums sums = find_label_sums(program);
    const bool any = sums.count > 0;
    VECTOR_FREE(&sums);
    return any;
}

static bool is_direct_branch(Program *program, Position here)
{
    Lowering lowering;
    if (fragment_at(here)->kind != FRAGMENT_INSTRUCTION ||
        !lower_fragment(&lowering, program, here, false)) {
        return false;
    }
    const OperandKind kind = lowering.output[lowering.main_index].instruction.operands[0].kind;
    return kind == OPERAND_TARGET || kind == OPERAND_POINTER;
}

static void add_distance(Program *program, Distances *distances, const LabelSum *sum)
{
    const Position from = sum->label->as.position;
    Value value;
    if (!evaluate(program, sum->context, sum->expression, SILENT, &value) ||
        segment_of(value.base) != from.segment || value.weight != 1 || value.subtracted_base ||
        value.part != PART_OFFSET || value.number < -SEGMENT_LIMIT ||
        value.number > SEGMENT_LIMIT) {
        return;
    }
    *VECTOR_ADD(distances) = (Distance){
        .segment = from.segment,
        .start = position_address(from),
        .count = value.number - position_address(from),
        .at = sum->expression.at,
        .is_jump = is_direct_branch(program, sum->here),
    };
}

Distances find_counted_distances(Program *program)
{
    Distances distances = {0};
    LabelSums sums = find_label_sums(program);
    VECTOR_EACH(const LabelSum, sum, &sums) {
        add_distance(program, &distances, sum);
    }
    VECTOR_FREE(&sums);
    return distances;
}
