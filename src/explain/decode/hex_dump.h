/* Finds the bytes in a pasted hex dump or C array, without the addresses and text around them. */
#ifndef AS386_EXPLAIN_DECODE_HEX_DUMP_H
#define AS386_EXPLAIN_DECODE_HEX_DUMP_H

#include "src/support/buffer.h"

typedef enum {
    PASTED_PLAIN, /* no dump, or a C array */
    PASTED_DUMP,
    PASTED_WORD_DUMP, /* of 16- or 32-bit numbers, so its digits are not in the order of memory */
    PASTED_SHORTENED_DUMP, /* a line "*" stands for lines that repeat the one before */
} PastedKind;

/* Appends the part of the text that should be bytes; all of it, if it is no dump or array. */
PastedKind extract_bytes(const char *text, Buffer *out);

#endif
