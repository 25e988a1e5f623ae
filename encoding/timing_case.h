/*
 * Which of the clock counts in its row an instruction takes. The answer is four bytes, so a listing
 * can keep it for every instruction; src/explain/instruction/clocks.c turns it into text.
 */
#ifndef AS386_ENCODING_TIMING_CASE_H
#define AS386_ENCODING_TIMING_CASE_H

#include "encoding/encoder/encoder.h"

typedef struct {
    uint8_t timing; /* index into table_timings */
    /* If a register or an immediate selects one of the figures in "10 or 4 or 5": */
    uint8_t figure;    /* which, from 1; otherwise 0 */
    uint8_t added;     /* and the clocks that its value adds to that */
    bool has_form : 1; /* false for prefixes that stand alone */
    bool is_16_bit : 1;
    bool has_memory : 1;
    bool adds_registers : 1; /* its address has both a base and an index */
    bool repeats : 1;
    bool waits : 1; /* a WAIT comes first */
} TimingCase;

TimingCase timing_case_of(const Instruction *instruction, const Encoding *encoding);
/* Whether a REP prefix repeats it. */
bool is_repeated(const Instruction *instruction, const Form *form);

#endif
