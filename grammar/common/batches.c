/* Cuts a long list at its commas. */
#include "grammar/common/batches.h"

Text take_batch(Text *rest)
{
    Text batch = *rest;
    char quote = 0;
    for (size_t i = 0; i < batch.length && (quote || batch.start[i] != ';'); i++) {
        const char c = batch.start[i];
        if (quote) {
            i += quote == '`' && c == '\\'; /* an escape, in NASM's third kind of string */
            quote = (char)(c == quote ? 0 : quote);
        } else if (c == '\'' || c == '"' || c == '`') {
            quote = c;
        } else if (c == ',' && i >= BATCH_BYTES) {
            batch.length = i;
        }
    }
    *rest = text_after(*rest, batch.length);
    return batch;
}
