/* The table of dialects: the properties of each syntax. One that is not listed is false. */
#include "grammar/dialect.h"

#include "src/lower/exact/originals.h"

/* What ASM86 and ASM386 have in common. */
#define INTEL_LANGUAGE                                                                             \
    .version = 615, .names_module = true, .percent_macros = true, .control_lines = true,           \
    .late_unary_minus = true, .always_bcd = true, .dollar_is_line_start = true,                    \
    .overrides_keep_tail = true, .even_is_natural = true, .purge_forgets = true,                   \
    .cuts_record_fields = true, .empty_string_is_blank = true

static const Dialect dialects[] = {
    [SYNTAX_ASM386] =
        {
            .title = "ASM386",
            .option = "asm386",
            .rules =
                {
                    .length_counts_all = true,
                    .doubts_masm_forms = true,
                    .signed_shifts = true,
                    .overrides = {REG_DS, REG_ES, REG_SS, REG_FS, REG_GS, REG_CS},
                    .jumps_by_assumption = true,
                    .original = ORIGINAL_ASM286,
                    .keeps_counted_sizes = true,
                },
            .default_width = WIDTH_BY_ACCESS,
            .fsetpm_waits = true,
            INTEL_LANGUAGE,
        },
    [SYNTAX_ASM86] =
        {
            .title = "ASM86",
            .option = "asm86",
            .rules =
                {
                    .length_counts_all = true,
                    .signed_shifts = true,
                    .offsets_from_segment = true,
                    .word_arithmetic = true,
                    .known_offsets = true,
                    .intel_leniency = true,
                    .only_groups_reframe = true,
                    .cs_is_assumed = true,
                    .overrides = {REG_CS, REG_DS, REG_ES, REG_SS, REG_FS, REG_GS},
                    .jumps_by_assumption = true,
                    .far_numbers = true,
                    .original = ORIGINAL_ASM86,
                    .keeps_counted_sizes = true,
                },
            .first_cpu = CPU_8086,
            .cautious_by_default = true,
            .for_link86 = true,
            INTEL_LANGUAGE,
        },
    [SYNTAX_MASM] =
        {
            .title = "MASM",
            .option = "masm",
            .rules =
                {
                    .near_jumps_to_far = true,
                    .near_calls_to_far = true,
                    .far_externals_anywhere = true,
                    .typed_pointers_are_memory = true,
                    .far_conditions = true,
                    .code_runs_in_group = true,
                    .second_register_is_base = true,
                    .dwords_are_offsets = true,
                    .doubts_overrides = true,
                    .doubts_narrow_addresses = true,
                    .pushes_by_target = true,
                    .data_from_group = true,
                    .distinct_types = true,
                    .dword_numbers = true,
                    .groups_set_frame = true,
                    .offsets_keep_segment = true,
                    .free_string_destination = true,
                    .free_system_registers = true,
                    .overrides = {REG_DS, REG_SS, REG_ES, REG_FS, REG_GS, REG_CS},
                    .original = ORIGINAL_MASM5,
                },
            .default_width = WIDTH_BY_PROCESSOR,
            .masm_words_reserved = true,
            .cautious_by_default = true,
            .exact_original = ORIGINAL_MASM6,
            .widens_only_outside = true,
            .scoped_labels = true,
            .version = 615,
            .commas_continue = true,
            .sized_returns_are_far = true,
            .pusha_is_natural = true,
            .masm6_words_reserved = true,
            .scoped_fields = true,
            .public_procedures = true,
            .equates_may_be_text = true,
        },
    [SYNTAX_MASM5] =
        {
            .title = "MASM 5",
            .option = "masm5",
            .rules =
                {
                    .offsets_from_segment = true,
                    .overrides_set_frame = true,
                    .structures_are_zero = true,
                    .narrow_numbers = true,
                    .padded_jumps = true,
                    .short_external_jumps = true,
                    .jumps_by_assumption = true,
                    .near_jumps_to_far = true,
                    .typed_pointers_are_memory = true,
                    .lax_operands = true,
                    .overrides = {REG_DS, REG_SS, REG_ES, REG_FS, REG_GS, REG_CS},
                    .original = ORIGINAL_MASM5,
                    .keeps_counted_sizes = true,
                },
            .default_width = WIDTH_BY_PROCESSOR,
            .masm_words_reserved = true,
            .cautious_by_default = true,
            .version = 510,
            .old_type_bits = true,
            .always_two_passes = true,
            .equates_may_be_text = true,
            .old_macros = true,
            .operators_are_soft = true,
            .structures_reopen = true,
        },
    [SYNTAX_NASM] =
        {
            .title = "NASM",
            .option = "nasm",
            .grammar = GRAMMAR_NASM,
            .rules =
                {
                    .labels_are_numbers = true,
                    .labels_stay_relocatable = true,
                    .compares_any_values = true,
                    .compares_by_difference = true,
                    .merges_scales = true,
                    .sums_sort_registers = true,
                    .sizes_are_explicit = true,
                    .truncates_values = true,
                    .has_half_precision = true,
                    .frameless_branches = true,
                    .absolute_targets = true,
                    .sized_by_passes = true,
                },
            .style = STYLE_NASM,
        },
};

Dialect dialect_of(Syntax syntax)
{
    return dialects[syntax == SYNTAX_AUTO ? SYNTAX_ASM386 : syntax];
}

Dialect exact_dialect(Dialect dialect)
{
    Rules *rules = &dialect.rules;
    rules->original = dialect.exact_original ? dialect.exact_original : rules->original;
    rules->exact = rules->original != ORIGINAL_NONE;
    rules->keeps_counted_sizes = rules->exact;
    rules->no_long_conditions |= original_of(rules->original)->no_long_conditions;
    rules->wraps_words = original_of(rules->original)->wraps_words;
    rules->known_offsets |= original_of(rules->original)->known_offsets;
    rules->intel_leniency |= original_of(rules->original)->intel_leniency;
    return dialect;
}
