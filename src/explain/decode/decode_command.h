/* --decode: disassembles bytes, and explains each instruction. */
#ifndef AS386_EXPLAIN_DECODE_DECODE_COMMAND_H
#define AS386_EXPLAIN_DECODE_DECODE_COMMAND_H

#include "encoding/instruction.h"
#include "src/diag/diagnostics.h"
#include "src/explain/instruction/explanation.h"
#include "src/support/columns.h"

/* Decodes and explains one instruction. Its source text is kept in the explanation's arena. */
void explain_bytes(Machine machine, const uint8_t *bytes, size_t count, uint64_t address,
                   Explanation *explanation);

/* Invalid bytes are explained too, and the first such are reported as an error. */
void write_decoding(Page *page, bool as_json, Machine machine, const Buffer *bytes,
                    Diagnostics *diagnostics);

#endif
