/*
 * The symbol table: a hash table with open addressing and linear probing. A slot holds the key of
 * its symbol's scope and name (name_key.h), so a probe seldom has to read a symbol.
 */
#include "src/ir/symbols.h"

#include "src/support/limits.h"

enum { HASH_BITS = 64, FIRST_SLOT_BITS = 11 };

/* Its address is the scope of forgotten symbols, which no lookup uses. */
static const char forgotten = 0;

/* The bits in which two names of one length differ, gathered from each eight characters. */
static inline uint64_t differing_bits(const char *a, const char *b, size_t length)
{
    if (length < SHORT_NAME) {
        return pack_short_name(a, length) ^ pack_short_name(b, length);
    }
    const size_t last = length - SHORT_NAME;
    uint64_t bits = load_8_characters(a + last) ^ load_8_characters(b + last);
    for (size_t i = 0; i < last; i += SHORT_NAME) {
        bits |= load_8_characters(a + i) ^ load_8_characters(b + i);
    }
    return bits;
}

/* Whether a symbol that has the name's key is the one that the name means. */
static inline bool is_named(const SymbolTable *table, const Symbol *symbol, const void *scope,
                            Text name, uint64_t key)
{
    const bool any_case = !table->case_sensitive || symbol->any_case;
    if (symbol->length != name.length) {
        return false;
    }
    if (any_case && !is_hashed(key)) {
        return true;
    }
    return symbol->scope == scope &&
           !(differing_bits(symbol->name, name.start, name.length) & ~(any_case ? CASE_BITS : 0));
}

/* The name's slot, or the free one where it would go. */
static inline SymbolSlot *probe(const SymbolTable *table, const void *scope, Text name,
                                uint64_t key)
{
    for (size_t i = (size_t)(key_hash(key) >> table->shift);; i = (i + 1) & table->mask) {
        SymbolSlot *slot = &table->slots[i];
        if (!slot->key || (slot->key == key && is_named(table, slot->symbol, scope, name, key))) {
            return slot;
        }
    }
}

/*
 * Doubles the table. The first is small, for the sake of start-up, and is quadrupled instead. Each
 * slot keeps its key, so no name is read again.
 */
static NOT_INLINED void grow(SymbolTable *table)
{
    SymbolSlot *old = table->slots;
    const size_t old_count = old ? table->mask + 1 : 0;
    const unsigned first_shift = HASH_BITS - FIRST_SLOT_BITS;
    const unsigned shift = old ? table->shift - 1U - (table->shift == first_shift) : first_shift;
    const size_t mask = ((size_t)1 << (HASH_BITS - shift)) - 1;
    SymbolSlot *slots = checked_zeroed((mask + 1) * sizeof *slots);
    for (size_t from = 0; from < old_count; from++) {
        if (old[from].key) {
            size_t to = (size_t)(key_hash(old[from].key) >> shift);
            while (slots[to].key) {
                to = (to + 1) & mask;
            }
            slots[to] = old[from];
        }
    }
    checked_free(old);
    table->slots = slots;
    table->mask = mask;
    table->shift = (uint8_t)shift;
}

Symbol *symbols_unlisted(SymbolTable *table, Text name)
{
    Symbol *symbol = arena_reserve(table->arena, sizeof(Symbol) + name.length + 1);
    *symbol = (Symbol){.length = (uint8_t)name.length};
    memcpy(symbol->name, name.start, name.length);
    symbol->name[name.length] = '\0';
    return symbol;
}

static inline Symbol *fill_slot(SymbolTable *table, SymbolSlot *slot, const void *scope, Text name,
                                uint64_t key)
{
    Symbol *symbol = symbols_unlisted(table, name);
    symbol->scope = scope;
    *slot = (SymbolSlot){key, symbol};
    *VECTOR_ADD(&table->all) = symbol;
    if (table->all.count >= table->mask / 8 * 5) {
        grow(table);
    }
    return symbol;
}

static NOT_INLINED FLATTENED Symbol *add(SymbolTable *table, SymbolSlot *slot, const void *scope,
                                         Text name, uint64_t key)
{
    return fill_slot(table, slot, scope, name, key);
}

NOT_INLINED Symbol *symbols_intern(SymbolTable *table, const void *scope, Text name)
{
    const uint64_t key = name_key(scope, name);
    SymbolSlot *slot = probe(table, scope, name, key);
    Symbol *symbol = slot->symbol;
    if (!symbol) {
        return add(table, slot, scope, name, key);
    }
    if (symbol->kind == SYMBOL_UNDEFINED && !symbol->any_case &&
        differing_bits(symbol->name, name.start, name.length)) {
        memcpy(symbol->name, name.start, name.length); /* so it has its definition's spelling */
        symbol->outdates_tokens = true;
    }
    return symbol;
}

NOT_INLINED Symbol *symbols_find(const SymbolTable *table, const void *scope, Text name)
{
    name.length = name.length > table->name_length && table->name_length < LIMIT_NAME_LENGTH
                      ? table->name_length
                      : name.length;
    return name.length ? probe(table, scope, name, name_key(scope, name))->symbol : NULL;
}

/* There are some 650, so this is a good part of the time that a small source takes. */
FLATTENED Symbol *symbols_add_keyword(SymbolTable *table, const char *name, Keyword keyword)
{
    const Text text = text_of(name);
    const uint64_t key = name_key(NULL, text);
    SymbolSlot *slot = probe(table, NULL, text, key);
    Symbol *symbol = slot->symbol ? slot->symbol : fill_slot(table, slot, NULL, text, key);
    symbol->keyword = keyword;
    symbol->any_case = true;
    return symbol;
}

Symbol *symbols_forget(SymbolTable *table, Symbol *symbol)
{
    Text name = symbol_name(symbol);
    const uint64_t key = name_key(symbol->scope, name);
    Symbol *fresh = add(table, probe(table, symbol->scope, name, key), symbol->scope, name, key);
    symbol->scope = &forgotten;
    return fresh;
}

void symbols_start(SymbolTable *table, Arena *arena)
{
    *table = (SymbolTable){.arena = arena, .name_length = LIMIT_NAME_LENGTH};
    grow(table);
}

void symbols_free(SymbolTable *table)
{
    checked_free(table->slots);
    VECTOR_FREE(&table->all);
}

const char *symbol_kind_name(const Symbol *symbol)
{
    static const char *const names[] = {
        [SYMBOL_UNDEFINED] = "undefined name",
        [SYMBOL_LABEL] = "label",
        [SYMBOL_NUMBER] = "number",
        [SYMBOL_EQUATE] = "equate",
        [SYMBOL_EXTERNAL] = "external",
        [SYMBOL_SEGMENT] = "segment",
        [SYMBOL_GROUP] = "group",
        [SYMBOL_TYPE] = "type",
        [SYMBOL_FIELD] = "field",
        [SYMBOL_RECORD_FIELD] = "record field",
        [SYMBOL_TEXT] = "text",
        [SYMBOL_MACRO] = "macro",
        [SYMBOL_CODEMACRO] = "codemacro",
    };
    bool is_variable = symbol->kind == SYMBOL_LABEL && symbol->type && !type_is_code(symbol->type);
    return is_variable ? "variable" : names[symbol->kind];
}

const char *symbol_kind_article(const Symbol *symbol)
{
    return strchr("aeiou", symbol_kind_name(symbol)[0]) ? "an" : "a";
}
