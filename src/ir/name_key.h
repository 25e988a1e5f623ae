/*
 * The 64-bit key under which the symbol table files a name. Case is ignored.
 *
 * The key of a global name of up to eight characters is those characters, so such names are
 * compared with one instruction. Any other name has a hash for its key, and is compared in full as
 * well.
 */
#ifndef AS386_IR_NAME_KEY_H
#define AS386_IR_NAME_KEY_H

#include "src/support/text.h"

#include <stdint.h>

enum { SHORT_NAME = sizeof(uint64_t) };

/* Among the characters of names, only the two cases of a letter differ in bit 5 alone. */
static const uint64_t CASE_BITS = 0x2020202020202020U;

/* Fibonacci hashing: the factor is 2^64 divided by the golden ratio. */
static inline uint64_t key_hash(uint64_t key)
{
    return key * 0x9E3779B97F4A7C15U;
}

/* Little-endian on every host. Compilers make one load of each. */
static inline uint32_t load_4_characters(const char *start)
{
    const uint8_t *bytes = (const uint8_t *)start;
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

static inline uint64_t load_8_characters(const char *start)
{
    return load_4_characters(start) | (uint64_t)load_4_characters(start + 4) << 32;
}

/*
 * Packs one to eight characters into the high bytes of a number, with no loop and no read past
 * their end. Two loads that may overlap cover four to eight; the first, middle and last cover
 * fewer.
 */
static inline uint64_t pack_short_name(const char *start, size_t length)
{
    const size_t unused_bits = 8 * (SHORT_NAME - length);
    if (length >= 4) {
        return (uint64_t)load_4_characters(start + length - 4) << 32 |
               (uint64_t)load_4_characters(start) << unused_bits;
    }
    const uint8_t *bytes = (const uint8_t *)start;
    return (uint64_t)bytes[length - 1] << 56 |
           ((uint64_t)bytes[length / 2] << 8 * (length / 2) | bytes[0]) << unused_bits;
}

/* The key of a short global name, where eight bytes can be read at `start`. */
static inline uint64_t padded_name_key(const char *start, size_t length)
{
    return load_8_characters(start) << 8 * (SHORT_NAME - length) | CASE_BITS;
}

/* No key is zero. A hash has bit 5 clear, so it never equals the key of a short global name. */
static inline uint64_t name_key(const void *scope, Text name)
{
    uint64_t hash = (uintptr_t)scope + name.length;
    uint64_t last = 0;
    if (name.length <= SHORT_NAME) {
        last = pack_short_name(name.start, name.length) | CASE_BITS;
        if (!scope) {
            return last;
        }
    } else {
        last = load_8_characters(text_end(name) - SHORT_NAME) | CASE_BITS;
        for (; name.length > SHORT_NAME; name = text_after(name, SHORT_NAME)) {
            hash = key_hash(hash ^ (load_8_characters(name.start) | CASE_BITS));
            hash ^= hash >> 32;
        }
    }
    hash = key_hash(hash ^ last);
    return (hash ^ hash >> 32) << 6 | 1;
}

static inline bool is_hashed(uint64_t key)
{
    return !(key & CASE_BITS & UINT8_MAX);
}

#endif
