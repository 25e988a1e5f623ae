/*
 * Writes an instruction's clock count from its row of the table. It picks the figure that the
 * operands select, and adds what the row leaves out. For ADD AX, [BX+SI] the row has "2/6": the
 * operand is memory, so 6; and adding two address registers takes 1 more, so 7.
 */
#include "src/explain/instruction/clocks.h"

#include "encoding/table.h"

#include <stdio.h>
#include <stdlib.h>

static const char separator[] = " or ";

/* The table's "2/7" means 2 clocks with a register operand and 7 with a memory one. */
static Text by_operand_kind(const char *figures, bool has_memory)
{
    const char *slash = strchr(figures, '/');
    if (!slash) {
        return text_of(figures);
    }
    return has_memory ? text_of(slash + 1) : text_between(figures, slash);
}

/* Of "10 or 4 or 5", the figure with that index; or the last, if there are too few. */
static unsigned nth_figure(const char *figures, unsigned index)
{
    for (; index && strstr(figures, separator); index--) {
        figures = strstr(figures, separator) + strlen(separator);
    }
    return (unsigned)strtoul(figures, NULL, 10);
}

static unsigned wait_clocks(TimingCase timing_case)
{
    const Form *wait = &table_forms[table_indexes[MNEMONIC_WAIT].first];
    return timing_case.waits ? nth_figure(table_text(table_timings[wait->timing].real), 0) : 0;
}

/* Adds to each figure and to both ends of a range: "9-14" becomes "10-15", and "7+m" "8+m". */
static Text write_sum(char out[MAX_CLOCK_TEXT], Text figures, unsigned extra)
{
    size_t length = 0;
    for (const char *next = figures.start;
         next < text_end(figures) && length < MAX_CLOCK_TEXT - 1;) {
        if (next == figures.start || (ascii_is_digit(*next) && strchr("- ", next[-1]))) {
            char *after = NULL;
            unsigned long figure = strtoul(next, &after, 10) + extra;
            length += (size_t)snprintf(out + length, MAX_CLOCK_TEXT - length, "%lu", figure);
            next = after;
        } else {
            out[length++] = *next++;
        }
    }
    return (Text){out, length < MAX_CLOCK_TEXT ? length : MAX_CLOCK_TEXT - 1};
}

/* Most counts are a part of the table's own text. Any other is written in `room`. */
static Text count_in_mode(TimingCase timing_case, bool is_real, char room[MAX_CLOCK_TEXT])
{
    if (!timing_case.has_form) {
        return text_of("0");
    }
    const Timing *timing = &table_timings[timing_case.timing];
    const TableText once = is_real ? timing->real : timing->protected_mode;
    const TableText repeated = is_real ? timing->repeated_real : timing->repeated_protected;
    const char *row_figures = table_text(timing_case.repeats ? repeated : once);
    if (!row_figures || !*row_figures) {
        return text_of("");
    }
    const Text figures = by_operand_kind(row_figures, timing_case.has_memory);
    const unsigned extra = timing_case.adds_registers + wait_clocks(timing_case);
    if (timing_case.figure) {
        const unsigned figure = nth_figure(figures.start, timing_case.figure - 1U);
        (void)snprintf(room, MAX_CLOCK_TEXT, "%u", figure + timing_case.added + extra);
        return text_of(room);
    }
    return extra ? write_sum(room, figures, extra) : figures;
}

static bool is_protected_only(TimingCase timing_case)
{
    return timing_case.has_form && !table_timings[timing_case.timing].real;
}

static bool is_usually_real(TimingCase timing_case)
{
    return timing_case.is_16_bit && !is_protected_only(timing_case);
}

Text usual_count(TimingCase timing_case, char room[MAX_CLOCK_TEXT])
{
    return count_in_mode(timing_case, is_usually_real(timing_case), room);
}

/* `out` is all zeros. */
static void write_count(char out[MAX_CLOCK_TEXT], TimingCase timing_case, bool is_real)
{
    char room[MAX_CLOCK_TEXT];
    const Text count = count_in_mode(timing_case, is_real, room);
    memcpy(out, count.start, count.length < MAX_CLOCK_TEXT ? count.length : MAX_CLOCK_TEXT - 1);
}

Clocks clocks_of(const Instruction *instruction, const Encoding *encoding)
{
    const TimingCase timing_case = timing_case_of(instruction, encoding);
    Clocks clocks = {.is_protected_only = is_protected_only(timing_case),
                     .is_usually_real = is_usually_real(timing_case),
                     .for_address = timing_case.adds_registers,
                     .for_wait = wait_clocks(timing_case)};
    write_count(clocks.real, timing_case, true);
    write_count(clocks.protected_mode, timing_case, false);
    return clocks;
}

const char *usual_clocks(const Clocks *clocks)
{
    return clocks->is_usually_real ? clocks->real : clocks->protected_mode;
}
