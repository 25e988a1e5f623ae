/* .MODEL, and the simplified segment directives such as .CODE and .DATA. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_MODELS_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SEGMENTS_MODELS_H

#include "grammar/masm/directives/table.h"

/* Whether procedures, or pointers to data, are far by default in the memory model. */
bool masm_has_far_code(const Masm *masm);
bool masm_has_far_data(const Masm *masm);
/* False, after an error, if no .MODEL came before the statement. */
bool masm_has_model(Masm *masm, const Statement *statement);
/* The symbol DGROUP. */
Symbol *masm_data_group_name(Masm *masm);

extern const Directive masm_model_directives[];

#endif
