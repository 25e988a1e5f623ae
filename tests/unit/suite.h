/* What every Check suite shares: its main(), skipping, and seeded random numbers. */
#ifndef AS386_TESTS_UNIT_SUITE_H
#define AS386_TESTS_UNIT_SUITE_H

#include <check.h>
#include <stdint.h>

/* Each suite defines this. */
void add_tests(TCase *tests);

/* For add_tests, in place of tests that need a missing library: a skip, but a failure in CI. */
void skip_without(const char *library);

/* The same seed gives the same numbers on every machine. */
typedef struct {
    uint64_t state;
} Random;

uint64_t random_next(Random *random);
uint32_t random_below(Random *random, uint32_t limit);

#endif
