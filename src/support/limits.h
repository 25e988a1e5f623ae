/* The limits that keep any input within seconds and 2 GiB. The manual page lists them. */
#ifndef AS386_SUPPORT_LIMITS_H
#define AS386_SUPPORT_LIMITS_H

/* A fuzzer meets a limit within milliseconds, so that it stays fast and can recognise a hang. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define LIMIT(usual, when_fuzzing) (when_fuzzing)
#else
#define LIMIT(usual, when_fuzzing) (usual)
#endif

enum {
    LIMIT_SOURCE_BYTES = LIMIT(1 << 30, 64 << 10),
    LIMIT_INCLUDE_DEPTH = LIMIT(64, 4),
    LIMIT_MACRO_DEPTH = LIMIT(1000, 16),
    LIMIT_NESTING = LIMIT(1000, 24), /* parentheses and DUPs */
    LIMIT_LINE_TOKENS = LIMIT(16 * 1000 * 1000, 1000),
    LIMIT_REREAD_BYTES = LIMIT(128 << 20, 16 << 10), /* see src/api/stages.c */
    LIMIT_EXPANDED_BYTES = LIMIT(256 << 20, 8 << 10),
    LIMIT_EXPANSIONS = LIMIT(20 * 1000 * 1000, 200),
    LIMIT_IMAGE_BYTES = LIMIT(256 << 20, 80 << 10),
    LIMIT_FRAGMENTS = LIMIT(8 * 1000 * 1000, 500), /* statements that wait for layout */
    LIMIT_TRACED_LINES = LIMIT(4 * 1000 * 1000, 500),
    LIMIT_NAME_LENGTH = 255,
    LIMIT_ERRORS = LIMIT(50, 5),
    LIMIT_WARNINGS = LIMIT(1000, 16),
};

#endif
