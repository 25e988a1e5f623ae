/*
 * Property tests of explanations, over every form in the table, random bytes and random
 * instructions: the fields tile the bytes, the text fits a terminal, and each alternative encoding
 * decodes to the same instruction.
 */
#include "encoding/decoder.h"
#include "src/explain/decode/decode_command.h"
#include "src/explain/text.h"
#include "tests/unit/enumerate_forms.h"
#include "tests/unit/suite.h"

/* Also checks that the fields' values, put back together, give the instruction's bytes. */
static bool fields_cover_each_bit_once(const Explanation *explanation)
{
    const Encoding *encoding = &explanation->subject.encoding;
    uint8_t covered[8 * MAX_ENCODED] = {0};
    uint8_t rebuilt[MAX_ENCODED] = {0};
    for (unsigned i = 0; i < explanation->fields.count; i++) {
        const Field *field = &explanation->fields.items[i];
        for (unsigned bit = 0; bit < field->bits.width; bit++) {
            unsigned at = 8U * field->bits.byte + field->bits.bit + bit;
            covered[at]++;
            rebuilt[at / 8] |= (uint8_t)((field->value >> bit & 1) << at % 8);
        }
    }
    for (unsigned at = 0; at < COUNT_OF(covered); at++) {
        if (covered[at] != (at < 8U * encoding->length)) {
            return false;
        }
    }
    return memcmp(rebuilt, encoding->bytes, encoding->length) == 0;
}

/* A single figure: the table's alternatives, such as "2/7", have been resolved. */
static bool is_clock_count(const char *text)
{
    return ascii_is_digit(*text) && !strpbrk(text, "/|(");
}

/* The clocks are the 80386's, so a later instruction must have none. */
static bool has_right_clocks(const Explanation *explanation)
{
    const Clocks *clocks = &explanation->clocks;
    if (explanation->subject.encoding.form->cpu > CPU_386) {
        return !is_clock_count(clocks->protected_mode) && !is_clock_count(clocks->real);
    }
    return is_clock_count(clocks->protected_mode) &&
           (clocks->is_protected_only || is_clock_count(clocks->real));
}

static bool says_what_it_does(const Explanation *explanation)
{
    return *explanation->operation && !strpbrk(explanation->operation, "{|}");
}

/* No line is too long, and no NULL string was printed. */
static bool is_tidy(Buffer *text)
{
    const char *start = buffer_string(text);
    for (const char *line = start; *line; line = strchr(line, '\n') + 1) {
        if (strcspn(line, "\n") >= 80) {
            return false;
        }
    }
    return !strstr(start, "(null)");
}

static bool prints_tidily(const Explanation *explanation)
{
    Buffer text = {0};
    put_explanation(&(Page){.out = &text}, explanation);
    bool tidy = is_tidy(&text);
    buffer_free(&text);
    return tidy;
}

/* Decodes an encoding and encodes it again freely. Equivalent encodings give the same result. */
static Encoding plainest(Machine machine, const Encoding *given)
{
    Instruction instruction;
    Encoding encoding;
    size_t wait = given->length > 1 && given->bytes[0] == BYTE_WAIT;
    machine.style = STYLE_INTEL;
    ck_assert(decode(machine, given->bytes + wait, given->length - wait, &instruction, &encoding) ==
                  DECODED &&
              encoding.length == given->length - wait);
    Operand *operands = instruction.operands;
    for (unsigned i = 0; i < instruction.operand_count; i++) {
        operands[i].min_field_size = 0;
        operands[i].forces_sib = false;
        operands[i].loose_size = operands[i].kind == OPERAND_IMMEDIATE;
        operands[i].size = operands[i].loose_size && encoding.form->slots[i].role == ROLE_NUMBER
                               ? 0
                               : operands[i].size;
        operands[i].distance =
            operands[i].kind == OPERAND_TARGET ? DISTANCE_UNSTATED : operands[i].distance;
    }
    bool commutes = instruction.mnemonic == MNEMONIC_XCHG || instruction.mnemonic == MNEMONIC_TEST;
    if (commutes && operands[1].kind == OPERAND_REGISTER && operands[0].kind == OPERAND_REGISTER &&
        operands[0].reg > operands[1].reg) {
        Register first = operands[0].reg;
        operands[0].reg = operands[1].reg;
        operands[1].reg = first;
    }
    return must_encode(&instruction);
}

