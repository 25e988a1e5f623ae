/*
 * An arena allocator. It hands out consecutive pieces of large blocks, by advancing a pointer, and
 * frees all the blocks at once. That suits names and expressions, which are many, small, and needed
 * until the end.
 */
#include "src/support/arena.h"

#include "src/support/buffer.h"
#include "src/support/compiler.h"
#include "src/support/poison.h"

#include <stdint.h>
#include <string.h>

/* Many arenas hold little, so the first block is small. */
enum { FIRST_BLOCK_SIZE = 4 * 1024, BLOCK_SIZE = 64 * 1024, ALIGNMENT = sizeof(uint64_t) };

enum { LARGE_PIECE = BLOCK_SIZE / 4 };

struct ArenaBlock {
    ArenaBlock *previous;
    uint64_t memory[];
};

static char *add_block(Arena *arena, ArenaBlock *block)
{
    block->previous = arena->blocks;
    arena->blocks = block;
    return (char *)block->memory;
}

static NOT_INLINED void open_block(Arena *arena, size_t needed)
{
    size_t size = !arena->next && needed < FIRST_BLOCK_SIZE ? FIRST_BLOCK_SIZE : BLOCK_SIZE;
    if (arena->total / 2 > size) {
        /* malloc gives a large block back to the system when it is freed, but keeps a small one. */
        size = arena->total / 2;
    }
    arena->total += size;
    arena->next = add_block(arena, checked_realloc(NULL, sizeof(ArenaBlock) + size));
    arena->room = size;
    POISON(arena->next, size);
}

/* A block is not zeroed as a whole, so that a page of it costs nothing until it is used. */
static inline void *take_piece(Arena *arena, size_t size)
{
    const size_t taken = (size + RED_ZONE + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (taken >= arena->room) {
        open_block(arena, taken);
    }
    void *memory = arena->next;
    arena->next += taken;
    arena->room -= taken;
    UNPOISON(memory, size);
    return memory;
}

/* A large piece has a block to itself, and leaves the open one for small pieces. */
static NOT_INLINED void *allocate_large(Arena *arena, size_t size)
{
    return add_block(arena, checked_zeroed(sizeof(ArenaBlock) + size));
}

void *arena_reserve(Arena *arena, size_t size)
{
    return size > LARGE_PIECE ? allocate_large(arena, size) : take_piece(arena, size);
}

void *arena_allocate(Arena *arena, size_t size)
{
    return size > LARGE_PIECE ? allocate_large(arena, size)
                              : memset(take_piece(arena, size), 0, size);
}

void *arena_copy(Arena *arena, const void *from, size_t size)
{
    void *copy = arena_reserve(arena, size);
    return size ? memcpy(copy, from, size) : copy;
}

char *arena_string(Arena *arena, const char *from, size_t length)
{
    char *copy = arena_allocate(arena, length + 1);
    return length ? memcpy(copy, from, length) : copy;
}

char *arena_printf(Arena *arena, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    char *kept = arena_string(arena, buffer_string(&text), text.length);
    buffer_free(&text);
    return kept;
}

void arena_free(Arena *arena)
{
    while (arena->blocks) {
        ArenaBlock *previous = arena->blocks->previous;
        checked_free(arena->blocks);
        arena->blocks = previous;
    }
    *arena = (Arena){0};
}
