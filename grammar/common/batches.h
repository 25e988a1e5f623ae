/*
 * A generator may write millions of values on one line, and the tokens and terms of each take about
 * 90 bytes. So a long list of constants is scanned and assembled a batch at a time.
 */
#ifndef AS386_GRAMMAR_COMMON_BATCHES_H
#define AS386_GRAMMAR_COMMON_BATCHES_H

#include "src/support/limits.h"
#include "src/support/text.h"

enum { BATCH_BYTES = LIMIT(32 << 10, 24) };

/*
 * Removes the next batch from the start of `rest`. It ends at the first comma after BATCH_BYTES
 * that is in no string or comment, so each batch but the first starts with a comma.
 */
Text take_batch(Text *rest);

#endif
