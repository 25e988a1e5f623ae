/*
 * Walks two readings of a source side by side, one line at a time.
 *
 * Bytes alone do not tell. An instruction may have another encoding, even of another length, and
 * then every later label moves. So instructions are compared by what they do (same_instruction.c),
 * and two addresses agree if they point to the same byte of the same line.
 */
#include "src/api/compare.h"

#include "encoding/decoder.h"
#include "src/api/same_instruction.h"
#include "src/explain/decode/disassemble.h"
#include "src/module/module_query.h"
#include "src/support/limits.h"
#include "src/support/wrapping.h"

#include <limits.h>

enum { MAX_SHOWN_BYTES = 8 };

/* What one source line became, with the lines of the macros that it calls. */
typedef struct {
    const SourceFile *file;
    const TracedRange *ranges;
    uint32_t range_count;
    uint32_t line;
    uint32_t offset;
    uint32_t length;
    bool names_symbol;
} LineOutput;

/* One reading, laid out for comparison. */
typedef struct {
    const Module *module;
    ModuleSegment segment;
    VECTOR(LineOutput) outputs;
    Buffer bytes; /* from the segment's origin on, with zeros in the fields of fixups */
    int64_t base; /* the address of offset 0: NASM's ORG sets this, where Intel's skips offsets */
} Side;

/* The same line in both readings. One that only one of them assembles is empty in the other. */
typedef struct {
    LineOutput of[2];
} LinePair;

typedef struct {
    Side sides[2];
    VECTOR(LinePair) pairs;
} Comparison;

static void collect_lines(Sources *sources, const Trace *trace, Side *side)
{
    uint32_t use = 0;
    VECTOR_EACH(const TracedRange, range, &trace->ranges) {
        const FileLine place = sources_line(sources, range->at);
        LineOutput *last = side->outputs.count ? VECTOR_LAST(&side->outputs) : NULL;
        if (!last || last->file != place.file || last->line != place.line ||
            last->offset + last->length != range->offset) {
            last = VECTOR_ADD(&side->outputs);
            *last = (LineOutput){
                .file = place.file, .ranges = range, .line = place.line, .offset = range->offset};
        }
        last->range_count += range->cause != CAUSE_KEPT_LENGTH;
        last->length += range->length;
        for (; use < trace->uses.count && trace->uses.items[use].line <= range->line; use++) {
            last->names_symbol |= trace->uses.items[use].line == range->line;
        }
    }
}

static void flatten_chunks(Side *side)
{
    VECTOR_EACH(const Chunk, chunk, &side->segment.chunks) {
        size_t at = chunk->offset - side->segment.origin;
        const uint64_t end = at + chunk_size(chunk);
        if (end > LIMIT_IMAGE_BYTES) {
            return;
        }
        if (end > side->bytes.length) {
            buffer_fill(&side->bytes, 0, (size_t)end - side->bytes.length);
        }
        for (; at < end; at += chunk->length) {
            memcpy(side->bytes.bytes + at, chunk->bytes, chunk->length);
        }
    }
}

static void start_side(Sources *sources, Reading reading, Side *side)
{
    side->module = reading.module;
    side->base = reading.module->linear_origin;
    if (reading.module->segments.count) {
        side->segment = reading.module->segments.items[0];
    }
    collect_lines(sources, reading.trace, side);
    flatten_chunks(side);
}

static uint8_t byte_at(const Side *side, uint32_t offset)
{
    const size_t at = offset - side->segment.origin;
    return at < side->bytes.length ? side->bytes.bytes[at] : 0;
}

/* Which side's next line comes first. Across files that is unknown, and an empty one goes first. */
static unsigned earlier_side(const LineOutput *first, const LineOutput *second)
{
    if (!first || !second) {
        return !first;
    }
    return first->file == second->file ? second->line < first->line : !second->length;
}

static void pair_lines(Comparison *comparison)
{
    uint32_t done[2] = {0, 0};
    for (;;) {
        const LineOutput *next[2];
        for (unsigned i = 0; i < 2; i++) {
            const Side *side = &comparison->sides[i];
            next[i] = done[i] < side->outputs.count ? &side->outputs.items[done[i]] : NULL;
        }
        if (!next[0] && !next[1]) {
            return;
        }
        if (next[0] && next[1] && next[0]->file == next[1]->file &&
            next[0]->line == next[1]->line) {
            *VECTOR_ADD(&comparison->pairs) = (LinePair){{*next[0], *next[1]}};
            done[0]++;
            done[1]++;
            continue;
        }
        const unsigned alone = earlier_side(next[0], next[1]);
        if (next[alone]->length) {
            LinePair pair = {0};
            pair.of[alone] = *next[alone];
            pair.of[!alone].offset = next[!alone] ? next[!alone]->offset : 0;
            *VECTOR_ADD(&comparison->pairs) = pair;
        }
        done[alone]++;
    }
}

/*
 * Whether an offset in each reading gives the same byte of the same line, or outside the program,
 * the same address.
 */
