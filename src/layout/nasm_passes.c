/*
 * NASM sizes every instruction afresh in each pass, from the addresses of the pass before, until
 * nothing moves. While sizes only grow, that ends in the shortest layout, as relaxation does. Once
 * something shrinks, the result depends on where the first pass began:
 *
 *         mov al, [bx+LATER]      ; 4 bytes in pass one, and 3 once LATER is known to be small
 *         jmp done                ; so in pass two done seems 128 bytes on; once near, it stays so
 *         times 127 nop
 *   done:
 *
 * A jump can shrink too: once the code before it has grown by 128 bytes in one pass, the old
 * address of its target seems to lie far behind it, and it goes near for a while, or for good.
 */
#include "src/layout/nasm_passes.h"

#include "encoding/range.h"
#include "src/expr/equates.h"
#include "src/layout/addresses.h"
#include "src/layout/nasm_guesses.h"
#include "src/lower/lower.h"

enum { PASS_BUDGET = 1000 * 1000 }; /* fragments times passes */

/* With more fragments, following NASM's passes for the sake of jumps alone takes too long. */
enum { MAX_FRAGMENTS_FOR_JUMPS = 10000, MIN_FRAGMENTS_TO_GROW_128 = 32 };

/* A distance between labels, or a displacement that was unknown at its line, can get shorter. */
static bool operand_may_shrink(Expression expression)
{
    unsigned labels = 0;
    for (const Term *term = expression.terms; term < expression.terms + expression.count; term++) {
        const Symbol *symbol = term->op == OP_NAME ? term->as.symbol : NULL;
        if (!symbol || symbol->kind == SYMBOL_EXTERNAL) {
            continue;
        }
        if (symbol->kind == SYMBOL_LABEL) {
            labels++;
        } else if ((symbol->kind == SYMBOL_EQUATE && equate_depends_on_layout(symbol->as.equate)) ||
                   (term->is_forward_ref && is_memory_operand(expression))) {
            return true;
        }
    }
    return labels > 1;
}

static bool fragment_may_shrink(const Fragment *fragment)
{
    if (fragment->size_is_final || is_address_dependent(fragment)) {
        return !fragment->size_is_final;
    }
    const SourceInstruction *source = fragment->as.instruction;
    for (unsigned i = 0; i < source->operand_count; i++) {
        if (operand_may_shrink(source->operands[i].expression)) {
            return true;
        }
    }
    return false;
}

bool sizes_may_shrink(const Program *program)
{
    size_t count = 0;
    VECTOR_EACH(Segment *const, segment, &program->segments) {
        count += (*segment)->fragments.count;
        VECTOR_EACH(const Fragment, fragment, &(*segment)->fragments) {
            if (fragment_may_shrink(fragment)) {
                return true;
            }
        }
    }
    return count >= MIN_FRAGMENTS_TO_GROW_128 && count <= MAX_FRAGMENTS_FOR_JUMPS;
}

/*
 * How a pass finds a fragment's size. Thousands of jumps can take dozens of passes, so each
 * jump is first reduced to a sum and a comparison.
 */
typedef struct {
    enum SMALL { SIZED_AFRESH, SIZED_BY_DISTANCE, SIZE_FIXED } method;
    uint8_t short_length;
    uint8_t long_length;         /* 0 until it is needed */
    const int64_t *target_total; /* the sizes of the fragments before the target */
    int64_t fixed_bytes; /* from the end of the short form to the target; or the fixed size */
} Sizing;

typedef struct {
    Program *program;
    JumpForms *forms;
    bool is_first;
    bool moved; /* some address differs from the last pass's */
} NasmPass;

/* In the first pass a forward reference has no address yet. */
static uint8_t encoded_length(const NasmPass *pass, Position here)
{
    Fragment *fragment = fragment_at(here);
    if (pass->is_first && fragment->as.instruction->has_forward_ref) {
        const uint8_t length = first_pass_length(pass->program, here);
        return length ? length : fragment->length;
    }
    Lowering lowering;
    if (!lower_fragment(&lowering, pass->program, here, false) &&
        !lower_fragment(&lowering, pass->program, here, true)) {
        return fragment->length;
    }
    fragment->size_is_final = lowering.resolution == RESOLVED;
    return lowering.length;
}

