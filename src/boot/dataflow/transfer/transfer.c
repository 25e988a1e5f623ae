/*
 * The transfer function. It decodes the final bytes, not the source, so it sees what the processor
 * will, even an instruction written with DB. A table gives the instruction's class and implicit
 * operands; this file records its memory accesses, and memory.c, data.c and control.c do the rest.
 */
#include "src/boot/dataflow/transfer/transfer.h"

#include "encoding/decoder.h"
#include "encoding/fields.h"
#include "encoding/mnemonic.h"
#include "src/boot/dataflow/memory_map.h"
#include "src/boot/dataflow/transfer/internal.h"

/*
 * Implicit operands: the registers that an instruction clobbers, each as 1 << its number, and its
 * accesses to a string's source, DS:[SI], and destination, ES:[DI].
 */
enum {
    AX = 1 << 0,
    CX = 1 << 1,
    DX = 1 << 2,
    BX = 1 << 3,
    BP = 1 << 5,
    READS_SOURCE = 1 << 8,
    READS_DESTINATION = 1 << 9,
    WRITES_DESTINATION = 1 << 10,
};

typedef struct {
    const char *names; /* mnemonics, with a space before and after each */
    Action action;
    uint16_t implied;
} Semantics;

/* A mnemonic also stands for its variants that end in B, W or D: LODS covers LODSB. */
static const Semantics semantics_table[] = {
    {" CMP TEST BT OUT NOP BOUND LTR VERR VERW ", ACTION_READ, 0},
    {" MUL DIV IDIV ", ACTION_READ, AX | DX},
    {" AAA AAD AAM AAS DAA DAS CBW CWDE LAHF SALC XLAT ", ACTION_READ, AX},
    {" RDTSC RDMSR RDPMC XGETBV ", ACTION_READ, AX | DX},
    {" RDTSCP ", ACTION_READ, AX | CX | DX},
    {" CPUID VMCALL VMMCALL VMRUN SYSCALL ", ACTION_READ, AX | BX | CX | DX},
    {" VMWRITE INVEPT INVVPID INVPCID MONITOR ", ACTION_READ, 0},
    {" CWD CDQ ", ACTION_READ, DX},
    {" LODS ", ACTION_READ, READS_SOURCE | AX},
    {" OUTS ", ACTION_READ, READS_SOURCE},
    {" MOVS ", ACTION_READ, READS_SOURCE | WRITES_DESTINATION},
    {" CMPS ", ACTION_READ, READS_SOURCE | READS_DESTINATION},
    {" SCAS ", ACTION_READ, READS_DESTINATION},
    {" STOS INS ", ACTION_READ, WRITES_DESTINATION},
    {" IN SGDT SIDT SLDT STR FST FSTP FIST FISTP FNSTCW FNSTSW FNSAVE FNSTENV ", ACTION_STORE, 0},
    {" FISTTP FXSAVE STMXCSR XSAVE XSAVEOPT XSAVEC XSAVES MOVNTI MOVBE VMPTRST VMREAD ",
     ACTION_STORE, 0},
    {" CMPXCHG ", ACTION_UPDATE, AX},
    {" CMPXCHG8B ", ACTION_UPDATE, AX | DX},
    {" XADD SHLD SHRD ", ACTION_UPDATE, 0},
    {" MOV MOVZX SMSW ", ACTION_MOVE, 0},
    {" XCHG ", ACTION_EXCHANGE, 0},
    {" LEA LDS LES LFS LGS LSS ", ACTION_LOAD_ADDRESS, 0},
    {" ADD SUB INC DEC AND OR XOR SHL SHR BTS ", ACTION_ARITHMETIC, 0},
    {" PUSH PUSHF ", ACTION_PUSH, 0},
    {" POP POPF ", ACTION_POP, 0},
    {" PUSHA ", ACTION_PUSH_ALL, 0},
    {" POPA ", ACTION_POP_ALL, 0},
    {" ENTER LEAVE ", ACTION_FRAME, BP},
    {" CLI STI CLC STC ", ACTION_FLAG, 0},
    {" LGDT LIDT LLDT LMSW ", ACTION_SYSTEM, 0},
    {" INT ", ACTION_INTERRUPT, 0},
    {" HLT ", ACTION_HALT, 0},
    {" JMP ", ACTION_JUMP, 0},
    {" LOOP LOOPE LOOPNE LOOPZ LOOPNZ ", ACTION_BRANCH, CX},
    {" CALL ", ACTION_CALL, 0},
    {" RET RETN ", ACTION_RETURN, 0},
    {" RETF ", ACTION_FAR_RETURN, 0},
    {" IRET INT1 INT3 ICEBP LOADALL UD0 UD1 UD2 RSM SYSENTER SYSEXIT SYSRET SKINIT ", ACTION_STOP,
     0},
};

