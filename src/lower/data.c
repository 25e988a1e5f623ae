/*
 * Encoding one value of DB, DW, DD and the other data directives: an integer in binary or packed
 * BCD, a real in IEEE format, or an address, whose bytes are left for a fixup to fill in.
 */
#include "src/lower/data.h"

#include "encoding/range.h"
#include "src/lower/assume.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
    Program *program;
    const SourceDatum *source;
    DiagnosticMode mode;
    Datum *datum;
} DatumEncoder;

static const char *size_name(unsigned size)
{
    static const char *const names[TBYTE_SIZE + 1] = {
        [1] = "a byte",  [2] = "a word",  [4] = "a dword",
        [6] = "a pword", [8] = "a qword", [10] = "a tbyte",
    };
    return names[size] ? names[size] : "that size";
}

static PRINTF(2, 3) bool fail(const DatumEncoder *encoder, const char *format, ...)
{
    if (encoder->mode == REPORT) {
        va_list arguments;
        va_start(arguments, format);
        report_verror(encoder->program->diagnostics, encoder->source->expression.at, format,
                      arguments);
        va_end(arguments);
    }
    return false;
}

static void warn(const DatumEncoder *encoder, const char *what, const char *outcome)
{
    encoder->datum->has_warning = true;
    if (encoder->mode == REPORT) {
        report_warning(encoder->program->diagnostics, WARNING_TRUNCATED,
                       encoder->source->expression.at, "%s for %s, and %s", what,
                       size_name(encoder->source->size), outcome);
    }
}

static void warn_of_byte_address(const DatumEncoder *encoder)
{
    encoder->datum->has_warning = true;
    if (encoder->mode == REPORT) {
        report_warning(encoder->program->diagnostics, WARNING_LAX, encoder->source->expression.at,
                       "this byte gets the name's offset, not what is stored there; write the text "
                       "or the values again, or if the offset is meant, write LOW OFFSET");
    }
}

static bool fail_long_bcd(const DatumEncoder *encoder)
{
    return fail(encoder, "the number is too large: packed BCD holds 18 digits; split it over "
                         "several values, or for a real number add a decimal point");
}

static bool check_status(const DatumEncoder *encoder, RealStatus status)
{
    if (status == REAL_TOO_SMALL) {
        warn(encoder, "the number is too small", "becomes zero");
        return true;
    }
    if (status == REAL_TOO_LARGE) {
        return fail(encoder, "the number is too large to fit in %s",
                    size_name(encoder->source->size));
    }
    return status == REAL_OK || fail(encoder, "the number is not well formed");
}

static bool encode_real(const DatumEncoder *encoder, Text digits, bool negative)
{
    unsigned size = encoder->source->size;
    bool has_half_precision = encoder->source->context->rules.has_half_precision;
    if (size == 1 || size == 6 || (size == 2 && !has_half_precision)) {
        return fail(encoder, "a real number takes 4, 8 or 10 bytes: use DD, DQ or DT");
    }
    return check_status(encoder, real_encode(digits, negative, size, encoder->datum->bytes));
}

/* MASM's "3F800000r" spells out the bits. A minus sign flips the top one. */
static bool encode_raw_real(const DatumEncoder *encoder, Text digits, bool negative)
{
    unsigned size = encoder->source->size;
    size_t wanted = (size_t)2 * size;
    if (digits.length != wanted && (digits.length != wanted + 1 || digits.start[0] != '0')) {
        return fail(encoder, "a real in hexadecimal needs exactly %zu digits here", wanted);
    }
    RealStatus status = wide_integer_encode(digits, 16, false, size, encoder->datum->bytes);
    encoder->datum->bytes[size - 1] ^= negative ? 0x80 : 0;
    return check_status(encoder, status);
}

static bool encode_literal(const DatumEncoder *encoder, const Literal *literal, bool negative)
{
    bool is_whole_real = literal->kind == LITERAL_WIDE && encoder->source->form == DATUM_REAL;
    if (is_whole_real && literal->radix != 10) {
        return fail(encoder, "a real number as large as this must be written in decimal");
    }
    if (literal->kind == LITERAL_REAL || is_whole_real) {
        return encode_real(encoder, literal->text, negative);
    }
    if (literal->kind == LITERAL_RAW_REAL) {
        return encode_raw_real(encoder, literal->text, negative);
    }
    if (encoder->source->form == DATUM_BCD) {
        return fail_long_bcd(encoder);
    }
    return check_status(encoder, wide_integer_encode(literal->text, literal->radix, negative,
                                                     encoder->source->size, encoder->datum->bytes));
}

/* A number that was written out in full has no sign, even if it sets the top one of 64 bits. */
static bool is_negative(const DatumEncoder *encoder, int64_t number)
{
    Expression expression = encoder->source->expression;
    return number < 0 && (expression.count > 1 || expression.terms->op != OP_NUMBER);
}

