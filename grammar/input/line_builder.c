/*
 * Builds a line from pieces, noting the column and the source location at which each starts. A
 * binary search of those notes maps a column back to its source.
 */
#include "grammar/input/line_builder.h"

/* The last piece at or before the column, or NULL. */
static const LinePiece *piece_at(const Line *line, size_t column)
{
    uint32_t low = 0;
    uint32_t high = line->piece_count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (line->pieces[middle].column <= column) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low ? &line->pieces[low - 1] : NULL;
}

Location rewritten_line_location(const Line *line, size_t column)
{
    const LinePiece *piece = piece_at(line, column);
    if (!piece) {
        return line->at + (Location)column;
    }
    return piece->pinned ? piece->at : piece->at + (Location)(column - piece->column);
}

void line_builder_clear(LineBuilder *builder)
{
    builder->text.length = 0;
    builder->pieces.count = 0;
}

void line_builder_add(LineBuilder *builder, Text text, Location at)
{
    line_builder_add_piece(builder, text, at, false);
}

void line_builder_add_pinned(LineBuilder *builder, Text text, Location at)
{
    line_builder_add_piece(builder, text, at, true);
}

void line_builder_copy(LineBuilder *builder, const Line *line, Text part)
{
    if (!line->piece_count) {
        line_builder_add_piece(builder, part,
                               line_location(line, (size_t)(part.start - line->text.start)), false);
        return;
    }
    while (part.length) {
        size_t column = (size_t)(part.start - line->text.start);
        const LinePiece *piece = piece_at(line, column);
        uint32_t next = piece ? (uint32_t)(piece - line->pieces) + 1 : 0;
        size_t room = next < line->piece_count ? line->pieces[next].column - column : part.length;
        Text text = {part.start, room < part.length ? room : part.length};
        line_builder_add_piece(builder, text, line_location(line, column), piece && piece->pinned);
        part = text_after(part, text.length);
    }
}

Line line_builder_line(const LineBuilder *builder, Location at)
{
    return (Line){buffer_text(&builder->text), at, builder->pieces.items, builder->pieces.count};
}

void line_builder_free(LineBuilder *builder)
{
    buffer_free(&builder->text);
    VECTOR_FREE(&builder->pieces);
}
