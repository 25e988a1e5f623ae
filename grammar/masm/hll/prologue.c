/*
 * A procedure's prologue and epilogue. The prologue is generated just before the first instruction
 * or label, when every LOCAL is known, and the epilogue at each RET. For "f PROC PASCAL USES si,
 * a:WORD" with two bytes of locals, on the 8086:
 *
 *     prologue:  push bp / mov bp, sp / sub sp, 2 / push si
 *     RET:       pop si / mov sp, bp / pop bp / ret 2
 *
 * OPTION PROLOGUE and OPTION EPILOGUE may name macros to call instead.
 */
#include "grammar/masm/hll/prologue.h"

#include "grammar/masm/directives/segments/models.h"
#include "grammar/masm/hll/procedure.h"
#include "grammar/masm/hll/proto.h"
#include "grammar/masm/macro/call.h"
#include "grammar/masm/macro/macro.h"
#include "src/ir/build.h"

static const Prototype *prototype_of(const Procedure *procedure)
{
    return procedure->signature.type->prototype;
}

static bool is_far(const Procedure *procedure)
{
    return procedure->signature.type->kind == TYPE_FAR;
}

static bool has_frame(const Procedure *procedure)
{
    const Prototype *prototype = prototype_of(procedure);
    return prototype->count || prototype->is_variadic || procedure->local_size ||
           procedure->forces_frame;
}

static uint32_t frame_size(const Procedure *procedure)
{
    return (uint32_t)stack_slot(procedure->local_size, procedure->width);
}

static void enter(CodeGenerator out, const Procedure *procedure)
{
    const Register bp = register_of_width(REG_BP, procedure->width);
    const Register sp = register_of_width(REG_SP, procedure->width);
    const int64_t size = frame_size(procedure);
    if (has_frame(procedure)) {
        masm_generate_reg(out, MNEMONIC_PUSH, bp);
        masm_generate_reg_reg(out, MNEMONIC_MOV, bp, sp);
    }
    /* -128 fits a byte, and +128 does not. ML always adds. */
    if (size == -INT8_MIN || (size && masm_generates_as_ml(out.masm))) {
        masm_generate_reg_imm(out, MNEMONIC_ADD, sp, -size);
    } else if (size) {
        masm_generate_reg_imm(out, MNEMONIC_SUB, sp, size);
    }
    if (procedure->loads_ds) {
        masm_generate_reg(out, MNEMONIC_PUSH, REG_DS);
        masm_generate2(out, MNEMONIC_MOV, masm_register_expr(out, REG_AX),
                       masm_name_expr(out, masm_data_group_name(out.masm)));
        masm_generate_reg_reg(out, MNEMONIC_MOV, REG_DS, REG_AX);
    }
    for (unsigned i = 0; i < procedure->signature.saved_count; i++) {
        masm_generate_reg(out, MNEMONIC_PUSH, procedure->signature.saved[i]);
    }
}

/* ML uses it from the 80286 on, except in 16-bit code for the 80386 and 80486. */
static bool uses_leave(const Masm *masm, const Procedure *procedure)
{
    const Cpu cpu = masm_generated_cpu(masm);
    if (masm_generates_as_ml(masm) && cpu >= CPU_386) {
        return cpu > CPU_486 || procedure->width == WIDTH_32;
    }
    return cpu_has(cpu, FEATURE_FAST_LEAVE);
}

static void leave(CodeGenerator out, const Procedure *procedure)
{
    const Register bp = register_of_width(REG_BP, procedure->width);
    for (unsigned i = procedure->signature.saved_count; i-- > 0;) {
        masm_generate_reg(out, MNEMONIC_POP, procedure->signature.saved[i]);
    }
    if (procedure->loads_ds) {
        masm_generate_reg(out, MNEMONIC_POP, REG_DS);
    }
    if (!has_frame(procedure)) {
        return;
    }
    if (uses_leave(out.masm, procedure)) {
        masm_generate0(out, MNEMONIC_LEAVE);
        return;
    }
    if (procedure->local_size) {
        masm_generate_reg_reg(out, MNEMONIC_MOV, register_of_width(REG_SP, procedure->width), bp);
    }
    masm_generate_reg(out, MNEMONIC_POP, bp);
}

/* The flags that a prologue or epilogue macro gets. The lowest three bits are the language. */
enum { CALLER_POPS = 1 << 4, IS_FAR = 1 << 5, IS_PRIVATE = 1 << 6, BY_IRET = 1 << 8 };

/* Name, flags, bytes of parameters, bytes of locals, <USES registers>, <the PROC's own text>. */
static void write_macro_arguments(const Procedure *procedure, bool is_epilogue, unsigned flags,
                                  Buffer *out)
{
    const ProcSignature *signature = &procedure->signature;
    const Prototype *prototype = prototype_of(procedure);
    flags |= prototype->language | (is_far(procedure) ? IS_FAR : 0) |
             (prototype->language && caller_pops(prototype) ? CALLER_POPS : 0) |
             (procedure->is_public ? 0 : IS_PRIVATE);
    buffer_printf(out, "%s,0%XH,0%XH,0%XH,<<", procedure->name->name, flags, prototype->stack_size,
                  frame_size(procedure));
    for (unsigned i = 0; i < signature->saved_count; i++) {
        Register reg = signature->saved[is_epilogue ? signature->saved_count - 1 - i : i];
        buffer_printf(out, "%s", i ? "," : "");
        for (const char *letter = register_name(reg); *letter; letter++) {
            buffer_add_char(out, ascii_lower(*letter));
        }
    }
    buffer_printf(out, ">>,<%.*s>", TEXT_ARGS(signature->prologue_arguments));
}

