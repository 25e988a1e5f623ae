/*
 * The matcher for line patterns. It splits the text into tokens by itself, as the lines that it is
 * given are those that a lexer or a parser has just rejected.
 */
#include "grammar/common/line_pattern.h"

#include "encoding/mnemonic.h"
#include "src/support/wildcard.h"

static bool is_word_character(char c)
{
    return ascii_is_name_part(c) || c == '.';
}

static bool is_quote(char c)
{
    return c == '\'' || c == '"' || c == '`';
}

/* Removes the next token from `rest`. It is empty at the end of the line, or at a comment. */
static Text take_token(Text *rest)
{
    *rest = text_skip_blanks(*rest);
    Text token = {rest->start, rest->length && *rest->start != ';'};
    if (token.length && is_quote(*token.start)) {
        const char *close = memchr(token.start + 1, *token.start, rest->length - 1);
        token = text_between(token.start, close ? close + 1 : text_end(*rest));
    }
    while (token.length && token.length < rest->length && is_word_character(*token.start) &&
           is_word_character(*text_end(token))) {
        token.length++;
    }
    *rest = text_after(*rest, token.length);
    return token;
}

static const char *class_of_word(Text word)
{
    const bool is_short = word.length <= strlen("EAX");
    for (unsigned number = REG_AL; is_short && number < REG_LIMIT; number++) {
        const Register reg = (Register)number;
        if (register_name(reg) && text_is(word, register_name(reg))) {
            return "<register>";
        }
    }
    return mnemonic_named(word) == MNEMONIC_NONE ? "<name>" : "<mnemonic>";
}

static const char *class_of(Text token)
{
    if (!token.length || is_quote(*token.start)) {
        return token.length ? "<string>" : "<end>";
    }
    if (!is_word_character(*token.start)) {
        return "<sign>";
    }
    return ascii_is_digit(*token.start) ? "<number>" : class_of_word(token);
}

static bool element_matches(Text element, Text token, bool follows_blank)
{
    if (*element.start == '~' || *element.start == '!') {
        const bool matches = element_matches(text_after(element, 1), token, follows_blank);
        return *element.start == '!' ? !matches : matches && !follows_blank;
    }
    if (text_is(element, "*")) {
        return text_is(token, "*"); /* alone, it is the sign */
    }
    return matches_any_wildcard(token, element, '|') ||
           (memchr(element.start, '<', element.length) &&
            matches_any_wildcard(text_of(class_of(token)), element, '|'));
}

static bool matches_here(Text rest, const char *pattern, Text tokens[])
{
    for (size_t i = 0; *pattern && i < MAX_PATTERN_TOKENS; i++) {
        const Text element = {pattern, strcspn(pattern, " ")};
        const char *previous_end = rest.start;
        tokens[i] = take_token(&rest);
        if (!element_matches(element, tokens[i], tokens[i].start != previous_end)) {
            return false;
        }
        pattern = text_end(element) + (*text_end(element) == ' ');
    }
    return true;
}

bool match_line(Text line, const char *pattern, Text tokens[MAX_PATTERN_TOKENS])
{
    enum { MAX_STARTS = 64 }; /* bounds the work on a huge line */
    if (*pattern == '^') {
        Text after_label = line;
        take_token(&after_label);
        pattern += strlen("^ ");
        return matches_here(line, pattern, tokens) || (text_is(take_token(&after_label), ":") &&
                                                       matches_here(after_label, pattern, tokens));
    }
    for (unsigned starts = 0; !matches_here(line, pattern, tokens); starts++) {
        if (starts == MAX_STARTS || !take_token(&line).length) {
            return false;
        }
    }
    return true;
}
