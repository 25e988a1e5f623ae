/*
 * Relaxation: choosing between the short and long forms of instructions.
 *
 * A jump has a 2-byte form that reaches -128..+127 and a longer one. Which it needs depends on the
 * sizes of the instructions that it spans, and theirs may depend on it:
 *
 *         jz  done        ; short while done is at most 127 bytes on ...
 *         jmp away        ; ... but if this one grows, done moves
 *   done:
 *
 * So every instruction starts in its shortest form and only ever grows, which guarantees that the
 * search ends. The same goes for a displacement or an immediate that is a difference of labels.
 * Each round
 *   1. assigns addresses with the present lengths (addresses.c), and
 *   2. grows the instructions that no longer fit. Jumps to a label do so through a worklist
 *      (relax_jumps.c), so that a chain of any length takes one round.
 *
 * ALIGN, ORG and repeat counts can shrink, and so may absorb another instruction's growth. What
 * depends on them therefore grows only in a round in which nothing else did. A chain through such
 * fragments takes a round for each link; once the rounds have used their budget, whatever is still
 * undecided takes its long form, which keeps the time linear.
 */
#include "src/layout/relax.h"

#include "src/expr/equates.h"
#include "src/layout/addresses.h"
#include "src/layout/counted.h"
#include "src/layout/nasm_passes.h"
#include "src/layout/phase_errors.h"
#include "src/layout/relax_jumps.h"
#include "src/lower/lower.h"
#include "src/support/limits.h"

enum {
    MIN_ROUNDS = 16,
    /* Fragments times rounds, before shortest forms are given up. */
    ROUND_BUDGET = LIMIT(4 * 1000 * 1000, 1000),
};

/* The instructions of one segment that may still grow. */
typedef struct {
    Segment *segment;
    ShortJumps jumps;
    VECTOR(uint32_t) others; /* the rest, as fragment indexes; each round encodes them again */
} Candidates;

typedef struct {
    Program *program;
    JumpForms *forms;
    VECTOR(Candidates) segments;
    size_t round_cost;
} Relaxation;

/* Whether it is a branch that, like CALL, has no short form, so that nothing is left to decide. */
static bool is_long_branch(const Lowering *shortest)
{
    const MachineInstruction *main = &shortest->output[shortest->main_index];
    return main->instruction.operand_count &&
           main->instruction.operands[0].kind == OPERAND_TARGET && !shortest->relocatable &&
           main->encoding.fields[0].size > 1;
}

/* Gives an instruction its shortest length, and files it by what that length depends on. */
static void start_short(const Relaxation *relaxation, Candidates *candidates, uint32_t index)
{
    const Position here = fragment_position(candidates->segment, index);
    Fragment *fragment = fragment_at(here);
    LabelJump jump;
    if (find_label_jump(relaxation->forms, here, &jump)) {
        fragment->length = jump.shortest;
        if (jump.has_short_form) {
            short_jumps_add(&candidates->jumps, here, jump.target);
        }
        return;
    }
    Lowering lowering;
    if (lower_fragment(&lowering, relaxation->program, here, true)) {
        fragment->length = lowering.length;
        fragment->size_is_final = lowering.resolution == RESOLVED;
        if (fragment->size_is_final || is_long_branch(&lowering)) {
            return;
        }
    }
    *VECTOR_ADD(&candidates->others) = index;
}

static void collect_candidates(Relaxation *relaxation, Segment *segment)
{
    Candidates *candidates = VECTOR_ADD(&relaxation->segments);
    *candidates = (Candidates){.segment = segment};
    for (uint32_t i = 0; i < segment->fragments.count; i++) {
        const Fragment *fragment = &segment->fragments.items[i];
        if (fragment->kind == FRAGMENT_INSTRUCTION && !fragment->size_is_final) {
            start_short(relaxation, candidates, i);
        }
    }
    short_jumps_note_padding(&candidates->jumps, segment);
    relaxation->round_cost += segment->fragments.count + 1;
}

/*
 * Encodes an instruction with the present addresses, and returns whether its length changed. Each
 * field's size becomes its minimum, so that the instruction cannot shrink in a later round.
 */
