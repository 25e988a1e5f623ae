/*
 * Warns about a selector that is loaded in protected mode, by a far jump or into a data segment
 * register. The processor checks its descriptor in the same way, and with no interrupt descriptor
 * table a failure is a triple fault, which resets the machine.
 */
#include "src/boot/checks/checks.h"
#include "src/boot/dataflow/descriptor.h"

typedef struct {
    Register reg;
    KnownBits selector;
} SelectorLoad;

/* Its register is REG_NONE if the instruction loads no selector. */
static SelectorLoad selector_loaded(const Effect *effect)
{
    const Operand *first = &effect->instruction.operands[0];
    const AbstractStack *stack = &effect->before->stack;
    if (effect->goes_far) {
        return (SelectorLoad){REG_CS, effect->destination.segment};
    }
    if (!effect->instruction.operand_count || first->kind != OPERAND_REGISTER ||
        register_class(first->reg) != CLASS_SEGMENT) {
        return (SelectorLoad){0};
    }
    if (effect->action == ACTION_POP && stack->depth) {
        return (SelectorLoad){first->reg, known_part(stack->words[stack->depth - 1], 0, 2)};
    }
    return effect->action == ACTION_MOVE
               ? (SelectorLoad){first->reg, known_part(operand_value(effect, 1), 0, 2)}
               : (SelectorLoad){0};
}

/* Why a descriptor cannot be loaded into that register, or NULL. */
static const char *fault_in_descriptor(Register reg, const SegmentDescriptor *descriptor)
{
    unsigned access = descriptor->access;
    bool is_code = access & DESCRIPTOR_CODE;
    if (!(access & DESCRIPTOR_PRESENT)) {
        return "is not present (its P bit is 0)";
    }
    if (!(access & DESCRIPTOR_SEGMENT)) {
        /* A far jump may go through a gate or to a task: types 1, 4, 5, 9 and 12. */
        enum { JUMP_TYPES = 1 << 1 | 1 << 4 | 1 << 5 | 1 << 9 | 1 << 12 };
        return reg == REG_CS && JUMP_TYPES >> (access & 0xF) & 1
                   ? NULL
                   : "is a system descriptor (its S bit is 0)";
    }
    if (is_code != (reg == REG_CS)) {
        return is_code ? "is a code segment" : "is a data segment";
    }
    return reg == REG_SS && !(access & DESCRIPTOR_READ_WRITE) ? "is read-only" : NULL;
}

/* Only IRET and RETF change the privilege level, and the analysis does not follow them there. */
static const char *fault_in_privilege(const Effect *effect, Register reg, unsigned access)
{
    bool needs_level_0 = reg == REG_SS || (reg == REG_CS && effect->action != ACTION_FAR_RETURN);
    return needs_level_0 && access & DESCRIPTOR_SEGMENT && access & DESCRIPTOR_PRIVILEGE
               ? "is not for privilege level 0"
               : NULL;
}

static void check_code_descriptor(Checker *checker, const Effect *effect,
                                  const SegmentDescriptor *descriptor)
{
    const SectorItem *target = effect->successor_count && effect->successors[0].kind == EDGE_FAR
                                   ? item_at(checker->sector, effect->successors[0].position)
                                   : NULL;
    KnownBits offset = effect->destination.offset;
    Location at = location_at(checker->sector, descriptor->position + DESCRIPTOR_FLAGS_AT);
    if (is_constant(offset) && offset.bits > descriptor->limit) {
        report_warning(
            checker->diagnostics, WARNING_BOOT_SELECTOR, effect->item->range->at,
            "the target's offset, %s, is beyond the code descriptor's limit, %s: the jump "
            "causes a triple fault",
            hex_number(offset.bits).text, hex_number(descriptor->limit).text);
        report_note(checker->diagnostics, at, "flat 32-bit code is DQ 00CF9A000000FFFFh");
    } else if (target && target->kind == RANGE_INSTRUCTION && !descriptor->is_64_bit &&
               effect->after.width != descriptor->width) {
        bool is_wide = descriptor->width == WIDTH_32;
        report_warning(checker->diagnostics, WARNING_BOOT_WIDTH, effect->item->range->at,
                       "the descriptor of selector %s is for %d-bit code, but the target is "
                       "assembled as %d-bit code, which the processor will misread",
                       hex_number(effect->destination.segment.bits).text, is_wide ? 32 : 16,
                       is_wide ? 16 : 32);
        report_note(checker->diagnostics, is_wide ? target->range->at : at, "%s",
                    is_wide ? "put BITS 32 (or USE32) before this code"
                            : "set the descriptor's D bit, 40h in its seventh byte, as in 0CFh");
    }
}

