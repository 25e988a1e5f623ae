/*
 * Compiles a condition to compares and jumps, with short-circuit evaluation. No truth value is ever
 * computed: each node is asked to jump to a label on one outcome, and to fall through on the other.
 * ".IF ax == 1 || bx < 2" jumps to `else` on false:
 *
 *         cmp ax, 1
 *         je  skip        ; the left side of || is true, so the right is not tested
 *         cmp bx, 2
 *         jae else
 *     skip:
 */
#include "grammar/masm/hll/conditions.h"

#include "src/ir/speculation.h"
#include "src/lower/exact/traits.h"

/* Indexed by outcome: the jump that is taken if a test is false, and the one if it is true. */
typedef Mnemonic JumpPair[2];

static const struct {
    const char *name;
    JumpPair jumps;
} flags[] = {
    {"CARRY?", {MNEMONIC_JNC, MNEMONIC_JC}},  {"OVERFLOW?", {MNEMONIC_JNO, MNEMONIC_JO}},
    {"PARITY?", {MNEMONIC_JNP, MNEMONIC_JP}}, {"SIGN?", {MNEMONIC_JNS, MNEMONIC_JS}},
    {"ZERO?", {MNEMONIC_JNZ, MNEMONIC_JZ}},
};

/* For each relation, the jumps after an unsigned compare, then after a signed one. */
static const JumpPair relations[][2] = {
    [OP_EQ] = {{MNEMONIC_JNE, MNEMONIC_JE}},
    [OP_NE] = {{MNEMONIC_JE, MNEMONIC_JNE}},
    [OP_LT] = {{MNEMONIC_JAE, MNEMONIC_JB}, {MNEMONIC_JGE, MNEMONIC_JL}},
    [OP_LE] = {{MNEMONIC_JA, MNEMONIC_JBE}, {MNEMONIC_JG, MNEMONIC_JLE}},
    [OP_GT] = {{MNEMONIC_JBE, MNEMONIC_JA}, {MNEMONIC_JLE, MNEMONIC_JG}},
    [OP_GE] = {{MNEMONIC_JB, MNEMONIC_JAE}, {MNEMONIC_JL, MNEMONIC_JGE}},
};

/* For constant conditions. MNEMONIC_NONE means that no jump is needed. */
static const JumpPair never = {MNEMONIC_JMP, MNEMONIC_NONE};
static const JumpPair always = {MNEMONIC_NONE, MNEMONIC_JMP};

ConditionTree masm_parsed_condition(const Masm *masm)
{
    return (ConditionTree){masm->parsed.conditions.items, masm->parsed.conditions.count};
}

/* A plain copy, not expression_keep(): names are evaluated where the code is generated. */
static void keep_terms(Arena *arena, Expression *expression)
{
    if (expression->count) {
        expression->terms = arena_copy(arena, expression->terms, expression->count * sizeof(Term));
    }
}

ConditionTree masm_keep_condition(Masm *masm, ConditionTree tree)
{
    Arena *arena = &masm->program->arena;
    ConditionNode *nodes = ARENA_ARRAY(arena, ConditionNode, tree.count);
    for (uint32_t i = 0; i < tree.count; i++) {
        nodes[i] = tree.nodes[i];
        keep_terms(arena, &nodes[i].left);
        keep_terms(arena, &nodes[i].right);
    }
    return (ConditionTree){nodes, tree.count};
}

static const ConditionNode *root_of(ConditionTree tree)
{
    return &tree.nodes[tree.count - 1];
}

/* A node comes after its children, so the nodes up to it are a tree with it as the root. */
static ConditionTree subtree(ConditionTree tree, uint32_t node)
{
    return (ConditionTree){tree.nodes, node + 1};
}

/* "!" costs no code: jumping when "!x" is true is jumping when x is false. */
static ConditionTree without_negation(ConditionTree tree, bool *outcome)
{
    while (root_of(tree)->kind == NODE_NOT) {
        *outcome = !*outcome;
        tree = subtree(tree, root_of(tree)->first);
    }
    return tree;
}

static bool is_signed(Masm *masm, Expression operand)
{
    Value value;
    return masm_evaluate_now(masm, operand, &value) && masm_is_signed(masm, &value);
}

/* ML tests a register with OR, unless PTR gives it a type. */
static bool is_tested_by_or(Masm *masm, Expression operand)
{
    Value value;
    return masm_generates_as_ml(masm) && operand.terms[operand.count - 1].op != OP_PTR &&
           evaluate(masm->program, masm->program->context, operand, SILENT, &value) &&
           value.kind == VALUE_REGISTER;
}

/* A forward reference does not count as known, even in a second pass. */
static bool is_known_zero(Masm *masm, Expression operand)
{
    Value value;
    for (uint32_t i = 0; i < operand.count; i++) {
        if (is_defined_later(masm->program, &operand.terms[i])) {
            return false;
        }
    }
    return evaluate(masm->program, masm->program->context, operand, SILENT, &value) &&
           value_is_absolute(&value) && value.resolution == RESOLVED && !value.number;
}