/* Reals and BCD are both made from decimal digits, so an integer is printed first. */
static bool encode_in_decimal(const DatumEncoder *encoder, int64_t number)
{
    bool negative = is_negative(encoder, number);
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, negative ? 0 - (uint64_t)number : (uint64_t)number);
    if (encoder->source->form == DATUM_REAL) {
        return encode_real(encoder, text_of(digits), negative);
    }
    return bcd_encode(text_of(digits), negative, encoder->datum->bytes) == REAL_OK ||
           fail_long_bcd(encoder);
}

static bool encode_number(const DatumEncoder *encoder, int64_t number)
{
    const SourceDatum *source = encoder->source;
    if (source->form != DATUM_BINARY) {
        return encode_in_decimal(encoder, number);
    }
    if (source->size < sizeof(uint32_t) && source->context->rules.dword_numbers &&
        value_fits(signed_dword(number), source->size)) {
        number = signed_dword(number);
    }
    if (source->size < sizeof number && !value_fits(number, source->size)) {
        if (!source->context->rules.truncates_values) {
            return fail(encoder,
                        "%" PRId64 " does not fit in %s; use a larger directive, such as %s",
                        number, size_name(source->size),
                        value_fits(number, 2)   ? "DW"
                        : value_fits(number, 4) ? "DD"
                                                : "DQ");
        }
        warn(encoder, "the value is too large", "is truncated");
    }
    memset(encoder->datum->bytes, is_negative(encoder, number) ? UINT8_MAX : 0, TBYTE_SIZE);
    store_number(encoder->datum->bytes, (uint64_t)number,
                 source->size < sizeof number ? source->size : sizeof number);
    return true;
}

static bool holds_offsets(const Context *context)
{
    return context->rules.dwords_are_offsets && context->segment && !context->segment->implicit &&
           context->segment->attributes.use32;
}

/* "DW x" is the offset of x. "DD x" in 16-bit code has room for the segment too: a far pointer. */
static bool is_far_pointer(const Context *context, const Value *address, unsigned size)
{
    const Segment *segment = segment_of(address->base);
    const bool use32 = address->width == WIDTH_32 ||
                       (segment && !segment->implicit ? segment->attributes.use32
                                                      : context->machine.width == WIDTH_32);
    return size == 6 || (size == 4 && !use32 && !holds_offsets(context));
}

static const Symbol *frame_in_data(const Context *context, const Value *address)
{
    const Segment *segment = framing_segment(context, address->base);
    return segment && segment->group && context->rules.data_from_group
               ? segment->group->symbol
               : natural_frame(context, address);
}

static bool encode_address(const DatumEncoder *encoder)
{
    const Context *context = encoder->source->context;
    Datum *datum = encoder->datum;
    Value *value = &datum->value;
    unsigned size = encoder->source->size;
    if (encoder->source->form == DATUM_REAL) {
        return fail(encoder, "a real number is needed here, not an address");
    }
    if (value->is_named_address) {
        const Segment *segment = segment_of(value->base);
        datum->is_pointer = is_far_pointer(context, value, size);
        value->frame = value->frame ? value->frame : frame_in_data(context, value);
        if (size == 1 && segment && !segment->implicit) {
            warn_of_byte_address(encoder);
        }
    }
    if (!datum->is_pointer && size > 2 && value->part == PART_OFFSET &&
        same_number(context, -1, UINT16_MAX)) {
        value->part = PART_LOW_WORD; /* where numbers are words, so are offsets */
    }
    memset(datum->bytes, 0, sizeof datum->bytes);
    return true;
}

/* MASM 5 truncates sums and products to 16 bits, but not in DD and wider. */
static COLD bool evaluate_wide(Program *program, const SourceDatum *source, DiagnosticMode mode,
                               Value *value)
{
    Context wide = *source->context;
    wide.rules.wraps_words = false;
    return evaluate(program, &wide, source->expression, mode, value);
}

bool datum_encode(Program *program, const SourceDatum *source, DiagnosticMode mode, Datum *datum)
{
    const DatumEncoder encoder = {program, source, mode, datum};
    Value *value = &datum->value;
    datum->is_pointer = datum->has_warning = false;
    const bool found = source->context->rules.wraps_words && source->size > WIDTH_16
                           ? evaluate_wide(program, source, mode, value)
                           : evaluate(program, source->context, source->expression, mode, value);
    if (!found) {
        return false;
    }
    datum->has_warning = value->has_warning;
    if (value->kind == VALUE_LITERAL && value->literal->kind != LITERAL_STRING) {
        return encode_literal(&encoder, value->literal, value->number < 0);
    }
    if (value->kind == VALUE_LITERAL && value->literal->text.length > source->size) {
        return fail(&encoder,
                    "the string does not fit in %s; define text with DB, which takes a string of "
                    "any length",
                    size_name(source->size));
    }
    if (value->kind > VALUE_ADDRESS &&
        !value_to_number(program, source->expression.at, mode, value)) {
        return false;
    }
    if (value_has_registers(value)) {
        return fail(&encoder, "data cannot hold an address with registers");
    }
    return value_is_relocatable(value) ? encode_address(&encoder)
                                       : encode_number(&encoder, value->number);
}
