/* Mutations that keep an input's structure, so that more of them get past the parser. */
#ifndef AS386_TESTS_FUZZ_MUTATE_H
#define AS386_TESTS_FUZZ_MUTATE_H

#include "tests/fuzz/targets.h"

#include <stdint.h>

typedef struct {
    const Text *words; /* the dictionary, in which words of one kind stand together */
    size_t word_count;
    FuzzInput input;
    uint8_t *bytes;
    size_t length;
    size_t max_length;
    uint64_t random; /* the generator's state */
} Mutation;

void mutate(Mutation *mutation);
/* Copies a few lines or records of another input into this one. */
void cross_over(Mutation *mutation, Text other);

#endif
