/*
 * The input stack, as a linked list of frames; its limits; and the kind of frame that reads a file.
 */
#include "grammar/input/input.h"

#include "src/ir/trace_builder.h"
#include "src/support/limits.h"

static bool next_file_line(Input *input, Frame *frame, Line *line)
{
    (void)input;
    return take_file_line((FileFrame *)frame, line);
}

static void close_file(Input *input, Frame *frame)
{
    (void)input;
    checked_free(frame);
}

static char peek_file(Frame *frame)
{
    const FileFrame *file = (const FileFrame *)frame;
    return (char)(file->unread.length ? *file->unread.start : 0);
}

const FrameKind file_frame_kind = {next_file_line, close_file, LINE_READ, peek_file};

void input_stop(Input *input, Location at, const char *format, ...)
{
    Buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    if (!input->stopped) {
        report_fatal(input->program->diagnostics, at, "%s", buffer_string(&message));
    }
    buffer_free(&message);
    input->stopped = true;
}

static uint32_t *depth_for(Input *input, const FrameKind *kind)
{
    return kind->origin == LINE_READ ? &input->include_depth : &input->macro_depth;
}

bool input_push(Input *input, Frame *frame, const FrameKind *kind, Location at)
{
    bool is_file = kind->origin == LINE_READ;
    uint32_t limit = is_file ? LIMIT_INCLUDE_DEPTH + 1 : LIMIT_MACRO_DEPTH; /* 1 is the main file */
    *frame = (Frame){kind, input->top, input->conditions.count, false};
    if (*depth_for(input, kind) == limit) {
        input_stop(input, at, "%s are nested deeper than the limit of %d",
                   is_file ? "includes" : "macros",
                   is_file ? LIMIT_INCLUDE_DEPTH : LIMIT_MACRO_DEPTH);
        kind->close(input, frame);
        return false;
    }
    ++*depth_for(input, kind);
    input->top = frame;
    return true;
}

Location input_enter_file(Input *input, const SourceFile *file, Location included_at)
{
    input->included_bytes += file->text.length;
    Location start = input->included_bytes <= LIMIT_SOURCE_BYTES
                         ? sources_enter_file(input->program->sources, file, included_at)
                         : NOWHERE;
    if (start == NOWHERE) {
        input_stop(input, included_at,
                   "the source, with its includes, is larger than the limit of 1 GiB");
    }
    return included_at == NOWHERE || input_count_expansion(input, 1, 0, included_at) ? start
                                                                                     : NOWHERE;
}

bool input_push_file(Input *input, const SourceFile *file, Location included_at)
{
    Location start = input_enter_file(input, file, included_at);
    if (start == NOWHERE) {
        return false;
    }
    FileFrame *frame = checked_realloc(NULL, sizeof *frame);
    *frame = (FileFrame){.unread = file->text, .at = start};
    return input_push(input, &frame->frame, &file_frame_kind, included_at);
}

static void report_too_much_text(Input *input, Location at)
{
    input_stop(input, at, "macros and repeats have made more text than the limit of %d MiB",
               LIMIT_EXPANDED_BYTES >> 20);
}

Location input_enter_expansion(Input *input, const char *name, Location body, size_t length,
                               Location called_at)
{
    if (!input_count_expansion(input, 1, 0, called_at)) {
        return NOWHERE;
    }
    Location start =
        sources_enter_expansion(input->program->sources, name, body, length, called_at);
    if (start == NOWHERE) {
        report_too_much_text(input, called_at);
    }
    return start;
}

bool input_count_expansion(Input *input, uint32_t expansions, size_t bytes, Location at)
{
    input->expansions += expansions;
    input->expanded_bytes += bytes;
    if (input->expansions > LIMIT_EXPANSIONS) {
        input_stop(input, at, "macros and repeats have passed the limit of %d million expansions",
                   LIMIT_EXPANSIONS / (1000 * 1000));
    } else if (input->expanded_bytes > LIMIT_EXPANDED_BYTES) {
        report_too_much_text(input, at);
    }
    return !input->stopped;
}

static void pop(Input *input)
{
    Frame *frame = input->top;
    input->top = frame->below;
    --*depth_for(input, frame->kind);
    frame->kind->close(input, frame);
}

bool input_next_line_in_frame(Input *input, Line *line)
{
    Frame *frame = input->top;
    if (!frame || frame->finished || input->stopped) {
        return false;
    }
    if (frame->kind->next_line(input, frame, line)) {
        return true;
    }
    frame->finished = true;
    return false;
}

/* A macro must close each IF that it opens. An included file may leave one to its includer. */
static void close_conditions(Input *input, const Frame *frame)
{
    if (input->conditions.count > frame->conditions &&
        (frame->kind->origin != LINE_READ || !frame->below)) {
        report_error(input->program->diagnostics, VECTOR_LAST(&input->conditions)->at,
                     "this conditional block is never closed: its ENDIF is missing");
        input->conditions.count = frame->conditions;
    }
}

bool input_next_line_of_any_frame(Input *input, const Frame *floor, Line *line)
{
    input->stopped |= diagnostics_full(input->program->diagnostics);
    while (input->top != floor && !input->stopped) {
        if (input_next_line_in_frame(input, line)) {
            return true;
        }
        if (!input->stopped) {
            close_conditions(input, input->top);
            pop(input);
        }
    }
    return false;
}

void input_leave(Input *input, Frame *frame)
{
    for (Frame *above = input->top; above != frame->below; above = above->below) {
        above->finished = true;
    }
    if (input->conditions.count > frame->conditions) {
        input->conditions.count = frame->conditions;
    }
}

void input_end(Input *input)
{
    for (Frame *frame = input->top; frame; frame = frame->below) {
        frame->finished = true;
    }
    input->conditions.count = 0;
}

/* Whether the frame has just read that text from a file, and nothing has rewritten it. */
static bool is_in_file(const Frame *frame, Text line)
{
    return frame->kind == &file_frame_kind &&
           (uintptr_t)((const FileFrame *)frame)->unread.start - (uintptr_t)text_end(line) <=
               strlen("\r\n");
}

void input_trace_line(const Input *input, const Line *line, ListingState listing, bool skipped)
{
    if (input->program->trace) {
        trace_line(input->program,
                   &(TracedLine){
                       .text = line->text,
                       .at = line->at,
                       .depth = (uint16_t)(input->include_depth + input->macro_depth - 1),
                       .origin = input->top->kind->origin,
                       .listing = listing,
                       .skipped = skipped,
                   },
                   is_in_file(input->top, line->text));
    }
}

void input_free(Input *input)
{
    while (input->top) {
        pop(input);
    }
    VECTOR_FREE(&input->conditions);
}
