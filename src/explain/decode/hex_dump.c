/*
 * An address is hex too, and must not be decoded as code. Each of these lines gives B4 0E:
 *
 *   00000000: b40e                  ..        xxd
 *   00000000  b4 0e                 |..|      hexdump -C
 *   000000 b4 0e                    >..<      od -Ax -tx1z
 *   00000000  B40E                  mov ...   ndisasm
 *       7c00: b4 0e                 mov ...   objdump
 *   0x7c00 <start>: 0xb4 0x0e                 gdb
 *   0B3C:0100  B4 0E                ..        DEBUG
 *
 * Plain bytes may have colons and leading zeros too, as in 8B:C3 and 0000 90, so the tests for the
 * first line of a dump are strict.
 */
#include "src/explain/decode/hex_dump.h"

static const char blanks[] = " \t\r";

static size_t count_digits(const char *text)
{
    return strspn(text, "0123456789ABCDEFabcdef");
}

static const char *after_blanks(const char *text)
{
    return text + strspn(text, blanks);
}

static bool ends_line(char c)
{
    return !c || c == '\n';
}

static bool has_0x(const char *text)
{
    return text[0] == '0' && text[1] == 'x';
}

/* Whether a word of two digits starts here. */
static bool is_byte(const char *text)
{
    return count_digits(text) == 2 && (ends_line(text[2]) || strchr(" \t\r-", text[2]));
}

/* The bytes end at a gap of two blanks, except for the one that hexdump -C has after the eighth. */
static Text bytes_column(const char *start)
{
    enum { EIGHT_BYTES = sizeof "00 01 02 03 04 05 06 07" - 1 };
    const char *end = start;
    for (; !ends_line(*end) && !strchr("|>", *end); end++) {
        const bool is_gap = *end == ' ' && ascii_is_blank(end[1]);
        if (is_gap && !(end - start == EIGHT_BYTES && is_byte(start) && is_byte(end + 2))) {
            break;
        }
    }
    return text_between(start, end);
}

/* What follows an address with a colon, "7c00:" or "0B3C:0100"; or NULL. */
static const char *after_colon_address(const char *line, bool in_dump)
{
    const char *digits = has_0x(line) ? line + 2 : line;
    const size_t count = count_digits(digits);
    const char *colon = digits + count;
    if (colon[0] == ' ' && colon[1] == '<') {
        colon += strcspn(colon, ":\n");
    }
    if (!count || *colon != ':') {
        return NULL;
    }
    if (count == 4 && count_digits(colon + 1) == 4 && colon[5] == ' ') {
        return colon + 5;
    }
    const size_t gap = strspn(colon + 1, blanks);
    const bool may_be_byte = count == 2 && colon[1] != '\t' && gap <= 1 && !in_dump;
    return (gap || ends_line(colon[1])) && !may_be_byte ? colon + 1 : NULL;
}

/* Whether a number with no colon is an address, to judge by the rest of its line. */
static bool is_bare_address(const char *line, size_t count)
{
    enum { FEWEST_DIGITS = 6 };
    const char *first = after_blanks(line + count);
    const Text column = text_trim(bytes_column(first));
    const char next = *after_blanks(text_end(column));
    if (count < FEWEST_DIGITS || first == line + count || !count_digits(first)) {
        return false;
    }
    if (next == '|' || next == '>') {
        return true;
    }
    const bool is_all_bytes =
        is_byte(first) && column.length % 3 == 2 && is_byte(text_end(column) - 2);
    const bool has_source = first == line + count + 2 && ascii_is_letter(next);
    return strncmp(line, "00", 2) == 0 && (is_all_bytes || has_source);
}

/* What follows the address that starts the line, or NULL if none does. */
static const char *after_address(const char *line, bool in_dump)
{
    const char *rest = after_colon_address(line, in_dump);
    const size_t count = count_digits(line);
    if (!rest && (in_dump ? count > 4 : is_bare_address(line, count))) {
        return line + count;
    }
    return rest;
}

/*
 * By default hexdump and od show words, as "0000000 0eb4", and so does gdb, as "0x10cd0eb4". Those
 * of xxd -e cannot be told from other groups of eight digits. `rest` follows the address, if any.
 */
static bool shows_words(const char *line, const char *rest)
{
    enum { XXD_ADDRESS = sizeof "00000000:" - 1 };
    const size_t zeros = strspn(line, "0");
    if ((zeros == 6 || zeros == 7) && line[zeros] == ' ') {
        return count_digits(line + zeros + 1) >= 4;
    }
    if (!rest) {
        return false;
    }
    const char *first = after_blanks(rest);
    if (has_0x(first)) {
        return count_digits(first + 2) > 2;
    }
    const bool is_xxd = rest == line + XXD_ADDRESS && rest[-1] == ':';
    return is_xxd && count_digits(first) > (first == rest + 1 ? 4U : 2U);
}

static PastedKind extract_from_lines(const char *line, Buffer *out)
{
    bool in_dump = false;
    for (line += strspn(line, " \t\r\n"); *line; line += strspn(line, " \t\r\n")) {
        const char *rest = after_address(line, in_dump);
        const Text whole = {line, strcspn(line, "\n")};
        if (shows_words(line, rest)) {
            return PASTED_WORD_DUMP;
        }
        if (in_dump && *line == '*') {
            return PASTED_SHORTENED_DUMP;
        }
        in_dump |= rest != NULL;
        buffer_add_text(out, rest ? bytes_column(after_blanks(rest)) : whole);
        buffer_add_char(out, '\n');
        line = text_end(whole);
    }
    return in_dump ? PASTED_DUMP : PASTED_PLAIN;
}

/* Appends what is in the braces of "code[] = {...}", less comments. False if it is not C. */
static bool extract_from_array(const char *text, Buffer *out)
{
    const char *bracket = strchr(text, ']');
    const char *equals = bracket ? after_blanks(bracket + 1) : "";
    const char *next = *equals == '=' ? equals + 1 + strspn(equals + 1, " \t\r\n") : "";
    if (*next != '{') {
        return false;
    }
    while (*next && *next != '}') {
        if (strncmp(next, "//", 2) == 0) {
            next += strcspn(next, "\n");
        } else if (strncmp(next, "/*", 2) == 0 && strstr(next + 2, "*/")) {
            next = strstr(next + 2, "*/") + 2;
        } else {
            buffer_add_char(out, *next++);
        }
    }
    return true;
}

PastedKind extract_bytes(const char *text, Buffer *out)
{
    return extract_from_array(text, out) ? PASTED_PLAIN : extract_from_lines(text, out);
}
