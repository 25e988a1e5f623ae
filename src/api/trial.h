/* Choosing the syntax of a source that has no directive to identify it. */
#ifndef AS386_API_TRIAL_H
#define AS386_API_TRIAL_H

#include "grammar/detect/detect.h"
#include "src/api/assemble.h"

typedef struct {
    const Dialect *dialect;
    bool may_cause_errors; /* it was guessed, and the other syntax does not fail in the same way */
} SyntaxChoice;

/* Warns if the choice is doubtful. The dialect is one of the detection's two. */
SyntaxChoice choose_by_trial(const Assembly *assembly, const SourceFile *file,
                             const Detection *detection);

#endif
