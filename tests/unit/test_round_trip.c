/*
 * Writes every form of the instruction table as source text and assembles it, with as386 and with
 * NASM. The bytes must be the encoder's. Decoding them and assembling the result must give them
 * again.
 */
#include "encoding/decoder.h"
#include "encoding/fields.h"
#include "src/explain/decode/disassemble.h"
#include "src/support/vector.h"
#include "tests/unit/enumerate_forms.h"
#include "tests/unit/suite.h"

#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ; /* NOLINT(readability-redundant-declaration): not every libc declares it */

typedef struct {
    Instruction instruction;
    Encoding encoding;
} TestLine;

typedef VECTOR(TestLine) TestProgram;

typedef struct {
    const char *first;
    const char *second;
} Options;

static const Options intel_options = {"--syntax=asm386", "--cpu=any"};
static const Options nasm_options = {"--syntax=nasm", "-Ox"};

static bool succeeds(const char *const *command)
{
    pid_t child = 0;
    int status = 0;
    return posix_spawnp(&child, command[0], NULL, NULL, (char *const *)command, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

static void write_source(const TestProgram *program, int file)
{
    Buffer text = {0};
    Width width = WIDTH_UNSTATED;
    VECTOR_EACH(const TestLine, line, program) {
        Machine machine = line->instruction.machine;
        if (machine.width != width) {
            width = machine.width;
            buffer_printf(&text, machine.style == STYLE_NASM ? "bits %d\n" : "use%d\n", 8 * width);
        }
        spell_instruction(&text, &line->instruction);
        buffer_add_char(&text, '\n');
    }
    ck_assert_int_eq(write(file, text.bytes, text.length), (ssize_t)text.length);
    buffer_free(&text);
}

static void compare_output(const TestProgram *program, FILE *output, const char *assembler)
{
    VECTOR_EACH(const TestLine, line, program) {
        uint8_t bytes[MAX_ENCODED] = {0};
        size_t length = line->encoding.length;
        if (fread(bytes, 1, length, output) != length ||
            memcmp(bytes, line->encoding.bytes, length) != 0) {
            fail_at(&line->instruction, bytes, length, assembler);
        }
    }
    ck_assert_int_eq(fgetc(output), EOF);
}

/* In pieces, since 16-bit code has only 64 KiB. */
static void expect_bytes_from(const char *assembler, Options options, TestProgram *program)
{
    enum { PIECE = 4000 };
    ck_assert_uint_gt(program->count, 20000);
    for (uint32_t first = 0; first < program->count; first += PIECE) {
        TestProgram piece = {program->items + first, program->count - first, 0};
        piece.count = piece.count < PIECE ? piece.count : PIECE;
        char source[] = "forms-source-XXXXXX";
        char binary[] = "forms-binary-XXXXXX";
        int file = mkstemp(source);
        write_source(&piece, file);
        ck_assert(close(file) == 0 && close(mkstemp(binary)) == 0);
        ck_assert(succeeds((const char *[]){assembler, options.first, options.second, "-w-all",
                                            source, "-o", binary, NULL}));
        FILE *output = fopen(binary, "rb");
        ck_assert(output && unlink(source) == 0 && unlink(binary) == 0);
        compare_output(&piece, output, assembler);
        ck_assert_int_eq(fclose(output), 0);
    }
    VECTOR_FREE(program);
}

static const char *as386(void)
{
    const char *path = getenv("AS386");
    return path ? path : "./as386";
}

static void add_line(const Instruction *instruction, const Form *form, void *program)
{
    (void)form;
    Instruction expected = *instruction;
    if (instruction->mnemonic == MNEMONIC_FSETPM && instruction->machine.style == STYLE_INTEL) {
        expected.prefixes.flags = PREFIX_WAIT; /* ASM386's front end adds it */
    }
    *VECTOR_ADD((TestProgram *)program) = (TestLine){*instruction, must_encode(&expected)};
}

/* NASM has no operands for a string, and takes no dword in memory for a selector. */
static void add_line_for_nasm(const Instruction *instruction, const Form *form, void *program)
{
    int memory = operand_of_kind(instruction, OPERAND_MEMORY);
    bool is_selector = form->mnemonic == MNEMONIC_LAR || form->mnemonic == MNEMONIC_LSL ||
                       register_class(instruction->operands[0].reg) == CLASS_SEGMENT ||
                       register_class(instruction->operands[1].reg) == CLASS_SEGMENT;
    bool is_string = is_string_role(form->slots[0].role) || is_string_role(form->slots[1].role);
    if (!is_string &&
        !(is_selector && memory != NO_OPERAND && instruction->operands[memory].size == 4)) {
        add_line(instruction, form, program);
    }
}

/* NASM 2.16 has SKINIT only in 64-bit code. */
static void add_line_for_real_nasm(const Instruction *instruction, const Form *form, void *program)
{
    if (form->mnemonic != MNEMONIC_SKINIT) {
        add_line_for_nasm(instruction, form, program);
    }
}

START_TEST(intel_source_gives_the_encoders_bytes)
{
    TestProgram program = {0};
    enumerate_forms(&(FormEnumeration){STYLE_INTEL, 101, add_line, &program});
    expect_bytes_from(as386(), intel_options, &program);
}

START_TEST(nasm_source_gives_the_encoders_bytes)
{
    TestProgram program = {0};
    enumerate_forms(&(FormEnumeration){STYLE_NASM, 211, add_line_for_nasm, &program});
    expect_bytes_from(as386(), nasm_options, &program);
}

START_TEST(nasm_gives_the_same_bytes)
{
    TestProgram program = {0};
    enumerate_forms(&(FormEnumeration){STYLE_NASM, 211, add_line_for_real_nasm, &program});
    expect_bytes_from("nasm", (Options){"-fbin", "-Ox"}, &program);
}

/* Where Intel's choice and NASM's have different lengths, by design. */
static bool chooses_otherwise(const Instruction *instruction, const Form *form)
{
    bool differs =
        form->flags & FORM_BARE || form->mnemonic == MNEMONIC_RETW ||
        (instruction->operand_count == 1 && instruction->operands[0].kind == OPERAND_IMMEDIATE &&
         must_encode(instruction).fields[0].size == 0);
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        const Operand *operand = &instruction->operands[i];
        differs |= operand->kind == OPERAND_MEMORY &&
                   (operand->segment == default_segment(instruction, i) ||
                    (operand->segment && form->mnemonic == MNEMONIC_LEA) ||
                    (!operand->reg && operand->index && operand->scale <= 2));
    }
    return differs;
}

static void compare_lengths(const Instruction *nasm, const Form *form, void *compared)
{
    Instruction intel = *nasm;
    intel.machine.style = STYLE_INTEL;
    if (intel.operands[0].distance == DISTANCE_FAR) {
        intel.operands[0].size += 2;
    }
    if (form->flags & FORM_NASM_ONLY || chooses_otherwise(&intel, form)) {
        return;
    }
    Encoding encoding = must_encode(&intel);
    if (encoding.length != must_encode(nasm).length) {
        fail_at(&intel, encoding.bytes, encoding.length, "NASM's length differs");
    }
    ++*(unsigned *)compared;
}

START_TEST(intel_lengths_are_nasms)
{
    unsigned compared = 0;
    enumerate_forms(&(FormEnumeration){STYLE_NASM, 211, compare_lengths, &compared});
    ck_assert_uint_gt(compared, 20000);
}

static void add_decoded(const Instruction *instruction, const Form *form, void *program)
{
    (void)form;
    Encoding encoding = must_encode(instruction);
    if (instruction->mnemonic == MNEMONIC_ESC) {
        return; /* most of its numbers are no instruction */
    }
    if (lacks_modrm(instruction)) {
        return;
    }
    if (instruction->machine.style == STYLE_NASM && instruction->operand_count == 1 &&
        instruction->operands[0].reg == REG_ST0 && encoding.bytes[0] == 0xD8) {
        return; /* NASM writes the FADD ST0,ST0 that this decodes to the other way round */
    }
    for (size_t at = 0; at < encoding.length;) {
        TestLine *line = VECTOR_ADD((TestProgram *)program);
        if (decode(instruction->machine, encoding.bytes + at, encoding.length - at,
                   &line->instruction, &line->encoding) != DECODED) {
            fail_at(instruction, encoding.bytes, encoding.length, "it cannot be decoded");
        }
        at += line->encoding.length;
    }
}

START_TEST(decoded_source_gives_the_same_bytes)
{
    TestProgram program = {0};
    enumerate_forms(&(FormEnumeration){_i ? STYLE_NASM : STYLE_INTEL, 401, add_decoded, &program});
    expect_bytes_from(as386(), _i ? nasm_options : intel_options, &program);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, intel_source_gives_the_encoders_bytes);
    tcase_add_test(tests, nasm_source_gives_the_encoders_bytes);
    tcase_add_test(tests, intel_lengths_are_nasms);
    tcase_add_loop_test(tests, decoded_source_gives_the_same_bytes, 0, 2);
    if (succeeds((const char *[]){"nasm", "-v", NULL})) {
        tcase_add_test(tests, nasm_gives_the_same_bytes);
    } else {
        skip_without("NASM");
    }
}
