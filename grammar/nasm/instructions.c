/* What the keywords around NASM's operands mean to the encoder. */
#include "grammar/nasm/instructions.h"

#include "encoding/mnemonic.h"
#include "grammar/nasm/faults.h"
#include "grammar/nasm/sections.h"
#include "grammar/nasm/terms.h"
#include "src/ir/build.h"

/* OSP and ASP ask for the width that the code does not have. */
static Width prefix_width(const Reader *reader, const Token *prefix)
{
    if (prefix->value != WIDTH_UNSTATED) {
        return (Width)prefix->value;
    }
    return reader->program->context->machine.width == WIDTH_16 ? WIDTH_32 : WIDTH_16;
}

static bool set_width(Width *width, Width stated)
{
    const bool agrees = !*width || *width == stated;
    *width = stated;
    return agrees;
}

static bool add_prefix(const Reader *reader, Prefixes *prefixes, const Token *prefix)
{
    const Register before = prefixes->segment;
    switch (prefix->kind) {
    case TOKEN_OPERAND_WIDTH:
        return set_width(&prefixes->operand_width, prefix_width(reader, prefix));
    case TOKEN_ADDRESS_WIDTH:
        return set_width(&prefixes->address_width, prefix_width(reader, prefix));
    case TOKEN_REGISTER:
        prefixes->segment = (Register)prefix->value;
        return !before || before == prefixes->segment;
    default:
        prefixes->flags |= (uint8_t)prefix->value;
        return !(prefixes->flags & PREFIX_REPNE) || !(prefixes->flags & (PREFIX_REP | PREFIX_REPE));
    }
}

void nasm_prefix(Reader *reader, const Token *prefix)
{
    if (prefix->kind == TOKEN_REGISTER &&
        register_class((Register)prefix->value) != CLASS_SEGMENT) {
        nasm_expected(reader, prefix, "an instruction");
    } else if (!add_prefix(reader, &reader->statement.instruction.prefixes, prefix)) {
        nasm_fail(reader, prefix->at, "'%.*s' contradicts an earlier prefix",
                  TEXT_ARGS(token_text(prefix)));
    }
}

static void report_too_many(Reader *reader, Location at)
{
    nasm_fail(reader, at, "no instruction takes more than %d operands", MAX_OPERANDS);
}

/* "LEA AX, name" is allowed. */
static void supply_brackets(Reader *reader)
{
    Statement *statement = &reader->statement;
    const Op last = statement->instruction.operand_count == 2 ? VECTOR_LAST(&statement->terms)->op
                                                              : OP_BRACKETS;
    if (last != OP_BRACKETS && last != OP_REGISTER) {
        Span *span = &statement->spans[1];
        *span = nasm_apply_after(reader, *span, OP_BRACKETS, span->at);
    }
}

void nasm_mnemonic(Reader *reader, const Token *mnemonic)
{
    Statement *statement = &reader->statement;
    SourceInstruction *instruction = &statement->instruction;
    instruction->mnemonic = (Mnemonic)mnemonic->value;
    if (instruction->mnemonic == MNEMONIC_LEA) {
        supply_brackets(reader);
    }
    if (instruction->operand_count > MAX_OPERANDS) {
        report_too_many(reader, statement->spans[MAX_OPERANDS].at);
    } else if (instruction->is_pointer && instruction->operand_count != 2) {
        nasm_fail(reader, statement->spans[2].at, "'selector:offset' must be the only operand");
    }
}

void nasm_operand(Reader *reader, Span span)
{
    Statement *statement = &reader->statement;
    uint8_t *count = &statement->instruction.operand_count;
    if (*count > MAX_OPERANDS) {
        report_too_many(reader, statement->spans[MAX_OPERANDS].at);
        return;
    }
    statement->operands[*count].loose_size = true;
    statement->spans[*count] = span;
    statement->operands[++*count] = (SourceOperand){0};
}

void nasm_displaced_operand(Reader *reader, Span displacement, const Token *bracket)
{
    const Token *before = bracket - 1;
    if (text_is(token_text(before), "ptr") && before[-1].kind == TOKEN_SIZE) {
        nasm_report_syntax(reader, bracket, NULL);
    }
    nasm_apply_after(reader, displacement, OP_ADD, bracket->at);
    nasm_operand(reader, nasm_apply_after(reader, displacement, OP_BRACKETS, bracket->at));
}

