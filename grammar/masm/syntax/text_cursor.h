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
 * ";" among `stops` counts inside parentheses too. No stop may be part of a name.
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
