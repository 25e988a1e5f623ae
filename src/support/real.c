/*
 * Converts floating-point literals to IEEE 754, and long integers to bytes. The C library cannot be
 * used for this: its long double need not be the 80387's, and going through another format would
 * round twice.
 *
 * A literal is held exactly, as a fraction of two big integers scaled to lie between 1 and 2.
 * Binary long division then gives the significand bit by bit, and the remainder decides the
 * rounding. For example 0.1 is 8/5 * 2^-4, and 8/5 is 1.10011001... in binary.
 */
#include "src/support/real.h"

#include "src/support/buffer.h"

enum {
    /* Digits past this many can only break a tie: no value halfway between reals has more. */
    MAX_DIGITS = 12000,
    /* A value beyond ten to this power, or its inverse, is out of every real's range. */
    MAX_POWER_OF_TEN = 5000,
    MAX_EXPONENT = 1 << 30,
    LIMBS = (MAX_DIGITS + 2 * MAX_POWER_OF_TEN) * 4 / 32,
    BCD_DIGITS = 18,
};

/* An unsigned integer in base 2^32. Each digit is a "limb", and the lowest comes first. */
typedef struct {
    size_t count; /* the highest limb is not zero */
    uint32_t limbs[LIMBS];
} BigInteger;

/* number = number * factor + addend */
static void multiply_add(BigInteger *number, uint32_t factor, uint32_t addend)
{
    uint64_t carry = addend;
    for (size_t i = 0; i < number->count; i++, carry >>= 32) {
        carry += (uint64_t)number->limbs[i] * factor;
        number->limbs[i] = (uint32_t)carry;
    }
    if (carry) {
        number->limbs[number->count++] = (uint32_t)carry;
    }
}

/* Does nothing if the exponent is negative. */
static void multiply_by_power(BigInteger *number, uint32_t base, int64_t exponent)
{
    while (exponent > 0) {
        uint32_t factor = 1;
        for (; exponent > 0 && factor <= UINT32_MAX / base; exponent--) {
            factor *= base;
        }
        multiply_add(number, factor, 0);
    }
}

static int compare(const BigInteger *a, const BigInteger *b)
{
    if (a->count != b->count) {
        return a->count < b->count ? -1 : 1;
    }
    for (size_t i = a->count; i--;) {
        if (a->limbs[i] != b->limbs[i]) {
            return a->limbs[i] < b->limbs[i] ? -1 : 1;
        }
    }
    return 0;
}

static void subtract(BigInteger *from, const BigInteger *less)
{
    bool borrow = false;
    for (size_t i = 0; i < from->count; i++) {
        uint64_t taken = (uint64_t)(i < less->count ? less->limbs[i] : 0) + borrow;
        borrow = taken > from->limbs[i];
        from->limbs[i] -= (uint32_t)taken;
    }
    while (from->count && !from->limbs[from->count - 1]) {
        from->count--;
    }
}

static int64_t bit_length(const BigInteger *number)
{
    int64_t length = 0;
    if (number->count) {
        length = (int64_t)(number->count - 1) * 32;
        for (uint32_t top = number->limbs[number->count - 1]; top; top >>= 1) {
            length++;
        }
    }
    return length;
}

/* Its value is digits * 10^decimal_exponent * 2^binary_exponent. */
typedef struct {
    BigInteger digits;
    int64_t decimal_exponent;
    int64_t binary_exponent;
} RealLiteral;

/* Reads up to the first character that is no digit. `scale` is the power of the radix left over. */
static bool read_digits(Text *text, unsigned radix, BigInteger *digits, int64_t *scale)
{
    bool any = false;
    bool after_point = false;
    bool dropped = false;
    size_t kept = 0;
    for (; text->length; *text = text_after(*text, 1)) {
        unsigned digit = ascii_digit_value(*text->start);
        if (*text->start == '.' && !after_point) {
            after_point = true;
        } else if (digit < radix) {
            any = true;
            *scale += (kept == MAX_DIGITS) - after_point;
            if (kept < MAX_DIGITS) {
                multiply_add(digits, radix, digit);
                kept += digits->count != 0;
            } else {
                dropped |= digit != 0;
            }
        } else if (*text->start != '_') {
            break;
        }
    }
    if (dropped) { /* a final 1 stands for them all, so that the value is not taken for a tie */
        multiply_add(digits, radix, 1);
        --*scale;
    }
    return any;
}

