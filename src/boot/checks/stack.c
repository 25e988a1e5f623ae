/*
 * Warns about a stack that is in the wrong place: in whatever segment the BIOS left, in ROM, or on
 * top of the sector's code. The stack grows down, so SP = 7C00h is safe and SP = 7C20h is not.
 */
#include "src/boot/checks/checks.h"

/* Even a BIOS call that pushes nothing of its own needs this much, with an interrupt on top. */
enum { LEAST_STACK = 16 };

/* A lone PUSH does not count: it may be the first half of setting SS. */
static bool uses_stack(const Effect *effect)
{
    return effect->action == ACTION_PUSH_ALL || effect->action == ACTION_CALL ||
           effect->action == ACTION_INTERRUPT;
}

/* SP = 0 starts at the end of the segment. */
int64_t stack_top_address(const Sector *sector, const AbstractState *state)
{
    KnownBits top = state->stack_top;
    return linear_address(segment_base(sector, state, REG_SS),
                          is_equal_to(top, 0) ? known_constant(SEGMENT16_SIZE) : top);
}

static const char *what_is_under(const Effect *effect, int64_t top)
{
    if (top > VIDEO_MEMORY && top <= ROM_END) {
        return top > ROM_START ? "ROM, where pushes are lost" : "video memory";
    }
    if (top < LEAST_STACK || top > ROM_END) {
        return NULL; /* it may wrap around */
    }
    const SectorItem *item =
        item_at(effect->sector, (uint64_t)position_at(effect->before, top - LEAST_STACK));
    bool is_in_use = item && !label_of(effect->before->stack_top) &&
                     (item->kind == RANGE_STRING ||
                      (item->kind == RANGE_INSTRUCTION && item->position > effect->position));
    return is_in_use ? "the program's own code or strings" : NULL;
}

/* Warns only once the stack is used or the code stops, since SS may be set just after SP. */
void check_stack(Checker *checker, const Effect *effect)
{
    const SectorItem *set_sp = effect->before->set_sp;
    if (!set_sp || !(uses_stack(effect) || is_dead_end(effect))) {
        return;
    }
    if (is_unset(read_register(effect->before, REG_SS), 2)) {
        report_warning(checker->diagnostics, WARNING_BOOT_STACK, set_sp->range->at,
                       "SP is set, but SS is not: the stack is in whatever segment the BIOS left, "
                       "and on some machines overwrites memory that is in use");
        report_note(checker->diagnostics, set_sp->range->at,
                    "set SS just before it, as with XOR AX, AX and MOV SS, AX");
        return;
    }
    int64_t top = stack_top_address(checker->sector, effect->before);
    const char *under = uses_stack(effect) ? what_is_under(effect, top) : NULL;
    if (under) {
        report_warning(checker->diagnostics, WARNING_BOOT_STACK, set_sp->range->at,
                       "the stack grows down from address %s, into %s",
                       hex_number((uint64_t)top).text, under);
        report_note(checker->diagnostics, set_sp->range->at,
                    "put it in free memory, such as below the sector: SS = 0 and SP = 7C00h");
    }
}
