/*
 * Reads operands as raw text, for macro arguments and for directives that bypass the parser. A Text
 * serves as the cursor: each masm_take function skips blanks, and advances it past what it returns.
 */
#ifndef AS386_GRAMMAR_MASM_SYNTAX_TEXT_CURSOR_H
#define AS386_GRAMMAR_MASM_SYNTAX_TEXT_CURSOR_H

#include "src/support/buffer.h"

static inline bool is_name_part(char c)
{
    return ascii_is_name_part(c);
}

static inline bool is_quote(char c)
{
    return c == '\'' || c == '"';
}

static inline bool starts_with(Text text, char c)
{
    return text.length && *text.start == c;
}

/* Whether the text starts with a "!" that makes a quote or a bracket an ordinary character. */
static inline bool is_escape(Text text)
{
    return text.length > 1 && *text.start == '!' &&
           (is_quote(text.start[1]) || text.start[1] == '<');
}

/* The kinds of character at which a search of raw text can stop, as bits. */
enum {
    AT_BLANK = 1 << 0,
    AT_COMMA = 1 << 1,
    AT_SEMICOLON = 1 << 2,
    AT_COLON = 1 << 3,
    AT_PERCENT = 1 << 4,
    AT_BANG = 1 << 5,
    AT_QUOTE = 1 << 6,
    AT_LESS = 1 << 7,
    AT_GREATER = 1 << 8,
    AT_OPEN = 1 << 9,
    AT_CLOSE = 1 << 10,
    AT_BRACKET = 1 << 11,
    AT_OTHER_BLANK = 1 << 12,
};

extern const uint16_t masm_stop_kinds[UINT8_MAX + 1];

/* The index of the first character from `i` on that is of one of the kinds, or else the length. */
static inline size_t masm_find_stop(Text text, size_t i, unsigned kinds)
{
    while (i < text.length && !(masm_stop_kinds[(uint8_t)text.start[i]] & kinds)) {
        i++;
    }
    return i;
}

/* A name or a number; empty if there is none. */
Text masm_take_name(Text *text);
/* The same, but it may start with a dot, as a directive does. */
Text masm_take_word(Text *text);
bool masm_take_char(Text *text, char c);

/* The length of the quoted string that the text starts with; 0 if it is not closed. */
size_t masm_string_length(Text text);
/* The length of the "<...>" that the text starts with; 0 if it is not closed. */
size_t masm_bracketed_length(Text text);
/* Appends the contents of "<...>". "!" escapes the next character: <a!>b> gives a>b. */
void masm_add_unbracketed(Buffer *out, Text bracketed);
/* The same for text already out of its brackets, up to `stop`, or to its end if that is 0. */
void masm_add_literal_until(Buffer *out, Text *inner, char stop);

/*
 * The text before the first of `stops` that is outside quotes, angle brackets and parentheses. A
 * ";" among `stops` counts inside parentheses too. Each stop must be in masm_stop_kinds.
 */
Text masm_text_until(Text text, const char *stops);
/* The text without its comment, and without blanks at either end. */
Text masm_without_comment(Text text);

/* Whether only blanks or a comment are left. */
static inline bool is_at_end(Text text)
{
    text = text_skip_blanks(text);
    return !text.length || *text.start == ';';
}

#endif
