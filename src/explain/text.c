/*
 * Formats an explanation for a terminal: a summary, a diagram of the bit fields, and then sections
 * on the operation, the form, the reasons, other encodings, flags and clocks. In the diagram each
 * byte is split into its fields, and a leader line joins each field to its meaning:
 *
 *   C3  11 000 011  ModR/M     mod, reg and r/m
 *       '--|---|--- mod 11     r/m is a register
 *          '---|--- reg 000    AX
 *              '--- r/m 011    BX
 */
#include "src/explain/text.h"

enum { BITS_COLUMN = 4, NAME_COLUMN = 16, SECTION_COLUMN = 8 };

static const char bold[] = "1";

/* Fields that work together share a colour, as they do on the page. */
static const char *colour_of(FieldName name)
{
    static const char *const colours[] = {
        [FIELD_PREFIX] = "35", [FIELD_OPCODE] = "1;34", [FIELD_D] = "33",
        [FIELD_W] = "33",      [FIELD_S] = "33",        [FIELD_REG] = "32",
        [FIELD_SREG2] = "32",  [FIELD_SREG3] = "32",    [FIELD_TTTN] = "33",
        [FIELD_EEE] = "32",    [FIELD_MOD] = "36",      [FIELD_RM] = "36",
        [FIELD_SS] = "36",     [FIELD_INDEX] = "36",    [FIELD_BASE] = "36",
        [FIELD_DISP] = "1;36", [FIELD_IMM] = "31",      [FIELD_REL] = "31",
        [FIELD_OFFSET] = "31", [FIELD_SELECTOR] = "31",
    };
    return colours[name];
}

static void put_bits(Page *page, const Field *field)
{
    for (unsigned bit = field->bits.width; bit-- > 0;) {
        put_text(page, text_of(field->value >> bit & 1 ? "1" : "0"));
    }
}

static void put_name_and_meaning(Page *page, const Explanation *explanation, const Field *field)
{
    put_blanks(page, NAME_COLUMN);
    set_style(page, colour_of(field->bits.name));
    put_text(page, text_of(field_name(field->bits.name)));
    if (field->bits.width < 8 && field->bits.name != FIELD_OPCODE) {
        put_text(page, text_of(field->bits.width == 1 ? " = " : " "));
        put_bits(page, field);
    }
    set_style(page, NULL);
    put_blanks(page, MEANING_COLUMN);
    put_wrapped(page, text_of(explanation->meanings[field - explanation->fields.items]));
}

/*
 * Draws the line from one field's bits to its name. `waiting` has a bit for each field that is
 * named further down, and whose vertical line therefore crosses this row.
 */
static void put_leader_line(Page *page, const size_t columns[], size_t field, unsigned waiting)
{
    put_blanks(page, BITS_COLUMN);
    for (size_t next = 0; page->column < NAME_COLUMN - 1;) {
        const char *mark = page->column > columns[field] ? "-" : " ";
        if (page->column == columns[next]) {
            mark = next == field ? "'" : mark;
            mark = waiting >> next++ & 1 ? "|" : mark;
        }
        put_text(page, text_of(mark));
    }
}

/* Both ModR/M and SIB have three fields. */
static void put_byte_name(Page *page, const Field fields[3])
{
    put_blanks(page, NAME_COLUMN);
    set_style(page, bold);
    put_text(page, text_of(byte_name(fields)));
    set_style(page, NULL);
    put_blanks(page, MEANING_COLUMN);
    put_format(page, "%s, %s and %s",
               fields->bits.name == FIELD_SS ? "scale" : field_name(fields[0].bits.name),
               field_name(fields[1].bits.name), field_name(fields[2].bits.name));
    end_line(page);
}

/* The byte's line has its name, or else its first field's. Each other field gets a line below. */
static void put_split_byte(Page *page, const Explanation *explanation, const Field *first,
                           size_t count)
{
    size_t columns[9] = {0}; /* where each field starts: eight at most, and then a 0 */
    put_bytes(page, explanation->subject.encoding.bytes + first->bits.byte, 1);
    for (size_t i = 0; i < count; i++) {
        put_blanks(page, i ? page->column + 1 : BITS_COLUMN);
        columns[i] = page->column;
        set_style(page, colour_of(first[i].bits.name));
        put_bits(page, &first[i]);
        set_style(page, NULL);
    }
    size_t done = byte_name(first) ? 0 : 1;
    if (done) {
        put_name_and_meaning(page, explanation, first);
    } else {
        put_byte_name(page, first);
    }
    /* An opcode's last bits read best from the right, and ModR/M and SIB from the left. */
    unsigned waiting = (1U << count) - (1U << done); /* a bit for each field not yet named */
    for (size_t step = done; step < count; step++) {
        size_t field = first->bits.name == FIELD_OPCODE ? count - step : step;
        waiting ^= 1U << field;
        put_leader_line(page, columns, field, waiting);
        put_name_and_meaning(page, explanation, &first[field]);
    }
}

void put_fields(Page *page, const Explanation *explanation)
{
    const Field *end = explanation->fields.items + explanation->fields.count;
    for (const Field *field = explanation->fields.items; field < end;) {
        size_t count = 1;
        while (field + count < end && field[count].bits.byte == field->bits.byte) {
            count++;
        }
        /* Displacements and immediates are shown in hex, and the rest in binary. */
        if (field->bits.name < FIELD_DISP) {
            put_split_byte(page, explanation, field, count);
        } else {
            put_bytes(page, explanation->subject.encoding.bytes + field->bits.byte,
                      field->bits.width / 8U);
            put_name_and_meaning(page, explanation, field);
        }
        field += count;
    }
}

