/*
 * The explanation of one instruction: what each field means, why it was encoded that way, and what
 * other encodings it has. This is only the data; ../text.h and ../json.h format it.
 */
#ifndef AS386_EXPLAIN_INSTRUCTION_EXPLANATION_H
#define AS386_EXPLAIN_INSTRUCTION_EXPLANATION_H

#include "encoding/fields.h"
#include "src/explain/instruction/clocks.h"
#include "src/module/trace.h"

/* What the source said of an operand, beyond its value. */
typedef struct {
    const char *symbol; /* or NULL */
    bool assumed;       /* its segment register came from ASSUME */
    bool is_unlinked;   /* a linker has yet to fill in its value */
} OperandOrigin;

/* The instruction to be explained, from a source or from --decode. */
typedef struct {
    Text source;
    uint64_t address;
    Instruction instruction;
    Encoding encoding; /* with the final bytes */
    OperandOrigin origins[MAX_OPERANDS];
    Cause cause;
    bool is_decoded; /* from --decode, so no source says why these bytes were chosen */
} Subject;

typedef VECTOR(const char *) Sentences;

/* Another encoding of the same instruction, and how it differs, such as "d = 0". */
typedef struct {
    Encoding encoding;
    const char *note;
} Alternative;

typedef struct {
    Subject subject;
    Arena arena;
    const char *processor; /* the oldest that runs it */
    Fields fields;
    const char *meanings[MAX_FIELDS]; /* one for each field */
    Sentences reasons;
    VECTOR(Alternative) alternatives;
    /* The next four are NULL for prefixes that stand alone. */
    const char *form;      /* "ADD r/m,imm" */
    const char *title;     /* "add": the table's name for it */
    const char *operation; /* "Adds 5 to AX" */
    const char *flags;     /* "reads CF; changes OF SF ZF AF PF CF" */
    Clocks clocks;
    const char *clocks_processor; /* whose clocks they are: "80386" or "80387" */
    Sentences clock_notes;
    /* If it could not be encoded or decoded, only `subject` and these are set. */
    const char *problem;
    const char *fix;          /* or NULL */
    const char *nearest_form; /* or NULL */
    Sentences forms;          /* all of the mnemonic's */
} Explanation;

/* If the subject's encoding holds an error, explains the error. */
void explain(const Subject *subject, Explanation *explanation);
void explanation_free(Explanation *explanation);

/* "ModR/M" or "SIB" for the first field of such a byte; NULL for any other. */
const char *byte_name(const Field *field);

/* Formats a string in the explanation's arena. */
const char *phrase(Explanation *explanation, const char *format, ...) PRINTF(2, 3);
/* Moves a buffer's text there, and frees the buffer. */
const char *keep_phrase(Explanation *explanation, Buffer *buffer);

#endif
