/* Defining symbols. Each function reports a symbol that is already defined. */
#ifndef AS386_IR_DEFINE_H
#define AS386_IR_DEFINE_H

#include "src/ir/program.h"

/* Whether this pass has defined the symbol. */
static inline bool is_defined(const Program *program, const Symbol *symbol)
{
    return symbol->kind != SYMBOL_UNDEFINED && symbol->pass == program->pass;
}

/* Gives the symbol that kind, for the caller to fill in. False if it is already defined. */
bool define_symbol(Program *program, Symbol *symbol, SymbolKind kind, Location at);
/* The same without the check, for a symbol that may change its meaning. */
void redefine_symbol(Program *program, Symbol *symbol, SymbolKind kind, Location at);
/* A segment or a group outlasts a pass, so the first declaration in each pass defines it. */
void declare_again(Program *program, Symbol *symbol);

/* Defines a label or a variable at the location counter. */
bool define_label(Program *program, Symbol *symbol, const Type *type, Location at);
/* Gives a label of an earlier pass its position in this one, without defining it again. */
void move_label_here(Program *program, Symbol *label);
/* A label that is not in the symbol table, such as the one that stands for "$". */
Symbol *define_anonymous_label(Program *program, Position position, const Type *type);

/* EQU. Repeating a definition with the same value is no error. */
void define_equate(Program *program, Symbol *symbol, Expression expression, Location at);
/* "=", which may be assigned again. */
void define_assignable(Program *program, Symbol *symbol, Expression expression, Location at);
/* An equate with no symbol: an expression that is kept up to date as labels move. */
Equate *define_anonymous_equate(Program *program, Expression expression);
/* A text macro. The text is copied. */
void define_text(Program *program, Symbol *symbol, Text text, Location at);

/*
 * Returns NULL if the symbol is defined here. A tentative external (EXTERNDEF) allows that, before
 * or after, and then makes the symbol public.
 */
External *define_external(Program *program, Symbol *symbol, const Type *type, bool tentative,
                          Location at);
/* Warns if a label's definition and its EXTERNDEF disagree. `type` is the later of the two. */
void check_declared_type(Program *program, const Symbol *symbol, const Type *type, Location at);

/* Makes a symbol public, before or after its definition. The name is copied. */
void export_symbol(Program *program, Symbol *symbol, Text name, Location at);

/*
 * Lets a procedure's label or a structure's field be used outside its scope, as long as no global
 * symbol and no other scope has that name.
 */
void alias_outside_scope(Program *program, Symbol *scoped);

#endif
