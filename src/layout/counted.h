/* Hard-coded distances, as in "jc $+5". The program must have been read with `lists_instructions`.
 */
#ifndef AS386_LAYOUT_COUNTED_H
#define AS386_LAYOUT_COUNTED_H

#include "src/ir/program.h"

/*
 * After relaxation, gives the instructions that such distances span their original sizes. True if
 * any changed, so that relaxation must go on.
 */
bool keep_counted_sizes(Program *program);

/* With the final addresses, warns of each distance that may not lead where it was meant to. */
void check_counted_distances(Program *program);

#endif
