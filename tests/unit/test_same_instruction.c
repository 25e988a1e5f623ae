/*
 * Tests whether two encodings are recognised as the same instruction. The pairs are in 16-bit code,
 * from the 80386 Programmer's Reference Manual.
 */
#include "encoding/decoder.h"
#include "src/api/same_instruction.h"
#include "tests/unit/suite.h"

static const struct {
    uint8_t bytes[2][MAX_ENCODED];
    Likeness likeness;
} pairs[] = {
    {{{0x8B, 0xEC}, {0x89, 0xE5}}, SAME_INSTRUCTION},          /* MOV BP, SP */
    {{{0x83, 0xC3, 5}, {0x81, 0xC3, 5, 0}}, SAME_INSTRUCTION}, /* ADD BX, 5 */
    {{{0x83, 0xC3, 5}, {0x81, 0xC3, 6, 0}}, OTHER_VALUES},
    {{{0x83, 0xC3, 0x80}, {0x81, 0xC3, 0x80, 0}}, OTHER_VALUES}, /* -128 and 128 */
    {{{0x83, 0x07, 5}, {0x80, 0x07, 5}}, OTHER_INSTRUCTION},     /* a word and a byte */
    {{{0x83, 0x87, 4, 0, 0xFF}, {0x81, 0x47, 4, 0xFF, 0xFF}}, SAME_INSTRUCTION},
    {{{0x6B, 0xC3, 5}, {0x69, 0xC3, 5, 0}}, SAME_INSTRUCTION}, /* IMUL AX, BX, 5 */
    {{{0xD1, 0xE0}, {0xC1, 0xE0, 1}}, SAME_INSTRUCTION},       /* SHL AX, 1 */
    {{{0x6A, 5}, {0x68, 5, 0}}, SAME_INSTRUCTION},             /* PUSH 5 */
    {{{0x66, 0x6A, 5}, {0x66, 0x68, 5, 0, 0, 0}}, SAME_INSTRUCTION},
    {{{0x6A, 5}, {0x66, 0x68, 5, 0, 0, 0}}, OTHER_INSTRUCTION},
    {{{0x68, 5, 0}, {0x66, 0x6A, 5}}, OTHER_INSTRUCTION},
};

START_TEST(encodings_are_compared_by_what_they_do)
{
    Instruction decoded[2];
    for (unsigned i = 0; i < 2; i++) {
        Encoding encoding;
        decode((Machine){.width = WIDTH_16}, pairs[_i].bytes[i], MAX_ENCODED, &decoded[i],
               &encoding);
    }
    ck_assert_int_eq(compare_instructions(&decoded[0], &decoded[1]), pairs[_i].likeness);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, encodings_are_compared_by_what_they_do, 0,
                        sizeof pairs / sizeof *pairs);
}
