/*
 * The preprocessor's work on a line as text, before the lexer sees it. The two functions that
 * change `line` leave it pointing into a buffer that their next call reuses.
 */
#ifndef AS386_GRAMMAR_NASM_PREPROC_SUBSTITUTE_H
#define AS386_GRAMMAR_NASM_PREPROC_SUBSTITUTE_H

#include "grammar/nasm/nasm.h"

static inline bool nasm_is_continued(const Line *line)
{
    return line->text.length && text_end(line->text)[-1] == '\\';
}

/* Appends the following lines for as long as each ends in a backslash. */
void nasm_join_lines(Nasm *nasm, Line *line);

/*
 * Substitutes the current macro call's arguments, then expands each %[...]. False after an error.
 */
bool nasm_substitute(Nasm *nasm, Line *line);

/* The character after the string that starts at `quote`, or `end` if it is not closed. */
const char *nasm_after_string(const char *quote, const char *end);

/* The next `one` or `other` outside strings and the comment, or NULL. Each is %, [ or ]. */
static inline const char *nasm_find_either(const char *c, const char *end, char one, char other)
{
    static const bool is_special[UINT8_MAX + 1] = {
        [';'] = true, ['\''] = true, ['"'] = true, ['`'] = true,
        ['%'] = true, ['['] = true,  [']'] = true};
    for (; c < end; c++) {
        if (!is_special[(uint8_t)*c]) {
            continue;
        }
        if (*c == one || *c == other || *c == ';') {
            return *c == ';' ? NULL : c;
        }
        c = *c == '%' || *c == '[' || *c == ']' ? c : nasm_after_string(c, end) - 1;
    }
    return NULL;
}

/*
 * `out` ends with the line's last insertion, and `rest` is still to follow. A space there means
 * that the insertion was empty, as in "m %1"; multi_line/call.c counts that as an argument.
 */
void nasm_note_empty_end(Nasm *nasm, const LineBuilder *out, Text rest);

#endif
