/*
 * The transfer function for INT. A table describes the services of the BIOS and DOS as far as the
 * checks need: the registers that each one changes, and the buffer that it accesses.
 */
#include "src/boot/dataflow/transfer/internal.h"

enum {
    DISK_IN_DECIMAL = 13, /* INT 13, where INT 13h was meant */
    NO_BOOT = 0x18,
    REBOOT = 0x19,
    LAST_SERVICE = 0x1A,
    DOS_EXIT = 0x20,
    DOS_STAY_RESIDENT = 0x27,
};

/* What a service does. The registers that it changes come first, in the order of `changeable`. */
enum {
    AX = 1 << 0,
    BX = 1 << 1,
    CX = 1 << 2,
    DH = 1 << 3,
    DL = 1 << 4,
    ES = 1 << 5,
    BP = 1 << 6,
    DI = 1 << 7,
    SI = 1 << 8,
    DS = 1 << 9,
    READS_BUFFER = 1 << 10,
    READS_DISK = 1 << 11,
    MAY_LOAD = 1 << 12,
    HOOKS = 1 << 13,
    EXITS = 1 << 14,
    GIVES_KEY = 1 << 15,
    GENERAL = AX | BX | CX | DH | DL,
    POINTER = GENERAL | ES | BP | DI,
};

static const Register changeable[] = {REG_EAX, REG_EBX, REG_ECX, REG_DH,  REG_DL,
                                      REG_ES,  REG_EBP, REG_EDI, REG_ESI, REG_DS};

typedef struct {
    uint8_t vector;
    uint8_t first, last; /* the range of functions, in AH */
    uint16_t effects;
    Register segment, pointer; /* of the caller's buffer */
} SystemService;

#define NO_BUFFER REG_NONE, REG_NONE

/* The first row that matches is used. */
static const SystemService services[] = {
    {VIDEO_VECTOR, 0x03, 0x04, GENERAL, NO_BUFFER},                /* the cursor's position */
    {VIDEO_VECTOR, 0x0E, 0x0E, 0, NO_BUFFER},                      /* teletype output */
    {VIDEO_VECTOR, 0x00, 0x0D, AX, NO_BUFFER},                     /* modes, scrolling, output */
    {VIDEO_VECTOR, 0x11, 0x11, POINTER, NO_BUFFER},                /* fonts */
    {VIDEO_VECTOR, 0x13, 0x13, AX | READS_BUFFER, REG_ES, REG_BP}, /* write a string */
    {DISK_VECTOR, 0x00, 0x01, AX, NO_BUFFER},                      /* reset, and status */
    {DISK_VECTOR, 0x02, 0x02, AX | READS_DISK, REG_ES, REG_BX},    /* read sectors */
    {DISK_VECTOR, 0x03, 0x03, AX | READS_BUFFER, REG_ES, REG_BX},  /* write sectors */
    {DISK_VECTOR, 0x08, 0x08, POINTER, NO_BUFFER},                 /* the drive's geometry */
    {DISK_VECTOR, 0x0A, 0x0A, AX | MAY_LOAD, REG_ES, REG_BX},      /* read long sectors */
    {DISK_VECTOR, 0x41, 0x41, AX | BX | CX | DH, NO_BUFFER},       /* test for packets */
    {DISK_VECTOR, 0x42, 0x42, AX | READS_BUFFER | READS_DISK, REG_DS,
     REG_SI},                                                     /* read, by a packet */
    {DISK_VECTOR, 0x43, 0x43, AX | READS_BUFFER, REG_DS, REG_SI}, /* write, by a packet */
    {SYSTEM_VECTOR, 0x24, 0x24, AX | BX, NO_BUFFER},              /* the A20 gate */
    {SYSTEM_VECTOR, 0x87, 0x87, AX | MAY_LOAD, NO_BUFFER},        /* copy memory */
    {SYSTEM_VECTOR, 0xC0, 0xC0, POINTER, NO_BUFFER},              /* the machine's features */
    {KEYBOARD_VECTOR, 0x00, 0x00, AX | GIVES_KEY, NO_BUFFER},     /* wait for a key */
    {KEYBOARD_VECTOR, 0x01, 0x02, AX, NO_BUFFER},                 /* test for one */
    {DOS_VECTOR, 0x00, 0x00, EXITS, NO_BUFFER},
    {DOS_VECTOR, 0x01, 0x08, AX, NO_BUFFER},                     /* characters in and out */
    {DOS_VECTOR, 0x09, 0x0A, AX | READS_BUFFER, REG_DS, REG_DX}, /* print or read a string */
    {DOS_VECTOR, 0x25, 0x25, AX | HOOKS, NO_BUFFER},             /* set a vector */
    {DOS_VECTOR, 0x2A, 0x2D, GENERAL, NO_BUFFER},                /* the date and time */
    {DOS_VECTOR, 0x30, 0x30, GENERAL, NO_BUFFER},                /* the version */
    {DOS_VECTOR, 0x31, 0x31, EXITS, NO_BUFFER},
    {DOS_VECTOR, 0x3E, 0x3E, AX, NO_BUFFER},                     /* close a file */
    {DOS_VECTOR, 0x3C, 0x41, AX | READS_BUFFER, REG_DS, REG_DX}, /* open, read, write, delete */
    {DOS_VECTOR, 0x4C, 0x4C, EXITS, NO_BUFFER},
};

