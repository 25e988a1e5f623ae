/* Where the original assembler drops part of what the source says. */
#ifndef AS386_LOWER_EXACT_FAULTS_H
#define AS386_LOWER_EXACT_FAULTS_H

#include "src/ir/program.h"

/* Each returns the expression as the original reads it, with a warning if it drops a part. */
Expression operand_as_misread(Program *program, Expression operand);
Expression assignment_as_misread(Program *program, Expression value);

#endif
