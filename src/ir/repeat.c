/*
 * DUP and TIMES. One copy is added to the segment and examined. If it is constant bytes or empty
 * space, it is taken back and becomes the pattern of a single fragment, whose count can wait for
 * relaxation: "times 510-($-$$) db 0" costs one fragment. If it holds an address or a jump, each
 * copy is added in turn, and the count is needed at once.
 */
#include "src/ir/build.h"

#include "src/expr/evaluate.h"
#include "src/ir/speculation.h"
#include "src/ir/trace_builder.h"
#include "src/support/limits.h"

enum {
    LARGEST_WRITTEN_OUT = 256,   /* up to this many bytes, copies cost less than a fragment */
    LARGEST_FLATTENED = 1 << 16, /* the largest nested DUP that becomes one pattern */
    WORK_OF_A_COPY = 64,         /* counted against the limit on expanded text */
};

static void truncate_segment(Program *program, Position before)
{
    Segment *segment = before.segment;
    program->fixed_bytes -= segment->bytes.length - before.offset;
    segment->bytes.length = before.offset;
    segment->fragments.count = before.fragments;
}

typedef enum { COPY_IS_SPACE, COPY_IS_BYTES, COPY_IS_UNRESOLVED } CopyKind;

/* Looks at what one copy added to the segment, from `start` on. */
static CopyKind classify_copy(Position start, int64_t size)
{
    const Segment *segment = start.segment;
    bool has_bytes = segment->bytes.length > start.offset;
    for (uint32_t i = start.fragments; i < segment->fragments.count; i++) {
        const Fragment *fragment = &segment->fragments.items[i];
        if (fragment->kind != FRAGMENT_REPETITION || !fragment->size_is_final) {
            return COPY_IS_UNRESOLVED;
        }
        has_bytes |= fragment->as.repetition->pattern != NULL;
    }
    if (!has_bytes) {
        return COPY_IS_SPACE;
    }
    return segment->fragments.count == start.fragments || size <= LARGEST_FLATTENED
               ? COPY_IS_BYTES
               : COPY_IS_UNRESOLVED;
}

/* Makes one pattern of a copy's fixed bytes and inner repetitions. Reserved space becomes zeros. */
static const uint8_t *flatten_copy(Program *program, Position start, size_t size)
{
    const Segment *segment = start.segment;
    uint8_t *pattern = arena_allocate(&program->arena, size);
    uint8_t *to = pattern;
    size_t from = start.offset;
    for (uint32_t i = start.fragments; i <= segment->fragments.count; i++) {
        bool is_fragment = i < segment->fragments.count;
        size_t until = is_fragment ? segment->fragments.items[i].offset : segment->bytes.length;
        if (until > from) {
            memcpy(to, segment->bytes.bytes + from, until - from);
        }
        to += until - from;
        from = until;
        const Repetition *inner = is_fragment ? segment->fragments.items[i].as.repetition : NULL;
        for (int64_t copy = 0; inner && inner->pattern && copy < inner->count; copy++) {
            memcpy(to + (uint64_t)copy * inner->unit, inner->pattern, (size_t)inner->unit);
        }
        to += inner ? repetition_size(inner) : 0;
    }
    return pattern;
}

/* Appends the other count - 1 copies as fixed bytes. */
static void write_out(Program *program, Position start, size_t size, int64_t count, Location at)
{
    uint8_t copies[LARGEST_WRITTEN_OUT];
    size_t length = size * (size_t)(count - 1);
    for (size_t i = 0; i < length; i++) {
        copies[i] = i < size ? start.segment->bytes.bytes[start.offset + i] : copies[i - size];
    }
    add_bytes(program, copies, length, at);
}

static void report_negative_count(Program *program, int64_t count, uint64_t unit, Location at)
{
    uint64_t excess = (0 - (uint64_t)count) * (unit ? unit : 1);
    report_error(program->diagnostics, at,
                 "the TIMES or DUP count is negative (%lld): if this is padding, the code before "
                 "it is %llu byte%s too long; shorten it, or move some of it after the padding",
                 (long long)count, (unsigned long long)excess, plural(excess));
}

bool repetition_count(Program *program, Repetition *repetition, DiagnosticMode mode)
{
    Value count = {.number = repetition->count};
    bool found =
        !repetition->count_expression.count ||
        evaluate_number(program, repetition->context, repetition->count_expression, mode, &count);
    if (found && count.number < 0 && mode == REPORT) {
        report_negative_count(program, count.number, repetition->unit,
                              repetition->count_expression.at);
    }
    repetition->count = found && count.number > 0 ? count.number : 0;
    return found && count.number >= 0;
}

static void add_one_by_one(Program *program, Expression count, AddCopy add_copy, void *body)
{
    int64_t copies = 0;
    if (speculate(program, count, SPECULATE_NUMBER, &copies) && copies < 0) {
        report_negative_count(program, copies, 1, count.at);
    }
    for (int64_t i = 0; i < copies && !diagnostics_full(program->diagnostics); i++) {
        program->repeated_work += WORK_OF_A_COPY;
        if (program->repeated_work > LIMIT_EXPANDED_BYTES) {
            report_fatal(program->diagnostics, count.at,
                         "the repeat count is over the limit of %d for data or code that must be "
                         "assembled copy by copy",
                         LIMIT_EXPANDED_BYTES / WORK_OF_A_COPY);
            return;
        }
        add_copy(body);
    }
}

static void add_pattern(Program *program, Repetition repetition, Expression count, bool known)
{
    if (!known) {
        repetition.count_expression = expression_keep(program, count);
        repetition.context = program_keep_context(program);
    }
    Fragment *fragment =
        add_fragment(program, FRAGMENT_REPETITION, repetition_size(&repetition), known, count.at);
    fragment->as.repetition = arena_copy(&program->arena, &repetition, sizeof repetition);
}

void add_repetition(Program *program, Expression count, AddCopy add_copy, void *body, bool varies)
{
    const Position before = program_here(program);
    const uint32_t ranges = program->ranges.count;
    Value copies;
    bool known = evaluate_number(program, program->context, count, SILENT, &copies) &&
                 copies.resolution == RESOLVED && copies.number >= 0;
    if (known && copies.number == 0) {
        return;
    }
    add_copy(body);
    if (known && copies.number == 1) {
        return;
    }
    Position end = program_here(program);
    int64_t size = position_address(end) - position_address(before);
    CopyKind kind = varies ? COPY_IS_UNRESOLVED : classify_copy(before, size);
    if (kind == COPY_IS_UNRESOLVED) {
        truncate_segment(program, before);
        program->ranges.count = ranges;
        add_one_by_one(program, count, add_copy, body);
        return;
    }
    if (known && kind == COPY_IS_BYTES && end.fragments == before.fragments &&
        copies.number <= LARGEST_WRITTEN_OUT / size) {
        write_out(program, before, (size_t)size, copies.number, count.at);
    } else {
        Repetition repetition = {.count = copies.number > 0 ? copies.number : 0,
                                 .unit = (uint64_t)size};
        repetition.pattern =
            kind == COPY_IS_BYTES ? flatten_copy(program, before, (size_t)size) : NULL;
        truncate_segment(program, before);
        add_pattern(program, repetition, count, known);
    }
    if (program->ranges.count > ranges) {
        const bool is_code = program->ranges.items[ranges].kind == RANGE_INSTRUCTION;
        program->ranges.count = ranges; /* the copies are traced as one block */
        trace_range(program, RANGE_DATA, before, count.at);
        VECTOR_LAST(&program->ranges)->copy_length = is_code ? (uint8_t)size : 0;
    }
}
