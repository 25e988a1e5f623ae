/*
 * Builds an explanation. Its facts come from the instruction table and from what the encoder
 * recorded, so they agree with the bytes. This file finds the flags and the processor, or
 * describes an encoding error; operation.c, field_text.c, reasons.c, alternatives.c and clocks.c
 * add the rest.
 */
#include "src/explain/instruction/explanation.h"

#include "encoding/encoder/encode_form.h"
#include "encoding/messages/encode_error.h"
#include "encoding/messages/operand_mismatch.h"
#include "encoding/range.h"
#include "src/explain/instruction/internal.h"
#include "src/module/syntax_words.h"

const char *keep_phrase(Explanation *explanation, Buffer *buffer)
{
    const char *kept = arena_string(&explanation->arena, buffer_string(buffer), buffer->length);
    buffer_free(buffer);
    return kept;
}

const char *phrase(Explanation *explanation, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    return keep_phrase(explanation, &text);
}

const char *number_phrase(const Explainer *explainer, int64_t number)
{
    Buffer text = {0};
    add_number(&text, number);
    return keep_phrase(explainer->explanation, &text);
}

const char *outline_phrase(const Explainer *explainer, const Form *form)
{
    Buffer text = {0};
    add_form_outline(&text, form);
    return keep_phrase(explainer->explanation, &text);
}

int64_t final_value(const Explainer *explainer, int position)
{
    ValueField field = explainer->encoding->fields[position];
    uint64_t bits = load_number(explainer->encoding->bytes + field.at, field.size);
    return field.size ? sign_extended(bits, field.size) : 0;
}

/* A jump with a 16-bit operand size wraps around at 64 KiB. */
uint64_t target_address(const Explainer *explainer)
{
    Width width =
        explainer->form->width ? explainer->form->width : explainer->instruction->machine.width;
    uint64_t next = explainer->subject->address + explainer->encoding->length;
    uint64_t target = next + (uint64_t)final_value(explainer, 0);
    return target & (width == WIDTH_16 && next <= 0x10000 ? UINT16_MAX : UINT32_MAX);
}

const char *byte_name(const Field *field)
{
    static const char *const names[] = {[FIELD_MOD] = "ModR/M", [FIELD_SS] = "SIB"};
    return field->bits.name < COUNT_OF(names) ? names[field->bits.name] : NULL;
}

/* ---- Clocks ---- */

static void find_clock_notes(const Explainer *explainer)
{
    Explanation *explanation = explainer->explanation;
    Sentences *notes = &explanation->clock_notes;
    const Clocks *clocks = &explanation->clocks;
    if (!*clocks->protected_mode) {
        return;
    }
    if (clocks->for_address) {
        *VECTOR_ADD(notes) = "that includes 1 for adding two address registers";
    }
    if (clocks->for_wait) {
        *VECTOR_ADD(notes) = phrase(
            explanation, "that includes %u for WAIT, which takes longer if the coprocessor is busy",
            clocks->for_wait);
    }
    if (strchr(clocks->protected_mode, 'm')) {
        *VECTOR_ADD(notes) = "m counts the parts of the next instruction: one for a displacement, "
                             "one for an immediate, and one for each other byte";
    }
    if (is_repeated(explainer->instruction, explainer->form)) {
        *VECTOR_ADD(notes) = "n is the number of repetitions";
    }
    if (table_rows[explainer->form->row].remark) {
        *VECTOR_ADD(notes) = table_text(table_rows[explainer->form->row].remark);
    }
}

/* ---- Flags ---- */

enum { FLAG_COUNT = 9 };

/*
 * Adds a clause such as "reads ZF CF". `effects` has a letter from the table for each flag (T
 * tested, M modified, X both), and the clause names the flags whose letter is in `letters`.
 */
static void add_flags(Buffer *out, const char *effects, const char *letters, const char *verb)
{
    static const char names[][3] = {"OF", "DF", "IF", "TF", "SF", "ZF", "AF", "PF", "CF"};
    bool is_first = true;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strchr(letters, effects[i])) {
            buffer_printf(out, "%s%s %s", is_first && out->length ? "; " : "", is_first ? verb : "",
                          names[i]);
            is_first = false;
        }
    }
}

/* The table has the flags for any shift count. A count of 0 changes none, and 1 defines OF. */
static void apply_shift_count(const Explainer *explainer, char effects[FLAG_COUNT])
{
    int last = explainer->instruction->operand_count - 1;
    if (explainer->instruction->operands[last].kind != OPERAND_IMMEDIATE ||
        explainer->subject->origins[last].is_unlinked) {
        return;
    }
    uint64_t count = (uint64_t)final_value(explainer, last) % 32;
    if (count == 0) {
        memset(effects, '.', FLAG_COUNT);
    } else if (count == 1 && last == 1) {
        effects[0] = 'M';
    }
}

/* When a count in a register can make the instruction do nothing, says so; else "". */
static const char *flags_proviso(const Explainer *explainer)
{
    const Instruction *instruction = explainer->instruction;
    if (explainer->form->flags & FORM_SHIFTS &&
        instruction->operands[instruction->operand_count - 1].kind == OPERAND_REGISTER) {
        return "; none if CL, modulo 32, is 0";
    }
    return is_repeated(instruction, explainer->form) && compares_strings(explainer->form)
               ? "; none if the count is 0"
               : "";
}