/*
 * The macro runs in the middle of a statement, so it gets a scanner of its own, and the statement's
 * tokens survive. All of the made-up argument line is located at `out.at`.
 */
static void run_frame_macro(CodeGenerator out, const Symbol *name, bool is_epilogue, unsigned flags)
{
    Masm *masm = out.masm;
    if (name->kind != SYMBOL_MACRO || ((const Macro *)name->as.macro)->built_in) {
        masm_error(masm, out.at, "OPTION %s names '%s', which is not a macro",
                   is_epilogue ? "EPILOGUE" : "PROLOGUE", name->name);
        return;
    }
    Buffer arguments = {0};
    Buffer result = {0};
    write_macro_arguments(masm->pass.hll.procedure, is_epilogue, flags, &arguments);
    const LinePiece everywhere = {0, out.at, true};
    const Line line = {buffer_text(&arguments), out.at, &everywhere, 1};
    const Scanner interrupted = masm->scanner;
    masm->scanner =
        (Scanner){.program = masm->program, .radix = interrupted.radix, .minus = interrupted.minus};
    masm->pass.hll.in_frame_macro = true;
    masm_call_function(masm, name->as.macro, &line, line.text, out.at, &result);
    masm->pass.hll.in_frame_macro = false;
    masm_scanner_free(&masm->scanner);
    masm->scanner = interrupted;
    buffer_free(&arguments);
    buffer_free(&result);
}

void masm_add_prologue(Masm *masm)
{
    const Procedure *procedure = masm->pass.hll.procedure;
    const CodeGenerator out = {masm, procedure->at};
    const FrameCode *prologue = &masm->pass.hll.prologue;
    masm->pass.hll.prologue_due = false;
    if (prologue->macro && !masm->pass.hll.in_frame_macro) {
        run_frame_macro(out, prologue->macro, false, 0);
    } else if (!prologue->is_none) {
        enter(out, procedure);
    }
}

static bool has_prologue(const Masm *masm, const Procedure *procedure)
{
    const FrameCode *prologue = &masm->pass.hll.prologue;
    return !prologue->is_none && (prologue->macro || has_frame(procedure) || procedure->loads_ds ||
                                  procedure->signature.saved_count);
}

void masm_check_here_before_prologue(Masm *masm, Expression expression)
{
    if (!masm->pass.hll.prologue_due || !has_prologue(masm, masm->pass.hll.procedure)) {
        return;
    }
    for (uint32_t i = 0; i < expression.count; i++) {
        if (expression.terms[i].op == OP_HERE) {
            report_warning(masm->program->diagnostics, WARNING_LAX, expression.terms[i].at,
                           "this address is before the procedure's prologue, but to ML it is after "
                           "it; for code, write a label with a colon");
            return;
        }
    }
}

/* Near or far comes from the PROC. So does the operand size, unless RETW or RETD states one. */
static Mnemonic return_for(const Procedure *procedure, Mnemonic written)
{
    static const Mnemonic returns[][2] = {
        [WIDTH_UNSTATED] = {MNEMONIC_RET, MNEMONIC_RETF},
        [WIDTH_16] = {MNEMONIC_RETNW, MNEMONIC_RETFW},
        [WIDTH_32] = {MNEMONIC_RETND, MNEMONIC_RETFD},
    };
    Width stated = written == MNEMONIC_RETW ? WIDTH_16 : WIDTH_32;
    return returns[written == MNEMONIC_RET ? procedure->signature.type->width : stated]
                  [is_far(procedure)];
}

/* In what -E prints, the lines of an epilogue macro take the place of the RET. */
static void remove_last_expanded_line(const Masm *masm)
{
    Buffer *printed = masm->request->expanded;
    if (printed) {
        do {
            printed->length--;
        } while (printed->length && buffer_text(printed).start[printed->length - 1] != '\n');
    }
}

void masm_add_return(Masm *masm, SourceInstruction *instruction)
{
    const Procedure *procedure = masm->pass.hll.procedure;
    const Prototype *prototype = prototype_of(procedure);
    const CodeGenerator out = {masm, instruction->at};
    const FrameCode *epilogue = &masm->pass.hll.epilogue;
    bool is_ret = instruction->mnemonic != MNEMONIC_IRET && instruction->mnemonic != MNEMONIC_IRETD;
    bool skips_epilogue = epilogue->is_none || masm->pass.hll.in_frame_macro;
    if (!skips_epilogue && epilogue->macro) {
        remove_last_expanded_line(masm);
        run_frame_macro(out, epilogue->macro, true, is_ret ? 0 : BY_IRET);
        return;
    }
    if (!skips_epilogue) {
        leave(out, procedure);
    }
    instruction->mnemonic =
        is_ret ? return_for(procedure, instruction->mnemonic) : instruction->mnemonic;
    if (is_ret && !skips_epilogue && !instruction->operand_count && prototype->stack_size &&
        !caller_pops(prototype)) {
        instruction->operands[instruction->operand_count++] =
            (SourceOperand){.expression = masm_number_expr(out, prototype->stack_size)};
    }
    add_instruction(masm->program, instruction);
}

/* IRETF and IRETDF are an IRET with no epilogue before it. */
static void return_without_epilogue(Masm *masm, const Statement *statement)
{
    masm_generate0((CodeGenerator){masm, statement->at}, (Mnemonic)statement->directive->variant);
}

const Directive masm_frame_directives[] = {
    {"IRETF", NO_OPERAND, return_without_epilogue, MNEMONIC_IRETW, 0, NULL},
    {"IRETDF", NO_OPERAND, return_without_epilogue, MNEMONIC_IRETD, 0, NULL},
    END_OF_DIRECTIVES,
};
