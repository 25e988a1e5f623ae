/*
 * Makes an exercise from a seed. A topic is a few patterns, such as "an arithmetic mnemonic, a
 * register and an address with an index". Random choices fill one in, and the encoder gives the
 * answer. Values lean towards the cases that students get wrong: [BP], ESP, 127 and 128.
 */
#include "src/playground/module/exercises.h"

#include "encoding/encoder/modrm.h"
#include "src/support/json_writer.h"

typedef struct {
    uint32_t random;
    uint8_t size; /* of the operands */
} ExerciseDraw;

/* The generator is Mulberry32, whose first result already differs well between adjacent seeds. */
static uint32_t random_below(ExerciseDraw *draw, size_t limit)
{
    uint32_t mixed = draw->random += 0x6D2B79F5;
    mixed = (mixed ^ mixed >> 15) * (mixed | 1);
    mixed ^= mixed + (mixed ^ mixed >> 7) * (mixed | 61);
    return (uint32_t)((mixed ^ mixed >> 14) % limit);
}

#define ONE_OF(draw, array) (array)[random_below(draw, COUNT_OF(array))]

static int64_t random_between(ExerciseDraw *draw, int32_t low, int32_t high)
{
    return low + (int64_t)random_below(draw, (size_t)((int64_t)high - low + 1));
}

/* ---- Operands ---- */

typedef Operand DrawOperand(ExerciseDraw *draw);

static Operand any_register(ExerciseDraw *draw)
{
    Register first = draw->size == 1 ? REG_AL : draw->size == 2 ? REG_AX : REG_EAX;
    return (Operand){.kind = OPERAND_REGISTER, .reg = (Register)(first + random_below(draw, 8))};
}

/* Often one at the edge of a signed byte's range. */
static int64_t small_or_large(ExerciseDraw *draw)
{
    static const int16_t edges[] = {127, 128, -128, -129, -1, 255};
    switch (random_below(draw, 4)) {
    case 0:
        return ONE_OF(draw, edges);
    case 1:
        return random_between(draw, 0x100, 0x7FFF);
    default:
        return random_between(draw, 1, 100) * (random_below(draw, 2) ? 1 : -1);
    }
}

static Operand any_immediate(ExerciseDraw *draw)
{
    return (Operand){.kind = OPERAND_IMMEDIATE, .value = small_or_large(draw)};
}

static Operand simple_address(ExerciseDraw *draw)
{
    static const Register bases[] = {REG_BX, REG_SI, REG_DI};
    return (Operand){.kind = OPERAND_MEMORY, .size = draw->size, .reg = ONE_OF(draw, bases)};
}

static Operand address_16(ExerciseDraw *draw)
{
    Operand memory = {.kind = OPERAND_MEMORY, .size = draw->size};
    unsigned rm = random_below(draw, 10);
    if (rm == 8) {
        memory.value = random_between(draw, 0x100, 0x7FFF);
    } else if (rm == 9) {
        memory.reg = REG_BP;
    } else {
        memory.reg = address_pairs[rm].base;
        memory.index = address_pairs[rm].index;
        memory.value = random_below(draw, 4) ? small_or_large(draw) : 0;
    }
    return memory;
}

static Operand address_with_sib(ExerciseDraw *draw)
{
    Operand memory = {.kind = OPERAND_MEMORY, .size = draw->size, .reg = REG_ESP};
    memory.value = random_below(draw, 2) ? small_or_large(draw) : 0;
    Register index = (Register)(REG_EAX + random_below(draw, 8));
    if (index != REG_ESP) {
        memory.index = index;
        memory.scale = (uint8_t)(1U << random_below(draw, 4));
        bool has_base = memory.scale <= 2 || random_below(draw, 4);
        memory.reg = has_base ? (Register)(REG_EAX + random_below(draw, 8)) : REG_NONE;
    }
    return memory;
}

/* In 16-bit code. It has an override or a 32-bit base, unless the operand size needs a prefix. */
static Operand prefixed_address(ExerciseDraw *draw)
{
    static const Register segments[] = {REG_ES, REG_CS, REG_SS, REG_FS, REG_GS};
    static const Register bases[] = {REG_EAX, REG_ECX, REG_EDX, REG_EBX, REG_ESI, REG_EDI};
    Operand memory = simple_address(draw);
    bool is_wide = !random_below(draw, 3);
    if (is_wide) {
        memory.reg = ONE_OF(draw, bases);
    }
    if (random_below(draw, 2) || (!is_wide && draw->size != 4)) {
        memory.segment = ONE_OF(draw, segments);
    }
    return memory;
}

static Operand short_target(ExerciseDraw *draw)
{
    return (Operand){.kind = OPERAND_TARGET, .value = random_between(draw, -60, 60)};
}

