/* Classifies characters, and compares and trims slices. "Folded" means ignoring ASCII case. */
#include "src/support/text.h"

#define IS_DIGIT(c) ((c) >= '0' && (c) <= '9')
#define LOWER(c) ((c) | ('a' - 'A'))
#define IS_LETTER(c) (LOWER(c) >= 'a' && LOWER(c) <= 'z')
#define DIGIT_VALUE(c) (IS_DIGIT(c) ? (c) % 16 : IS_LETTER(c) ? (c) % 32 + 9 : NOT_A_DIGIT)
#define IS_BLANK(c) ((c) == ' ' || (c) == '\t' || (c) == '\r' || (c) == '\f' || (c) == '\v')
#define IS_NAME_PART(c)                                                                            \
    (IS_LETTER(c) || IS_DIGIT(c) || (c) == '_' || (c) == '?' || (c) == '@' || (c) == '$')

const uint8_t ascii_digit_values[] = BYTE_TABLE(DIGIT_VALUE);
const bool ascii_blanks[] = BYTE_TABLE(IS_BLANK);
const bool ascii_name_parts[] = BYTE_TABLE(IS_NAME_PART);

bool text_equal(Text a, Text b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.start, b.start, a.length) == 0);
}

bool text_equal_folded(Text a, Text b)
{
    if (a.length != b.length) {
        return false;
    }
    for (size_t i = 0; i < a.length; i++) {
        if (ascii_lower(a.start[i]) != ascii_lower(b.start[i])) {
            return false;
        }
    }
    return true;
}

int compare_folded(const char *a, const char *b)
{
    while (*a && ascii_lower(*a) == ascii_lower(*b)) {
        a++;
        b++;
    }
    return (unsigned char)ascii_lower(*a) - (unsigned char)ascii_lower(*b);
}

Text text_trim(Text text)
{
    while (text.length && ascii_is_blank(text.start[text.length - 1])) {
        text.length--;
    }
    return text_skip_blanks(text);
}

bool text_take_prefix(Text *text, const char *prefix)
{
    const size_t length = strlen(prefix);
    const bool found = text->length >= length && text_is((Text){text->start, length}, prefix);
    *text = text_after(*text, found ? length : 0);
    return found;
}
