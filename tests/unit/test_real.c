/* Reals are rounded exactly, as MPFR rounds them; wide integers and BCD keep every digit. */
#include "src/support/buffer.h"
#include "src/support/real.h"
#include "tests/unit/suite.h"

#include <stdio.h>

/* Most significant byte first, as the manuals print a number. */
static void check_hex(const uint8_t *bytes, const char *expected)
{
    size_t size = strlen(expected) / 2;
    char got[40];
    for (size_t i = 0; i < size; i++) {
        snprintf(got + 2 * i, 3, "%02X", bytes[size - 1 - i]);
    }
    ck_assert_str_eq(got, expected);
}

static const struct {
    const char *text;
    RealStatus status;
    const char *hex;
} reals[] = {
    {"1.0", REAL_OK, "3C00"},
    {"65519.99", REAL_OK, "7BFF"},
    {"65520.", REAL_TOO_LARGE, "7C00"},
    {"-0.0", REAL_OK, "80000000"},
    {"178.125", REAL_OK, "43322000"},
    {"1_000.5e+0_0", REAL_OK, "447A2000"},
    {"0x1.8p3", REAL_OK, "41400000"},
    {".1", REAL_OK, "3FB999999999999A"},
    {"0x1p-1074", REAL_OK, "0000000000000001"},
    {"-0x1p-1075", REAL_TOO_SMALL, "8000000000000000"},
    {"3.14159265358979323846", REAL_OK, "4000C90FDAA22168C235"},
    {"1.99999999999999999999", REAL_OK, "40008000000000000000"},
    {"1e99999999999999999999", REAL_TOO_LARGE, "7FFF8000000000000000"},
    {"1e-99999999999999999999", REAL_TOO_SMALL, "00000000000000000000"},
    {"0e99999", REAL_OK, "00000000"},
    {".", REAL_MALFORMED, "00000000"},
    {"1e", REAL_MALFORMED, "00000000"},
    {"1e+", REAL_MALFORMED, "00000000"},
    {"1.2.3", REAL_MALFORMED, "00000000"},
    {"1e5x", REAL_MALFORMED, "00000000"},
};

START_TEST(known_reals)
{
    bool negative = reals[_i].text[0] == '-';
    uint8_t bytes[TBYTE_SIZE];
    unsigned size = (unsigned)strlen(reals[_i].hex) / 2;
    ck_assert_int_eq(real_encode(text_of(reals[_i].text + negative), negative, size, bytes),
                     reals[_i].status);
    check_hex(bytes, reals[_i].hex);
}
END_TEST

START_TEST(a_far_digit_breaks_a_tie)
{
    Buffer text = {0};
    uint8_t bytes[4];
    buffer_printf(&text, "16777217.%050000d", 0);
    real_encode(buffer_text(&text), false, sizeof bytes, bytes);
    check_hex(bytes, "4B800000");
    buffer_add_char(&text, '1');
    real_encode(buffer_text(&text), false, sizeof bytes, bytes);
    check_hex(bytes, "4B800001");
    buffer_free(&text);
}
END_TEST

START_TEST(wide_integers)
{
    uint8_t bytes[TBYTE_SIZE];
    ck_assert(!wide_integer_encode(text_of("1208925819614629174706175"), 10, false, 10, bytes));
    check_hex(bytes, "FFFFFFFFFFFFFFFFFFFF");
    ck_assert_int_eq(
        wide_integer_encode(text_of("1208925819614629174706176"), 10, false, 10, bytes),
        REAL_TOO_LARGE);
    ck_assert(!wide_integer_encode(text_of("1_00"), 16, true, 10, bytes));
    check_hex(bytes, "FFFFFFFFFFFFFFFFFF00");
    ck_assert(!wide_integer_encode(text_of("0"), 2, true, 2, bytes));
    check_hex(bytes, "0000");
    ck_assert(!wide_integer_encode(text_of("32768"), 10, true, 2, bytes));
    check_hex(bytes, "8000");
    ck_assert_int_eq(wide_integer_encode(text_of("32769"), 10, true, 2, bytes), REAL_TOO_LARGE);
    ck_assert_int_eq(wide_integer_encode(text_of("18"), 8, false, 2, bytes), REAL_MALFORMED);
}
END_TEST

START_TEST(packed_bcd)
{
    uint8_t bytes[TBYTE_SIZE];
    ck_assert(!bcd_encode(text_of("00123456789012345678"), true, bytes));
    check_hex(bytes, "80123456789012345678");
    ck_assert_int_eq(bcd_encode(text_of("1234567890123456789"), false, bytes), REAL_TOO_LARGE);
    ck_assert_int_eq(bcd_encode(text_of("1A"), false, bytes), REAL_MALFORMED);
}
END_TEST

#ifdef HAVE_MPFR
#include <mpfr.h>

