/* Formats an explanation as JSON. */
#ifndef AS386_EXPLAIN_JSON_H
#define AS386_EXPLAIN_JSON_H

#include "src/explain/instruction/explanation.h"

/* Adds the explanation's keys to an object that the caller has opened, and will close. */
void json_explanation(Buffer *out, const Explanation *explanation);

#endif
