/* The directives that share symbols between modules: PUBLIC, EXTRN, EXTERNDEF and COMM. */
#ifndef AS386_GRAMMAR_MASM_DIRECTIVES_SYMBOLS_PUBLIC_EXTERN_H
#define AS386_GRAMMAR_MASM_DIRECTIVES_SYMBOLS_PUBLIC_EXTERN_H

#include "grammar/masm/directives/table.h"
#include "src/support/choice.h"

/* C, PASCAL and the other words for a Language. */
extern const Choice masm_languages[];

/* The linker's name for a symbol: "_name" in C and STDCALL, except in ELF; "NAME" in PASCAL. */
const char *masm_decorate_name(Masm *masm, Text name, Language language);
/* Defines a variable that an earlier COMM named without a type. */
void masm_define_communal(Masm *masm, const Statement *statement, const Type *type, uint32_t count);

extern const Directive masm_linkage_directives[];

#endif
