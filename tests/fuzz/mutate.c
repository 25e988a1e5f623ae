/*
 * libFuzzer changes bytes anywhere. That nearly always gives a source a syntax error, or an object
 * a wrong length, and then the later stages never run. So most changes here are to a whole unit,
 * which is a line of text or an OMF record, or to one word:
 *
 *     mov ax, 5     becomes     mov ebx, 5     or     mov ax, 65535     or     xchg ax, 5
 */
#include "tests/fuzz/mutate.h"

#include "src/format/omf/format.h"
#include "src/support/buffer.h"

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t length, size_t max_length);

enum { MAX_COPIED_UNITS = 4, NEARBY_WORDS = 24, WINDOW = 8, MAX_RECORD_GROWTH = 32 };

/* Most are where a field changes size, or where arithmetic overflows. */
static const char *const numbers[] = {
    "0",
    "1",
    "2",
    "3",
    "4",
    "7",
    "8",
    "10",
    "16",
    "32",
    "33",
    "63",
    "64",
    "127",
    "128",
    "255",
    "256",
    "510",
    "7C00h",
    "32767",
    "32768",
    "65535",
    "65536",
    "100000h",
    "7FFFFFFFh",
    "80000000h",
    "0FFFFFFFFh",
    "100000000h",
    "-1",
    "-129",
    "-80000000h",
    "1.5",
    "1.0e4932",
    "'ab'",
    "''",
    "$",
    "7FFFFFFFFFFFFFFFh",
    "8000000000000000h",
    "0FFFFFFFFFFFFFFFFh",
};

static const char *const operators[] = {"+", "-", "*", "/", ",", ":", ".", " ", " shl ", "<<"};

/* A number below `bound`, from a linear congruential generator with Knuth's constants. */
static size_t pick(Mutation *mutation, size_t bound)
{
    mutation->random = mutation->random * 6364136223846793005U + 1442695040888963407U;
    return bound ? (size_t)(mutation->random >> 33) % bound : 0;
}

static Text whole(const Mutation *mutation)
{
    return (Text){(const char *)mutation->bytes, mutation->length};
}

/* Does nothing if there is no room. The new text may be a part of the input. */
static void replace(Mutation *mutation, Text old, Text new)
{
    const Text input = whole(mutation);
    if (input.length - old.length + new.length <= mutation->max_length) {
        Buffer rest = {0};
        buffer_add_text(&rest, new);
        buffer_add_text(&rest, text_between(text_end(old), text_end(input)));
        const size_t at = (size_t)(old.start - input.start);
        memcpy(mutation->bytes + at, buffer_text(&rest).start, rest.length);
        mutation->length = at + rest.length;
        buffer_free(&rest);
    }
}

static void change_bytes(Mutation *mutation)
{
    mutation->length = LLVMFuzzerMutate(mutation->bytes, mutation->length, mutation->max_length);
}

/* Moves nothing, for a file that has offsets in it. */
static void change_in_place(Mutation *mutation)
{
    const size_t at = pick(mutation, mutation->length);
    const size_t length = mutation->length - at < WINDOW ? mutation->length - at : WINDOW;
    if (length) {
        LLVMFuzzerMutate(mutation->bytes + at, length, length);
    }
}

/* ---- Lines and records ---- */

static size_t unit_length(const Mutation *mutation, Text text)
{
    if (mutation->input == FUZZ_OBJECTS) {
        return fuzz_record_length(text);
    }
    const char *end = memchr(text.start, '\n', text.length);
    return end ? (size_t)(end + 1 - text.start) : text.length;
}

/* Up to `count` units in a row. */
static Text pick_units(Mutation *mutation, Text text, size_t count)
{
    size_t total = 0;
    for (Text rest = text; rest.length; total++) {
        rest = text_after(rest, unit_length(mutation, rest));
    }
    for (size_t skipped = pick(mutation, total); skipped; skipped--) {
        text = text_after(text, unit_length(mutation, text));
    }
    Text rest = text;
    while (count--) {
        rest = text_after(rest, unit_length(mutation, rest));
    }
    return text_between(text.start, rest.start);
}

static void delete_unit(Mutation *mutation)
{
    replace(mutation, pick_units(mutation, whole(mutation), 1), text_of(""));
}

static void copy_units(Mutation *mutation, Text from)
{
    const Text copied = pick_units(mutation, from, 1 + pick(mutation, MAX_COPIED_UNITS));
    replace(mutation, pick_units(mutation, whole(mutation), pick(mutation, 2)), copied);
}

static void repeat_units(Mutation *mutation)
{
    copy_units(mutation, whole(mutation));
}

