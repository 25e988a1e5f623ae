/* The preprocessor's functions, such as %eval() and %isdef(). */
#ifndef AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_FUNCTIONS_H
#define AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_FUNCTIONS_H

#include "grammar/nasm/nasm.h"

/* The name is without its percent sign. */
bool nasm_is_function(Text name);

/*
 * `written` holds a function's name, what stands between its parentheses, and TOKEN_END. The result
 * replaces nasm->tokens, and likewise follows the name. False after an error.
 */
bool nasm_run_function(Nasm *nasm, const NasmToken *written);

#endif
