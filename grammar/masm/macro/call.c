/*
 * Expands a macro. A call pushes a frame on the input stack, and each time that the front end asks
 * for a line, the frame joins the next stored pieces with the call's arguments. Expansion is lazy,
 * so an IF or EXITM in the body sees the effect of the lines before it.
 */
#include "grammar/masm/macro/call.h"

#include "grammar/input/conditional_stack.h"
#include "grammar/masm/macro/arguments.h"
#include "grammar/masm/macro/body.h"
#include "grammar/masm/macro/macro.h"
#include "grammar/masm/passes.h"

/* Builds the next line. One with no parameters is returned as it was stored, without a copy. */
static void make_line(MacroExpansion *expansion, Line *line)
{
    const BodyPiece *const first = &expansion->macro->pieces.items[expansion->next_piece];
    const char *const literals = buffer_text(&expansion->macro->text).start;
    const Location start = expansion->start;
    if (first->ends_line && !first->pinned) {
        expansion->next_piece++;
        *line = (Line){.text = {literals + first->text.start, first->text.length},
                       .at = start + first->offset};
        return;
    }
    const char *const arguments = buffer_text(&expansion->arguments.text).start;
    const BufferRange *const values = expansion->arguments.values.items;
    LineBuilder *out = &expansion->line;
    line_builder_clear(out);
    const BodyPiece *piece = first;
    do {
        const bool is_literal = piece->parameter == NO_PARAMETER;
        const BufferRange range = is_literal ? piece->text : values[piece->parameter];
        line_builder_add_piece(
            out, (Text){(is_literal ? literals : arguments) + range.start, range.length},
            start + piece->offset, piece->pinned);
    } while (!piece++->ends_line);
    expansion->next_piece += (uint32_t)(piece - first);
    *line = line_builder_line(out, start + first->offset);
}

/* At the end of its body a repeat block starts again, unless the body has left an IF open. */
static bool next_line(Input *input, Frame *frame, Line *line)
{
    MacroExpansion *expansion = (MacroExpansion *)frame;
    while (expansion->next_piece == expansion->macro->pieces.count) {
        if (!expansion->next_iteration || input->conditions.count > frame->conditions ||
            !input_count_expansion(input, 1, 0, expansion->called_at) ||
            !expansion->next_iteration(expansion)) {
            return false;
        }
        expansion->next_piece = 0;
    }
    make_line(expansion, line);
    return input_count_expansion(input, 0, line->text.length + 1, expansion->called_at);
}

void masm_drop_expansion(MacroExpansion *expansion)
{
    masm_release_macro(expansion->macro);
    *VECTOR_ADD(&expansion->masm->macros.spare_expansions) = expansion;
}

static void close_frame(Input *input, Frame *frame)
{
    (void)input;
    masm_drop_expansion((MacroExpansion *)frame);
}

static const FrameKind expansion_kind = {next_line, close_frame, LINE_EXPANDED, NULL};

/* The lines still count against the limit on expansion, which bounds the time spent here. */
void masm_skip_false_branch(Masm *masm)
{
    Input *input = &masm->pass.input;
    if (!conditions_skipping(input) || input->top->kind != &expansion_kind ||
        masm->program->trace) {
        return;
    }
    MacroExpansion *expansion = (MacroExpansion *)input->top;
    const Macro *macro = expansion->macro;
    uint32_t next = expansion->next_piece;
    size_t skipped = 0;
    for (; next < macro->pieces.count && !macro->pieces.items[next].may_end_branch; next++) {
        skipped += macro->pieces.items[next].text.length + 1;
    }
    expansion->next_piece = next;
    input_count_expansion(input, 0, skipped, expansion->called_at);
}

MacroExpansion *masm_new_expansion(Masm *masm, Macro *macro, Location called_at)
{
    MacroExpansion *expansion =
        masm->macros.spare_expansions.count
            ? masm->macros.spare_expansions.items[--masm->macros.spare_expansions.count]
            : memset(checked_realloc(NULL, sizeof *expansion), 0, sizeof *expansion);
    macro->reference_count++;
    expansion->masm = masm;
    expansion->macro = macro;
    expansion->called_at = called_at;
    expansion->next_piece = 0;
    expansion->result = NULL;
    expansion->next_iteration = NULL;
    expansion->arguments.text.length = expansion->arguments.values.count = 0;
    expansion->items.text.length = expansion->items.values.count = 0;
    return expansion;
}

bool masm_start_expansion(MacroExpansion *expansion)
{
    Input *input = &expansion->masm->pass.input;
    const Macro *macro = expansion->macro;
    expansion->start =
        input_enter_expansion(input, macro->name, macro->at ? macro->at : expansion->called_at,
                              macro->span, expansion->called_at);
    if (expansion->start == NOWHERE) {
        masm_drop_expansion(expansion);
        return false;
    }
    return input_push(input, &expansion->frame, &expansion_kind, expansion->called_at);
}

