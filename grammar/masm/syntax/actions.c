/*
 * The semantic actions of parser.y. Most only append a term, an argument or an initializer. Record
 * constants, .TYPE and OPATTR are folded to numbers here, since they depend on what is known at
 * this line.
 */
#include "grammar/masm/syntax/actions.h"

#include "grammar/masm/directives/segments/outside.h"
#include "grammar/masm/directives/symbols/labels.h"
#include "grammar/masm/hll/proto.h"
#include "grammar/masm/types/record.h"
#include "grammar/masm/types/struct.h"
#include "grammar/masm/types/types.h"
#include "src/expr/evaluate.h"
#include "src/ir/trace_builder.h"
#include "src/lower/assume.h"
#include "src/support/limits.h"

/*
 * The term holds the symbol, not its value. In "jz later" the symbol is still undefined; the
 * label's definition fills in that same Symbol, so nothing has to be patched.
 */
FLATTENED Term *masm_add_name(Masm *masm, const Token *token)
{
    Symbol *symbol = masm_resolve_name(masm, token->as.symbol);
    if (masm->program->trace && !masm->pass.listing.hides_uses) {
        trace_use(masm->program, symbol);
    }
    return add_term(masm, (Term){.op = OP_NAME, .at = token->at, .as.symbol = symbol});
}

Term *masm_add_literal(Masm *masm, const Token *token)
{
    const Literal *literal = token->as.literal;
    masm->parsed.last_number = token;
    return add_term(masm, (Term){.op = OP_LITERAL, .at = token->at, .as.literal = literal});
}

Term *masm_add_type(Masm *masm, const Token *token)
{
    return add_term(
        masm, (Term){.op = OP_TYPE_NAME, .at = token->at, .as.type = masm_type_named(masm, token)});
}

/* In a structure definition, "$" is the offset of the next field. */
Term *masm_add_here(Masm *masm, Location at)
{
    if (masm->pass.types.structure) {
        return add_term(
            masm, (Term){.op = OP_NUMBER, .at = at, .as.number = masm_structure_offset(masm)});
    }
    masm_note_outside_address(masm, at);
    return add_term(masm, (Term){.op = OP_HERE, .at = at});
}

/* To MASM 5, parentheses around a sum with a register are brackets: "(table+di)". */
Term *masm_add_parentheses(Masm *masm, Term *first, Location at)
{
    const Term *last = masm->parsed.next_term - 1;
    if (!masm->pass.dialect.rules.lax_operands || (last->op != OP_ADD && last->op != OP_SUBTRACT)) {
        return first;
    }
    for (const Term *term = first; term < last; term++) {
        if (term->op == OP_REGISTER && register_class(term->as.reg) != CLASS_SEGMENT &&
            term[1].op != OP_TYPE && term[1].op != OP_SIZE) {
            return add_operator(masm, OP_BRACKETS, first, at);
        }
    }
    return first;
}

Term *masm_add_this(Masm *masm, Term *type, Location at)
{
    masm_add_here(masm, at);
    return add_operator(masm, OP_THIS, type, at);
}

Term *masm_add_index(Masm *masm, Term *first, Location at)
{
    return add_operator(masm, OP_ADD, add_operator(masm, OP_BRACKETS, first, at), at);
}

/* A lone name after the dot is looked up as a field; anything else, as in "[bx].4", is added. */
Term *masm_add_member(Masm *masm, Term *first, Term *member, Location at)
{
    if (member + 1 == masm->parsed.next_term && member->op == OP_NAME) {
        member->op = OP_FIELD;
        return first;
    }
    if (member + 1 == masm->parsed.next_term && member->op == OP_TYPE_NAME &&
        masm->parser.mode == REPORT) {
        report_warning(masm->program->diagnostics, WARNING_LAX, member->at,
                       "after a dot, this size is only a number, and is added to the address; "
                       "for a type, write PTR");
    }
    return add_operator(masm, OP_ADD, first, at);
}

/* Constant folding: drops the terms from `first` on, and appends their value. */
static Term *replace_by_number(Masm *masm, Term *first, int64_t number, Location at)
{
    masm->parsed.next_term = first;
    return add_term(masm, (Term){.op = OP_NUMBER, .at = at, .as.number = number});
}

