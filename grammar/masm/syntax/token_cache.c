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

/* The rest of a larger source is scanned twice. */
enum { MAX_CACHED_BYTES = LIMIT(4 << 20, 4 << 10) };

void token_cache_add(TokenCache *cache, const Scanner *scanner)
{
    const uint32_t count = scanner->tokens.count;
    if (count > UINT8_MAX || cache->arena.total > MAX_CACHED_BYTES ||
        scanner->bare_type != NOWHERE) {
        return;
    }
    CachedLine *line = arena_reserve(&cache->arena, sizeof *line + count * sizeof(Token));
    *line = (CachedLine){
        .previous = cache->last,
        .start = scanner->text.start,
        .token_count = (uint8_t)count,
        .radix = scanner->radix,
        .case_sensitive = scanner->program->symbols.case_sensitive,
        .needs_retag = scanner->needs_retag,
    };
    Token *to = line->tokens;
    VECTOR_EACH(const Token, token, &scanner->tokens) {
        *to++ = *token;
    }
    cache->last = line;
    cache->line_count++;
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
    for (cache->shift = 63; slot_count < (size_t)cache->line_count * 3 / 2 + 1; cache->shift--) {
        slot_count *= 2;
    }
    cache->slots = checked_zeroed(slot_count * sizeof(CachedLine *));
    for (const CachedLine *line = cache->last; line; line = line->previous) {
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
    const Token *from = cached->tokens;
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
    arena_free(&cache->arena);
    checked_free(cache->slots);
}
