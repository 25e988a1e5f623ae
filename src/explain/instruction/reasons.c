/*
 * Writes the "why" of an explanation: a sentence for each prefix, special case and choice of form.
 * The encoder logs no decisions, which keeps it fast; each rule here recognises its case in the
 * finished encoding. MOV AX, [BP], for one, has a displacement of zero because mod 00, r/m 110
 * means a direct address.
 */
#include "src/explain/instruction/internal.h"

#include "encoding/decoder.h"
#include "encoding/encoder/encode_form.h"
#include "encoding/messages/encode_error.h"
#include "encoding/range.h"
#include "encoding/style.h"
#include "src/module/syntax_words.h"

#include <inttypes.h>

/* Adds a sentence to the explanation's reasons; the arguments are as for printf. */
#define BECAUSE(explainer, ...)                                                                    \
    (*VECTOR_ADD(&(explainer)->explanation->reasons) =                                             \
         phrase((explainer)->explanation, __VA_ARGS__))

static const Operand *operand_at(const Explainer *explainer, int position)
{
    return &explainer->instruction->operands[position];
}

static const Field *field_named(const Explainer *explainer, FieldName name)
{
    return find_field(&explainer->explanation->fields, name);
}

/* For an instruction that the assembler added or rewrote. */
static void explain_cause(const Explainer *explainer)
{
    static const char *const causes[CAUSE_COUNT] = {
        [CAUSE_OPPOSITE_JUMP] = "Before the 80386 a conditional jump is always short. The target "
                                "is out of its reach, so the opposite condition steps over a JMP",
        [CAUSE_ONWARD_JUMP] = "This JMP goes where the conditional jump before it could not reach",
        [CAUSE_KEPT_LENGTH] =
            "MASM 5 and Intel's assemblers set bytes aside for a forward reference, and fill with "
            "NOPs what the short form leaves; for a JMP, SHORT avoids it",
        [CAUSE_FORWARD_FIELD] = "The operand is a forward reference: the original assembler chose "
                                "the long form before it knew the value, and kept it",
        [CAUSE_ORIGINAL_FORM] = "The value would fit a shorter field, but the original assembler "
                                "always chooses this form",
        [CAUSE_WORD_NUMBER] = "The value would fit a shorter field, but to the original assembler "
                              "a number that is made from offsets has their full size",
        [CAUSE_NO_WAIT] = "ASM86 gives every coprocessor instruction a first byte for its emulator "
                          "to patch: a WAIT, or for the forms that do not wait, this NOP",
        [CAUSE_PUSHED_SEGMENT] = "The procedure is far, and in this segment: PUSH CS and a near "
                                 "CALL leave the same return address as a far CALL",
    };
    if (causes[explainer->subject->cause]) {
        BECAUSE(explainer, "%s", causes[explainer->subject->cause]);
    }
}

/* For an instruction that was accepted, as NASM accepts it, in spite of an error. */
static void explain_tolerance(const Explainer *explainer)
{
    if (explainer->encoding->tolerated.kind) {
        Buffer cause = {0};
        Buffer fix = {0};
        encode_error_describe(explainer->instruction, &explainer->encoding->tolerated,
                              syntax_words(explainer->instruction), &cause, &fix);
        BECAUSE(explainer, "It is written as other assemblers would, although %s",
                buffer_string(&cause));
        buffer_free(&cause);
        buffer_free(&fix);
    }
}

/* ---- Prefixes ---- */

/* Names the first register that called for the prefix, or failing that the instruction. */
static void explain_operand_size(const Explainer *explainer, const Field *prefix)
{
    int bits = code_bits(explainer);
    const char *what = phrase(explainer->explanation, "this %s", explainer->name);
    for (int i = explainer->instruction->operand_count; i-- > 0;) {
        if (prefix->operands >> i & 1 && operand_at(explainer, i)->kind == OPERAND_REGISTER) {
            what = register_name(operand_at(explainer, i)->reg);
        }
    }
    BECAUSE(explainer,
            "In %d-bit code the full size is %d bits, but %s is %d-bit: the prefix %02Xh "
            "switches to the other operand size",
            bits, bits, what, other_bits(explainer), prefix->value);
}

