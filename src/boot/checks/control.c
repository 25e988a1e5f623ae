/*
 * Warns about control flow that goes wrong: into data, into 32-bit code while the processor is in
 * 16-bit mode (or the reverse), into bytes that were never loaded, or through a RET with no return
 * address on top of the stack. Each edge out of an instruction is checked for what it lands on:
 *
 *         int 10h
 *   msg   db "Hello"      ; execution runs into a string
 */
#include "src/boot/checks/checks.h"

#include "src/boot/dataflow/landing.h"

bool is_dead_end(const Effect *effect)
{
    return effect->action == ACTION_HALT ||
           (effect->action == ACTION_JUMP && effect->successor_count &&
            effect->successors[0].position == effect->position);
}

static void report_no_far_jump(Checker *checker, const SectorItem *set_pe)
{
    report_warning(checker->diagnostics, WARNING_BOOT_FAR_JUMP, set_pe->range->at,
                   "no far jump follows the setting of PE: CS keeps its real-mode segment, and the "
                   "processor goes on reading 16-bit code");
    report_note(checker->diagnostics, set_pe->range->at,
                "follow it with a far jump through the code selector, such as JMP 8:start32");
}

/* How execution came to a position, in the words of the warning. */
typedef struct {
    const AbstractState *state;
    Location from;
    const char *how; /* the verb: "runs", "jumps" and so on */
    const char *fix; /* the advice to give if the position holds data */
} Arrival;

static void report_width(Checker *checker, const Arrival *arrival, const SectorItem *code)
{
    unsigned running = arrival->state->width * 8U;
    unsigned written = code->range->detail->instruction.machine.width * 8U;
    bool real = is_equal_to(arrival->state->protection, 0);
    report_warning(checker->diagnostics, WARNING_BOOT_WIDTH, arrival->from,
                   "execution %s into %u-bit code, which the processor will misread as %u-bit",
                   arrival->how, written, running);
    report_note(checker->diagnostics, code->range->at, "this is %u-bit code; %s", written,
                real ? "it can run only after setting PE and a far jump"
                     : "only a far jump, such as JMP 8:label, changes the width");
}

static void report_data(Checker *checker, const Arrival *arrival, const char *what,
                        const SectorItem *data)
{
    report_warning(checker->diagnostics,
                   checker->sector->is_dos ? WARNING_DOS_EXIT : WARNING_BOOT_DATA, arrival->from,
                   "execution %s into %s, which the processor will take for instructions; %s",
                   arrival->how, what, arrival->fix);
    if (data && data->range->at != arrival->from) {
        report_note(checker->diagnostics, data->range->at, "the data is here");
    }
}

static void report_unloaded(Checker *checker, const Arrival *arrival, uint32_t position)
{
    if (arrival->state->memory.load_count) {
        report_warning(checker->diagnostics, WARNING_BOOT_UNLOADED, arrival->from,
                       "execution %s into sector %u of the disk, which has not been read: the code "
                       "is not in memory",
                       arrival->how, position / SECTOR_SIZE + 1);
    } else {
        report_warning(
            checker->diagnostics, WARNING_BOOT_UNLOADED, arrival->from,
            "execution %s past the first 512 bytes, which are all that the BIOS loads, and "
            "no disk read comes first: the code is not in memory",
            arrival->how);
    }
    note_missing_read(checker, arrival->state, position, arrival->from);
}

static void check_arrival(Checker *checker, const Arrival *arrival, uint32_t position)
{
    Landing landing = classify_landing(checker->sector, arrival->state, &position);
    const SectorItem *item = item_at(checker->sector, position);
    switch (landing) {
    case LANDS_ON_STRING:
        report_data(checker, arrival, "a string", item);
        break;
    case LANDS_ON_ZEROS:
        report_data(checker, arrival, "data", item);
        break;
    case LANDS_ON_VARIABLE:
        report_data(checker, arrival, "a variable", item);
        break;
    case LANDS_ON_PADDING:
        report_data(checker, arrival,
                    checker->sector->is_dos ? "what follows the code" : "the padding", NULL);
        break;
    case LANDS_ON_OTHER_WIDTH:
        if (checker->sector->is_dos) {
            break; /* it may run under a DOS extender */
        }
        if (arrival->state->set_pe) {
            report_no_far_jump(checker, arrival->state->set_pe);
        } else {
            report_width(checker, arrival, item);
        }
        break;
    case LANDS_ON_UNLOADED:
        report_unloaded(checker, arrival, position);
        break;
    default:
        break;
    }
}

