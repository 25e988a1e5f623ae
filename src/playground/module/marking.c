/*
 * Marks an exercise. An instruction may have several encodings, so a wrong answer is compared with
 * the one that it is closest to. For MOV AX, BX, the answer 89 D9 is compared with 89 D8, not 8B
 * C3, and so r/m is blamed and not d.
 */
#include "src/playground/module/marking.h"

#include "src/api/same_instruction.h"
#include "src/explain/decode/decode_command.h"
#include "src/module/module_query.h"
#include "src/support/json_writer.h"

typedef struct {
    Buffer *out;
    ExerciseTask task;
    Explanation wanted;
    Explanation given; /* of the answer, with zeros after it in case it is cut short */
    uint8_t answer[2 * MAX_ENCODED];
    size_t given_length;
} Marker;

static void take_answer(Marker *marker, const void *bytes, size_t count)
{
    marker->given_length = (size_t)lesser(count, sizeof marker->answer);
    memcpy(marker->answer, bytes, marker->given_length);
}

static void explain_padded(Machine machine, const void *bytes, size_t count, Explanation *result)
{
    uint8_t padded[MAX_ENCODED] = {0};
    memcpy(padded, bytes, (size_t)lesser(count, sizeof padded));
    explain_bytes(machine, padded, sizeof padded, 0, result);
}

static const Encoding *encoding_in(const Explanation *explanation)
{
    return &explanation->subject.encoding;
}

static bool does_the_same(const Explanation *a, const Explanation *b)
{
    const Instruction *first = &a->subject.instruction;
    const Instruction *second = &b->subject.instruction;
    return !a->problem && !b->problem && compare_instructions(first, second) == SAME_INSTRUCTION &&
           (first->operands[0].kind != OPERAND_TARGET ||
            first->operands[0].value == second->operands[0].value);
}

/* ---- The closest encoding ---- */

/* The number of bits that differ after the prefixes. Those of the opcode byte count double. */
static unsigned bits_apart(const Encoding *a, const Encoding *b)
{
    unsigned apart = 0;
    for (unsigned i = a->opcode_at, j = b->opcode_at; i < a->length || j < b->length; i++, j++) {
        uint64_t differing = i < a->length && j < b->length ? a->bytes[i] ^ b->bytes[j] : 0x0F;
        for (; differing; differing = without_lowest_bit(differing)) {
            apart += i == a->opcode_at ? 2 : 1;
        }
    }
    return apart;
}

/* Replaces `movable` by whichever of its encodings is closest to `fixed`. */
static void move_closest(Explanation *movable, const Encoding *fixed)
{
    Encoding closest = *encoding_in(movable);
    VECTOR_EACH(const Alternative, other, &movable->alternatives) {
        if (bits_apart(&other->encoding, fixed) < bits_apart(&closest, fixed)) {
            closest = other->encoding;
        }
    }
    Machine machine = movable->subject.instruction.machine;
    explanation_free(movable);
    explain_padded(machine, closest.bytes, closest.length, movable);
}

/* ---- What is wrong ---- */

static const char *bits_phrase(Marker *marker, BitField bits, uint32_t value)
{
    Buffer text = {0};
    for (unsigned i = bits.width; bits.width < 8 && i--;) {
        buffer_printf(&text, "%u", value >> i & 1);
    }
    for (unsigned i = 0; i < bits.width / 8U; i++) {
        buffer_printf(&text, "%s%02X", i ? " " : "", value >> 8 * i & 0xFF);
    }
    return keep_phrase(&marker->wanted, &text);
}

/* Opens the list of sentences. */
static void blame(const Marker *marker, BitField bits)
{
    json_string(marker->out, "field", field_name(bits.name));
    json_number(marker->out, "byte", bits.byte);
    json_number(marker->out, "bit", bits.bit);
    json_open(marker->out, "why", '[');
}

#define SAY(marker, ...) json_string((marker)->out, NULL, phrase(&(marker)->wanted, __VA_ARGS__))