/* Gives the record its new length, and the checksum 0, which is never checked. */
static void change_record(Mutation *mutation)
{
    const Text old = pick_units(mutation, whole(mutation), 1);
    if (old.length <= OMF_HEADER_SIZE + 1) {
        return;
    }
    Buffer record = {0};
    buffer_add_text(&record, old);
    buffer_fill(&record, 0, MAX_RECORD_GROWTH);
    const size_t old_length = old.length - OMF_HEADER_SIZE - 1;
    const size_t length = LLVMFuzzerMutate(record.bytes + OMF_HEADER_SIZE, old_length,
                                           old_length + pick(mutation, 2) * MAX_RECORD_GROWTH);
    store_number(record.bytes + 1, length + 1, 2);
    record.length = OMF_HEADER_SIZE + length;
    buffer_add_byte(&record, 0);
    replace(mutation, old, buffer_text(&record));
    buffer_free(&record);
}

static void change_record_type(Mutation *mutation)
{
    enum { FIRST_TYPE = 0x6E, TYPES = 0xD0 - FIRST_TYPE };
    const Text record = pick_units(mutation, whole(mutation), 1);
    if (record.length > OMF_HEADER_SIZE) {
        uint8_t *bytes = mutation->bytes + (record.start - whole(mutation).start);
        bytes[0] = (uint8_t)(FIRST_TYPE + pick(mutation, TYPES));
        bytes[record.length - 1] = 0;
    }
}

/* ---- Words ---- */

static bool is_in_word(char c)
{
    return ascii_is_digit(c) || (ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z') || c == '_' ||
           c == '.' || c == '%' || c == '@' || c == '$' || c == '?';
}

/* A word or a number. It is empty if none follows the place that was picked. */
static Text pick_word(Mutation *mutation, Text text)
{
    const char *start = text.start + pick(mutation, text.length);
    while (start < text_end(text) && !is_in_word(*start)) {
        start++;
    }
    const char *end = start;
    while (start > text.start && is_in_word(start[-1])) {
        start--;
    }
    while (end < text_end(text) && is_in_word(*end)) {
        end++;
    }
    return text_between(start, end);
}

static Text any_word(Mutation *mutation)
{
    const size_t kind = pick(mutation, 3);
    if (kind == 0 && mutation->word_count) {
        return mutation->words[pick(mutation, mutation->word_count)];
    }
    return kind == 1 ? pick_word(mutation, whole(mutation))
                     : text_of(numbers[pick(mutation, COUNT_OF(numbers))]);
}

/* A number for a number, a register for a register, and a name for a name. */
static Text similar_word(Mutation *mutation, Text word)
{
    if (word.length && ascii_is_digit(*word.start)) {
        return text_of(numbers[pick(mutation, COUNT_OF(numbers))]);
    }
    for (size_t i = 0; i < mutation->word_count; i++) {
        if (mutation->words[i].length == word.length &&
            text_equal_folded(mutation->words[i], word)) {
            const size_t nearby = i - NEARBY_WORDS / 2 + pick(mutation, NEARBY_WORDS);
            return mutation->words[nearby % mutation->word_count];
        }
    }
    return pick_word(mutation, whole(mutation));
}

static void swap_similar_word(Mutation *mutation)
{
    const Text old = pick_word(mutation, whole(mutation));
    replace(mutation, old, similar_word(mutation, old));
}

static void swap_any_word(Mutation *mutation)
{
    const Text old = pick_word(mutation, whole(mutation));
    replace(mutation, old, any_word(mutation));
}

static void add_term(Mutation *mutation)
{
    const Text old = pick_word(mutation, whole(mutation));
    Buffer term = {0};
    buffer_add_text(&term, text_of(operators[pick(mutation, COUNT_OF(operators))]));
    buffer_add_text(&term, any_word(mutation));
    replace(mutation, (Text){text_end(old), 0}, buffer_text(&term));
    buffer_free(&term);
}

/* ---- The choice ---- */

typedef void Mutator(Mutation *mutation);

/* One that is listed twice is picked twice as often. */
static Mutator *const text_mutators[] = {
    swap_similar_word, swap_similar_word, swap_similar_word, swap_any_word, add_term,
    delete_unit,       delete_unit,       repeat_units,      change_bytes,  change_bytes,
};
static Mutator *const object_mutators[] = {
    change_record,      change_record, change_record, change_record, change_record,
    change_record_type, delete_unit,   repeat_units,  change_bytes,
};
static Mutator *const file_mutators[] = {change_in_place, change_in_place, change_in_place,
                                         change_bytes};

static bool is_text(const Mutation *mutation)
{
    return mutation->input == FUZZ_SOURCE || mutation->input == FUZZ_ARGUMENT;
}

void mutate(Mutation *mutation)
{
    if (is_text(mutation)) {
        text_mutators[pick(mutation, COUNT_OF(text_mutators))](mutation);
    } else if (mutation->input == FUZZ_OBJECTS) {
        object_mutators[pick(mutation, COUNT_OF(object_mutators))](mutation);
    } else {
        file_mutators[pick(mutation, COUNT_OF(file_mutators))](mutation);
    }
}

/* libFuzzer asks for this every other time, which would make inputs grow too fast. */
void cross_over(Mutation *mutation, Text other)
{
    if ((is_text(mutation) || mutation->input == FUZZ_OBJECTS) && pick(mutation, 3) == 0) {
        copy_units(mutation, other);
    } else {
        mutate(mutation);
    }
}