static void explain_address_size(const Explainer *explainer, const Field *prefix)
{
    int bits = code_bits(explainer);
    Register reg = explainer->address.base ? explainer->address.base : explainer->address.index;
    const char *what = "this instruction's are";
    if (explainer->form->flags & (FORM_COUNTS | FORM_POINTER_IN_EAX) ||
        explainer->form->address_width) {
        bool counts = !(explainer->form->flags & FORM_POINTER_IN_EAX);
        BECAUSE(explainer,
                "The address size, not the operand size, picks the %s register: the "
                "prefix %02Xh makes it %s%s",
                counts ? "count" : "address", prefix->value, bits == 16 ? "E" : "",
                counts ? "CX" : "AX");
        return;
    }
    if (reg) {
        what = phrase(explainer->explanation, "%s is", register_name(reg));
    } else if (explainer->address.width) {
        what = "this one is";
    }
    BECAUSE(explainer,
            "In %d-bit code addresses are %d-bit, but %s %d-bit: the prefix %02Xh "
            "switches to the other address size",
            bits, bits, what, other_bits(explainer), prefix->value);
}

static void explain_override(const Explainer *explainer, const Field *prefix)
{
    Register segment = overridden_segment((uint8_t)prefix->value);
    const char *usual = register_name(usual_segment(explainer));
    const OperandOrigin *origin =
        explainer->memory == NO_OPERAND ? NULL : &explainer->subject->origins[explainer->memory];
    if (origin && origin->assumed) {
        BECAUSE(
            explainer,
            "ASSUME forced an override: %s is reached through %s, and not through the default, %s",
            origin->symbol ? origin->symbol : "the variable", register_name(segment), usual);
    } else if (segment == usual_segment(explainer)) {
        BECAUSE(explainer, "%s is the default here, so the override changes nothing", usual);
    } else {
        BECAUSE(explainer, "The default segment here is %s, so %s needs an override prefix", usual,
                register_name(segment));
    }
}

static void explain_wait(const Explainer *explainer)
{
    if (explainer->form->flags & FORM_WAITS) {
        BECAUSE(explainer,
                "%s is two instructions: WAIT, which lets a pending coprocessor error "
                "be reported, and then FN%s",
                explainer->name, explainer->name + 1);
    } else if (explainer->instruction->machine.waits_first) {
        BECAUSE(explainer, "An 8086 does not wait for its 8087 unasked, so a WAIT comes first");
    }
}

static void explain_prefix(const Explainer *explainer, const Field *prefix)
{
    if (!prefix_has_effect(explainer, prefix)) {
        BECAUSE(explainer, "The prefix %02Xh changes nothing here: the processor passes over it",
                prefix->value);
    } else if (is_mandatory_prefix(explainer, prefix)) {
        BECAUSE(explainer, "The prefix %02Xh does not have its usual meaning here: it selects %s",
                prefix->value, explainer->name);
    } else if (prefix->value == BYTE_OPERAND_SIZE) {
        explain_operand_size(explainer, prefix);
    } else if (prefix->value == BYTE_ADDRESS_SIZE) {
        explain_address_size(explainer, prefix);
    } else if (prefix->value == BYTE_WAIT) {
        explain_wait(explainer);
    } else if (prefix->value == BYTE_LOCK) {
        BECAUSE(explainer, "LOCK keeps other processors off the bus until the result is written");
    } else if (overridden_segment((uint8_t)prefix->value)) {
        explain_override(explainer, prefix);
    } else if (compares_strings(explainer->form)) {
        BECAUSE(explainer, "CX or ECX, as the address size says, limits the repetitions, and ZF "
                           "can end them early");
    } else {
        BECAUSE(explainer, "CX or ECX, as the address size says, counts the repetitions");
    }
}

static bool has_override(const Explainer *explainer)
{
    for (unsigned i = 0; i < explainer->encoding->opcode_at; i++) {
        if (overridden_segment(explainer->encoding->bytes[i])) {
            return true;
        }
    }
    return false;
}

/* Explains each prefix, and the lack of an expected one, as for LLDT AX in 32-bit code. */
static void explain_prefixes(const Explainer *explainer)
{
    for (unsigned i = 0; i < explainer->encoding->opcode_at; i++) {
        explain_prefix(explainer, &explainer->explanation->fields.items[i]);
    }
    const Form *form = explainer->form;
    if (!form->size && form->slots[0].size == 2 && form->mnemonic != MNEMONIC_PUSH &&
        form->mnemonic != MNEMONIC_POP && form->slots[0].role <= ROLE_RM && !form->fpu &&
        code_bits(explainer) == 32 && !has_prefix_byte(explainer->encoding, BYTE_OPERAND_SIZE)) {
        BECAUSE(
            explainer,
            "This %s works on 16 bits in code of either width, so it needs no operand-size prefix",
            explainer->name);
    }
}