/* The fields' values have left terms and initializers behind; the packed number replaces both. */
Term *masm_add_record(Masm *masm, const Token *name, uint32_t list)
{
    ParsedOperands *parsed = &masm->parsed;
    Term *first = parsed->next_term;
    for (uint32_t i = parsed->initializers.count; i-- > list;) {
        const Expression *value = &parsed->initializers.items[i].value;
        first = value->count ? parsed->terms.items + (value->terms - parsed->terms.items) : first;
    }
    int64_t bits = 0;
    masm_pack_record(masm, name->as.symbol->type, &parsed->initializers.items[list], &bits);
    parsed->initializers.count = list;
    return replace_by_number(masm, first, bits, name->at);
}

/* The bits of the result of .TYPE and OPATTR. */
enum {
    IS_CODE = 1 << 0,
    IS_DATA = 1 << 1,
    IS_IMMEDIATE = 1 << 2,
    IS_DIRECT = 1 << 3,
    IS_REGISTER = 1 << 4,
    IS_DEFINED = 1 << 5,
    IS_ON_STACK = 1 << 6,
    IS_EXTERNAL = 1 << 7,
};

static unsigned classify_address(const Context *context, const Value *value, bool is_opattr)
{
    if (type_is_code(value->type) && !value_has_registers(value)) {
        return is_opattr ? IS_CODE | IS_IMMEDIATE : IS_CODE;
    }
    if (!value_has_registers(value)) {
        return IS_DATA | IS_DIRECT;
    }
    const bool second_counts =
        index_is_base(context, value) || value->index == REG_BP || value->index == REG_ESP;
    const Register base = second_counts ? value->index : value->reg;
    bool on_stack = value->segment ? value->segment == REG_SS : is_stack_register(base);
    return (is_opattr || value->base ? IS_DATA : 0) | (is_opattr && on_stack ? IS_ON_STACK : 0);
}

/*
 * What OPATTR adds to MASM 5's .TYPE: the language of a procedure, in bits 8 to 10, and whether an
 * OFFSET is of code or of data.
 */
static unsigned opattr_extra_bits(const Value *value)
{
    enum { LANGUAGE_SHIFT = 8 };
    const Type *type = value->base && value->symbol ? value->symbol->type : NULL;
    unsigned bits =
        type && type->prototype ? (unsigned)type->prototype->language << LANGUAGE_SHIFT : 0;
    if (value->kind != VALUE_NUMBER || !type) {
        return bits;
    }
    return bits | (type_is_code(type) ? IS_CODE : (type->size ? IS_DATA : IS_DIRECT));
}

/*
 * Macros use these operators to ask what kind of argument they were given. An operand that cannot
 * be evaluated gives 0, with no error.
 */
Term *masm_add_classification(Masm *masm, const Token *keyword, Term *operand)
{
    Program *program = masm->program;
    bool is_opattr = keyword->as.symbol->keyword.value || !masm->pass.dialect.old_type_bits;
    Value value;
    unsigned bits = 0;
    if (evaluate(program, program->context, expression_from(masm, operand, keyword->at), SILENT,
                 &value)) {
        bits = value.kind == VALUE_REGISTER ? IS_REGISTER : IS_IMMEDIATE;
        bits = IS_DEFINED |
               (value.kind == VALUE_ADDRESS ? classify_address(program->context, &value, is_opattr)
                                            : bits);
        bits |= is_opattr ? opattr_extra_bits(&value) : 0;
        bits |= value.base && value.base->kind == SYMBOL_EXTERNAL ? IS_EXTERNAL : 0;
    }
    return replace_by_number(masm, operand,
                             keyword->as.symbol->keyword.value ? bits : (uint8_t)bits, keyword->at);
}

bool masm_add_operand(Masm *masm, const Term *first, Location at)
{
    SourceInstruction *instruction = &masm->parsed.instruction;
    if (instruction->operand_count == MAX_WRITTEN_OPERANDS) {
        masm_error(masm, at, "no instruction takes this many operands");
        return false;
    }
    instruction->operands[instruction->operand_count++] =
        (SourceOperand){.expression = expression_from(masm, first, at)};
    return true;
}