static void check_descriptor(Checker *checker, const Effect *effect, SelectorLoad load,
                             const SegmentDescriptor *descriptor)
{
    const char *fault = fault_in_descriptor(load.reg, descriptor);
    fault = fault ? fault : fault_in_privilege(effect, load.reg, descriptor->access);
    if (!fault) {
        if (load.reg == REG_CS && descriptor->access & DESCRIPTOR_SEGMENT) {
            check_code_descriptor(checker, effect, descriptor);
        }
        return;
    }
    enum {
        READABLE_CODE =
            DESCRIPTOR_PRESENT | DESCRIPTOR_SEGMENT | DESCRIPTOR_CODE | DESCRIPTOR_READ_WRITE
    };
    bool can_read = load.reg != REG_CS && load.reg != REG_SS &&
                    (descriptor->access & READABLE_CODE) == READABLE_CODE;
    report_warning(checker->diagnostics, WARNING_BOOT_SELECTOR, effect->item->range->at,
                   "%s is loaded with selector %s, whose descriptor %s: %s causes a general "
                   "protection fault or a triple fault",
                   register_name(load.reg), hex_number(load.selector.bits).text, fault,
                   can_read ? "any write through it" : "that");
    report_note(checker->diagnostics,
                location_at(checker->sector, descriptor->position + DESCRIPTOR_ACCESS_AT),
                "its access byte, the sixth, is %s; %s needs the selector of a descriptor with %s",
                hex_number(descriptor->access).text, register_name(load.reg),
                load.reg == REG_CS ? "9Ah, for code" : "92h, for data");
}

/* The limit is at fault if the file has a descriptor there; otherwise the selector is. */
static bool is_cut_off(const Sector *sector, const AbstractState *state, uint32_t last_byte)
{
    enum { PLAUSIBLE_TABLE = 0x100 };
    uint64_t access = (uint64_t)state->gdt_position.bits + last_byte - 2;
    const SectorItem *pointer = state->gdt_limit.source;
    if (!is_constant(state->gdt_position) || last_byte >= PLAUSIBLE_TABLE) {
        return last_byte < PLAUSIBLE_TABLE;
    }
    return number_at(sector, access, 1) & DESCRIPTOR_PRESENT &&
           (access < pointer->position || state->gdt_position.bits >= pointer->position);
}

/* Why a number is no selector of this GDT, or NULL. */
static const char *fault_in_selector(const Effect *effect, SelectorLoad load)
{
    uint32_t selector = load.selector.bits;
    KnownBits limit = effect->before->gdt_limit;
    bool must_be_usable = load.reg == REG_CS || load.reg == REG_SS;
    if (selector <= SELECTOR_PRIVILEGE) {
        return must_be_usable ? "names the null descriptor, and so causes a triple fault" : NULL;
    }
    if (limit.source && !(selector & SELECTOR_LOCAL) &&
        (selector | (DESCRIPTOR_SIZE - 1)) > limit.bits) {
        return "is beyond the end of the GDT, and so causes a triple fault";
    }
    if (selector & SELECTOR_LOCAL && !(effect->before->possibilities & MAY_HAVE_LDT)) {
        return "has bit 2 set, and so names an LDT that was never loaded";
    }
    return load.reg == REG_SS && selector & SELECTOR_PRIVILEGE
               ? "is not a multiple of 8, and so causes a triple fault"
               : NULL;
}

static void check_known_selector(Checker *checker, const Effect *effect, SelectorLoad load)
{
    const AbstractState *state = effect->before;
    const char *fault = fault_in_selector(effect, load);
    uint32_t last_byte = load.selector.bits | (DESCRIPTOR_SIZE - 1);
    Location at = effect->item->range->at;
    SegmentDescriptor descriptor;
    if (fault && state->gdt_limit.source && last_byte > state->gdt_limit.bits &&
        !(load.selector.bits & SELECTOR_LOCAL) && is_cut_off(checker->sector, state, last_byte)) {
        report_warning(checker->diagnostics, WARNING_BOOT_GDT, state->gdt_limit.source->range->at,
                       "the GDT's limit is %u, which leaves out selector %02Xh: loading it resets "
                       "the machine",
                       state->gdt_limit.bits, load.selector.bits);
        report_note(checker->diagnostics, at, "it is loaded here, and needs a limit of %u or more",
                    last_byte);
    } else if (fault) {
        report_warning(checker->diagnostics, WARNING_BOOT_SELECTOR, at,
                       "%s is loaded with selector %s, which %s", register_name(load.reg),
                       hex_number(load.selector.bits).text, fault);
        report_note(checker->diagnostics, at,
                    "in protected mode a segment register takes a descriptor's offset in the GDT, "
                    "such as 8 or 10h, not an address or an index");
    } else if (read_descriptor(checker->sector, state, load.selector, &descriptor)) {
        check_descriptor(checker, effect, load, &descriptor);
    }
}

void check_selector(Checker *checker, const Effect *effect)
{
    SelectorLoad load = selector_loaded(effect);
    if (!load.reg || !is_equal_to(effect->before->protection, 1) || !is_constant(load.selector)) {
        return;
    }
    if (effect->before->possibilities & MAY_HAVE_GDT) {
        check_known_selector(checker, effect, load);
    } else if ((load.selector.bits || load.reg == REG_CS) &&
               first_time(&checker->reported_no_gdt)) {
        report_warning(
            checker->diagnostics, WARNING_BOOT_GDT, effect->item->range->at,
            "selector %s is loaded in protected mode, but no LGDT has loaded a GDT: that "
            "causes a triple fault",
            hex_number(load.selector.bits).text);
        report_note(checker->diagnostics,
                    (effect->before->set_pe ? effect->before->set_pe : effect->item)->range->at,
                    "write LGDT [gdt_descriptor] before setting PE in CR0");
    }
}