/* ---- The address ---- */

/* Points out a default of SS, and an override that was written but needs no prefix. */
static void explain_segment(const Explainer *explainer)
{
    const Operand *memory = operand_at(explainer, explainer->memory);
    bool is_dropped = memory->segment && !has_override(explainer) &&
                      !explainer->subject->origins[explainer->memory].assumed;
    if (explainer->form->mnemonic == MNEMONIC_LEA) {
        if (is_dropped) {
            BECAUSE(explainer,
                    "LEA computes an offset and reads no memory, so the override is dropped");
        }
        return;
    }
    if (explainer->address.segment == REG_SS) {
        BECAUSE(explainer, "%s as the base selects SS by default, not DS",
                register_name(explainer->address.base));
    }
    if (is_dropped) {
        BECAUSE(explainer, "%s is the default here, so naming it takes no prefix",
                register_name(memory->segment));
    }
}

static void explain_sib(const Explainer *explainer)
{
    const EffectiveAddress *address = &explainer->address;
    const Operand *memory = operand_at(explainer, explainer->memory);
    if (!address->index) {
        BECAUSE(explainer, "%s",
                address->base == REG_ESP
                    ? "[ESP] needs a SIB byte: r/m 100, which would be ESP, means that one follows"
                    : "The SIB byte adds nothing here: r/m could say the same");
    } else if (!address->base) {
        BECAUSE(explainer, "An index with no base always has a 32-bit displacement: that is what "
                           "mod 00, base 101 means");
    } else if (memory->index == REG_ESP) {
        BECAUSE(
            explainer,
            "ESP cannot be an index, since index 100 means none: the two registers change places");
    } else if (!memory->reg) {
        BECAUSE(
            explainer,
            "%s*%u is split into a base and an index, as NASM does: with no base, there would be "
            "a 32-bit displacement",
            register_name(memory->index), memory->scale);
    } else {
        BECAUSE(explainer,
                "In a 32-bit address r/m names one register at most, so an index needs a SIB byte");
    }
}

/* Says why the displacement is not shorter. */
static void explain_displacement(const Explainer *explainer)
{
    const EffectiveAddress *address = &explainer->address;
    const Operand *memory = operand_at(explainer, explainer->memory);
    unsigned size = explainer->encoding->fields[explainer->memory].size;
    int64_t value = final_value(explainer, explainer->memory);
    bool is_forced = address->base == REG_EBP || (address->base == REG_BP && !address->index);
    if (!address->base) {
        return;
    }
    if (size == 1 && !value && is_forced) {
        BECAUSE(explainer, "[%s] has no form without a displacement: mod 00, %s",
                register_name(address->base),
                address->width == WIDTH_16 ? "r/m 110 means a direct address"
                : address->has_sib         ? "base 101 means no base"
                                           : "r/m 101 means a direct address");
    } else if (size > 1 && memory->relocatable) {
        BECAUSE(
            explainer,
            "The displacement is an address, which linking may change, so it keeps its full size");
    } else if (size > 1 && !is_signed_byte(value)) {
        BECAUSE(explainer,
                "The displacement is outside -128 to +127, so one byte will not hold it");
    }
}

static void explain_address(const Explainer *explainer)
{
    if (explainer->memory == NO_OPERAND || !explainer->address.width) {
        return;
    }
    if (explainer->address.has_sib) {
        explain_sib(explainer);
    }
    explain_displacement(explainer);
    explain_segment(explainer);
}

/* ---- Jumps ---- */

/*
 * Says why a relative jump is short or near. The last case is branch relaxation's: a jump that has
 * grown never shrinks, even if its target ends up in range.
 */