bool masm_add_far_offset(Masm *masm, const Term *first, Location at)
{
    masm->parsed.instruction.is_pointer = true;
    if (masm->parsed.instruction.operand_count > 1) {
        masm_error(masm, at, "a far target is the only operand of its instruction");
        return false;
    }
    return masm_add_operand(masm, first, at);
}

Argument *masm_add_argument(Masm *masm, Location at)
{
    Argument *argument = VECTOR_ADD(&masm->parsed.arguments);
    *argument = (Argument){.at = at};
    return argument;
}

Argument *masm_add_declared(Masm *masm, const Token *qualifier, const Token *word)
{
    Argument *argument = masm_add_argument(masm, word->at);
    argument->qualifier = qualifier;
    argument->word = word;
    return argument;
}

Argument *masm_add_typed(Masm *masm, const Token *word, const Type *type, Location at)
{
    Argument *argument = masm_add_argument(masm, at);
    argument->word = word;
    argument->type = type;
    argument->is_parameter = true;
    return argument;
}

void masm_add_after_keyword(Masm *masm, Expression value)
{
    Argument *argument = masm_add_argument(masm, value.at);
    argument->value = value;
    argument->after_keyword = true;
}

void masm_add_pair(Masm *masm, Expression high, Expression low)
{
    Argument *argument = masm_add_argument(masm, high.at);
    argument->value = high;
    argument->second = low;
}

void masm_add_bit_field(Masm *masm, const Token *name, Expression width, Expression default_value)
{
    Argument *argument = masm_add_declared(masm, NULL, name);
    argument->value = width;
    argument->second = default_value;
}

/*
 * Whether DT stores the value as packed BCD: it must be one decimal number with no suffix, and at
 * most a minus sign. "+12" and "(12)" are binary; they leave no term, so the tokens are checked.
 */
static bool is_bare_decimal(const Token *number, Expression value)
{
    const bool is_negated = value.count == 2 && value.terms[1].op == OP_NEGATE;
    if (!number || !number->is_decimal || value.count != 1U + is_negated) {
        return false;
    }
    const Token *before = number - 1 - (is_negated && number[-1].kind == '-');
    return before->kind != '+' && (before->kind != '(' || before[-1].kind == T_DUP);
}

uint32_t masm_add_initializer(Masm *masm, InitializerKind kind, Expression value)
{
    ParsedOperands *parsed = &masm->parsed;
    *VECTOR_ADD(&parsed->initializers) =
        (Initializer){value, 1, kind, is_bare_decimal(parsed->last_number, value)};
    parsed->last_number = NULL;
    return parsed->initializers.count - 1;
}

bool masm_add_empty_dup(Masm *masm, Location at)
{
    if (!masm->pass.dialect.rules.lax_operands) {
        masm_error(masm, at, "DUP needs a value between its parentheses, or ?");
        return false;
    }
    masm_add_initializer(
        masm, INITIALIZER_VALUE,
        expression_from(masm, add_term(masm, (Term){.op = OP_NUMBER, .at = at}), at));
    return true;
}

void masm_close_initializer(Masm *masm, uint32_t index)
{
    masm->parsed.initializers.items[index].span = masm->parsed.initializers.count - index;
}

uint32_t masm_add_condition(Masm *masm, ConditionNode node)
{
    *VECTOR_ADD(&masm->parsed.conditions) = node;
    return masm->parsed.conditions.count - 1;
}

uint32_t masm_add_negation(Masm *masm, uint32_t operand, Location at)
{
    const ConditionNode *node = &masm->parsed.conditions.items[operand];
    if (node->kind == NODE_RELATION && !node->parenthesized) {
        report_warning(masm->program->diagnostics, WARNING_LAX, at,
                       "this '!' negates the whole comparison, as in JWasm, but ML 6.11 ignores "
                       "it; write !(...)");
    }
    return masm_add_condition(masm, (ConditionNode){.kind = NODE_NOT, .first = operand});
}

void masm_nested_too_deep(Masm *masm, Location at)
{
    input_stop(&masm->pass.input, at,
               "parentheses, DUPs or operators are nested deeper than the limit of %d",
               LIMIT_NESTING);
}
