/*
 * The encoder. It picks the shortest form in the instruction table that can express an instruction,
 * and writes its bytes. For `mov ax,[bx+later]`, with `later` at 200h:
 *
 *   1. Look up the forms that take AX and memory: A1 and 8B /r.        operand_class.h
 *   2. Work out the address: mod 10, r/m 111, displacement 0200h.      memory_operand.c, modrm.c
 *      It has a register, which rules out A1.
 *   3. Try the remaining forms, shortest first. Do the values fit,     match.c
 *      and does the selected processor have the form?
 *   4. Write the first that matches: 8B 87 00 02.                      emit.c
 *
 * The encoder keeps no state and knows no symbols. Relaxation calls it with provisional values to
 * learn an instruction's length, and emission calls it with the final ones.
 */
#include "encoding/encoder/encoder.h"

#include "encoding/encoder/internal.h"
#include "encoding/messages/operand_mismatch.h"
#include "encoding/operand_class.h"
#include "encoding/range.h"

#include <string.h>

/* In `mov [bx],word 5`, the size of the immediate gives the memory operand its size. */
COLD static FormSet forms_sized_by_immediate(const Instruction *instruction, FormSet forms)
{
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    const Operand *last = &instruction->operands[instruction->operand_count - 1];
    Role role = first_form(index, forms)->slots[instruction->operand_count - 1].role;
    if ((role != ROLE_IMMEDIATE && role != ROLE_EXTENDED) || !last->size) {
        return 0;
    }
    return forms & forms_taking(index, 0, memory_class(last->size));
}

/* A form with no ModR/M byte, such as A1 (MOV AX,moffs), cannot add a register to an address. */
static FormSet forms_unable_to_address(const EncoderState *state)
{
    bool is_direct = !state->address.base && !state->address.has_sib;
    return is_direct ? 0 : table_indexes[state->instruction->mnemonic].direct;
}

/*
 * Narrows the candidates to those that can address the memory operand. Returns none if its size is
 * ambiguous: `mov ax,[bx]` takes its size from AX, but `inc [bx]` could be any of three.
 */
static FormSet forms_for_memory(const EncoderState *state, FormSet forms)
{
    const Instruction *instruction = state->instruction;
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    forms &= ~forms_unable_to_address(state);
    const Form *form = first_form(index, forms);
    unsigned position = (unsigned)state->memory;
    FormSet same_size = forms_taking(index, position, memory_class(form->slots[position].size));
    bool all_agree = (forms & ~same_size) == 0;
    if (all_agree || instruction->operands[position].size || form->flags & FORM_NATURAL) {
        return forms;
    }
    return forms_sized_by_immediate(instruction, forms);
}

static EncoderState initial_state(const Instruction *instruction, Encoding *encoding)
{
    const Prefixes *prefixes = &instruction->prefixes;
    *encoding = (Encoding){0};
    return (EncoderState){
        .instruction = instruction,
        .encoding = encoding,
        .memory = NO_OPERAND,
        .address_width = prefixes->address_width,
        .override = prefixes->segment,
        .allows_fast_path = cpu_has(instruction->machine.cpu, FEATURE_32_BIT) &&
                            !instruction->machine.long_forms &&
                            !memcmp(prefixes, &(Prefixes){0}, sizeof *prefixes),
    };
}

/* The forms that are not to be avoided; or all of them, if that would leave none. */
static FormSet prefer_without(FormSet forms, FormSet avoided)
{
    FormSet others = forms & ~avoided;
    return others ? others : forms;
}

static bool prefers_nasm_forms(const Instruction *instruction)
{
    const Preferences *style = preferences(instruction);
    return style->follows_nasm_attributes ||
           (style->st_is_source && instruction->operand_count &&
            instruction->operands[0].reg == REG_ST0) ||
           (style->compares_bytes_with_d_clear && instruction->mnemonic == MNEMONIC_CMP &&
            instruction->operands[1].kind == OPERAND_REGISTER &&
            register_size(instruction->operands[1].reg) == 1);
}

