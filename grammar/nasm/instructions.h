/*
 * The parser's actions for an instruction. They fill in the statement's SourceInstruction, and
 * nasm_emit_instruction hands it to the IR. The parser works bottom-up, so "lock add word [bx], 1"
 * calls nasm_prefix, nasm_operand, nasm_qualify_operand, nasm_operand, and then nasm_mnemonic.
 */
#ifndef AS386_GRAMMAR_NASM_INSTRUCTIONS_H
#define AS386_GRAMMAR_NASM_INSTRUCTIONS_H

#include "grammar/nasm/nasm.h"

void nasm_prefix(Nasm *nasm, const NasmToken *prefix);
/* Called after the operands have been added. */
void nasm_mnemonic(Nasm *nasm, const NasmToken *mnemonic);

void nasm_operand(Nasm *nasm, NasmSpan span);
/* Adds "table[bx]" as [table+bx]. The terms in the brackets follow the displacement's. */
void nasm_displaced_operand(Nasm *nasm, NasmSpan displacement, const NasmToken *bracket);
/* Adds the two operands that "fadd to st1" stands for: ST1, ST0. */
void nasm_float_destination(Nasm *nasm, const NasmToken *reg);
/* Joins the two halves of "es:di" into one address. */
NasmSpan nasm_override(Nasm *nasm, NasmSpan segment_and_address, Location at);
/* Applies a segment override written outside the brackets, "es:[di]", to the last operand. */
void nasm_override_operand(Nasm *nasm, const NasmToken *segment);
/* Applies a size, SHORT, NEAR, FAR or STRICT to the last operand. */
void nasm_qualify_operand(Nasm *nasm, const NasmToken *keyword);
/* Applies a size or NOSPLIT inside brackets, "[byte bx+1]", to the operand not yet added. */
void nasm_qualify_address(Nasm *nasm, const NasmToken *keyword);

void nasm_emit_instruction(Nasm *nasm);
void nasm_emit_repeated_instruction(Nasm *nasm, NasmSpan count);

#endif
