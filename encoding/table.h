/*
 * The instruction table, as the build generates it from instructions.txt and
 * later_instructions.txt.
 *
 * Each row there becomes several forms: one for each name, size and value of the d, w and s bits. A
 * mnemonic's forms are adjacent, the shortest first.
 *
 * Forms are looked up, not searched for. Every operand belongs to one operand class, and for each
 * mnemonic, position and class the table holds the set of forms that accept it, as a bit mask. The
 * candidates for `mov ax,[bx+later]` are the intersection of three such sets:
 *
 *     MOV with OPCLASS_AX first  &  MOV with OPCLASS_M second  &  MOV with no third operand
 *
 * generator/write_c.py initializes these structs by position, so the two must change together.
 */
#ifndef AS386_ENCODING_TABLE_H
#define AS386_ENCODING_TABLE_H

#include "encoding/encoder/encoder.h"
#include "encoding/mnemonic.h"
#include "src/support/bits.h"

/*
 * Operands that no form tells apart share a class. AL has its own because some opcodes imply it;
 * OPCLASS_R8 is the other byte registers. OPCLASS_M is memory of no stated size.
 */
/* clang-format off */
typedef enum SMALL {
    OPCLASS_NONE,
    OPCLASS_AL, OPCLASS_CL, OPCLASS_R8,
    OPCLASS_AX, OPCLASS_CX, OPCLASS_DX, OPCLASS_R16,
    OPCLASS_EAX, OPCLASS_ECX, OPCLASS_EDX, OPCLASS_R32,
    OPCLASS_SEGMENT, OPCLASS_CS, OPCLASS_FS_GS,
    OPCLASS_CONTROL, OPCLASS_CR4, OPCLASS_DEBUG, OPCLASS_TEST, OPCLASS_CACHE_TEST,
    OPCLASS_ST0, OPCLASS_ST,
    OPCLASS_M, OPCLASS_M8, OPCLASS_M16, OPCLASS_M32, OPCLASS_M48, OPCLASS_M64, OPCLASS_M80,
    OPCLASS_M_OTHER,
    OPCLASS_IMMEDIATE, OPCLASS_TARGET, OPCLASS_POINTER,
    OPCLASS_COUNT,
} OperandClass;
/* clang-format on */

/* Where an operand goes in the encoding. From ROLE_IMMEDIATE on, it has bytes of its own. */
typedef enum SMALL {
    ROLE_NONE,
    ROLE_FIXED,       /* a register that the opcode implies */
    ROLE_REGISTER,    /* in a reg, sreg or eee field */
    ROLE_RM,          /* in mod and r/m */
    ROLE_SOURCE,      /* of a string instruction */
    ROLE_DESTINATION, /* likewise */
    ROLE_TABLE,       /* XLAT's */
    ROLE_OFFSET,      /* memory with no ModR/M byte */
    ROLE_CONSTANT,    /* a number that the opcode implies */
    ROLE_ESCAPE,      /* ESC's number, which is part of the opcode */
    ROLE_IMMEDIATE,   /* of the operation's size */
    ROLE_EXTENDED,    /* a byte, sign-extended to the operation's size */
    ROLE_NUMBER,      /* of a size of its own: a count, a port */
    ROLE_RELATIVE,    /* a branch target, as its distance from the next instruction */
    ROLE_POINTER,     /* a far address: the offset, then the selector */
} Role;

/*
 * One operand of a form.
 *
 * `place` has a 1 at the lowest bit of each field that takes the register's number, so multiplying
 * by it moves the number into position. It is 0x0001 in "01010reg", and 0x0800 for the reg field of
 * a ModR/M byte that comes second. A product, unlike a shift, also serves an operand with no field
 * (0) or with two (IMUL AX,5 puts AX in both reg and r/m: 0x0900).
 */
typedef struct {
    uint32_t place;
    Role role;
    uint8_t size;  /* of the register or memory, or of a value's field; 0 for any */
    uint8_t first; /* the register that number 0 stands for; or the implied register or number */
} FormOperand;

