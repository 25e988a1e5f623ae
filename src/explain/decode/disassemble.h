/* The text half of the disassembler; encoding/decoder.h turns bytes into an Instruction. */
#ifndef AS386_EXPLAIN_DECODE_DISASSEMBLE_H
#define AS386_EXPLAIN_DECODE_DISASSEMBLE_H

#include "encoding/instruction.h"
#include "src/support/buffer.h"

/* Appends the instruction as source, in NASM's syntax or Intel's, as its machine's style says. */
void spell_instruction(Buffer *out, const Instruction *instruction);

#endif
