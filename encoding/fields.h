/* Splits an encoded instruction into its bit fields, for --explain and the HTML page. */
#ifndef AS386_ENCODING_FIELDS_H
#define AS386_ENCODING_FIELDS_H

#include "encoding/table.h"

enum { MAX_FIELDS = MAX_ENCODED + MAX_ROW_FIELDS };

typedef struct {
    BitField bits;
    uint8_t operands; /* a bit for each operand that determines it; 0 if the mnemonic does */
    uint32_t value;
} Field;

/* From the left. Together they cover each bit once. */
typedef struct {
    unsigned count;
    Field items[MAX_FIELDS];
} Fields;

Fields split_fields(const Instruction *instruction, const Encoding *encoding);
/* The first field of that name, or NULL. */
const Field *find_field(const Fields *fields, FieldName name);
/* As the data sheet has it, such as "r/m". */
const char *field_name(FieldName name);

/* Whether this byte is among the prefixes. */
static inline bool has_prefix_byte(const Encoding *encoding, uint8_t prefix)
{
    return memchr(encoding->bytes, prefix, encoding->opcode_at);
}

/* The first operand of that kind, or NO_OPERAND. */
int operand_of_kind(const Instruction *instruction, OperandKind kind);

#endif
