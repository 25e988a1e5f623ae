/* MASM's reserved words. */
#ifndef AS386_GRAMMAR_MASM_SYNTAX_KEYWORDS_H
#define AS386_GRAMMAR_MASM_SYNTAX_KEYWORDS_H

#include "grammar/masm/masm.h"
#include "src/support/choice.h"

/* Enters every mnemonic, register, operator, type and directive in the symbol table. */
void masm_add_keywords(Masm *masm);
/* Makes a keyword an ordinary name, for the rest of this pass and for the next. */
void masm_free_keyword(Symbol *symbol);
/*
 * Call it before defining a symbol. If the name is a soft keyword, it stops being a keyword. False,
 * after an error, if it is reserved.
 */
bool masm_claim_name(Masm *masm, Symbol *symbol, Location at);
/* Like choice_find, but reports any other word: "`what` is A, B or C, not 'word'". */
bool masm_choose_or_report(Masm *masm, const Choice *choices, Text word, Location at,
                           const char *what, int *value);
/* Warns of two attributes of one kind, as in "PROC NEAR FAR". `earlier` is 0 if there was none. */
void masm_check_attribute(Masm *masm, const Token *word, unsigned earlier, unsigned value);

#endif
