/* For --decode: recognises undefined bytes that are a known opcode with an operand it forbids. */
#ifndef AS386_EXPLAIN_DECODE_INVALID_OPERAND_H
#define AS386_EXPLAIN_DECODE_INVALID_OPERAND_H

#include "src/explain/instruction/explanation.h"

/*
 * The subject has the bytes that the decoder gave up on. If they are such an instruction, returns
 * what is wrong with it, and extends the subject's encoding to all of its bytes. Otherwise NULL.
 */
const char *invalid_operand_phrase(Machine machine, const uint8_t *bytes, size_t count,
                                   Explanation *explanation);

#endif