static bool alternatives_agree(const Explanation *explanation)
{
    const Subject *subject = &explanation->subject;
    if (!explanation->alternatives.count || subject->instruction.mnemonic == MNEMONIC_ESC) {
        return true;
    }
    Encoding chosen = plainest(subject->instruction.machine, &subject->encoding);
    VECTOR_EACH(const Alternative, other, &explanation->alternatives) {
        Encoding plain = plainest(subject->instruction.machine, &other->encoding);
        if (plain.length != chosen.length ||
            memcmp(plain.bytes, chosen.bytes, chosen.length) != 0) {
            return false;
        }
    }
    return true;
}

/* Checks the first instruction of each form, and about one in seven of the rest, by a hash. */
static void check_explanation(const Instruction *instruction, const Form *form, void *last_form)
{
    static const struct {
        bool (*holds)(const Explanation *);
        const char *problem;
    } properties[] = {
        {fields_cover_each_bit_once, "the fields do not cover each bit once"},
        {has_right_clocks, "its clocks are missing or misplaced"},
        {says_what_it_does, "its operation is missing, or has a placeholder left"},
        {prints_tidily, "its explanation is untidy"},
        {alternatives_agree, "an alternative does something else"},
    };
    Subject subject = {.source = text_of("source"),
                       .instruction = *instruction,
                       .encoding = must_encode(instruction)};
    unsigned sum = 0;
    for (unsigned i = 0; i < subject.encoding.length; i++) {
        sum = 31 * sum + subject.encoding.bytes[i];
    }
    if (*(const Form **)last_form == form && sum % 7) {
        return;
    }
    *(const Form **)last_form = form;
    Explanation explanation;
    explain(&subject, &explanation);
    for (size_t i = 0; i < COUNT_OF(properties); i++) {
        if (!properties[i].holds(&explanation)) {
            fail_at(instruction, subject.encoding.bytes, subject.encoding.length,
                    properties[i].problem);
        }
    }
    explanation_free(&explanation);
}

START_TEST(every_form_is_explained_in_full)
{
    const Form *last_form = NULL;
    enumerate_forms(&(FormEnumeration){_i ? STYLE_NASM : STYLE_INTEL, 401, check_explanation,
                                       (void *)&last_form});
    ck_assert_ptr_nonnull(last_form);
}

START_TEST(any_bytes_are_explained)
{
    Random random = {5};
    Buffer bytes = {0};
    while (bytes.length < 20000) {
        buffer_add_number(&bytes, random_next(&random), 8);
        buffer_add_byte(&bytes, 0x0F);
    }
    Machine machine = full_machine(_i ? WIDTH_32 : WIDTH_16, _i ? STYLE_NASM : STYLE_INTEL);
    Buffer text = {0};
    write_decoding(&(Page){.out = &text}, false, machine, &bytes, NULL);
    ck_assert(is_tidy(&text));
    for (size_t at = 0; at < bytes.length; at += 7) {
        Subject subject = {.is_decoded = true};
        if (decode(machine, bytes.bytes + at, bytes.length - at, &subject.instruction,
                   &subject.encoding) == DECODED) {
            Explanation explanation;
            explain(&subject, &explanation);
            ck_assert(fields_cover_each_bit_once(&explanation));
            explanation_free(&explanation);
        }
    }
    buffer_free(&text);
    buffer_free(&bytes);
}

