/*
 * Tests the encoder and the decoder against Zydis, an independent x86 decoder. Each form is encoded
 * with many operands, and Zydis must read back the same instruction. Then both decoders are given
 * every opcode, and random bytes, and must agree.
 */
#include "tests/unit/suite.h"

#ifdef HAVE_ZYDIS

#include "encoding/decoder.h"
#include "encoding/range.h"
#include "src/support/heap.h"
#include "tests/unit/enumerate_forms.h"

#include <Zydis/Zydis.h>
#include <stdio.h>

typedef struct {
    ZydisDecodedInstruction instruction;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
} ZydisResult;

static bool decode_with_zydis(Width width, const uint8_t *bytes, size_t count, ZydisResult *decoded)
{
    ZydisDecoder decoder;
    ZydisDecoderInit(
        &decoder, width == WIDTH_16 ? ZYDIS_MACHINE_MODE_LEGACY_16 : ZYDIS_MACHINE_MODE_LEGACY_32,
        width == WIDTH_16 ? ZYDIS_STACK_WIDTH_16 : ZYDIS_STACK_WIDTH_32);
    return ZYAN_SUCCESS(
        ZydisDecoderDecodeFull(&decoder, bytes, count, &decoded->instruction, decoded->operands));
}

static bool is_listed(const char *list, const char *word)
{
    char wanted[64];
    (void)snprintf(wanted, sizeof wanted, " %s ", word);
    return strstr(list, wanted);
}

/* Each line has our names, and then Zydis's, for what may be one instruction. */
static const char *const synonyms[][2] = {
    {" SAL ", " shl "},
    {" XLATB ", " xlat "},
    {" WAIT ", " fwait "},
    {" XCHG ", " nop "},
    {" INT INT03 ", " int3 "},
    {" ICEBP INT01 ", " int1 "},
    {" RETN RETF ", " ret "},
    {" PUSHA ", " pushad "},
    {" POPA ", " popad "},
    {" PUSHF ", " pushfd "},
    {" POPF ", " popfd "},
    {" IRET IRETDF ", " iretd "},
    {" IRETF ", " iret "},
    {" LOOPZ ", " loope "},
    {" LOOPNZ ", " loopne "},
    {" FENI FNENI ", " feni8087_nop "},
    {" FDISI FNDISI ", " fdisi8087_nop "},
    {" FSETPM FNSETPM ", " fsetpm287_nop "},
    {" UD2A ", " ud2 "},
    {" UD2B ", " ud1 "},
    {" FSTP ", " fstpnce "},
    {" FINIT ", " fninit "},
    {" FCLEX ", " fnclex "},
    {" FSTCW ", " fnstcw "},
    {" FSTSW ", " fnstsw "},
    {" FSTENV ", " fnstenv "},
    {" FSAVE ", " fnsave "},
    {" C NAE ", " b "},
    {" AE NC ", " nb "},
    {" E ", " z "},
    {" NE ", " nz "},
    {" NA ", " be "},
    {" A ", " nbe "},
    {" PE ", " p "},
    {" PO ", " np "},
    {" NGE ", " l "},
    {" GE ", " nl "},
    {" NG ", " le "},
    {" G ", " nle "},
};

static bool names_agree(const char *ours, const char *theirs)
{
    if (text_is(text_of(ours), theirs)) {
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(synonyms); i++) {
        if (is_listed(synonyms[i][1], theirs) && is_listed(synonyms[i][0], ours)) {
            return true;
        }
    }
    size_t stem = *ours == 'J' ? 1 : strncmp(ours, "SET", 3) == 0 ? 3 : 0;
    stem = strncmp(ours, "CMOV", 4) == 0 ? 4 : stem;
    return stem && ascii_lower(*ours) == *theirs && names_agree(ours + stem, theirs + stem);
}

static bool mnemonics_agree(const Instruction *instruction, const ZydisResult *decoded)
{
    const MnemonicInfo *info = mnemonic_info(instruction->mnemonic);
    const char *theirs = ZydisMnemonicGetString(decoded->instruction.mnemonic);
    size_t length = strlen(info->name);
    if (names_agree(info->name, theirs)) {
        return true;
    }
    /* Zydis adds the size to MOVS, and the P to a bare FADD. */
    if (info->traits & TRAIT_STRING || (info->traits & TRAIT_FLOAT && !instruction->operand_count &&
                                        theirs[strlen(theirs) - 1] == 'p')) {
        return text_is((Text){theirs, strlen(theirs) - 1}, info->name);
    }
    char stem[16] = "";
    memcpy(stem, info->name, length - 1);
    unsigned bits = info->traits & TRAIT_BRANCH ? decoded->instruction.address_width
                                                : decoded->instruction.operand_width;
    return info->name[length - 1] == (bits == 16 ? 'W' : 'D') && names_agree(stem, theirs);
}

