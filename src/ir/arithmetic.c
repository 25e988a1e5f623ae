/* Arithmetic on numbers, and the sums of registers and relocatable places that make an address. */
#include "src/ir/evaluator.h"

enum { WORD_BITS = 64, LARGEST_SCALE = 9 };

static int64_t wrapped(uint64_t bits)
{
    return (int64_t)bits;
}

static bool string_to_number(const Evaluator *evaluator, Value *value)
{
    Text text = value->literal->text;
    if (text.length == 0 || text.length > sizeof(uint64_t)) {
        return evaluator_fail(evaluator, "a string of %zu characters does not fit in a number",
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
    return value->symbol && value->type->kind == TYPE_STRUCTURE && evaluator->context &&
           evaluator->context->rules.structures_are_zero;
}

static int64_t number_of_type(const Evaluator *evaluator, const Value *value)
{
    enum { CODE_TYPE = 0xFF00, FAR16_TYPE = 0xFF05, FAR32_TYPE = 0xFF06 };
    const Type *type = value->type;
    const Context *context = evaluator->context ? evaluator->context : evaluator->program->context;
    if (!context->rules.distinct_types) {
        return is_zero_type(evaluator, value) ? 0 : type_number(type);
    }
    Width width = type->width ? type->width : context->machine.width;
    if (type->kind == TYPE_FAR) {
        return width == WIDTH_32 ? FAR32_TYPE : FAR16_TYPE;
    }
    return type->kind == TYPE_NEAR ? CODE_TYPE + width : type_number(type);
}

bool make_number(const Evaluator *evaluator, Value *value)
{
    switch (value->kind) {
    case VALUE_TYPE:
        *value = number_value(number_of_type(evaluator, value));
        return true;
    case VALUE_REGISTER:
        return evaluator_fail(evaluator, "a number is needed here, not the register %s",
                              register_name(value->reg));
    case VALUE_LITERAL:
        if (value->literal->kind == LITERAL_STRING) {
            return string_to_number(evaluator, value);
        }
        return evaluator_fail(evaluator,
                              value->literal->kind == LITERAL_WIDE
                                  ? "the number does not fit in 64 bits"
                                  : "a real number can stand only as data, in DD, DQ or DT");
    default:
        return true;
    }
}

bool make_plain(const Evaluator *evaluator, Value *value)
{
    if (!make_number(evaluator, value)) {
        return false;
    }
    if (value_has_registers(value)) {
        return evaluator_fail(evaluator, "a number is needed here, not an address with registers");
    }
    if (value_is_relocatable(value)) {
        const Symbol *symbol = value->symbol ? value->symbol : value->base;
        return evaluator_fail(evaluator,
                              "a plain number is needed here, but '%s' is an address that is "
                              "fixed only by linking; subtract a label of its segment to get one",
                              symbol ? symbol->name : value->minus->name);
    }
    *value = number_value(value->number);
    return true;
}

/* A register in a sum is part of an address. */
static inline bool make_summand(const Evaluator *evaluator, Value *value)
{
    if (value->kind <= VALUE_ADDRESS) {
        return true;
    }
    if (value->kind != VALUE_REGISTER) {
        return make_number(evaluator, value);
    }
    value->kind = VALUE_ADDRESS;
    value->bare_registers = value->only_registers = true;
    return true;
}

static bool add_register(const Evaluator *evaluator, Value *sum, Register reg, uint8_t scale)
{
    if (!scale && !sum->reg) {
        sum->reg = reg;
    } else if (!sum->index) {
        sum->index = reg;
        sum->scale = scale;
    } else if (sum->index == reg && evaluator->context->rules.bare_names_are_numbers) {
        sum->scale = (uint8_t)((sum->scale ? sum->scale : 1) + (scale ? scale : 1));
    } else if (!sum->reg && (scale == 1 || sum->scale == 1)) {
        sum->reg = scale == 1 ? reg : sum->index;
        sum->index = scale == 1 ? sum->index : reg;
        sum->scale = scale == 1 ? sum->scale : scale;
    } else {
        return evaluator_fail(evaluator, sum->reg
                                             ? "an address holds at most two registers"
                                             : "only one register of an address can be scaled");
    }
    return true;
}

static void drop_base(Value *value)
{
    value->base = value->frame = NULL;
    value->symbol = NULL;
    value->type = value->type_stated ? value->type : NULL;
    value->named_place = false;
    value->weight = 0;
    value->width = WIDTH_UNSTATED;
    if (!value_has_registers(value) && !value->segment) {
        value->kind = VALUE_NUMBER;
    }
}

static void take_base(Value *sum, const Value *from)
{
    sum->base = from->base;
    sum->frame = from->frame ? from->frame : sum->frame;
    sum->weight = from->weight;
    sum->epoch = from->epoch;
    sum->part = from->part;
    sum->width = from->width;
    sum->named_place = from->named_place;
}

static bool add_same_base(Evaluator *evaluator, Value *sum, const Value *right)
{
    int weight = sum->weight + right->weight;
    if (sum->part != right->part || weight < INT8_MIN || weight > INT8_MAX) {
        return evaluator_fail(evaluator, "these two addresses cannot be combined");
    }
    if (sum->epoch != right->epoch) {
        evaluator_doubt(evaluator, DRIFTING);
    }
    sum->weight = (int8_t)weight;
    if (weight == 0) {
        drop_base(sum);
    }
    return true;
}

/* One place less another, in different segments, is left for a relative fixup to express. */
static bool add_other_base(Evaluator *evaluator, Value *sum, const Value *right)
{
    if (sum->minus || right->minus || sum->weight * right->weight != -1 ||
        sum->part != PART_OFFSET || right->part != PART_OFFSET) {
        return evaluator_fail(evaluator, "addresses in '%s' and '%s' cannot be combined",
                              sum->base->name, right->base->name);
    }
    evaluator_doubt(evaluator, DRIFTING);
    sum->minus = sum->weight < 0 ? sum->base : right->base;
    if (sum->weight < 0) {
        take_base(sum, right);
    }
    sum->named_place = false;
    return true;
}

static bool add_places(Evaluator *evaluator, Value *sum, const Value *right)
{
    if (right->base && right->base == sum->minus && right->weight == 1) {
        sum->minus = NULL;
        return true;
    }
    if (right->minus && sum->base) {
        return evaluator_fail(evaluator, "addresses in three segments cannot be combined");
    }
    if (sum->base && right->base) {
        return sum->base == right->base ? add_same_base(evaluator, sum, right)
                                        : add_other_base(evaluator, sum, right);
    }
    if (right->base) {
        take_base(sum, right);
    }
    if (right->minus) {
        sum->minus = right->minus;
    }
    return true;
}

/* A stated type wins over one that comes with a name, and the left over the right. */
static void add_attributes(Value *sum, const Value *right)
{
    if (right->type && (!sum->type || (right->type_stated && !sum->type_stated))) {
        sum->type = right->type;
        sum->type_stated = right->type_stated;
    }
    if (right->kind == VALUE_ADDRESS) {
        sum->kind = VALUE_ADDRESS;
    }
    sum->symbol = sum->symbol ? sum->symbol : right->symbol;
    sum->segment = sum->segment ? sum->segment : right->segment;
    sum->frame = sum->frame ? sum->frame : right->frame;
    sum->is_short |= right->is_short;
    sum->bracketed |= right->bracketed;
    sum->bare_registers |= right->bare_registers;
}

bool apply_add(Evaluator *evaluator, Value *operands)
{
    Value *sum = &operands[0];
    Value *right = &operands[1];
    if (!make_summand(evaluator, sum) || !make_summand(evaluator, right)) {
        return false;
    }
    if (sum->segment && right->segment && sum->segment != right->segment) {
        return evaluator_fail(evaluator, "an address takes one segment override, not %s and %s",
                              register_name(sum->segment), register_name(right->segment));
    }
    if ((sum->part == PART_HIGH && right->number) || (right->part == PART_HIGH && sum->number)) {
        return evaluator_fail(evaluator, "nothing can be added to the HIGH byte of an address");
    }
    sum->number = wrapped((uint64_t)sum->number + (uint64_t)right->number);
    evaluator->has_summed |= !sum->only_registers && !right->only_registers && sum->number;
    sum->only_registers &= right->only_registers;
    add_attributes(sum, right);
    return (!right->reg || add_register(evaluator, sum, right->reg, 0)) &&
           (!right->index || add_register(evaluator, sum, right->index, right->scale)) &&
           (!value_is_relocatable(right) || add_places(evaluator, sum, right));
}

bool apply_negate(Evaluator *evaluator, Value *value)
{
    if (value->kind == VALUE_LITERAL && value->literal->kind != LITERAL_STRING) {
        value->number = -value->number;
        return true;
    }
    if (value->kind == VALUE_REGISTER || value_has_registers(value)) {
        return evaluator_fail(evaluator, "a register cannot be subtracted in an address");
    }
    if (!make_number(evaluator, value)) {
        return false;
    }
    value->number = wrapped(0 - (uint64_t)value->number);
    if (value->minus) {
        const Symbol *base = value->base;
        value->base = value->minus;
        value->minus = base;
    } else {
        value->weight = (int8_t)-value->weight;
    }
    return true;
}

/* A macro for "bp+6" is rebased by "bx + it - bp". */
static void cancel_register(Value *left, Value *right)
{
    if (right->reg == left->index && left->scale > 1) {
        left->scale--;
    } else if (right->reg == left->index) {
        left->index = REG_NONE;
        left->scale = 0;
    } else if (right->reg == left->reg) {
        left->reg = left->scale ? REG_NONE : left->index;
        left->index = left->scale ? left->index : REG_NONE;
    } else {
        return;
    }
    right->reg = REG_NONE;
    right->kind = VALUE_NUMBER;
    right->bare_registers = false;
    if (!value_has_registers(left) && left->bare_registers) {
        left->kind = VALUE_NUMBER;
        left->bare_registers = false;
    }
}

bool apply_subtract(Evaluator *evaluator, Value *operands)
{
    Value *right = &operands[1];
    if (!make_summand(evaluator, right)) {
        return false;
    }
    if (right->reg && right->bare_registers && make_summand(evaluator, &operands[0])) {
        cancel_register(&operands[0], right);
    }
    if (!apply_negate(evaluator, right)) {
        return false;
    }
    if (right->base && operands[0].base && !value_has_registers(&operands[0])) {
        operands[0].segment = right->segment = REG_NONE; /* "CS:a - b" is a distance */
    }
    if (right->part == PART_SEGMENT && operands[0].base == right->base &&
        operands[0].part == PART_OFFSET) {
        right->part = PART_OFFSET; /* in "$ - code", the segment's name is its start */
    }
    right->type = right->type_stated ? right->type : NULL;
    return apply_add(evaluator, operands);
}

static bool scale_registers(const Evaluator *evaluator, Value *value, int64_t factor)
{
    if (value->reg && value->index && value->reg != value->index) {
        return factor == 1 ||
               evaluator_fail(evaluator, "only one register of an address can be scaled");
    }
    int64_t times = (value->reg != REG_NONE) + (value->scale ? value->scale : value->index != 0);
    if (factor < 1 || factor > LARGEST_SCALE || factor * times > LARGEST_SCALE) {
        return evaluator_fail(evaluator, "an index can be scaled by 1, 2, 4 or 8, not by %lld",
                              (long long)factor);
    }
    value->index = value->index ? value->index : value->reg;
    value->reg = REG_NONE;
    value->scale = (uint8_t)(factor * times);
    return true;
}

static bool is_factor(const Value *value)
{
    return !value_has_registers(value) && !value_is_relocatable(value);
}

bool apply_multiply(Evaluator *evaluator, Value *operands)
{
    if (!make_summand(evaluator, &operands[0]) || !make_summand(evaluator, &operands[1])) {
        return false;
    }
    bool factor_first = !is_factor(&operands[1]);
    Value factor = operands[!factor_first];
    if (factor_first) {
        operands[0] = operands[1];
    }
    Value *product = &operands[0];
    int64_t weight = factor.number > -INT8_MAX && factor.number < INT8_MAX
                         ? factor.number * product->weight
                         : INT16_MAX;
    if (!is_factor(&factor)) {
        return make_plain(evaluator, &factor);
    }
    if (product->minus || (product->base && (weight < -INT8_MAX || weight > INT8_MAX))) {
        return make_plain(evaluator, product);
    }
    product->number = wrapped((uint64_t)product->number * (uint64_t)factor.number);
    product->weight = (int8_t)(product->base ? weight : 0);
    if (product->weight == 0) {
        drop_base(product);
    }
    return !value_has_registers(product) || scale_registers(evaluator, product, factor.number);
}

/* MASM 5 keeps 16 bits and a sign, or 32 and a sign after .386: NOT 0FFFFh is 0. */
static uint64_t number_mask(const Context *context)
{
    if (!context->rules.narrow_numbers) {
        return UINT64_MAX;
    }
    return context->cpu_stated && context->machine.cpu == CPU_386 ? UINT32_MAX : UINT16_MAX;
}

bool same_number(const Context *context, int64_t a, int64_t b)
{
    int64_t lower = a < b ? a : b;
    int64_t higher = a < b ? b : a;
    return a == b || (lower < 0 && (uint64_t)higher - (uint64_t)lower - 1 == number_mask(context));
}

bool apply_not(Evaluator *evaluator, Value *value)
{
    if (!make_plain(evaluator, value)) {
        return false;
    }
    if (evaluator->term->op == OP_LOGICAL_NOT) {
        value->number = !value->number;
    } else {
        bool all_ones = (uint64_t)value->number == number_mask(evaluator->context);
        value->number = all_ones ? 0 : ~value->number;
    }
    return true;
}

static int64_t shift_right(int64_t number, uint64_t count, bool keeps_sign)
{
    uint64_t sign = keeps_sign && number < 0 ? UINT64_MAX : 0;
    return wrapped(count >= WORD_BITS ? sign : sign ^ ((sign ^ (uint64_t)number) >> count));
}

static bool shift(const Evaluator *evaluator, Value *value, int64_t count)
{
    const Context *context = evaluator->context;
    Op op = evaluator->term->op;
    if (count < 0 && !context->rules.signed_shifts) {
        return evaluator_fail(evaluator, "a shift count cannot be negative");
    }
    uint64_t distance = count < 0 ? 0 - (uint64_t)count : (uint64_t)count;
    if ((op == OP_SHL) == (count >= 0)) {
        value->number = distance >= WORD_BITS ? 0 : wrapped((uint64_t)value->number << distance);
    } else if (op == OP_SAR || context->rules.signed_shifts) {
        value->number = shift_right(value->number, distance, true);
    } else {
        uint64_t mask = value->number < 0 ? number_mask(context) : UINT64_MAX;
        value->number = shift_right(wrapped((uint64_t)value->number & mask), distance, false);
    }
    return true;
}

static bool divide(const Evaluator *evaluator, Value *value, int64_t by)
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

bool apply_plain(Evaluator *evaluator, Value *operands)
{
    Value *left = &operands[0];
    if (!make_plain(evaluator, left) || !make_plain(evaluator, &operands[1])) {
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
    return evaluator->context->rules.bare_names_are_numbers && evaluator->term->op <= OP_NE &&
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
        evaluator_doubt(evaluator, left->epoch == right->epoch ? KNOWN : DRIFTING);
        left->base = right->base = NULL;
    }
    if (evaluator->context->rules.lax_operands && (left->base || right->base)) {
        evaluator_doubt(evaluator, left->epoch || right->epoch ? DRIFTING : KNOWN);
        left->base = right->base = NULL; /* MASM 5 compares their offsets */
    }
    if (!make_plain(evaluator, left) || !make_plain(evaluator, right)) {
        return false;
    }
    if (same_number(evaluator->context, left->number, right->number)) {
        right->number = left->number;
    }
    unsigned outcome = left->number < right->number ? LESS : GREATER;
    outcome = left->number == right->number ? EQUAL : outcome;
    left->number = holds_when[evaluator->term->op] & outcome ? -1 : 0;
    return true;
}

bool apply_choose(Evaluator *evaluator, Value *operands)
{
    if (!make_plain(evaluator, &operands[0])) {
        return false;
    }
    operands[0] = operands[operands[0].number ? 1 : 2];
    return true;
}