/* The index of a prefix that `one` has and `other` lacks, or -1. */
static int prefix_only_in(const Explanation *one, const Explanation *other)
{
    for (int i = 0; i < encoding_in(one)->opcode_at && !one->problem; i++) {
        if (!has_prefix_byte(encoding_in(other), encoding_in(one)->bytes[i])) {
            return i;
        }
    }
    return -1;
}

static bool blame_prefix(Marker *marker)
{
    const bool encodes = marker->task == EXERCISE_ENCODE;
    int missing = prefix_only_in(&marker->wanted, &marker->given);
    int extra = prefix_only_in(&marker->given, &marker->wanted);
    if (missing < 0 && extra < 0) {
        return false;
    }
    int shown = encodes ? extra : missing;
    blame(marker, (BitField){FIELD_PREFIX, shown < 0 ? UINT8_MAX : (uint8_t)shown, 0, 8});
    if (extra >= 0) {
        SAY(marker,
            encodes ? "The prefix %02X (%s) does not belong here."
                    : "Your instruction would need the prefix %02X (%s).",
            marker->given.fields.items[extra].value, marker->given.meanings[extra]);
    }
    if (missing >= 0 && encodes) {
        SAY(marker, "A prefix is missing (%s).", marker->wanted.meanings[missing]);
    } else if (missing >= 0) {
        SAY(marker, "Your instruction leaves out the prefix %02X (%s).",
            marker->wanted.fields.items[missing].value, marker->wanted.meanings[missing]);
    }
    return true;
}

/* What the answer has in these bits, if they are the same field there; or NULL. */
static const char *given_meaning(const Marker *marker, BitField bits)
{
    for (unsigned i = 0; i < marker->given.fields.count; i++) {
        if (memcmp(&marker->given.fields.items[i].bits, &bits, sizeof bits) == 0) {
            return marker->given.meanings[i];
        }
    }
    return NULL;
}

/* The rule that is most often forgotten about a field, or NULL. */
static const char *reminder(const Marker *marker, const Field *wanted, uint32_t given)
{
    static const char *const rules[FIELD_SELECTOR + 1] = {
        [FIELD_D] = "The d bit says which way the data goes: with d = 1, into the reg field.",
        [FIELD_W] = "The w bit is 0 for bytes, and 1 for the full size.",
        [FIELD_S] = "With s = 1 the immediate is one signed byte, so it holds only -128 to 127.",
        [FIELD_MOD] = "The mod field gives the size of the displacement, and one byte is signed.",
        [FIELD_SS] = "The ss field is the power of two that multiplies the index.",
        [FIELD_REL] = "The distance counts from the end of the jump, and $ is its start.",
    };
    uint32_t reversed = 0;
    for (unsigned i = 0; i < wanted->bits.width / 8U; i++) {
        reversed = reversed << 8 | (given >> 8 * i & 0xFF);
    }
    if (wanted->bits.width > 8 && reversed == wanted->value) {
        return "The bytes are in the wrong order: the low byte comes first.";
    }
    bool is_register = wanted->bits.name == FIELD_REG || wanted->bits.name == FIELD_BASE ||
                       wanted->bits.name == FIELD_INDEX;
    if (is_register) {
        return marker->wanted.subject.encoding.form->size == 1 && wanted->bits.name == FIELD_REG
                   ? "The registers are numbered AL, CL, DL, BL, AH, CH, DH, BH."
                   : "The registers are numbered AX, CX, DX, BX, SP, BP, SI, DI.";
    }
    return rules[wanted->bits.name];
}

