/*
 * Scanning is a quarter of a pass, and pass 2 reads nearly the same lines as pass 1. So the tokens
 * of each line of a file are kept, and used again if the lexer would give the same ones. It may not
 * if .RADIX or CASEMAP differs, or if the symbol of some word has `outdates_tokens` set:
 *
 *   - the word has ceased to be a keyword, or PURGE has given its name to a new symbol;
 *   - it was written in two letter cases while undefined, so that each lookup respells it.
 *
 * Lines that macros have made are not kept, since their text does not last.
 */
#include "grammar/masm/syntax/token_cache.h"

#include "grammar/masm/syntax/classify.h"
#include "src/support/limits.h"

/* Bounds the memory, to 6 MiB. The rest of a larger source is scanned twice. */
enum { MAX_CACHED_TOKENS = LIMIT(1 << 18, 256) };

void token_cache_add(TokenCache *cache, const Scanner *scanner)
{
    const uint32_t count = scanner->tokens.count;
    if (count > UINT8_MAX || cache->tokens.count + count > MAX_CACHED_TOKENS ||
        scanner->bare_type != NOWHERE) {
        return;
    }
    *VECTOR_ADD(&cache->lines) = (CachedLine){
        .start = scanner->text.start,
        .first_token = cache->tokens.count,
        .token_count = (uint8_t)count,
        .radix = scanner->radix,
        .case_sensitive = scanner->program->symbols.case_sensitive,
        .needs_retag = scanner->needs_retag,
    };
    if (!cache->tokens.items) {
        /* All at once, so that nothing is moved; a page costs nothing until it is used. */
        VECTOR_RESERVE(&cache->tokens, MAX_CACHED_TOKENS);
    }
    memcpy(cache->tokens.items + cache->tokens.count, scanner->tokens.items, count * sizeof(Token));
    cache->tokens.count += count;
}

/* The line's slot, or the free one where it would go. */
static inline const CachedLine **probe(const TokenCache *cache, const char *start)
{
    const size_t mask = (size_t)(UINT64_MAX >> cache->shift);
    size_t i = (size_t)(key_hash((uintptr_t)start) >> cache->shift);
    while (cache->slots[i] && cache->slots[i]->start != start) {
        i = (i + 1) & mask;
    }
    return &cache->slots[i];
}

void token_cache_index(TokenCache *cache)
{
    size_t slot_count = 2;
    for (cache->shift = 63; slot_count < (size_t)2 * cache->lines.count; cache->shift--) {
        slot_count *= 2;
    }
    cache->slots = checked_zeroed(slot_count * sizeof(CachedLine *));
    VECTOR_EACH(const CachedLine, line, &cache->lines) {
        *probe(cache, line->start) = line;
    }
}

bool token_cache_replay(const TokenCache *cache, Scanner *scanner, const Line *line, Text part)
{
    const CachedLine *cached = *probe(cache, part.start);
    /* The array may be too small if a prologue macro has started a scanner of its own. */
    if (!cached || cached->token_count > scanner->tokens.capacity ||
        cached->radix != scanner->radix ||
        cached->case_sensitive != scanner->program->symbols.case_sensitive) {
        return false;
    }
    const Token *from = cache->tokens.items + cached->first_token;
    /* Each reading of a file has its own range of locations. */
    const Location moved = line_location_of(line, part) - from->at;
    bool saw_expansion = false;
    Token *to = scanner->tokens.items;
    for (const Token *end = from + cached->token_count; from < end; from++, to++) {
        *to = *from;
        to->at += moved;
        if (from->is_word) {
            if (from->as.symbol->outdates_tokens) {
                return false;
            }
            saw_expansion |= is_expanded(from->as.symbol);
        }
    }
    scanner->line = line;
    scanner->text = part;
    scanner->tokens.count = cached->token_count;
    scanner->saw_expansion = saw_expansion;
    scanner->needs_retag = cached->needs_retag;
    scanner->bare_type = NOWHERE;
    return true;
}

void token_cache_free(TokenCache *cache)
{
    VECTOR_FREE(&cache->tokens);
    VECTOR_FREE(&cache->lines);
    checked_free(cache->slots);
}
