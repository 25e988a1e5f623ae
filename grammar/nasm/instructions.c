/*
 * Turns a parsed instruction into a SourceInstruction for the IR. Each operand is an expression,
 * still unevaluated, with the keywords that were written around it:
 *
 *     add word [bx+4], strict byte 1
 *         operand 0: size 2, terms BX 4 ADD BRACKETS
 *         operand 1: size 1, not to be shortened, term 1
 *
 * No encoding is chosen here; src/lower/ and the encoder do that.
 */
#include "grammar/nasm/instructions.h"

#include "encoding/mnemonic.h"
#include "grammar/nasm/directives/sections.h"
#include "grammar/nasm/syntax/actions.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/ir/build.h"

/* O16, A32 and so on name a size. OSP and ASP select the one that is not the current mode's. */
static Width prefix_width(const Nasm *nasm, const NasmToken *prefix)
{
    if (prefix->value != WIDTH_UNSTATED) {
        return (Width)prefix->value;
    }
    return nasm->program->context->machine.width == WIDTH_16 ? WIDTH_32 : WIDTH_16;
}

/* False if an earlier prefix gave a different size. */
static bool set_width(Width *width, Width given)
{
    const bool agrees = !*width || *width == given;
    *width = given;
    return agrees;
}

/* False if the prefix contradicts an earlier one, as in "rep repne" or "es ds". */
static bool add_prefix(const Nasm *nasm, Prefixes *prefixes, const NasmToken *prefix)
{
    const Register before = prefixes->segment;
    switch (prefix->kind) {
    case TOKEN_OPERAND_WIDTH:
        return set_width(&prefixes->operand_width, prefix_width(nasm, prefix));
    case TOKEN_ADDRESS_WIDTH:
        return set_width(&prefixes->address_width, prefix_width(nasm, prefix));
    case TOKEN_REGISTER:
        prefixes->segment = (Register)prefix->value;
        return !before || before == prefixes->segment;
    default:
        prefixes->flags |= (uint8_t)prefix->value;
        return !(prefixes->flags & PREFIX_REPNE) || !(prefixes->flags & (PREFIX_REP | PREFIX_REPE));
    }
}

void nasm_prefix(Nasm *nasm, const NasmToken *prefix)
{
    if (prefix->kind == TOKEN_REGISTER &&
        register_class((Register)prefix->value) != CLASS_SEGMENT) {
        nasm_expected(nasm, prefix, "an instruction");
    } else if (!add_prefix(nasm, &nasm->statement.instruction.prefixes, prefix)) {
        nasm_fail(nasm, prefix->at, "'%.*s' contradicts an earlier prefix",
                  TEXT_ARGS(token_text(prefix)));
    }
}

/* NASM reads "lea ax, name" as "lea ax, [name]". */
static void supply_brackets(Nasm *nasm)
{
    NasmStatement *statement = &nasm->statement;
    if (statement->instruction.operand_count != 2) {
        return;
    }
    const Op last = VECTOR_LAST(&statement->terms)->op;
    if (last != OP_BRACKETS && last != OP_REGISTER) {
        NasmSpan *span = &statement->spans[1];
        *span = nasm_apply(nasm, *span, OP_BRACKETS, nasm_location(nasm, *span));
    }
}

void nasm_mnemonic(Nasm *nasm, const NasmToken *mnemonic)
{
    nasm->statement.instruction.mnemonic = (Mnemonic)mnemonic->value;
    if (mnemonic->value == MNEMONIC_LEA) {
        supply_brackets(nasm);
    }
}

void nasm_operand(Nasm *nasm, NasmSpan span)
{
    NasmStatement *statement = &nasm->statement;
    const unsigned number = statement->instruction.operand_count++;
    statement->operands[number].loose_size = true; /* until STRICT says otherwise */
    statement->spans[number] = span;
    statement->operands[number + 1] = (SourceOperand){0};
}

void nasm_float_destination(Nasm *nasm, const NasmToken *reg)
{
    nasm_operand(nasm, nasm_register(nasm, reg));
    nasm_operand(nasm, nasm_register(nasm, &(NasmToken){.at = reg->at, .value = REG_ST0}));
}

/* MASM's "word ptr [bx]" would parse as a displacement named ptr, so it is caught here. */
void nasm_displaced_operand(Nasm *nasm, NasmSpan displacement, const NasmToken *bracket)
{
    const NasmToken *before = bracket - 1;
    if (text_is(token_text(before), "ptr") && before[-1].kind == TOKEN_SIZE) {
        nasm_report_syntax(nasm, bracket, NULL);
    }
    nasm_apply(nasm, displacement, OP_ADD, bracket->at);
    nasm_operand(nasm, nasm_apply(nasm, displacement, OP_BRACKETS, bracket->at));
}

NasmSpan nasm_override(Nasm *nasm, NasmSpan segment_and_address, Location at)
{
    const Term *last = VECTOR_LAST(&nasm->statement.terms);
    if ((last->op == OP_BRACKETS ? last - 1 : last)->op == OP_OVERRIDE) {
        nasm_fail(nasm, at, "an address takes one segment override");
    }
    return nasm_apply(nasm, segment_and_address, OP_OVERRIDE, at);
}

