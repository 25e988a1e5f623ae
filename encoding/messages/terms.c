/* Writes sizes, processors, numbers and forms as messages and explanations show them. */
#include "encoding/messages/terms.h"

#include <inttypes.h>
#include <stdio.h>

const char *size_name(unsigned size)
{
    static const char *const names[] = {
        [1] = "byte", [2] = "word", [4] = "dword", [6] = "fword", [8] = "qword", [10] = "tbyte"};
    return size < COUNT_OF(names) ? names[size] : NULL;
}

const char *cpu_name(Cpu cpu)
{
    return processors[cpu].name;
}

const char *fpu_name(Fpu fpu)
{
    static const char *const names[] = {"none", "8087", "80287", "80387"};
    return names[fpu];
}

void add_size_operator(Buffer *out, unsigned size, const SyntaxWords *words)
{
    for (const char *name = size_name(size); name && *name; name++) {
        buffer_add_char(out, ascii_upper(*name));
    }
    buffer_printf(out, "%s", words->after_size);
}

HexNumber hex_number(uint64_t number)
{
    uint64_t first_digit = number;
    while (first_digit > 0xF) {
        first_digit >>= 4;
    }
    HexNumber hex;
    (void)snprintf(hex.text, sizeof hex.text, "%s%" PRIX64 "%s", first_digit > 9 ? "0" : "", number,
                   number > 9 ? "h" : "");
    return hex;
}

void add_number(Buffer *out, int64_t number)
{
    const uint64_t magnitude = number < 0 ? -(uint64_t)number : (uint64_t)number;
    buffer_add_text(out, text_of(number < 0 ? "-" : ""));
    buffer_add_text(out, text_of(hex_number(magnitude).text));
}

/* Whether the form has d = 1, and so takes its row's operands in the other order. */
static bool is_reversed(const Form *form)
{
    const Row *row = &table_rows[form->row];
    for (unsigned i = 0; i < row->field_count; i++) {
        BitField field = row->fields[i];
        if (field.name == FIELD_D) {
            return form->bits >> (8 * field.byte + field.bit) & 1;
        }
    }
    return false;
}

/* Some of the table's names for operands mean nothing to a user, and are replaced. */
static void add_outline_operand(Buffer *out, Text operand, const Form *form)
{
    static const struct {
        const char *in_table;
        const char *shown;
    } plainer[] = {
        {"sreg!", "sreg"}, {"sreg2", "sreg"},       {"sreg2!", "sreg"}, {"reg=r/m", "reg"},
        {"r", "reg"},      {"r32", "reg32"},        {"m", "mem"},       {"far", "far mem"},
        {"esc", "imm6"},   {"rel8", "short label"}, {"rel", "label"},   {"ptr", "selector:offset"},
    };
    if (text_is(operand, "narrow")) {
        operand = text_of(form->slots[1].size == 1 ? "r/m8" : "r/m16");
    }
    for (size_t i = 0; i < COUNT_OF(plainer); i++) {
        if (text_is(operand, plainer[i].in_table)) {
            operand = text_of(plainer[i].shown);
            break;
        }
    }
    buffer_add_text(out, operand);
}

void add_form_outline(Buffer *out, const Form *form)
{
    Text operands[MAX_OPERANDS];
    size_t count = 0;
    for (const char *next = table_text(table_rows[form->row].operands); *next;
         next += *next == ',') {
        operands[count] = (Text){next, strcspn(next, ",")};
        next += operands[count++].length;
    }
    buffer_printf(out, "%s", table_mnemonics[form->mnemonic].name);
    for (size_t i = 0; i < count; i++) {
        buffer_add_char(out, i ? ',' : ' ');
        add_outline_operand(out, operands[is_reversed(form) ? count - 1 - i : i], form);
    }
}

const char *list_separator(size_t index, size_t count, const char *last)
{
    if (index == 0) {
        return "";
    }
    return index + 1 == count ? last : ", ";
}
