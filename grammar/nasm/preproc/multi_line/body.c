/*
 * A block's lines are stored as plain text, since parameters are substituted as text. To replay
 * them, a frame is pushed on the input stack, and the main loop reads from it as from a file. Each
 * line keeps its offset in the source, so that an error points into the definition.
 */
#include "grammar/nasm/preproc/multi_line/body.h"

#include "grammar/nasm/preproc/table.h"

static void add_line(NasmBody *body, const Line *line)
{
    if (!body->lines.count) {
        body->at = line->at;
    }
    buffer_add_text(&body->text, line->text);
    *VECTOR_ADD(&body->lines) = (NasmBodyLine){(uint32_t)body->text.length, line->at - body->at};
    body->extent = line->at - body->at + (uint32_t)line->text.length;
}

/* Blocks of the same kind nest, so their openers and closers are counted. */
bool nasm_capture_body(Nasm *nasm, NasmBlock block, NasmBody *body)
{
    const Location at = nasm->tokens.items[0].at;
    int depth = 1;
    for (Line line; input_next_line_in_frame(&nasm->input, &line);) {
        nasm_trace_line(nasm, &line, false);
        depth += nasm_nesting_change(line.text, block);
        if (!depth) {
            return true;
        }
        add_line(body, &line);
    }
    input_stop(&nasm->input, at, "%s",
               block == BLOCK_MACRO ? "this %macro has no %endmacro" : "this %rep has no %endrep");
    return false;
}

void nasm_free_body(NasmBody *body)
{
    buffer_free(&body->text);
    VECTOR_FREE(&body->lines);
}

bool nasm_replay_body(Nasm *nasm, NasmReplay *replay, const FrameKind *kind, const char *name,
                      Location at)
{
    const NasmBody *body = replay->body;
    replay->region = input_enter_expansion(&nasm->input, name, body->lines.count ? body->at : at,
                                           body->extent, at);
    if (replay->region == NOWHERE) {
        kind->close(&nasm->input, &replay->frame);
        return false;
    }
    return input_push(&nasm->input, &replay->frame, kind, at);
}

bool nasm_next_body_line(Input *input, Frame *frame, Line *line)
{
    NasmReplay *replay = (NasmReplay *)frame;
    const NasmBody *body = replay->body;
    if (replay->next_line == body->lines.count) {
        return false;
    }
    const NasmBodyLine *next = &body->lines.items[replay->next_line];
    const uint32_t start = replay->next_line++ ? next[-1].end : 0;
    *line = (Line){.text = {buffer_text(&body->text).start + start, next->end - start},
                   .at = replay->region + next->offset};
    return input_count_expansion(input, 0, line->text.length + 1, line->at);
}
