/* Defines the symbols that exist before the first line, and those that directives predefine. */
#ifndef AS386_GRAMMAR_MASM_MACRO_TEXT_PREDEFINED_H
#define AS386_GRAMMAR_MASM_MACRO_TEXT_PREDEFINED_H

#include "grammar/masm/macro/macro.h"

/* Call at the start of each pass. */
void masm_add_predefined(Masm *masm);
/* The main file's name in capitals, without its folder and extension. */
Text masm_file_stem(const Masm *masm);
/* These two leave a symbol alone if the source has defined it. */
void masm_predefine_text(Masm *masm, const char *name, const char *text);
void masm_predefine_number(Masm *masm, const char *name, int64_t number);
void masm_predefine_function(Masm *masm, const char *name, BuiltInFunction function, bool is_bare);

#endif
