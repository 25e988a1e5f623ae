/*
 * Hard-coded distances. A label, or "$", plus a number depends on the sizes of the instructions
 * that the number spans, and as386's shortest forms may not be the ones counted:
 *
 *         jc   $+5        ; over 2 bytes of JC and 3 of JMP, to Intel and to MASM 5
 *         jmp  away       ; but as386 would make this 2
 *         inc  ax
 *
 * So each such distance is counted again with the original assembler's sizes
 * (src/lower/exact/sizes.c). In Intel's syntax and MASM 5's, the instructions on the way get those
 * sizes. In MASM 6's, which may well be a source for MASM 5, there is a warning if the count ends
 * elsewhere. In every syntax, a jump into the middle of an instruction draws a warning.
 *
 * Pass one forgets where the instructions of fixed bytes start. Few sources have such distances, so
 * those that do are read again, with a list of instructions kept: in their second pass if they have
 * one, or else in a run of its own (src/api/stages.c).
 */
#include "src/layout/counted.h"

#include "src/layout/counted_distances.h"
#include "src/lower/assume.h"
#include "src/lower/exact/sizes.h"

enum {
    MAX_JUMP_COUNT = 1024, /* nobody counts further by hand */
    MAX_OTHER_COUNT = 127, /* beyond it, "OFFSET start + 100h" means a buffer or a relocation */
};

/* An instruction, at its present address. */
typedef struct {
    const PendingRange *range;
    int64_t start;
    int64_t end;
    OriginalSize original; /* all zero until it is needed */
} Placed;

typedef struct {
    Program *program;
    Distances distances;
    VECTOR(Placed) instructions; /* by segment, and then by address */
} Survey;

/* Where a distance leads with the original sizes. */
typedef struct {
    int64_t address; /* of that same place, with the present sizes */
    uint32_t first;  /* the instructions that it spans: from this one ... */
    uint32_t end;    /* ... to before this one */
    bool is_inside;  /* it ends within an instruction, or its NOPs */
} Recount;

static int compare_places(const Segment *a, int64_t in_a, const Segment *b, int64_t in_b)
{
    if (a != b) {
        return (uintptr_t)a < (uintptr_t)b ? -1 : 1;
    }
    return (in_a > in_b) - (in_a < in_b);
}

static int compare_placed(const void *first, const void *second)
{
    const Placed *a = first;
    const Placed *b = second;
    return compare_places(a->range->start.segment, a->start, b->range->start.segment, b->start);
}

/* It is, unless the source goes back to a segment or an address. */
static bool is_in_order(const Survey *survey)
{
    for (uint32_t i = 1; i < survey->instructions.count; i++) {
        if (compare_placed(&survey->instructions.items[i - 1], &survey->instructions.items[i]) >
            0) {
            return false;
        }
    }
    return true;
}

static Survey take_survey(Program *program)
{
    Survey survey = {.program = program, .distances = find_counted_distances(program)};
    VECTOR_RESERVE(&survey.instructions, program->ranges.count);
    VECTOR_EACH(const PendingRange, range, &program->ranges) {
        if (range->instruction) {
            *VECTOR_ADD(&survey.instructions) = (Placed){.range = range,
                                                         .start = position_address(range->start),
                                                         .end = position_address(range->end)};
        }
    }
    if (!is_in_order(&survey)) {
        qsort(survey.instructions.items, survey.instructions.count, sizeof(Placed), compare_placed);
    }
    return survey;
}

static void free_survey(Survey *survey)
{
    VECTOR_FREE(&survey->distances);
    VECTOR_FREE(&survey->instructions);
}