static Register our_register(ZydisRegister reg)
{
    static const struct {
        ZydisRegister theirs;
        Register ours;
    } firsts[] = {
        {ZYDIS_REGISTER_AL, REG_AL},   {ZYDIS_REGISTER_AX, REG_AX},   {ZYDIS_REGISTER_EAX, REG_EAX},
        {ZYDIS_REGISTER_ST0, REG_ST0}, {ZYDIS_REGISTER_CR0, REG_CR0}, {ZYDIS_REGISTER_DR0, REG_DR0},
        {ZYDIS_REGISTER_ES, REG_ES},
    };
    for (size_t i = 0; i < COUNT_OF(firsts); i++) {
        if (reg >= firsts[i].theirs && reg < firsts[i].theirs + 8) {
            return (Register)(firsts[i].ours + (reg - firsts[i].theirs));
        }
    }
    return REG_NONE;
}

/*
 * Addresses are compared as sums, so that [bx+si] equals [si+bx] and [eax*2] equals [eax+eax]. Each
 * register has one hex digit of the sum, which holds its scale.
 */
static uint64_t address_term(Register reg, unsigned scale)
{
    uint64_t one = (uint64_t)1 << (4 * register_number(reg) + (reg >= REG_EAX ? 32 : 0));
    return reg ? one * (scale ? scale : 1) : 0;
}

static Register usual_segment(const Operand *memory)
{
    Register second = memory->scale ? REG_NONE : memory->index;
    bool is_stack = memory->reg == REG_BP || memory->reg == REG_EBP || memory->reg == REG_ESP ||
                    second == REG_BP || second == REG_ESP;
    return is_stack ? REG_SS : REG_DS;
}

/* They only trap, so Zydis ignores the operand size and always shows dwords. */
static bool is_trap(const Instruction *instruction)
{
    return is_listed(" UD0 UD1 UD2B ", mnemonic_info(instruction->mnemonic)->name);
}

/* A selector may be named as a word or as a dword. */
static bool takes_selector(const Instruction *instruction)
{
    return instruction->mnemonic == MNEMONIC_LAR || instruction->mnemonic == MNEMONIC_LSL ||
           register_class(instruction->operands[0].reg) == CLASS_SEGMENT ||
           (instruction->operands[0].kind == OPERAND_MEMORY &&
            register_class(instruction->operands[1].reg) == CLASS_SEGMENT);
}

static bool addresses_agree(const Instruction *instruction, const Operand *ours,
                            const ZydisDecodedOperand *theirs, unsigned address_size)
{
    Register segment = ours->segment ? ours->segment : usual_segment(ours);
    /* NASM's splitting of [EBP*2] changes its segment. To Zydis, DS before a jump is NOTRACK. */
    bool any_segment = instruction->mnemonic == MNEMONIC_LEA ||
                       (ours->distance && ours->segment == REG_DS) ||
                       (instruction->machine.style == STYLE_NASM && !ours->reg && ours->index);
    bool any_size = !ours->size || (ours->distance && instruction->machine.style == STYLE_NASM) ||
                    takes_selector(instruction) || is_trap(instruction);
    return theirs->type == ZYDIS_OPERAND_TYPE_MEMORY &&
           address_term(ours->reg, 1) + address_term(ours->index, ours->scale) ==
               address_term(our_register(theirs->mem.base), 1) +
                   address_term(our_register(theirs->mem.index), theirs->mem.scale) &&
           sign_extended((uint64_t)(ours->value - theirs->mem.disp.value), address_size) == 0 &&
           (any_segment || segment == our_register(theirs->mem.segment)) &&
           (any_size || 8 * ours->size == theirs->size);
}

