/*
 * The operators on absolute numbers: division, shifts, logic and comparisons, in 64 bits. Also the
 * conversions that they need, from strings and types to numbers.
 */
#include "src/expr/internal.h"
#include "src/support/wrapping.h"

enum { WORD_BITS = 64 };

static bool string_to_number(const Evaluator *evaluator, Value *value)
{
    Text text = value->literal->text;
    if (text.length == 0 || text.length > sizeof(uint64_t)) {
        return evaluator_fail(evaluator,
                              "a string of %zu characters does not fit in a number; define text "
                              "with DB, and use its address",
                              text.length);
    }
    uint64_t number = 0;
    for (size_t i = 0; i < text.length; i++) {
        number = number << 8 | (uint8_t)text.start[i];
    }
    *value = number_value(wrapped(number));
    return true;
}

static bool is_zero_type(const Evaluator *evaluator, const Value *value)
{
    return value->symbol && value->type->kind == TYPE_STRUCTURE &&
           evaluator->context->rules.structures_are_zero;
}

/* MASM 6 numbers NEAR as 0FF00h plus its size, and FAR as 0FF05h or 0FF06h. */
static int64_t number_of_type(const Evaluator *evaluator, const Value *value)
{
    enum { CODE_TYPE = 0xFF00, FAR16_TYPE = 0xFF05, FAR32_TYPE = 0xFF06 };
    const Type *type = value->type;
    const Context *context = evaluator->context;
    if (!context->rules.distinct_types) {
        return is_zero_type(evaluator, value) ? 0 : type_number(type);
    }
    if (type->kind == TYPE_RECORD && value->symbol) {
        return ((int64_t)1 << type->bits) - 1; /* a record's own name is its mask */
    }
    Width width = type->width ? type->width : context->machine.width;
    if (type->kind == TYPE_FAR) {
        return width == WIDTH_32 ? FAR32_TYPE : FAR16_TYPE;
    }
    return type->kind == TYPE_NEAR ? CODE_TYPE + width : type_number(type);
}

/* An operator works during assembly, so the fix is the instruction that does the same. */
static COLD bool report_register(const Evaluator *evaluator, Register reg)
{
    static const char *const instructions[] = {
        [OP_NOT] = "NOT",
        [OP_DIVIDE] = "DIV",
        [OP_DIVIDE_UNSIGNED] = "DIV",
        [OP_MODULO] = "DIV",
        [OP_MODULO_UNSIGNED] = "DIV",
        [OP_SHL] = "SHL",
        [OP_SHR] = "SHR",
        [OP_SAR] = "SAR",
        [OP_AND] = "AND",
        [OP_OR] = "OR",
        [OP_XOR] = "XOR",
    };
    const size_t op = evaluator->term->op;
    const char *instruction = op < COUNT_OF(instructions) ? instructions[op] : NULL;
    return evaluator_fail(evaluator,
                          "a number is needed here, not the register %s, which has a value only "
                          "when the program runs; use %s%s",
                          register_name(reg),
                          instruction ? "the instruction "
                                      : "an instruction, such as MOV to store it in a variable or "
                                        "CMP to test it",
                          instruction ? instruction : "");
}

/* Turns a type or a string into a number, which may be relocatable. A register is an error. */
bool make_number(const Evaluator *evaluator, Value *value)
{
    switch (value->kind) {
    case VALUE_TYPE:
        *value = number_value(number_of_type(evaluator, value));
        return true;
    case VALUE_REGISTER:
        return report_register(evaluator, value->reg);
    case VALUE_LITERAL:
        if (value->literal->kind == LITERAL_STRING) {
            return string_to_number(evaluator, value);
        }
        return evaluator_fail(evaluator,
                              value->literal->kind == LITERAL_WIDE
                                  ? "the number does not fit in 64 bits"
                                  : "a floating-point number is allowed only as data: define it "
                                    "with DD, DQ or DT, and use that variable");
    default:
        return true;
    }
}

/* Where a source with no segments is all of a flat file, a label's offset is its address. */
static bool has_final_address(const Evaluator *evaluator, const Value *value)
{
    const Program *program = evaluator->program;
    return program->settings->is_whole_program && program->segments.count == 1 &&
           program->implicit_segment && value->base == program->implicit_segment->symbol &&
           !value->subtracted_base && value->part == PART_OFFSET &&
           !evaluator->context->rules.labels_stay_relocatable;
}

/* Whoever writes "count / 2" or "[count] / 2" may well mean what the variable holds. */
static bool names_contents(const Value *value)
{
    const Type *type = value->symbol ? value->symbol->type : value->type;
    return value->bracketed || (value->kind == VALUE_ADDRESS && type && !type_is_code(type));
}

