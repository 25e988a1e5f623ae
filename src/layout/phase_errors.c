/*
 * An assembler with two passes fixes its labels in the first, from a guess at the size of each
 * forward reference. If the second pass comes to a label at another address, that is a phase error:
 *
 *         mov al, count       ; guessed to be 3 bytes, but it needs CS:, and so 4
 *   next: ret                 ; MASM 5 says "Phase error between passes" here
 *   count DB 0
 *
 * Such a source has no original bytes, so --exact refuses it, and names the line that was guessed
 * wrong. A wrong guess does no harm if an ORG, an ALIGN or the segment's end comes before a label.
 */
#include "src/layout/phase_errors.h"

#include "src/lower/exact/first_pass.h"
#include "src/lower/exact/forward.h"
#include "src/lower/exact/originals.h"

/* For each segment, its first label after each number of fragments. Empty until it is needed. */
typedef VECTOR(const Symbol **) FirstLabels;

typedef struct {
    Program *program;
    Segment *segment;
    VECTOR(Location) guesses; /* the wrong ones since the last label */
    int64_t drift;            /* the second pass's address, less the first's */
    FirstLabels *labels;
} PhaseCheck;

/* One walk through the symbols serves all the segments. */
static void list_labels(const Program *program, FirstLabels *labels)
{
    VECTOR_EACH(Segment *const, segment, &program->segments) {
        *VECTOR_ADD(labels) = (const Symbol **)checked_zeroed(((*segment)->fragments.count + 1UL) *
                                                              sizeof(const Symbol *));
    }
    VECTOR_EACH(Symbol *const, each, &program->symbols.all) {
        const Symbol *label = *each;
        if (label->kind == SYMBOL_LABEL && label->as.position.segment &&
            !label->has_stale_position) {
            const Position position = label->as.position;
            const Symbol **first = &labels->items[position.segment->index][position.fragments];
            *first = *first && (*first)->at < label->at ? *first : label;
        }
    }
}

static void report_guesses(const PhaseCheck *check, const Symbol *label)
{
    Diagnostics *diagnostics = check->program->diagnostics;
    VECTOR_EACH(const Location, at, &check->guesses) {
        report_error(diagnostics, *at,
                     "phase error: %s guesses the wrong size for this forward reference; "
                     "define the symbol earlier, or state its type and segment register",
                     exact_original(check->program->context)->title);
        if (label) {
            report_note(diagnostics, label->at, "this is the first label that it moves");
        }
    }
}

static void add_instruction_drift(PhaseCheck *check, Position here)
{
    Lowering lowering;
    if (!has_forward_operand(fragment_at(here)->as.instruction) ||
        !lower_fragment(&lowering, check->program, here, false)) {
        return;
    }
    const uint8_t guessed = guessed_length(&lowering);
    if (guessed != lowering.length) {
        *VECTOR_ADD(&check->guesses) = lowering.source->at;
        check->drift += lowering.length - guessed;
    }
}

static void add_drift(PhaseCheck *check, uint32_t index)
{
    const Position here = fragment_position(check->segment, index);
    const Fragment *fragment = fragment_at(here);
    if (fragment->kind == FRAGMENT_INSTRUCTION) {
        add_instruction_drift(check, here);
    } else if (fragment->kind == FRAGMENT_ORG) {
        check->drift = 0;
        check->guesses.count = 0;
    } else if (fragment->kind == FRAGMENT_ALIGN) {
        const int64_t address = position_address(here);
        check->drift += alignment_size(fragment->as.alignment, address) -
                        alignment_size(fragment->as.alignment, address - check->drift);
    }
}

static void check_segment(PhaseCheck *check, PhaseRule rule)
{
    for (uint32_t i = 0; i < check->segment->fragments.count; i++) {
        add_drift(check, i);
        if (!check->guesses.count) {
            continue;
        }
        if (!check->labels->count) {
            list_labels(check->program, check->labels);
        }
        const Symbol *label =
            rule == PHASE_AT_LABELS ? check->labels->items[check->segment->index][i + 1] : NULL;
        if (label || rule == PHASE_AT_ONCE) {
            if (check->drift) {
                report_guesses(check, label);
            }
            check->drift = 0;
            check->guesses.count = 0;
        }
    }
}

void check_phases(Program *program)
{
    const PhaseRule rule = exact_original(program->context)->phase_rule;
    FirstLabels labels = {0};
    for (uint32_t i = 0; rule != PHASE_UNCHECKED && i < program->segments.count; i++) {
        PhaseCheck check = {
            .program = program, .segment = program->segments.items[i], .labels = &labels};
        check_segment(&check, rule);
        VECTOR_FREE(&check.guesses);
    }
    VECTOR_EACH(const Symbol **, each, &labels) {
        checked_free((void *)*each);
    }
    VECTOR_FREE(&labels);
}
