/* Writes text in columns, for a terminal or a listing: alignment, word wrap and colour. */
#ifndef AS386_SUPPORT_COLUMNS_H
#define AS386_SUPPORT_COLUMNS_H

#include "src/support/buffer.h"

/* An output buffer that knows which column it has reached. */
typedef struct {
    Buffer *out;
    bool has_colour;
    size_t margin; /* how many spaces indent each line */
    size_t column; /* after the margin */
} Page;

enum { PAGE_WIDTH = 79 };

/* A tab is written as one space, and a control character as '?'. */
void put_text(Page *page, Text text);
/* Expands tabs, with stops eight apart from where the text starts. */
void put_with_tabs(Page *page, Text text);
void put_format(Page *page, const char *format, ...) PRINTF(2, 3);
/* These four are for each line of a listing, where printf would take most of the time. */
void put_char(Page *page, char c);
void put_decimal(Page *page, uint32_t number, size_t width); /* as "%*u" */
void put_hex(Page *page, uint32_t number, size_t digits);    /* as "%0*X" */
void put_byte(Page *page, uint8_t byte, char after);         /* as "%02X%c" */
/* Pads with spaces up to that column, unless it has been passed. */
void put_blanks(Page *page, size_t column);
/* Wraps the text at word boundaries, indenting later lines like the first, and ends the line. */
void put_wrapped(Page *page, Text text);
/* In hex, as in "8B C3". */
void put_bytes(Page *page, const uint8_t *bytes, size_t count);
/* `style` is the parameters of an ANSI SGR sequence, such as "1;34", or NULL to reset. */
void set_style(Page *page, const char *style);
/* Also removes trailing spaces. */
void end_line(Page *page);

#endif
