/* Finding the hard-coded distances of a program. */
#ifndef AS386_LAYOUT_COUNTED_DISTANCES_H
#define AS386_LAYOUT_COUNTED_DISTANCES_H

#include "src/ir/program.h"

/* The distance from a label that a hard-coded number stands for. */
typedef struct {
    const Segment *segment;
    int64_t start; /* the label's address */
    int64_t count;
    Location at;
    bool is_jump;
} Distance;

typedef VECTOR(Distance) Distances;

/* Whether a program that has been read may have any. This needs no addresses. */
bool has_counted_distances(const Program *program);
/* Measures them with the present addresses. The caller frees the result. */
Distances find_counted_distances(Program *program);

#endif
