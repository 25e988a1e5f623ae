/*
 * The library's working calls. Each one becomes a command line, so the library has every option
 * that the command has:
 *
 *   as386_assemble(context, "t.asm", source, size, "-f elf")      as386 -f elf -- t.asm
 *   as386_decode(context, "\x8B\xC3", 2, NULL)                    as386 --decode 8BC3
 *
 * src/cli parses that and runs the job. The result keeps the job, and points into it.
 */
#include "src/cli/explain_tasks.h"
#include "src/cli/tasks.h"
#include "src/explain/html.h"
#include "src/library/caller_host.h"
#include "src/library/lines.h"
#include "src/library/messages.h"
#include "src/support/utf8.h"

typedef struct {
    as386_result public; /* first, so that the caller's pointer leads back here */
    Arena arena;
    Options options;
    Job job; /* not started if the options were wrong */
    Buffer message_text;
    Buffer page_data;
} LibraryResult;

/* One call. Its command line is `arguments`, then `decoded` and `options`. */
typedef struct {
    CallerFiles caller;
    unsigned wanted;
    const char *const *arguments;
    size_t argument_count;
    const Text *decoded; /* or NULL */
    const char *options;
    LibraryResult *result;
} LibraryCall;

static const as386_message no_memory_message = {.severity = AS386_ERROR, .text = "out of memory"};
static const as386_result no_memory = {.status = AS386_NO_MEMORY,
                                       .messages = &no_memory_message,
                                       .message_text = "as386: error: out of memory\n"};

/* ---- The command line ---- */

static void add_word(Arena *arena, Strings *words, Text word)
{
    const char *copy = arena_string(arena, word.start, word.length);
    *VECTOR_ADD(words) = copy;
}

static void add_hex(Arena *arena, Strings *words, Text bytes)
{
    Buffer hex = {0};
    for (size_t i = 0; i < bytes.length; i++) {
        buffer_printf(&hex, "%02X", (uint8_t)bytes.start[i]);
    }
    add_word(arena, words, buffer_text(&hex));
    buffer_free(&hex);
}

/* White space ends a word, except within quotes. False if a quote is not closed. */
static bool add_options(Arena *arena, Strings *words, const char *options)
{
    static const char spaces[] = " \t\r\n";
    Buffer word = {0};
    char quote = '\0';
    for (const char *c = options + strspn(options, spaces); *c; c += strspn(c, spaces)) {
        for (word.length = 0; *c && (quote || !strchr(spaces, *c)); c++) {
            if (*c == quote) {
                quote = '\0';
            } else if (!quote && strchr("'\"", *c)) {
                quote = *c;
            } else {
                buffer_add_char(&word, *c);
            }
        }
        add_word(arena, words, buffer_text(&word));
    }
    buffer_free(&word);
    return !quote;
}

static bool check_arguments(const LibraryCall *call, Buffer *error)
{
    bool is_null = call->decoded && !call->decoded->start && call->decoded->length;
    for (size_t i = 0; i < call->argument_count && !is_null; i++) {
        is_null = !call->arguments || !call->arguments[i];
    }
    if (is_null) {
        buffer_printf(error, "an argument is NULL");
    }
    return !is_null && check_inputs(&call->caller, error);
}

static bool make_command_line(const LibraryCall *call, Strings *words, Strings *files,
                              Buffer *error)
{
    Arena *arena = &call->result->arena;
    for (size_t i = 0; i < call->argument_count; i++) {
        add_word(arena, words, text_of(call->arguments[i]));
    }
    if (call->decoded) {
        add_hex(arena, words, *call->decoded);
    }
    if (call->options && !add_options(arena, words, call->options)) {
        buffer_printf(error, "a quote in the options is not closed");
        return false;
    }
    for (size_t i = 0; i < call->caller.input_count; i++) {
        add_word(arena, files, text_of(call->caller.inputs[i].name));
    }
    return true;
}

/* ---- The result ---- */

static void report_bad_options(LibraryResult *result, Text error)
{
    const as386_message message = {.severity = AS386_ERROR,
                                   .text = arena_string(&result->arena, error.start, error.length)};
    result->public.status = AS386_BAD_OPTIONS;
    result->public.messages = arena_copy(&result->arena, &message, sizeof message);
    buffer_printf(&result->message_text, "as386: error: ");
    buffer_add_printable(&result->message_text, error, 0);
    buffer_add_char(&result->message_text, '\n');
}

static const as386_output *output_named(const as386_output *output, const char *name)
{
    while (output && (!name || strcmp(output->name, name) != 0)) {
        output = output->next;
    }
    return output;
}