static const Semantics *find_semantics(Text name)
{
    char padded[16] = " ";
    memcpy(padded + 1, name.start, name.length);
    padded[name.length + 1] = ' ';
    for (size_t i = 0; i < COUNT_OF(semantics_table); i++) {
        if (strstr(semantics_table[i].names, padded)) {
            return &semantics_table[i];
        }
    }
    return NULL;
}

/* In bytes; 0 for memory whose size is not that of a number. */
static uint8_t operand_size(const Instruction *instruction, unsigned position)
{
    const Operand *operand = &instruction->operands[position];
    const Operand *other = &instruction->operands[!position];
    if (operand->kind == OPERAND_REGISTER) {
        return (uint8_t)register_size(operand->reg);
    }
    bool beside_register = instruction->operand_count > 1 && other->kind == OPERAND_REGISTER;
    return operand->size || !beside_register ? operand->size : (uint8_t)register_size(other->reg);
}

static Semantics semantics_of(const Instruction *instruction)
{
    const MnemonicInfo *info = mnemonic_info(instruction->mnemonic);
    Text name = text_of(info->name);
    const Semantics *found = find_semantics(name);
    if (!found && strchr("BWD", name.start[--name.length])) {
        found = find_semantics(name);
    }
    if (instruction->mnemonic == MNEMONIC_IMUL && instruction->operand_count == 1) {
        found = find_semantics(text_of("MUL"));
    }
    if (found) {
        /* MUL and DIV of a byte leave DX alone. */
        bool of_byte = instruction->operand_count && operand_size(instruction, 0) == 1;
        return (Semantics){NULL, found->action,
                           (uint16_t)(of_byte ? found->implied & ~DX : found->implied)};
    }
    return (Semantics){NULL, info->traits & TRAIT_BRANCH ? ACTION_BRANCH : ACTION_CHANGE, 0};
}

/* The operand or address size: the mode's own, unless the prefix switches to the other. */
static Width width_after_prefix(const Encoding *encoding, uint8_t prefix, Width width)
{
    bool switched = has_prefix_byte(encoding, prefix);
    Width other = width == WIDTH_16 ? WIDTH_32 : WIDTH_16;
    return switched ? other : width;
}

/* Initialises the effect. False if the bytes are not a valid instruction. */
static bool decode_instruction(const Sector *sector, uint32_t position, const AbstractState *before,
                               Effect *effect)
{
    *effect = (Effect){.sector = sector,
                       .item = item_at(sector, position),
                       .action = ACTION_STOP,
                       .position = position,
                       .before = before,
                       .after = *before,
                       .target_address = NO_ADDRESS,
                       .named_target = NO_POSITION};
    /* In NASM's style a string instruction has no operands, so the table alone describes it. */
    Machine machine = {.width = before->width, .style = STYLE_NASM};
    Encoding encoding;
    if (decode(machine, sector->bytes->bytes + position, sector->bytes->length - position,
               &effect->instruction, &encoding) != DECODED) {
        effect->instruction = (Instruction){0};
        return false;
    }
    effect->action = semantics_of(&effect->instruction).action;
    effect->operand_width = width_after_prefix(&encoding, BYTE_OPERAND_SIZE, before->width);
    effect->address_width = width_after_prefix(&encoding, BYTE_ADDRESS_SIZE, before->width);
    effect->next = position + encoding.length;
    return true;
}

/*
 * An immediate or displacement. It counts as an address if the line refers to a label and the
 * number is at that label or less than 512 bytes past it, as in MOV AL, [table+2]. It is
 * unknown if the program has patched the instruction.
 */
static KnownBits immediate_value(const Effect *effect, int64_t number)
{
    const SectorLabel *label = effect->item->label;
    KnownBits value = known_constant((uint32_t)number);
    if (is_stored_to(effect->before, effect->position, effect->next - effect->position)) {
        return (KnownBits){0};
    }
    if (number >= VIDEO_MEMORY && number < ROM_START) {
        value.kind = KNOWN_VIDEO;
    } else if (label && (uint16_t)(value.bits - label->value) < SECTOR_SIZE) {
        value.source = effect->item;
    }
    return value;
}

KnownBits effective_address(const Effect *effect, const Operand *operand)
{
    KnownBits address = immediate_value(effect, operand->value);
    if (operand->reg) {
        address = known_sum(address, read_register(effect->before, operand->reg));
    }
    if (operand->index) {
        KnownBits index = read_register(effect->before, operand->index);
        for (unsigned scale = operand->scale; scale > 1; scale /= 2) {
            index = known_shifted(index, 1, true);
        }
        address = known_sum(address, index);
    }
    return known_part(address, 0, effect->address_width);
}

