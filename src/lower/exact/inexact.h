/* The instructions for which --exact is known not to give the original's bytes. */
#ifndef AS386_LOWER_EXACT_INEXACT_H
#define AS386_LOWER_EXACT_INEXACT_H

#include "src/lower/lower.h"

/* Call this after the instruction has been encoded. */
void warn_if_inexact(Lowering *lowering);

#endif
