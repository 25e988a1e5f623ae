/*
 * The symbol table. Keywords, macros and symbols share it, so that the lexer learns all there is to
 * know about a word from one lookup.
 */
#ifndef AS386_IR_SYMBOLS_H
#define AS386_IR_SYMBOLS_H

#include "src/diag/source_map.h"
#include "src/ir/name_key.h"
#include "src/ir/type.h"
#include "src/module/module.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/vector.h"

typedef struct Symbol Symbol;
typedef struct Segment Segment;
typedef struct Group Group;
typedef struct Equate Equate;

/*
 * A point in a segment that stays valid while the fragments before it change size; see segment.h.
 */
typedef struct {
    Segment *segment;
    uint32_t fragments; /* how many fragments come before it */
    uint32_t offset;    /* how many fixed bytes come before it */
} Position;

typedef enum SMALL {
    SYMBOL_UNDEFINED,
    SYMBOL_LABEL,  /* of code or data, as its type says; in NASM syntax it has none */
    SYMBOL_NUMBER, /* an equate whose value is a constant */
    SYMBOL_EQUATE,
    SYMBOL_EXTERNAL,
    SYMBOL_SEGMENT,
    SYMBOL_GROUP,
    SYMBOL_TYPE,
    SYMBOL_FIELD,
    SYMBOL_RECORD_FIELD,
    SYMBOL_TEXT,
    SYMBOL_MACRO,
    SYMBOL_CODEMACRO,
} SymbolKind;

/* What a word means to the front end; a token of 0 is no keyword. */
typedef struct {
    uint16_t token;
    uint16_t value;
} Keyword;

/* What LENGTH and SIZE need to know of a variable or a field. */
typedef struct {
    Position end;        /* of a variable: where its line's data ends */
    uint32_t size;       /* of a field, in bytes */
    uint8_t first_bit;   /* of a DBIT field, within its byte */
    bool is_on_stack;    /* the field is a parameter or a LOCAL */
    Equate *first_count; /* the count of a leading DUP, or NULL */
} Extent;

/* A symbol that another module defines. */
typedef struct {
    Symbol *symbol;
    const char *name; /* as the linker knows it */
    Symbol *fallback; /* what the linker uses if no module defines it; or NULL */
    Segment *segment; /* in which it was declared, or NULL */
    uint32_t index;   /* in the module, once pass two has given it one */
    bool tentative;   /* the module may yet define it, and then exports it */
    bool used;
    Meaning meaning; /* as NASM's "extern f:function" states it */
    bool communal;   /* the linker allocates it; the members below describe it */
    bool far;
    uint32_t element_size;
    uint32_t element_count;
    uint32_t alignment;
} External;

struct Symbol {
    const void *scope; /* the procedure or structure that it belongs to, or NULL */
    const Type *type;
    union {
        Symbol *alias; /* while undefined: the symbol to use in its place, or NULL */
        Position position;
        int64_t number; /* also a field's offset */
        struct {
            uint8_t shift;
            uint8_t width;
        } bits;
        Equate *equate;
        External *external;
        Segment *segment;
        Group *group;
        Buffer *text;
        void *macro; /* the front end's */
    } as;
    Extent *extent;
    Location at; /* of its definition */
    Keyword keyword;
    uint32_t trace_index;
    SymbolKind kind;
    Width width;  /* of the code or segment that it was defined in */
    uint8_t pass; /* the one that defined it last */
    uint8_t length;
    Linkage linkage;
    uint8_t front_end_flags;     /* for the front end's own use; the IR never reads them */
    bool assignable : 1;         /* by "=" */
    bool forward_referenced : 1; /* it was used before it was defined */
    bool is_public : 1;
    bool ambiguous : 1;          /* several scopes offer an alias for it */
    bool has_error : 1;          /* its definition had an error, so its uses report none */
    bool any_case : 1;           /* a keyword: found in any case, even where case matters */
    bool framed_by_group : 1;    /* CS, or DS for a variable, holds its group, if it has one */
    bool has_stale_position : 1; /* a label that only an earlier pass has placed */
    bool outdates_tokens;        /* its spelling or keyword has changed; see token_cache.c */
    uint32_t assumption;         /* under --exact; see remember_assumption */
    char name[];
};

typedef struct {
    uint64_t key; /* see name_key.h; 0 for a free slot */
    Symbol *symbol;
} SymbolSlot;

typedef struct {
    Arena *arena;
    VECTOR(Symbol *) all; /* in the order in which they were first named */
    SymbolSlot *slots;    /* a power of two of them; `mask` is one less */
    size_t mask;
    uint8_t shift; /* a slot is picked by the hash's high bits, which are the best mixed */
    bool case_sensitive;
    uint8_t name_length; /* how many characters of a name count */
} SymbolTable;

void symbols_start(SymbolTable *table, Arena *arena);
/*
 * Finds a name, or adds it as undefined. It has 1 to LIMIT_NAME_LENGTH characters. An undefined
 * symbol takes the letter case of each new use, and so ends with that of its definition.
 */
Symbol *symbols_intern(SymbolTable *table, const void *scope, Text name);
/* NULL if the name has not been seen. */
Symbol *symbols_find(const SymbolTable *table, const void *scope, Text name);
Symbol *symbols_add_keyword(SymbolTable *table, const char *name, Keyword keyword);
/* Gives the name to a fresh, undefined symbol, and returns that. Earlier uses keep the old one. */
Symbol *symbols_forget(SymbolTable *table, Symbol *symbol);
/* A symbol that is not in the table; its name only serves in messages. */
Symbol *symbols_unlisted(SymbolTable *table, Text name);
void symbols_free(SymbolTable *table);

/*
 * For a lexer: finds a keyword, or a defined symbol with a short name, without a call. After NULL,
 * use symbols_intern. It reads eight bytes at `word`, however short the word is.
 */
static inline Symbol *symbols_find_short(const SymbolTable *table, const char *word, size_t length)
{
    if (length > SHORT_NAME) {
        return NULL;
    }
    const uint64_t key = padded_name_key(word, length);
    for (size_t i = (size_t)(key_hash(key) >> table->shift);; i = (i + 1) & table->mask) {
        const SymbolSlot *slot = &table->slots[i];
        if (slot->key == key) {
            Symbol *symbol = slot->symbol;
            /* An undefined symbol may need respelling, and the key ignores case. */
            const bool is_match =
                symbol->any_case || (symbol->kind != SYMBOL_UNDEFINED && !table->case_sensitive);
            return is_match ? symbol : NULL;
        }
        if (!slot->key) {
            return NULL;
        }
    }
}

static inline Text symbol_name(const Symbol *symbol)
{
    return (Text){symbol->name, symbol->length};
}

/* The symbol itself if it is defined, and otherwise its alias, which may be undefined too. */
static inline Symbol *follow_alias(Symbol *symbol)
{
    while (symbol->kind == SYMBOL_UNDEFINED && symbol->as.alias && !symbol->ambiguous) {
        symbol = symbol->as.alias;
    }
    return symbol;
}

/* For messages and listings: "label", "variable", "segment", ... */
const char *symbol_kind_name(const Symbol *symbol);
/* "a" or "an", to go before that. */
const char *symbol_kind_article(const Symbol *symbol);

#endif
