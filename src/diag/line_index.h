/* Finds the line and column of an offset in a text. */
#ifndef AS386_DIAG_LINE_INDEX_H
#define AS386_DIAG_LINE_INDEX_H

#include "src/support/text.h"
#include "src/support/vector.h"

/* A zeroed LineIndex is ready. It serves one text, and holds its last answer. */
typedef struct {
    VECTOR(uint32_t) lines_before_block; /* filled in on demand */
    size_t counted_to;                   /* the last offset whose line was asked for */
    uint32_t lines_counted;              /* before that */
    Text line;                           /* without its LF */
    uint32_t number;                     /* from 1 */
    const char *at;
    size_t column; /* from 0 */
} LineIndex;

/* The number of the offset's line, from 1. It is quickest if the offsets rise. */
uint32_t line_index_number(LineIndex *index, Text text, size_t offset);
/* Sets `line`, `number` and `column` for that offset. */
void line_index_seek(LineIndex *index, Text text, size_t offset);
void line_index_free(LineIndex *index);

#endif
