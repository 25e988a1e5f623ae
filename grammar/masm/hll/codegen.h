/* Generating the instructions and labels that INVOKE, .IF, PROC and the like stand for. */
#ifndef AS386_GRAMMAR_MASM_HLL_CODEGEN_H
#define AS386_GRAMMAR_MASM_HLL_CODEGEN_H

#include "grammar/masm/masm.h"

/* Everything generated is listed, and its errors are reported, at the location `at`. */
typedef struct {
    Masm *masm;
    Location at;
} CodeGenerator;

/* These build operands, which last as long as the program. */
Expression masm_register_expr(CodeGenerator out, Register reg);
Expression masm_number_expr(CodeGenerator out, int64_t number);
Expression masm_name_expr(CodeGenerator out, Symbol *name);
Expression masm_unary_expr(CodeGenerator out, Op op, Expression operand);
Expression masm_binary_expr(CodeGenerator out, Expression left, Op op, Expression right);
/* "type PTR operand" */
Expression masm_ptr_expr(CodeGenerator out, Builtin type, Expression operand);

/* These add one instruction: with 0, 1 or 2 operands, or with the operands that the name says. */
void masm_generate0(CodeGenerator out, Mnemonic mnemonic);
void masm_generate1(CodeGenerator out, Mnemonic mnemonic, Expression operand);
void masm_generate2(CodeGenerator out, Mnemonic mnemonic, Expression first, Expression second);
void masm_generate_reg(CodeGenerator out, Mnemonic mnemonic, Register reg);
void masm_generate_reg_reg(CodeGenerator out, Mnemonic mnemonic, Register first, Register second);
void masm_generate_reg_imm(CodeGenerator out, Mnemonic mnemonic, Register reg, int64_t number);

/* A label may be jumped to before it is placed at the location counter. */
Symbol *masm_new_label(CodeGenerator out);
void masm_place_label(CodeGenerator out, Symbol *label);

/* Whether to generate the very instructions of ML, where others would do the same. */
bool masm_generates_as_ml(const Masm *masm);
/* The processor whose instructions generated code may use. */
Cpu masm_generated_cpu(const Masm *masm);
/* The current mode, 16- or 32-bit. Outside any segment, the default for the next one. */
Width masm_generated_width(const Masm *masm);

/*
 * Evaluates an operand whose kind or type decides what code to generate. A forward reference asks
 * for a second pass over the source. False in that case, or after reporting an error.
 */
bool masm_evaluate_now(Masm *masm, Expression expression, Value *value);

/* Whether the value's type is signed. A register has one from PTR or from ASSUME. */
bool masm_is_signed(const Masm *masm, const Value *value);

#endif
