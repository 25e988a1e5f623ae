/*
 * Numbers too fine or too wide for 64 bits. A real is held as an exact fraction of two long
 * integers, and its bits come from long division, so it is rounded once.
 */
#include "src/support/real.h"

#include "src/support/buffer.h"

enum {
    /* No value halfway between two ten-byte reals has as many digits; later ones only break ties.
     */
    MOST_DIGITS = 12000,
    /* A value beyond ten to this power, or its inverse, is out of every real's range. */
    MOST_DECADES = 5000,
    MOST_EXPONENT = 1 << 30,
    LIMBS = (MOST_DIGITS + 2 * MOST_DECADES) * 4 / 32,
    BCD_DIGITS = 18,
};

typedef struct {
    size_t count; /* the highest limb is not zero */
    uint32_t limbs[LIMBS];
} Natural;

static void multiply_add(Natural *number, uint32_t factor, uint32_t addend)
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

static void multiply_by_power(Natural *number, uint32_t base, int64_t exponent)
{
    while (exponent > 0) {
        uint32_t factor = 1;
        for (; exponent > 0 && factor <= UINT32_MAX / base; exponent--) {
            factor *= base;
        }
        multiply_add(number, factor, 0);
    }
}

static int compare(const Natural *a, const Natural *b)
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

static void subtract(Natural *from, const Natural *less)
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

static int64_t bit_length(const Natural *number)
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
    Natural digits;
    int64_t decimal_exponent;
    int64_t binary_exponent;
} Written;

/* Reads up to the first character that is no digit. `scale` is the power of the radix left over. */
static bool read_digits(Text *text, unsigned radix, Natural *digits, int64_t *scale)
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
            *scale += (kept == MOST_DIGITS) - after_point;
            if (kept < MOST_DIGITS) {
                multiply_add(digits, radix, digit);
                kept += digits->count != 0;
            } else {
                dropped |= digit != 0;
            }
        } else if (*text->start != '_') {
            break;
        }
    }
    if (dropped) {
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
            magnitude =
                magnitude > MOST_EXPONENT ? magnitude : magnitude * 10 + text.start[i] - '0';
        } else if (text.start[i] != '_') {
            return false;
        }
    }
    *exponent += negative ? -magnitude : magnitude;
    return any;
}

static bool read_real(Text text, Written *written)
{
    if (text.length > 2 && text_is((Text){text.start, 2}, "0x")) {
        text = text_after(text, 2);
        bool any = read_digits(&text, 16, &written->digits, &written->binary_exponent);
        written->binary_exponent *= 4;
        return any && read_exponent(text, 'p', &written->binary_exponent);
    }
    return read_digits(&text, 10, &written->digits, &written->decimal_exponent) &&
           read_exponent(text, 'e', &written->decimal_exponent);
}

/* Its value is numerator / denominator * 2^exponent, and the quotient is from 1 to under 2. */
typedef struct {
    Natural *numerator;
    Natural denominator;
    int64_t exponent;
} Fraction;

static void make_fraction(Written *written, Fraction *fraction)
{
    /* Far out of range, a nearer power of ten gives the same zero or infinity with less work. */
    int64_t least = -MOST_DECADES - bit_length(&written->digits) * 302 / 1000;
    int64_t power = written->decimal_exponent < least ? least : written->decimal_exponent;
    power = power > MOST_DECADES ? MOST_DECADES : power;

    Natural *numerator = fraction->numerator = &written->digits;
    Natural *denominator = &fraction->denominator;
    denominator->count = 0;
    multiply_add(denominator, 1, 1);
    multiply_by_power(numerator, 5, power);
    multiply_by_power(denominator, 5, -power);
    int64_t excess = bit_length(numerator) - bit_length(denominator);
    multiply_by_power(numerator, 2, -excess);
    multiply_by_power(denominator, 2, excess);
    fraction->exponent = written->binary_exponent + power + excess;
    if (compare(numerator, denominator) < 0) {
        multiply_add(numerator, 2, 0);
        fraction->exponent--;
    }
}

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
    [2] = {11, 1ULL << 10, 15},
    [4] = {24, 1ULL << 23, 127},
    [8] = {53, 1ULL << 52, 1023},
    [TBYTE_SIZE] = {64, 1ULL << 63, 16383},
};

typedef struct {
    uint64_t significand; /* with its leading one, unless it is a denormal or zero */
    int64_t biased_exponent;
} Rounded;

static Rounded round_fraction(Fraction *fraction, RealFormat format)
{
    uint64_t leading_one = format.leading_one;
    int64_t exponent = fraction->exponent + format.bias;
    int64_t bits = format.precision + (exponent < 1 ? exponent - 1 : 0);
    uint64_t significand = 0;
    for (int64_t i = 0; i < bits; i++) {
        significand = significand << 1 | next_bit(fraction);
    }
    exponent = exponent < 1 ? 1 : exponent;
    bool up = bits >= 0 && next_bit(fraction) && (fraction->numerator->count || significand & 1);
    if (up && significand == leading_one - 1 + leading_one) {
        return (Rounded){leading_one, exponent + 1};
    }
    significand += up;
    return (Rounded){significand, significand & leading_one ? exponent : 0};
}

static void store_real(Rounded real, bool negative, unsigned size, uint8_t *out)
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
    Written written;
    written.digits.count = 0;
    written.decimal_exponent = written.binary_exponent = 0;
    RealStatus status = read_real(text, &written) ? REAL_OK : REAL_MALFORMED;
    Rounded real = {0};
    if (status == REAL_OK && written.digits.count) {
        Fraction fraction;
        make_fraction(&written, &fraction);
        real = round_fraction(&fraction, formats[size]);
        Rounded infinity = {formats[size].leading_one, formats[size].bias * 2 + 1};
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

/* Like wide_integer_encode, but each digit weighs `weight` times the next. */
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