void check_entry(Checker *checker, uint32_t position, const AbstractState *state)
{
    Arrival arrival = {state, location_at(checker->sector, position), "starts by running",
                       "put the code first, or a jump to it"};
    check_arrival(checker, &arrival, position);
}

/* Words the warning for the kind of edge. A return into data is reported at the CALL. */
static void check_successor(Checker *checker, const Effect *effect, Successor successor)
{
    Arrival arrival = {&effect->after, effect->item->range->at, "runs",
                       checker->sector->is_dos
                           ? "exit with MOV AX, 4C00h and INT 21h, or jump past the data"
                           : "stop it with JMP $, or jump past the data"};
    if (successor.kind != EDGE_NEXT) {
        arrival.how = "jumps";
        arrival.fix = checker->sector->is_dos
                          ? "put code at that label, such as MOV AX, 4C00h and INT 21h"
                          : "put code at that label, such as JMP $";
    } else if (effect->action == ACTION_HALT) {
        if (checker->sector->is_dos) {
            arrival.how = "resumes after HLT, and runs";
        } else {
            arrival.fix = "HLT ends at the next interrupt, so jump back to it";
        }
    } else if (effect->action == ACTION_RETURN || effect->action == ACTION_FAR_RETURN) {
        const SectorItem *call = item_at(checker->sector, successor.position - 1);
        arrival.from = call->range->at;
        arrival.how = "returns from this call";
    }
    check_arrival(checker, &arrival, successor.position);
}

/* PUSH [table] or PUSH OFFSET target just before RET is a deliberate way to jump. */
static bool follows_push_of_address(const Effect *effect)
{
    const SectorItem *previous = item_at(effect->sector, (uint64_t)effect->position - 1);
    return previous && previous->kind == RANGE_INSTRUCTION &&
           previous->range->detail->instruction.mnemonic == MNEMONIC_PUSH &&
           previous->range->detail->instruction.operands[0].kind != OPERAND_REGISTER;
}

/* A RET with no successor found no usable address on the stack. Works out why, if that is known. */
static void check_return(Checker *checker, const Effect *effect)
{
    const AbstractState *state = effect->before;
    Diagnostics *diagnostics = checker->diagnostics;
    Location at = effect->item->range->at;
    unsigned words = stack_frame_words(&state->stack);
    if (effect->successor_count || stack_frame_is_lost(&state->stack) ||
        follows_push_of_address(effect) ||
        (state->popped_return && state->possibilities & MAY_HAVE_REPLACED_RETURN)) {
        return;
    }
    if (state->popped_return) {
        report_warning(diagnostics, WARNING_BOOT_RETURN, at,
                       "pushes and pops do not balance: the return address has been popped, so RET "
                       "jumps to whatever lay under it on the stack");
        report_note(diagnostics, state->popped_return->range->at, "this pop has no push to match");
    } else if (words < state->stack.depth) {
        report_warning(diagnostics, WARNING_BOOT_RETURN, at,
                       "pushes and pops do not balance: %u bytes are still on the stack, so RET "
                       "takes them for its address; pop them first",
                       words * 2);
    } else if (!words) {
        report_warning(diagnostics, WARNING_BOOT_RETURN, at,
                       "this RET is reached with no CALL, so it jumps to whatever is on the stack; "
                       "stop the code before this routine with JMP $, or CALL it");
    }
}

/* A COM file may end with RET, since DOS pushes a return address for it. */
static void check_dos_return(Checker *checker, const Effect *effect)
{
    bool returns = effect->action == ACTION_RETURN || effect->action == ACTION_FAR_RETURN;
    if (checker->is_exe && returns && !effect->before->stack.depth &&
        !effect->before->popped_return) {
        report_warning(checker->diagnostics, WARNING_DOS_EXIT, effect->item->range->at,
                       "this RET is reached with no CALL, and an EXE has no return address on its "
                       "stack; end the main program with MOV AX, 4C00h and INT 21h");
    }
}

void check_control(Checker *checker, const Effect *effect)
{
    for (unsigned i = 0; i < effect->successor_count; i++) {
        if (effect->successors[i].kind != EDGE_UNCERTAIN) {
            check_successor(checker, effect, effect->successors[i]);
        }
    }
    if (checker->sector->is_dos) {
        check_dos_return(checker, effect);
        return;
    }
    if (effect->before->set_pe && is_dead_end(effect)) {
        report_no_far_jump(checker, effect->before->set_pe);
    }
    if (effect->action == ACTION_RETURN) {
        check_return(checker, effect);
    }
}
