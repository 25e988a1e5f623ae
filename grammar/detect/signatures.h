/* Signatures: the statements that give away which syntax a source is written in. */
#ifndef AS386_GRAMMAR_DETECT_SIGNATURES_H
#define AS386_GRAMMAR_DETECT_SIGNATURES_H

#include "src/support/text.h"

#include <limits.h>

/* From strongest to weakest, each with an example. */
typedef enum {
    SIGNATURE_ASM386,            /* code SEGMENT ER */
    SIGNATURE_IDEAL,             /* IDEAL, of TASM */
    SIGNATURE_MASM,              /* .MODEL small */
    SIGNATURE_NASM_PREPROCESSOR, /* %define x 1 */
    SIGNATURE_FASM,              /* format binary */
    SIGNATURE_ATT,               /* movw %ax, %ds */
    SIGNATURE_NASM,              /* bits 16 */
    SIGNATURE_MASM_WEAK,         /* .386 */
    SIGNATURE_QUOTED_INCLUDE,    /* include 'x.inc'; FASM has it too, so it decides nothing */
    SIGNATURE_NASM_WEAK,         /* inc word [di]; counts only if there is no PTR or OFFSET */
    SIGNATURE_NONE,
} SyntaxSignature;

typedef struct {
    SyntaxSignature signature;
    bool has_ptr_or_offset; /* as an operator, which NASM lacks */
    Text included;          /* the file that an INCLUDE names */
    const char *comment;    /* the delimiter that opens a COMMENT block, or NULL */
} LineEvidence;

enum { FILTER_SIZE = 1 << 13 };

/*
 * A Bloom filter with one hash. It tells at once that a word is in no signature, as most are not.
 */
typedef struct {
    uint8_t may_matter[FILTER_SIZE / CHAR_BIT];
} WordFilter;

void word_filter_start(WordFilter *filter);
LineEvidence examine_line(const WordFilter *filter, Text line);

/* For intel_hints.c: a line that hints at Intel's syntax, and one that rules it out. */
bool is_intel_hint(Text line);
bool is_only_masm(Text line);

#endif
