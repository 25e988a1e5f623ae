/*
 * The encoder's input: one machine instruction, with no symbol or expression left in it. If `later`
 * is at offset 200h, `mov ax,[bx+later]` arrives as
 *
 *     MNEMONIC_MOV, {OPERAND_REGISTER, .reg = REG_AX},
 *                   {OPERAND_MEMORY, .reg = REG_BX, .value = 0x200}
 */
#ifndef AS386_ENCODING_INSTRUCTION_H
#define AS386_ENCODING_INSTRUCTION_H

#include "encoding/mnemonics.h" /* made from the table: Mnemonic, MNEMONIC_ADD, MNEMONIC_COUNT */
#include "encoding/processors.h"
#include "encoding/registers.h"

#include <stdbool.h>
#include <stdint.h>

enum { MAX_OPERANDS = 3 };

/* The value is the size in bytes. */
typedef enum SMALL { WIDTH_UNSTATED = 0, WIDTH_16 = 2, WIDTH_32 = 4 } Width;

/* Which assembler to follow where several encodings do the same; see style.h. */
typedef enum SMALL { STYLE_INTEL, STYLE_NASM, STYLE_MASM5, STYLE_MASM6, STYLE_ASM86 } Style;

/* Short forms that are used only if the source asks for them, as under NASM's -O0 and -O1. */
typedef enum SMALL {
    LONG_IMMEDIATES = 1 << 0,
    LONG_JMP = 1 << 1,
    LONG_JCC = 1 << 2,
    LONG_SEGMENT_LOADS = 1 << 3, /* in 32-bit code, MOV DS,AX keeps its needless 66h */
} LongForms;

/* The mode, processor and options that are in force at an instruction. */
typedef struct {
    Width width;
    Cpu cpu;
    Fpu fpu;
    Style style;
    bool privileged;  /* the system instructions are allowed, as after .386P */
    bool waits_first; /* WAIT precedes each coprocessor instruction but the FN ones */
    bool tolerant;    /* as in NASM, a truncated value or an illegal LOCK is only a warning */
    LongForms long_forms;
    Cpu ceiling; /* --cpu, which `cpu` never exceeds; or CPU_NONE */
} Machine;

typedef enum SMALL {
    OPERAND_REGISTER,
    OPERAND_MEMORY,
    OPERAND_IMMEDIATE,
    OPERAND_TARGET,  /* of a relative jump or call */
    OPERAND_POINTER, /* selector:offset */
} OperandKind;

typedef enum SMALL {
    DISTANCE_UNSTATED,
    DISTANCE_SHORT,
    DISTANCE_NEAR,
    DISTANCE_FAR
} BranchDistance;

typedef struct {
    /* An immediate, a displacement or an offset. Of a target: its distance from the first byte. */
    int64_t value;
    uint16_t selector;
    OperandKind kind;
    /* Stated, in bytes, or 0: of memory, an immediate, or a target's or pointer's offset. */
    uint8_t size;
    BranchDistance distance; /* stated for a target, or for the memory that a jump goes through */
    Register reg;            /* the register operand, or an address's first register as written */
    Register index;          /* an address's second register, or its only one if that is scaled */
    uint8_t scale;           /* of the index; 0 if none was written */
    Register segment;        /* the one that the address must use; REG_NONE for the default */
    /* For an address with no register: that of the variable's segment, if it has one. */
    Width address_width;
    /* The value's field takes at least this many bytes. Relaxation only ever raises it. */
    uint8_t min_field_size;
    bool relocatable; /* a linker will set the value, so it needs its full field; taken as zero */
    bool loose_size;  /* the size says what the operation is, and a shorter immediate may serve */
    bool keep_scale;  /* NASM's NOSPLIT */
    bool forces_sib;  /* a 32-bit address gets a SIB byte even if it needs none */
} Operand;

typedef enum SMALL {
    PREFIX_LOCK = 1 << 0,
    PREFIX_REP = 1 << 1,
    PREFIX_REPE = 1 << 2,
    PREFIX_REPNE = 1 << 3,
    PREFIX_WAIT = 1 << 4,
} Prefix;

/* The prefixes that the source wrote before the mnemonic. */
typedef struct {
    uint8_t flags;       /* of Prefix */
    Register segment;    /* an override written as a prefix: "ES LODSB" */
    Width operand_width; /* NASM's o16 and o32 */
    Width address_width; /* NASM's a16 and a32 */
} Prefixes;

typedef struct {
    Mnemonic mnemonic; /* MNEMONIC_NONE for prefixes that stand alone */
    Prefixes prefixes;
    Machine machine;
    uint8_t operand_count;
    Operand operands[MAX_OPERANDS];
} Instruction;

/* The 16- or 32-bit register with the same number: REG_BP gives BP or EBP. */
static inline Register register_of_width(Register reg, Width width)
{
    return (Register)((width == WIDTH_32 ? REG_EAX : REG_AX) + register_number(reg));
}

static inline bool is_register_of(const Operand *operand, RegisterClass wanted)
{
    return operand->kind == OPERAND_REGISTER && register_class(operand->reg) == wanted;
}

/* In bytes: a register's own size, or else the stated one, or 0. */
static inline unsigned size_of_operand(const Operand *operand)
{
    return operand->kind == OPERAND_REGISTER ? register_size(operand->reg) : operand->size;
}

/* Whether the options rule out the short form of a jump that states no distance. */
static inline bool wants_near_form(const Instruction *jump)
{
    return jump->machine.long_forms & (jump->mnemonic == MNEMONIC_JMP ? LONG_JMP : LONG_JCC);
}

#endif
