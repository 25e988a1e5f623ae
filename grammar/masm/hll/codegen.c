/*
 * Code generation for the high-level directives. It builds the same postfix expressions and
 * SourceInstructions that the parser would, and adds them to the program directly, with no text in
 * between. So a generated jump is relaxed, and a generated operand is checked, like any other.
 */
#include "grammar/masm/hll/codegen.h"

#include "grammar/masm/directives/segments/segments.h"
#include "grammar/masm/passes.h"
#include "src/ir/build.h"
#include "src/ir/define.h"
#include "src/lower/exact/originals.h"

/* Allocates the terms of `left`, then those of `right`, then `last`. Either may be empty. */
static Expression postfix_of(CodeGenerator out, Expression left, Expression right, Term last)
{
    uint32_t count = left.count + right.count + 1;
    Term *terms = ARENA_ARRAY(&out.masm->program->arena, Term, count);
    for (uint32_t i = 0; i + 1 < count; i++) {
        terms[i] = i < left.count ? left.terms[i] : right.terms[i - left.count];
    }
    last.at = left.count ? left.at : out.at;
    terms[count - 1] = last;
    return (Expression){terms, count, last.at};
}

static Expression single_term(CodeGenerator out, Term term)
{
    return postfix_of(out, (Expression){0}, (Expression){0}, term);
}

Expression masm_register_expr(CodeGenerator out, Register reg)
{
    return single_term(out, (Term){.op = OP_REGISTER, .as.reg = reg});
}

Expression masm_number_expr(CodeGenerator out, int64_t number)
{
    return single_term(out, (Term){.op = OP_NUMBER, .as.number = number});
}

Expression masm_name_expr(CodeGenerator out, Symbol *name)
{
    return single_term(out, (Term){.op = OP_NAME, .as.symbol = name});
}

Expression masm_unary_expr(CodeGenerator out, Op op, Expression operand)
{
    return postfix_of(out, operand, (Expression){0}, (Term){.op = op});
}

Expression masm_binary_expr(CodeGenerator out, Expression left, Op op, Expression right)
{
    return postfix_of(out, left, right, (Term){.op = op});
}

Expression masm_ptr_expr(CodeGenerator out, Builtin type, Expression operand)
{
    Expression name = single_term(out, (Term){.op = OP_TYPE_NAME, .as.type = builtin_type(type)});
    return masm_binary_expr(out, name, OP_PTR, operand);
}

void masm_generate2(CodeGenerator out, Mnemonic mnemonic, Expression first, Expression second)
{
    SourceOperand operands[] = {{.expression = first}, {.expression = second}};
    SourceInstruction instruction = {
        .at = out.at,
        .mnemonic = mnemonic,
        .operand_count = (uint8_t)((first.count > 0) + (second.count > 0)),
        .operands = operands,
    };
    add_instruction(out.masm->program, &instruction);
}

void masm_generate1(CodeGenerator out, Mnemonic mnemonic, Expression operand)
{
    masm_generate2(out, mnemonic, operand, (Expression){0});
}

void masm_generate0(CodeGenerator out, Mnemonic mnemonic)
{
    masm_generate1(out, mnemonic, (Expression){0});
}

void masm_generate_reg(CodeGenerator out, Mnemonic mnemonic, Register reg)
{
    masm_generate1(out, mnemonic, masm_register_expr(out, reg));
}

void masm_generate_reg_reg(CodeGenerator out, Mnemonic mnemonic, Register first, Register second)
{
    masm_generate2(out, mnemonic, masm_register_expr(out, first), masm_register_expr(out, second));
}

void masm_generate_reg_imm(CodeGenerator out, Mnemonic mnemonic, Register reg, int64_t number)
{
    masm_generate2(out, mnemonic, masm_register_expr(out, reg), masm_number_expr(out, number));
}

/* The label is not in the symbol table, so its name cannot clash with another. */
Symbol *masm_new_label(CodeGenerator out)
{
    Symbol *label = symbols_unlisted(&out.masm->program->symbols, text_of("@C"));
    /* If it is never placed, the error is the unclosed block, not an undefined symbol. */
    label->has_error = true;
    return label;
}

void masm_place_label(CodeGenerator out, Symbol *label)
{
    define_label(out.masm->program, label, builtin_type(BUILTIN_NEAR), out.at);
}

Width masm_generated_width(const Masm *masm)
{
    const Context *context = masm->program->context;
    return context->segment ? context->machine.width : masm_default_width(masm, ACCESS_UNSTATED);
}

bool masm_generates_as_ml(const Masm *masm)
{
    return exact_original(masm->program->context)->own_generated_code;
}

/* Unless the source names a processor, 16-bit generated code must run on an 8086. */
Cpu masm_generated_cpu(const Masm *masm)
{
    const Context *context = masm->program->context;
    bool is_certain = context->cpu_stated || masm_generated_width(masm) == WIDTH_32;
    return is_certain ? context->machine.cpu : CPU_8086;
}

bool masm_evaluate_now(Masm *masm, Expression expression, Value *value)
{
    Program *program = masm->program;
    if (evaluate(program, program->context, expression, SILENT, value)) {
        return true;
    }
    if (value->resolution == FORWARD_REF && program->pass == 1) {
        masm_request_second_pass(masm);
        return false;
    }
    return evaluate(program, program->context, expression, REPORT, value);
}

bool masm_is_signed(const Masm *masm, const Value *value)
{
    if (value->type) {
        return value->type->is_signed;
    }
    return value->kind == VALUE_REGISTER && value->reg <= REG_EDI &&
           (masm->program->context->signed_registers >> value->reg & 1);
}