static bool read_exponent(Text text, char letter, int64_t *exponent)
{
    if (!text.length) {
        return true;
    }
    if (ascii_lower(text.start[0]) != letter) {
        return false;
    }
    bool negative = text.length > 1 && text.start[1] == '-';
    text = text_after(text, 1U + (negative || (text.length > 1 && text.start[1] == '+')));
    bool any = false;
    int64_t magnitude = 0;
    for (size_t i = 0; i < text.length; i++) {
        if (ascii_is_digit(text.start[i])) {
            any = true;
            magnitude = magnitude > MAX_EXPONENT ? magnitude : magnitude * 10 + text.start[i] - '0';
        } else if (text.start[i] != '_') {
            return false;
        }
    }
    *exponent += negative ? -magnitude : magnitude;
    return any;
}

static bool read_real(Text text, RealLiteral *literal)
{
    /* Indexed by the number of bits in a digit. */
    static const char *const prefixes[] = {[1] = "0b", [3] = "0o", [4] = "0x"};
    for (unsigned bits = 1; bits < COUNT_OF(prefixes) && text.length > 2; bits++) {
        if (prefixes[bits] && text_is((Text){text.start, 2}, prefixes[bits])) {
            text = text_after(text, 2);
            bool any = read_digits(&text, 1U << bits, &literal->digits, &literal->binary_exponent);
            literal->binary_exponent *= bits;
            return any && read_exponent(text, 'p', &literal->binary_exponent);
        }
    }
    return read_digits(&text, 10, &literal->digits, &literal->decimal_exponent) &&
           read_exponent(text, 'e', &literal->decimal_exponent);
}

/* Its value is numerator / denominator * 2^exponent, and the quotient is from 1 to under 2. */
typedef struct {
    BigInteger *numerator;
    BigInteger denominator;
    int64_t exponent;
} Fraction;

/* 10^n is 5^n * 2^n, so only the fives need multiplying out; the twos go in the exponent. */
static void make_fraction(RealLiteral *literal, Fraction *fraction)
{
    /* Far out of range, a nearer power of ten gives the same zero or infinity with less work. */
    /* 302/1000 is just over log10(2), and so turns bits into decimal digits. */
    int64_t min_power = -MAX_POWER_OF_TEN - bit_length(&literal->digits) * 302 / 1000;
    int64_t power = literal->decimal_exponent < min_power ? min_power : literal->decimal_exponent;
    power = power > MAX_POWER_OF_TEN ? MAX_POWER_OF_TEN : power;

    BigInteger *numerator = fraction->numerator = &literal->digits;
    BigInteger *denominator = &fraction->denominator;
    denominator->count = 0;
    multiply_add(denominator, 1, 1);
    multiply_by_power(numerator, 5, power);
    multiply_by_power(denominator, 5, -power);
    int64_t excess = bit_length(numerator) - bit_length(denominator);
    multiply_by_power(numerator, 2, -excess);
    multiply_by_power(denominator, 2, excess);
    fraction->exponent = literal->binary_exponent + power + excess;
    if (compare(numerator, denominator) < 0) {
        multiply_add(numerator, 2, 0);
        fraction->exponent--;
    }
}

/* One step of long division. The numerator is left holding the remainder, doubled. */
static bool next_bit(Fraction *fraction)
{
    bool set = compare(fraction->numerator, &fraction->denominator) >= 0;
    if (set) {
        subtract(fraction->numerator, &fraction->denominator);
    }
    multiply_add(fraction->numerator, 2, 0);
    return set;
}

typedef struct {
    unsigned precision; /* in bits, with the leading one */
    uint64_t leading_one;
    int64_t bias;
} RealFormat;

static const RealFormat formats[] = {
    [1] = {4, 1ULL << 3, 7},
    [2] = {11, 1ULL << 10, 15},
    [4] = {24, 1ULL << 23, 127},
    [8] = {53, 1ULL << 52, 1023},
    [TBYTE_SIZE] = {64, 1ULL << 63, 16383},
};

typedef struct {
    uint64_t significand; /* with its leading one, unless it is a denormal or zero */
    int64_t biased_exponent;
} RoundedReal;

/*
 * Rounds to nearest, ties to even. A denormal has fewer bits of precision, so fewer are divided
 * out. If rounding up carries out of the significand, the exponent goes up by one.
 */