static const struct {
    unsigned size;
    unsigned precision;
    int bias;
} formats[] = {{2, 11, 15}, {4, 24, 127}, {8, 53, 1023}, {10, 64, 16383}};

static void decode(int format, const uint8_t *bytes, mpfr_t value)
{
    unsigned size = formats[format].size;
    unsigned stored = formats[format].precision - 1;
    uint64_t significand = load_number(bytes, size < 8 ? size : 8);
    long exponent = (long)(size == TBYTE_SIZE ? load_number(bytes + 8, 2) : significand >> stored);
    if (size != TBYTE_SIZE) {
        significand = significand % (1ULL << stored) | (uint64_t)(exponent != 0) << stored;
    }
    ck_assert((significand >> stored != 0) == (exponent != 0));
    mpfr_set_uj_2exp(value, significand, exponent + !exponent - formats[format].bias - (int)stored,
                     MPFR_RNDN);
}

static void check_against_mpfr(int format, const char *text)
{
    mpfr_t expected;
    mpfr_t got;
    mpfr_inits2(formats[format].precision, expected, got, (mpfr_ptr)NULL);
    mpfr_exp_t least = mpfr_get_emin();
    mpfr_exp_t most = mpfr_get_emax();
    mpfr_set_emin(3 - formats[format].bias - (int)formats[format].precision);
    mpfr_set_emax(formats[format].bias + 1);
    mpfr_subnormalize(expected, mpfr_strtofr(expected, text, NULL, 0, MPFR_RNDN), MPFR_RNDN);

    uint8_t bytes[TBYTE_SIZE];
    RealStatus status = real_encode(text_of(text), false, formats[format].size, bytes);
    decode(format, bytes, got);
    ck_assert_msg(mpfr_equal_p(got, expected) && (status == REAL_TOO_LARGE) == mpfr_inf_p(expected),
                  "%u bytes: %.200s", formats[format].size, text);
    mpfr_set_emin(least);
    mpfr_set_emax(most);
    mpfr_clears(expected, got, (mpfr_ptr)NULL);
}

START_TEST(random_decimals_match_mpfr)
{
    Random random = {1};
    Buffer text = {0};
    uint32_t decades = (uint32_t)formats[_i].bias * 3 / 10 + formats[_i].precision / 3 + 3;
    for (int n = 0; n < 1500; n++) {
        text.length = 0;
        buffer_printf(&text, "%u.", random_below(&random, 10));
        for (uint32_t digits = random_below(&random, 40); digits; digits--) {
            buffer_printf(&text, "%u", random_below(&random, 10));
        }
        buffer_printf(&text, "e%d", (int)random_below(&random, 2 * decades) - (int)decades);
        check_against_mpfr(_i, buffer_string(&text));
    }
    buffer_free(&text);
}
END_TEST

/* Halfway between two reals, or a hair to either side; in turn anywhere, denormal, and largest. */
static void make_hard_case(int format, int n, Random *random, mpfr_t value)
{
    int precision = (int)formats[format].precision;
    int bias = formats[format].bias;
    int bits = n % 3 == 1 ? 1 + (int)random_below(random, (uint32_t)precision) : precision;
    int exponents[] = {(int)random_below(random, 2 * (uint32_t)bias) - bias, 1 - bias, bias};
    uint64_t significand = (n % 5 ? random_next(random) : UINT64_MAX) >> (64 - bits);
    mpfr_set_uj(value, significand, MPFR_RNDN);
    mpfr_add_d(value, value, 0.5, MPFR_RNDN);
    mpfr_add_d(value, value, ((int)random_below(random, 3) - 1) * 0x1p-100, MPFR_RNDN);
    mpfr_mul_2si(value, value, exponents[n % 3] - precision + 1, MPFR_RNDN);
}

START_TEST(ties_match_mpfr)
{
    Random random = {2};
    mpfr_t value;
    mpfr_init2(value, 200);
    for (int n = 0; n < 90; n++) {
        make_hard_case(_i, n, &random, value);
        char *text = NULL;
        mpfr_asprintf(&text, n % 4 ? "%.*Re" : "%.*Ra", formats[_i].bias + 200, value);
        check_against_mpfr(_i, text);
        mpfr_free_str(text);
    }
    mpfr_clear(value);
}
END_TEST
#endif

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, known_reals, 0, COUNT_OF(reals));
    tcase_add_test(tests, a_far_digit_breaks_a_tie);
    tcase_add_test(tests, wide_integers);
    tcase_add_test(tests, packed_bcd);
#ifdef HAVE_MPFR
    tcase_add_loop_test(tests, random_decimals_match_mpfr, 0, COUNT_OF(formats));
    tcase_add_loop_test(tests, ties_match_mpfr, 0, COUNT_OF(formats));
#else
    skip_without("MPFR");
#endif
}