static bool operands_agree(const Instruction *instruction, const Operand *ours,
                           const ZydisDecodedOperand *theirs, const ZydisDecodedInstruction *whole)
{
    unsigned size = whole->operand_width / 8U;
    Register reg = our_register(theirs->reg.value);
    switch (ours->kind) {
    case OPERAND_REGISTER:
        return theirs->type == ZYDIS_OPERAND_TYPE_REGISTER &&
               (reg == ours->reg || (register_number(reg) == register_number(ours->reg) &&
                                     (is_trap(instruction) || (ours == &instruction->operands[1] &&
                                                               takes_selector(instruction)))));
    case OPERAND_MEMORY:
        return addresses_agree(instruction, ours, theirs, whole->address_width / 8U);
    case OPERAND_IMMEDIATE:
        return theirs->type == ZYDIS_OPERAND_TYPE_IMMEDIATE &&
               sign_extended((uint64_t)ours->value - theirs->imm.value.u, size) == 0 &&
               (!ours->size || ours->size == size);
    case OPERAND_TARGET:
        return theirs->imm.is_relative && theirs->imm.value.s + whole->length == ours->value;
    default:
        return theirs->ptr.segment == ours->selector && theirs->ptr.offset == ours->value;
    }
}

static bool pairs_agree(const Instruction *instruction, const ZydisResult *decoded, unsigned first,
                        unsigned second)
{
    const unsigned places[] = {first, second, 2};
    bool agree = true;
    for (unsigned i = 0; i < instruction->operand_count && i < MAX_OPERANDS; i++) {
        agree = agree && places[i] < decoded->instruction.operand_count &&
                operands_agree(instruction, &instruction->operands[i],
                               &decoded->operands[places[i]], &decoded->instruction);
    }
    return agree;
}

/* A string instruction's operands are hidden to Zydis, and must each be somewhere among them. */
static bool hidden_operands_agree(const Instruction *instruction, const ZydisResult *decoded)
{
    unsigned found = 0;
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        Operand ours = instruction->operands[i];
        ours.segment = register_number(ours.reg) == 7 ? REG_ES : ours.segment;
        for (unsigned j = 0; j < decoded->instruction.operand_count; j++) {
            found |= (unsigned)operands_agree(instruction, &ours, &decoded->operands[j],
                                              &decoded->instruction)
                     << i;
        }
    }
    return found == (1U << instruction->operand_count) - 1;
}

static bool all_operands_agree(const Instruction *instruction, const ZydisResult *decoded)
{
    const MnemonicInfo *info = mnemonic_info(instruction->mnemonic);
    const Operand *operands = instruction->operands;
    unsigned visible = decoded->instruction.operand_count_visible;
    if (info->traits & TRAIT_STRING) {
        return hidden_operands_agree(instruction, decoded);
    }
    if (pairs_agree(instruction, decoded, 0, 1)) {
        return true;
    }
    if (is_listed(" XCHG TEST ", info->name) && pairs_agree(instruction, decoded, 1, 0)) {
        return true;
    }
    switch (instruction->mnemonic) {
    case MNEMONIC_XCHG:
        return !visible && operands[0].reg == operands[1].reg && !register_number(operands[0].reg);
    case MNEMONIC_IMUL:
        return visible == 3 && pairs_agree(instruction, decoded, 0, 2) &&
               pairs_agree(instruction, decoded, 1, 2);
    case MNEMONIC_MONITOR: /* its operands are fixed, and Zydis hides them */
    case MNEMONIC_MWAIT:
        return !visible;
    case MNEMONIC_INT:
        return !visible && operands[0].value == 3;
    default:
        return (info->traits & TRAIT_FLOAT && (instruction->operand_count == 1 || visible == 1) &&
                pairs_agree(instruction, decoded, 1, 0)) ||
               (decoded->instruction.mnemonic == ZYDIS_MNEMONIC_RET && !visible &&
                !operands[0].value);
    }
}

static bool prefixes_agree(const Instruction *instruction, const ZydisResult *decoded)
{
    ZydisInstructionAttributes attributes = decoded->instruction.attributes;
    unsigned flags = instruction->prefixes.flags;
    return !(flags & PREFIX_LOCK) == !(attributes & ZYDIS_ATTRIB_HAS_LOCK) &&
           !(flags & PREFIX_REPNE) == !(attributes & ZYDIS_ATTRIB_HAS_REPNE) &&
           !(flags & (PREFIX_REP | PREFIX_REPE)) ==
               !(attributes & (ZYDIS_ATTRIB_HAS_REP | ZYDIS_ATTRIB_HAS_REPE));
}

