/*
 * %rep records its body once, and pushes one input frame that rewinds at the end of each iteration.
 * %exitrep ends that frame, though a macro called from it runs to its own end first.
 */
#include "grammar/nasm/preproc/multi_line/repeat.h"

#include "grammar/nasm/preproc/multi_line/body.h"
#include "grammar/nasm/preproc/table.h"
#include "grammar/nasm/syntax/syntax_errors.h"

typedef struct {
    NasmReplay replay;
    NasmBody body;
    int64_t remaining; /* iterations after this one */
    Location at;
    bool exited; /* by an %exitrep in a frame above this one */
} RepFrame;

/*
 * All iterations share their source locations, so an error in the body is reported once. An
 * iteration that leaves an %if open is the last.
 */
static bool next_repeated_line(Input *input, Frame *frame, Line *line)
{
    RepFrame *repeat = (RepFrame *)frame;
    if (repeat->exited) {
        input_leave(input, frame);
        return false;
    }
    if (repeat->replay.next_line == repeat->body.lines.count && repeat->remaining &&
        input->conditions.count <= frame->conditions &&
        input_count_expansion(input, 1, 0, repeat->at)) {
        repeat->remaining--;
        repeat->replay.next_line = 0;
    }
    return nasm_next_body_line(input, frame, line);
}

static void close_repeat(Input *input, Frame *frame)
{
    (void)input;
    nasm_free_body(&((RepFrame *)frame)->body);
    checked_free(frame);
}

static const FrameKind repeat_kind = {next_repeated_line, close_repeat, LINE_EXPANDED, NULL};

void nasm_repeat(Nasm *nasm)
{
    const Location at = nasm->tokens.items[0].at;
    int64_t count;
    NasmBody body = {0};
    if (nasm_directive_value(nasm, SPECULATE_NUMBER, &count) && count < 0) {
        report_warning(nasm->program->diagnostics, WARNING_IGNORED, at,
                       "the count is %lld, so nothing is repeated", (long long)count);
    }
    if (!nasm_capture_body(nasm, BLOCK_REPEAT, &body) || count <= 0) {
        nasm_free_body(&body);
        return;
    }
    RepFrame *repeat = checked_realloc(NULL, sizeof *repeat);
    *repeat =
        (RepFrame){.replay.body = &repeat->body, .body = body, .remaining = count - 1, .at = at};
    nasm_replay_body(nasm, &repeat->replay, &repeat_kind, "%rep", at);
}

void nasm_exit_repeat(Nasm *nasm)
{
    Frame *frame = nasm->input.top;
    while (frame && frame->kind != &repeat_kind) {
        frame = frame->below;
    }
    if (!frame) {
        nasm_fail(nasm, nasm->tokens.items[0].at, "%%exitrep belongs within a %%rep");
    } else if (frame == nasm->input.top) {
        input_leave(&nasm->input, frame);
    } else {
        ((RepFrame *)frame)->exited = true;
    }
}
