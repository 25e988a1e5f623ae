/* The fuzz targets, shared by the fuzzer and by the test that replays its corpus. */
#ifndef AS386_TESTS_FUZZ_TARGETS_H
#define AS386_TESTS_FUZZ_TARGETS_H

#include "src/support/text.h"

typedef enum {
    FUZZ_SOURCE,   /* in.asm, perhaps with options and other files; see add_source */
    FUZZ_ARGUMENT, /* the last argument */
    FUZZ_CODE,     /* the same, in hex */
    FUZZ_OBJECTS,  /* in.obj, up to the first MODEND record; any more is more.obj */
    FUZZ_LIBRARY,  /* likewise, in.obj and in.lib */
    FUZZ_IMAGE,    /* in.img */
} FuzzInput;

/* A variant of a target is one of its commands, followed by one of its sets of options. */
typedef struct {
    const char *name;
    FuzzInput input;
    const char *const *commands; /* both lists end in NULL */
    const char *const *options;
} FuzzTarget;

extern const FuzzTarget fuzz_targets[];
extern const size_t fuzz_target_count;

size_t fuzz_variant_count(const FuzzTarget *target);
/* Gives whether as386 succeeded, and aborts if its result breaks a promise of as386.h. */
bool fuzz_run(const FuzzTarget *target, size_t variant, Text input);

/* Of the OMF record that `bytes` starts with. One that is cut short takes all the bytes. */
size_t fuzz_record_length(Text bytes);

#endif
