/* Recording the lines of a %macro or %rep block, and replaying them as input. */
#ifndef AS386_GRAMMAR_NASM_PREPROC_MULTI_LINE_BODY_H
#define AS386_GRAMMAR_NASM_PREPROC_MULTI_LINE_BODY_H

#include "grammar/nasm/nasm.h"

typedef struct {
    uint32_t end;    /* where the line ends in the body's text */
    uint32_t offset; /* its source location, relative to the body's */
} NasmBodyLine;

/* A zeroed NasmBody is an empty one. */
typedef struct {
    Buffer text; /* all the lines, with nothing between them */
    VECTOR(NasmBodyLine) lines;
    Location at;
    uint32_t extent; /* how many source locations it covers */
} NasmBody;

/* An input frame that replays a body. It is the first member of a macro call and of a %rep. */
typedef struct {
    Frame frame;
    const NasmBody *body;
    uint32_t next_line;
    Location region; /* this expansion's own locations, which map to both the body and the call */
} NasmReplay;

typedef enum { BLOCK_NONE, BLOCK_MACRO, BLOCK_REPEAT } NasmBlock;

/*
 * Records input lines up to the %endmacro or %endrep that matches the current directive. False
 * after an error.
 */
bool nasm_capture_body(Nasm *nasm, NasmBlock block, NasmBody *body);
void nasm_free_body(NasmBody *body);

/* Pushes the frame onto the input. If that exceeds a limit, closes the frame and returns false. */
bool nasm_replay_body(Nasm *nasm, NasmReplay *replay, const FrameKind *kind, const char *name,
                      Location at);
/* The `next_line` function of such a frame. */
bool nasm_next_body_line(Input *input, Frame *frame, Line *line);

#endif
