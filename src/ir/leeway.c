/* Second tries at an instruction that the encoder refused, in the syntaxes that allow one. */
#include "src/ir/translate.h"

typedef struct {
    /* Changes the instruction; false if this leeway does not apply to it. */
    bool (*adjust)(const Rules *rules, Instruction *instruction, const Refusal *refusal);
    Warning warning;
    const char *message;
} Leeway;

static Operand *faulty_operand(Instruction *instruction, const Refusal *refusal)
{
    return refusal->operand >= 0 ? &instruction->operands[refusal->operand] : NULL;
}

static int64_t sign_extended(int64_t value, unsigned size)
{
    uint64_t sign = (uint64_t)1 << (8 * size - 1);
    return (int64_t)((((uint64_t)value & (2 * sign - 1)) ^ sign) - sign);
}

/* Cuts to the widest size that the instruction takes. */
static bool cut_value(const Rules *rules, Instruction *instruction, const Refusal *refusal)
{
    Operand *operand = faulty_operand(instruction, refusal);
    bool is_range = refusal->reason == REASON_RANGE || refusal->reason == REASON_DISPLACEMENT;
    if (!rules->cuts_values || !is_range || !operand) {
        return false;
    }
    int64_t whole = operand->value;
    Encoding trial;
    for (unsigned size = sizeof(uint32_t); size; size /= 2) {
        operand->value = sign_extended(whole, size);
        if (encode(instruction, &trial)) {
            return true;
        }
    }
    return false;
}

static const Leeway leeways[] = {
    {cut_value, WARNING_TRUNCATED, "the value does not fit, and is cut to its low bits"},
};

bool encode_with_leeway(Translation *translation)
{
    const SourceInstruction *source = translation->source;
    Step *step = &translation->steps[0];
    for (size_t i = 0; i < COUNT_OF(leeways); i++) {
        Step changed = *step;
        if (leeways[i].adjust(&source->context->rules, &changed.instruction,
                              &step->encoding.refusal) &&
            encode(&changed.instruction, &changed.encoding)) {
            *step = changed;
            translation_warn(translation, leeways[i].warning, source->at, leeways[i].message);
            return true;
        }
    }
    return false;
}
