/* Messages for an instruction that the encoder rejects, or encodes in spite of a problem. */
#ifndef AS386_LOWER_DIAGNOSE_H
#define AS386_LOWER_DIAGNOSE_H

#include "src/lower/lower.h"

/* Reports the error at the operand that caused it, with a note that gives the fix. Always false. */
bool report_encode_error(Lowering *lowering) COLD;
/* Warns of a problem that did not stop the encoder, such as a value that it had to truncate. */
void warn_of_tolerated(Lowering *lowering, const MachineInstruction *out) COLD;

#endif