/* Later processors dropped these, or put others in their place. They are checked against NASM. */
static bool is_unknown_to_zydis(const Instruction *instruction)
{
    return instruction->mnemonic == MNEMONIC_UMOV || instruction->mnemonic == MNEMONIC_LOADALL ||
           register_class(instruction->operands[0].reg) == CLASS_TEST ||
           register_class(instruction->operands[1].reg) == CLASS_TEST;
}

static bool is_nasms_retw(const Encoding *encoding)
{
    return encoding->form->mnemonic == MNEMONIC_RETW && encoding->form->flags & FORM_NASM_ONLY;
}

static bool is_right_escape(const Instruction *instruction, const Encoding *encoding)
{
    const uint8_t *opcode = encoding->bytes + encoding->opcode_at;
    return opcode[0] >> 3 == 0x1B &&
           ((opcode[0] & 7) << 3 | (opcode[1] >> 3 & 7)) == instruction->operands[0].value;
}

static void check_encoding(const Instruction *instruction, const Form *form, void *forms_used)
{
    (void)form;
    Encoding encoding = must_encode(instruction);
    ((bool *)forms_used)[encoding.form - table_forms] = true;
    size_t wait = encoding.length > 1 && encoding.bytes[0] == 0x9B;
    const char *problem = NULL;
    ZydisResult decoded;
    if (instruction->mnemonic == MNEMONIC_ESC) {
        problem = is_right_escape(instruction, &encoding) ? NULL : "the number is misplaced";
    } else if (is_unknown_to_zydis(instruction) || lacks_modrm(instruction) ||
               is_nasms_retw(&encoding)) {
        return;
    } else if (!decode_with_zydis(instruction->machine.width, encoding.bytes + wait,
                                  encoding.length - wait, &decoded) ||
               decoded.instruction.length != encoding.length - wait) {
        problem = "Zydis finds no instruction of this length";
    } else if (!mnemonics_agree(instruction, &decoded)) {
        problem = ZydisMnemonicGetString(decoded.instruction.mnemonic);
    } else if (!all_operands_agree(instruction, &decoded) ||
               !prefixes_agree(instruction, &decoded)) {
        problem = "Zydis finds other operands or prefixes";
    }
    if (problem) {
        fail_at(instruction, encoding.bytes, encoding.length, problem);
    }
}

START_TEST(every_form_means_to_zydis_what_it_was_given)
{
    bool *used = checked_zeroed(table_form_count * sizeof *used);
    enumerate_forms(&(FormEnumeration){STYLE_INTEL, 5, check_encoding, used});
    enumerate_forms(&(FormEnumeration){STYLE_NASM, 101, check_encoding, used});
    for (size_t i = 0; i < table_form_count; i++) {
        const Form *form = &table_forms[i];
        const FormIndex *index = &table_indexes[form->mnemonic];
        ck_assert_msg(used[i] || form->flags & FORM_FAULTS ||
                          !(index->encodable >> (i - index->first) & 1),
                      "%s %s is never chosen", mnemonic_info(form->mnemonic)->name,
                      table_text(table_rows[form->row].encoding));
    }
    checked_free(used);
}

static bool has_later_register(const ZydisResult *decoded)
{
    for (unsigned i = 0; i < decoded->instruction.operand_count_visible; i++) {
        const ZydisDecodedOperand *operand = &decoded->operands[i];
        if (operand->type == ZYDIS_OPERAND_TYPE_REGISTER &&
            !register_name(our_register(operand->reg.value))) {
            return true;
        }
    }
    return false;
}

/* Zydis calls all of 0F 18 to 0F 1F a NOP, but Intel documents only 0F 1F as one. */
static bool is_long_nop(const ZydisDecodedInstruction *instruction)
{
    return instruction->opcode_map == ZYDIS_OPCODE_MAP_0F && instruction->opcode == 0x1F;
}

static bool has_selecting_prefix(const ZydisDecodedInstruction *instruction)
{
    bool found = false;
    for (unsigned i = 0; i < instruction->raw.prefix_count; i++) {
        uint8_t prefix = instruction->raw.prefixes[i].value;
        found = found || prefix == 0x66 || prefix == 0xF2 || prefix == 0xF3;
    }
    return found;
}

