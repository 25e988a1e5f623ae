/*
 * Text is a string slice: a pointer and a length, with no NUL at the end. It owns nothing, so a
 * token can point into its source line without a copy.
 */
#ifndef AS386_SUPPORT_TEXT_H
#define AS386_SUPPORT_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *start;
    size_t length;
} Text;

/* The two arguments that "%.*s" takes. */
#define TEXT_ARGS(text) (int)(text).length, (text).start

static inline Text text_of(const char *string)
{
    return (Text){string, strlen(string)};
}

static inline Text text_between(const char *start, const char *end)
{
    return (Text){start, (size_t)(end - start)};
}

static inline const char *text_end(Text text)
{
    return text.start + text.length;
}

static inline Text text_after(Text text, size_t skipped)
{
    return (Text){text.start + skipped, text.length - skipped};
}

/* These know ASCII alone, so that no locale changes what a source means. */
static inline char ascii_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

static inline char ascii_upper(char c)
{
    return (char)(c >= 'a' && c <= 'z' ? c - ('a' - 'A') : c);
}

static inline bool ascii_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool ascii_is_letter(char c)
{
    return ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z';
}

enum { NOT_A_DIGIT = 36 }; /* too large for any radix */

/* Initializes an array with macro(0) to macro(255). A lookup is faster than several tests. */
#define BYTE_TABLE(macro)                                                                          \
    {                                                                                              \
        BYTES_64(macro, 0), BYTES_64(macro, 64), BYTES_64(macro, 128), BYTES_64(macro, 192)        \
    }
#define BYTES_64(macro, c)                                                                         \
    BYTES_16(macro, c), BYTES_16(macro, (c) + 16), BYTES_16(macro, (c) + 32),                      \
        BYTES_16(macro, (c) + 48)
#define BYTES_16(macro, c)                                                                         \
    BYTES_4(macro, c), BYTES_4(macro, (c) + 4), BYTES_4(macro, (c) + 8), BYTES_4(macro, (c) + 12)
#define BYTES_4(macro, c) macro(c), macro((c) + 1), macro((c) + 2), macro((c) + 3)

extern const uint8_t ascii_digit_values[UINT8_MAX + 1];
extern const bool ascii_blanks[UINT8_MAX + 1];
extern const bool ascii_name_parts[UINT8_MAX + 1];

/* From 0 to 35 for a digit or letter, or NOT_A_DIGIT. */
static inline unsigned ascii_digit_value(char c)
{
    return ascii_digit_values[(uint8_t)c];
}

/* White space other than a newline. */
static inline bool ascii_is_blank(char c)
{
    return ascii_blanks[(uint8_t)c];
}

/* What a name may hold in every syntax: a letter, a digit, or one of _ ? @ $. */
static inline bool ascii_is_name_part(char c)
{
    return ascii_name_parts[(uint8_t)c];
}

/* The ending of a noun after a count, as in "%u byte%s". */
static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

bool text_equal(Text a, Text b);
bool text_equal_folded(Text a, Text b);
/* Like strcmp, but as if both strings were in lower case. */
int compare_folded(const char *a, const char *b);

/* Whether the text is `word`, in any case. */
static inline bool text_is(Text text, const char *word)
{
    return text.length == strlen(word) && text_equal_folded(text, (Text){word, text.length});
}

static inline Text text_skip_blanks(Text text)
{
    const char *start = text.start;
    size_t skipped = 0;
    while (skipped < text.length && ascii_is_blank(start[skipped])) {
        skipped++;
    }
    return skipped ? text_after(text, skipped) : text;
}

/* The same for the start of a line; spaces four at a time, as code is often indented by eight. */
static inline Text text_skip_indent(Text text)
{
    static const char step[4] = "    ";
    while (text.length >= sizeof step && memcmp(text.start, step, sizeof step) == 0) {
        text = text_after(text, sizeof step);
    }
    return text_skip_blanks(text);
}

Text text_trim(Text text);
/* If the text starts with `prefix`, in any case, removes that and returns true. */
bool text_take_prefix(Text *text, const char *prefix);

#endif