/* Postfix order puts the segment register first, so its term is moved before the address. */
void nasm_override_operand(Nasm *nasm, const NasmToken *segment)
{
    NasmStatement *statement = &nasm->statement;
    NasmSpan *span = &statement->spans[statement->instruction.operand_count - 1];
    if (VECTOR_LAST(&statement->terms)->op != OP_BRACKETS) {
        const bool is_branch = segment[-1].kind == TOKEN_MNEMONIC &&
                               (mnemonic_info((Mnemonic)segment[-1].value)->traits & TRAIT_FAR);
        nasm_fail(nasm, segment->at,
                  is_branch
                      ? "a far target cannot be in registers: push the segment and the offset and "
                        "write RETF, or go through a pointer in memory with FAR [...]"
                      : "an override goes with brackets, as in [ES:DI]");
        return;
    }
    nasm_register(nasm, segment);
    nasm_move_before(nasm, *span);
    *span = nasm_override(nasm, *span, segment->at);
}

void nasm_qualify_operand(Nasm *nasm, const NasmToken *keyword)
{
    NasmStatement *statement = &nasm->statement;
    SourceOperand *operand = &statement->operands[statement->instruction.operand_count - 1];
    if (keyword->kind == TOKEN_SIZE) {
        operand->size = (uint8_t)keyword->value;
    } else if (keyword->kind == TOKEN_DISTANCE) {
        operand->distance = (BranchDistance)keyword->value;
    } else {
        operand->loose_size = false;
        statement->has_strict = true;
    }
}

void nasm_qualify_address(Nasm *nasm, const NasmToken *keyword)
{
    NasmStatement *statement = &nasm->statement;
    SourceOperand *operand = &statement->operands[statement->instruction.operand_count];
    if (keyword->kind == TOKEN_NOSPLIT) {
        operand->keep_scale = true;
    } else if (keyword->value > WIDTH_32) {
        nasm_fail(nasm, keyword->at, "a displacement is a BYTE, a WORD or a DWORD");
    } else if (!operand->min_field_size) {
        /* Of several sizes the last counts, and the parser reduces that one first. */
        operand->min_field_size = (uint8_t)keyword->value;
        operand->address_width = keyword->value == 1 ? WIDTH_UNSTATED : (Width)keyword->value;
        const Width prefix = statement->instruction.prefixes.address_width;
        if (prefix && operand->address_width && prefix != operand->address_width) {
            nasm_fail(nasm, keyword->at, "'%.*s' contradicts the prefix A%d",
                      TEXT_ARGS(token_text(keyword)), 8 * prefix);
        }
    }
}

/*
 * STRICT with no size forbids the short form: "push strict 1" gets a full-size immediate, and "jmp
 * strict x" is a near jump.
 */
static void apply_bare_strict(SourceInstruction *instruction)
{
    const MnemonicInfo *info = mnemonic_info(instruction->mnemonic);
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        SourceOperand *operand = &instruction->operands[i];
        const Expression expression = operand->expression;
        if (operand->loose_size || operand->size || operand->distance ||
            expression.terms[expression.count - 1].op == OP_BRACKETS) {
            continue;
        }
        if (!(info->traits & TRAIT_BRANCH)) {
            operand->min_field_size = WIDTH_16;
        } else if (info->opposite || instruction->mnemonic == MNEMONIC_JMP) {
            operand->distance = DISTANCE_NEAR;
        }
    }
}

/*
 * Gives each operand its expression. This waits until the line is parsed, because the array of
 * terms may move as it grows. False if the instruction is not to be emitted.
 */
static inline bool finish_instruction(Nasm *nasm)
{
    NasmStatement *statement = &nasm->statement;
    SourceInstruction *instruction = &statement->instruction;
    if (statement->failed || !nasm_can_emit(nasm, instruction->at)) {
        return false;
    }
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        statement->operands[i].expression = nasm_expression(nasm, statement->spans[i]);
    }
    if (statement->has_strict) {
        apply_bare_strict(instruction);
    }
    return true;
}

void nasm_emit_instruction(Nasm *nasm)
{
    if (finish_instruction(nasm)) {
        add_instruction(nasm->program, &nasm->statement.instruction);
    }
}

static void emit_copy(void *body)
{
    Nasm *nasm = body;
    add_instruction(nasm->program, &nasm->statement.instruction);
}

/* Copies of a branch differ, since each is at its own distance from the target. */
void nasm_emit_repeated_instruction(Nasm *nasm, NasmSpan count)
{
    const Mnemonic mnemonic = nasm->statement.instruction.mnemonic;
    if (finish_instruction(nasm)) {
        add_repetition(nasm->program, nasm_expression(nasm, count), emit_copy, nasm,
                       mnemonic != MNEMONIC_NONE &&
                           (mnemonic_info(mnemonic)->traits & TRAIT_BRANCH));
    }
}
