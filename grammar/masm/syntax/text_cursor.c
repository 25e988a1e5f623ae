/*
 * Finds the ends of words, strings and <text> in raw operands. Such text need not be balanced, so a
 * quote or an angle bracket that is never closed counts as an ordinary character.
 */
#include "grammar/masm/syntax/text_cursor.h"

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
static size_t quoted_at(Text text, size_t i)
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
    size_t depth = 0;
    for (size_t i = 0; i < text.length; i++) {
        char c = text.start[i];
        size_t quoted = skip_strings ? quoted_at(text, i) : 0;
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
    size_t i = 0;
    for (; i < inner->length && (!stop || inner->start[i] != stop); i++) {
        size_t quoted = quoted_at(*inner, i);
        if (quoted) {
            buffer_add(out, inner->start + i, quoted);
            i += quoted - 1;
            continue;
        }
        i += inner->start[i] == '!' && i + 1 < inner->length;
        buffer_add_char(out, inner->start[i]);
    }
    *inner = text_after(*inner, i);
}

void masm_add_unbracketed(Buffer *out, Text bracketed)
{
    Text inner = {bracketed.start + 1, bracketed.length - 2};
    masm_add_literal_until(out, &inner, 0);
}

Text masm_text_until(Text text, const char *stops)
{
    size_t depth = 0;
    size_t i = 0;
    bool brackets_close = true; /* false after an unclosed "<", to keep the time linear */
    while (i < text.length) {
        char c = text.start[i];
        if (is_name_part(c)) {
            i++;
            continue;
        }
        if (c && strchr(stops, c) && (depth == 0 || c == ';')) {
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