static void explain_jump_size(const Explainer *explainer)
{
    const Operand *target = operand_at(explainer, 0);
    const FormIndex *index = &table_indexes[explainer->form->mnemonic];
    bool has_short = table_forms[index->first].slots[0].size == 1;
    /* The displacement from the end of a 2-byte jump at the same address. */
    int64_t short_distance = final_value(explainer, 0) + explainer->encoding->length - 2;
    if (!has_short) {
        BECAUSE(explainer, "%s has no short form", explainer->name);
    } else if (!has_near_form(explainer->form->mnemonic)) {
        BECAUSE(explainer, "%s has only a short form, which reaches from -128 to +127",
                explainer->name);
    } else if (!explainer->form->width) {
        BECAUSE(explainer,
                "That is within -128 to +127, so the jump is short: its distance takes one byte");
    } else if (explainer->subject->cause == CAUSE_FORWARD_FIELD) {
        return; /* explain_cause has said why */
    } else if (target->relocatable) {
        BECAUSE(explainer, "The target is in another segment or module, so the jump is near: the "
                           "distance is not yet known");
    } else if (!is_signed_byte(short_distance)) {
        BECAUSE(explainer, "A short jump reaches only from -128 to +127, so this one is near");
    } else if (explainer->subject->is_decoded) {
        BECAUSE(explainer, "The jump is near, though a short one would reach");
    } else if (target->distance == DISTANCE_NEAR || target->size) {
        BECAUSE(explainer, "A short jump would reach, but the source asks for a near one");
    } else if (wants_near_form(explainer->instruction)) {
        BECAUSE(explainer, "A short jump would reach, but the -O option asks for a near one");
    } else {
        BECAUSE(explainer, "The jump is near because other sizes depend on its own, and a size "
                           "never shrinks again");
    }
}

static void explain_transfer(const Explainer *explainer)
{
    Role role = explainer->form->slots[0].role;
    if (role == ROLE_RELATIVE && !explainer->subject->origins[0].is_unlinked) {
        int64_t next = (int64_t)explainer->subject->address + explainer->encoding->length;
        int64_t target = (int64_t)target_address(explainer);
        int64_t distance = final_value(explainer, 0);
        BECAUSE(explainer,
                "The distance counts from the next instruction: %s - %s = %+" PRId64 "%s",
                number_phrase(explainer, target), number_phrase(explainer, next), distance,
                target - next == distance ? "" : ", as offsets wrap round");
    }
    if (role == ROLE_RELATIVE) {
        explain_jump_size(explainer);
    } else if (role == ROLE_POINTER) {
        BECAUSE(explainer,
                "A far address is absolute, and is stored with its offset before its selector");
    } else if (explainer->form->flags & FORM_FAR) {
        BECAUSE(explainer, "The memory holds a far pointer: a %d-bit offset, then a selector",
                8 * explainer->form->width);
    }
}

/* ---- The choice of form ---- */

/* The s bit lets ADD BX, 5 store its immediate in one byte; says why it is set or clear. */
static void explain_sign_extension(const Explainer *explainer)
{
    const Field *s = field_named(explainer, FIELD_S);
    if (!s || explainer->form->size == 1) {
        return;
    }
    int position = (int)lowest_bit(s->operands);
    const Operand *immediate = operand_at(explainer, position);
    int64_t value = final_value(explainer, position);
    unsigned saved = explainer->form->size - 1U;
    if (s->value) {
        BECAUSE(explainer,
                "As a %s the immediate is %" PRId64
                ", which fits a signed byte: s = 1 takes %s less than s = 0",
                size_name(explainer->form->size), value, saved == 1 ? "a byte" : "three bytes");
    } else if (immediate->relocatable) {
        BECAUSE(explainer,
                "The immediate is an address, which linking may change, so it keeps its full size");
    } else if (!is_signed_byte(value)) {
        BECAUSE(explainer,
                "The immediate is outside -128 to +127, so it cannot be a sign-extended byte");
    } else if (immediate->size && !explainer->subject->is_decoded) {
        BECAUSE(explainer,
                "A sign-extended byte would do, but the source states the immediate's size");
    } else if (explainer->instruction->machine.long_forms & LONG_IMMEDIATES) {
        BECAUSE(explainer, "A sign-extended byte would do, but -O0 keeps the full size");
    }
}

/* The d bit says whether reg or r/m is the destination, so MOV AX, BX has two encodings. */
static void explain_direction(const Explainer *explainer)
{
    const Field *d = field_named(explainer, FIELD_D);
    if (!d || explainer->form->flags & FORM_ANY_MOD) {
        return;
    }
    if (explainer->memory != NO_OPERAND) {
        BECAUSE(explainer, "Only r/m can name memory, so d says which way the data goes");
    } else if (!d->value && preferences(explainer->instruction)->compares_bytes_with_d_clear) {
        BECAUSE(explainer, "Two registers can go either way round; ML has d = 0 to compare bytes");
    } else {
        BECAUSE(explainer, "Two registers can go either way round; d = %u is the habit of %s",
                d->value, d->value ? "ASM386 and MASM" : "NASM and GNU as");
    }
}

