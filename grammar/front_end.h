/*
 * The front ends. Each is pass one for its syntax: it reads source text, expands macros, and adds
 * segments, symbols and fragments to a Program. masm_read takes ASM386 too.
 */
#ifndef AS386_GRAMMAR_FRONT_END_H
#define AS386_GRAMMAR_FRONT_END_H

#include "grammar/dialect.h"
#include "src/ir/program.h"

/* What a front end is asked to read, and how. */
typedef struct {
    Program *program;
    const SourceFile *file;
    Dialect dialect;
    Buffer *expanded; /* gets the lines as they are assembled, for -E; or NULL */
    /* Sees the result of the first pass, if there are two. */
    void (*before_second_pass)(Program *program);
} ParseRequest;

/*
 * Each returns false if it gave up before the end of the source. Undefined symbols should then not
 * be reported, since the rest might have defined them.
 */
bool masm_read(const ParseRequest *request);
bool nasm_read(const ParseRequest *request);

#endif