static Operand random_operand(Random *random)
{
    static const int64_t values[] = {0, 1, 5, 200, -200, 70000, INT64_MAX, INT64_MIN};
    static const uint8_t sizes[] = {0, 0, 0, 1, 2, 2, 3, 4, 4, 6, 8, 10};
    Register regs[2];
    for (size_t i = 0; i < COUNT_OF(regs); i++) {
        do {
            regs[i] = (Register)random_below(random, random_below(random, 4) ? REG_CR0 : REG_LIMIT);
        } while (!register_name(regs[i]));
        regs[i] = random_below(random, 4) ? regs[i] : (Register)(REG_BX + random_below(random, 5));
    }
    Operand operand = {.kind = (OperandKind)(random_below(random, 8) % 5)};
    if (operand.kind == OPERAND_REGISTER) {
        operand.reg = regs[0];
        return operand;
    }
    operand.value = values[random_below(random, COUNT_OF(values))];
    operand.size = random_below(random, 2) ? sizes[random_below(random, COUNT_OF(sizes))] : 0;
    operand.distance =
        random_below(random, 4) ? DISTANCE_UNSTATED : (BranchDistance)random_below(random, 4);
    operand.relocatable = !random_below(random, 8);
    if (operand.kind == OPERAND_MEMORY) {
        operand.reg = random_below(random, 2) ? regs[0] : REG_NONE;
        operand.index = random_below(random, 4) ? REG_NONE : regs[1];
        operand.scale = operand.index ? (uint8_t)random_below(random, 10) : 0;
        operand.segment = random_below(random, 4) ? REG_NONE : REG_FS;
    }
    return operand;
}

START_TEST(any_instruction_is_encoded_or_refused_with_a_cause)
{
    Random random = {2};
    unsigned reasons = 0;
    for (unsigned i = 0; i < 40000; i++) {
        const Form *like = &table_forms[random_below(&random, (uint32_t)table_form_count)];
        Subject subject = {.source = text_of("source"), .instruction.mnemonic = like->mnemonic};
        Instruction *instruction = &subject.instruction;
        instruction->machine = full_machine(i % 3 ? WIDTH_16 : WIDTH_32, (Style)(i & 1));
        instruction->machine.tolerant = i % 4 == 1;
        if (i % 5 == 0) {
            instruction->machine =
                (Machine){.width = WIDTH_16, .cpu = (Cpu)(CPU_8086 + i / 5 % 3), .fpu = FPU_8087};
        } else if (i % 5 == 1) {
            instruction->prefixes =
                (Prefixes){(uint8_t)(1 << i / 5 % 6 & 31), i & 2 ? REG_ES : REG_NONE,
                           i & 4 ? WIDTH_16 : WIDTH_UNSTATED, i & 8 ? WIDTH_32 : WIDTH_UNSTATED};
        }
        for (unsigned j = 0; j < MAX_OPERANDS && (like->slots[j].role || i % 16 == 0); j++) {
            instruction->operands[instruction->operand_count++] = random_operand(&random);
        }
        bool is_encoded = encode(instruction, &subject.encoding);
        reasons |= 1U << subject.encoding.error.reason | 1U << subject.encoding.tolerated.reason;
        Explanation explanation;
        explain(&subject, &explanation);
        if (!prints_tidily(&explanation) ||
            !(is_encoded ? fields_cover_each_bit_once(&explanation) : *explanation.problem)) {
            fail_at(instruction, NULL, 0, "its explanation is faulty");
        }
        explanation_free(&explanation);
    }
    /* Every reason for an error came up, except perhaps that of excessive length. */
    ck_assert_uint_eq(reasons | 1U << REASON_TOO_LONG, (2U << REASON_TOO_LONG) - 1);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_form_is_explained_in_full, 0, 2);
    tcase_add_loop_test(tests, any_bytes_are_explained, 0, 2);
    tcase_add_test(tests, any_instruction_is_encoded_or_refused_with_a_cause);
}
