/*
 * Recovery from a lack of memory, with no test after each allocation. A block's header links it
 * into a ring with the others that its task has allocated. When malloc fails, longjmp goes back to
 * the start of the task, and the whole ring is freed. A task holds no resource but memory.
 */
#include "src/support/heap.h"

#include "src/support/poison.h"

#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>

#undef free

#ifdef __wasm__ /* it has no longjmp */
#define ESCAPE int
#define SET_ESCAPE(escape) 0
#define TAKE_ESCAPE(escape) abort()
#else
#include <setjmp.h>
#define ESCAPE jmp_buf
#define SET_ESCAPE(escape) setjmp(escape)
#define TAKE_ESCAPE(escape) longjmp(escape, 1)
#endif

typedef struct HeapBlock {
    alignas(max_align_t) struct HeapBlock *previous;
    struct HeapBlock *next;
} HeapBlock;

enum { HEADER_SIZE = sizeof(HeapBlock) + RED_ZONE };

typedef struct {
    HeapBlock ring;
    ESCAPE escape;
} HeapGuard;

/* The only mutable variable outside a function. It saves passing the guard to every container. */
static _Thread_local HeapGuard *current;

static void *memory_of(HeapBlock *block)
{
    POISON(block + 1, RED_ZONE);
    return (char *)block + HEADER_SIZE;
}

static HeapBlock *block_of(void *memory)
{
    return (HeapBlock *)((char *)memory - HEADER_SIZE);
}

static void link_neighbours(HeapBlock *block)
{
    block->previous->next = block;
    block->next->previous = block;
}

static void leave_ring(HeapBlock *block)
{
    block->previous->next = block->next;
    block->next->previous = block->previous;
}

/* Outside any task, a block is a ring by itself. */
static void *join_ring(HeapBlock *block)
{
    if (!block) {
        return NULL;
    }
    HeapGuard *guard = current;
    *block = guard ? (HeapBlock){&guard->ring, guard->ring.next} : (HeapBlock){block, block};
    link_neighbours(block);
    return memory_of(block);
}

static bool is_possible(size_t size)
{
    return size < PTRDIFF_MAX - HEADER_SIZE;
}

void *try_realloc(void *memory, size_t size)
{
    if (!is_possible(size)) {
        return NULL;
    }
    if (!memory) {
        return join_ring(malloc(HEADER_SIZE + size));
    }
    HeapBlock *block = block_of(memory);
    const bool is_alone = block->next == block;
    block = realloc(block, HEADER_SIZE + size);
    if (!block) {
        return NULL;
    }
    if (is_alone) {
        *block = (HeapBlock){block, block};
    }
    link_neighbours(block);
    return memory_of(block);
}

void out_of_memory(void)
{
    if (current) {
        TAKE_ESCAPE(current->escape);
    }
    abort();
}

static void *checked(void *memory)
{
    if (!memory) {
        out_of_memory();
    }
    return memory;
}

void *checked_realloc(void *memory, size_t size)
{
    return checked(try_realloc(memory, size));
}

void *checked_zeroed(size_t size)
{
    return checked(is_possible(size) ? join_ring(calloc(1, HEADER_SIZE + size)) : NULL);
}

void checked_free(void *memory)
{
    if (memory) {
        HeapBlock *block = block_of(memory);
        leave_ring(block);
        free(block);
    }
}

/* The guard belongs to the caller, since longjmp may undo changes to this function's variables. */
static bool runs_to_end(HeapGuard *guard, void (*task)(void *state), void *state)
{
    current = guard;
    if (SET_ESCAPE(guard->escape) != 0) {
        return false;
    }
    task(state);
    return true;
}

bool heap_guard(void (*task)(void *state), void *state)
{
    HeapGuard *outer = current; /* a callback may use the library too */
    HeapGuard guard = {.ring = {&guard.ring, &guard.ring}};
    const bool finished = runs_to_end(&guard, task, state);
    current = outer;
    if (finished) {
        leave_ring(&guard.ring);
        return true;
    }
    for (HeapBlock *block = guard.ring.next; block != &guard.ring;) {
        HeapBlock *next = block->next;
        free(block);
        block = next;
    }
    return false;
}
