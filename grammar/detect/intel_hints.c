/*
 * Three things that Intel's assemblers have, and that MASM source can mimic:
 *
 *     &       2, 3            a continuation line; in a MASM macro, "&name" is a parameter
 *     %SET(n, 3)              in MASM, "%" expands the line's text macros
 *     END     go, DS:data
 *
 * So they are weaker than signatures (signatures.c). Every MASM source comes through here, so each
 * is first looked for in a way that reads few lines. Only if one is found are all lines examined.
 */
#include "grammar/detect/intel_hints.h"

#include "grammar/detect/signatures.h"

#include <string.h>

static Text line_around(Text source, const char *at)
{
    const char *end = memchr(at, '\n', (size_t)(text_end(source) - at));
    while (at > source.start && at[-1] != '\n') {
        at--;
    }
    return text_between(at, end ? end : text_end(source));
}

/* Whether a line that starts with the mark is a hint. */
static bool has_hint_with(Text source, char mark)
{
    for (const char *at = source.start; (at = memchr(at, mark, (size_t)(text_end(source) - at)));) {
        const char *start = at;
        while (start > source.start && ascii_is_blank(start[-1])) {
            start--;
        }
        const bool is_first = start == source.start || start[-1] == '\n';
        if (is_first && is_intel_hint(line_around(source, at))) {
            return true;
        }
        at++;
    }
    return false;
}

/* END is the last statement, so the search goes back over comments, blanks and a Ctrl-Z. */
static bool ends_with_hint(Text source)
{
    for (const char *at = text_end(source); at > source.start;) {
        const Text line = line_around(source, at - 1);
        const Text rest = text_skip_blanks(line);
        if (rest.length && ascii_is_letter(rest.start[0])) {
            return is_intel_hint(line);
        }
        at = line.start;
    }
    return false;
}

Text find_intel_hint(Text source)
{
    Text hint = {0};
    if (!source.length ||
        !(has_hint_with(source, '&') || has_hint_with(source, '%') || ends_with_hint(source))) {
        return hint;
    }
    for (const char *at = source.start; at < text_end(source);) {
        const Text line = line_around(source, at);
        if (is_only_masm(line)) {
            return (Text){0};
        }
        hint = !hint.length && is_intel_hint(line) ? line : hint;
        at = text_end(line) + (text_end(line) < text_end(source));
    }
    return hint;
}
