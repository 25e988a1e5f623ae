/* Turns each request of the playground into calls of the library, and the results into JSON. */
#include "src/playground/module/exports.h"

#include "src/explain/decode/decode_command.h"
#include "src/explain/json.h"
#include "src/library/as386.h"
#include "src/playground/module/exercises.h"
#include "src/playground/module/marking.h"
#include "src/playground/module/tables.h"
#include "src/support/heap.h"
#include "src/support/json_writer.h"

/* About 8,000 instructions. To take in more would hold up the page at every keystroke. */
enum { MOST_PAGE_DATA = 8 << 20 };

void *playground_allocate(size_t size)
{
    return checked_realloc(NULL, size);
}

void playground_release(void *memory)
{
    checked_free(memory);
}

static Buffer open_reply(void)
{
    Buffer out = {0};
    json_open(&out, NULL, '{');
    return out;
}

static const char *close_reply(Buffer *out)
{
    json_close(out, '}');
    return buffer_string(out);
}

static Machine machine_for(unsigned bits, bool as_nasm)
{
    return (Machine){.width = bits == 32 ? WIDTH_32 : WIDTH_16,
                     .style = as_nasm ? STYLE_NASM : STYLE_INTEL};
}

const char *playground_catalog(void)
{
    Buffer out = open_reply();
    json_open(&out, "mnemonics", '[');
    for (unsigned i = MNEMONIC_NONE + 1; i < MNEMONIC_COUNT; i++) {
        json_string(&out, NULL, mnemonic_info((Mnemonic)i)->name);
    }
    json_close(&out, ']');
    json_open(&out, "registers", '[');
    for (unsigned i = REG_AL; i < REG_LIMIT; i++) {
        json_string(&out, NULL, register_name((Register)i));
    }
    json_close(&out, ']');
    json_topics(&out);
    return close_reply(&out);
}

static void add_message(Buffer *out, const as386_message *message)
{
    static const char *const severities[] = {
        [AS386_NOTE] = "note", [AS386_WARNING] = "warning", [AS386_ERROR] = "error"};
    json_string(out, "severity", severities[message->severity]);
    json_string(out, "name", message->name);
    json_string(out, "text", message->text);
    json_string(out, "file", message->file);
    json_number(out, "line", message->line);
    json_number(out, "column", message->column);
    json_number(out, "offset", (int64_t)message->offset);
    json_number(out, "length", (int64_t)message->length);
}

static void add_messages(Buffer *out, const as386_result *result)
{
    json_open(out, "messages", '[');
    for (const as386_message *message = result->messages; message; message = message->next) {
        json_open(out, NULL, '{');
        add_message(out, message);
        json_open(out, "notes", '[');
        for (const as386_message *note = message->notes; note; note = note->next) {
            json_open(out, NULL, '{');
            add_message(out, note);
            json_close(out, '}');
        }
        json_close(out, ']');
        json_close(out, '}');
    }
    json_close(out, ']');
}

const char *playground_assemble(const char *name, const char *source, size_t size,
                                const char *options)
{
    as386_context *context = as386_new();
    as386_want(context, AS386_WANT_PAGE_DATA);
    const as386_result *result = as386_assemble(context, name, source, size, options);
    Buffer out = open_reply();
    add_messages(&out, result);
    json_string(&out, "syntax", result->syntax);
    if (result->status == AS386_OK) {
        json_bytes(&out, "bytes", result->bytes, result->size);
    }
    if (result->page_data && strlen(result->page_data) <= MOST_PAGE_DATA) {
        buffer_add_text(&out, text_of(", \"program\": "));
        buffer_add_text(&out, text_of(result->page_data));
    }
    as386_result_free(result);
    as386_free(context);
    return close_reply(&out);
}

const char *playground_read_bytes(const char *text)
{
    char *const arguments[] = {"as386", "--decode", (char *)text};
    as386_context *context = as386_new();
    as386_want(context, AS386_WANT_LINES);
    const as386_result *result = as386_run(context, COUNT_OF(arguments), arguments);
    Buffer bytes = {0};
    for (const as386_line *line = result->lines; line; line = line->next) {
        buffer_add(&bytes, line->bytes, line->size);
    }
    Buffer out = open_reply();
    json_bytes(&out, "bytes", bytes.bytes, bytes.length);
    if (!bytes.length && result->messages) {
        json_string(&out, "error", result->messages->text);
    }
    buffer_free(&bytes);
    as386_result_free(result);
    as386_free(context);
    return close_reply(&out);
}

const char *playground_decode(unsigned bits, bool as_nasm, const uint8_t *bytes, size_t count,
                              uint32_t address)
{
    Explanation explanation;
    explain_bytes(machine_for(bits, as_nasm), bytes, count, address, &explanation);
    Buffer out = open_reply();
    json_explanation(&out, &explanation);
    if (!explanation.problem) {
        json_string(&out, "mnemonic",
                    mnemonic_info(explanation.subject.instruction.mnemonic)->name);
    }
    json_cells(&out, &explanation);
    explanation_free(&explanation);
    return close_reply(&out);
}

const char *playground_tables(unsigned bits)
{
    Buffer out = open_reply();
    json_tables(&out, machine_for(bits, false));
    return close_reply(&out);
}

const char *playground_exercise(unsigned topic, uint32_t seed)
{
    Encoding encoding;
    Width width = make_exercise(topic, seed, &encoding);
    Buffer out = open_reply();
    json_number(&out, "bits", (int64_t)8 * width);
    json_bytes(&out, "bytes", encoding.bytes, encoding.length);
    return close_reply(&out);
}

const char *playground_mark(unsigned bits, bool was_decoded, const char *question,
                            size_t question_size, const char *answer, size_t answer_size)
{
    Buffer out = open_reply();
    json_marking(&out, machine_for(bits, false), was_decoded ? EXERCISE_DECODE : EXERCISE_ENCODE,
                 (Text){question, question_size}, (Text){answer, answer_size});
    return close_reply(&out);
}
