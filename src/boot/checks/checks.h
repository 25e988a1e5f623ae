/*
 * The warnings about a boot sector or DOS program. Most look at the effect of one instruction, with
 * the state that the data-flow analysis found before it. A check warns only when it knows the
 * values involved.
 */
#ifndef AS386_BOOT_CHECKS_CHECKS_H
#define AS386_BOOT_CHECKS_CHECKS_H

#include "encoding/messages/terms.h"
#include "src/boot/dataflow/memory_map.h"
#include "src/boot/dataflow/transfer/transfer.h"

/* One mistake, such as not setting DS, affects many lines; the flags limit it to one warning. */
typedef struct {
    const Sector *sector;
    Diagnostics *diagnostics;
    bool is_exe; /* a DOS program that starts with no return address on its stack */
    bool reported_unset[SEGMENT_REGISTER_COUNT];
    bool reported_origin[SEGMENT_REGISTER_COUNT];
    bool reported_cs;
    bool reported_limit;
    bool reported_no_gdt;
    bool reported_placement; /* of a second stage */
} Checker;

/* True only the first time that it is called with this flag. */
static inline bool first_time(bool *reported)
{
    const bool first = !*reported;
    *reported = true;
    return first;
}

/* Analyses the program from `start`, and runs the checks on each instruction that it reaches. */
void run_checks(Checker *checker, uint32_t start, const AbstractState *entry);

/* The checks that run_checks() calls. The head of each one's file says what it looks for. */
void check_memory(Checker *checker, const Effect *effect);
void check_stack(Checker *checker, const Effect *effect);
void check_interrupt(Checker *checker, const Effect *effect);
void check_division(Checker *checker, const Effect *effect);
void check_disk_read(Checker *checker, const Effect *effect);
void check_placement(Checker *checker, const Effect *effect);
void check_gdt_pointer(Checker *checker, const Effect *effect);
void check_selector(Checker *checker, const Effect *effect);
void check_interrupt_flag(Checker *checker, const Effect *effect);
void check_strings(Checker *checker, const Effect *effect);
void check_control(Checker *checker, const Effect *effect);

/* Checks that the program starts with code. */
void check_entry(Checker *checker, uint32_t position, const AbstractState *state);
void check_parameter_block(const Sector *sector, Diagnostics *diagnostics);
/* Checks that the registers which a BIOS service takes have been set. */
void check_service_inputs(Checker *checker, const Effect *effect, unsigned vector);
/* Checks for a DOS program's INT 21, which is wrong whatever the registers hold. */
void check_dos_vector(Diagnostics *diagnostics, const TracedRange *range, Text line);

/* Whether the instruction is HLT or a jump to itself, the two ways that a sector stops. */
bool is_dead_end(const Effect *effect);
/* The address just above the stack, or NO_ADDRESS. */
int64_t stack_top_address(const Sector *sector, const AbstractState *state);
/* Adds a note to a warning about a position that is not in memory, on how to read it. */
void note_missing_read(Checker *checker, const AbstractState *state, uint32_t position,
                       Location at);

#endif
