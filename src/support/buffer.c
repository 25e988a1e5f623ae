/* A growable array of bytes. It grows by half each time, so appending is cheap on average. */
#include "src/support/buffer.h"

#include "src/support/arena.h"

#include <stdio.h>
#include <stdlib.h>

NOT_INLINED void buffer_grow(Buffer *buffer, size_t more)
{
    buffer->capacity = buffer->length + buffer->length / 2 + more + 200;
    buffer->bytes = checked_realloc(buffer->bytes, buffer->capacity);
}

void buffer_fill(Buffer *buffer, uint8_t byte, size_t count)
{
    memset(buffer_extend(buffer, count), byte, count);
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments)
{
    char start[128]; /* most results fit, and so are formatted only once */
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(start, sizeof start, format, again);
    va_end(again);
    if (length > 0 && (size_t)length < sizeof start) {
        buffer_add(buffer, start, (size_t)length);
    } else if (length > 0) {
        /* buffer_extend always leaves a spare byte, which takes the NUL. */
        char *to = (char *)buffer_extend(buffer, (size_t)length);
        vsnprintf(to, (size_t)length + 1, format, arguments);
    }
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

const char *buffer_string(Buffer *buffer)
{
    *buffer_extend(buffer, 0) = '\0';
    return (const char *)buffer->bytes;
}

void buffer_free(Buffer *buffer)
{
    checked_free(buffer->bytes);
    *buffer = (Buffer){0};
}