void put_source(Page *page, Text source)
{
    set_style(page, bold);
    put_wrapped(page, source);
    set_style(page, NULL);
}

/* A section's later items have an empty heading. */
static void put_heading(Page *page, const char *heading)
{
    if (*heading) {
        set_style(page, bold);
        put_text(page, text_of(heading));
        set_style(page, NULL);
    }
    put_blanks(page, SECTION_COLUMN);
}

/* Writes one wrapped paragraph of a section. */
static void put_item(Page *page, const char *heading, const char *format, ...) PRINTF(3, 4);
static void put_item(Page *page, const char *heading, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    put_heading(page, heading);
    put_wrapped(page, buffer_text(&text));
    buffer_free(&text);
}

static void put_summary(Page *page, const Explanation *explanation)
{
    const Encoding *encoding = &explanation->subject.encoding;
    Buffer text = {0};
    buffer_printf(&text, "%u byte%s in %d-bit code; %s and later", encoding->length,
                  plural(encoding->length), 8 * explanation->subject.instruction.machine.width,
                  explanation->processor);
    put_bytes(page, encoding->bytes, encoding->length);
    put_blanks(page, page->column + 3 > MEANING_COLUMN ? page->column + 3 : MEANING_COLUMN);
    put_wrapped(page, buffer_text(&text));
    const char *clocks = usual_clocks(&explanation->clocks);
    if (*clocks) {
        put_blanks(page, MEANING_COLUMN);
        put_format(page, "%s clocks on the %s", clocks, explanation->clocks_processor);
        end_line(page);
    }
    buffer_free(&text);
}

static void put_alternatives(Page *page, const Explanation *explanation)
{
    static const char *const differences[] = {"same length", "one byte",   "two bytes",
                                              "three bytes", "four bytes", "five bytes"};
    size_t widest = 0;
    VECTOR_EACH(const Alternative, other, &explanation->alternatives) {
        widest = other->encoding.length > widest ? other->encoding.length : widest;
    }
    VECTOR_EACH(const Alternative, other, &explanation->alternatives) {
        int more = other->encoding.length - explanation->subject.encoding.length;
        size_t difference = (size_t)abs(more);
        Buffer note = {0};
        buffer_printf(&note, "%s: %s%s", other->note,
                      difference < COUNT_OF(differences) ? differences[difference] : "much",
                      more > 0 ? " longer"
                      : more   ? " shorter"
                               : "");
        put_heading(page, other == explanation->alternatives.items ? "also" : "");
        put_bytes(page, other->encoding.bytes, other->encoding.length);
        put_blanks(page, SECTION_COLUMN + 3 * widest + 2);
        put_wrapped(page, buffer_text(&note));
        buffer_free(&note);
    }
}

static void put_clocks(Page *page, const Explanation *explanation)
{
    const Clocks *clocks = &explanation->clocks;
    const char *processor = explanation->clocks_processor;
    if (!*clocks->protected_mode) {
        put_item(page, "clocks", "not given, since the 80386 lacks it%s",
                 clocks->is_protected_only ? "; invalid in real mode" : "");
    } else if (clocks->is_protected_only) {
        put_item(page, "clocks", "on the %s: %s in protected mode; invalid in real mode", processor,
                 clocks->protected_mode);
    } else if (strcmp(clocks->real, clocks->protected_mode) == 0) {
        put_item(page, "clocks", "on the %s: %s, in real and in protected mode", processor,
                 clocks->real);
    } else {
        put_item(page, "clocks", "on the %s: %s in real mode; %s in protected mode", processor,
                 clocks->real, clocks->protected_mode);
    }
    VECTOR_EACH(const char *const, note, &explanation->clock_notes) {
        put_item(page, "", "%s", *note);
    }
}

/* For an instruction that could not be encoded or decoded. Its forms are listed three to a row. */
static void put_problem(Page *page, const Explanation *explanation)
{
    const Subject *subject = &explanation->subject;
    if (subject->is_decoded) {
        put_bytes(page, subject->encoding.bytes, subject->encoding.length);
        end_line(page);
    }
    end_line(page);
    put_item(page, subject->is_decoded ? "fault" : "refused", "%s", explanation->problem);
    if (explanation->fix) {
        put_item(page, "fix", "%s", explanation->fix);
    }
    if (explanation->nearest_form) {
        put_item(page, "nearest", "%s", explanation->nearest_form);
    }
    VECTOR_EACH(const char *const, form, &explanation->forms) {
        size_t place = (size_t)(form - explanation->forms.items);
        if (place % 3 == 0) {
            put_heading(page, place ? "" : "forms");
        }
        put_blanks(page, SECTION_COLUMN + place % 3 * 23);
        put_format(page, "%s  ", *form);
        if (place % 3 == 2 || place + 1 == explanation->forms.count) {
            end_line(page);
        }
    }
}

void put_explanation(Page *page, const Explanation *explanation)
{
    put_source(page, explanation->subject.source);
    if (explanation->problem) {
        put_problem(page, explanation);
        return;
    }
    put_summary(page, explanation);
    end_line(page);
    put_fields(page, explanation);
    if (!explanation->form) {
        return;
    }
    end_line(page);
    put_item(page, "does", "%s.", explanation->operation);
    put_item(page, "form", "%s (%s): %s", explanation->form,
             table_text(table_rows[explanation->subject.encoding.form->row].encoding),
             explanation->title);
    VECTOR_EACH(const char *const, reason, &explanation->reasons) {
        put_item(page, reason == explanation->reasons.items ? "why" : "", "%s.", *reason);
    }
    put_alternatives(page, explanation);
    put_item(page, "flags", "%s", explanation->flags);
    put_clocks(page, explanation);
}
