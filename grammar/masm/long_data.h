/* Decides whether a long line can be assembled in batches: see grammar/common/batches.h. */
#ifndef AS386_GRAMMAR_MASM_LONG_DATA_H
#define AS386_GRAMMAR_MASM_LONG_DATA_H

#include "grammar/masm/masm.h"

/*
 * Scans a line of more than BATCH_BYTES. Of a variable whose values are all constants, it scans
 * only the first batch, and leaves the others in masm->later_batches for the data directive.
 */
void masm_scan_long_line(Masm *masm, const Line *line, Text text) COLD;

#endif
