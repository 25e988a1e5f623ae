/* The abstract state: what is known of the registers, stack, memory and mode at one point. */
#ifndef AS386_BOOT_DATAFLOW_STATE_H
#define AS386_BOOT_DATAFLOW_STATE_H

#include "src/boot/dataflow/known_bits.h"

enum { GENERAL_REGISTER_COUNT = 8, STACK_WORDS = 48, MAX_LOADS = 6, MAX_STORES = 16 };

/* Something that may have happened on some path here. Each one only ever suppresses a warning. */
typedef enum SMALL {
    MAY_HAVE_LOADED = 1 << 0,          /* more of the program, by a read that is not in `loads` */
    MAY_HAVE_MOVED = 1 << 1,           /* the sector to another address */
    MAY_HAVE_HOOKED = 1 << 2,          /* an interrupt vector */
    MAY_HAVE_IDT = 1 << 3,             /* LIDT has run */
    MAY_HAVE_REPLACED_RETURN = 1 << 4, /* a push followed the pop of a return address */
    MAY_HAVE_GDT = 1 << 5,             /* LGDT has run */
    MAY_HAVE_STORED = 1 << 6,          /* into any variable, by a write that is not in `stores` */
    MAY_HAVE_BUILT_CODE = 1 << 7,      /* by writing to memory outside the file's bytes */
    MAY_HAVE_LDT = 1 << 8,             /* LLDT has run */
    MAY_HAVE_MASKED_TIMER = 1 << 9,    /* at the interrupt controller */
    /* ES has been loaded from a descriptor, as for unreal mode; the next bits are CS to GS. */
    MAY_HAVE_LARGE_SEGMENT = 1 << 10,
    MAY_HAVE_DONE_ANYTHING = (MAY_HAVE_LARGE_SEGMENT << SEGMENT_REGISTER_COUNT) - 1,
} Possibility;

/*
 * The stack as 16-bit words; SP itself is not tracked. Return addresses divide it into frames. A
 * frame whose size is no longer known is "lost", and starts with a KNOWN_GAP.
 */
typedef struct {
    KnownBits words[STACK_WORDS]; /* the last is the top */
    unsigned depth;
} AbstractStack;

/* Sectors that a disk read has put in memory. The disk is taken to start with the file. */
typedef struct {
    const SectorItem *by; /* the INT 13h */
    uint32_t address;
    uint32_t length;
    uint32_t position;
    bool is_exact;  /* if not, the sectors are from `position` or from somewhere after it */
    bool by_packet; /* function 42h, which numbers sectors from 0 */
} DiskLoad;

/* Bytes of the file that the program has changed in memory, such as a variable. */
typedef struct {
    uint32_t position;
    uint32_t length;
    KnownBits value;
} StoredValue;

/* What has happened to memory on any path here; memory_map.h has the operations. */
typedef struct {
    DiskLoad loads[MAX_LOADS];
    StoredValue stores[MAX_STORES];
    unsigned load_count;
    unsigned store_count;
} AbstractMemory;

typedef struct {
    KnownBits general[GENERAL_REGISTER_COUNT];
    KnownBits segments[SEGMENT_REGISTER_COUNT];
    KnownBits bases[SEGMENT_REGISTER_COUNT]; /* of those that were loaded from a descriptor */
    KnownBits code_shift; /* the address of the running code, minus its position */
    KnownBits stack_top;  /* the constant that SP was last set to */
    KnownBits interrupts; /* IF: 0 or 1 */
    KnownBits protection; /* CR0's Protection Enable bit, PE: 0 or 1 */
    KnownBits gdt_limit;  /* its source is the data that LGDT read */
    KnownBits gdt_position;
    AbstractStack stack;
    AbstractMemory memory;
    Width width;            /* of the code that the processor is running */
    uint16_t possibilities; /* of Possibility */
    Mnemonic taken_jump;    /* a conditional jump that would be taken now, or MNEMONIC_NONE */
    /* Each of these is an instruction that was executed on every path here, or NULL. */
    const SectorItem *set_sp;        /* to `stack_top` */
    const SectorItem *set_pe;        /* with no far jump since */
    const SectorItem *popped_return; /* with no return since */
} AbstractState;

/* The state in which the BIOS starts a boot sector. */
AbstractState entry_state(void);
/* The state in which DOS starts a program. In an EXE, DS and ES address the PSP, not its data. */
AbstractState dos_entry_state(bool is_exe);
/* Assumes the worst, after a call to code that cannot be analysed. Only CS and PE are kept. */
void clobber_registers(AbstractState *state);
KnownBits read_register(const AbstractState *state, Register reg);
void write_register(AbstractState *state, Register reg, KnownBits value);

void stack_push(AbstractStack *stack, KnownBits value, unsigned size);
KnownBits stack_pop(AbstractStack *stack, unsigned size);
/* How many words lie above the topmost return address; all of them if there is none. */
unsigned stack_frame_words(const AbstractStack *stack);
/* Replaces those words by a gap of unknown size. */
void stack_lose_frame(AbstractStack *stack);
bool stack_frame_is_lost(const AbstractStack *stack);

/* Whether both have the same width and chain of calls. Only such states are joined. */
bool same_context(const AbstractState *a, const AbstractState *b);
/* Keeps what is true of both, and the possibilities of either. True if `into` changed. */
bool state_join(AbstractState *into, const AbstractState *other);

#endif
