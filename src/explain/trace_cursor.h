/*
 * A cursor over an assembled source: it yields each line with its final bytes and addresses. The
 * listing, --explain, --json and --html are all written from it.
 */
#ifndef AS386_EXPLAIN_TRACE_CURSOR_H
#define AS386_EXPLAIN_TRACE_CURSOR_H

#include "src/explain/instruction/explanation.h"
#include "src/link/link.h"
#include "src/module/chunk_search.h"

/* The results of one run, by module. A module that was read from an object has an empty trace. */
typedef struct {
    Sources *sources;
    const Module *modules;
    const Trace *traces;
    uint32_t count;
    const Image *image;     /* NULL if nothing was linked */
    uint32_t sector_excess; /* under --boot, by how many bytes the sector is too large */
} TracedProgram;

typedef struct {
    const TracedProgram *program;
    const Module *module;
    const Trace *trace;
    const ImagePart *parts;  /* NULL if nothing was linked */
    ChunkSearch *searches;   /* by segment */
    unsigned address_digits; /* enough for every address: 4 or 8 */
    uint32_t next_line;
    /* The current line, and the ranges that it made. */
    TracedLine line;
    const TracedRange *ranges;
    uint32_t range_count;
} TraceCursor;

TraceCursor trace_cursor_open(const TracedProgram *program, uint32_t module);
/* Advances to the next line. False after the last. */
bool trace_cursor_next(TraceCursor *cursor);
void trace_cursor_close(TraceCursor *cursor);

/* The offset that a label at that place has in the linked program, or else in the module. */
uint32_t final_address(const TraceCursor *cursor, uint32_t segment, int64_t offset);

typedef enum SMALL {
    BYTE_ABSENT, /* uninitialised */
    BYTE_FINAL,
    BYTE_UNLINKED, /* under a fixup that a linker has yet to apply */
} ByteState;

/* Reads the first `count` bytes of a range, and the state of each. */
void read_bytes(const TraceCursor *cursor, const TracedRange *range, size_t count, uint8_t *bytes,
                ByteState *states);

/* Whether a range is worth showing: it has bytes, or is an instruction with an error. */
static inline bool is_shown(const TracedRange *range)
{
    return range->length || range->refused;
}

/* The same for all of an instruction. Its bytes are known even if the module has dropped them. */
void read_instruction_bytes(const TraceCursor *cursor, const TracedRange *range, uint8_t *bytes,
                            ByteState *states);

/* Gathers what explain() needs to know about an instruction of the current line, from its detail.
 */
Subject read_subject(const TraceCursor *cursor, const TracedRange *range);

/* The file and line number; for a line from a macro, those of the outermost call. */
FileLine place_of_line(const TraceCursor *cursor, const TracedLine *line);

#endif
