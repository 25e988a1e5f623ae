/*
 * --decode: a linear-sweep disassembly, with an explanation of each instruction. The bytes are then
 * decoded again in the other mode, since the same bytes mean something else in 16-bit and in 32-bit
 * code.
 */
#include "src/explain/decode/decode_command.h"

#include "encoding/decoder.h"
#include "encoding/messages/terms.h"
#include "src/explain/decode/disassemble.h"
#include "src/explain/decode/invalid_operand.h"
#include "src/explain/json.h"
#include "src/explain/text.h"
#include "src/support/json_writer.h"

/* ---- One instruction ---- */

static const char *const decode_errors[] = {
    [DECODED_BAD_LOCK] = "misplaced LOCK",
    [DECODED_UNDEFINED] = "undefined opcode",
    [DECODED_TRUNCATED] = "cut off",
    [DECODED_TOO_LONG] = "too long",
};

/* Drops WORD PTR and the like where a register gives the size and the same form results. */
static Instruction without_redundant_size(const Instruction *instruction, const Form *form)
{
    Instruction brief = *instruction;
    int memory = operand_of_kind(&brief, OPERAND_MEMORY);
    if (memory == NO_OPERAND || operand_of_kind(&brief, OPERAND_REGISTER) == NO_OPERAND ||
        brief.operands[memory].size != form->size) {
        return brief;
    }
    brief.operands[memory].size = 0;
    Encoding encoding;
    return encode(&brief, &encoding) && encoding.form == form ? brief : *instruction;
}

/* Only NASM syntax can write the 67h that switches MONITOR or VMRUN between AX and EAX. */
static bool loses_address_size(const Encoding *decoded, const Encoding *again)
{
    return decoded->form->flags & FORM_POINTER_IN_EAX &&
           has_prefix_byte(decoded, BYTE_ADDRESS_SIZE) &&
           !has_prefix_byte(again, BYTE_ADDRESS_SIZE);
}

/* Bytes that would not assemble as an instruction are written as DB, with a comment. */
static void disassemble_or_data(Buffer *source, Text fault, const Subject *subject)
{
    Encoding again;
    if (!fault.length && encode(&subject->instruction, &again) &&
        !loses_address_size(&subject->encoding, &again)) {
        Instruction brief = without_redundant_size(&subject->instruction, again.form);
        spell_instruction(source, &brief);
        return;
    }
    for (unsigned i = 0; i < subject->encoding.length; i++) {
        buffer_add_text(source, text_of(i ? ", " : "db "));
        add_number(source, subject->encoding.bytes[i]);
    }
    buffer_printf(source, " ; %.*s", TEXT_ARGS(fault));
    if (!fault.length) {
        spell_instruction(source, &subject->instruction);
    }
}

/* To learn how many bytes are missing, decodes the instruction again with zeros after it. */
static const char *cut_off_phrase(Explanation *explanation)
{
    const Encoding *encoding = &explanation->subject.encoding;
    if (!encoding->form) {
        return encoding->length == encoding->opcode_at
                   ? "no opcode follows the prefix"
                   : "the bytes end before the opcode and its ModR/M byte do";
    }
    uint8_t padded[MAX_INSTRUCTION] = {0};
    memcpy(padded, encoding->bytes, encoding->length);
    Instruction instruction;
    Encoding whole;
    decode(explanation->subject.instruction.machine, padded, sizeof padded, &instruction, &whole);
    int missing = whole.length - encoding->length;
    return phrase(explanation, "this %s needs at least %d more byte%s",
                  mnemonic_info(instruction.mnemonic)->name, missing, plural((uint64_t)missing));
}

/* Under --cpu, the bytes may be an instruction that the ceiling left out. */
static const char *undefined_phrase(Explanation *explanation, Cpu ceiling)
{
    return cpu_capped(CPU_ANY, ceiling) == CPU_ANY
               ? "these bytes are no instruction of the 80386 or 80387, nor a later one that "
                 "as386 has"
               : phrase(explanation, "these bytes are no instruction of the %s, which --cpu names",
                        processors[ceiling].name);
}