void nasm_join_operands(Reader *reader, const Token *colon)
{
    Statement *statement = &reader->statement;
    SourceInstruction *instruction = &statement->instruction;
    const unsigned last = instruction->operand_count - 1U;
    if (VECTOR_LAST(&statement->terms)->op != OP_BRACKETS) {
        if (last != 1) {
            nasm_fail(reader, colon->at, "an override goes with brackets, as in [ES:DI]");
        }
        instruction->is_pointer = true;
        return;
    }
    SourceOperand *joined = &statement->operands[last - 1];
    const SourceOperand outer = *joined;
    *joined = joined[1];
    joined->size = outer.size ? outer.size : joined->size;
    joined->reach = outer.reach ? outer.reach : joined->reach;
    joined[1] = (SourceOperand){0};
    Span *span = &statement->spans[last - 1];
    *span = nasm_apply_after(reader, *span, OP_OVERRIDE, colon->at);
    instruction->operand_count--;
}

void nasm_qualify_operand(Reader *reader, const Token *keyword)
{
    Statement *statement = &reader->statement;
    SourceOperand *operand = &statement->operands[statement->instruction.operand_count - 1];
    switch (keyword->kind) {
    case TOKEN_SIZE:
        operand->size = (uint8_t)keyword->value;
        break;
    case TOKEN_REACH:
        operand->reach = (Reach)keyword->value;
        break;
    case TOKEN_STRICT:
        operand->loose_size = false;
        statement->has_strict = true;
        break;
    default:
        nasm_operand(reader, nasm_register(reader, &(Token){.at = keyword->at, .value = REG_ST0}));
    }
}

void nasm_qualify_address(Reader *reader, const Token *keyword)
{
    Statement *statement = &reader->statement;
    SourceOperand *operand = &statement->operands[statement->instruction.operand_count];
    if (keyword->kind == TOKEN_NOSPLIT) {
        operand->keep_scale = true;
    } else if (keyword->value > WIDTH_32) {
        nasm_fail(reader, keyword->at, "a displacement is a BYTE, a WORD or a DWORD");
    } else {
        operand->least_field = (uint8_t)keyword->value;
        operand->address_width = keyword->value == 1 ? WIDTH_UNSTATED : (Width)keyword->value;
    }
}

/* With no size, STRICT asks for the form that is not shortened. */
static void forbid_shortening(SourceInstruction *instruction)
{
    const MnemonicInfo *info = mnemonic_info(instruction->mnemonic);
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        SourceOperand *operand = &instruction->operands[i];
        const Expression expression = operand->expression;
        if (operand->loose_size || operand->size || operand->reach ||
            expression.terms[expression.count - 1].op == OP_BRACKETS) {
            continue;
        }
        if (!(info->traits & TRAIT_BRANCH)) {
            operand->least_field = WIDTH_16;
        } else if (info->opposite || instruction->mnemonic == MNEMONIC_JMP) {
            operand->reach = REACH_NEAR;
        }
    }
}

static inline bool complete(Reader *reader)
{
    Statement *statement = &reader->statement;
    SourceInstruction *instruction = &statement->instruction;
    if (statement->failed || !nasm_holds_bytes(reader, instruction->at)) {
        return false;
    }
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        statement->operands[i].expression = nasm_expression(reader, statement->spans[i]);
    }
    if (statement->has_strict) {
        forbid_shortening(instruction);
    }
    return true;
}

void nasm_lay_instruction(Reader *reader)
{
    if (complete(reader)) {
        add_instruction(reader->program, &reader->statement.instruction);
    }
}

static void lay_copy(void *body)
{
    Reader *reader = body;
    add_instruction(reader->program, &reader->statement.instruction);
}

void nasm_lay_instructions(Reader *reader, Span count)
{
    const Mnemonic mnemonic = reader->statement.instruction.mnemonic;
    if (complete(reader)) {
        add_repetition(reader->program, nasm_expression(reader, count), lay_copy, reader,
                       mnemonic != MNEMONIC_NONE &&
                           (mnemonic_info(mnemonic)->traits & TRAIT_BRANCH));
    }
}
