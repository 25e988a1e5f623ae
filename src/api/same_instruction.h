/* Whether two instructions do the same, though their bytes may differ. */
#ifndef AS386_API_SAME_INSTRUCTION_H
#define AS386_API_SAME_INSTRUCTION_H

#include "encoding/instruction.h"

typedef enum { SAME_INSTRUCTION, OTHER_VALUES, OTHER_INSTRUCTION } Likeness;

/*
 * Both must be instructions that encode. What depends on addresses is left for the caller to
 * compare: relocatable values, and the distance of a jump.
 */
Likeness compare_instructions(const Instruction *first, const Instruction *second);

#endif