static bool grow_instruction(Program *program, Position here)
{
    Fragment *fragment = fragment_at(here);
    Lowering lowering;
    if (!lower_fragment(&lowering, program, here, false)) {
        return false;
    }
    const MachineInstruction *main = &lowering.output[lowering.main_index];
    for (unsigned i = 0; i < main->instruction.operand_count; i++) {
        uint8_t *minimum = &fragment->as.instruction->operands[i].min_field_size;
        const uint8_t size = main->encoding.fields[i].size;
        *minimum = size > *minimum ? size : *minimum;
    }
    bool changed = lowering.length != fragment->length;
    fragment->length = lowering.length;
    return changed;
}

/* Rules out the one-byte field of each operand that can have a longer one. */
static void force_long_form(Program *program, Position here)
{
    SourceInstruction *source = fragment_at(here)->as.instruction;
    for (unsigned i = 0; i < source->operand_count; i++) {
        uint8_t minimum = source->operands[i].min_field_size;
        source->operands[i].min_field_size = minimum > WIDTH_16 ? minimum : WIDTH_16;
        Lowering lowering;
        if (!lower_fragment(&lowering, program, here, true)) {
            source->operands[i].min_field_size = minimum;
        }
    }
}

/* Grows the jumps over padding, and every instruction that is not a jump to a label. */
static bool grow_the_rest(const Relaxation *relaxation, bool give_up)
{
    Program *program = relaxation->program;
    bool grew = false;
    VECTOR_EACH(Candidates, each, &relaxation->segments) {
        grew |= short_jumps_grow(relaxation->forms, &each->jumps, each->segment,
                                 give_up ? PADDED_JUMPS_FORCED : PADDED_JUMPS_MEASURED);
        VECTOR_EACH(const uint32_t, index, &each->others) {
            if (give_up) {
                force_long_form(program, fragment_position(each->segment, *index));
            }
            grew |= grow_instruction(program, fragment_position(each->segment, *index));
        }
    }
    return grew;
}

/* Returns whether anything grew. */
static bool grow(const Relaxation *relaxation, bool give_up)
{
    bool grew = false;
    VECTOR_EACH(Candidates, each, &relaxation->segments) {
        grew |=
            short_jumps_grow(relaxation->forms, &each->jumps, each->segment, PADDED_JUMPS_SKIPPED);
    }
    if (!grew || give_up) {
        grew |= grow_the_rest(relaxation, give_up);
    }
    return grew;
}

static void run_rounds(const Relaxation *relaxation)
{
    Program *program = relaxation->program;
    const size_t give_up_round = MIN_ROUNDS + ROUND_BUDGET / relaxation->round_cost;
    for (size_t round = 0;; round++) {
        Location unstable = assign_addresses(program);
        if (unstable != NOWHERE) {
            program->relaxation_failed = true;
            report_error(program->diagnostics, unstable,
                         "this size does not converge: it depends on itself, through the addresses "
                         "that follow");
            return;
        }
        if (!grow(relaxation, round == give_up_round)) {
            return;
        }
    }
}

static void choose_sizes(Program *program)
{
    JumpForms forms = {.program = program};
    /* If sizes can shrink, several layouts can be right. To get NASM's, try its method first. */
    if (program->context->rules.sized_by_passes && sizes_may_shrink(program) &&
        follow_nasm_passes(program, &forms)) {
        return;
    }

    Relaxation relaxation = {
        .program = program, .forms = &forms, .round_cost = program->equates.count + 1};
    VECTOR_EACH(Segment *, segment, &program->segments) {
        collect_candidates(&relaxation, *segment);
    }
    run_rounds(&relaxation);
    VECTOR_EACH(Candidates, each, &relaxation.segments) {
        VECTOR_FREE(&each->jumps);
        VECTOR_FREE(&each->others);
    }
    VECTOR_FREE(&relaxation.segments);
}

void relax(Program *program)
{
    program->parsing_done = true;
    equates_resolve(program);
    choose_sizes(program);
    if (program->lists_instructions && !program->relaxation_failed && keep_counted_sizes(program)) {
        choose_sizes(program);
    }
    if (program->lists_instructions && !program->relaxation_failed) {
        check_counted_distances(program);
    }
    if (!program->relaxation_failed) {
        check_phases(program);
    }
}