/* A 2-byte jump reaches from $-126 to $+129. */
static Operand any_target(ExerciseDraw *draw)
{
    static const int16_t edges[] = {129, 130, -126, -127, 0, 0x200, -0x100, 0x1234};
    Operand target = short_target(draw);
    target.value = random_below(draw, 2) ? target.value : ONE_OF(draw, edges);
    return target;
}

/* ---- Topics ---- */

enum { MAX_CHOICES = 8, MAX_PATTERNS = 4 };

/* Unused places in these lists, and in a topic's patterns, are zero. */
static const Mnemonic arithmetic[MAX_CHOICES] = {MNEMONIC_ADD, MNEMONIC_SUB, MNEMONIC_AND,
                                                 MNEMONIC_OR,  MNEMONIC_XOR, MNEMONIC_CMP};
static const Mnemonic move_or_arithmetic[MAX_CHOICES] = {MNEMONIC_MOV, MNEMONIC_MOV, MNEMONIC_ADD,
                                                         MNEMONIC_SUB, MNEMONIC_XOR, MNEMONIC_CMP};
static const Mnemonic unary[MAX_CHOICES] = {MNEMONIC_INC, MNEMONIC_DEC, MNEMONIC_NEG, MNEMONIC_NOT};
static const Mnemonic conditional[MAX_CHOICES] = {MNEMONIC_JE, MNEMONIC_JNE, MNEMONIC_JB,
                                                  MNEMONIC_JA, MNEMONIC_JL,  MNEMONIC_JGE};
static const Mnemonic unconditional[MAX_CHOICES] = {MNEMONIC_JMP, MNEMONIC_JMP, MNEMONIC_CALL};
static const Mnemonic counting[MAX_CHOICES] = {MNEMONIC_LOOP, MNEMONIC_JCXZ};

typedef struct {
    const Mnemonic *mnemonics;
    DrawOperand *operands[2];
} ExercisePattern;

typedef struct {
    const char *name; /* in links */
    const char *title;
    Width width;
    uint8_t sizes[2];
    ExercisePattern patterns[MAX_PATTERNS];
} ExerciseTopic;

/* clang-format off */
static const ExerciseTopic topics[] = {
    {"dw", "The d and w bits", WIDTH_16, {1, 2},
     {{move_or_arithmetic, {any_register, any_register}},
      {move_or_arithmetic, {any_register, simple_address}},
      {move_or_arithmetic, {simple_address, any_register}}}},
    {"modrm", "ModR/M", WIDTH_16, {1, 2},
     {{move_or_arithmetic, {any_register, address_16}},
      {move_or_arithmetic, {address_16, any_register}},
      {unary, {address_16}}}},
    {"sib", "SIB", WIDTH_32, {1, 4},
     {{move_or_arithmetic, {any_register, address_with_sib}},
      {move_or_arithmetic, {address_with_sib, any_register}}}},
    {"sign", "Sign extension", WIDTH_16, {2, 2},
     {{arithmetic, {any_register, any_immediate}},
      {arithmetic, {simple_address, any_immediate}}}},
    {"prefixes", "Prefixes", WIDTH_16, {2, 4},
     {{move_or_arithmetic, {any_register, prefixed_address}},
      {move_or_arithmetic, {prefixed_address, any_register}},
      {unary, {prefixed_address}}}},
    {"jumps", "Jump distances", WIDTH_16, {2, 2},
     {{conditional, {any_target}},
      {unconditional, {any_target}},
      {counting, {short_target}}}},
};
/* clang-format on */

void json_topics(Buffer *out)
{
    json_open(out, "topics", '[');
    for (size_t i = 0; i < COUNT_OF(topics); i++) {
        json_open(out, NULL, '{');
        json_string(out, "name", topics[i].name);
        json_string(out, "title", topics[i].title);
        json_close(out, '}');
    }
    json_close(out, ']');
}

Width make_exercise(unsigned topic_number, uint32_t seed, Encoding *encoding)
{
    const ExerciseTopic *topic = &topics[topic_number % COUNT_OF(topics)];
    ExerciseDraw draw = {.random = seed};
    draw.size = ONE_OF(&draw, topic->sizes);
    const ExercisePattern *pattern;
    do {
        pattern = &ONE_OF(&draw, topic->patterns);
    } while (!pattern->mnemonics);
    Instruction instruction = {.machine = {.width = topic->width, .cpu = CPU_386}};
    while (!instruction.mnemonic) {
        instruction.mnemonic = pattern->mnemonics[random_below(&draw, MAX_CHOICES)];
    }
    for (size_t i = 0; i < COUNT_OF(pattern->operands) && pattern->operands[i]; i++) {
        instruction.operands[instruction.operand_count++] = pattern->operands[i](&draw);
    }
    encode(&instruction, encoding);
    return topic->width;
}
