/*
 * Converts a run of digits to a 64-bit integer. Each dialect has its own way to write the radix
 * (0FFh, 0xFF, $FF), so its lexer strips that first.
 */
#ifndef AS386_GRAMMAR_COMMON_DIGITS_H
#define AS386_GRAMMAR_COMMON_DIGITS_H

#include "src/support/text.h"

#include <stdint.h>

typedef enum { UNDERSCORES_END_DIGITS, UNDERSCORES_IGNORED } UnderscoreRule;

typedef struct {
    uint64_t value; /* the low 64 bits */
    size_t length;  /* how many characters were read */
    bool overflowed;
} DigitRun;

/* Reads up to the first character that is no digit in the radix: "129" in octal is 10, length 2. */
static inline DigitRun read_digit_run(Text text, unsigned radix, UnderscoreRule underscores)
{
    enum { ALWAYS_FITS = 12 }; /* digits, in any radix, so the slow division is seldom reached */
    DigitRun run = {0};
    for (; run.length < text.length; run.length++) {
        const unsigned digit = ascii_digit_value(text.start[run.length]);
        if (digit < radix) {
            if (run.length >= ALWAYS_FITS && run.value > (UINT64_MAX - digit) / radix) {
                run.overflowed = true;
            }
            run.value = run.value * radix + digit;
        } else if (underscores != UNDERSCORES_IGNORED || text.start[run.length] != '_') {
            break;
        }
    }
    return run;
}

#endif