static void gather_outputs(LibraryResult *result)
{
    size_t count = 0;
    const Output *outputs = job_outputs(&result->job, &count);
    result->public.outputs = list_outputs(&result->arena, outputs, count);
    const as386_output *output = output_named(result->public.outputs, result->options.output);
    if (!output && result->options.task != TASK_ASSEMBLE) {
        output = output_named(result->public.outputs, "-");
    }
    /* After an error only the reports are left, and one of them may have the output's name. */
    if (output && (result->options.task != TASK_ASSEMBLE || !job_failed(&result->job))) {
        result->public.bytes = output->bytes;
        result->public.size = output->size;
    }
}

static void gather_wanted(LibraryResult *result, unsigned wanted)
{
    const Job *job = &result->job;
    const TracedProgram program = traced_program(job);
    if (wanted & AS386_WANT_LINES) {
        result->public.lines =
            job->options->task == TASK_DECODE
                ? list_decoded_lines(&result->arena, decoding_machine(job), &job->decoded)
                : list_lines(&result->arena, &program);
    }
    if (wanted & AS386_WANT_PAGE_DATA) {
        Buffer messages = {0};
        diagnostics_render(job->diagnostics, false, &messages);
        write_page_data(&result->page_data, &program, buffer_text(&messages));
        buffer_free(&messages);
        result->public.page_data = buffer_string(&result->page_data);
    }
}

static void run_job(LibraryResult *result, const Host *host, unsigned wanted)
{
    Job *job = &result->job;
    result->options.keeps_trace = wanted != 0;
    job_start(job, &result->options, host);
    run_task(job);
    job_finish(job, &result->message_text);
    result->public.status = job_failed(job) ? AS386_ERRORS : AS386_OK;
    result->public.messages = list_messages(&result->arena, job->sources, job->diagnostics);
    result->public.syntax = job->syntax;
    gather_outputs(result);
    gather_wanted(result, wanted);
}

static void answer(void *state)
{
    LibraryCall *call = state;
    LibraryResult *result = call->result = checked_zeroed(sizeof *result);
    const Host host = host_for(&call->caller);
    Strings words = {0};
    Strings files = {0};
    Buffer error = {0};
    if (check_arguments(call, &error) && make_command_line(call, &words, &files, &error) &&
        options_parse(&words, &files, &host, &result->options, &error)) {
        run_job(result, &host, call->wanted | call->caller.context->wanted);
    } else {
        report_bad_options(result, buffer_text(&error));
    }
    result->public.message_text = buffer_string(&result->message_text);
    buffer_free(&error);
    VECTOR_FREE(&words);
    VECTOR_FREE(&files);
}

static const as386_result *run(const as386_context *context, LibraryCall call)
{
    call.caller.context = context;
    return context && heap_guard(answer, &call) ? &call.result->public : &no_memory;
}

void as386_result_free(const as386_result *result)
{
    if (!result || result == &no_memory) {
        return;
    }
    LibraryResult *whole = (LibraryResult *)result;
    if (result->status != AS386_BAD_OPTIONS) {
        job_free(&whole->job);
    }
    options_free(&whole->options);
    buffer_free(&whole->message_text);
    buffer_free(&whole->page_data);
    arena_free(&whole->arena);
    checked_free(whole);
}

/* ---- The calls ---- */

const as386_result *as386_assemble(as386_context *context, const char *name, const char *source,
                                   size_t size, const char *options)
{
    return as386_link(context, &(as386_file){name, source, size}, 1, options);
}

const as386_result *as386_link(as386_context *context, const as386_file *inputs, size_t count,
                               const char *options)
{
    const char *const arguments[] = {"as386"};
    return run(context, (LibraryCall){.caller = {.inputs = inputs, .input_count = count},
                                      .arguments = arguments,
                                      .argument_count = COUNT_OF(arguments),
                                      .options = options});
}

const as386_result *as386_explain(as386_context *context, const char *text, const char *options)
{
    const char *const arguments[] = {"as386", "--explain", text};
    return run(context, (LibraryCall){.wanted = AS386_WANT_LINES,
                                      .arguments = arguments,
                                      .argument_count = COUNT_OF(arguments),
                                      .options = options});
}

const as386_result *as386_decode(as386_context *context, const void *bytes, size_t size,
                                 const char *options)
{
    const char *const arguments[] = {"as386", "--decode"};
    return run(context, (LibraryCall){.wanted = AS386_WANT_LINES,
                                      .arguments = arguments,
                                      .argument_count = COUNT_OF(arguments),
                                      .decoded = &(Text){bytes, size},
                                      .options = options});
}

const as386_result *as386_run(as386_context *context, int count, char *const *arguments)
{
    return run(context, (LibraryCall){.arguments = (const char *const *)arguments,
                                      .argument_count = count > 0 ? (size_t)count : 0});
}
