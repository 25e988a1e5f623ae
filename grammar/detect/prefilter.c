/*
 * Finds the next line that may hold one of a few keywords, without reading every character.
 *
 * Each keyword is represented by a stem: "segment" holds six pairs of adjacent letters (se, eg, gm,
 * me, en, nt), so looking up every sixth pair of the text cannot miss it. Only on a hit is the
 * whole stem compared. ASM386's control lines have no keyword, and are found by their "$" in
 * column 1.
 */
#include "grammar/detect/prefilter.h"

#include "src/support/compiler.h"

#include <string.h>

typedef struct {
    size_t pairs; /* in each stem, and so the stride; all the stems may have 64 between them */
    char stems[10][8];
} StemSet;

/*
 * ASM386's keywords are SEGMENT, STACKSEG, CODEMACRO and DEFINE. The others are PROC, MACRO,
 * ASSUME, .MODEL and IDEAL, which are shorter. COMMENT may hide any of them.
 */
static const StemSet stem_sets[] = {
    [SEEKING_ASM386] = {6,
                        {"segment", "tackseg", "demacro", "%define", "*define", " define",
                         "comment"}},
    [SEEKING_STRONG] = {4,
                        {"egmen", "ckseg", "macro", "efine", "ommen", " proc", "ssume", "model",
                         "ideal"}},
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
static void mark_character(uint64_t table[], char c, uint64_t bit)
{
    table[(uint8_t)c] |= bit;
    table[(uint8_t)ascii_upper(c)] |= bit;
    for (uint8_t blank = '\t'; c == ' ' && blank <= '\r'; blank++) {
        table[blank] |= bit;
    }
}

void prefilter_seek(Prefilter *prefilter, Sought sought)
{
    *prefilter = (Prefilter){prefilter->text, prefilter->dollar, sought, 0, {0}, {0}};
    const StemSet *set = &stem_sets[sought];
    uint64_t bit = 1;
    for (size_t stem = 0; *set->stems[stem]; stem++) {
        prefilter->first_pairs |= bit;
        for (size_t pair = 0; pair < set->pairs; pair++, bit <<= 1) {
            mark_character(prefilter->starts_pair, set->stems[stem][pair], bit);
            mark_character(prefilter->ends_pair, set->stems[stem][pair + 1], bit);
        }
    }
}

void prefilter_start(Prefilter *prefilter, Text text)
{
    prefilter->text = text;
    prefilter->dollar = next_dollar(text, text.start);
    prefilter_seek(prefilter, SEEKING_STRONG);
}

/* The bits of the pairs that the two characters at `at` make. */
static inline uint64_t pairs_at(const Prefilter *prefilter, const char *at)
{
    return prefilter->starts_pair[(uint8_t)at[0]] & prefilter->ends_pair[(uint8_t)at[1]];
}

/*
 * Whether any of the pairs found at `at` has the rest of its stem around it. Each is followed back
 * to the first pair of its stem, and from there to the last.
 */
static NOT_INLINED bool is_in_stem(const Prefilter *prefilter, Text text, size_t at, uint64_t pairs)
{
    const size_t length = stem_sets[prefilter->sought].pairs;
    const uint64_t firsts = prefilter->first_pairs;
    for (; pairs; at--) {
        uint64_t matches = at + length < text.length ? pairs & firsts : 0;
        for (size_t i = 1; matches && i < length; i++) {
            matches = matches << 1 & pairs_at(prefilter, text.start + at + i);
        }
        if (matches) {
            return true;
        }
        pairs &= ~firsts;
        pairs = pairs ? pairs >> 1 & pairs_at(prefilter, text.start + at - 1) : 0;
    }
    return false;
}

/* A quick test that most hits fail: a pair starts its stem, or the right letter precedes it. */
static inline bool may_be_in_stem(const Prefilter *prefilter, const char *at, uint64_t pairs)
{
    return pairs & (prefilter->first_pairs | prefilter->starts_pair[(uint8_t)at[-1]] << 1);
}

/* The offset of a letter in the first stem, or the length of the text if it has none. */
static size_t find_stem(const Prefilter *prefilter, Text text)
{
    const size_t stride = stem_sets[prefilter->sought].pairs;
    const size_t last = text.length ? text.length - 1 : 0;
    UNROLLED
    for (size_t probes = last / stride, at = stride - 1; probes; probes--, at += stride) {
        const uint64_t pairs = pairs_at(prefilter, text.start + at);
        if (pairs && may_be_in_stem(prefilter, text.start + at, pairs) &&
            is_in_stem(prefilter, text, at, pairs)) {
            return at + 1;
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
