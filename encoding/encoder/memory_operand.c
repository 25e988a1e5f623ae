/*
 * Works out what an instruction's memory operand needs whichever form is picked: its ModR/M fields
 * (from modrm.c), its address size, and perhaps a segment override prefix.
 *
 *     mov ax,[bx+later]       no prefix: DS is the default
 *     mov ax,ds:[bp+later]    3Eh, since BP's default is SS
 *     mov ax,[ebx+later]      67h in 16-bit code, for the address size
 */
#include "encoding/encoder/internal.h"

#include "encoding/style.h"

/* Whether a string instruction's operand is its source, its destination or XLAT's table. */
static Role string_role(const Instruction *instruction, unsigned position)
{
    const FormIndex *index = &table_indexes[instruction->mnemonic];
    FormSet forms = forms_taking(index, position, OPCLASS_M);
    return forms ? first_form(index, forms)->slots[position].role : ROLE_NONE;
}

Register default_segment(const Instruction *instruction, unsigned operand)
{
    if (table_mnemonics[instruction->mnemonic].traits & TRAIT_STRING) {
        return string_role(instruction, operand) == ROLE_DESTINATION ? REG_ES : REG_DS;
    }
    EffectiveAddress address;
    address_resolve(instruction, &instruction->operands[operand], &address);
    return address.segment;
}

/* Asks for a prefix if the operand's segment is not `usual`, the processor's default for it. */
static bool resolve_override(EncoderState *state, unsigned position, Register usual)
{
    const Instruction *instruction = state->instruction;
    Register segment = instruction->operands[position].segment;
    if (!segment) {
        return true;
    }
    if (state->override && state->override != segment) {
        return reject(state, REASON_TWO_SEGMENTS, (int)position);
    }
    bool ignored = table_mnemonics[instruction->mnemonic].traits & TRAIT_IGNORES_SEGMENT;
    if ((segment != usual && !ignored) || preferences(instruction)->keeps_redundant_override) {
        state->override = segment;
    }
    return true;
}

static NOT_INLINED FLATTENED bool resolve_address(EncoderState *state, unsigned position)
{
    const Instruction *instruction = state->instruction;
    Reason reason = address_resolve(instruction, &instruction->operands[position], &state->address);
    if (reason) {
        return reject(state, reason, (int)position);
    }
    if (state->address_width && state->address_width != state->address.width) {
        return reject(state, REASON_ADDRESS_PREFIX, (int)position);
    }
    state->address_width = state->address.width;
    return resolve_override(state, position, state->address.segment);
}

/*
 * A string instruction has no ModR/M byte. An operand, as in LODS BYTE PTR ES:[ESI], only repeats
 * what the opcode implies, and supplies a segment and an address size.
 */
COLD static bool resolve_string_operand(EncoderState *state, unsigned position)
{
    const Operand *operand = &state->instruction->operands[position];
    Role role = string_role(state->instruction, position);
    Width width = operand->reg ? (Width)register_size(operand->reg) : operand->address_width;
    bool is_implied = !operand->index && operand->reg == string_register(role, width);
    EffectiveAddress address;
    Reason reason = address_resolve(state->instruction, operand, &address);
    if (reason) {
        return reject(state, reason, (int)position);
    }
    /* MS-DOS names XLAT's table through whichever register points at its structure. */
    if ((operand->reg || operand->index) && !is_implied && role != ROLE_TABLE &&
        state->waived != REASON_STRING_REGISTER) {
        return reject(state, REASON_STRING_REGISTER, (int)position);
    }
    if (operand->reg && state->address_width && width != state->address_width) {
        return reject(state, REASON_ADDRESS_MIXED, (int)position);
    }
    state->address_width = state->address_width ? state->address_width : width;
    if (role != ROLE_DESTINATION) {
        return resolve_override(state, position, REG_DS);
    }
    return !operand->segment || operand->segment == REG_ES ||
           reject(state, REASON_STRING_SEGMENT, (int)position);
}

bool resolve_memory_operands(EncoderState *state)
{
    const Instruction *instruction = state->instruction;
    /* No form has memory for its third operand. */
    for (unsigned i = 0; i < 2; i++) {
        if (i >= instruction->operand_count || instruction->operands[i].kind != OPERAND_MEMORY) {
            continue;
        }
        bool is_string = table_mnemonics[instruction->mnemonic].traits & TRAIT_STRING;
        if (!(is_string ? resolve_string_operand(state, i) : resolve_address(state, i))) {
            return false;
        }
        state->memory = (int)i;
    }
    return true;
}
