/* The directives PROC, ENDP and LOCAL. */
#ifndef AS386_GRAMMAR_MASM_HLL_PROC_H
#define AS386_GRAMMAR_MASM_HLL_PROC_H

#include "grammar/masm/directives/table.h"

/* The scope of the open procedure's parameters, locals and labels; NULL outside one. */
const void *masm_procedure_scope(const Masm *masm);
/* Finds or adds the open procedure's own symbol of the same name as a global one. */
Symbol *masm_intern_local(Masm *masm, Symbol *name);
/* At the end of the source: reports the blocks and the procedure that are still open. */
void masm_close_procedures(Masm *masm);

extern const Directive masm_procedure_directives[];

#endif
