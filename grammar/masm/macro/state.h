/* The macro processor's state, which is part of `Masm` and `Pass`. */
#ifndef AS386_GRAMMAR_MASM_MACRO_STATE_H
#define AS386_GRAMMAR_MASM_MACRO_STATE_H

#include "grammar/masm/statement.h"

typedef struct Macro Macro;
typedef struct MacroExpansion MacroExpansion;

/* A label that was defined under IF1, and which IF1 that was. See if1_labels.c. */
typedef struct {
    Symbol *label;
    uint64_t block; /* the IF1's site_id, which is the same in both passes */
    Location at;    /* tells apart the iterations of a loop, or the calls within one macro */
} If1Label;

/* Reset at the start of each pass. */
typedef struct {
    uint32_t local_names;     /* how many names LOCAL has generated: the next ??nnnn */
    uint32_t pass_blocks;     /* the nesting depth of the outermost open IF1 or IF2, or 0 */
    bool in_first_pass_block; /* the line is under an IF1, so the second pass will skip it */
} MacroPassState;

/* Kept from one pass to the next. */
typedef struct {
    VECTOR(Macro *) named_macros;
    VECTOR(MacroExpansion *) spare_expansions; /* finished ones, kept to reuse their buffers */
    VECTOR(const Symbol *) purged_keywords; /* mnemonics that PURGE removed; restored for pass 2 */
    uint32_t nesting;                       /* of text macros and macro functions */
    VECTOR(If1Label) if1_labels;
    uint32_t next_if1_label; /* the first that pass 2 has not yet reached */
    Location pass_block_at;  /* of the last IF1 or IF2 that opened an outermost block */
} MacroState;

#endif