static RoundedReal round_fraction(Fraction *fraction, RealFormat format)
{
    uint64_t leading_one = format.leading_one;
    int64_t exponent = fraction->exponent + format.bias;
    int64_t bits = format.precision + (exponent < 1 ? exponent - 1 : 0);
    uint64_t significand = 0;
    for (int64_t i = 0; i < bits; i++) {
        significand = significand << 1 | next_bit(fraction);
    }
    exponent = exponent < 1 ? 1 : exponent;
    bool half = bits >= 0 && next_bit(fraction);
    bool has_remainder = fraction->numerator->count != 0;
    bool up = half && (has_remainder || significand & 1);
    uint64_t all_ones = leading_one | (leading_one - 1);
    if (up && significand == all_ones) {
        return (RoundedReal){leading_one, exponent + 1};
    }
    significand += up;
    return (RoundedReal){significand, significand & leading_one ? exponent : 0};
}

/*
 * The ten-byte format stores the leading one. The others omit it, and their exponent starts there.
 */
static void store_real(RoundedReal real, bool negative, unsigned size, uint8_t *out)
{
    uint64_t exponent = (uint64_t)real.biased_exponent;
    if (size == TBYTE_SIZE) {
        store_number(out, real.significand, sizeof real.significand);
        store_number(out + sizeof real.significand, exponent, 2);
    } else {
        uint64_t implied = formats[size].leading_one;
        store_number(out, exponent * implied | (real.significand & ~implied), size);
    }
    out[size - 1] |= negative ? 0x80 : 0;
}

RealStatus real_encode(Text text, bool negative, unsigned size, uint8_t *out)
{
    RealLiteral literal;
    literal.digits.count = 0;
    literal.decimal_exponent = literal.binary_exponent = 0;
    RealStatus status = read_real(text, &literal) ? REAL_OK : REAL_MALFORMED;
    RoundedReal real = {0};
    if (status == REAL_OK && literal.digits.count) {
        Fraction fraction;
        make_fraction(&literal, &fraction);
        real = round_fraction(&fraction, formats[size]);
        RoundedReal infinity = {formats[size].leading_one, formats[size].bias * 2 + 1};
        if (real.biased_exponent >= infinity.biased_exponent) {
            real = infinity;
            status = REAL_TOO_LARGE;
        } else if (!real.significand) {
            status = REAL_TOO_SMALL;
        }
    }
    store_real(real, negative, size, out);
    return status;
}

/* Gives what is carried out of the highest byte. */
static unsigned multiply_add_bytes(uint8_t *number, unsigned size, unsigned factor, unsigned carry)
{
    for (unsigned i = 0; i < size; i++, carry >>= 8) {
        carry += number[i] * factor;
        number[i] = (uint8_t)carry;
    }
    return carry;
}

/* Like wide_integer_encode, but a digit is worth `weight` times the next: 16 for BCD. */
static RealStatus pack_digits(Text digits, unsigned radix, unsigned weight, unsigned size,
                              uint8_t *out)
{
    RealStatus status = REAL_MALFORMED;
    memset(out, 0, size);
    for (size_t i = 0; i < digits.length; i++) {
        unsigned digit = ascii_digit_value(digits.start[i]);
        if (digit < radix) {
            bool carried = multiply_add_bytes(out, size, weight, digit);
            status = carried || status == REAL_TOO_LARGE ? REAL_TOO_LARGE : REAL_OK;
        } else if (digits.start[i] != '_') {
            return REAL_MALFORMED;
        }
    }
    return status;
}

RealStatus wide_integer_encode(Text digits, unsigned radix, bool negative, unsigned size,
                               uint8_t *out)
{
    RealStatus status = pack_digits(digits, radix, radix, size, out);
    if (!negative) {
        return status;
    }
    /* Two's complement: invert, and add one. */
    for (unsigned i = 0; i < size; i++) {
        out[i] = (uint8_t)~out[i];
    }
    bool zero = multiply_add_bytes(out, size, 1, 1);
    return status == REAL_OK && !zero && out[size - 1] < 0x80 ? REAL_TOO_LARGE : status;
}

RealStatus bcd_encode(Text digits, bool negative, uint8_t out[TBYTE_SIZE])
{
    out[TBYTE_SIZE - 1] = negative ? 0x80 : 0;
    return pack_digits(digits, 10, 16, BCD_DIGITS / 2, out);
}