static bool report_relocatable(const Evaluator *evaluator, const Value *value)
{
    const Symbol *place = value->base ? value->base : value->subtracted_base;
    const char *name = value->symbol ? value->symbol->name : place->name;
    if (has_final_address(evaluator, value)) {
        return evaluator_fail(evaluator,
                              "a constant is needed here, and what '%s' holds is known only "
                              "when the program runs; for its address, write OFFSET %s",
                              name, name);
    }
    if (place->kind == SYMBOL_EXTERNAL || value->part == PART_SEGMENT) {
        return evaluator_fail(
            evaluator, "a constant is needed here, but only linking gives '%s' its value", name);
    }
    if (strcmp(name, "$") == 0 && evaluator->context->rules.labels_are_numbers) {
        return evaluator_fail(evaluator,
                              "a constant is needed here, but '$' is a relocatable address; write "
                              "($-$$) for the offset in the section, as in 510-($-$$)");
    }
    return evaluator_fail(evaluator,
                          "a constant is needed here, but '%s' is a relocatable address, which is "
                          "fixed only by linking; subtract a label of its segment to get a "
                          "constant, or calculate in a register at run time",
                          name);
}

/* The same, but a value that needs registers or a linker is an error too. */
bool make_absolute(Evaluator *evaluator, Value *value)
{
    if (!make_number(evaluator, value)) {
        return false;
    }
    if (value_has_registers(value)) {
        return evaluator_fail(evaluator, "a number is needed here, not an address with registers; "
                                         "calculate with instructions first");
    }
    try_plain_number(evaluator, value);
    if (value_is_relocatable(value)) {
        if (!has_final_address(evaluator, value) || names_contents(value)) {
            return report_relocatable(evaluator, value);
        }
        evaluator_mark_unresolved(evaluator, PROVISIONAL);
    }
    *value = number_value(value->number);
    return true;
}

/* MASM 5 keeps 16 bits and a sign, or 32 and a sign after .386: NOT 0FFFFh is 0. */
static uint64_t number_mask(const Context *context)
{
    if (!context->rules.narrow_numbers) {
        return context->rules.dword_numbers ? UINT32_MAX : UINT64_MAX;
    }
    return cpu_has(context->directive_cpu, FEATURE_32_BIT) ? UINT32_MAX : UINT16_MAX;
}

int64_t signed_dword(int64_t number)
{
    return number > INT32_MAX && number <= UINT32_MAX ? number - UINT32_MAX - 1 : number;
}

bool same_number(const Context *context, int64_t a, int64_t b)
{
    int64_t lower = a < b ? a : b;
    int64_t higher = a < b ? b : a;
    return a == b || (lower < 0 && (uint64_t)higher - (uint64_t)lower - 1 == number_mask(context));
}

void wrap_word(Evaluator *evaluator, Value *value)
{
    const int64_t kept = value->number % (UINT16_MAX + 1);
    if (kept != value->number && number_mask(evaluator->context) == UINT16_MAX) {
        evaluator_warn_of_fault(evaluator,
                                "the result keeps only 16 bits, as in MASM 5; .386 gives it 32");
        value->number = kept;
    }
}

bool apply_not(Evaluator *evaluator, Value *value)
{
    if (!make_absolute(evaluator, value)) {
        return false;
    }
    if (evaluator->term->op == OP_LOGICAL_NOT) {
        value->number = !value->number;
    } else {
        bool all_ones = (uint64_t)value->number == number_mask(evaluator->context);
        all_ones |= evaluator->context->rules.word_arithmetic && value->number == UINT16_MAX;
        value->number = all_ones ? 0 : ~value->number;
    }
    return true;
}

/*
 * An arithmetic shift without C's implementation-defined one: a negative number is inverted,
 * shifted and inverted back, which fills it with ones.
 */
static int64_t shift_right(int64_t number, uint64_t count, bool keeps_sign)
{
    uint64_t sign = keeps_sign && number < 0 ? UINT64_MAX : 0;
    return wrapped(count >= WORD_BITS ? sign : sign ^ ((sign ^ (uint64_t)number) >> count));
}

static void keep_word(Evaluator *evaluator, Value *value)
{
    if (evaluator->context->rules.wraps_words) {
        wrap_word(evaluator, value);
    }
    if (evaluator->context->rules.word_arithmetic && value->number > UINT16_MAX) {
        evaluator_warn(evaluator, "ASM86 shifts 16 bits, so the higher ones are lost");
        value->number &= UINT16_MAX;
    }
}

static bool shift(Evaluator *evaluator, Value *value, int64_t count)
{
    const Context *context = evaluator->context;
    Op op = evaluator->term->op;
    if (count < 0 && !context->rules.signed_shifts) {
        return evaluator_fail(evaluator, "a shift count cannot be negative");
    }
    uint64_t distance = count < 0 ? 0 - (uint64_t)count : (uint64_t)count;
    if ((op == OP_SHL) == (count >= 0)) {
        value->number = distance >= WORD_BITS ? 0 : wrapped((uint64_t)value->number << distance);
        keep_word(evaluator, value);
    } else if (op == OP_SAR || context->rules.signed_shifts) {
        value->number = shift_right(value->number, distance, true);
    } else {
        uint64_t mask = value->number < 0 && value->number >= -(int64_t)UINT32_MAX
                            ? number_mask(context)
                            : UINT64_MAX;
        value->number = shift_right(wrapped((uint64_t)value->number & mask), distance, false);
    }
    return true;
}

