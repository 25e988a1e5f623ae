/* Pass two for symbols: the module's groups, externals and publics. */
#ifndef AS386_EMIT_SYMBOLS_H
#define AS386_EMIT_SYMBOLS_H

#include "src/ir/program.h"

/* A copy that the module owns, in capitals if the program asks for that. NULL gives NULL. */
const char *module_name(Program *program, const char *name);
/* The same for a segment, a group or a class. */
const char *segment_name(Program *program, const char *name);
/* The index of a segment, a group or an external; REFER_NONE for NULL or another symbol. */
Reference reference_to(Program *program, const Symbol *symbol);
/* A relocatable value in the module's terms, which are indexes in place of symbols. */
Address address_of_value(Program *program, const Value *value);

void write_groups_and_externals(Program *program);
/* The public ones, those of DLLs, and the private ones if they are wanted. */
void write_module_symbols(Program *program);

#endif
