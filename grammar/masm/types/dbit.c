/*
 * DBIT defines a string of bits, which is as long as it is written. As a variable it takes whole
 * bytes; in a structure, consecutive ones share bytes (struct.c).
 *
 *   flags  DBIT 0011B
 */
#include "grammar/masm/types/dbit.h"

#include "grammar/masm/macro/text/items.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "grammar/masm/types/members.h"
#include "grammar/masm/types/struct.h"
#include "src/ir/build.h"
#include "src/ir/define.h"
#include "src/ir/trace_builder.h"

/* Reads the operand as text, since leading zeros count: 0011B is four bits wide. */
static bool read_dbit_operand(Masm *masm, const Statement *statement, uint32_t *bits,
                              uint8_t *width)
{
    Text rest = statement->rest;
    Text digits = masm_take_name(&rest);
    bool is_unknown = text_is(digits, "?");
    size_t count = 0;
    for (; count < digits.length && ascii_digit_value(digits.start[count]) < 2; count++) {
        *bits = *bits << 1 | ascii_digit_value(digits.start[count]);
    }
    if (!is_unknown &&
        (count == 0 || count > MAX_FIELD_BITS || !text_is(text_after(digits, count), "B"))) {
        masm_error(masm, statement_location(statement, digits),
                   "DBIT takes 1 to %d binary digits and a B, or ?", MAX_FIELD_BITS);
        return false;
    }
    *width = (uint8_t)(is_unknown ? 1 : count);
    return masm_expect_end(masm, statement->line, rest);
}

static void define_dbit(Masm *masm, const Statement *statement)
{
    Program *program = masm->program;
    uint32_t bits = 0;
    uint8_t width = 0;
    if (!read_dbit_operand(masm, statement, &bits, &width)) {
        return;
    }
    if (masm->pass.types.structure) {
        masm_add_dbit_field(masm, statement, bits, width);
        return;
    }
    if (statement->name) {
        define_label(program, statement->name, builtin_type(BUILTIN_BIT), statement->name_at);
    }
    uint8_t bytes[sizeof bits];
    Position start = program_here(program);
    store_number(bytes, bits, sizeof bytes);
    add_bytes(program, bytes, (width + 7U) / 8, statement->at);
    if (program->trace) {
        trace_range(program, RANGE_DATA, start, statement->at);
    }
}

const Directive masm_dbit_directives[] = {
    {"DBIT", RAW_TEXT, define_dbit, 0, TAKES_NAME | IN_STRUCTURE, NULL},
    END_OF_DIRECTIVES,
};
