/*
 * Makes syntax detection fast. The strongest signatures, those of ASM386, IDEAL and MASM, must be
 * looked for in the whole file, and this skips to the lines that may hold one or open a COMMENT.
 */
#ifndef AS386_GRAMMAR_DETECT_PREFILTER_H
#define AS386_GRAMMAR_DETECT_PREFILTER_H

#include "src/support/text.h"

#include <stdint.h>

typedef enum { SEEKING_ASM386, SEEKING_STRONG } Sought;

typedef struct {
    Text text;
    const char *dollar; /* the next "$" in column 1, or the end */
    Sought sought;
    uint64_t first_pairs; /* the bits of the pairs that start a stem */
    /* Each pair of letters in each stem has a bit, which is set for the pair's two characters. */
    uint64_t starts_pair[UINT8_MAX + 1];
    uint64_t ends_pair[UINT8_MAX + 1];
} Prefilter;

/* It starts by seeking all the strong signatures. */
void prefilter_start(Prefilter *prefilter, Text text);
/* Changes what is sought: after MASM's signature, only ASM386's matters. */
void prefilter_seek(Prefilter *prefilter, Sought sought);
/* From the start of a line, the start of the next that is worth reading; or the end. */
const char *prefilter_next_line(Prefilter *prefilter, const char *from);

#endif
