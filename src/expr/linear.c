/*
 * Addition, subtraction and multiplication of linear forms (see Value). Besides adding the numbers,
 * a sum collects the registers of an address and cancels segment bases:
 *
 *     [ebx + ecx*4 + table]   reg EBX, index ECX, scale 4, and the base of table
 *     finish - start          the bases cancel, which leaves an absolute number
 */
#include "src/expr/internal.h"
#include "src/support/wrapping.h"

enum { LARGEST_SCALE = 9 }; /* NASM reads EAX*9 as EAX+EAX*8 */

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
    value->bare_registers = value->lacks_number = true;
    return true;
}

/*
 * The first unscaled register is the base, and the other is the index. `scale` is 0 if unwritten.
 */
static bool add_register(const Evaluator *evaluator, Value *sum, Register reg, uint8_t scale)
{
    if (!scale && !sum->reg) {
        sum->reg = reg;
    } else if (!sum->index) {
        sum->index = reg;
        sum->scale = scale;
    } else if (sum->index == reg && evaluator->context->rules.merges_scales) {
        sum->scale = (uint8_t)((sum->scale ? sum->scale : 1) + (scale ? scale : 1));
    } else if (!sum->reg && (scale == 1 || sum->scale == 1)) {
        sum->reg = scale == 1 ? reg : sum->index;
        sum->index = scale == 1 ? sum->index : reg;
        sum->scale = scale == 1 ? sum->scale : scale;
    } else {
        return evaluator_fail(
            evaluator,
            sum->reg
                ? "an address holds at most two registers; add the others first, with ADD or LEA"
                : "only one register of an address can be scaled");
    }
    return true;
}

/* The bases have cancelled, so the value is no longer an address. */
static void drop_base(Value *value)
{
    value->base = value->frame = NULL;
    value->symbol = NULL;
    value->type = value->type_stated ? value->type : NULL;
    value->is_named_address = value->is_offset = value->type_in_doubt = false;
    value->weight = 0;
    value->part = PART_OFFSET;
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
    sum->relax_region = from->relax_region;
    sum->part = from->part;
    sum->width = from->width;
    sum->is_named_address = from->is_named_address;
    sum->is_offset = from->is_offset;
    sum->frame_is_default = from->frame_is_default;
}

/* A difference of two labels is provisional if a variable-size fragment lies between them. */
static bool add_same_base(Evaluator *evaluator, Value *sum, const Value *right)
{
    int weight = sum->weight + right->weight;
    if (sum->part != right->part || weight < INT8_MIN || weight > INT8_MAX) {
        return evaluator_fail(evaluator, "these two addresses cannot be combined");
    }
    if (sum->relax_region != right->relax_region) {
        evaluator_mark_unresolved(evaluator, PROVISIONAL);
    }
    sum->weight = (int8_t)weight;
    evaluator->has_summed |= weight != 0;
    if (weight == 0 && sum->adds_second_base) {
        sum->base = sum->subtracted_base;
        sum->weight = 1;
        sum->symbol = sum->subtracted_base = NULL;
        sum->adds_second_base = false;
    } else if (weight == 0) {
        drop_base(sum);
    }
    return true;
}

/*
 * A difference of addresses in two segments is kept as it is: a relative fixup may express it. In
 * NASM's syntax so is a sum, since a later term may cancel one of the two.
 */
static bool add_other_base(Evaluator *evaluator, Value *sum, const Value *right)
{
    const bool is_sum =
        sum->weight == 1 && right->weight == 1 && evaluator->context->rules.labels_are_numbers;
    if (sum->subtracted_base || right->subtracted_base ||
        (sum->weight * right->weight != -1 && !is_sum) || sum->part != PART_OFFSET ||
        right->part != PART_OFFSET) {
        return evaluator_fail(evaluator, "addresses in '%s' and '%s' cannot be combined",
                              sum->base->name, right->base->name);
    }
    evaluator_mark_unresolved(evaluator, PROVISIONAL);
    sum->subtracted_base = sum->weight < 0 ? sum->base : right->base;
    sum->adds_second_base = is_sum;
    if (sum->weight < 0) {
        take_base(sum, right);
    }
    sum->is_named_address = sum->is_offset = false;
    return true;
}