static void explain_decode_error(DecodeResult result, Cpu ceiling, Explanation *explanation)
{
    static const char *const details[] = {
        [DECODED_BAD_LOCK] = "only a change to memory can be locked: the 80386 raises interrupt 6",
        [DECODED_TOO_LONG] =
            "an instruction has 15 bytes at most, so the 80386 raises interrupt 13",
    };
    const char *detail = result == DECODED_TRUNCATED   ? cut_off_phrase(explanation)
                         : result == DECODED_UNDEFINED ? undefined_phrase(explanation, ceiling)
                                                       : details[result];
    explanation->problem = phrase(explanation, "%s: %s", decode_errors[result], detail);
}

void explain_bytes(Machine machine, const uint8_t *bytes, size_t count, uint64_t address,
                   Explanation *explanation)
{
    Subject subject = {.address = address, .is_decoded = true};
    DecodeResult result = decode(machine, bytes, count, &subject.instruction, &subject.encoding);
    Text fault = text_of("");
    if (result == DECODED) {
        explain(&subject, explanation);
    } else {
        *explanation = (Explanation){.subject = subject};
        explanation->problem = result == DECODED_UNDEFINED
                                   ? invalid_operand_phrase(machine, bytes, count, explanation)
                                   : NULL;
        if (explanation->problem) {
            fault = (Text){explanation->problem, strcspn(explanation->problem, ":")};
        } else {
            fault = text_of(decode_errors[result]);
            explain_decode_error(result, machine.ceiling, explanation);
        }
    }
    Buffer source = {0};
    disassemble_or_data(&source, fault, &explanation->subject);
    explanation->subject.source = text_of(keep_phrase(explanation, &source));
}

/* ---- All of them ---- */

typedef void ShowExplanation(Page *page, const Explanation *explanation);

static void show_text(Page *page, const Explanation *explanation)
{
    put_explanation(page, explanation);
    end_line(page);
}

static void show_line(Page *page, const Explanation *explanation)
{
    put_blanks(page, 2);
    put_bytes(page, explanation->subject.encoding.bytes, explanation->subject.encoding.length);
    put_blanks(page, page->column + 2 < MEANING_COLUMN ? MEANING_COLUMN : page->column + 2);
    put_wrapped(page, explanation->subject.source);
}

static void show_json(Page *page, const Explanation *explanation)
{
    json_open(page->out, NULL, '{');
    json_explanation(page->out, explanation);
    json_close(page->out, '}');
}

/* Invalid bytes are not reported as an error if `diagnostics` is NULL. */
static void show_all(Page *page, ShowExplanation *show, Machine machine, const Buffer *bytes,
                     Diagnostics *diagnostics)
{
    for (size_t at = 0; at < bytes->length;) {
        Explanation explanation;
        explain_bytes(machine, bytes->bytes + at, bytes->length - at, at, &explanation);
        show(page, &explanation);
        if (explanation.problem && diagnostics && !diagnostics_error_count(diagnostics)) {
            report_error(diagnostics, NOWHERE, "at byte %zu: %s", at, explanation.problem);
        }
        at += explanation.subject.encoding.length;
        explanation_free(&explanation);
    }
}

void write_decoding(Page *page, bool as_json, Machine machine, const Buffer *bytes,
                    Diagnostics *diagnostics)
{
    Machine other = machine;
    other.width = machine.width == WIDTH_32 ? WIDTH_16 : WIDTH_32;
    if (!as_json) {
        show_all(page, show_text, machine, bytes, diagnostics);
        put_format(page, "In %d-bit code the same bytes read:", 8 * other.width);
        end_line(page);
        show_all(page, show_line, other, bytes, NULL);
        return;
    }
    json_open(page->out, NULL, '{');
    json_open(page->out, "instructions", '[');
    show_all(page, show_json, machine, bytes, diagnostics);
    json_close(page->out, ']');
    json_open(page->out, "other_width", '[');
    show_all(page, show_json, other, bytes, NULL);
    json_close(page->out, ']');
    json_close(page->out, '}');
    end_line(page);
}
