/*
 * Tests branch relaxation on random programs of jumps, ALIGNs and data. Every jump must reach its
 * label. Without ALIGNs, the size must also match that from a plain fixed-point iteration, which
 * shares no code with src/layout.
 */
#include "tests/unit/suite.h"

#include "src/api/assemble.h"
#include "src/link/link.h"

enum { MAX_STATEMENTS = 160, PROGRAMS = 400, SHORT_JUMP = 2, FILLER = 0xF4 };

typedef enum { JMP, JZ, DATA, ALIGN } StatementKind;

/* Every statement has a label: that of its number. */
typedef struct {
    StatementKind kind;
    uint32_t operand; /* a target's number, a count of bytes, or a boundary */
} RandomStatement;

typedef struct {
    RandomStatement statements[MAX_STATEMENTS];
    uint32_t count;
    Width width;
} RandomProgram;

static RandomStatement random_statement(Random *random, uint32_t number, uint32_t count,
                                        bool aligns)
{
    StatementKind kind = (StatementKind)random_below(
        random, aligns && random_below(random, 3) == 0 ? ALIGN + 1 : ALIGN);
    if (kind == DATA) {
        return (RandomStatement){kind,
                                 1 + random_below(random, random_below(random, 8) ? 20 : 130)};
    }
    if (kind == ALIGN) {
        return (RandomStatement){kind, 2U << random_below(random, 4)};
    }
    /* Near enough that many jumps are at the edge of their reach. */
    uint32_t target = number + random_below(random, 60);
    target = target < 30 ? 0 : target - 30;
    return (RandomStatement){kind, target < count ? target : count};
}

static RandomProgram random_sample(uint64_t seed, bool aligns)
{
    Random random = {seed};
    RandomProgram sample = {.count = 1 + random_below(&random, MAX_STATEMENTS),
                            .width = seed % 2 ? WIDTH_32 : WIDTH_16};
    for (uint32_t i = 0; i < sample.count; i++) {
        sample.statements[i] = random_statement(&random, i, sample.count, aligns);
    }
    return sample;
}

/* The addresses of all the labels follow the code, as a table of dwords. */
static void write_source(const RandomProgram *sample, Buffer *source)
{
    static const char *const formats[] = {[JMP] = "jmp L%u\n",
                                          [JZ] = "jz L%u\n",
                                          [DATA] = "db %u dup (0F4h)\n",
                                          [ALIGN] = "align %u\n"};
    for (uint32_t i = 0; i < sample->count; i++) {
        buffer_printf(source, "L%u: ", i);
        buffer_printf(source, formats[sample->statements[i].kind], sample->statements[i].operand);
    }
    buffer_printf(source, "L%u:\n", sample->count);
    for (uint32_t i = 0; i <= sample->count; i++) {
        buffer_printf(source, "dd offset L%u\n", i);
    }
}

static Buffer assemble_flat(const Buffer *source, Width width)
{
    const Settings settings = {.width = width};
    const WarningSettings warnings = warning_defaults();
    Sources *sources = sources_new(&empty_host);
    Diagnostics *diagnostics = diagnostics_new(sources, &warnings);
    const Assembly assembly = {
        .settings = &settings, .sources = sources, .diagnostics = diagnostics};
    Module module = {0};
    Image image = {0};
    Buffer bytes = {0};
    ck_assert(
        assemble(&assembly, sources_add_text(sources, "t.asm", buffer_text(source)), &module));
    ck_assert(link_modules(&module, 1, &(LinkOptions){.format = FORMAT_BIN}, diagnostics, &image));
    memcpy(buffer_extend(&bytes, image.bytes.length), image.bytes.bytes, image.bytes.length);
    image_free(&image);
    module_free(&module);
    diagnostics_free(diagnostics);
    sources_free(sources);
    return bytes;
}

static int64_t label_address(const RandomProgram *sample, const Buffer *bytes, uint32_t label)
{
    size_t from_end = sizeof(uint32_t) * (sample->count + 1 - label);
    return (int64_t)load_number(bytes->bytes + bytes->length - from_end, sizeof(uint32_t));
}

