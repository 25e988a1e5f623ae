/* Turns an instruction into bytes, or says why there are none. */
#ifndef AS386_ENCODING_ENCODER_H
#define AS386_ENCODING_ENCODER_H

#include "encoding/instruction.h"
#include "src/support/buffer.h"

enum { MAX_ENCODED = 16 };

typedef struct Form Form;

/* Where an operand's value went. A pointer's selector follows its offset. */
typedef struct {
    uint8_t at;
    uint8_t size; /* 0 if the value takes no bytes */
} ValueField;

typedef enum SMALL {
    REFUSAL_NONE,
    REFUSAL_OUT_OF_REACH, /* a target is too far for every form that is allowed */
    REFUSAL_OTHER,
} RefusalKind;

typedef struct {
    RefusalKind kind;
    int8_t operand; /* the one at fault, or -1 for the instruction as a whole */
} Refusal;

typedef struct {
    uint8_t bytes[MAX_ENCODED];
    uint8_t length;
    ValueField fields[MAX_OPERANDS];
    bool narrow_iret; /* a plain IRET in 32-bit code, which deserves a warning */
    const Form *form;
    Refusal refusal;
} Encoding;

/* Picks the shortest encoding. False if there is none; then only `refusal` is set. */
bool encode(const Instruction *instruction, Encoding *encoding);

/* The cause of a refusal in the user's terms, and the fix if there is one. */
void refusal_describe(const Instruction *instruction, const Refusal *refusal, Buffer *cause,
                      Buffer *fix);

/* The segment register that a memory operand of an instruction uses with no override. */
Register default_segment(const Instruction *instruction, unsigned operand);

/* Writes instructions that change no register or flag. */
void encode_filler(Machine machine, uint8_t *to, size_t length);

#endif