/* Generates a unique name for a LOCAL: ??0000, ??0001 and so on, in hex. */
static void add_local_name(MacroExpansion *expansion)
{
    enum { MIN_DIGITS = 4 };
    char name[sizeof "??FFFFFFFF"];
    char *first = name + sizeof name;
    for (uint32_t number = expansion->masm->pass.macros.local_names++, digits = 0;
         number || digits < MIN_DIGITS; number >>= 4, digits++) {
        *--first = "0123456789ABCDEF"[number & 0xF];
    }
    *--first = '?';
    *--first = '?';
    masm_add_argument_text(&expansion->arguments, text_between(first, name + sizeof name));
}

bool masm_complete_arguments(MacroExpansion *expansion)
{
    const Macro *macro = expansion->macro;
    MacroArguments *arguments = &expansion->arguments;
    for (uint32_t i = 0; i < macro->formal_count; i++) {
        const MacroParameter *parameter = &macro->parameters.items[i];
        if (i == arguments->values.count) {
            masm_add_argument_text(arguments, text_of(""));
        }
        BufferRange *value = &arguments->values.items[i];
        if (!value->length && parameter->required) {
            masm_error(expansion->masm, expansion->called_at, "%s needs an argument for '%.*s'",
                       macro->name, TEXT_ARGS(range_text(&macro->text, parameter->name)));
            return false;
        }
        if (!value->length && parameter->default_value.length) {
            *value =
                (BufferRange){(uint32_t)arguments->text.length, parameter->default_value.length};
            buffer_add_text(&arguments->text, range_text(&macro->text, parameter->default_value));
        }
    }
    arguments->values.count = macro->formal_count;
    while (arguments->values.count < macro->parameters.count) {
        add_local_name(expansion);
    }
    return true;
}

/* The first expansion from this frame down, passing over include files. */
static MacroExpansion *expansion_from(Frame *frame)
{
    while (frame && frame->kind != &expansion_kind) {
        frame = frame->below;
    }
    return (MacroExpansion *)frame;
}

MacroExpansion *masm_current_expansion(const Masm *masm)
{
    return expansion_from(masm->pass.input.top);
}

MacroExpansion *masm_enclosing_expansion(const MacroExpansion *expansion)
{
    return expansion_from(expansion->frame.below);
}

static void warn_of_extra_arguments(const MacroExpansion *expansion)
{
    const Macro *macro = expansion->macro;
    const MacroArguments *arguments = &expansion->arguments;
    if (arguments->values.count > macro->formal_count &&
        arguments->values.items[macro->formal_count].length) {
        report_warning(expansion->masm->program->diagnostics, WARNING_LAX, expansion->called_at,
                       "%s takes %u argument%s, and the rest are ignored", macro->name,
                       macro->formal_count, macro->formal_count == 1 ? "" : "s");
    }
}

static bool read_arguments(MacroExpansion *expansion, const Line *line, Text list)
{
    const Macro *macro = expansion->macro;
    uint32_t last = macro->formal_count - 1;
    bool is_vararg = macro->formal_count && macro->parameters.items[last].is_vararg;
    return masm_split_arguments(expansion->masm, line, list, is_vararg ? last : NO_PARAMETER,
                                &expansion->arguments);
}

static bool enter_macro(MacroExpansion *expansion, const Line *line, Text list)
{
    if (read_arguments(expansion, line, list)) {
        warn_of_extra_arguments(expansion);
        if (masm_complete_arguments(expansion)) {
            return masm_start_expansion(expansion);
        }
    }
    masm_drop_expansion(expansion);
    return false;
}

void masm_call_macro(Masm *masm, Macro *macro, const Line *line, Text arguments, Location at)
{
    if (macro->built_in) {
        masm_error(masm, at, "%s is a function: its arguments go in parentheses", macro->name);
    } else {
        enter_macro(masm_new_expansion(masm, macro, at), line, arguments);
    }
}

bool masm_call_function(Masm *masm, Macro *macro, const Line *line, Text arguments, Location at,
                        Buffer *result)
{
    const Frame *floor = masm->pass.input.top;
    MacroExpansion *expansion = masm_new_expansion(masm, macro, at);
    if (macro->built_in) {
        bool done = read_arguments(expansion, line, arguments) &&
                    macro->built_in(masm, &expansion->arguments, at, result);
        masm_drop_expansion(expansion);
        return done;
    }
    expansion->result = result;
    /* A function sees no argument after a final comma, so its VARARG does not end in one. */
    if (arguments.length && text_end(arguments)[-1] == ',' &&
        (arguments.length == 1 || text_end(arguments)[-2] != '!')) {
        arguments.length--;
    }
    if (!enter_macro(expansion, line, arguments)) {
        return false;
    }
    masm_read_lines(masm, floor);
    return !masm->pass.input.stopped;
}
