/* Pass two for the trace. */
#ifndef AS386_EMIT_TRACE_H
#define AS386_EMIT_TRACE_H

#include "src/ir/program.h"

/* Completes the trace's ranges, symbols and uses. */
void write_trace(Program *program);

#endif
