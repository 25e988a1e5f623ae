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

#include "encoding/mnemonic.h"
#include "src/expr/equates.h"
#include "src/lower/assume.h"
#include "src/lower/exact/sizes.h"

enum {
    MAX_JUMP_COUNT = 1024, /* nobody counts further by hand */
    MAX_OTHER_COUNT = 127, /* beyond it, "OFFSET start + 100h" means a buffer or a relocation */
    MAX_EQUATES = 16,      /* that are looked into, for one expression */
};

/* What an expression is made of, with the definitions of its equates. */
typedef struct {
    const Symbol *label;
    unsigned label_count;
    unsigned equate_count;
    bool has_sum;
    bool has_register;
} Ingredients;

typedef struct {
    const Segment *segment;
    int64_t start; /* the label's address */
    int64_t count;
    Location at;
    bool is_jump;
} Distance;

/* An instruction, at its present address. */
typedef struct {
    const PendingRange *range;
    int64_t start;
    int64_t end;
    OriginalSize original; /* all zero until it is needed */
} Placed;

typedef struct {
    Program *program;
    VECTOR(Distance) distances;
    VECTOR(Placed) instructions; /* by segment, and then by address */
} Survey;

/* Where a distance leads with the original sizes. */
typedef struct {
    int64_t address; /* of that same place, with the present sizes */
    uint32_t first;  /* the instructions that it spans: from this one ... */
    uint32_t end;    /* ... to before this one */
    bool is_inside;  /* it ends within an instruction, or its NOPs */
} Recount;

static void gather(Expression whole, Ingredients *found)
{
    Expression pending[MAX_EQUATES + 1] = {whole};
    for (unsigned next = 0; next <= found->equate_count; next++) {
        for (uint32_t i = 0; i < pending[next].count; i++) {
            const Term *term = &pending[next].terms[i];
            const Equate *equate = named_equate(term);
            if (equate && found->equate_count < MAX_EQUATES) {
                pending[++found->equate_count] = equate->definition;
            } else if (term->op == OP_NAME && follow_alias(term->as.symbol)->kind == SYMBOL_LABEL) {
                found->label = follow_alias(term->as.symbol);
                found->label_count++;
            }
            found->has_sum |= term->op == OP_ADD || term->op == OP_SUBTRACT;
            found->has_register |=
                term->op == OP_REGISTER && register_class(term->as.reg) != CLASS_SEGMENT;
        }
    }
}

/* The label of "label + number", or NULL. With a second label, the assembler does the counting. */
static const Symbol *counted_from(Expression expression, bool is_branch)
{
    if (!expression.count || (expression.count == 1 && !named_equate(expression.terms))) {
        return NULL;
    }
    Ingredients found = {0};
    gather(expression, &found);
    if (found.label_count != 1 || !found.has_sum || found.has_register) {
        return NULL;
    }
    return is_branch || type_is_code(found.label->type) ? found.label : NULL;
}

/* One expression of a fragment that has the form of such a distance. */
typedef struct {
    Position here;
    const Context *context;
    Expression expression;
    const Symbol *label;
} Suspect;

typedef VECTOR(Suspect) Suspects;

static void consider(Suspects *suspects, Suspect suspect, bool is_branch)
{
    if (is_branch || suspect.context->rules.original) {
        suspect.label = counted_from(suspect.expression, is_branch);
    }
    if (suspect.label) {
        *VECTOR_ADD(suspects) = suspect;
    }
}

static void consider_fragment(Suspects *suspects, Position here)
{
    const Fragment *fragment = fragment_at(here);
    if (fragment->kind == FRAGMENT_DATUM) {
        const SourceDatum *datum = fragment->as.datum;
        consider(suspects, (Suspect){here, datum->context, datum->expression, NULL}, false);
    } else if (fragment->kind == FRAGMENT_INSTRUCTION && !fragment->as.instruction->is_pointer) {
        const SourceInstruction *source = fragment->as.instruction;
        const bool is_branch = mnemonic_info(source->mnemonic)->traits & TRAIT_BRANCH;
        for (unsigned i = 0; i < source->operand_count; i++) {
            consider(suspects,
                     (Suspect){here, source->context, source->operands[i].expression, NULL},
                     is_branch);
        }
    }
}

static Suspects find_suspects(const Program *program)
{
    Suspects suspects = {0};
    VECTOR_EACH(Segment *const, segment, &program->segments) {
        for (uint32_t i = 0; i < (*segment)->fragments.count; i++) {
            consider_fragment(&suspects, fragment_position(*segment, i));
        }
    }
    return suspects;
}

bool has_counted_distances(const Program *program)
{
    Suspects suspects = find_suspects(program);
    const bool any = suspects.count > 0;
    VECTOR_FREE(&suspects);
    return any;
}

static bool is_direct_branch(Program *program, Position here)
{
    Lowering lowering;
    if (fragment_at(here)->kind != FRAGMENT_INSTRUCTION ||
        !lower_fragment(&lowering, program, here, false)) {
        return false;
    }
    const OperandKind kind = lowering.output[lowering.main_index].instruction.operands[0].kind;
    return kind == OPERAND_TARGET || kind == OPERAND_POINTER;
}

static void add_distance(Survey *survey, const Suspect *suspect)
{
    const Position from = suspect->label->as.position;
    Value value;
    if (!evaluate(survey->program, suspect->context, suspect->expression, SILENT, &value) ||
        segment_of(value.base) != from.segment || value.weight != 1 || value.subtracted_base ||
        value.part != PART_OFFSET || value.number < -SEGMENT_LIMIT ||
        value.number > SEGMENT_LIMIT) {
        return;
    }
    *VECTOR_ADD(&survey->distances) = (Distance){
        .segment = from.segment,
        .start = position_address(from),
        .count = value.number - position_address(from),
        .at = suspect->expression.at,
        .is_jump = is_direct_branch(survey->program, suspect->here),
    };
}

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
    Survey survey = {.program = program};
    Suspects suspects = find_suspects(program);
    VECTOR_EACH(const Suspect, suspect, &suspects) {
        add_distance(&survey, suspect);
    }
    VECTOR_FREE(&suspects);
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