static bool add_bases(Evaluator *evaluator, Value *sum, const Value *right)
{
    if (right->base && right->base == sum->subtracted_base &&
        right->weight == (sum->adds_second_base ? -1 : 1) && right->part == PART_OFFSET) {
        sum->subtracted_base = right->subtracted_base;
        sum->adds_second_base = right->adds_second_base;
        sum->is_named_address = sum->base && !sum->subtracted_base && sum->kind == VALUE_ADDRESS;
        return true;
    }
    if (right->subtracted_base && value_is_relocatable(sum)) {
        return evaluator_fail(evaluator, "addresses in three segments cannot be combined");
    }
    if (sum->base && right->base) {
        return sum->base == right->base ? add_same_base(evaluator, sum, right)
                                        : add_other_base(evaluator, sum, right);
    }
    if (right->base) {
        take_base(sum, right);
    }
    if (right->subtracted_base) {
        sum->subtracted_base = right->subtracted_base;
        sum->adds_second_base = right->adds_second_base;
    }
    return true;
}

/* As in "[bx][point.y]", where BX is assumed to point to a structure. */
static bool picks_field(const Value *sum, const Value *right)
{
    return sum->type->kind == TYPE_STRUCTURE && right->symbol &&
           right->symbol->kind == SYMBOL_FIELD;
}

static bool has_data_size(const Value *value)
{
    return value->type && !value->type_assumed && !type_is_code(value->type);
}

/*
 * Whether two terms differ in size, and MASM may not pick the one that add_attributes does. It
 * mostly takes a variable's, and otherwise the later one, even over PTR: "BYTE PTR [bx]+count" is
 * a word to it. Intel's assemblers refuse such a sum.
 */
static bool sizes_compete(const Value *left, const Value *right)
{
    if (!has_data_size(left) || !has_data_size(right) || left->type->size == right->type->size) {
        return false;
    }
    if (right->type_stated) {
        return left->is_named_address || left->type_stated || value_has_registers(right);
    }
    return !left->is_named_address && (left->type_stated || !picks_field(left, right));
}

/* To ML, OFFSET has a size too, which wins: "[bx]+OFFSET v+point.x" is a word, whatever x is. */
static bool offset_competes(const Evaluator *evaluator, const Value *offset, const Value *other)
{
    const Context *context = evaluator->context;
    return offset->is_offset && !offset->type && context->rules.distinct_types &&
           evaluator->term->op != OP_FIELD && has_data_size(other) &&
           other->type->size != (offset->width ? offset->width : context->machine.width);
}

/*
 * A type from PTR wins over a symbol's own, and that over one from ASSUME. Otherwise the left
 * operand's wins.
 */
static void add_attributes(Value *sum, const Value *right)
{
    if (right->type) {
        sum->type_in_doubt |= right->type_in_doubt || sizes_compete(sum, right);
    }
    if (right->type && (!sum->type || sum->type_assumed ||
                        (!sum->type_stated && (right->type_stated || picks_field(sum, right))))) {
        sum->type = right->type;
        sum->type_stated = right->type_stated;
        sum->type_assumed = right->type_assumed;
    }
    if (right->kind == VALUE_ADDRESS) {
        sum->kind = VALUE_ADDRESS;
    }
    sum->symbol = sum->symbol ? sum->symbol : right->symbol;
    sum->segment = sum->segment ? sum->segment : right->segment;
    sum->frame = sum->frame ? sum->frame : right->frame;
    sum->is_on_stack |= right->is_on_stack;
    sum->is_short |= right->is_short;
    sum->bracketed |= right->bracketed;
    sum->bare_registers |= right->bare_registers;
}

static bool is_low_part(const Value *value)
{
    return value->part == PART_LOW || value->part == PART_LOW_WORD;
}

