/*
 * Works out an instruction's clock count from its row of the table. It picks the figure that the
 * operands select, and adds what the row leaves out. For ADD AX, [BX+SI] the row has "2/6": the
 * operand is memory, so 6; and adding two address registers takes 1 more, so 7.
 */
#include "src/explain/instruction/clocks.h"

#include "encoding/encoder/modrm.h"
#include "encoding/fields.h"

#include <stdio.h>
#include <stdlib.h>

static const char separator[] = " or ";

bool is_repeated(const Instruction *instruction, const Form *form)
{
    return form->flags & FORM_REPEATS && instruction->prefixes.flags & REPEAT_PREFIXES;
}

/* The table's "2/7" means 2 clocks with a register operand and 7 with a memory one. */
static Text by_operand_kind(const char *figures, const Instruction *instruction)
{
    const char *slash = strchr(figures, '/');
    if (!slash) {
        return text_of(figures);
    }
    return operand_of_kind(instruction, OPERAND_MEMORY) != NO_OPERAND
               ? text_of(slash + 1)
               : text_between(figures, slash);
}

/* Of "10 or 4 or 5", the figure with that index; or the last, if there are too few. */
static unsigned nth_figure(Text figures, unsigned index)
{
    const char *start = figures.start;
    for (; index && strstr(start, separator); index--) {
        start = strstr(start, separator) + strlen(separator);
    }
    return (unsigned)strtoul(start, NULL, 10);
}

/* The processor takes the nesting level modulo 32. Each level after the first copies a pointer. */
static unsigned enter_clocks(Text figures, const Operand *nesting)
{
    enum { PER_LEVEL = 4 };
    unsigned level = (unsigned)nesting->value % 32;
    return nth_figure(figures, level) + (level > 1 ? PER_LEVEL * (level - 1) : 0);
}

/* A multiplication ends early: the lowest figure is for 3 bits, and each further bit takes 1. */
static unsigned multiply_clocks(Text figures, const Operand *multiplier, unsigned size)
{
    int64_t value = size == 2 ? (int16_t)multiplier->value : (int32_t)multiplier->value;
    unsigned clocks = nth_figure(figures, 0);
    for (int64_t reach = 8; reach < value || reach < -value; reach *= 2) {
        clocks++;
    }
    return clocks;
}

/* The one count that a register or an immediate selects from the figures; 0 if none does. */
static unsigned by_operand_value(Text figures, const Instruction *instruction, const Form *form)
{
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        bool is_register = operand->kind == OPERAND_REGISTER;
        bool is_number = operand->kind == OPERAND_IMMEDIATE && !operand->relocatable;
        unsigned number = is_register ? register_number(operand->reg) : 0;
        if (is_register && register_class(operand->reg) == CLASS_CONTROL) {
            return nth_figure(figures, number ? number - 1 : 0); /* there is no CR1 */
        }
        if (is_register && register_class(operand->reg) == CLASS_DEBUG) {
            return nth_figure(figures, number > 3);
        }
        if (is_number && form->mnemonic == MNEMONIC_IMUL) {
            return multiply_clocks(figures, operand, form->size);
        }
        if (is_number && i == 1 && form->flags & FORM_NESTS) {
            return enter_clocks(figures, operand);
        }
    }
    return 0;
}

/* Adds to each figure and to both ends of a range: "9-14" becomes "10-15", and "7+m" "8+m". */
static void write_sum(char *out, Text figures, unsigned extra)
{
    const char *end = text_end(figures);
    size_t length = 0;
    for (const char *next = figures.start; next < end && length < MAX_CLOCK_TEXT - 1;) {
        if (next == figures.start || (ascii_is_digit(*next) && strchr("- ", next[-1]))) {
            char *after = NULL;
            unsigned long figure = strtoul(next, &after, 10) + extra;
            length += (size_t)snprintf(out + length, MAX_CLOCK_TEXT - length, "%lu", figure);
            next = after;
        } else {
            out[length++] = *next++;
        }
    }
}

static void write_count(char *out, const char *row_figures, const Instruction *instruction,
                        const Form *form, unsigned extra)
{
    if (!row_figures || !*row_figures) {
        return;
    }
    Text figures = by_operand_kind(row_figures, instruction);
    unsigned selected = by_operand_value(figures, instruction, form);
    if (selected) {
        (void)snprintf(out, MAX_CLOCK_TEXT, "%u", selected + extra);
    } else {
        write_sum(out, figures, extra);
    }
}

static bool adds_two_registers(const Instruction *instruction, const Form *form)
{
    int memory = operand_of_kind(instruction, OPERAND_MEMORY);
    EffectiveAddress address = {0};
    if (memory != NO_OPERAND && form->slots[memory].role == ROLE_RM) {
        address_resolve(instruction, &instruction->operands[memory], &address);
    }
    return address.base && address.index;
}

Clocks clocks_of(const Instruction *instruction, const Encoding *encoding)
{
    const Form *form = encoding->form;
    if (!form) {
        return (Clocks){.real = "0", .protected_mode = "0"};
    }
    const Timing *timing = &table_timings[form->timing];
    const Timing *wait = &table_timings[table_forms[table_indexes[MNEMONIC_WAIT].first].timing];
    bool waits = has_prefix_byte(encoding, BYTE_WAIT);
    bool repeats = is_repeated(instruction, form);
    Clocks clocks = {.is_protected_only = !timing->real,
                     .for_address = adds_two_registers(instruction, form),
                     .for_wait = waits ? nth_figure(text_of(wait->real), 0) : 0};
    unsigned extra = clocks.for_address + clocks.for_wait;
    write_count(clocks.real, repeats ? timing->repeated_real : timing->real, instruction, form,
                extra);
    write_count(clocks.protected_mode,
                repeats ? timing->repeated_protected : timing->protected_mode, instruction, form,
                extra);
    return clocks;
}

const char *usual_clocks(const Instruction *instruction, const Clocks *clocks)
{
    bool is_real = !clocks->is_protected_only && instruction->machine.width == WIDTH_16;
    return is_real ? clocks->real : clocks->protected_mode;
}
