/* The table of the original assemblers. Each row was found by experiment on the version named. */
#include "src/lower/exact/originals.h"

/* What all of Intel's assemblers do. */
#define INTEL_COMMON                                                                               \
    .long_accumulator = true, .unsigned_words = true, .long_return = true, .near_is_a_type = true, \
    .short_is_a_hint = true, .reserves_room = true, .pushes_variable = true,                       \
    .guesses_from_text = true, .phase_rule = PHASE_AT_ONCE, .style = STYLE_ASM86,                  \
    .name_length = 31, .known_offsets = true, .intel_leniency = true

/* ASM86 takes even "OFFSET later" for a variable; its successors know these for numbers. */
#define ASM286_NUMBERS                                                                             \
    .outer_operator_decides = true,                                                                \
    .number_operators = {                                                                          \
        [OP_OFFSET] = true, [OP_SEG] = true,  [OP_TYPE] = true, [OP_LENGTH] = true,                \
        [OP_SIZE] = true,   [OP_LOW] = true,  [OP_HIGH] = true, [OP_NEGATE] = true,                \
        [OP_NOT] = true,    [OP_MASK] = true, [OP_WIDTH] = true}

static const Original originals[] = {
    [ORIGINAL_ASM86] = /* V2.1 */
    {
        .title = "ASM86",
        INTEL_COMMON,
        .long_logic = true,
        .no_long_conditions = true,
        .nop_for_wait = true,
    },
    [ORIGINAL_ASM286] = /* V1.3 */
    {
        .title = "ASM286",
        INTEL_COMMON,
        ASM286_NUMBERS,
        .long_logic = true,
    },
    [ORIGINAL_ASM386] = /* not compared: ASM286, with what the 80386 adds */
    {
        .title = "ASM386",
        INTEL_COMMON,
        ASM286_NUMBERS,
        .reserves_near_condition = true,
        .multiplies_variable = true,
    },
    [ORIGINAL_MASM5] = /* 5.10 */
    {
        .title = "MASM 5",
        .long_accumulator = true,
        .near_is_a_type = true,
        .long_unsized = true,
        .word_offsets = true,
        .reserves_room = true,
        .keeps_full_fields = true,
        .reserves_near_condition = true,
        .pushes_variable = true,
        .equates_stay_forward = true,
        .type_is_zero = true,
        .fills_only_some = true,
        .phase_rule = PHASE_AT_LABELS,
        .number_operators = {[OP_OFFSET] = true},
        .style = STYLE_MASM5,
        .sized_segment_moves = true,
        .short_far_jumps = true,
        .no_long_conditions = true,
        .writes_unknowns = true,
        .first_sizes_strings = true,
        .segment_prefix_last = {[MNEMONIC_CALL] = true,
                                [MNEMONIC_JMP] = true,
                                [MNEMONIC_NEG] = true,
                                [MNEMONIC_NOT] = true,
                                [MNEMONIC_MUL] = true,
                                [MNEMONIC_IMUL] = true,
                                [MNEMONIC_DIV] = true,
                                [MNEMONIC_IDIV] = true},
        .always_waits = {[MNEMONIC_FDECSTP] = true,
                         [MNEMONIC_FFREE] = true,
                         [MNEMONIC_FINCSTP] = true,
                         [MNEMONIC_FLDCW] = true,
                         [MNEMONIC_FLDENV] = true,
                         [MNEMONIC_FNOP] = true,
                         [MNEMONIC_FRSTOR] = true},
        .name_length = 31,
        .capital_segments = true,
        .exports_alias_target = true,
        .wraps_words = true,
        .inner_override_wins = true,
        .type_drops_registers = true,
        .assigns_bare_addresses = true,
        .subtracts_bare_offsets = true,
        .fixes_near_branches = true,
        .writes_verbatim = true,
        .labels_keep_assumptions = true,
        .overrides_frame_absolutes = true,
        .registers_frame_numbers = true,
    },
    [ORIGINAL_MASM6] = /* ML 6.11 */
    {
        .title = "MASM 6",
        .word_distances = true,
        .unsigned_displacements = true,
        .style = STYLE_MASM6,
        .sized_segment_moves = true,
        .bare_status_stores = true,
        .skips_after_dup = true,
        .long_sized_pushes = true,
        .own_generated_code = true,
        .capital_segments = true,
        .forward_equates_are_text = true,
        .branches_frame_externals = true,
        .overrides_frame_absolutes = true,
        .registers_frame_externals = true,
    },
};

const Original *original_of(OriginalAssembler assembler)
{
    return &originals[assembler];
}
