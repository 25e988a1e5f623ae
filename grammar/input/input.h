/*
 * The input stack, where a front end gets its lines. The main file is at the bottom. An INCLUDE or
 * a macro call pushes a frame, lines come from the top frame until it runs out, and then it is
 * popped. Each macro language defines its own kinds of frame.
 *
 * The limits on depth and on the amount of expansion are enforced here, so that a macro that calls
 * itself for ever ends in an error.
 */
#ifndef AS386_GRAMMAR_INPUT_INPUT_H
#define AS386_GRAMMAR_INPUT_INPUT_H

#include "grammar/input/line_builder.h"
#include "src/ir/program.h"

typedef struct Input Input;
typedef struct Frame Frame;

/* The methods of one kind of frame: a file, a macro expansion, a repeat block. */
typedef struct {
    bool (*next_line)(Input *input, Frame *frame, Line *line); /* false at its end */
    void (*close)(Input *input, Frame *frame);                 /* frees the frame too */
    LineOrigin origin; /* LINE_READ counts as an include, the others as macros */
    /* The first character of its next line, or 0. It may be NULL for a kind that cannot tell. */
    char (*peek)(Frame *frame);
} FrameKind;

/* What all frames share. It is the first member of each kind's own struct, like a base class. */
struct Frame {
    const FrameKind *kind;
    Frame *below;
    uint32_t conditions; /* how many IFs were open when it was pushed */
    bool finished;       /* gives no more lines, as after EXITM */
};

/* The frame that reads a file. It is declared here so that reading a line can be inlined. */
typedef struct {
    Frame frame;
    Text unread;
    Location at; /* of `unread` */
} FileFrame;

extern const FrameKind file_frame_kind;

typedef enum SMALL {
    BRANCH_TAKEN,   /* the current branch is being assembled */
    BRANCH_PENDING, /* skipping; no branch has been taken, so a later one may be */
    BRANCH_DONE,    /* skipping to ENDIF: a branch was taken, or the whole IF is being skipped */
} BranchState;

/* An IF whose ENDIF has not been reached. See conditional_stack.h. */
typedef struct {
    Location at;
    BranchState state;
    bool had_else;
    uint8_t tag; /* for the front end's own use */
} Conditional;

/* Zeroed, with its program set, it is empty. */
struct Input {
    Program *program;
    Frame *top;
    uint32_t include_depth;
    uint32_t macro_depth;
    uint32_t expansions;
    size_t expanded_bytes;
    size_t included_bytes;
    VECTOR(Conditional) conditions;
    /* NASM's order: try the current folder and -I before the including file's folder. */
    bool current_folder_first;
    bool stopped; /* by a limit, by END, or by too many errors */
};

/* False, with the frame closed and an error at `at`, if that would nest too deep. */
bool input_push(Input *input, Frame *frame, const FrameKind *kind, Location at);
bool input_push_file(Input *input, const SourceFile *file, Location included_at);
/* Opens a file's region and counts it against the limits, for a frame that reads it its own way. */
Location input_enter_file(Input *input, const SourceFile *file, Location included_at);
/* The same for an expansion. Both give NOWHERE after an error. */
Location input_enter_expansion(Input *input, const char *name, Location body, size_t length,
                               Location called_at);
/* Counts expansions and their text against the limits. False, after an error, past a limit. */
bool input_count_expansion(Input *input, uint32_t expansions, size_t bytes, Location at);
/* Reports a fatal error, after which nothing more is read. */
void input_stop(Input *input, Location at, const char *format, ...) PRINTF(3, 4) COLD;

/* Gives the next line, without its LF or CR LF. False at the end of the file. */
static inline bool take_file_line(FileFrame *file, Line *line)
{
    const Text unread = file->unread;
    if (!unread.length) {
        return false;
    }
    const char *newline = memchr(unread.start, '\n', unread.length);
    const size_t length = newline ? (size_t)(newline - unread.start) : unread.length;
    const size_t taken = newline ? length + 1 : length;
    *line = (Line){.text = {unread.start, length}, .at = file->at};
    line->text.length -= length && unread.start[length - 1] == '\r';
    file->unread = text_after(unread, taken);
    file->at += (Location)taken;
    return true;
}

/* Passes over the lines that start with ";", which come in blocks, if a file is being read. */
static inline void input_skip_comment_block(Input *input)
{
    if (input->top->kind != &file_frame_kind) {
        return;
    }
    FileFrame *file = (FileFrame *)input->top;
    const char *next = file->unread.start;
    const char *end = text_end(file->unread);
    for (const char *newline = NULL;
         next < end && *next == ';' && (newline = memchr(next, '\n', (size_t)(end - next)));) {
        next = newline + 1;
    }
    file->at += (Location)(next - file->unread.start);
    file->unread = text_between(next, end);
}

/* The general case of input_next_line: it also pops the frames that have run out. */
bool input_next_line_of_any_frame(Input *input, const Frame *floor, Line *line);

/*
 * The next line from any frame above `floor`; NULL means the whole stack. Most lines come from a
 * file, and many are only comments, so those are read without a call.
 */
static inline bool input_next_line(Input *input, const Frame *floor, Line *line)
{
    Frame *top = input->top;
    const bool reads_file = top != floor && top->kind == &file_frame_kind && !top->finished &&
                            !input->stopped && !diagnostics_full(input->program->diagnostics);
    return (reads_file && take_file_line((FileFrame *)top, line)) ||
           input_next_line_of_any_frame(input, floor, line);
}

/* The next line of the top frame alone, as for the body of a macro. */
bool input_next_line_in_frame(Input *input, Line *line);
/* Ends the frames down to and including this one, with the conditions that they opened. */
void input_leave(Input *input, Frame *frame);
/* Ends every frame, as END does, and with them the conditions. */
void input_end(Input *input);
/* Starts the top frame's line in the trace, if there is one. */
void input_trace_line(const Input *input, const Line *line, ListingState listing, bool skipped);
void input_free(Input *input);

#endif
