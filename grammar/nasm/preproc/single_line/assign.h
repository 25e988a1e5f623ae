/* The %directives that define a single-line macro as a computed number or string. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_ASSIGN_H
#define AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_ASSIGN_H

#include "grammar/nasm/nasm.h"

/* Writes the macro's text, given the directive's macro-expanded operands. False after an error. */
typedef bool (*NasmValueMaker)(Nasm *nasm, NasmToken *operands, Buffer *value);

/* Runs a directive of the form "%word name operands": defines `name` as what `make` writes. */
void nasm_define_value(Nasm *nasm, NasmValueMaker make, bool any_case);

bool nasm_make_number(Nasm *nasm, NasmToken *operands, Buffer *value);        /* %assign */
bool nasm_make_string(Nasm *nasm, NasmToken *operands, Buffer *value);        /* %defstr */
bool nasm_make_tokens(Nasm *nasm, NasmToken *operands, Buffer *value);        /* %deftok */
bool nasm_make_concatenation(Nasm *nasm, NasmToken *operands, Buffer *value); /* %strcat */
bool nasm_make_length(Nasm *nasm, NasmToken *operands, Buffer *value);        /* %strlen */
bool nasm_make_substring(Nasm *nasm, NasmToken *operands, Buffer *value);     /* %substr */
bool nasm_make_path(Nasm *nasm, NasmToken *operands, Buffer *value);          /* %pathsearch */

/* Reports an error and returns false unless the operands are exactly one string. */
bool nasm_expect_one_string(Nasm *nasm, const NasmToken *operands);

#endif
