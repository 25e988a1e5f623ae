/* Pass two for what END names: the entry point, and the initial DS, SS and SP. */
#ifndef AS386_EMIT_ENTRY_H
#define AS386_EMIT_ENTRY_H

#include "src/ir/program.h"

void write_entry(Program *program);

#endif
