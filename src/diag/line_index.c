/*
 * Finds the line and column of an offset in a text. The index records how many lines precede each
 * block of 256 bytes, so it stays small however short the lines are, and a lookup counts within one
 * block. The last answer is kept, so that lookups down a file, or along one long line, go on from
 * it.
 */
#include "src/diag/line_index.h"

#include "src/support/utf8.h"

enum { BLOCK = 256 };

static uint32_t count_lines(const char *from, size_t length)
{
    const char *end = from + length;
    uint32_t count = 0;
    for (; (from = memchr(from, '\n', (size_t)(end - from))) != NULL; from++) {
        count++;
    }
    return count;
}

/* Fixed lengths, and a count that fits one byte, let the compiler test many bytes at once. */
static uint32_t count_lines_in_block(const char *block)
{
    uint32_t count = 0;
    for (const char *half = block; half < block + BLOCK; half += BLOCK / 2) {
        uint8_t in_half = 0;
        for (size_t i = 0; i < BLOCK / 2; i++) {
            in_half = (uint8_t)(in_half + (half[i] == '\n'));
        }
        count += in_half;
    }
    return count;
}

static uint32_t lines_before_block(LineIndex *index, Text text, size_t block)
{
    for (size_t next = index->lines_before_block.count; next <= block; next++) {
        uint32_t lines = next ? *VECTOR_LAST(&index->lines_before_block) +
                                    count_lines_in_block(text.start + (next - 1) * BLOCK)
                              : 0;
        *VECTOR_ADD(&index->lines_before_block) = lines;
    }
    return index->lines_before_block.items[block];
}

uint32_t line_index_number(LineIndex *index, Text text, size_t offset)
{
    if (offset < index->counted_to || offset - index->counted_to > BLOCK) {
        index->lines_counted = lines_before_block(index, text, offset / BLOCK);
        index->counted_to = offset / BLOCK * BLOCK;
    }
    index->lines_counted += count_lines(text.start + index->counted_to, offset - index->counted_to);
    index->counted_to = offset;
    return index->lines_counted + 1;
}

static Text line_around(Text text, size_t offset)
{
    const char *start = text.start + offset;
    while (start > text.start && start[-1] != '\n') {
        start--;
    }
    const char *end = memchr(text.start + offset, '\n', text.length - offset);
    return text_between(start, end ? end : text_end(text));
}

void line_index_seek(LineIndex *index, Text text, size_t offset)
{
    const char *wanted = text.start + offset;
    bool new_line = !index->number || wanted < index->line.start || wanted > text_end(index->line);
    if (new_line) {
        index->line = line_around(text, offset);
        index->number = line_index_number(index, text, offset);
    }
    if (new_line || wanted < index->at) {
        index->at = index->line.start;
        index->column = 0;
    }
    while (index->at < wanted) {
        Character character = character_at(text_between(index->at, text_end(index->line)));
        index->column = character_advance(character, index->column);
        index->at += character.length;
    }
}

void line_index_free(LineIndex *index)
{
    VECTOR_FREE(&index->lines_before_block);
}