/* Zydis gives these the name of a later instruction, but no assembler writes them. */
static bool is_reserved_variant(const ZydisDecodedInstruction *instruction)
{
    switch (instruction->mnemonic) {
    case ZYDIS_MNEMONIC_BSWAP:
        return instruction->operand_width == 16;
    case ZYDIS_MNEMONIC_PREFETCH:
        return instruction->raw.modrm.reg != 0;
    case ZYDIS_MNEMONIC_WBINVD:
        return has_selecting_prefix(instruction); /* with F3h it is WBNOINVD */
    case ZYDIS_MNEMONIC_LFENCE:
    case ZYDIS_MNEMONIC_MFENCE:
    case ZYDIS_MNEMONIC_SFENCE:
        return instruction->raw.modrm.rm != 0;
    default:
        return false;
    }
}

/* Whether the table should have it: all of the 80386 and 80387, and the later names it lists. */
static bool is_in_scope(const ZydisResult *decoded)
{
    static const char *const sets = " I86 I186 I286REAL I286PROTECTED I386 X87 LAHF CMOV ";
    const char *name = ZydisMnemonicGetString(decoded->instruction.mnemonic);
    return (is_listed(sets, ZydisISASetGetString(decoded->instruction.meta.isa_set)) ||
            later_mnemonic(text_of(name)) || is_long_nop(&decoded->instruction)) &&
           !has_later_register(decoded) && !is_reserved_variant(&decoded->instruction);
}

/* Whether the two decoders agree that it is an instruction of ours, and then on which. */
static bool compare_decoders(Width width, const uint8_t *bytes, size_t count)
{
    Instruction instruction;
    Encoding encoding;
    ZydisResult decoded;
    DecodeResult result =
        decode(full_machine(width, STYLE_INTEL), bytes, count, &instruction, &encoding);
    bool is_known = decode_with_zydis(width, bytes, count, &decoded);
    if (!is_known || !is_in_scope(&decoded)) {
        /* Later processors made the ignored F2 and F3 prefixes part of some opcodes. */
        bool is_reused = is_known && (memchr(bytes, 0xF3, encoding.opcode_at) ||
                                      memchr(bytes, 0xF2, encoding.opcode_at));
        if (result == DECODED && !is_reused && !is_unknown_to_zydis(&instruction)) {
            fail_at(&instruction, bytes, count, "to Zydis this is no instruction of the table");
        }
        return false;
    }
    if (result != DECODED || encoding.length != decoded.instruction.length ||
        !mnemonics_agree(&instruction, &decoded)) {
        fail_at(&instruction, bytes, count, ZydisMnemonicGetString(decoded.instruction.mnemonic));
    }
    return true;
}

START_TEST(every_opcode_of_the_386_and_387_has_a_row)
{
    unsigned agreed = 0;
    for (unsigned i = 0; i < 2 * 0x10000; i++) {
        const uint8_t bytes[12] = {0x0F, (uint8_t)(i >> 8), (uint8_t)i};
        /* Only the middle field of a third byte matters, and whether it names a register. */
        bool is_plain = i < 0x10000;
        if (is_plain || (i & 7) == 0) {
            agreed +=
                compare_decoders(i & 8 ? WIDTH_16 : WIDTH_32, bytes + is_plain, sizeof bytes - 1);
        }
    }
    ck_assert_uint_gt(agreed, 60000);
}

START_TEST(random_bytes_decode_as_zydis_has_them)
{
    static const uint8_t likely[] = {0x0F, 0x0F, 0x66, 0x67, 0x26, 0x64, 0xF0, 0xF2, 0xF3};
    Random random = {386};
    unsigned agreed = 0;
    for (unsigned i = 0; i < 100000; i++) {
        uint8_t bytes[16];
        store_number(bytes, random_next(&random), 8);
        store_number(bytes + 8, random_next(&random), 8);
        for (size_t at = 0; at < 8 && random_below(&random, 3) == 0; at++) {
            bytes[at] = likely[random_below(&random, COUNT_OF(likely))];
        }
        agreed +=
            compare_decoders(i & 1 ? WIDTH_16 : WIDTH_32, bytes, i % 8 ? sizeof bytes : 1 + i % 7);
    }
    ck_assert_uint_gt(agreed, 70000);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_form_means_to_zydis_what_it_was_given);
    tcase_add_test(tests, every_opcode_of_the_386_and_387_has_a_row);
    tcase_add_test(tests, random_bytes_decode_as_zydis_has_them);
}

#else

void add_tests(TCase *tests)
{
    (void)tests;
    skip_without("Zydis");
}

#endif
