/*
 * Reads the text operands of directives. Doing so may run macros or the parser, which overwrites
 * the lexer's tokens. The functions return false after an error.
 */
#ifndef AS386_GRAMMAR_MASM_MACRO_TEXT_ITEMS_H
#define AS386_GRAMMAR_MASM_MACRO_TEXT_ITEMS_H

#include "grammar/masm/masm.h"

/* Takes "<text>", a text macro, a function call or "%expression" from the front of `rest`. */
bool masm_take_text_item(Masm *masm, const Line *line, Text *rest, Buffer *out);
/* Appends the value of "%expression": a text macro's text, or a number in the current radix. */
bool masm_add_percent_value(Masm *masm, const Line *line, Text expression, Buffer *out);
/* The same for what follows a "%" in angle brackets. False, with no error, if it has no value. */
bool masm_take_percent_part(Masm *masm, const Line *line, Text *rest, Buffer *out);
void masm_add_in_radix(const Masm *masm, int64_t number, bool leading_zero, Buffer *out);

/* Reports an error, and returns false, if `rest` holds anything but a comment. */
bool masm_expect_end(Masm *masm, const Line *line, Text rest);

#endif
