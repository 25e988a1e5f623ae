/* Keeps the tokens of a file's lines from pass 1, so that pass 2 need not scan them again. */
#ifndef AS386_GRAMMAR_MASM_SYNTAX_TOKEN_CACHE_H
#define AS386_GRAMMAR_MASM_SYNTAX_TOKEN_CACHE_H

#include "grammar/masm/syntax/token.h"

typedef struct CachedLine CachedLine;
struct CachedLine {
    const CachedLine *previous; /* in the order of adding */
    const char *start; /* of its statement, in the text of a file, which outlasts both passes */
    uint8_t token_count;
    uint8_t radix;
    bool case_sensitive;
    bool needs_retag;
    Token tokens[];
};

/* Zeroed, it is empty. */
typedef struct {
    Arena arena;
    const CachedLine *last;
    uint32_t line_count;
    const CachedLine **slots; /* a hash table of the lines, by `start`; made between the passes */
    uint8_t shift;            /* a slot is picked by the hash's bits from this one up */
} TokenCache;

/* Notes the line that has just been scanned, before its tokens are retagged. */
void token_cache_add(TokenCache *cache, const Scanner *scanner);
/* Makes the hash table, between the passes. No line may be added afterwards. */
void token_cache_index(TokenCache *cache);
/* Has the effect of masm_scan. False if the line must be scanned after all. */
bool token_cache_replay(const TokenCache *cache, Scanner *scanner, const Line *line, Text part);
void token_cache_free(TokenCache *cache);

#endif
