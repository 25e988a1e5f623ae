/*
 * Reads the body of a macro or repeat block, and cuts each line into literal text and parameters
 * (see macro.h), so that a call need not search for names. The lines are not parsed. They are only
 * examined for the directives that nest, to find the matching ENDM, and for LOCAL and EXITM.
 */
#include "grammar/masm/macro/body.h"

#include "grammar/masm/directives/table.h"
#include "grammar/masm/macro/macro.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/classify.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/text_cursor.h"

Macro *masm_new_macro(const char *name)
{
    Macro *macro = checked_realloc(NULL, sizeof *macro);
    *macro = (Macro){.name = name, .reference_count = 1};
    return macro;
}

void masm_release_macro(Macro *macro)
{
    if (macro && --macro->reference_count == 0) {
        buffer_free(&macro->text);
        VECTOR_FREE(&macro->parameters);
        VECTOR_FREE(&macro->pieces);
        checked_free(macro);
    }
}

static BufferRange store(Macro *macro, Text text)
{
    size_t start = macro->text.length;
    buffer_add_text(&macro->text, text);
    return range_from(&macro->text, start);
}

static void take_default(Text *rest, Macro *macro, MacroParameter *parameter)
{
    *rest = text_skip_blanks(*rest);
    size_t length = starts_with(*rest, '<') ? masm_bracketed_length(*rest) : 0;
    size_t start = macro->text.length;
    if (length) {
        masm_add_unbracketed(&macro->text, (Text){rest->start, length});
    } else {
        length = masm_text_until(*rest, ",;").length;
        buffer_add_text(&macro->text, text_trim((Text){rest->start, length}));
    }
    parameter->default_value = range_from(&macro->text, start);
    *rest = text_after(*rest, length);
}

bool masm_take_parameter(Masm *masm, const Line *line, Text *rest, Macro *macro)
{
    enum { REQUIRED, TAKES_REST };
    static const Choice tags[] = {{"REQ", REQUIRED}, {"VARARG", TAKES_REST}, {NULL, 0}};
    Text name = masm_take_word(rest);
    if (!name.length || ascii_is_digit(*name.start)) {
        masm_error(masm, line_location_of(line, name), "a parameter's name is missing here");
        return false;
    }
    MacroParameter parameter = {.name = store(macro, name)};
    if (masm_take_char(rest, ':')) {
        int tag = 0;
        if (masm_take_char(rest, '=')) {
            take_default(rest, macro, &parameter);
        } else if (masm_choose_or_report(
                       masm, tags, masm_take_name(rest), line_location_of(line, name),
                       "what follows a parameter's colon, if not =default,", &tag)) {
            parameter.required = tag == REQUIRED;
            parameter.is_vararg = tag == TAKES_REST;
        }
    }
    *VECTOR_ADD(&macro->parameters) = parameter;
    macro->formal_count = macro->parameters.count;
    return true;
}

/* The line that is being cut into pieces. */
typedef struct {
    Masm *masm;
    Macro *macro;
    const Line *line;
    const char *done; /* the text before this is already in pieces */
} LineCutter;

static void add_piece(LineCutter *cutter, Text text, uint32_t parameter)
{
    Macro *macro = cutter->macro;
    Location at = line_location_of(cutter->line, text);
    macro->at = macro->at ? macro->at : cutter->line->at;
    /*
     * A line that another macro has rewritten no longer matches its source column by column, and
     * may even have a location far from the body. Its pieces are pinned to one location each.
     */
    /* Comments and blank lines are not stored, so a piece may be some way past the last one. */
    const size_t farthest = macro->span + 2 * macro->text.length + UINT16_MAX;
    bool in_order = at >= macro->at && at - macro->at <= farthest;
    BodyPiece piece = {.parameter = parameter, .offset = in_order ? at - macro->at : macro->span};
    piece.pinned = cutter->line->piece_count || !in_order || parameter != NO_PARAMETER;
    piece.text = store(macro, text);
    uint32_t end = piece.offset + (piece.pinned ? 0 : piece.text.length);
    macro->span = end > macro->span ? end : macro->span;
    *VECTOR_ADD(&macro->pieces) = piece;
}