/* For opcodes that imply an operand, as those of SHL AX, 1 and INC CX and ADD AL, 5 do. */
static void explain_short_form(const Explainer *explainer)
{
    const Form *form = explainer->form;
    bool has_modrm = form->flags & FORM_MODRM;
    for (int i = 0; i < explainer->instruction->operand_count; i++) {
        const FormOperand *slot = &form->slots[i];
        if (slot->role == ROLE_CONSTANT) {
            BECAUSE(explainer, "%s with %u has an opcode of its own, so the number takes no byte",
                    explainer->name, slot->first);
        } else if (slot->role == ROLE_REGISTER && !has_modrm) {
            BECAUSE(explainer,
                    "The register's number is in the opcode itself, so no ModR/M byte is needed");
        } else if (slot->role == ROLE_FIXED && !has_modrm && slot->size == form->size &&
                   register_number((Register)slot->first) == 0) {
            BECAUSE(explainer, "This opcode implies the accumulator, so %s takes no bits",
                    register_name((Register)slot->first));
        }
    }
}

/* ADD AX, 5 has two forms of 3 bytes. Two that differ only in d are explain_direction's. */
static void explain_tie(const Explainer *explainer)
{
    const Field *s = field_named(explainer, FIELD_S);
    if (explainer->subject->is_decoded || explainer->subject->cause) {
        return;
    }
    VECTOR_EACH(const Alternative, other, &explainer->explanation->alternatives) {
        const Form *form = other->encoding.form;
        if (other->encoding.length == explainer->encoding->length &&
            form->row != explainer->form->row) {
            BECAUSE(explainer, "%s has the same length: in a tie, %s",
                    outline_phrase(explainer, form),
                    s && s->value ? "the form with s = 1 is chosen"
                                  : "as386 chooses as the assembler of this syntax does");
            return;
        }
    }
}

/* 90h is the accumulator's own XCHG, with register number 0. */
static void explain_nop(const Explainer *explainer)
{
    const Form *nop = &table_forms[table_indexes[MNEMONIC_NOP].first];
    if (explainer->form->mnemonic == MNEMONIC_XCHG &&
        explainer->encoding->bytes[explainer->encoding->opcode_at] == nop->bits) {
        BECAUSE(explainer, "Swapping a register with itself changes nothing: %02Xh is also NOP",
                nop->bits);
    }
}

/* Lists other mnemonics for the same bits (JE, JZ), and notes what is special about the form. */
static void explain_synonyms_and_status(const Explainer *explainer)
{
    const Form *form = explainer->form;
    Buffer others = {0};
    for (const Form *other = table_forms; other < table_forms + table_form_count; other++) {
        if (other->row == form->row && other->bits == form->bits && other->size == form->size &&
            other->address_width == form->address_width && other->width == form->width &&
            other->mnemonic != form->mnemonic &&
            !((other->flags | form->flags) & (FORM_WAITS | FORM_SUFFIXED)) &&
            !(table_mnemonics[other->mnemonic].traits & TRAIT_OPTIONAL)) {
            buffer_printf(&others, "%s%s", others.length ? " or " : "",
                          table_mnemonics[other->mnemonic].name);
        }
    }
    if (others.length) {
        BECAUSE(explainer, "%s can also be written %s", explainer->name, buffer_string(&others));
    }
    buffer_free(&others);
    if (form->flags & FORM_UNDOCUMENTED) {
        BECAUSE(explainer, "Intel's manuals for the 80386 and 80387 leave this encoding out");
    }
    if (form->mnemonic == MNEMONIC_SYSRET) {
        BECAUSE(explainer, "On the 80386 the same bytes are the undocumented LOADALL");
    }
    if (form->flags & (FORM_SYSTEM | FORM_RING_0)) {
        BECAUSE(explainer, "In protected mode it runs only at privilege level 0");
    }
    if (table_rows[form->row].note) {
        BECAUSE(explainer, "%s", table_text(table_rows[form->row].note));
    }
}

void find_reasons(const Explainer *explainer)
{
    explain_cause(explainer);
    explain_tolerance(explainer);
    explain_prefixes(explainer);
    explain_address(explainer);
    explain_transfer(explainer);
    explain_direction(explainer);
    explain_short_form(explainer);
    explain_sign_extension(explainer);
    explain_tie(explainer);
    explain_nop(explainer);
    explain_synonyms_and_status(explainer);
}
