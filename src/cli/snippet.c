/*
 * Two things that people write after --explain are not what an assembler expects:
 *
 *   jne done               a jump to a label that is not there: one is added after the last line
 *   dec cx; jnz top        a semicolon between instructions: a note says that it starts a comment
 *
 * Each is confirmed by assembling the corrected text on trial, so no syntax is parsed here.
 */
#include "src/cli/snippet.h"

#include "encoding/mnemonic.h"
#include "src/api/assemble.h"

enum { MAX_TRIALS = 8 }; /* of each kind */

typedef struct {
    uint32_t errors;
    size_t error_offset; /* of the first, in the text; its length if that is elsewhere */
    uint32_t instructions;
} Outcome;

static Outcome try_text(const Job *job, Text text)
{
    const WarningSettings warnings = warning_defaults();
    Sources *sources = sources_new(sources_host(job->sources));
    Diagnostics *diagnostics = diagnostics_new(sources, &warnings);
    const SourceFile *file = sources_add_text(sources, "<text>", text);
    Module module = {0};
    Trace trace = {0};
    assemble(&(Assembly){&job->options->settings, sources, diagnostics, .trace = &trace}, file,
             &module);
    const DiagnosticsSummary summary = diagnostics_summary(diagnostics, 0);
    const SourcePlace place = sources_place(sources, summary.first_error_at);
    Outcome outcome = {
        summary.errors,
        place.file == file && place.offset < text.length ? place.offset : text.length, 0};
    VECTOR_EACH(const TracedRange, range, &trace.ranges) {
        outcome.instructions += range->kind == RANGE_INSTRUCTION;
    }
    trace_free(&trace);
    module_free(&module);
    diagnostics_free(diagnostics);
    sources_free(sources);
    return outcome;
}

static Text word_at(const char *start)
{
    const char *end = start;
    while (ascii_is_digit(*end) || ascii_is_letter(*end) || (*end && strchr("_.@$?", *end))) {
        end++;
    }
    return text_between(start, end);
}

/* Whether the line has a jump or call before that place, and no bracket: a direct branch. */
static bool follows_branch(const char *text, const char *place)
{
    const char *start = place;
    while (start > text && start[-1] != '\n') {
        start--;
    }
    bool is_branch = false;
    for (const char *next = start; next < place;) {
        const Text word = word_at(next);
        is_branch |= (mnemonic_info(mnemonic_named(word))->traits & TRAIT_BRANCH) != 0;
        next += word.length ? word.length : 1;
    }
    return is_branch && !memchr(start, '[', (size_t)(place - start));
}

static void add_note(Job *job, const char *format, ...) PRINTF(2, 3);
static void add_note(Job *job, const char *format, ...)
{
    Buffer note = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&note, format, arguments);
    va_end(arguments);
    report_closing_note(job->diagnostics, buffer_text(&note));
    buffer_free(&note);
}

/* Defines the name at the first error, for as long as that cures an error. */
static Outcome add_stand_ins(Job *job, Buffer *text, bool says_so)
{
    Outcome outcome = try_text(job, buffer_text(text));
    for (int trial = 0; outcome.errors && trial < MAX_TRIALS; trial++) {
        const char *start = buffer_string(text);
        const Text name = word_at(start + outcome.error_offset);
        if (!name.length || !follows_branch(start, name.start)) {
            break;
        }
        Buffer longer = {0};
        buffer_printf(&longer, "%s\n%.*s:", start, TEXT_ARGS(name));
        const Outcome next = try_text(job, buffer_text(&longer));
        if (next.errors >= outcome.errors) {
            buffer_free(&longer);
            break;
        }
        if (says_so) {
            add_note(job, "'%.*s' is undefined, so a stand-in is used: a label after the last line",
                     TEXT_ARGS(name));
        }
        buffer_free(text);
        *text = longer;
        outcome = next;
    }
    return outcome;
}

/* The semicolon that starts the line's comment; or the line's end. */
static const char *find_comment(const char *line)
{
    for (char quote = 0; *line && *line != '\n' && (quote || *line != ';'); line++) {
        if (*line == quote) {
            quote = 0;
        } else if (!quote && strchr("'\"`", *line)) {
            quote = *line;
        }
    }
    return line;
}

/* Whether a new line in place of the semicolon gives more instructions, and no error. */
static bool hides_instruction(Job *job, const char *text, const char *semicolon, Outcome as_written)
{
    Buffer split = {0};
    buffer_printf(&split, "%.*s\n%s", (int)(semicolon - text), text, semicolon + 1);
    const Outcome outcome = add_stand_ins(job, &split, false);
    buffer_free(&split);
    return !outcome.errors && outcome.instructions > as_written.instructions;
}

static void note_hidden_instruction(Job *job, const char *text, Outcome as_written)
{
    int trials = 0;
    for (const char *line = text; line && trials < MAX_TRIALS; line = strchr(line, '\n')) {
        line = find_comment(line + (*line == '\n'));
        trials += *line == ';';
        if (*line == ';' && hides_instruction(job, text, line, as_written)) {
            const Text comment = text_trim((Text){line + 1, strcspn(line + 1, "\n")});
            add_note(job,
                     "';' starts a comment, so '%.*s' is not assembled; put each instruction on a "
                     "line of its own",
                     TEXT_ARGS(comment));
            return;
        }
    }
}

const SourceFile *add_snippet(Job *job)
{
    Buffer text = {0};
    buffer_add_text(&text, text_of(job->options->subject));
    note_hidden_instruction(job, job->options->subject, add_stand_ins(job, &text, true));
    const SourceFile *file = sources_add_text(job->sources, "<text>", buffer_text(&text));
    buffer_free(&text);
    return file;
}
