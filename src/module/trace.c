/* Packs and unpacks the lines of a trace. src/emit/trace.c fills in the rest. */
#include "src/module/trace.h"

static bool same_listing(ListingState a, ListingState b)
{
    return a.hidden == b.hidden && a.shows_skipped == b.shows_skipped &&
           a.hides_uses == b.hides_uses && a.expansions == b.expansions;
}

/* Whether a line of a file differs from the leader only in what a PackedLine can hold. */
static bool can_follow(const TracedLine *leader, const TracedLine *line)
{
    const uint32_t distance = line->at - leader->at;
    return distance > 0 && distance <= UINT16_MAX && line->text.length <= UINT16_MAX &&
           (uintptr_t)line->text.start - (uintptr_t)leader->text.start == distance &&
           line->depth == leader->depth && line->origin == leader->origin &&
           same_listing(line->listing, leader->listing) && line->skipped == leader->skipped &&
           !leader->starts_page && !leader->subtitle;
}

static TracedLine *add_leader(Trace *trace, TracedLine line)
{
    *VECTOR_ADD(&trace->lines) = (PackedLine){.leader = trace->leaders.count};
    *VECTOR_ADD(&trace->leaders) = line;
    return VECTOR_LAST(&trace->leaders);
}

void trace_add_line(Trace *trace, const TracedLine *line, bool is_in_file)
{
    const TracedLine *leader = trace->leaders.count ? VECTOR_LAST(&trace->leaders) : NULL;
    if (!is_in_file) {
        add_leader(trace, *line)->text.start =
            arena_string(&trace->arena, line->text.start, line->text.length);
    } else if (leader && can_follow(leader, line)) {
        *VECTOR_ADD(&trace->lines) =
            (PackedLine){trace->leaders.count - 1, (uint16_t)(line->at - leader->at),
                         (uint16_t)line->text.length};
    } else {
        add_leader(trace, *line);
    }
}

TracedLine trace_nth_line(const Trace *trace, uint32_t index)
{
    const PackedLine packed = trace->lines.items[index];
    TracedLine line = trace->leaders.items[packed.leader];
    if (packed.distance) {
        line.text = (Text){line.text.start + packed.distance, packed.length};
        line.at += packed.distance;
    }
    return line;
}

TracedLine *trace_change_last_line(Trace *trace)
{
    if (!trace->lines.count) {
        return NULL;
    }
    if (!VECTOR_LAST(&trace->lines)->distance) {
        return VECTOR_LAST(&trace->leaders);
    }
    const TracedLine line = trace_nth_line(trace, trace->lines.count - 1);
    trace->lines.count--;
    return add_leader(trace, line);
}

void trace_free(Trace *trace)
{
    VECTOR_FREE(&trace->leaders);
    VECTOR_FREE(&trace->lines);
    VECTOR_FREE(&trace->ranges);
    VECTOR_FREE(&trace->symbols);
    VECTOR_FREE(&trace->uses);
    buffer_free(&trace->code);
    arena_free(&trace->arena);
    *trace = (Trace){0};
}
