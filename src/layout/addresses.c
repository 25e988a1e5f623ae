/*
 * Assigning addresses to fragments. A sweep walks each segment from its start and adds up the
 * sizes. One sweep is enough unless a size depends on an address further on:
 *
 *         db  (done - $) dup (0)      ; its count uses the address that done had in the last sweep
 *
 * so sweeps are repeated until nothing moves: a fixed-point iteration.
 */
#include "src/layout/addresses.h"

#include "src/expr/equates.h"
#include "src/ir/build.h"

typedef struct {
    bool moved;                 /* some address differs from the last sweep's */
    bool met_address_dependent; /* without such a fragment, another sweep would change nothing */
    Location first_resized;     /* the first such fragment whose size changed */
} Sweep;

int64_t padding_size(Program *program, Position here)
{
    Fragment *fragment = fragment_at(here);
    Value distance;
    switch (fragment->kind) {
    case FRAGMENT_ALIGN:
        return alignment_size(fragment->as.alignment, position_address(here));
    case FRAGMENT_ORG:
        return origin_distance(program, fragment->as.datum, here, SILENT, &distance)
                   ? distance.number
                   : 0;
    default:
        repetition_count(program, fragment->as.repetition, SILENT);
        return repetition_size(fragment->as.repetition);
    }
}

static void sweep_segment(Program *program, Segment *segment, Sweep *sweep)
{
    int64_t total = 0;
    int64_t old_total = 0;
    for (uint32_t i = 0; i < segment->fragments.count; i++) {
        Fragment *fragment = &segment->fragments.items[i];
        const int64_t old_size = fragment->total - old_total;
        int64_t size = old_size;
        if (fragment->kind == FRAGMENT_INSTRUCTION) {
            size = fragment->length;
        } else if (is_address_dependent(fragment)) {
            size = padding_size(program, fragment_position(segment, i));
            sweep->met_address_dependent = true;
            if (size != old_size && !sweep->first_resized) {
                sweep->first_resized = fragment->at;
            }
        }
        old_total = fragment->total;
        total += size;
        sweep->moved |= total != fragment->total;
        fragment->total = total;
    }
}

Location assign_addresses(Program *program)
{
    Location unstable = NOWHERE; /* the fragment that was last seen to change its size */
    for (unsigned i = 0; i < MAX_SWEEPS; i++) {
        Sweep sweep = {0};
        VECTOR_EACH(Segment *, segment, &program->segments) {
            sweep_segment(program, *segment, &sweep);
        }
        sweep.moved |= equates_refresh(program);
        if (!sweep.moved || !sweep.met_address_dependent) {
            return NOWHERE;
        }
        unstable = sweep.first_resized ? sweep.first_resized : unstable;
    }
    return unstable;
}
