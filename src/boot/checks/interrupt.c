/*
 * Warns about an INT that will not call the intended service: a BIOS call in protected mode, a DOS
 * call when no DOS is running, or a number that lacks its h, as in INT 10. Also about interrupts
 * left enabled in protected mode, with no table to handle them.
 */
#include "src/boot/checks/checks.h"

enum { DECIMAL_VIDEO = 10, DECIMAL_SYSTEM = 15, DECIMAL_KEYBOARD = 16, DECIMAL_DOS = 21 };

/* 20h to 2Fh belong to DOS, and 33h to its mouse driver. */
static bool is_dos_vector(int64_t vector)
{
    return (vector >= 0x20 && vector <= 0x2F) || vector == 0x33;
}

typedef enum { NOTATION_DECIMAL, NOTATION_HEX, NOTATION_SYMBOL } NumberNotation;

/* How the line's last word is written. */
static NumberNotation notation_of(Text code)
{
    const char *start = text_end(code);
    bool has_letter = false;
    for (; start > code.start && !ascii_is_blank(start[-1]); start--) {
        has_letter |= !ascii_is_digit(start[-1]);
    }
    if (!has_letter) {
        return NOTATION_DECIMAL;
    }
    return ascii_is_digit(*start) || *start == '$' ? NOTATION_HEX : NOTATION_SYMBOL;
}

/*
 * Whether the h was forgotten. INT 10 to INT 15 call no BIOS service, so the notation is enough.
 * Decimal 16 and 21 are the real services 10h and 15h, so there AH must show the intent: INT 16
 * with AH = 0 and no video mode in AL was meant to read a key, and INT 21 with AH = 9 or 4Ch to
 * call DOS.
 */
static bool was_meant_as_hex(const Effect *effect, unsigned vector)
{
    KnownBits function = read_register(effect->before, REG_AH);
    KnownBits video_mode = read_register(effect->before, REG_AL);
    NumberNotation notation = notation_of(effect->item->code);
    if (vector == DECIMAL_KEYBOARD) {
        return notation == NOTATION_DECIMAL && is_equal_to(function, 0) && !video_mode.bits;
    }
    if (vector == DECIMAL_DOS) {
        return notation == NOTATION_DECIMAL &&
               (is_equal_to(function, 0x09) || is_equal_to(function, 0x4C));
    }
    if (effect->sector->is_dos) {
        /* A DOS program may call a driver's vector by its name. */
        return notation == NOTATION_DECIMAL && vector >= DECIMAL_VIDEO && vector <= DECIMAL_SYSTEM;
    }
    return notation != NOTATION_HEX && vector >= DECIMAL_VIDEO && vector <= DECIMAL_SYSTEM;
}

static void report_decimal(Diagnostics *diagnostics, Warning warning, Location at, unsigned vector)
{
    report_warning(diagnostics, warning, at,
                   "INT %u is decimal, and calls interrupt %02Xh, which is not the service that "
                   "was meant; write INT %uh",
                   vector, vector, vector);
}

void check_dos_vector(Diagnostics *diagnostics, const TracedRange *range, Text line)
{
    if (range->detail->instruction.mnemonic == MNEMONIC_INT &&
        range->detail->instruction.operands[0].value == DECIMAL_DOS &&
        notation_of(without_comment(line)) == NOTATION_DECIMAL) {
        Location at = range->detail->operands[0].at;
        report_decimal(diagnostics, WARNING_DOS_DECIMAL, at != NOWHERE ? at : range->at,
                       DECIMAL_DOS);
    }
}

static bool can_take_unhandled_interrupt(const AbstractState *state)
{
    return is_equal_to(state->protection, 1) && is_equal_to(state->interrupts, 1) &&
           !(state->possibilities & (MAY_HAVE_IDT | MAY_HAVE_MASKED_TIMER));
}

/* Warns at the instruction that creates the danger: STI, or the one that sets PE. */
void check_interrupt_flag(Checker *checker, const Effect *effect)
{
    bool enables = effect->instruction.mnemonic == MNEMONIC_STI;
    if (can_take_unhandled_interrupt(&effect->after) &&
        (enables || effect->after.set_pe == effect->item)) {
        report_warning(checker->diagnostics, WARNING_BOOT_CLI, effect->item->range->at,
                       "interrupts are %s in protected mode, with no interrupt descriptor table: "
                       "the next timer tick resets the machine",
                       enables ? "turned on" : "still on");
        report_note(checker->diagnostics, effect->item->range->at, "%s",
                    enables ? "load a table with LIDT first" : "write CLI before setting PE");
    }
}

void check_interrupt(Checker *checker, const Effect *effect)
{
    if (effect->action != ACTION_INTERRUPT || effect->item->kind != RANGE_INSTRUCTION) {
        return;
    }
    Diagnostics *diagnostics = checker->diagnostics;
    const AbstractState *state = effect->before;
    unsigned vector = (unsigned)effect->instruction.operands[0].value;
    Location at = operand_location(effect->item, 0);
    bool in_dos = checker->sector->is_dos;
    if (!in_dos && is_equal_to(state->protection, 1) && !(state->possibilities & MAY_HAVE_IDT)) {
        report_warning(diagnostics, WARNING_BOOT_BIOS, at,
                       "the BIOS cannot be called in protected mode: with no interrupt descriptor "
                       "table, INT %02Xh resets the machine",
                       vector);
        report_note(diagnostics, at,
                    "make BIOS calls before setting PE; to print here, write to memory at 0B8000h");
    }
    if (!is_equal_to(state->protection, 0)) {
        return;
    }
    if (was_meant_as_hex(effect, vector)) {
        report_decimal(diagnostics, in_dos ? WARNING_DOS_DECIMAL : WARNING_BOOT_DECIMAL, at,
                       vector);
    } else if (!in_dos && is_dos_vector(vector) && !(state->possibilities & MAY_HAVE_HOOKED)) {
        report_warning(
            diagnostics, WARNING_BOOT_DOS, at,
            "INT %02Xh is a DOS call, and no DOS is running when a sector boots: it does "
            "nothing, or hangs",
            vector);
        report_note(diagnostics, at,
                    "use the BIOS: INT 10h with AH = 0Eh prints, INT 16h reads a key, JMP $ stops");
    } else if (!in_dos) {
        check_service_inputs(checker, effect, vector);
    }
}