static uint32_t parameter_named(const LineCutter *cutter, Text name)
{
    const Macro *macro = cutter->macro;
    bool exact = cutter->masm->program->symbols.case_sensitive;
    for (uint32_t i = 0; i < macro->parameters.count; i++) {
        Text formal = range_text(&macro->text, macro->parameters.items[i].name);
        if (exact ? text_equal(formal, name) : text_equal_folded(formal, name)) {
            return i;
        }
    }
    return NO_PARAMETER;
}

/*
 * If the name is a parameter, ends the literal text before it and adds a piece for it. An "&" on
 * either side joins it to its neighbour and is dropped, as in err&num. In a quoted string, a name
 * is a parameter only if it has such an "&".
 */
static void cut_at_name(LineCutter *cutter, Text name, bool quoted)
{
    const char *end = text_end(name);
    bool joined_before = name.start > cutter->line->text.start && name.start[-1] == '&';
    bool joined_after = end < text_end(cutter->line->text) && *end == '&';
    uint32_t parameter =
        !quoted || joined_before || joined_after ? parameter_named(cutter, name) : NO_PARAMETER;
    if (parameter == NO_PARAMETER) {
        return;
    }
    /* Under MASM 5's rules a leading "&" stays in the body, for the expansion to deal with. */
    bool keeps_ampersand = !quoted && cutter->masm->pass.dialect.old_macros;
    bool drops_ampersand = joined_before && name.start > cutter->done && !keeps_ampersand;
    const char *before = drops_ampersand ? name.start - 1 : name.start;
    if (before > cutter->done) {
        add_piece(cutter, text_between(cutter->done, before), NO_PARAMETER);
    }
    add_piece(cutter, (Text){name.start, 0}, parameter);
    cutter->done = end + joined_after;
}

/*
 * MASM 5 drops one "&" from each run of them, even with no parameter beside it. That is why a
 * nested macro is written with "&&".
 */
static void strip_ampersand(LineCutter *cutter, Text run)
{
    bool is_first = run.start == cutter->line->text.start || run.start[-1] != '&';
    if (is_first && run.start >= cutter->done) {
        add_piece(cutter, text_between(cutter->done, run.start), NO_PARAMETER);
        cutter->done = run.start + 1;
    }
}

static void cut_code(LineCutter *cutter, Text code)
{
    const char *string_end = code.start;
    for (Text rest = text_skip_blanks(code); rest.length; rest = text_skip_blanks(rest)) {
        if (is_name_part(*rest.start)) {
            Text name = masm_take_name(&rest);
            cut_at_name(cutter, name, name.start < string_end);
            continue;
        }
        if (is_escape(rest) && rest.start >= string_end) {
            rest = text_after(rest, 1);
        } else if (is_quote(*rest.start) && rest.start >= string_end) {
            string_end = rest.start + masm_string_length(rest);
        }
        if (*rest.start == '&' && rest.start >= string_end &&
            cutter->masm->pass.dialect.old_macros) {
            strip_ampersand(cutter, rest);
        }
        rest = text_after(rest, 1);
    }
}

/* A comment is stored only if there is a trace to list it in, and never if it starts with ";;". */
static void cut_line(Masm *masm, Macro *macro, const Line *line)
{
    LineCutter cutter = {masm, macro, line, line->text.start};
    const Text code = masm_text_until(line->text, ";");
    if (macro->parameters.count || memchr(code.start, '&', code.length)) {
        cut_code(&cutter, code);
    }
    Text comment = text_after(line->text, code.length);
    bool is_private = comment.length > 1 && comment.start[1] == ';';
    bool is_shown = masm->program->trace && !is_private;
    add_piece(&cutter, text_between(cutter.done, text_end(is_shown ? line->text : code)),
              NO_PARAMETER);
    VECTOR_LAST(&macro->pieces)->ends_line = true;
}

static const Directive *take_directive(const Masm *masm, Text *rest)
{
    const Text word = masm_take_word(rest);
    return word.length
               ? masm_directive_named(masm, symbols_find(&masm->program->symbols, NULL, word))
               : NULL;
}

/* The start of a line that is being stored. */
typedef struct {
    const Directive *first;     /* what its first word names, or NULL */
    size_t first_end;           /* the column after that word */
    const Directive *directive; /* what the line would run, or NULL */
    Text operands;              /* of `directive` */
} LineHead;

