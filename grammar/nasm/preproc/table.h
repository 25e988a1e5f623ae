/*
 * Recognizing and running the preprocessor's directives: lines that start with "%word".
 *
 * To add a %directive, write a function void f(Nasm *) and add the row {"%name", .run = f} to the
 * table in table.c; messages.c is a short model. The function finds the directive itself in
 * nasm->tokens.items[0] and its operands after that, with macros not yet expanded. It can call
 * nasm_expand(nasm, 1) to expand them, or nasm_directive_value to evaluate them. A new kind of %if
 * is a row of the table in conditionals.c instead.
 */
#ifndef AS386_GRAMMAR_NASM_PREPROC_TABLE_H
#define AS386_GRAMMAR_NASM_PREPROC_TABLE_H

#include "grammar/nasm/preproc/multi_line/body.h"

/* The line's "%word"; empty if the line does not start with one. */
Text nasm_directive_word(Text line);
/* 1 if the line opens that kind of block, -1 if it closes one, else 0. */
int nasm_nesting_change(Text line, NasmBlock block);

/* Returns whether the line is a %directive, and runs it. In a false %if only conditionals run. */
bool nasm_run_directive(Nasm *nasm, const Line *line);

/* Fills nasm->tokens with one token for `word`, and then the directive's operands. */
void nasm_scan_directive(Nasm *nasm, const Line *line, Text word);
/* Expands and evaluates those operands. False, with the value 0, after an error. */
bool nasm_directive_value(Nasm *nasm, SpeculationKind kind, int64_t *value);
/* Reports that the scanned directive is unknown, and returns false. */
bool nasm_report_unknown_directive(Nasm *nasm);

#endif
