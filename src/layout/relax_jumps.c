/*
 * Branch relaxation with a worklist. Each jump's distance is measured once, and those that are out
 * of range go on the list. When one of them grows, it can only push out of range a short jump that
 * spans it, and a short jump spans at most 128 bytes. So only its nearest neighbours are updated,
 * and a chain in which each jump lengthens the next costs linear time, not a pass for each link.
 */
#include "src/layout/relax_jumps.h"

#include "encoding/range.h"
#include "src/layout/addresses.h"

enum { MAX_NEIGHBOURS = 64 }; /* on each side: 128 bytes, and no jump is shorter than two */

typedef VECTOR(uint32_t) Worklist; /* of indexes into the ShortJumps */

void short_jumps_add(ShortJumps *jumps, Position here, Position target)
{
    *VECTOR_ADD(jumps) = (ShortJump){.fragment = here.fragments,
                                     .target_fragments = target.fragments,
                                     .target_offset = target.offset};
}

/* By prefix sums: a jump spans padding if its two ends have different counts of it before them. */
void short_jumps_note_padding(ShortJumps *jumps, const Segment *segment)
{
    if (!jumps->count) {
        return;
    }
    uint32_t *before = checked_realloc(NULL, (segment->fragments.count + 1UL) * sizeof(uint32_t));
    before[0] = 0;
    for (uint32_t i = 0; i < segment->fragments.count; i++) {
        before[i + 1] = before[i] + is_address_dependent(&segment->fragments.items[i]);
    }
    VECTOR_EACH(ShortJump, jump, jumps) {
        jump->is_padded = before[jump->fragment] != before[jump->target_fragments];
    }
    checked_free(before);
}

static void mark_long(ShortJumps *jumps, uint32_t index, Worklist *worklist)
{
    jumps->items[index].is_long = true;
    *VECTOR_ADD(worklist) = index;
}

static int64_t jump_address(const ShortJumps *jumps, Segment *segment, uint32_t index)
{
    return position_address(fragment_position(segment, jumps->items[index].fragment));
}

/* Works out each short jump's distance from the present addresses, and lists those too far. */
static void measure_jumps(ShortJumps *jumps, Segment *segment, PaddedJumps padded,
                          Worklist *worklist)
{
    for (uint32_t i = 0; i < jumps->count; i++) {
        ShortJump *jump = &jumps->items[i];
        if (jump->is_long || (jump->is_padded && padded == PADDED_JUMPS_SKIPPED)) {
            continue;
        }
        const Position target = {segment, jump->target_fragments, jump->target_offset};
        const int64_t end =
            jump_address(jumps, segment, i) + segment->fragments.items[jump->fragment].length;
        const int64_t distance = position_address(target) - end;
        jump->distance = (int32_t)(is_signed_byte(distance) ? distance : 0);
        if (!is_signed_byte(distance) || (jump->is_padded && padded == PADDED_JUMPS_FORCED)) {
            mark_long(jumps, i, worklist);
        }
    }
}

/* Adds a fragment's growth to the distance of a jump, if the jump spans that fragment. */
static void add_growth(ShortJumps *jumps, uint32_t index, uint32_t grown, int growth,
                       Worklist *worklist)
{
    ShortJump *jump = &jumps->items[index];
    const bool starts_before = jump->fragment < grown;
    const bool lands_after = grown < jump->target_fragments;
    if (jump->is_long || jump->is_padded || starts_before != lands_after) {
        return;
    }
    jump->distance += starts_before ? growth : -growth;
    if (!is_signed_byte(jump->distance)) {
        mark_long(jumps, index, worklist);
    }
}

/* Returns the growth in bytes. LOOP has no long form, and stays as it is for pass two to report. */
static int take_long_form(JumpForms *forms, Position here)
{
    Fragment *fragment = fragment_at(here);
    const uint8_t short_length = fragment->length;
    const uint8_t long_length = longest_jump_length(forms, here);
    if (long_length) {
        fragment->length = long_length;
        fragment->as.instruction->operands->min_field_size = WIDTH_16;
    }
    return fragment->length - short_length;
}

static void lengthen_jump(JumpForms *forms, ShortJumps *jumps, Segment *segment, uint32_t index,
                          Worklist *worklist)
{
    const uint32_t grown = jumps->items[index].fragment;
    const int growth = take_long_form(forms, fragment_position(segment, grown));

    /* Addresses are still those that were measured, at which every short jump was in range. */
    const int64_t address = jump_address(jumps, segment, index);
    const int64_t radius = INT8_MAX + MAX_INSTRUCTION;
    for (uint32_t i = index; i-- > 0 && index - i <= MAX_NEIGHBOURS &&
                             address - jump_address(jumps, segment, i) <= radius;) {
        add_growth(jumps, i, grown, growth, worklist);
    }
    for (uint32_t i = index + 1; i < jumps->count && i - index <= MAX_NEIGHBOURS &&
                                 jump_address(jumps, segment, i) - address <= radius;
         i++) {
        add_growth(jumps, i, grown, growth, worklist);
    }
}

bool short_jumps_grow(JumpForms *forms, ShortJumps *jumps, Segment *segment, PaddedJumps padded)
{
    Worklist worklist = {0};
    measure_jumps(jumps, segment, padded, &worklist);
    bool grew = worklist.count > 0;
    while (worklist.count) {
        lengthen_jump(forms, jumps, segment, worklist.items[--worklist.count], &worklist);
    }
    VECTOR_FREE(&worklist);
    return grew;
}