KnownBits operand_value(const Effect *effect, unsigned position)
{
    const Operand *operand = &effect->instruction.operands[position];
    if (position >= effect->instruction.operand_count ||
        (operand->kind == OPERAND_MEMORY && !effect->memory_count)) {
        return (KnownBits){0};
    }
    if (operand->kind == OPERAND_MEMORY) {
        return memory_value(effect, 0, effect->memory[0].size);
    }
    if (operand->kind != OPERAND_REGISTER) {
        return immediate_value(effect, operand->value);
    }
    KnownBits value = read_register(effect->before, operand->reg);
    if (value.kind == KNOWN_ENTRY_CS && !value.source) {
        value.source = effect->item;
    }
    return value;
}

void add_memory_use(Effect *effect, MemoryUse use)
{
    effect->memory[effect->memory_count++] = use;
}

/* Records the access of a memory operand. Only the first operand can be write-only. */
static void use_operand(Effect *effect, unsigned position)
{
    const Operand *operand = &effect->instruction.operands[position];
    bool stores = effect->action == ACTION_MOVE || effect->action == ACTION_STORE ||
                  effect->action == ACTION_POP;
    add_memory_use(effect, (MemoryUse){
                               .segment = operand->segment
                                              ? operand->segment
                                              : default_segment(&effect->instruction, position),
                               .offset = effective_address(effect, operand),
                               .reads = position > 0 || !stores,
                               .at = operand_location(effect->item, position),
                               .size = operand_size(&effect->instruction, position),
                           });
}

/*
 * Records a string access through SI or DI, which then has an unknown value. Without REP it moves
 * only a little, so it is still taken to point near the same label.
 */
static void use_string(Effect *effect, Register segment, Register pointer, bool reads)
{
    pointer = effect->address_width == WIDTH_32 ? (Register)(pointer + REG_EAX - REG_AX) : pointer;
    KnownBits offset = read_register(effect->before, pointer);
    add_memory_use(effect, (MemoryUse){segment, offset, reads, true, effect->item->range->at, 0});
    bool repeats = effect->instruction.prefixes.flags;
    write_register(&effect->after, pointer,
                   (KnownBits){.kind = offset.kind == KNOWN_VIDEO ? KNOWN_VIDEO : KNOWN_PLAIN,
                               .source = label_of(offset) && !repeats ? offset.source : NULL});
    if (repeats) {
        write_register(&effect->after, REG_ECX, (KnownBits){0});
    }
}

static void transfer_implied(Effect *effect, unsigned implied)
{
    Register source = effect->instruction.prefixes.segment;
    source = source ? source : REG_DS;
    if (implied & READS_SOURCE) {
        use_string(effect, source, REG_SI, true);
    }
    if (implied & (READS_DESTINATION | WRITES_DESTINATION)) {
        use_string(effect, REG_ES, REG_DI, implied & READS_DESTINATION);
    }
    if (effect->instruction.mnemonic == MNEMONIC_XLATB) {
        add_memory_use(effect, (MemoryUse){source, read_register(effect->before, REG_BX), true,
                                           false, effect->item->range->at, 0});
    }
    bool al_alone = effect->instruction.mnemonic == MNEMONIC_LODSB;
    for (unsigned number = 0; number < GENERAL_REGISTER_COUNT; number++) {
        if (implied >> number & 1) {
            write_register(&effect->after, al_alone ? REG_AL : (Register)(REG_EAX + number),
                           (KnownBits){.setter = effect->item});
        }
    }
}

/* These only compute an address, or hint at one, so a wrong segment does no harm. */
static bool accesses_operand(Mnemonic mnemonic)
{
    return mnemonic != MNEMONIC_LEA && mnemonic != MNEMONIC_NOP &&
           strncmp(mnemonic_info(mnemonic)->name, "PREFETCH", strlen("PREFETCH")) != 0;
}

void add_successor(Effect *effect, EdgeKind kind, int64_t position)
{
    if (position >= 0 && (uint64_t)position <= effect->sector->bytes->length) {
        effect->successors[effect->successor_count++] = (Successor){kind, (uint32_t)position};
    }
}

void transfer(const Sector *sector, uint32_t position, const AbstractState *before, Effect *effect)
{
    if (!decode_instruction(sector, position, before, effect)) {
        return;
    }
    for (unsigned i = 0; i < effect->instruction.operand_count; i++) {
        if (effect->instruction.operands[i].kind == OPERAND_MEMORY &&
            accesses_operand(effect->instruction.mnemonic)) {
            use_operand(effect, i);
        }
    }
    transfer_implied(effect, semantics_of(&effect->instruction).implied);
    transfer_stores(effect);
    transfer_data(effect);
    transfer_control(effect);
}
