/* Defining and looking up multi-line macros. call.h calls them. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_MULTI_LINE_MACROS_H
#define AS386_GRAMMAR_NASM_PREPROC_MULTI_LINE_MACROS_H

#include "grammar/nasm/preproc/macro_names.h"
#include "grammar/nasm/preproc/multi_line/body.h"

/* How many arguments a macro takes: the "1-3+" of "%macro name 1-3+". */
typedef struct {
    uint32_t min;
    uint32_t max;
    bool greedy; /* "+": the last argument takes the rest of the line, commas included */
} NasmArity;

/* A call in progress, as a frame of the input. */
typedef struct NasmCall {
    NasmReplay replay;
    NasmPreprocessor *preprocessor;
    struct NasmCall *caller; /* the enclosing call, or NULL */
    struct NasmMacro *macro;
    uint32_t id;            /* makes its %%labels unique */
    uint32_t rotation;      /* the index of %1, which %rotate changes */
    Text label;             /* %00 */
    Text called_as;         /* %?: the name as the call spelled it */
    VECTOR(Text) arguments; /* defaults included; their count is %0 */
    Buffer text;            /* holds the label, the name and the arguments that were given */
} NasmCall;

typedef struct NasmMacro {
    struct NasmMacro *next; /* in its NasmOverloads */
    NasmMacroName name;     /* its text is NUL-terminated */
    NasmArity arity;
    Text *defaults; /* for the arguments after the first `arity.min` */
    uint32_t default_count;
    NasmBody body;
    bool takes_label; /* the body uses %00, so a label before a call is left for it to define */
    bool active;      /* a call is in progress; a macro cannot call itself */
    NasmCall call;    /* so it needs just this one, whose memory each call reuses */
} NasmMacro;

/* %macro and %unmacro. */
void nasm_define_macro(Nasm *nasm, bool any_case);
void nasm_undefine_macro(Nasm *nasm, bool any_case);
/* The test of "%ifmacro name 1-3": whether such a macro would overlap with an existing one. */
bool nasm_macro_exists(Nasm *nasm, NasmToken *name, bool *exists);
void nasm_free_macros(NasmPreprocessor *preprocessor);

/* Whether a multi-line macro of any arity has this name. */
bool nasm_names_macro(const Nasm *nasm, const NasmToken *name);
/* Reports why a call matched no macro. False, with no message, if no macro has the name. */
bool nasm_report_bad_call(Nasm *nasm, const NasmToken *name);

/* The comma, or the TOKEN_END, that ends the argument which starts at `token`. */
const NasmToken *nasm_argument_end(const NasmToken *token);
/* Appends the text of an argument, without the braces of "{a, b}". */
void nasm_spell_argument(Buffer *out, const NasmToken *first, const NasmToken *end);

#endif
