/* An arena: memory that is allocated piece by piece and freed all at once. */
#ifndef AS386_SUPPORT_ARENA_H
#define AS386_SUPPORT_ARENA_H

#include "src/support/heap.h"

#include "src/support/compiler.h"

#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;

/* A zeroed Arena is an empty one. */
typedef struct {
    ArenaBlock *blocks;
    char *next;
    size_t room;
    size_t total; /* of the blocks that were opened for small pieces */
} Arena;

/* The memory is zeroed, and aligned for pointers and 64-bit numbers. */
void *arena_allocate(Arena *arena, size_t size);
/* The same, but the caller must initialize it. */
void *arena_reserve(Arena *arena, size_t size);
void *arena_copy(Arena *arena, const void *from, size_t size);
/* The copy ends in a NUL. */
char *arena_string(Arena *arena, const char *from, size_t length);
char *arena_printf(Arena *arena, const char *format, ...) PRINTF(2, 3);
void arena_free(Arena *arena);

#define ARENA_NEW(arena, Type) ((Type *)arena_allocate(arena, sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, sizeof(Type) * (count)))

#endif
