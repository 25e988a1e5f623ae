/* Defines text macros, and offers the string directives and the string functions. */
#ifndef AS386_GRAMMAR_MASM_MACRO_TEXT_DIRECTIVES_H
#define AS386_GRAMMAR_MASM_MACRO_TEXT_DIRECTIVES_H

#include "grammar/masm/directives/table.h"

void masm_define_text_macro(Masm *masm, Symbol *name, Text text, Location at);
/* Predefines @CatStr, @SubStr, @InStr and @SizeStr. */
void masm_add_string_functions(Masm *masm);

extern const Directive masm_text_directives[];

#endif
