/* Defines code labels, and finds the symbol that a name refers to in the current scope. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SYMBOLS_LABELS_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SYMBOLS_LABELS_H

#include "grammar/masm/masm.h"

/* The Keyword.value of @@, @B and @F. */
enum { ANONYMOUS_LABEL, ANONYMOUS_BACK, ANONYMOUS_FORWARD };

/* Defines "name:" at the location counter. `module_wide` is for "name::", which is never local. */
void masm_define_code_label(Masm *masm, const Token *name, bool module_wide);
/* Maps the global symbol that the lexer found to any local or anonymous one that is meant. */
Symbol *masm_resolve_name(Masm *masm, Symbol *name);

#endif
