/*
 * A line of source that knows where each of its columns came from, so that an error in a line that
 * macros have rewritten still points at the right place.
 *
 * If "mov reg, 1" in a macro's body becomes "mov ax, 1", the new line has three pieces: "mov " from
 * the body, "ax" pinned to the parameter "reg", and ", 1" from the body again.
 */
#ifndef AS386_GRAMMAR_INPUT_LINE_BUILDER_H
#define AS386_GRAMMAR_INPUT_LINE_BUILDER_H

#include "src/diag/source_map.h"
#include "src/support/buffer.h"
#include "src/support/vector.h"

/* The start of one piece of a rewritten line: from `column` on, the text came from `at`. */
typedef struct {
    uint32_t column;
    Location at;
    bool pinned; /* every column maps to `at` itself, as all of an argument does to its parameter */
} LinePiece;

/* A line with no line break. It lasts until its frame gives another or is closed. */
typedef struct {
    Text text;
    Location at;
    const LinePiece *pieces; /* in rising order of column; none for a line as it was written */
    uint32_t piece_count;
} Line;

Location rewritten_line_location(const Line *line, size_t column);

static inline Location line_location(const Line *line, size_t column)
{
    return line->piece_count ? rewritten_line_location(line, column) : line->at + (Location)column;
}

/* Where a part of the line's own text came from. */
static inline Location line_location_of(const Line *line, Text part)
{
    return line_location(line, (size_t)(part.start - line->text.start));
}

/* Locates several columns of a line, from left to right, without a search for each. */
typedef struct {
    LinePiece piece; /* the one that holds the last column asked for */
    const LinePiece *next;
    const LinePiece *end;
} LineCursor;

static inline LineCursor line_cursor(const Line *line)
{
    return (LineCursor){{.at = line->at}, line->pieces, line->pieces + line->piece_count};
}

static inline Location line_cursor_move(LineCursor *cursor, size_t column)
{
    while (cursor->next < cursor->end && cursor->next->column <= column) {
        cursor->piece = *cursor->next++;
    }
    return cursor->piece.at + (cursor->piece.pinned ? 0 : (Location)column - cursor->piece.column);
}

/* A line put together from pieces, which remembers where each came from. Zeroed, it is empty. */
typedef struct {
    Buffer text;
    VECTOR(LinePiece) pieces;
} LineBuilder;

static inline void line_builder_add_piece(LineBuilder *builder, Text text, Location at, bool pinned)
{
    if (text.length) {
        *VECTOR_ADD(&builder->pieces) = (LinePiece){(uint32_t)builder->text.length, at, pinned};
        buffer_add_text(&builder->text, text);
    }
}

void line_builder_clear(LineBuilder *builder);
/* Adds text that stands in a source from `at` on. */
void line_builder_add(LineBuilder *builder, Text text, Location at);
/* Adds text that takes the place of what stands at `at`. */
void line_builder_add_pinned(LineBuilder *builder, Text text, Location at);
/* Adds part of another line. */
void line_builder_copy(LineBuilder *builder, const Line *line, Text part);
Line line_builder_line(const LineBuilder *builder, Location at);
void line_builder_free(LineBuilder *builder);

#endif