/*
 * The directive may be the first word (REPT 3), or follow a label or a name (inner&x MACRO). A
 * first word that looks like a directive is a name if MACRO follows it.
 */
static FLATTENED LineHead read_head(const Masm *masm, Text text)
{
    Text rest = text;
    masm_take_char(&rest, '%');
    const Text words = rest = text_skip_blanks(rest);
    const Directive *first = take_directive(masm, &rest);
    LineHead head = {first, text.length - rest.length, first, rest};
    if (first && !starts_with(rest, '&') && !starts_with(rest, ':') &&
        !(first->flags & TAKES_NAME) &&
        ((first->flags & FREE_TEXT) || !text_is(masm_take_name(&rest), "MACRO"))) {
        return head;
    }
    head.operands = text_after(words, masm_text_until(words, " \t:;").length);
    const bool after_label = masm_take_char(&head.operands, ':');
    const Directive *second = take_directive(masm, &head.operands);
    head.directive = second && (after_label || (second->flags & TAKES_NAME)) ? second : NULL;
    return head;
}

/* Unless a line's first word lies wholly in literal text, an argument could make it any word. */
static FLATTENED void store_line(Masm *masm, Macro *macro, const Line *line, const LineHead *head)
{
    const uint32_t index = macro->pieces.count;
    cut_line(masm, macro, line);
    BodyPiece *piece = &macro->pieces.items[index];
    piece->may_end_branch = (head->first && (head->first->flags & RUNS_WHEN_SKIPPING)) ||
                            (!piece->ends_line && piece->text.length <= head->first_end);
}

static bool is_called(const Directive *directive, const char *name)
{
    return directive && directive->name[0] == name[0] && strcmp(directive->name, name) == 0;
}

/*
 * LOCAL names become extra parameters, for which each call generates arguments: ??0000 and so on.
 */
static void add_locals(Masm *masm, Macro *macro, Line *line, Text names)
{
    uint32_t formal_count = macro->formal_count;
    while (!is_at_end(names) && masm_take_parameter(masm, line, &names, macro)) {
        bool continues = masm_take_char(&names, ',') && masm->pass.dialect.commas_continue;
        if ((masm_take_char(&names, '\\') || continues) && is_at_end(names) &&
            input_next_line_in_frame(&masm->pass.input, line)) {
            masm_trace_line(masm, line, false);
            names = line->text;
        }
    }
    macro->formal_count = formal_count;
}

/* "LOCAL x:WORD" or "LOCAL x[4]" is not the macro's: it belongs to a procedure in the body. */
static bool declares_variables(Text names)
{
    names = masm_without_comment(names);
    return masm_text_until(names, ":[").length < names.length;
}

/* A macro is a function if it has an EXITM with an operand, outside any nested definition. */
bool masm_read_body(Masm *masm, Macro *macro, Location opened_at)
{
    uint32_t depth = 0;
    uint32_t inner_macro_depth = 0; /* the depth of the outermost nested MACRO, or 0 */
    bool has_code = false;          /* a macro's LOCAL must come before any other statement */
    Line line;
    while (input_next_line_in_frame(&masm->pass.input, &line)) {
        masm_trace_line(masm, &line, false);
        const bool is_empty = is_at_end(line.text);
        const LineHead head = is_empty ? (LineHead){0} : read_head(masm, line.text);
        const Directive *directive = head.directive;
        const Text rest = head.operands;
        if (directive && (directive->flags & OPENS_BODY)) {
            depth++;
            inner_macro_depth =
                !inner_macro_depth && is_called(directive, "MACRO") ? depth : inner_macro_depth;
        } else if (is_called(directive, "ENDM")) {
            if (depth == 0) {
                return true;
            }
            inner_macro_depth = inner_macro_depth == depth ? 0 : inner_macro_depth;
            depth--;
        } else if (is_called(directive, "LOCAL") && !has_code && !declares_variables(rest)) {
            add_locals(masm, macro, &line, rest);
            continue;
        }
        macro->is_function |=
            is_called(directive, "EXITM") && !inner_macro_depth && !is_at_end(rest);
        has_code |= !is_empty;
        if (!is_empty || masm->program->trace) {
            store_line(masm, macro, &line, &head);
        }
    }
    masm_error(masm, opened_at, "no ENDM closes this block");
    return false;
}
