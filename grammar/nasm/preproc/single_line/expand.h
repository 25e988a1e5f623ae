/* Expanding the single-line macros among a line's tokens. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_EXPAND_H
#define AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_EXPAND_H

#include "grammar/nasm/nasm.h"

/*
 * Expands nasm->tokens from index `from` on. The array may move, so this returns the token now at
 * that index; or NULL after an error.
 */
NasmToken *nasm_expand(Nasm *nasm, uint32_t from);

/* Scans the scratch buffer and appends its tokens, without the TOKEN_END. */
void nasm_add_scanned(Nasm *nasm, Location at, NasmTokens *tokens);
/* Copies the text of a generated token. The copy lasts until the end of the line. */
Text nasm_keep_spelling(Nasm *nasm, Text text);
/* Call between lines: frees those copies once enough have accumulated. */
void nasm_recycle_spellings(Nasm *nasm);

#endif