static Sizing choose_sizing(JumpForms *forms, Position here)
{
    static const int64_t no_fragments = 0;
    Fragment *fragment = fragment_at(here);
    LabelJump jump;
    if (fragment->size_is_final) {
        return (Sizing){SIZE_FIXED, .fixed_bytes = fragment_size(here.segment, here.fragments)};
    }
    if (fragment->kind != FRAGMENT_INSTRUCTION || !find_label_jump(forms, here, &jump)) {
        return (Sizing){.method = SIZED_AFRESH};
    }
    if (!jump.has_short_form) {
        fragment->length = jump.shortest;
        return (Sizing){SIZE_FIXED, .fixed_bytes = jump.shortest};
    }
    const uint32_t before = jump.target.fragments;
    return (Sizing){
        .method = SIZED_BY_DISTANCE,
        .short_length = jump.shortest,
        .target_total = before ? &here.segment->fragments.items[before - 1].total : &no_fragments,
        .fixed_bytes = (int64_t)jump.target.offset - here.offset - jump.shortest,
    };
}

/* Only the encoder knows what a greater distance comes to, as a 16-bit one wraps around. */
static uint8_t long_jump_length(const NasmPass *pass, Position here, Sizing *sizing,
                                int64_t distance)
{
    if (distance < INT16_MIN || distance > INT16_MAX) {
        return encoded_length(pass, here);
    }
    if (!sizing->long_length) {
        const uint8_t length = longest_jump_length(pass->forms, here);
        sizing->long_length = length ? length : sizing->short_length;
    }
    return sizing->long_length;
}

/* `total` is the sum of the sizes before the fragment. The totals after it are the last pass's. */
static int64_t size_in_pass(const NasmPass *pass, Segment *segment, uint32_t index, Sizing *sizing,
                            int64_t total)
{
    Fragment *fragment = &segment->fragments.items[index];
    if (sizing->method == SIZED_BY_DISTANCE) {
        const int64_t distance = *sizing->target_total + sizing->fixed_bytes - total;
        const bool is_short = is_signed_byte(distance) ||
                              (pass->is_first && fragment->as.instruction->has_forward_ref);
        return fragment->length = is_short
                                      ? sizing->short_length
                                      : long_jump_length(pass, fragment_position(segment, index),
                                                         sizing, distance);
    }
    if (sizing->method == SIZE_FIXED) {
        return sizing->fixed_bytes;
    }
    if (fragment->kind != FRAGMENT_INSTRUCTION) {
        return padding_size(pass->program, fragment_position(segment, index));
    }
    if (!fragment->size_is_final) {
        fragment->length = encoded_length(pass, fragment_position(segment, index));
    }
    return fragment->length;
}

static void pass_over_segment(NasmPass *pass, Segment *segment, Sizing *sizings)
{
    Fragment *const fragments = segment->fragments.items;
    const uint32_t count = segment->fragments.count;
    int64_t total = 0;
    int64_t moved = 0;
    for (uint32_t i = 0; i < count; i++) {
        total += size_in_pass(pass, segment, i, &sizings[i], total);
        moved |= total ^ fragments[i].total;
        fragments[i].total = total;
    }
    pass->moved |= moved != 0;
}

bool follow_nasm_passes(Program *program, JumpForms *forms)
{
    VECTOR(Sizing) sizings = {0}; /* of all the segments' fragments, in order */
    VECTOR_RESERVE(&sizings, 1);
    VECTOR_EACH(Segment *, segment, &program->segments) {
        for (uint32_t i = 0; i < (*segment)->fragments.count; i++) {
            *VECTOR_ADD(&sizings) = choose_sizing(forms, fragment_position(*segment, i));
        }
    }
    const size_t cost = (size_t)sizings.count + program->equates.count;
    NasmPass pass = {.moved = true};
    for (unsigned i = 0; pass.moved && i < MAX_SWEEPS && i * cost < PASS_BUDGET; i++) {
        /* The first pass's lengths are only guesses, so it is never the last. */
        pass = (NasmPass){program, forms, .is_first = i == 0, .moved = i == 0};
        Sizing *next = sizings.items;
        VECTOR_EACH(Segment *, segment, &program->segments) {
            pass_over_segment(&pass, *segment, next);
            next += (*segment)->fragments.count;
        }
        pass.moved |= equates_refresh(program);
    }
    VECTOR_FREE(&sizings);
    return !pass.moved;
}