/* Generates TEST or CMP. The comparison is signed if either operand has a signed type. */
static const Mnemonic *compare(CodeGenerator out, const ConditionNode *test)
{
    if (test->relation == OP_AND) {
        masm_generate2(out, MNEMONIC_TEST, test->left, test->right);
        return relations[OP_NE][false];
    }
    bool is_ordering = test->relation != OP_EQ && test->relation != OP_NE;
    bool signed_compare =
        is_ordering && (is_signed(out.masm, test->left) || is_signed(out.masm, test->right));
    if (!is_ordering && is_tested_by_or(out.masm, test->left) &&
        is_known_zero(out.masm, test->right)) {
        masm_generate2(out, MNEMONIC_OR, test->left, test->left);
    } else {
        masm_generate2(out, MNEMONIC_CMP, test->left, test->right);
    }
    return relations[test->relation][signed_compare];
}

static const Mnemonic *flag_named(Expression operand)
{
    bool is_name = operand.count == 1 && operand.terms->op == OP_NAME;
    for (size_t i = 0; is_name && i < COUNT_OF(flags); i++) {
        if (text_is(symbol_name(operand.terms->as.symbol), flags[i].name)) {
            return flags[i].jumps;
        }
    }
    return NULL;
}

/* The jumps for a flag or a constant, which need no instruction to test them; otherwise NULL. */
static const Mnemonic *jumps_without_code(Masm *masm, Expression operand, Value *value)
{
    int64_t truth = 1;
    if (flag_named(operand)) {
        return flag_named(operand);
    }
    if (!masm_evaluate_now(masm, operand, value)) {
        return always;
    }
    if (value->kind == VALUE_REGISTER || value->kind == VALUE_ADDRESS) {
        return NULL;
    }
    speculate(masm->program, operand, SPECULATE_CONDITION, &truth);
    return truth ? always : never;
}

/* Generates the test for a leaf of the tree, and returns the pair of jumps that may follow it. */
static const Mnemonic *set_flags(CodeGenerator out, const ConditionNode *test)
{
    if (test->kind == NODE_RELATION) {
        return compare(out, test);
    }
    Value value = {0};
    const Mnemonic *jumps = jumps_without_code(out.masm, test->left, &value);
    if (jumps) {
        return jumps;
    }
    if (is_tested_by_or(out.masm, test->left)) {
        masm_generate2(out, MNEMONIC_OR, test->left, test->left);
    } else if (value.kind == VALUE_REGISTER && !masm_generates_as_ml(out.masm)) {
        masm_generate2(out, MNEMONIC_AND, test->left, test->left);
    } else {
        masm_generate2(out, MNEMONIC_CMP, test->left, masm_number_expr(out, 0));
    }
    return relations[OP_NE][false];
}

static bool is_compound(const ConditionNode *test)
{
    return test->kind == NODE_AND || test->kind == NODE_OR;
}

void masm_branch_if(CodeGenerator out, ConditionTree tree, bool outcome, Symbol *target)
{
    tree = without_negation(tree, &outcome);
    const ConditionNode *test = root_of(tree);
    if (!is_compound(test)) {
        Mnemonic jump = set_flags(out, test)[outcome];
        if (jump) {
            masm_generate1(out, jump, masm_name_expr(out, target));
        }
        return;
    }
    /* The left side decides alone if it is true for "||", or false for "&&". */
    bool short_circuits_on = test->kind == NODE_OR;
    Symbol *skip = short_circuits_on == outcome ? target : masm_new_label(out);
    masm_branch_if(out, subtree(tree, test->first), short_circuits_on, skip);
    masm_branch_if(out, subtree(tree, test->second), outcome, target);
    if (skip != target) {
        masm_place_label(out, skip);
    }
}

void masm_loop_unless(CodeGenerator out, ConditionTree tree, Symbol *target)
{
    bool outcome = false;
    Mnemonic loop = MNEMONIC_LOOP;
    if (tree.count) {
        const ConditionNode *test = root_of(without_negation(tree, &outcome));
        Mnemonic jump = is_compound(test) ? MNEMONIC_NONE : set_flags(out, test)[outcome];
        if (jump != MNEMONIC_JE && jump != MNEMONIC_JNE) {
            masm_error(out.masm, out.at, ".UNTILCXZ takes one comparison, with == or !=");
            return;
        }
        loop = jump == MNEMONIC_JE ? MNEMONIC_LOOPE : MNEMONIC_LOOPNE;
    }
    masm_generate1(out, loop, masm_name_expr(out, target));
}

bool masm_always_holds(Masm *masm, ConditionTree tree)
{
    bool outcome = true;
    const ConditionNode *test = root_of(without_negation(tree, &outcome));
    Value value;
    return test->kind == NODE_VALUE &&
           jumps_without_code(masm, test->left, &value) == (outcome ? always : never);
}
