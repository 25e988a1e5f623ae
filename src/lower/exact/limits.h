/* The instructions for which --exact is known not to give the original's bytes. */
#ifndef AS386_LOWER_EXACT_LIMITS_H
#define AS386_LOWER_EXACT_LIMITS_H

#include "src/lower/lower.h"

/* For an instruction that has been encoded. */
void warn_if_inexact(Lowering *lowering);

#endif
