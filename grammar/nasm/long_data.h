/* Assembles a long list of constants in batches: see grammar/common/batches.h. */
#ifndef AS386_GRAMMAR_NASM_LONG_DATA_H
#define AS386_GRAMMAR_NASM_LONG_DATA_H

#include "grammar/nasm/nasm.h"

/* `text` is the line without its indent. False, with nothing done, if it is no such list. */
bool nasm_assemble_in_batches(Nasm *nasm, const Line *line, Text text) COLD;

#endif
