/*
 * Warns about a string that lacks the terminator that its reader waits for. For DOS's function 09h
 * that is '$'. For a loop, it is found by walking once round the loop and noting what the character
 * is compared with:
 *
 *   next:   lodsb
 *           cmp al, 0         ; the only way out is a 0
 *           je  done
 *           int 10h
 *           jmp next
 */
#include "src/boot/checks/checks.h"

enum { LONGEST_LOOP = 40, BYTE_VALUES = 256 };
enum { DOS_PRINT = 0x09, VIDEO_PRINT = 0x13 }; /* function numbers, in AH */

typedef struct {
    bool has[BYTE_VALUES];
} Terminators;

/* A walk round a loop that reads a string. */
typedef struct {
    const SectorItem *source; /* the instruction that pointed at the string */
    const SectorItem *reader; /* the one that last put a character in a register */
    int compared;             /* what the flags say that the character was compared with, or -1 */
    Terminators terminators;
} LoopWalk;

static Warning string_warning(const Checker *checker)
{
    return checker->sector->is_dos ? WARNING_DOS_STRING : WARNING_BOOT_STRING;
}

static bool reads_character(const Effect *effect, const SectorItem *source)
{
    const MemoryUse *use = &effect->memory[0];
    return effect->memory_count == 1 && use->reads && use->offset.source == source &&
           (use->size == 1 || effect->instruction.mnemonic == MNEMONIC_LODSB);
}

/* The constant that CMP, or the likes of TEST AL, AL, compares the character with; or -1. */
static int compared_with(const Effect *effect, const LoopWalk *walk)
{
    const Operand *operands = effect->instruction.operands;
    Mnemonic mnemonic = effect->instruction.mnemonic;
    bool is_character = operands[0].kind == OPERAND_MEMORY
                            ? reads_character(effect, walk->source)
                            : walk->reader && operand_value(effect, 0).setter == walk->reader;
    KnownBits other = known_part(operand_value(effect, 1), 0, 1);
    if (is_character && mnemonic == MNEMONIC_CMP && is_constant(other)) {
        return (int)other.bits;
    }
    bool tests = mnemonic == MNEMONIC_TEST || mnemonic == MNEMONIC_OR || mnemonic == MNEMONIC_AND;
    return is_character && tests && operands[1].kind == OPERAND_REGISTER &&
                   operands[1].reg == operands[0].reg
               ? 0
               : -1;
}

/* Where an ordinary character leads next; NO_POSITION if that depends on anything else. */
static int64_t walk_one_step(const Effect *effect, LoopWalk *walk)
{
    Mnemonic mnemonic = effect->instruction.mnemonic;
    if (effect->action == ACTION_BRANCH) {
        bool if_equal = mnemonic == MNEMONIC_JE || mnemonic == MNEMONIC_JZ;
        if (walk->compared < 0 || effect->successor_count != 2 ||
            !(if_equal || mnemonic == MNEMONIC_JNE || mnemonic == MNEMONIC_JNZ)) {
            return NO_POSITION;
        }
        walk->terminators.has[walk->compared] = true;
        return effect->successors[if_equal].position;
    }
    if (effect->action != ACTION_MOVE) {
        walk->compared = compared_with(effect, walk);
    }
    if (reads_character(effect, walk->source)) {
        walk->reader = effect->item;
    }
    return effect->successor_count ? (int64_t)effect->successors[0].position : NO_POSITION;
}

/* False unless this read is in a loop whose only exits are comparisons of the character. */
static bool walk_loop(const Effect *start, LoopWalk *walk)
{
    Effect effect = *start;
    AbstractState state; /* the effect points at it */
    for (unsigned step = 0; step < LONGEST_LOOP; step++) {
        int64_t next = walk_one_step(&effect, walk);
        if (next == start->position) {
            return memchr(walk->terminators.has, true, BYTE_VALUES);
        }
        if (!item_at(start->sector, (uint64_t)next)) {
            return false;
        }
        state = effect.after;
        transfer(start->sector, (uint32_t)next, &state, &effect);
    }
    return false;
}

/* To save bytes, "No " may lead into a file's name, which borrows its terminator in turn. */
static bool is_prefix(const Sector *sector, const SectorItem *string, const SectorItem *next)
{
    return !sector->is_dos && number_at(sector, item_end(string) - 1, 1) == ' ' &&
           number_at(sector, item_end(next) - 1, 1) >= ' ';
}

/*
 * What the reader runs on into, or NULL if it stops in time. A string may go on over lines with no
 * label, and may share a labelled ending that has no text, such as a line break or a number that is
 * filled in later.
 */
