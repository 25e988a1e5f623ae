/* Expands text macros and macro functions in a line. */
#ifndef AS386_GRAMMAR_MASM_MACRO_TEXT_SUBSTITUTE_H
#define AS386_GRAMMAR_MASM_MACRO_TEXT_SUBSTITUTE_H

#include "grammar/masm/masm.h"

typedef enum {
    EXPAND_NAMES, /* recursively, outside strings and comments */
    EXPAND_HEAD,  /* one level only, and also equates that are aliases */
    EXPAND_ALL,   /* on a line that starts with "%": also names next to "&" in strings */
} ExpandMode;

/* An equate with no value at its line keeps its text: it may be an alias, as for a later macro. */
static inline bool stands_for_text(const Symbol *symbol)
{
    return symbol->kind == SYMBOL_EQUATE && symbol->as.equate->text.length;
}

/* NULL if no symbol or keyword has the name. */
static inline Symbol *masm_find_symbol(const Masm *masm, Text name)
{
    return symbols_find(&masm->program->symbols, NULL, name);
}

/* Whether it is a text macro, an alias, or a function that `after` calls. It may be NULL. */
bool masm_has_replacement(const Symbol *symbol, Text after);
/* The text macro, alias or function call that the text starts with; empty if there is none. */
Text masm_leading_expansion(const Masm *masm, Text text);

/*
 * Appends `part` of the line to `out`, expanded. This and the next may run macros or the
 * parser, which overwrites the lexer's tokens. False after an error.
 */
bool masm_expand_text(Masm *masm, const Line *line, Text part, ExpandMode mode, LineBuilder *out);
/* Appends the symbol's text, unexpanded. `rest` follows the name, and loses a call's arguments. */
bool masm_take_replacement(Masm *masm, const Line *line, Symbol *symbol, Location at, Text *rest,
                           Buffer *out);

#endif
