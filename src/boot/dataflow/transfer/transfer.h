/*
 * The transfer function: from the abstract state before one instruction, it gives the state after
 * it, the memory that it accesses and its successors in the control-flow graph.
 */
#ifndef AS386_BOOT_DATAFLOW_TRANSFER_TRANSFER_H
#define AS386_BOOT_DATAFLOW_TRANSFER_TRANSFER_H

#include "src/boot/dataflow/state.h"

/* The interrupts that call the main services of the BIOS and of DOS. */
enum {
    VIDEO_VECTOR = 0x10,
    DISK_VECTOR = 0x13,
    SYSTEM_VECTOR = 0x15,
    KEYBOARD_VECTOR = 0x16,
    DOS_VECTOR = 0x21,
};

/* Classes of instructions that the transfer function treats alike. */
typedef enum SMALL {
    ACTION_CHANGE, /* the default: clobbers its first operand */
    ACTION_READ,   /* changes no operand */
    ACTION_STORE,  /* sets its first operand without reading it */
    ACTION_MOVE,
    ACTION_EXCHANGE,
    ACTION_UPDATE, /* reads and writes its first operand, as XADD and SHLD do */
    ACTION_LOAD_ADDRESS,
    ACTION_ARITHMETIC,
    ACTION_PUSH,
    ACTION_POP,
    ACTION_PUSH_ALL,
    ACTION_POP_ALL,
    ACTION_FRAME, /* ENTER and LEAVE */
    ACTION_FLAG,
    ACTION_SYSTEM, /* LGDT, LIDT, LLDT and LMSW */
    ACTION_INTERRUPT,
    ACTION_HALT,
    ACTION_JUMP,
    ACTION_BRANCH, /* a conditional jump or LOOP */
    ACTION_CALL,
    ACTION_RETURN,
    ACTION_FAR_RETURN,
    ACTION_STOP, /* the analysis goes no further, as at IRET */
} Action;

typedef struct {
    Register segment;
    KnownBits offset;
    bool reads;     /* else it only writes */
    bool is_string; /* by a string instruction, such as MOVSB */
    Location at;
    uint8_t size; /* in bytes; 0 if it is not known */
} MemoryUse;

typedef enum SMALL {
    EDGE_NEXT, /* falls through, or returns to the instruction after a CALL */
    EDGE_JUMP,
    EDGE_FAR,
    EDGE_UNCERTAIN, /* may never be taken: followed, but with no warning if it ends in data */
} EdgeKind;

typedef struct {
    EdgeKind kind;
    uint32_t position;
} Successor;

typedef struct {
    KnownBits segment;
    KnownBits offset;
} FarPointer;

enum { SECTOR_FIELD = 0x3F }; /* of CX, for function 02h; the other bits are the cylinder */

/* The operands of INT 13h's function 02h or 42h. */
typedef struct {
    bool happens;
    bool by_packet;
    int64_t packet; /* its position, or NO_POSITION */
    KnownBits count;
    FarPointer buffer;
    int64_t address;   /* of the buffer, or NO_ADDRESS */
    uint32_t position; /* this and the next are as in a DiskLoad */
    bool is_exact;
} DiskRead;

enum { MAX_MEMORY_USES = 2, MAX_SUCCESSORS = 2 };

/* One instruction, and all that the transfer function found out about it. */
typedef struct {
    const Sector *sector;
    const SectorItem *item;
    Instruction instruction;
    Action action;
    Width operand_width;
    Width address_width;
    uint32_t position;
    uint32_t next; /* the position of the following instruction */
    const AbstractState *before;
    AbstractState after;
    MemoryUse memory[MAX_MEMORY_USES];
    unsigned memory_count;
    Successor successors[MAX_SUCCESSORS];
    unsigned successor_count;
    bool goes_far;
    FarPointer destination; /* of a far or indirect jump, call or return */
    int64_t target_address; /* where a jump goes in memory, or NO_ADDRESS */
    int64_t named_target;   /* the position that its label names, or NO_POSITION */
    DiskRead read;
} Effect;

/* The position must be inside an item. Bytes that do not decode have no successors. */
void transfer(const Sector *sector, uint32_t position, const AbstractState *before, Effect *effect);
/* The value of an operand before the instruction. */
KnownBits operand_value(const Effect *effect, unsigned position);
/* The byte of the file that an access is meant for, by its label or its address; or NO_POSITION. */
int64_t position_used(const Effect *effect, const MemoryUse *use);

#endif
