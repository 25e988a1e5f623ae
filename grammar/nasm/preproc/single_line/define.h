/* Defining and looking up single-line macros. expand.h expands them. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_DEFINE_H
#define AS386_GRAMMAR_NASM_PREPROC_SINGLE_LINE_DEFINE_H

#include "grammar/nasm/preproc/macro_names.h"

/* An arity is a number of parameters or one of these. "f" and "f()" are different macros. */
enum { NO_PARENTHESES = -1, ANY_ARITY = -2 };

/* Writes the text of a macro such as __LINE__, whose value depends on where it is used. */
typedef void (*NasmComputeText)(Nasm *nasm, const NasmToken *use, Buffer *text);

/* A single-line macro. It is one allocation, which also holds the text of its name and tokens. */
typedef struct NasmDefinition {
    struct NasmDefinition *next; /* in its NasmOverloads */
    NasmMacroName name;
    NasmComputeText compute; /* used in place of the tokens; or NULL */
    int32_t arity;
    bool is_alias;  /* its one token names the macro that %define and %undef change in its place */
    bool is_greedy; /* its last parameter takes any number of arguments */
    bool active;    /* it is being expanded, and so must not expand again */
    uint32_t count;
    NasmToken tokens[]; /* the value of a TOKEN_PARAMETER is the parameter's index */
} NasmDefinition;

NasmDefinition *nasm_find_definition(const Nasm *nasm, Text name, int32_t arity);
/* The macro whose last parameter can take the rest of that many arguments, or NULL. */
NasmDefinition *nasm_find_greedy(const Nasm *nasm, Text name, int32_t arity);
/* NULL unless the name is an alias. */
const NasmDefinition *nasm_find_alias(const Nasm *nasm, Text name);
/* The name at the end of a chain of aliases; for any other name, that name. */
Text nasm_follow_aliases(const Nasm *nasm, Text name);
/* Defines a macro without parameters, copying the body. NULL if that exceeds a limit. */
NasmDefinition *nasm_define_text(Nasm *nasm, NasmMacroName name, Text body, Location at);
void nasm_free_definitions(NasmPreprocessor *preprocessor);

/* %define, %xdefine and %undef. */
void nasm_define(Nasm *nasm, bool any_case);
void nasm_define_expanded(Nasm *nasm, bool any_case);
void nasm_undefine(Nasm *nasm, bool any_case);
/* %defalias and %undefalias. */
void nasm_define_alias(Nasm *nasm, bool any_case);
void nasm_undefine_alias(Nasm *nasm, bool any_case);

#endif
