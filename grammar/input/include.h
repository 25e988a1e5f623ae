/* Finding the files that a source names. */
#ifndef AS386_GRAMMAR_INPUT_INCLUDE_H
#define AS386_GRAMMAR_INPUT_INCLUDE_H

#include "grammar/input/input.h"

/*
 * Looks beside the file that names it, in the current folder, then along -I. A name is found in
 * any case and with backslashes. NULL if it cannot be read, with an error unless `at` is NOWHERE.
 */
const SourceFile *include_find(Program *program, const SourceFile *from, Text name, ReadAs as,
                               Location at);
/* The same, from the file that `at` is in. A missing file stops the input. */
const SourceFile *include_open(Input *input, Text name, ReadAs as, Location at);

/* INCBIN: adds at most `max_length` bytes of a file, after the first `skipped`. */
void include_binary(Input *input, Text name, uint64_t skipped, uint64_t max_length, Location at);

#endif