/*
 * The loop over the forms seldom repeats. If this were inlined in it, the compiler would hoist work
 * out of the loop that most instructions do not need.
 */
static NOT_INLINED FLATTENED bool try_form(const EncoderState *state, const Form *form)
{
    return form_matches(state, form) && write_form(state, form);
}

/*
 * Tries the forms in the table's order, which is shortest first. The table cannot know the mode, so
 * the forms that would need an operand-size prefix are put off here.
 *
 * `jz later` in 16-bit code tries 74 rel8, then 0F 84 rel16 if the target is out of range.
 */
static bool write_first_match(const EncoderState *state, FormSet forms)
{
    const Instruction *instruction = state->instruction;
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    FormSet last = prefers_nasm_forms(instruction) ? index->nasm_last : 0;
    FormSet prefixed = index->needs_size_prefix[natural_width(instruction) == WIDTH_32];
    while (forms) {
        FormSet best = prefer_without(prefer_without(forms, last), prefixed);
        if (try_form(state, first_form(index, best))) {
            return true;
        }
        forms &= ~only_first(best);
    }
    return false;
}

/* The four steps above. `waived` is a check to skip, or REASON_NONE. */
static bool encode_waiving(const Instruction *instruction, Reason waived, Encoding *encoding)
{
    EncoderState state = initial_state(instruction, encoding);
    state.waived = waived;
    FormSet forms = forms_matching(instruction) & table_indexes[instruction->mnemonic].encodable;
    if (!forms) {
        return instruction->mnemonic
                   ? reject(&state, REASON_NO_FORM, mismatched_operand(instruction))
                   : write_lone_prefixes(&state);
    }
    if (!resolve_memory_operands(&state)) {
        return false;
    }
    if (state.memory != NO_OPERAND) {
        forms = forms_for_memory(&state, forms);
    }
    return forms ? write_first_match(&state, forms) : reject(&state, REASON_NO_SIZE, state.memory);
}

/* Drops the high bytes of a value, as few as will do: `mov al,1234h` becomes `mov al,34h`. */
static bool encode_truncated(Instruction instruction, unsigned position, Encoding *encoding)
{
    Operand *operand = &instruction.operands[position];
    if (operand->kind == OPERAND_IMMEDIATE && !operand->min_field_size) {
        operand->min_field_size = 1;
    }
    for (unsigned size = WIDTH_32; size; size /= 2) {
        operand->value = sign_extended((uint64_t)operand->value, size);
        if (encode_waiving(&instruction, REASON_NONE, encoding)) {
            return true;
        }
    }
    return false;
}

/* Tries again in spite of the error, which becomes a warning if that works. */
COLD static bool tolerate(const Instruction *instruction, Encoding *encoding)
{
    EncodeError error = encoding->error;
    bool passes = encode_error_truncates(&error)
                      ? encode_truncated(*instruction, (unsigned)error.operand, encoding)
                      : encode_waiving(instruction, error.reason, encoding);
    if (passes) {
        encoding->tolerated = error;
    } else {
        encoding->error = error;
    }
    return passes;
}

FLATTENED bool encode(const Instruction *instruction, Encoding *encoding)
{
    if (encode_waiving(instruction, REASON_NONE, encoding)) {
        return true;
    }
    /* MASM accepts LODS BYTE PTR [BX]: it uses only the operand's size and segment. */
    bool may_pass =
        instruction->machine.tolerant || encoding->error.reason == REASON_STRING_REGISTER;
    return may_pass && tolerate(instruction, encoding);
}

bool encode_in_form(const Instruction *instruction, const Form *form, Encoding *encoding)
{
    EncoderState state = initial_state(instruction, encoding);
    if (!resolve_memory_operands(&state)) {
        return false;
    }
    return write_first_match(&state, set_of(form) & ~forms_unable_to_address(&state));
}
