/*
 * A hash table from names to numbers, with open addressing and linear probing. It is kept at most
 * half full, so a probe soon meets a free slot. Nothing is ever removed.
 */
#include "src/support/name_map.h"

#include "src/support/arena.h"
#include "src/support/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct NameSlot {
    const char *name; /* NULL in a free slot */
    uint32_t hash;
    uint32_t number;
};

/* FNV-1a, with the high half mixed into the low bits, which choose the slot. */
static uint32_t hash_of(const NameMap *map, const char *name)
{
    uint32_t hash = 2166136261U;
    for (; *name; name++) {
        hash = (hash ^ (uint8_t)(map->exact ? *name : ascii_lower(*name))) * 16777619U;
    }
    return hash ^ hash >> 16;
}

static bool same_name(const NameMap *map, const char *a, const char *b)
{
    return map->exact ? strcmp(a, b) == 0 : text_equal_folded(text_of(a), text_of(b));
}

/* The slot that holds the name, or the free one that would. */
static NameSlot *slot_for(const NameMap *map, const char *name, uint32_t hash)
{
    for (uint32_t i = hash;; i++) {
        NameSlot *slot = &map->slots[i & (map->capacity - 1)]; /* the capacity is a power of 2 */
        if (!slot->name || (slot->hash == hash && same_name(map, slot->name, name))) {
            return slot;
        }
    }
}

static void grow(NameMap *map)
{
    const NameMap old = *map;
    map->capacity = old.capacity ? old.capacity * 2 : 16;
    map->slots = checked_zeroed(map->capacity * sizeof *map->slots);
    for (uint32_t i = 0; i < old.capacity; i++) {
        if (old.slots[i].name) {
            *slot_for(map, old.slots[i].name, old.slots[i].hash) = old.slots[i];
        }
    }
    checked_free(old.slots);
}

uint32_t name_map_find(const NameMap *map, const char *name)
{
    if (!map->count) {
        return NO_INDEX;
    }
    const NameSlot *slot = slot_for(map, name, hash_of(map, name));
    return slot->name ? slot->number : NO_INDEX;
}

uint32_t name_map_intern(NameMap *map, const char *name, uint32_t number)
{
    if (map->count >= map->capacity / 2) {
        grow(map);
    }
    const uint32_t hash = hash_of(map, name);
    NameSlot *slot = slot_for(map, name, hash);
    if (!slot->name) {
        *slot = (NameSlot){name, hash, number};
        map->count++;
    }
    return slot->number;
}

void name_map_free(NameMap *map)
{
    checked_free(map->slots);
    *map = (NameMap){.exact = map->exact};
}
