/* Reads the argument of --decode: bytes in hex, in any of the usual notations. */
#ifndef AS386_EXPLAIN_DECODE_HEX_INPUT_H
#define AS386_EXPLAIN_DECODE_HEX_INPUT_H

#include "src/diag/diagnostics.h"
#include "src/support/buffer.h"

/* Fills an empty buffer. If the text is not one or more bytes, reports an error and adds none. */
bool read_hex(const char *text, Buffer *bytes, Diagnostics *diagnostics);

#endif
