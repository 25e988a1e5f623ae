/* The limits that keep any input within seconds and 2 GiB. The manual page lists them. */
#ifndef AS386_SUPPORT_LIMITS_H
#define AS386_SUPPORT_LIMITS_H

enum {
    LIMIT_SOURCE_BYTES = 1 << 30,
    LIMIT_INCLUDE_DEPTH = 64,
    LIMIT_MACRO_DEPTH = 1000,
    LIMIT_NESTING = 1000, /* parentheses and DUPs */
    LIMIT_EXPANDED_BYTES = 256 << 20,
    LIMIT_EXPANSIONS = 20 * 1000 * 1000,
    LIMIT_IMAGE_BYTES = 256 << 20,
    LIMIT_NAME_LENGTH = 255,
    LIMIT_ERRORS = 50,
    LIMIT_WARNINGS = 1000,
};

#endif