typedef enum SMALL {
    FORM_MODRM = 1 << 0,
    FORM_NATURAL = 1 << 1, /* a memory operand needs no stated size */
    FORM_BARE = 1 << 2,    /* a name such as PUSHA, whose operand size depends on the style */
    FORM_FAR = 1 << 3,
    FORM_LOCKABLE = 1 << 4,
    FORM_REPEATS = 1 << 5, /* takes a REP prefix */
    FORM_SYSTEM = 1 << 6,
    FORM_WAITS = 1 << 7,       /* WAIT comes first, as in FINIT */
    FORM_NEVER_WAITS = 1 << 8, /* whatever Machine.waits_first says */
    FORM_NASM_ONLY = 1 << 9,
    FORM_UNDOCUMENTED = 1 << 10,
    FORM_DECODED = 1 << 11,   /* the decoder may give it: it is no alias */
    FORM_SUFFIXED = 1 << 12,  /* its name ends in a W or D that states a width */
    FORM_ANY_MOD = 1 << 13,   /* the processor takes mod to be 11 */
    FORM_ANY_DIGIT = 1 << 14, /* the processor ignores the middle field */
    FORM_COUNTS = 1 << 15,    /* in CX or ECX, as the address size says */
    FORM_FAST_PATH = 1 << 16, /* any 80386 takes it, in either style, and it implies no prefix */
    FORM_FAULTS = 1 << 17,    /* NASM encodes it, but the 80386 does not run it */
    FORM_NO_PREFIX = 1 << 18, /* a spare 66, F2 or F3 would make it another instruction */
    FORM_RING_0 = 1 << 19,    /* privileged, as FORM_SYSTEM is, but no directive need allow it */
    FORM_POINTER_IN_EAX = 1 << 20, /* or in AX, as the address size says */
    FORM_SHIFTS = 1 << 21,         /* its last operand is a shift count */
    FORM_NESTS = 1 << 22,          /* ENTER, whose clocks depend on its nesting level */
} FormFlag;

/* One way to encode a mnemonic, with nothing left open but the operands' values. */
struct Form {
    uint32_t bits; /* the opcode and any ModR/M byte, little-endian, with mod = 11 */
    FormOperand slots[MAX_OPERANDS];
    uint32_t flags; /* of FormFlag */
    Mnemonic mnemonic;
    uint16_t row;        /* index into table_rows */
    uint8_t timing;      /* index into table_timings */
    uint8_t values;      /* a bit for each operand that is neither a register nor memory */
    uint8_t length;      /* of `bits` */
    uint8_t size;        /* of the operation, if that can vary; else 0 */
    Width width;         /* the operand size that it needs, if any */
    Width address_width; /* likewise */
    uint8_t prefix;      /* a mandatory prefix, as the F3 of POPCNT; or 0 */
    Cpu masm_level;      /* from which the directives of each syntax admit it */
    Cpu nasm_level;
    Cpu cpu; /* the first that has it */
    Fpu fpu;
};

/* A set of one mnemonic's forms: bit i stands for its form i. The generator enforces the limit. */
typedef uint64_t FormSet;

/* Where a mnemonic's forms are, and the sets of them that the encoder selects by. */
typedef struct {
    FormSet encodable;              /* the others are only decoded */
    FormSet nasm_last;              /* what NASM takes only if nothing else fits */
    FormSet direct;                 /* those for memory that have no ModR/M byte */
    FormSet needs_size_prefix[2];   /* those that need 66h: [0] in 16-bit code, [1] in 32-bit */
    uint16_t first;                 /* index into table_forms */
    uint8_t by_class[MAX_OPERANDS]; /* for each position, an index into table_forms_by_class */
    uint8_t count;
} FormIndex;

/* clang-format off */
typedef enum SMALL {
    FIELD_PREFIX, FIELD_OPCODE, FIELD_D, FIELD_W, FIELD_S, FIELD_REG, FIELD_SREG2, FIELD_SREG3,
    FIELD_TTTN, FIELD_EEE, FIELD_MOD, FIELD_RM, FIELD_SS, FIELD_INDEX, FIELD_BASE, FIELD_DISP,
    FIELD_IMM, FIELD_REL, FIELD_OFFSET, FIELD_SELECTOR,
} FieldName;
/* clang-format on */

