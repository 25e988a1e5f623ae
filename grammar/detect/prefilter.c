/*
 * Finds the next line that may hold one of a few keywords, without reading every character.
 *
 * Each keyword is represented by a stem: "egment" for SEGMENT. That holds five pairs of adjacent
 * letters (eg, gm, me, en, nt), so looking up every fifth pair of the text cannot miss it. Only on
 * a hit is the whole stem compared. ASM386's control lines have no keyword, and are found by their
 * "$" in column 1.
 */
#include "grammar/detect/prefilter.h"

#include "src/support/bits.h"

#include <string.h>

typedef struct {
    size_t pairs; /* in each stem, and so the stride; there may be 32 in all */
    char stems[9][7];
} StemSet;

/*
 * ASM386's keywords are SEGMENT, STACKSEG, CODEMACRO and DEFINE. MASM adds PROC, MACRO, ASSUME and
 * .MODEL, which are shorter. COMMENT may hide any of them.
 */
static const StemSet stem_sets[] = {
    [SEEKING_ASM386] = {5, {"egment", "ackseg", "demacr", "define", "omment"}},
    [SEEKING_ASM386_OR_MASM] = {4,
                                {"egmen", "ckseg", "macro", "efine", "ommen", " proc", "ssume",
                                 "model"}},
};

static const char *next_dollar(Text text, const char *from)
{
    while ((from = memchr(from, '$', (size_t)(text_end(text) - from)))) {
        if (from == text.start || from[-1] == '\n') {
            return from;
        }
        from++;
    }
    return text_end(text);
}

/* A letter stands for both its cases, and a space for any blank. */
static void mark_character(uint32_t table[], char c, uint32_t bit)
{
    table[(uint8_t)c] |= bit;
    table[(uint8_t)ascii_upper(c)] |= bit;
    for (uint8_t blank = '\t'; c == ' ' && blank <= '\r'; blank++) {
        table[blank] |= bit;
    }
}

void prefilter_start(Prefilter *prefilter, Text text, Sought sought)
{
    *prefilter = (Prefilter){text, next_dollar(text, text.start), sought, {0}, {0}};
    const StemSet *set = &stem_sets[sought];
    uint32_t bit = 1;
    for (size_t stem = 0; *set->stems[stem]; stem++) {
        for (size_t pair = 0; pair < set->pairs; pair++, bit <<= 1) {
            mark_character(prefilter->starts_pair, set->stems[stem][pair], bit);
            mark_character(prefilter->ends_pair, set->stems[stem][pair + 1], bit);
        }
    }
}

/* The bits of the pairs that the two characters at `at` make. */
static inline uint32_t pairs_at(const Prefilter *prefilter, const char *at)
{
    return prefilter->starts_pair[(uint8_t)at[0]] & prefilter->ends_pair[(uint8_t)at[1]];
}

/* Whether the pair with this number, found at `at`, has the rest of its stem around it. */
static bool is_in_stem(const Prefilter *prefilter, Text text, size_t at, unsigned number)
{
    const unsigned pairs = (unsigned)stem_sets[prefilter->sought].pairs;
    const unsigned before = number % pairs;
    if (at - before + pairs >= text.length) {
        return false;
    }
    for (unsigned i = 0; i < pairs; i++) {
        if (!(pairs_at(prefilter, text.start + at - before + i) >> (number - before + i) & 1)) {
            return false;
        }
    }
    return true;
}

/* The offset of a letter in the first stem, or the length of the text if it has none. */
static size_t find_stem(const Prefilter *prefilter, Text text)
{
    const size_t stride = stem_sets[prefilter->sought].pairs;
    for (size_t at = stride - 1; at + 1 < text.length; at += stride) {
        for (uint64_t hits = pairs_at(prefilter, text.start + at); hits;
             hits = without_lowest_bit(hits)) {
            if (is_in_stem(prefilter, text, at, lowest_bit(hits))) {
                return at + 1;
            }
        }
    }
    return text.length;
}

const char *prefilter_next_line(Prefilter *prefilter, const char *from)
{
    if (prefilter->dollar < from) {
        prefilter->dollar = next_dollar(prefilter->text, from);
    }
    const char *line = from + find_stem(prefilter, text_between(from, prefilter->dollar));
    while (line > from && line[-1] != '\n') {
        line--;
    }
    return line;
}