/* The index of the first instruction that starts at an address, or after it. */
static uint32_t first_from(const Survey *survey, const Segment *segment, int64_t address)
{
    uint32_t low = 0;
    for (uint32_t high = survey->instructions.count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        const Placed *placed = &survey->instructions.items[middle];
        if (compare_places(placed->range->start.segment, placed->start, segment, address) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* NULL if the index is past either end of the segment's instructions. */
static Placed *instruction_in(const Survey *survey, const Segment *segment, uint32_t index)
{
    Placed *placed = index < survey->instructions.count ? &survey->instructions.items[index] : NULL;
    return placed && placed->range->start.segment == segment ? placed : NULL;
}

static bool lower_placed(const Survey *survey, const Placed *placed, Lowering *lowering)
{
    lowering_start(lowering, survey->program, placed->range->instruction, placed->range->start);
    return lower_instruction(lowering);
}

static uint8_t original_length(const Survey *survey, Placed *placed)
{
    Lowering lowering;
    if (!placed->original.length) {
        const uint8_t length = (uint8_t)(placed->end - placed->start);
        placed->original = lower_placed(survey, placed, &lowering)
                               ? original_size(&lowering)
                               : (OriginalSize){length, length, false};
    }
    return placed->original.length;
}

/* Counts on from `count->address`. Data between the instructions has one size to everyone. */
static void count_forward(const Survey *survey, const Segment *segment, int64_t left,
                          Recount *count)
{
    Placed *placed;
    while ((placed = instruction_in(survey, segment, count->end)) &&
           left > placed->start - count->address) {
        left -= placed->start - count->address;
        count->end++;
        count->address = placed->end;
        if (left < original_length(survey, placed)) {
            count->is_inside = true;
            if (left < placed->original.code_length) {
                const int64_t last = placed->end - 1;
                count->address = placed->start + left < last ? placed->start + left : last;
            }
            return; /* from among the NOPs, the next instruction is what runs */
        }
        left -= placed->original.length;
    }
    count->address += left;
}

/* False if the distance leaves its segment, or is too long to be a count of instructions. */
static bool recount(const Survey *survey, const Distance *distance, Recount *count)
{
    const Segment *segment = distance->segment;
    const uint32_t from = first_from(survey, segment, distance->start);
    int64_t left = distance->count;
    if (llabs(left) > (distance->is_jump ? MAX_JUMP_COUNT : MAX_OTHER_COUNT)) {
        return false;
    }
    *count = (Recount){.address = distance->start, .first = from};
    for (; left < 0; count->first--) { /* back to an instruction at or before the end */
        Placed *placed = instruction_in(survey, segment, count->first - 1);
        if (!placed) {
            return false;
        }
        left += count->address - placed->end + original_length(survey, placed);
        count->address = placed->start;
    }
    count->end = count->first;
    count_forward(survey, segment, left, count);
    count->end = count->end > from ? count->end : from;
    return count->address <= position_address(segment_end((Segment *)segment));
}

/* The instruction in whose middle a distance ends, or NULL. The NOPs after one do not count. */
static const Placed *instruction_entered(const Survey *survey, const Distance *distance)
{
    const int64_t target = distance->start + distance->count;
    const uint32_t next = first_from(survey, distance->segment, target);
    const Placed *placed = instruction_in(survey, distance->segment, next - 1);
    const Placed *following = instruction_in(survey, distance->segment, next);
    Lowering lowering;
    if (!placed || target >= placed->end || (following && following->start == target) ||
        !lower_placed(survey, placed, &lowering)) {
        return NULL;
    }
    int64_t end = placed->start;
    for (unsigned i = 0; i <= lowering.main_index; i++) {
        end += lowering.output[i].encoding.length;
    }
    return target < end ? placed : NULL;
}

static bool has_other_size(const Placed *placed)
{
    return placed->original.length != placed->end - placed->start;
}

/*
 * No assembler of Intel's takes code outside a segment, so there the count may as well be of the
 * shortest forms. It is taken to be if only they make it end at the start of an instruction.
 */
static bool counts_shortest_forms(const Survey *survey, const Distance *distance,
                                  const Recount *count)
{
    return distance->segment->implicit && count->is_inside &&
           !instruction_entered(survey, distance);
}

/* False if it has that size already. Pass one made a fragment of each that might not. */
static bool keep_size(const Survey *survey, const Distance *distance, const Placed *placed)
{
    const PendingRange *range = placed->range;
    if (!has_other_size(placed) || range->instruction->keeps_original_size ||
        range->end.fragments == range->start.fragments) {
        return false;
    }
    range->instruction->keeps_original_size = true;
    fragment_at(range->start)->size_is_final = false;
    if (placed->original.is_assumed) {
        report_warning(survey->program->diagnostics, WARNING_COUNTED_DISTANCE, distance->at,
                       "this distance spans a forward conditional jump, which is given %u bytes "
                       "since ASM386 probably reserves that many; use a label instead",
                       placed->original.length);
    }
    return true;
}

bool keep_counted_sizes(Program *program)
{
    if (!program->context->rules.keeps_counted_sizes) {
        return false;
    }
    Survey survey = take_survey(program);
    bool changed = false;
    VECTOR_EACH(const Distance, distance, &survey.distances) {
        Recount count;
        if (recount(&survey, distance, &count) &&
            !counts_shortest_forms(&survey, distance, &count)) {
            for (uint32_t i = count.first; i < count.end; i++) {
                changed |= keep_size(&survey, distance, &survey.instructions.items[i]);
            }
        }
    }
    free_survey(&survey);
    return changed;
}

/* Returns whether it warned. */
static bool warn_of_masm5(const Survey *survey, const Distance *distance)
{
    Diagnostics *diagnostics = survey->program->diagnostics;
    Recount count;
    if (!recount(survey, distance, &count) || count.address == distance->start + distance->count) {
        return false;
    }
    for (uint32_t i = count.first; i < count.end; i++) {
        const Placed *placed = &survey->instructions.items[i];
        if (has_other_size(placed)) {
            report_warning(diagnostics, WARNING_COUNTED_DISTANCE, distance->at,
                           "this distance ends at another place in MASM 5 than in MASM 6, which "
                           "is followed; use a label, or give --syntax=masm5");
            report_note(diagnostics, placed->range->at,
                        "it spans this instruction, which has %u bytes in MASM 5 and %u here",
                        placed->original.length, (unsigned)(placed->end - placed->start));
            return true;
        }
    }
    return false;
}

static void warn_of_entering(const Survey *survey, const Distance *distance)
{
    Diagnostics *diagnostics = survey->program->diagnostics;
    const Placed *placed = instruction_entered(survey, distance);
    if (placed) {
        const unsigned into = (unsigned)(distance->start + distance->count - placed->start);
        report_warning(diagnostics, WARNING_MID_INSTRUCTION, distance->at,
                       "the target is %u byte%s into an instruction of %u bytes; use a label", into,
                       into == 1 ? "" : "s", (unsigned)(placed->end - placed->start));
        report_note(diagnostics, placed->range->at, "this is the instruction");
    }
}

void check_counted_distances(Program *program)
{
    const Rules *rules = &program->context->rules;
    Survey survey = take_survey(program);
    VECTOR_EACH(const Distance, distance, &survey.distances) {
        const bool warned =
            rules->original && !rules->keeps_counted_sizes && warn_of_masm5(&survey, distance);
        if (!warned && distance->is_jump) {
            warn_of_entering(&survey, distance);
        }
    }
    free_survey(&survey);
}
