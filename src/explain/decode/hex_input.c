/*
 * Reads bytes in hex as they might be pasted from a source, or as hex_dump.c finds them in a dump.
 * These are all the same two bytes:
 *
 *   8B C3    8bc3    {0x8B, 0xC3}    \x8b\xc3    8Bh,0C3h    $8B $C3
 *
 * Text that has only bits is binary: 10001011 11000011, or by fields, 100010 1 1 11 000 011.
 */
#include "src/explain/decode/hex_input.h"

#include "src/explain/decode/hex_dump.h"

static const char separators[] = " \t\r\n,;:-\"'{}[]()";

/* The length of a 0x, \x, $ or % that starts the text, or 0. */
static size_t radix_prefix_length(const char *text)
{
    if (*text == '$' || *text == '%') {
        return 1;
    }
    return (*text == '0' || *text == '\\') && ascii_lower(text[1]) == 'x' ? 2 : 0;
}

/*
 * Reads one run of digits, with its prefix or h suffix. Returns the text after it, or NULL if the
 * digits do not make whole bytes. A single digit is a byte only with a prefix or suffix, as in 0x5.
 */
static const char *read_run(const char *text, Buffer *bytes)
{
    const char *digits = text + radix_prefix_length(text);
    size_t count = strspn(digits, "0123456789ABCDEFabcdef");
    /* In 0x8B0xC3, the second 0 belongs to the next prefix. */
    count -= count && radix_prefix_length(digits + count - 1) ? 1 : 0;
    const char *end = digits + count + (ascii_lower(digits[count]) == 'h');
    bool has_radix = digits != text || end != digits + count;
    if (count % 2 && count > 1 && *digits == '0' && end != digits + count) {
        digits++; /* as in 0C3h */
        count--;
    } else if (count == 1 && has_radix) {
        buffer_add_byte(bytes, (uint8_t)ascii_digit_value(*digits));
        return end;
    }
    for (size_t i = 0; i + 1 < count; i += 2) {
        buffer_add_byte(
            bytes, (uint8_t)(ascii_digit_value(digits[i]) << 4 | ascii_digit_value(digits[i + 1])));
    }
    return count && count % 2 == 0 ? end : NULL;
}

/* A word's bits, without the 0b, % or b that may mark a byte as binary. Empty if it has others. */
static Text bits_of(Text word)
{
    enum { BYTE_BITS = 8 };
    if (word.length == BYTE_BITS + 2 && *word.start == '0' && ascii_lower(word.start[1]) == 'b') {
        word = text_after(word, 2);
    } else if (word.length == BYTE_BITS + 1 && *word.start == '%') {
        word = text_after(word, 1);
    } else if (word.length == BYTE_BITS + 1 && ascii_lower(word.start[BYTE_BITS]) == 'b') {
        word.length--;
    }
    return strspn(word.start, "01") == word.length ? word : (Text){0};
}

/* False, with no bytes, unless it is whole bytes of bits. Words of 2 or 4 digits are a hex dump. */
static bool read_binary(const char *text, Buffer *bytes)
{
    size_t count = 0;
    uint8_t byte = 0;
    bool is_dump = true;
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        Text word = {text, strcspn(text, separators)};
        Text bits = bits_of(word);
        if (!bits.length) {
            break;
        }
        for (size_t i = 0; i < bits.length; i++) {
            byte = (uint8_t)(byte << 1 | (bits.start[i] == '1'));
            if (++count % 8 == 0) {
                buffer_add_byte(bytes, byte);
            }
        }
        is_dump &= word.length == 2 || word.length == 4;
        text += word.length;
    }
    if (*text || is_dump || count % 8) {
        bytes->length = 0;
    }
    return bytes->length;
}

static bool read_words(const char *text, Buffer *bytes, Diagnostics *diagnostics)
{
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        const char *word = text;
        while (text && *text && !strchr(separators, *text)) {
            text = read_run(text, bytes);
        }
        if (!text) {
            report_error(diagnostics, NOWHERE,
                         "'%.*s' is not bytes in hex: write two digits for each, as in '8B C3'",
                         (int)strcspn(word, separators), word);
            bytes->length = 0;
            return false;
        }
    }
    if (!bytes->length) {
        report_error(diagnostics, NOWHERE,
                     "there are no bytes to decode: write them in hex, as in '8B C3'");
    }
    return bytes->length;
}

static bool read_pasted(PastedKind kind, const char *text, Buffer *bytes, Diagnostics *diagnostics)
{
    static const char *const errors[] = {
        [PASTED_WORD_DUMP] = "this dump shows words, whose bytes may be in either order; dump "
                             "single bytes in hex, with xxd, hexdump -C or gdb's x/xb",
        [PASTED_SHORTENED_DUMP] =
            "this dump has '*' in place of repeated lines; give hexdump or od "
            "the option -v, or paste only the lines before it",
    };
    if (errors[kind]) {
        report_error(diagnostics, NOWHERE, "%s", errors[kind]);
        return false;
    }
    if (kind == PASTED_DUMP) {
        report_closing_note(
            diagnostics,
            text_of("the text is read as a dump, in which each line starts with an address"));
    } else if (read_binary(text, bytes)) {
        report_closing_note(diagnostics,
                            text_of("the digits are read as binary; write 0x before them for hex"));
        return true;
    }
    return read_words(text, bytes, diagnostics);
}

bool read_hex(const char *text, Buffer *bytes, Diagnostics *diagnostics)
{
    Buffer digits = {0};
    const PastedKind kind = extract_bytes(text, &digits);
    const bool is_read = read_pasted(kind, buffer_string(&digits), bytes, diagnostics);
    buffer_free(&digits);
    return is_read;
}
