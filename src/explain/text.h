/* Formats an explanation as text, within 80 columns. */
#ifndef AS386_EXPLAIN_TEXT_H
#define AS386_EXPLAIN_TEXT_H

#include "src/explain/instruction/explanation.h"
#include "src/support/columns.h"

enum { MEANING_COLUMN = 27 }; /* where the text beside bytes starts */

void put_explanation(Page *page, const Explanation *explanation);
/* Writes only the diagram of the instruction's bit fields. */
void put_fields(Page *page, const Explanation *explanation);
/* Writes a line of source in bold, as the heading of what follows. */
void put_source(Page *page, Text source);

#endif