/* For Jcc and SETcc, the flags that are read depend on the condition field, tttn. */
static const char *flags_phrase(const Explainer *explainer)
{
    const Field *tttn = find_field(&explainer->explanation->fields, FIELD_TTTN);
    char effects[FLAG_COUNT];
    memcpy(effects,
           tttn ? table_conditions[tttn->value].flags
                : table_text(table_rows[explainer->form->row].flags),
           FLAG_COUNT);
    if (explainer->form->flags & FORM_SHIFTS) {
        apply_shift_count(explainer, effects);
    }
    Buffer text = {0};
    add_flags(&text, effects, "TX", "reads");
    add_flags(&text, effects, "MX", "changes");
    add_flags(&text, effects, "0", "clears");
    add_flags(&text, effects, "1", "sets");
    add_flags(&text, effects, "?", "leaves undefined");
    if (!text.length) {
        buffer_printf(&text, explainer->form->fpu
                                 ? "none of the 80386's: the coprocessor has its own"
                                 : "none");
    }
    buffer_add_text(&text, text_of(flags_proviso(explainer)));
    return keep_phrase(explainer->explanation, &text);
}

/* ---- The processor, errors, and the explanation as a whole ---- */

/* Size prefixes, FS and GS need an 80386. */
Cpu encoding_cpu(const Instruction *instruction, const Encoding *encoding)
{
    Cpu cpu = oldest_cpu(instruction, encoding->form);
    for (unsigned i = 0; i < encoding->opcode_at; i++) {
        uint8_t prefix = encoding->bytes[i];
        if (prefix == BYTE_OPERAND_SIZE || prefix == BYTE_ADDRESS_SIZE || prefix == BYTE_FS ||
            prefix == BYTE_GS) {
            cpu = cpu < CPU_386 ? CPU_386 : cpu;
        }
    }
    return cpu;
}

static const char *processor_phrase(const Explainer *explainer)
{
    const Form *form = explainer->form;
    Cpu cpu = encoding_cpu(explainer->instruction, explainer->encoding);
    if (!form || !form->fpu || cpu > CPU_386) {
        return cpu_name(cpu);
    }
    /* No 80386 works with an 8087. */
    return fpu_name(cpu_has(cpu, FEATURE_32_BIT) && form->fpu == FPU_8087 ? FPU_287 : form->fpu);
}

/* Lists the mnemonic's forms, each outline once, to show what would have been accepted. */
static void list_forms(const Explainer *explainer)
{
    Sentences *forms = &explainer->explanation->forms;
    const FormIndex *index = &table_indexes[explainer->instruction->mnemonic];
    for (FormSet rest = usable_forms(explainer->instruction); rest; rest = without_first(rest)) {
        const char *outline = outline_phrase(explainer, first_form(index, rest));
        bool is_new = true;
        VECTOR_EACH(const char *, earlier, forms) {
            is_new &= strcmp(*earlier, outline) != 0;
        }
        if (is_new) {
            *VECTOR_ADD(forms) = outline;
        }
    }
}

static void explain_encode_error(const Explainer *explainer)
{
    Explanation *explanation = explainer->explanation;
    Buffer cause = {0};
    Buffer fix = {0};
    encode_error_describe(explainer->instruction, &explainer->encoding->error,
                          syntax_words(explainer->instruction), &cause, &fix);
    explanation->problem = keep_phrase(explanation, &cause);
    explanation->fix = fix.length ? keep_phrase(explanation, &fix) : NULL;
    const Form *nearest = nearest_form(explainer->instruction);
    if (nearest) {
        explanation->nearest_form =
            phrase(explanation, "%s, which is %s", outline_phrase(explainer, nearest),
                   table_text(table_rows[nearest->row].encoding));
    }
    list_forms(explainer);
}

/* Finds the operand that a segment override applies to. A string's destination is always in ES. */
static void find_memory(Explainer *explainer)
{
    for (int i = 0; i < explainer->instruction->operand_count; i++) {
        const Operand *operand = &explainer->instruction->operands[i];
        Role role = explainer->form->slots[i].role;
        if (operand->kind == OPERAND_MEMORY && role != ROLE_DESTINATION) {
            explainer->memory = i;
            if (!is_string_role(role)) {
                address_resolve(explainer->instruction, operand, &explainer->address);
            }
        }
    }
}

void explain(const Subject *subject, Explanation *explanation)
{
    *explanation = (Explanation){.subject = *subject};
    Explainer explainer = {
        .explanation = explanation,
        .subject = subject,
        .instruction = &subject->instruction,
        .encoding = &subject->encoding,
        .form = subject->encoding.form,
        .name = mnemonic_info(subject->instruction.mnemonic)->name,
        .memory = NO_OPERAND,
    };
    if (subject->encoding.error.kind) {
        explain_encode_error(&explainer);
        return;
    }
    find_memory(&explainer);
    explanation->processor = processor_phrase(&explainer);
    explanation->clocks = clocks_of(explainer.instruction, explainer.encoding);
    explanation->clocks_processor = explainer.form && explainer.form->fpu ? "80387" : "80386";
    explanation->fields = split_fields(explainer.instruction, explainer.encoding);
    for (unsigned i = 0; i < explanation->fields.count; i++) {
        explanation->meanings[i] = field_meaning(&explainer, &explanation->fields.items[i]);
    }
    if (explainer.form) {
        explanation->form = outline_phrase(&explainer, explainer.form);
        explanation->title = table_text(table_rows[explainer.form->row].title);
        explanation->operation = operation_phrase(&explainer);
        explanation->flags = flags_phrase(&explainer);
        find_clock_notes(&explainer);
        find_alternatives(&explainer);
        find_reasons(&explainer);
    }
}

void explanation_free(Explanation *explanation)
{
    VECTOR_FREE(&explanation->reasons);
    VECTOR_FREE(&explanation->alternatives);
    VECTOR_FREE(&explanation->clock_notes);
    VECTOR_FREE(&explanation->forms);
    arena_free(&explanation->arena);
}
