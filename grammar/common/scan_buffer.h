/*
 * The buffer in which a flex lexer scans lines.
 *
 * Flex cannot rewind a buffer, and a new one for each line would cost an allocation. So the lines
 * are written one after another into one buffer, which flex scans in place as if it were a single
 * text, and which is restarted only when it is full.
 *
 * When flex returns, it has already read the character at which it will resume, so that one cannot
 * be overwritten. The rule for the end of a line therefore turns its own character into a blank and
 * puts it back with yyless, and the next line is written just after it.
 */
#ifndef AS386_GRAMMAR_COMMON_SCAN_BUFFER_H
#define AS386_GRAMMAR_COMMON_SCAN_BUFFER_H

#include "src/support/arena.h"
#include "src/support/text.h"

#include <stdlib.h>
#include <string.h>

/* Zeroed, it has no room, and so is started by the first line. */
typedef struct {
    char *bytes;
    size_t capacity;
    char *line; /* the line being scanned, or between lines, the place for the next */
} ScanBuffer;

/* A line is followed by its newline, and flex looks one character past that. */
enum { SCAN_LINE_ENDING = 2 };

static inline bool scan_buffer_has_room(const ScanBuffer *buffer, Text line)
{
    return buffer->bytes && line.length + SCAN_LINE_ENDING <=
                                buffer->capacity - (size_t)(buffer->line - buffer->bytes);
}

/* Empties the buffer, and makes it hold at least this line. Returns the size for yy_scan_buffer. */
static inline size_t scan_buffer_restart(ScanBuffer *buffer, Text line)
{
    enum { SPARE = 8192, FLEX_END_MARKS = 2 };
    enum { PADDING = 8 }; /* symbols_find_short reads past the end of a word */
    const size_t needed = line.length + SCAN_LINE_ENDING;
    if (needed >= buffer->capacity) {
        buffer->capacity = needed + needed / 4 + SPARE;
        buffer->bytes = checked_realloc(buffer->bytes, buffer->capacity + PADDING);
        memset(buffer->bytes, ' ', buffer->capacity);
        memset(buffer->bytes + buffer->capacity, 0, PADDING);
    }
    buffer->bytes[0] = ' ';
    buffer->line = buffer->bytes + 1;
    return buffer->capacity + FLEX_END_MARKS;
}

static inline void scan_buffer_put_line(ScanBuffer *buffer, Text line)
{
    memcpy(buffer->line, line.start, line.length);
    buffer->line[line.length] = '\n';
}

/* For the rule that matches the end of a line, which must then put it back with yyless. */
static inline void scan_buffer_end_line(ScanBuffer *buffer, char *terminator)
{
    *terminator = ' ';
    buffer->line = terminator + 1;
}

static inline void scan_buffer_free(ScanBuffer *buffer)
{
    checked_free(buffer->bytes);
}

#endif
