/* A short cut past bison for the commonest statements. */
#ifndef AS386_GRAMMAR_NASM_SYNTAX_PLAIN_STATEMENT_H
#define AS386_GRAMMAR_NASM_SYNTAX_PLAIN_STATEMENT_H

#include "grammar/nasm/nasm.h"

/* Assembles the statement as the grammar would, if it is plain. If not, does nothing: false. */
bool nasm_assemble_plain(Nasm *nasm, const NasmToken *first);

#endif