bool apply_add(Evaluator *evaluator, Value *operands)
{
    Value *sum = &operands[0];
    Value *right = &operands[1];
    if (!make_summand(evaluator, sum) || !make_summand(evaluator, right)) {
        return false;
    }
    if (sum->base && right->base && (sum->base != right->base || sum->weight != -right->weight)) {
        try_plain_number(evaluator, sum); /* as in "table[OFFSET x]" */
        try_plain_number(evaluator, right);
    }
    if (sum->segment && right->segment && sum->segment != right->segment) {
        return evaluator_fail(evaluator, "an address takes one segment override, not %s and %s",
                              register_name(sum->segment), register_name(right->segment));
    }
    if ((sum->part == PART_HIGH && right->number) || (right->part == PART_HIGH && sum->number)) {
        return evaluator_fail(evaluator, "nothing can be added to the HIGH byte of an address");
    }
    sum->added_to_part |= right->added_to_part || (is_low_part(sum) && right->number) ||
                          (is_low_part(right) && sum->number);
    sum->number = wrapping_add(sum->number, right->number);
    if (evaluator->context->rules.wraps_words) {
        wrap_word(evaluator, sum);
    }
    const bool adds_numbers = !sum->lacks_number && !right->lacks_number;
    evaluator->has_summed |= adds_numbers && sum->number;
    sum->lacks_number = adds_numbers ? !sum->number : sum->lacks_number && right->lacks_number;
    if (sum->is_offset || right->is_offset) {
        sum->type_in_doubt |=
            offset_competes(evaluator, sum, right) || offset_competes(evaluator, right, sum);
    }
    add_attributes(sum, right);
    if ((right->reg && !add_register(evaluator, sum, right->reg, 0)) ||
        (right->index && !add_register(evaluator, sum, right->index, right->scale))) {
        return false;
    }
    if (sum->type_assumed && right->type_assumed) {
        sum->type = assumed_pointee(evaluator->context, sum); /* as in "[si][bx]" */
    }
    return !value_is_relocatable(right) || add_bases(evaluator, sum, right);
}

bool apply_negate(Evaluator *evaluator, Value *value)
{
    if (value->kind == VALUE_LITERAL && value->literal->kind != LITERAL_STRING) {
        value->number = -value->number;
        return true;
    }
    if (value->kind == VALUE_REGISTER || value_has_registers(value)) {
        return evaluator_fail(evaluator, "a register cannot be subtracted in an address; subtract "
                                         "it first, with SUB, or negate it with NEG");
    }
    if (!make_number(evaluator, value)) {
        return false;
    }
    if (value->adds_second_base) {
        return make_absolute(evaluator, value);
    }
    value->number = wrapped(0 - (uint64_t)value->number);
    if (value->subtracted_base) {
        const Symbol *base = value->base;
        value->base = value->subtracted_base;
        value->subtracted_base = base;
    } else {
        value->weight = (int8_t)-value->weight;
    }
    return true;
}

/* A register may be subtracted from itself: if `arg` stands for "bp+6", "bx+arg-bp" is "bx+6". */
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
    operands[0].type_in_doubt |= !right->base && sizes_compete(&operands[0], right);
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
        return evaluator_fail(evaluator,
                              "an index can be scaled by 1, 2, 4 or 8, not by %lld; multiply the "
                              "register first, with IMUL",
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

/* One side must be an absolute factor. If neither is, make_absolute reports the error. */
bool apply_multiply(Evaluator *evaluator, Value *operands)
{
    if (!make_summand(evaluator, &operands[0]) || !make_summand(evaluator, &operands[1])) {
        return false;
    }
    try_plain_number(evaluator, &operands[0]);
    try_plain_number(evaluator, &operands[1]);
    bool factor_first = !is_factor(&operands[1]);
    Value factor = operands[!factor_first];
    if (factor_first) {
        operands[0] = operands[1];
    }
    Value *product = &operands[0];
    product->lacks_number = is_factor(product) ? factor.lacks_number : product->lacks_number;
    int64_t weight = factor.number > -INT8_MAX && factor.number < INT8_MAX
                         ? factor.number * product->weight
                         : INT16_MAX;
    if (!is_factor(&factor)) {
        return make_absolute(evaluator, &factor);
    }
    if (product->subtracted_base || (product->base && (weight < -INT8_MAX || weight > INT8_MAX))) {
        return make_absolute(evaluator, product);
    }
    product->number = wrapped((uint64_t)product->number * (uint64_t)factor.number);
    if (evaluator->context->rules.wraps_words) {
        wrap_word(evaluator, product);
    }
    product->weight = (int8_t)(product->base ? weight : 0);
    if (product->weight == 0) {
        drop_base(product);
    }
    return !value_has_registers(product) || scale_registers(evaluator, product, factor.number);
}