/* Reads a jump as the processor would; -1 if the bytes are not that jump. */
static int64_t jump_destination(const uint8_t *code, int64_t start, int64_t end, StatementKind kind,
                                Width width)
{
    const uint8_t *at = code + start;
    if (at[0] == (kind == JMP ? 0xEB : 0x74)) {
        return end == start + SHORT_JUMP ? end + (int8_t)at[1] : -1;
    }
    int opcode_length = kind == JMP ? 1 : 2;
    bool is_near = kind == JMP ? at[0] == 0xE9 : at[0] == 0x0F && at[1] == 0x84;
    uint64_t field = load_number(at + opcode_length, width);
    int64_t distance = width == WIDTH_16 ? (int16_t)field : (int32_t)field;
    return is_near && end == start + opcode_length + width ? end + distance : -1;
}

static bool is_laid_out(const RandomProgram *sample, const Buffer *bytes, uint32_t number)
{
    const RandomStatement *statement = &sample->statements[number];
    int64_t start = label_address(sample, bytes, number);
    int64_t end = label_address(sample, bytes, number + 1);
    if (statement->kind == DATA) {
        return end - start == statement->operand && bytes->bytes[start] == FILLER;
    }
    if (statement->kind == ALIGN) {
        return end % statement->operand == 0 && end >= start && end - start < statement->operand;
    }
    return jump_destination(bytes->bytes, start, end, statement->kind, sample->width) ==
           label_address(sample, bytes, statement->operand);
}

static int64_t reference_size(const RandomProgram *sample)
{
    bool is_long[MAX_STATEMENTS] = {0};
    int64_t addresses[MAX_STATEMENTS + 1] = {0};
    for (bool grew = true; grew;) {
        grew = false;
        for (uint32_t i = 0; i < sample->count; i++) {
            const RandomStatement *statement = &sample->statements[i];
            int64_t jump =
                is_long[i] ? (statement->kind == JMP ? 1 : 2) + sample->width : SHORT_JUMP;
            addresses[i + 1] = addresses[i] + (statement->kind == DATA ? statement->operand : jump);
        }
        for (uint32_t i = 0; i < sample->count; i++) {
            const RandomStatement *statement = &sample->statements[i];
            int64_t distance =
                statement->kind == DATA ? 0 : addresses[statement->operand] - addresses[i + 1];
            if (!is_long[i] && (distance < INT8_MIN || distance > INT8_MAX)) {
                is_long[i] = grew = true;
            }
        }
    }
    return addresses[sample->count];
}

static void check_programs(bool aligns)
{
    for (uint64_t seed = 1; seed <= PROGRAMS; seed++) {
        RandomProgram sample = random_sample(seed, aligns);
        Buffer source = {0};
        write_source(&sample, &source);
        Buffer bytes = assemble_flat(&source, sample.width);
        for (uint32_t i = 0; i < sample.count; i++) {
            if (!is_laid_out(&sample, &bytes, i)) {
                ck_abort_msg("seed %u: statement %u is wrong", (unsigned)seed, i);
            }
        }
        if (!aligns) {
            ck_assert_int_eq(label_address(&sample, &bytes, sample.count), reference_size(&sample));
        }
        buffer_free(&source);
        buffer_free(&bytes);
    }
}

START_TEST(jumps_land_and_are_as_short_as_can_be)
{
    check_programs(false);
}
END_TEST

START_TEST(jumps_land_among_aligns)
{
    check_programs(true);
}
END_TEST

/* Each jump reaches its label only while the next one is short, and the last is out of reach. */
static size_t chain_size(uint32_t jumps, const char *target_suffix)
{
    Buffer source = {0};
    for (uint32_t i = 0; i < jumps; i++) {
        buffer_printf(&source, "jmp T%u%s\ndb 1\n", i, target_suffix);
        if (i > 0) {
            buffer_printf(&source, "T%u:\n", i - 1);
        }
        buffer_printf(&source, "db 123 dup (1)\n");
    }
    buffer_printf(&source, "db 200 dup (1)\nT%u:\n", jumps - 1);
    Buffer bytes = assemble_flat(&source, WIDTH_32);
    size_t size = bytes.length;
    buffer_free(&source);
    buffer_free(&bytes);
    return size;
}

/* A target such as T+0 bypasses the worklist, so its chain reaches the limit on rounds. */
START_TEST(growth_runs_down_a_whole_chain)
{
    enum { JUMPS = 3000, LINK = 5 + 124 };
    ck_assert_uint_eq(chain_size(JUMPS, ""), JUMPS * LINK + 200);
    ck_assert_uint_eq(chain_size(JUMPS, "+0"), JUMPS * LINK + 200);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, jumps_land_and_are_as_short_as_can_be);
    tcase_add_test(tests, jumps_land_among_aligns);
    tcase_add_test(tests, growth_runs_down_a_whole_chain);
}