/* `width` bits from bit `bit` of the little-endian number that starts at `byte`. */
typedef struct {
    FieldName name;
    uint8_t byte;
    uint8_t bit;
    uint8_t width;
} BitField;

enum { NO_OPERAND = -1 }; /* in place of an operand's position */
enum { REPEAT_PREFIXES = PREFIX_REP | PREFIX_REPE | PREFIX_REPNE };
enum { MAX_ROW_FIELDS = 7, CONDITION_COUNT = 16 };

/*
 * A string's offset in table_texts, or 0 for none. Pointers would have to be relocated each time
 * the program starts, and there would be thousands.
 */
typedef uint16_t TableText;

/* The text of a form's row, for explanations. The encoder does not need it. */
typedef struct {
    TableText title;
    TableText operation; /* what it does; src/explain/instruction/operation.c fills it in */
    TableText operands;
    TableText encoding;
    TableText flags;  /* a letter for each of OF DF IF TF SF ZF AF PF CF */
    TableText group;  /* what the instructions that share its opcode do, or none */
    TableText remark; /* on its clocks, or none */
    TableText note;   /* such as the privilege that it needs, or none */
    uint8_t field_count;
    BitField fields[MAX_ROW_FIELDS]; /* of the form's bits, from the left */
} Row;

/*
 * Each is "clocks" or "register/memory", or none if the instruction cannot run so. It is
 * empty for an instruction that came after the 80386.
 */
typedef struct {
    TableText real;
    TableText protected_mode;
    TableText repeated_real;
    TableText repeated_protected;
} Timing;

/* A value of the tttn field of Jcc and SETcc. */
typedef struct {
    const char *meaning;
    const char *flags;
} ConditionInfo;

extern const Form table_forms[];
extern const size_t table_form_count;
extern const FormIndex table_indexes[MNEMONIC_COUNT];
extern const MnemonicInfo table_mnemonics[MNEMONIC_COUNT];
extern const FormSet table_forms_by_class[][OPCLASS_COUNT];
extern const Row table_rows[];
extern const Timing table_timings[];
extern const ConditionInfo table_conditions[CONDITION_COUNT];
extern const char table_texts[];

/* NULL for none. */
static inline const char *table_text(TableText text)
{
    return text ? table_texts + text : NULL;
}

/* The best form of a set, which must not be empty. */
static inline const Form *first_form(const FormIndex *index, FormSet forms)
{
    return &table_forms[index->first + lowest_bit(forms)];
}

static inline FormSet without_first(FormSet forms)
{
    return without_lowest_bit(forms);
}

static inline FormSet only_first(FormSet forms)
{
    return forms & ~without_first(forms);
}

/* The set that holds this form alone. */
static inline FormSet set_of(const Form *form)
{
    const Form *first = &table_forms[table_indexes[form->mnemonic].first];
    return (FormSet)1 << (form - first);
}

static inline FormSet forms_taking(const FormIndex *index, unsigned position, OperandClass opclass)
{
    return table_forms_by_class[index->by_class[position]][opclass];
}

/* False for LOOP and JCXZ, which are always short. Only a near form has an operand size. */
static inline bool has_near_form(Mnemonic branch)
{
    return table_indexes[branch].needs_size_prefix[0] != 0;
}

static inline bool is_string_role(Role role)
{
    return role >= ROLE_SOURCE && role <= ROLE_TABLE;
}

/* CMPS and SCAS, whose repetition ZF can end. No other string instruction modifies OF. */
static inline bool compares_strings(const Form *form)
{
    return form->flags & FORM_REPEATS && table_texts[table_rows[form->row].flags] == 'M';
}

/* The register through which a string instruction reaches the operand in that role. */
static inline Register string_register(Role role, Width address_width)
{
    static const Register narrow[] = {
        [ROLE_SOURCE] = REG_SI, [ROLE_DESTINATION] = REG_DI, [ROLE_TABLE] = REG_BX};
    return (Register)(narrow[role] + (address_width == WIDTH_32 ? REG_EAX - REG_AX : 0));
}

#endif
