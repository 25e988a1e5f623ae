/* Parses common operands without bison, from what it made of others of the same shape. */
#ifndef AS386_GRAMMAR_MASM_SYNTAX_PARSE_CACHE_H
#define AS386_GRAMMAR_MASM_SYNTAX_PARSE_CACHE_H

#include "grammar/masm/masm.h"

/*
 * Adds an instruction's operands to masm->parsed as the grammar would, for as long as it can. Gives
 * the first token of the operand with which bison must go on, or NULL if none is left.
 */
const Token *masm_take_cached_operands(Masm *masm, const Token *first);
/* The same for a directive, whose form of operands `start_token` names. */
const Token *masm_take_cached_values(Masm *masm, int start_token, const Token *first);

#endif