/* `there` is where the field is in the answer, whose prefixes may be in another order. */
static void blame_field(Marker *marker, unsigned index, BitField there, uint32_t given)
{
    const Field *wanted = &marker->wanted.fields.items[index];
    const char *name = field_name(there.name);
    const char *meaning = given_meaning(marker, there);
    const char *aside = meaning ? phrase(&marker->wanted, " (%s)", meaning) : "";
    if (marker->task == EXERCISE_ENCODE) {
        blame(marker, there);
        SAY(marker, "Your %s is %s%s.", name, bits_phrase(marker, there, given), aside);
        SAY(marker, "It should say: %s.", marker->wanted.meanings[index]);
    } else {
        blame(marker, wanted->bits);
        SAY(marker, "Here %s is %s (%s).", name, bits_phrase(marker, there, wanted->value),
            marker->wanted.meanings[index]);
        SAY(marker, "Your instruction would have %s%s.", bits_phrase(marker, there, given), aside);
    }
    json_string(marker->out, NULL, reminder(marker, wanted, given));
}

/* Earlier fields decide what the later ones are, so only the first that differs means anything. */
static bool blame_first_field(Marker *marker)
{
    const Encoding *wanted = encoding_in(&marker->wanted);
    const Encoding *given = encoding_in(&marker->given);
    for (unsigned i = wanted->opcode_at; i < marker->wanted.fields.count; i++) {
        const Field *field = &marker->wanted.fields.items[i];
        BitField there = field->bits;
        there.byte = (uint8_t)(there.byte - wanted->opcode_at + given->opcode_at);
        size_t size = (there.bit + there.width + 7U) / 8;
        if (there.byte + size > marker->given_length) {
            blame(marker, there);
            SAY(marker, "The bytes end too soon: %s takes %u bits (%s).", field_name(there.name),
                there.width, marker->wanted.meanings[i]);
            return true;
        }
        uint64_t mask = ((uint64_t)1 << there.width) - 1;
        uint32_t value =
            (uint32_t)(load_number(marker->answer + there.byte, size) >> there.bit & mask);
        if (value != field->value) {
            blame_field(marker, i, there, value);
            return true;
        }
    }
    return false;
}

static void add_fault(Marker *marker)
{
    if (marker->task == EXERCISE_ENCODE) {
        Encoding typed = *encoding_in(&marker->given); /* without the zeros that completed it */
        typed.length = (uint8_t)lesser(typed.length, marker->given_length);
        move_closest(&marker->wanted, &typed);
    } else if (marker->given_length == encoding_in(&marker->given)->length) {
        move_closest(&marker->given, encoding_in(&marker->wanted));
        take_answer(marker, encoding_in(&marker->given)->bytes,
                    encoding_in(&marker->given)->length);
    }
    if (does_the_same(&marker->wanted, &marker->given) &&
        marker->given_length > encoding_in(&marker->given)->length) {
        json_open(marker->out, "why", '[');
        SAY(marker, "The instruction is complete after %u bytes, and the rest would be another.",
            encoding_in(&marker->given)->length);
    } else if (!blame_prefix(marker) && !blame_first_field(marker)) {
        json_open(marker->out, "why", '[');
        SAY(marker, "The prefixes make it another instruction.");
    }
    json_close(marker->out, ']');
}

static void add_success(Marker *marker)
{
    json_open(marker->out, "why", '[');
    size_t shortest = encoding_in(&marker->wanted)->length;
    if (marker->task == EXERCISE_ENCODE && marker->given_length > shortest) {
        SAY(marker, "It can also be done in %zu bytes.", shortest);
    }
    json_close(marker->out, ']');
}

void json_marking(Buffer *out, Machine machine, ExerciseTask task, Text question, Text answer)
{
    Marker marker = {.out = out, .task = task};
    take_answer(&marker, answer.start, answer.length);
    explain_padded(machine, question.start, question.length, &marker.wanted);
    explain_padded(machine, answer.start, answer.length, &marker.given);
    bool is_right = answer.length == encoding_in(&marker.given)->length &&
                    does_the_same(&marker.wanted, &marker.given);
    json_string(out, "verdict", is_right ? "right" : "wrong");
    (is_right ? add_success : add_fault)(&marker);
    explanation_free(&marker.wanted);
    explanation_free(&marker.given);
}
