/* The RECORD directive, and the values of records. */
#ifndef AS386_GRAMMAR_MASM_TYPES_RECORD_H
#define AS386_GRAMMAR_MASM_TYPES_RECORD_H

#include "grammar/masm/directives/table.h"

/* Computes the value of "record <...>" from its list. False after an error. */
bool masm_pack_record(Masm *masm, const Type *record, const Initializer *list, int64_t *bits);

extern const Directive masm_record_directives[];

#endif