static const SystemService *find_service(int64_t vector, KnownBits function)
{
    for (size_t i = 0; i < COUNT_OF(services) && is_constant(function); i++) {
        if (services[i].vector == vector && function.bits >= services[i].first &&
            function.bits <= services[i].last) {
            return &services[i];
        }
    }
    return NULL;
}

/* What is assumed of a service that the table lacks, or whose function number is unknown. */
static unsigned assumed_effects(int64_t vector, KnownBits function)
{
    if (vector == DOS_VECTOR) {
        return POINTER | SI | DS;
    }
    return is_constant(function) ? GENERAL : POINTER | (vector == DISK_VECTOR ? MAY_LOAD : 0);
}

/* The checks can blame a service for a register's value only if the table says that it sets it. */
static void transfer_service(Effect *effect, int64_t vector)
{
    KnownBits function = read_register(effect->before, REG_AH);
    const SystemService *service = find_service(vector, function);
    unsigned effects = service ? service->effects : assumed_effects(vector, function);
    for (size_t i = 0; i < COUNT_OF(changeable); i++) {
        if (effects >> i & 1) {
            bool is_table = service && changeable[i] == REG_ES;
            write_register(&effect->after, changeable[i],
                           (KnownBits){.kind = is_table ? KNOWN_TABLE : KNOWN_PLAIN,
                                       .setter = service ? effect->item : NULL});
        }
    }
    if (service && service->segment) {
        add_memory_use(
            effect, (MemoryUse){service->segment, read_register(effect->before, service->pointer),
                                effects & READS_BUFFER, false, effect->item->range->at, 0});
    }
    if (effects & GIVES_KEY) {
        write_register(&effect->after, REG_AX, (KnownBits){.kind = KNOWN_KEY});
    }
    if (effects & READS_DISK) {
        transfer_disk_read(effect, effects & READS_BUFFER);
    }
    effect->after.possibilities |=
        (effects & MAY_LOAD ? MAY_HAVE_LOADED : 0) | (effects & HOOKS ? MAY_HAVE_HOOKED : 0);
    /* INT 15h may turn the power off, and an unknown DOS function may be the exit. */
    bool may_stop = vector == SYSTEM_VECTOR || (vector == DOS_VECTOR && !is_constant(function));
    if (!(effects & EXITS)) {
        add_successor(effect, may_stop ? EDGE_UNCERTAIN : EDGE_NEXT, effect->next);
    }
}

/* INT 18h and 19h never return. Outside the known services, an interrupt may or may not. */
void transfer_interrupt(Effect *effect)
{
    int64_t vector = effect->instruction.operands[0].value;
    bool in_dos = effect->sector->is_dos;
    if (vector == NO_BOOT || vector == REBOOT ||
        (in_dos && (vector == DOS_EXIT || vector == DOS_STAY_RESIDENT))) {
        return;
    }
    bool is_service =
        (vector >= VIDEO_VECTOR && vector <= LAST_SERVICE) || (in_dos && vector == DOS_VECTOR);
    if (is_service && is_equal_to(effect->before->protection, 0)) {
        transfer_service(effect, vector);
        return;
    }
    if (in_dos || effect->before->possibilities & (MAY_HAVE_HOOKED | MAY_HAVE_IDT)) {
        clobber_registers(&effect->after);
    } else if (vector == DISK_IN_DECIMAL || vector == DISK_VECTOR) {
        effect->after.possibilities |= MAY_HAVE_LOADED; /* so the mistake gets only one warning */
    }
    add_successor(effect, EDGE_UNCERTAIN, effect->next);
}