static bool divide(Evaluator *evaluator, Value *value, int64_t by)
{
    if (by == 0) {
        return evaluator_fail(evaluator, "division by zero");
    }
    uint64_t bits = (uint64_t)value->number;
    switch (evaluator->term->op) {
    case OP_DIVIDE: /* the smallest number over -1 would trap */
        value->number = by == -1 ? wrapped(0 - bits) : value->number / by;
        return true;
    case OP_MODULO:
        if (value->number < 0 && evaluator->context->rules.exact &&
            evaluator->context->rules.original == ORIGINAL_MASM6) {
            evaluator_warn_of_inexact(evaluator, "MOD of a negative number may not have ML's sign");
        }
        value->number = by == -1 ? 0 : value->number % by;
        return true;
    case OP_DIVIDE_UNSIGNED:
        value->number = wrapped(bits / (uint64_t)by);
        return true;
    default:
        value->number = wrapped(bits % (uint64_t)by);
        return true;
    }
}

bool apply_absolute(Evaluator *evaluator, Value *operands)
{
    Value *left = &operands[0];
    if (!make_absolute(evaluator, left) || !make_absolute(evaluator, &operands[1])) {
        return false;
    }
    int64_t right = operands[1].number;
    switch (evaluator->term->op) {
    case OP_AND:
        left->number &= right;
        return true;
    case OP_OR:
        left->number |= right;
        return true;
    case OP_XOR:
        left->number ^= right;
        return true;
    case OP_SHL:
    case OP_SHR:
    case OP_SAR:
        return shift(evaluator, left, right);
    default:
        return divide(evaluator, left, right);
    }
}

/* NASM's macros ask "%if %1 = cs", and whether labels of different segments are the same. */
static bool can_only_differ(const Evaluator *evaluator, const Value *left, const Value *right)
{
    return evaluator->context->rules.compares_any_values && evaluator->term->op <= OP_NE &&
           (left->reg != right->reg || left->index != right->index || left->base != right->base);
}

static bool are_one_type(const Type *a, const Type *b)
{
    for (; a && b; a = a->pointee, b = b->pointee) {
        if (a->kind != b->kind || a->size != b->size || a->is_signed != b->is_signed ||
            a->members != b->members) {
            return false;
        }
    }
    return a == b;
}

static bool are_distinct_types(const Evaluator *evaluator, const Value *left, const Value *right)
{
    return left->kind == VALUE_TYPE && right->kind == VALUE_TYPE && evaluator->term->op <= OP_NE &&
           evaluator->context->rules.distinct_types && !are_one_type(left->type, right->type);
}

/* Operands that are not numbers are first replaced by numbers that compare in the same way. */
bool apply_compare(Evaluator *evaluator, Value *operands)
{
    enum { LESS = 1, EQUAL = 2, GREATER = 4 };
    static const uint8_t holds_when[] = {
        [OP_EQ] = EQUAL,        [OP_NE] = LESS | GREATER, [OP_LT] = LESS,
        [OP_LE] = LESS | EQUAL, [OP_GT] = GREATER,        [OP_GE] = GREATER | EQUAL,
    };
    Value *left = &operands[0];
    Value *right = &operands[1];
    if (can_only_differ(evaluator, left, right) || are_distinct_types(evaluator, left, right)) {
        *left = number_value(0);
        *right = number_value(1);
    } else if (left->kind == VALUE_REGISTER && right->kind == VALUE_REGISTER &&
               left->reg == right->reg) {
        *left = *right = number_value(0);
    } else if (left->base && left->base == right->base && left->weight == right->weight) {
        evaluator_mark_unresolved(
            evaluator, left->relax_region == right->relax_region ? RESOLVED : PROVISIONAL);
        left->base = right->base = NULL;
    }
    if (evaluator->context->rules.lax_operands && (left->base || right->base)) {
        evaluator_mark_unresolved(evaluator, left->relax_region || right->relax_region ? PROVISIONAL
                                                                                       : RESOLVED);
        left->base = right->base = NULL; /* MASM 5 compares their offsets */
    }
    const bool both_have_numbers = !left->lacks_number && !right->lacks_number;
    if (!make_absolute(evaluator, left) || !make_absolute(evaluator, right)) {
        return false;
    }
    if (same_number(evaluator->context, left->number, right->number)) {
        right->number = left->number;
    } else if (evaluator->context->rules.compares_by_difference) {
        left->number = wrapping_subtract(left->number, right->number);
        right->number = 0;
        evaluator->has_summed |= both_have_numbers;
    }
    unsigned outcome = left->number < right->number ? LESS : GREATER;
    outcome = left->number == right->number ? EQUAL : outcome;
    left->number = holds_when[evaluator->term->op] & outcome ? -1 : 0;
    return true;
}

bool apply_choose(Evaluator *evaluator, Value *operands)
{
    if (!make_absolute(evaluator, &operands[0])) {
        return false;
    }
    operands[0] = operands[operands[0].number ? 1 : 2];
    return true;
}
