/*
 * .STARTUP and .EXIT, which generate the start and the end of a DOS program. DOS starts an .EXE
 * with DS at the program segment prefix, so .STARTUP points DS, and usually SS, at DGROUP. A .COM
 * program needs only its origin, 100H. .EXIT calls INT 21H, function 4CH, with the status in AL.
 */
#include "grammar/masm/hll/startup.h"

#include "grammar/masm/directives/segments/models.h"
#include "grammar/masm/hll/codegen.h"
#include "grammar/masm/syntax/run_parser.h"
#include "src/ir/build.h"
#include "src/ir/define.h"

enum { PARAGRAPH_SHIFT = 4, DOS_INTERRUPT = 0x21, DOS_TERMINATE = 0x4C };

static bool is_for_dos(Masm *masm, const Statement *statement)
{
    if (masm_generated_width(masm) == WIDTH_32) {
        masm_error(masm, statement->at, "%s is for 16-bit DOS programs, and this code is 32-bit",
                   statement->directive->name);
        return false;
    }
    return masm_has_model(masm, statement);
}

/*
 * Sets SS to DGROUP and adds (old SS - DGROUP) * 16 to SP, so that the stack stays where it is and
 * a near pointer can address it. The 8086 shifts only by 1 or by CL.
 */
static void move_stack_into_group(CodeGenerator out, Register group)
{
    bool is_8086 = !cpu_has(masm_generated_cpu(out.masm), FEATURE_IMMEDIATES);
    masm_generate_reg_reg(out, MNEMONIC_MOV, REG_BX, REG_SS);
    masm_generate_reg_reg(out, MNEMONIC_SUB, REG_BX, group);
    if (is_8086) {
        for (int i = 0; i < PARAGRAPH_SHIFT; i++) {
            masm_generate_reg_imm(out, MNEMONIC_SHL, REG_BX, 1);
        }
        masm_generate0(out, MNEMONIC_CLI); /* early 8088s take an interrupt after a move to SS */
    } else {
        masm_generate_reg_imm(out, MNEMONIC_SHL, REG_BX, PARAGRAPH_SHIFT);
    }
    masm_generate_reg_reg(out, MNEMONIC_MOV, REG_SS, group);
    masm_generate_reg_reg(out, MNEMONIC_ADD, REG_SP, REG_BX);
    if (is_8086) {
        masm_generate0(out, MNEMONIC_STI);
    }
}

static void load_data_group(CodeGenerator out)
{
    Masm *masm = out.masm;
    Register group =
        masm->far_stack || !cpu_has(masm_generated_cpu(masm), FEATURE_IMMEDIATES) ? REG_DX : REG_AX;
    masm_generate2(out, MNEMONIC_MOV, masm_register_expr(out, group),
                   masm_name_expr(out, masm_data_group_name(masm)));
    masm_generate_reg_reg(out, MNEMONIC_MOV, REG_DS, group);
    if (!masm->far_stack) {
        move_stack_into_group(out, group);
    }
}

static void start_up(Masm *masm, const Statement *statement)
{
    Program *program = masm->program;
    const CodeGenerator out = {masm, statement->at};
    if (!is_for_dos(masm, statement)) {
        return;
    }
    if (masm->model == MODEL_TINY) {
        add_origin(program, masm_number_expr(out, COM_ORIGIN));
    }
    Symbol *entry = symbols_intern(&program->symbols, NULL, text_of("@Startup"));
    masm_place_label(out, entry);
    program->entry.expression = masm_name_expr(out, entry);
    program->entry.context = program_keep_context(program);
    if (masm->model != MODEL_TINY) {
        load_data_group(out);
    }
}

/* A constant status is loaded together with the function number, in one MOV AX. */
static void exit_to_dos(Masm *masm, const Statement *statement)
{
    const CodeGenerator out = {masm, statement->at};
    Expression status = masm->parsed.value;
    Value value = {.kind = VALUE_REGISTER};
    int64_t number = 0;
    if (!is_for_dos(masm, statement) ||
        (status.count && !masm_evaluate_now(masm, status, &value))) {
        return;
    }
    /* ML goes by how the status is written: as a number, as AL, or as anything else. */
    const bool as_ml = masm_generates_as_ml(masm);
    const bool is_lone = status.count == 1;
    const bool is_in_al =
        as_ml && is_lone && status.terms->op == OP_REGISTER && value.reg == REG_AL;
    if (as_ml ? is_lone && status.terms->op == OP_NUMBER
              : value_is_absolute(&value) || value.kind == VALUE_LITERAL) {
        masm_speculate_in_range(masm, status, INT8_MIN, UINT8_MAX, "an exit status", &number);
        masm_generate_reg_imm(out, MNEMONIC_MOV, REG_AX, DOS_TERMINATE << 8 | (uint8_t)number);
    } else {
        if (status.count && !is_in_al) {
            masm_generate2(out, MNEMONIC_MOV, masm_register_expr(out, REG_AL), status);
        }
        masm_generate_reg_imm(out, MNEMONIC_MOV, REG_AH, DOS_TERMINATE);
    }
    masm_generate1(out, MNEMONIC_INT, masm_number_expr(out, DOS_INTERRUPT));
}

const Directive masm_startup_directives[] = {
    {".STARTUP", NO_OPERAND, start_up, 0, 0, NULL},
    {".EXIT", OPTIONAL_VALUE, exit_to_dos, 0, 0, NULL},
    END_OF_DIRECTIVES,
};
