/*
 * What the table says of a mnemonic as a whole. A front end needs this before it has parsed the
 * operands: the label in `jz later` is a branch target, but in `inc later` it is memory.
 */
#ifndef AS386_ENCODING_MNEMONIC_H
#define AS386_ENCODING_MNEMONIC_H

#include "encoding/instruction.h"
#include "src/support/text.h"

typedef enum SMALL {
    TRAIT_BRANCH = 1 << 0,          /* takes a target: JMP, CALL, Jcc, JCXZ, LOOPcc */
    TRAIT_FAR = 1 << 1,             /* takes a pointer too: JMP and CALL */
    TRAIT_IGNORES_SEGMENT = 1 << 2, /* LEA */
    TRAIT_STRING = 1 << 3,          /* operands give only the size and the segment; XLAT too */
    TRAIT_FLOAT = 1 << 4,           /* for the coprocessor */
    TRAIT_NEEDS_MEMORY = 1 << 5,    /* no form takes an immediate: LEA, LDS, LGDT, INC, ... */
    TRAIT_OPTIONAL = 1 << 6,        /* not reserved, so a program may define it: PUSHD, INT3, ESC */
    TRAIT_NOT_NASM = 1 << 7,        /* an ordinary name to NASM: PUSHD, LODS, LOOPW */
    TRAIT_LATER = 1 << 8, /* came after the 80386, and so is no keyword: see later_mnemonic() */
} Trait;

typedef struct {
    char name[MNEMONIC_NAME_SIZE]; /* in capitals */
    uint16_t traits;               /* of Trait */
    Cpu cpu;                       /* the oldest processor with any form of it */
    Fpu fpu;                       /* likewise; FPU_NONE unless it is for the coprocessor */
    Mnemonic opposite; /* of a Jcc: the one that jumps when this does not; else MNEMONIC_NONE */
} MnemonicInfo;

const MnemonicInfo *mnemonic_info(Mnemonic mnemonic);
/* In any case; or MNEMONIC_NONE. */
Mnemonic mnemonic_named(Text name);

/*
 * The mnemonic of this name, in any case, among those that came after the 80386; or MNEMONIC_NONE.
 * Older programs use such names as PAUSE and CPUID for their own labels and macros. So these are
 * not keywords, and a front end asks only about a word that would otherwise be an unknown
 * operation.
 */
Mnemonic later_mnemonic(Text name);

/* For a mnemonic or register that as386 leaves out, what it needs, such as SSE; or NULL. */
const char *unsupported_extension(Text name);

#endif