static bool same_place(const Comparison *comparison, int64_t first, int64_t second)
{
    const Side *sides = comparison->sides;
    const bool is_outside =
        first < sides[0].segment.origin || first > (int64_t)sides[0].segment.size;
    if (is_outside && first + sides[0].base == second + sides[1].base) {
        return true;
    }
    uint32_t low = 0; /* finds the last line that starts at or before the first offset */
    for (uint32_t high = comparison->pairs.count; high - low > 1;) {
        const uint32_t middle = low + (high - low) / 2;
        if (comparison->pairs.items[middle].of[0].offset <= first) {
            low = middle;
        } else {
            high = middle;
        }
    }
    const LineOutput *a = &comparison->pairs.items[low].of[0];
    const LineOutput *b = &comparison->pairs.items[low].of[1];
    return first - a->offset == second - b->offset ||
           (first >= a->offset + a->length &&
            first - a->offset - a->length == second - b->offset - b->length);
}

typedef struct {
    const Fixup *items;
    uint32_t count;
} FixupRun;

static FixupRun fixups_in(const Side *side, const LineOutput *output)
{
    const Fixup *all = side->segment.fixups.items;
    uint32_t low = 0;
    for (uint32_t high = side->segment.fixups.count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (all[middle].offset < output->offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    uint32_t end = low;
    while (end < side->segment.fixups.count && all[end].offset - output->offset < output->length) {
        end++;
    }
    return (FixupRun){end > low ? all + low : NULL, end - low};
}

/* The address that a jump goes to, if it needs no symbol from another module. */
static bool find_target(const Side *side, const LineOutput *output, int64_t *offset)
{
    const TracedRange *range = output->ranges;
    const Operand *target = range->detail->instruction.operands;
    if (range->kind != RANGE_INSTRUCTION || !range->detail->instruction.operand_count ||
        target->kind != OPERAND_TARGET) {
        return false;
    }
    const FixupRun fixups = fixups_in(side, output);
    if (!fixups.count) {
        *offset = wrapping_add(range->offset, target->value);
        return true;
    }
    *offset = wrapping_subtract(fixups.items->address.addend, side->base);
    return fixups.items->address.target.kind == REFER_NONE;
}

static Likeness compare_addresses(const Comparison *comparison, const LinePair *pair)
{
    const Side *sides = comparison->sides;
    int64_t targets[2];
    if (find_target(&sides[0], &pair->of[0], &targets[0]) &&
        find_target(&sides[1], &pair->of[1], &targets[1])) {
        return same_place(comparison, targets[0], targets[1]) ? SAME_INSTRUCTION : OTHER_VALUES;
    }
    const FixupRun first = fixups_in(&sides[0], &pair->of[0]);
    const FixupRun second = fixups_in(&sides[1], &pair->of[1]);
    if (first.count != second.count) {
        return OTHER_VALUES;
    }
    for (uint32_t i = 0; i < first.count; i++) {
        const Fixup *a = &first.items[i];
        const Fixup *b = &second.items[i];
        if (a->kind != b->kind || a->relative != b->relative ||
            a->address.target.kind != b->address.target.kind) {
            return OTHER_INSTRUCTION;
        }
        if (a->address.target.kind == REFER_SEGMENT
                ? !same_place(comparison, a->address.addend, b->address.addend)
                : a->address.addend != b->address.addend) {
            return OTHER_VALUES;
        }
    }
    return SAME_INSTRUCTION;
}

/* A byte with its fixup applied, as it is in a flat file. */
static uint8_t linked_byte(const Side *side, FixupRun fixups, uint32_t offset)
{
    for (uint32_t i = 0; i < fixups.count && fixups.items[i].offset <= offset; i++) {
        const Fixup *fixup = &fixups.items[i];
        const uint32_t end = fixup->offset + fixup_size(fixup->kind);
        if (offset < end) {
            int64_t value = fixup->address.addend;
            value += fixup->address.target.kind == REFER_SEGMENT ? side->base : 0;
            value -= fixup->relative ? side->base + end : 0;
            return (uint8_t)((uint64_t)value >> (offset - fixup->offset) * CHAR_BIT);
        }
    }
    return byte_at(side, offset);
}

static bool is_single(const LineOutput *output, RangeKind kind)
{
    return output->range_count == 1 && output->ranges->kind == kind;
}

static Likeness compare_contents(const Comparison *comparison, const LinePair *pair)
{
    const LineOutput *a = &pair->of[0];
    const LineOutput *b = &pair->of[1];
    if (is_single(a, RANGE_PADDING) && is_single(b, RANGE_PADDING)) {
        return SAME_INSTRUCTION;
    }
    if (is_single(a, RANGE_INSTRUCTION) && is_single(b, RANGE_INSTRUCTION)) {
        return compare_instructions(&a->ranges->detail->instruction,
                                    &b->ranges->detail->instruction);
    }
    if (a->length != b->length) {
        return OTHER_INSTRUCTION;
    }
    for (uint32_t i = 0; i < a->length && i < LIMIT_IMAGE_BYTES; i++) {
        if (byte_at(&comparison->sides[0], a->offset + i) !=
            byte_at(&comparison->sides[1], b->offset + i)) {
            return OTHER_VALUES;
        }
    }
    return SAME_INSTRUCTION;
}

static Likeness compare_pair(const Comparison *comparison, const LinePair *pair)
{
    const Likeness contents = compare_contents(comparison, pair);
    if (contents == OTHER_INSTRUCTION || !pair->of[0].length || !pair->of[1].length) {
        return contents;
    }
    const Likeness addresses = compare_addresses(comparison, pair);
    return addresses > contents ? addresses : contents;
}

/* "jz $+4" may have the same bytes in both readings, and differ only in what it skips. */
static void describe_target(const Side *side, const LineOutput *jump, Buffer *out)
{
    int64_t target;
    if (!find_target(side, jump, &target)) {
        return;
    }
    VECTOR_EACH(const LineOutput, output, &side->outputs) {
        if (target >= output->offset && target - output->offset < output->length) {
            buffer_printf(out, ", %s line %u", target == output->offset ? "to" : "into",
                          output->line);
            return;
        }
    }
}

static void describe(const Side *side, const LineOutput *output, Buffer *out)
{
    if (!output->length || output->ranges->kind == RANGE_PADDING) {
        buffer_printf(out, output->length ? "%u bytes of padding" : "no bytes", output->length);
        return;
    }
    const FixupRun fixups = fixups_in(side, output);
    uint8_t bytes[MAX_ENCODED];
    const uint32_t count = output->length < MAX_ENCODED ? output->length : MAX_ENCODED;
    for (uint32_t i = 0; i < count; i++) {
        bytes[i] = linked_byte(side, fixups, output->offset + i);
    }
    const bool is_code = output->ranges->kind == RANGE_INSTRUCTION;
    const uint32_t shown = is_code || count < MAX_SHOWN_BYTES ? count : MAX_SHOWN_BYTES;
    for (uint32_t i = 0; i < shown; i++) {
        buffer_printf(out, i ? " %02X" : "%02X", bytes[i]);
    }
    buffer_printf(out, "%s", shown < output->length ? " ..." : "");
    Machine machine = output->ranges->detail->instruction.machine;
    machine.style = STYLE_NASM; /* one notation for both, in which memory always has brackets */
    Instruction instruction;
    Encoding encoding;
    if (is_code && decode(machine, bytes, count, &instruction, &encoding) == DECODED) {
        buffer_printf(out, " (");
        spell_instruction(out, &instruction);
        describe_target(side, output, out);
        buffer_printf(out, "%s%s)", encoding.length < count ? ", and more" : "",
                      machine.width == WIDTH_32 ? ", in 32-bit code" : "");
    }
}

static int64_t address_gap(const Comparison *comparison, const LinePair *pair)
{
    return pair->of[0].offset + comparison->sides[0].base -
           (pair->of[1].offset + comparison->sides[1].base);
}

/*
 * A line that differs only in the value of a symbol, as "mov cx, length" may, is often the effect
 * of a later line whose size differs. Then that later line is the one to show. `*is_moved` tells
 * that the line is at another address, for no reason but ORG.
 */
static const LinePair *first_difference(const Comparison *comparison, bool *is_moved)
{
    const LinePair *effect = NULL;
    const LinePair *moved = NULL;
    int64_t gap = 0;
    VECTOR_EACH(const LinePair, pair, &comparison->pairs) {
        const LineOutput *a = &pair->of[0];
        const LineOutput *b = &pair->of[1];
        if (!moved && a->length && b->length && address_gap(comparison, pair) != gap) {
            moved = pair;
        }
        const Likeness likeness = compare_pair(comparison, pair);
        if (moved && !is_single(a, RANGE_PADDING)) {
            continue; /* of the later lines, only an ORG can be the cause */
        }
        if (likeness == OTHER_VALUES && a->names_symbol) {
            effect = effect ? effect : pair;
        } else if (likeness != SAME_INSTRUCTION) {
            return effect && a->length == b->length ? effect : pair;
        }
        gap += (int64_t)a->length - b->length;
    }
    *is_moved = moved != NULL;
    return moved ? moved : effect;
}

bool find_difference(Sources *sources, Reading first, Reading second, Difference *difference)
{
    Comparison comparison = {0};
    start_side(sources, first, &comparison.sides[0]);
    start_side(sources, second, &comparison.sides[1]);
    pair_lines(&comparison);
    bool is_moved = false;
    const LinePair *pair = first_difference(&comparison, &is_moved);
    for (unsigned i = 0; i < 2; i++) {
        Side *side = &comparison.sides[i];
        if (is_moved) {
            const int64_t address = side->base + pair->of[i].offset;
            buffer_printf(&difference->meanings[i], "at address %04llXh",
                          (unsigned long long)address);
        } else if (pair) {
            describe(side, &pair->of[i], &difference->meanings[i]);
        }
        if (pair && pair->of[i].ranges) {
            difference->at = sources_outside_macros(sources, pair->of[i].ranges->at);
        }
        VECTOR_FREE(&side->outputs);
        buffer_free(&side->bytes);
    }
    const bool differs = pair != NULL;
    VECTOR_FREE(&comparison.pairs);
    return differs;
}
