/* The clock counts of one instruction as it is written, on the 80386 and 80387. */
#ifndef AS386_EXPLAIN_INSTRUCTION_CLOCKS_H
#define AS386_EXPLAIN_INSTRUCTION_CLOCKS_H

#include "encoding/timing_case.h"

enum { MAX_CLOCK_TEXT = 32 };

/* As Intel's manual writes them: "7+m". Empty for an instruction that came after the 80386. */
typedef struct {
    char real[MAX_CLOCK_TEXT];
    char protected_mode[MAX_CLOCK_TEXT];
    bool is_protected_only; /* invalid in real mode, so `real` is empty */
    bool is_usually_real;   /* it is 16-bit code, and valid in real mode */
    unsigned for_address;   /* how many of them are for adding a base and an index */
    unsigned for_wait;      /* how many are for a WAIT that comes first */
} Clocks;

Clocks clocks_of(const Instruction *instruction, const Encoding *encoding);
/* The real-mode count for 16-bit code that can run in real mode; else the protected-mode one. */
const char *usual_clocks(const Clocks *clocks);
/* The same count alone, for a listing. The result may point into `room`. */
Text usual_count(TimingCase timing_case, char room[MAX_CLOCK_TEXT]);

#endif