static const char *what_follows(const Effect *effect, const SectorItem *string,
                                const Terminators *terminators)
{
    const Sector *sector = effect->sector;
    bool is_shared = false;
    for (uint64_t at = string->position;; at++) {
        const SectorItem *item = item_at(sector, at);
        uint64_t byte = number_at(sector, at, 1);
        if (is_stored_to(effect->before, at, 1) || (item && item->kind == RANGE_RESERVED)) {
            return NULL;
        }
        if (!item || item_is_filler(sector, item)) {
            return "whatever follows it";
        }
        is_shared |= item != string && item->name && !is_prefix(sector, string, item);
        if (item->kind == RANGE_INSTRUCTION) {
            return "the code after it";
        }
        if (terminators->has[byte]) {
            return NULL;
        }
        if (is_shared && ascii_is_letter((char)byte) && !(item->uses & USED_AS_MEMORY)) {
            return "the data after it";
        }
    }
}

static void check_terminator(Checker *checker, const Effect *effect, KnownBits pointer,
                             const Terminators *terminators)
{
    const SectorLabel *label = label_of(pointer);
    const SectorItem *string = label ? item_at(checker->sector, label->position) : NULL;
    const char *next = string && string->kind == RANGE_STRING && string->position == label->position
                           ? what_follows(effect, string, terminators)
                           : NULL;
    if (!next || !(terminators->has[0] || terminators->has['$'])) {
        return;
    }
    const char *escape = memchr(string->code.start, '\\', string->code.length);
    const char *name = terminators->has[0] ? "0" : "'$'";
    report_warning(checker->diagnostics, string_warning(checker), string->range->at,
                   "the string '%s' has no %s terminator, so reading it runs on into %s; add , %s "
                   "at its end%s",
                   label->name, terminators->has[0] ? "null" : name, next, name,
                   escape ? " (a backslash is no escape in these quotes)" : "");
    report_note(checker->diagnostics, effect->item->range->at, "this reads until it finds %s",
                name);
}

/* MOV SI, [message] for MOV SI, message. */
static void check_pointer_load(Checker *checker, const Effect *effect)
{
    const Operand *operands = effect->instruction.operands;
    const SectorLabel *label = label_of(effect->memory[0].offset);
    const SectorItem *item = label ? item_at(checker->sector, label->position) : NULL;
    bool to_pointer = operands[0].kind == OPERAND_REGISTER &&
                      (operands[0].reg == REG_SI || operands[0].reg == REG_ESI ||
                       operands[0].reg == REG_BX || operands[0].reg == REG_BP);
    if (to_pointer && item && item->kind == RANGE_STRING && item->length > sizeof(uint32_t) &&
        !operands[1].reg && is_equal_to(effect->memory[0].offset, label->value) &&
        !is_stored_to(effect->before, label->position, 1)) {
        const char *name = register_name(operands[0].reg);
        report_warning(checker->diagnostics, string_warning(checker), effect->memory[0].at,
                       "this loads %s with the first characters of '%s', not with its address; "
                       "write LEA %s, [%s]",
                       name, label->name, name, label->name);
    }
}

/* A service that prints what a register points at. */
static void check_service(Checker *checker, const Effect *effect)
{
    KnownBits function = read_register(effect->before, REG_AH);
    KnownBits pointer = effect->memory[0].offset;
    const SectorItem *item = item_at(checker->sector, (uint64_t)labelled_position(pointer));
    if (effect->instruction.operands[0].value == DOS_VECTOR && is_equal_to(function, DOS_PRINT)) {
        if (item && is_equal_to(pointer, label_of(pointer)->value)) {
            check_terminator(checker, effect, pointer, &(Terminators){.has['$'] = true});
        }
    } else if (is_equal_to(function, VIDEO_PRINT) && item && item->kind == RANGE_INSTRUCTION) {
        report_warning(checker->diagnostics, string_warning(checker), pointer.source->range->at,
                       "'%s' is code, but INT 10h prints it as a string; point BP at the text",
                       label_of(pointer)->name);
    }
}

void check_strings(Checker *checker, const Effect *effect)
{
    KnownBits pointer = effect->memory[0].offset;
    if (!effect->memory_count || !label_of(pointer)) {
        return;
    }
    LoopWalk walk = {.source = pointer.source, .compared = -1};
    if (effect->action == ACTION_INTERRUPT) {
        check_service(checker, effect);
    } else if (is_constant(pointer)) {
        if (effect->action == ACTION_MOVE) {
            check_pointer_load(checker, effect);
        }
    } else if (reads_character(effect, pointer.source) && walk_loop(effect, &walk)) {
        check_terminator(checker, effect, pointer, &walk.terminators);
    }
}
