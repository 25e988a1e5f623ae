/*
 * Finds the ends of words, strings and <text> in raw operands. Such text need not be balanced, so a
 * quote or an angle bracket that is never closed counts as an ordinary character.
 */
#include "grammar/masm/syntax/text_cursor.h"

const uint16_t masm_stop_kinds[] = {
    [' '] = AT_BLANK,        ['\t'] = AT_BLANK,  [','] = AT_COMMA,        [';'] = AT_SEMICOLON,
    [':'] = AT_COLON,        ['%'] = AT_PERCENT, ['!'] = AT_BANG,         ['\''] = AT_QUOTE,
    ['"'] = AT_QUOTE,        ['<'] = AT_LESS,    ['>'] = AT_GREATER,      ['('] = AT_OPEN,
    [')'] = AT_CLOSE,        ['['] = AT_BRACKET, ['\r'] = AT_OTHER_BLANK, ['\f'] = AT_OTHER_BLANK,
    ['\v'] = AT_OTHER_BLANK,
};

/* Takes the first `length` characters, and all the name characters after them. */
static Text take_from(Text *text, size_t length)
{
    const Text whole = *text;
    while (length < whole.length && is_name_part(whole.start[length])) {
        length++;
    }
    *text = text_after(whole, length);
    return (Text){whole.start, length};
}

Text masm_take_name(Text *text)
{
    *text = text_skip_blanks(*text);
    return take_from(text, 0);
}

Text masm_take_word(Text *text)
{
    *text = text_skip_blanks(*text);
    return take_from(text, starts_with(*text, '.'));
}

bool masm_take_char(Text *text, char c)
{
    *text = text_skip_blanks(*text);
    bool found = starts_with(*text, c);
    *text = text_after(*text, found);
    return found;
}

size_t masm_string_length(Text text)
{
    const char *end = memchr(text.start + 1, *text.start, text.length - 1);
    return end ? (size_t)(end - text.start) + 1 : 0;
}

/* The length of the string that starts at `i`, or 0. The apostrophe in <don't> starts none. */
static inline size_t quoted_at(Text text, size_t i)
{
    bool opens = is_quote(text.start[i]) && (i == 0 || !is_name_part(text.start[i - 1]));
    return opens ? masm_string_length(text_after(text, i)) : 0;
}

/* In <">, name, <"> each quote is an argument of its own, and what lies between is no string. */
static bool spans_two_texts(Text string)
{
    const char *closer = memchr(string.start, '>', string.length);
    Text rest = closer ? text_between(closer + 1, text_end(string)) : text_of("");
    return masm_take_char(&rest, ',') && memchr(rest.start, '<', rest.length);
}

/* The length up to and including the matching ">", or 0 if there is none. */
static size_t find_closing(Text text, bool skip_strings)
{
    const unsigned kinds = AT_LESS | AT_GREATER | AT_BANG | (skip_strings ? AT_QUOTE : 0);
    size_t depth = 0;
    for (size_t i = 0; (i = masm_find_stop(text, i, kinds)) < text.length; i++) {
        char c = text.start[i];
        size_t quoted = quoted_at(text, i);
        if (quoted && !spans_two_texts((Text){text.start + i, quoted})) {
            i += quoted - 1;
        } else if (c == '!') {
            i++;
        } else if (c == '<') {
            depth++;
        } else if (c == '>' && --depth == 0) {
            return i + 1;
        }
    }
    return 0;
}

/* A ">" in quotes does not close the text, as in <'>'>, unless nothing else would. */
size_t masm_bracketed_length(Text text)
{
    size_t length = find_closing(text, true);
    return length ? length : find_closing(text, false);
}

void masm_add_literal_until(Buffer *out, Text *inner, char stop)
{
    const Text text = *inner;
    const unsigned kinds = AT_QUOTE | AT_BANG | masm_stop_kinds[(uint8_t)stop];
    size_t copied = 0;
    size_t i = 0;
    while ((i = masm_find_stop(text, i, kinds)) < text.length && text.start[i] != stop) {
        size_t length = quoted_at(text, i);
        if (text.start[i] == '!' && i + 1 < text.length) {
            buffer_add(out, text.start + copied, i - copied);
            copied = ++i;
        }
        i += length ? length : 1;
    }
    buffer_add(out, text.start + copied, i - copied);
    *inner = text_after(text, i);
}

void masm_add_unbracketed(Buffer *out, Text bracketed)
{
    Text inner = {bracketed.start + 1, bracketed.length - 2};
    masm_add_literal_until(out, &inner, 0);
}

Text masm_text_until(Text text, const char *stops)
{
    enum { NESTING = AT_QUOTE | AT_BANG | AT_LESS | AT_OPEN | AT_CLOSE };
    unsigned kinds = 0;
    while (*stops) {
        kinds |= masm_stop_kinds[(uint8_t)*stops++];
    }
    size_t depth = 0;
    size_t i = 0;
    bool brackets_close = true; /* false after an unclosed "<", to keep the time linear */
    while ((i = masm_find_stop(text, i, kinds | NESTING)) < text.length) {
        char c = text.start[i];
        if ((masm_stop_kinds[(uint8_t)c] & kinds) && (depth == 0 || c == ';')) {
            break;
        }
        size_t skipped = is_quote(c) ? masm_string_length(text_after(text, i)) : 0;
        skipped = is_escape(text_after(text, i)) ? 2 : skipped;
        if (c == '<' && brackets_close) {
            skipped = masm_bracketed_length(text_after(text, i));
            brackets_close = skipped != 0;
        }
        depth += c == '(';
        depth -= c == ')' && depth;
        i += skipped ? skipped : 1;
    }
    return (Text){text.start, i};
}

Text masm_without_comment(Text text)
{
    return text_trim(masm_text_until(text, ";"));
}
