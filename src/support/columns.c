/* Writes text in columns by counting the bytes on the current line. Word wrap is greedy. */
#include "src/support/columns.h"

/* Lengthens the line by `count` columns, and gives the bytes for them. */
static inline uint8_t *add_columns(Page *page, size_t count)
{
    if (!page->column && page->margin && count) {
        buffer_fill(page->out, ' ', page->margin); /* only now that something follows it */
    }
    page->column += count;
    return buffer_extend(page->out, count);
}

static inline bool is_control(char c)
{
    return (uint8_t)c < ' ' || c == 0x7F;
}

/*
 * Tests eight bytes at once. With its top bit cleared, a byte plus 1, modulo 80h, is below 21h just
 * if it is a control character; and adding 5Fh then leaves the top bit clear. No sum carries out.
 */
static inline bool has_control(uint64_t bytes)
{
    const uint64_t each = UINT64_MAX / 0xFF;
    const uint64_t raised = ((bytes & 0x7F * each) + each) & 0x7F * each;
    return ~((raised + 0x5F * each) | bytes) & 0x80 * each;
}

/* Writes the text up to its first control character, and returns the rest. */
static Text put_printable(Page *page, Text text)
{
    size_t length = 0;
    for (uint64_t bytes; length + sizeof bytes <= text.length; length += sizeof bytes) {
        memcpy(&bytes, text.start + length, sizeof bytes);
        if (has_control(bytes)) {
            break;
        }
    }
    while (length < text.length && !is_control(text.start[length])) {
        length++;
    }
    if (!length) {
        return text;
    }
    memcpy(add_columns(page, length), text.start, length);
    return text_after(text, length);
}

static void put_with_tab_stops(Page *page, Text text, size_t tab_width)
{
    const size_t start = page->column;
    for (text = put_printable(page, text); text.length;
         text = put_printable(page, text_after(text, 1))) {
        if (*text.start == '\t') {
            put_blanks(page, page->column + tab_width - (page->column - start) % tab_width);
        } else {
            put_char(page, ascii_is_blank(*text.start) ? ' ' : '?');
        }
    }
}

void put_text(Page *page, Text text)
{
    put_with_tab_stops(page, text, 1);
}

void put_with_tabs(Page *page, Text text)
{
    put_with_tab_stops(page, text, 8);
}

void put_char(Page *page, char c)
{
    *add_columns(page, 1) = (uint8_t)c;
}

void put_decimal(Page *page, uint32_t number, size_t width)
{
    size_t digits = 1;
    for (uint64_t limit = 10; limit <= number; limit *= 10) {
        digits++;
    }
    const size_t length = digits < width ? width : digits;
    uint8_t *start = add_columns(page, length);
    uint8_t *to = start + length;
    do {
        *--to = (uint8_t)('0' + number % 10);
        number /= 10;
    } while (number);
    while (to > start) {
        *--to = ' ';
    }
}

static inline void store_hex(uint8_t *to, uint32_t number, size_t digits)
{
    for (; digits--; number >>= 4) {
        to[digits] = (uint8_t) "0123456789ABCDEF"[number & 15];
    }
}

void put_hex(Page *page, uint32_t number, size_t digits)
{
    while (digits < 2 * sizeof number && number >> 4 * digits) {
        digits++;
    }
    store_hex(add_columns(page, digits), number, digits);
}

void put_byte(Page *page, uint8_t byte, char after)
{
    uint8_t *to = add_columns(page, 3);
    store_hex(to, byte, 2);
    to[2] = (uint8_t)after;
}

void put_format(Page *page, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    put_text(page, buffer_text(&text));
    buffer_free(&text);
}

void put_blanks(Page *page, size_t column)
{
    if (page->column < column) {
        const size_t count = column - page->column;
        memset(add_columns(page, count), ' ', count);
    }
}

/* How much of the text goes on a line with that much room. */
static size_t line_length(Text text, size_t room)
{
    if (text.length <= room) {
        return text.length;
    }
    for (size_t length = room; length > 0; length--) {
        if (ascii_is_blank(text.start[length])) {
            return length;
        }
    }
    /* One long word is cut, but not before a UTF-8 continuation byte, 10xxxxxx. */
    size_t length = room;
    while (length + 3 > room && ((uint8_t)text.start[length] & 0xC0) == 0x80) {
        length--;
    }
    return length;
}

void put_wrapped(Page *page, Text text)
{
    enum { MIN_ROOM = 20 };
    size_t indent = page->column;
    size_t room = indent + MIN_ROOM < PAGE_WIDTH ? PAGE_WIDTH - indent : MIN_ROOM;
    do {
        size_t length = line_length(text, room);
        put_blanks(page, indent);
        put_text(page, (Text){text.start, length});
        end_line(page);
        text = text_skip_blanks(text_after(text, length));
    } while (text.length);
}

void put_bytes(Page *page, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (i > 0) {
            put_char(page, ' ');
        }
        put_hex(page, bytes[i], 2);
    }
}

void set_style(Page *page, const char *style)
{
    if (page->has_colour) {
        buffer_printf(page->out, "\033[%sm", style ? style : "0");
    }
}

void end_line(Page *page)
{
    Buffer *out = page->out;
    while (out->length && out->bytes[out->length - 1] == ' ') {
        out->length--;
    }
    buffer_add_char(out, '\n');
    page->column = 0;
}
