/*
 * Writes an instruction as source text that assembles to the same instruction. Every size and
 * distance that the Instruction states is written out, in one of two syntaxes:
 *
 *   mov word ptr es:[bx+10h], 1       Intel and MASM
 *   mov word [es:bx+0x10], 1          NASM
 */
#include "src/explain/decode/disassemble.h"

#include "encoding/messages/terms.h"

#include <inttypes.h>

typedef struct {
    Buffer *out;
    const Instruction *instruction;
    bool is_nasm;
} Disassembler;

/* Appends `word` in lower case, and then `after`. */
static void add_lower(Buffer *out, const char *word, const char *after)
{
    for (; *word; word++) {
        buffer_add_char(out, ascii_lower(*word));
    }
    buffer_add_text(out, text_of(after));
}

/* `with_sign` writes a + before a number that is not negative, as in [bx+4]. */
static void add_value(const Disassembler *disassembler, int64_t value, bool with_sign)
{
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    if (with_sign && value >= 0) {
        buffer_add_char(disassembler->out, '+');
    }
    if (disassembler->is_nasm && magnitude > 9) {
        buffer_printf(disassembler->out, "%s0x%" PRIX64, value < 0 ? "-" : "", magnitude);
    } else {
        add_number(disassembler->out, value);
    }
}

static void add_size(const Disassembler *disassembler, unsigned size)
{
    if (size_name(size)) {
        const char *name = disassembler->is_nasm && size == 10 ? "tword" : size_name(size);
        add_lower(disassembler->out, name, disassembler->is_nasm ? " " : " ptr ");
    }
}

/* Writes SHORT, NEAR or FAR, with the size of the offset unless that is 0. */
static void add_distance(const Disassembler *disassembler, BranchDistance distance,
                         unsigned offset_size)
{
    const char *name = distance == DISTANCE_FAR ? "far" : "near";
    if (distance == DISTANCE_SHORT) {
        add_lower(disassembler->out, "short", " ");
    } else if (disassembler->is_nasm) {
        add_lower(disassembler->out, name, " ");
        add_size(disassembler, offset_size);
    } else if (offset_size) {
        buffer_printf(disassembler->out, "%s%u ptr ", name, 8 * offset_size);
    } else {
        add_lower(disassembler->out, name, " ptr ");
    }
}

static void add_register(const Disassembler *disassembler, Register reg)
{
    if (disassembler->is_nasm && register_class(reg) == CLASS_FLOAT) {
        buffer_printf(disassembler->out, "st%u", register_number(reg));
    } else {
        add_lower(disassembler->out, register_name(reg), "");
    }
}

static void add_memory_type(const Disassembler *disassembler, const Operand *memory)
{
    /* A dword alone means a far pointer in 16-bit code, and a near one in 32-bit code. */
    bool is_far = memory->distance == DISTANCE_FAR;
    bool misleads =
        memory->size == 4 && is_far == (disassembler->instruction->machine.width == WIDTH_32);
    if (memory->distance && (disassembler->is_nasm || !memory->size)) {
        add_distance(disassembler, memory->distance, memory->size);
    } else if (memory->distance && misleads) {
        add_distance(disassembler, memory->distance, is_far ? 2 : 4);
    } else {
        add_size(disassembler, memory->size);
    }
}

/* Writes up to the registers. The override goes outside the bracket, but in NASM inside it. */
static void open_address(const Disassembler *disassembler, const Operand *memory)
{
    bool is_direct = !memory->reg && !memory->index;
    if (!disassembler->is_nasm) {
        /* MASM reads [5] as the immediate 5, so a direct address is written ds:[5]. */
        if (memory->segment || is_direct) {
            add_lower(disassembler->out, register_name(memory->segment ? memory->segment : REG_DS),
                      ":");
        }
        buffer_add_char(disassembler->out, '[');
        return;
    }
    buffer_add_char(disassembler->out, '[');
    add_size(disassembler, is_direct ? memory->address_width : memory->min_field_size);
    if (memory->keep_scale) {
        add_lower(disassembler->out, "nosplit", " ");
    }
    if (memory->segment) {
        add_lower(disassembler->out, register_name(memory->segment), ":");
    }
}

static void add_memory(const Disassembler *disassembler, const Operand *memory)
{
    add_memory_type(disassembler, memory);
    open_address(disassembler, memory);
    if (memory->reg) {
        add_lower(disassembler->out, register_name(memory->reg), memory->index ? "+" : "");
    }
    if (memory->index) {
        add_register(disassembler, memory->index);
    }
    if (memory->scale) {
        buffer_printf(disassembler->out, "*%u", memory->scale);
    }
    bool has_register = memory->reg || memory->index;
    if (memory->value || !has_register) {
        add_value(disassembler, memory->value, has_register);
    }
    buffer_add_char(disassembler->out, ']');
}

static void add_immediate(const Disassembler *disassembler, const Operand *immediate)
{
    if (disassembler->is_nasm && immediate->size && !immediate->loose_size) {
        add_lower(disassembler->out, "strict", " ");
    }
    add_size(disassembler, immediate->size);
    add_value(disassembler, immediate->value, false);
}

/* A relative target is written as a distance from the instruction's start: $+5. */
static void add_target(const Disassembler *disassembler, const Operand *target)
{
    if (target->distance || target->size) {
        add_distance(disassembler, target->distance, target->size);
    }
    buffer_add_char(disassembler->out, '$');
    if (target->value) {
        add_value(disassembler, target->value, true);
    }
}

static void add_pointer(const Disassembler *disassembler, const Operand *pointer)
{
    if (disassembler->is_nasm) {
        add_size(disassembler, pointer->size);
    } else if (pointer->size) {
        add_distance(disassembler, DISTANCE_FAR, pointer->size);
    }
    add_value(disassembler, pointer->selector, false);
    buffer_add_char(disassembler->out, ':');
    add_value(disassembler, pointer->value, false);
}

static void add_operand(const Disassembler *disassembler, const Operand *operand)
{
    static void (*const adders[])(const Disassembler *, const Operand *) = {
        [OPERAND_MEMORY] = add_memory,
        [OPERAND_IMMEDIATE] = add_immediate,
        [OPERAND_TARGET] = add_target,
        [OPERAND_POINTER] = add_pointer,
    };
    if (operand->kind == OPERAND_REGISTER) {
        add_register(disassembler, operand->reg);
    } else {
        adders[operand->kind](disassembler, operand);
    }
}

static void add_prefixes(Buffer *out, const Prefixes *prefixes)
{
    /* In the order of Prefix's bits. */
    static const char *const names[] = {"lock", "rep", "repe", "repne", "wait"};
    for (unsigned i = 0; i < COUNT_OF(names); i++) {
        if (prefixes->flags >> i & 1) {
            add_lower(out, names[i], " ");
        }
    }
    if (prefixes->segment) {
        add_lower(out, register_name(prefixes->segment), " ");
    }
    if (prefixes->operand_width) {
        buffer_printf(out, "o%d ", 8 * prefixes->operand_width);
    }
    if (prefixes->address_width) {
        buffer_printf(out, "a%d ", 8 * prefixes->address_width);
    }
}

void spell_instruction(Buffer *out, const Instruction *instruction)
{
    Disassembler disassembler = {out, instruction, instruction->machine.style == STYLE_NASM};
    add_prefixes(out, &instruction->prefixes);
    add_lower(out, mnemonic_info(instruction->mnemonic)->name, "");
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        buffer_add_text(out, text_of(i ? ", " : " "));
        add_operand(&disassembler, &instruction->operands[i]);
    }
}
