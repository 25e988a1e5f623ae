/* Joining the tokens that macro expansion has brought together. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_PASTE_H
#define AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_PASTE_H

#include "grammar/nasm/nasm.h"

/* Appends the tokens to the line's, pasting as it goes. True if any were pasted. */
bool nasm_paste(Nasm *nasm, const NasmTokens *tokens);

/*
 * If a directive's first operand is several tokens that touch, as in "%define r%$i 7", expands them
 * and pastes them into one name. A name of one token is left as it is. False after an error.
 */
bool nasm_paste_name(Nasm *nasm);

#endif
