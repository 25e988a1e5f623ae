/* The warnings, their names on the command line, and which of them are wanted. */
#ifndef AS386_SUPPORT_WARNINGS_H
#define AS386_SUPPORT_WARNINGS_H

#include <stdbool.h>

/* Each row: identifier, name, and whether it is on without -Wall. */
#define WARNINGS(ROW)                                                                              \
    ROW(BRACKETED_NUMBER, "bracketed-number", true)                                                \
    ROW(IRET_WIDTH, "iret-width", true)                                                            \
    ROW(MIXED_FRAME, "mixed-frame", true)                                                          \
    ROW(NO_STACK, "no-stack", true)                                                                \
    ROW(OVERWRITE, "overwrite", true)                                                              \
    ROW(SEGMENT_ATTRIBUTES, "segment-attributes", true)                                            \
    ROW(START_ADDRESS, "start-address", true)                                                      \
    ROW(SYNTAX_GUESS, "syntax-guess", true)                                                        \
    ROW(TRUNCATED, "truncated", true)                                                              \
    ROW(LAX, "lax", true)                                                                          \
    ROW(USER, "user", true)

#define WARNING_IDENTIFIER(identifier, name, by_default) WARNING_##identifier,
typedef enum { WARNINGS(WARNING_IDENTIFIER) WARNING_COUNT } Warning;

typedef struct {
    bool enabled[WARNING_COUNT];
    bool as_error[WARNING_COUNT];
    bool silenced;
} WarningSettings;

WarningSettings warning_defaults(void);
const char *warning_name(Warning warning);
/* Obeys what follows -W: "all", "NAME", "error" or "error=NAME", perhaps after "no-". */
bool warnings_apply(WarningSettings *settings, const char *option);

#endif
