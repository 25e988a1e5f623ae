/*
 * Assembles one line: defines its labels, finds its operation, and passes the rest to the code for
 * that instruction, directive or macro.
 *
 *   again:  mov  ax,[bx+later]    label, instruction, operands
 *   count   dw   10 DUP (?)       name, directive, operands
 *
 * Text macros and continuation lines change the text of a statement. Each such change builds a new
 * line, which is then dispatched from the start, so the lexer and the parser deal only in whole,
 * plain lines.
 */
#include "grammar/masm/dispatch.h"

#include "grammar/asm386/controls.h"
#include "grammar/common/batches.h"
#include "grammar/common/mistakes.h"
#include "grammar/input/conditional_stack.h"
#include "grammar/masm/directives/data.h"
#include "grammar/masm/directives/segments/outside.h"
#include "grammar/masm/directives/symbols/labels.h"
#include "grammar/masm/directives/table.h"
#include "grammar/masm/hll/prologue.h"
#include "grammar/masm/instructions.h"
#include "grammar/masm/long_data.h"
#include "grammar/masm/macro/call.h"
#include "grammar/masm/macro/text/substitute.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/classify.h"
#include "grammar/masm/syntax/continuation.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/syntax_errors.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "grammar/masm/types/types.h"

/* The rewrites that a statement has been through, so that dispatching it again terminates. */
typedef struct {
    bool joined;       /* its continuation lines have been appended */
    bool expanded;     /* the text macros in its operands have been replaced */
    uint16_t rewrites; /* how often its operation, or the whole line after "%", was expanded */
} RewriteState;

enum { MAX_REWRITES = 64 };

/*
 * Classifies a statement that has just been scanned, then either rewrites it and starts again, or
 * runs it.
 *
 * For "mov ax,[bx+later]" the lexer has looked up each word and seen no macro among them, so none
 * of the rewrites applies: the line is scanned once and goes straight to run_operation. Had `later`
 * been a text macro, it would be replaced and the new line scanned.
 */
static void dispatch_statement(Masm *masm, RewriteState *state);

/* The token is a word, or the "=" directive. */
static const char *end_of_word(const Token *token)
{
    const char *end = token->start + (token->is_word ? token->as.symbol->length : 1);
    while (end < token[1].start && !ascii_is_blank(*end)) {
        end++; /* the rest of a name that --exact has cut */
    }
    return end;
}

static COLD void add_expanded_line(Buffer *out, Text text)
{
    buffer_add_text(out, text_trim(text));
    buffer_add_char(out, '\n');
}

/* Copies source text to the output of -E, if there is one. A NULL `end` is the line's end. */
static inline void echo(const Masm *masm, const Token *first, const char *end)
{
    if (masm->request->expanded) {
        add_expanded_line(masm->request->expanded,
                          text_between(first->start, end ? end : last_token(masm)->start));
    }
}

void masm_echo_statement(const Masm *masm, const char *format, ...)
{
    Buffer *out = masm->request->expanded;
    if (out) {
        va_list arguments;
        va_start(arguments, format);
        buffer_vprintf(out, format, arguments);
        va_end(arguments);
        buffer_add_char(out, '\n');
    }
}

static void dispatch_rewritten(Masm *masm, const Line *line, LineBuilder *builder,
                               RewriteState *state)
{
    Line rewritten = line_builder_line(builder, line->at);
    masm_scan(&masm->scanner, &rewritten, rewritten.text);
    dispatch_statement(masm, state);
}

/* Expands the text macros in one part of a statement, and dispatches the result. */
static void expand_and_dispatch(Masm *masm, const Line *line, Text statement, Text part,
                                ExpandMode mode, RewriteState *state)
{
    LineBuilder *builder = masm_borrow_builder(masm);
    line_builder_copy(builder, line, text_between(statement.start, part.start));
    if (masm_expand_text(masm, line, part, mode, builder)) {
        line_builder_copy(builder, line, text_between(text_end(part), text_end(statement)));
        dispatch_rewritten(masm, line, builder, state);
    }
    masm_return_builder(masm, builder);
}

/*
 * Replaces a text macro in the operation field: after "move EQU <mov>", "move ax,1" becomes "mov
 * ax,1". The result may start with another text macro, so the steps are counted.
 */
static void expand_operation(Masm *masm, const Line *line, Text statement, const Token *word,
                             RewriteState *state)
{
    if (state->rewrites++ >= MAX_REWRITES) {
        masm_error(masm, word->at, "the text of '%s' is circular: it leads back to itself",
                   word->as.symbol->name);
        return;
    }
    Text part = masm_leading_expansion(masm, text_between(word->start, text_end(statement)));
    expand_and_dispatch(masm, line, statement, part, EXPAND_HEAD, state);
}

/*
 * A procedure's prologue waits for its LOCAL lines, and is emitted before its first code or label.
 */
static void flush_prologue(Masm *masm)
{
    if (masm->pass.hll.prologue_due) {
        masm_add_prologue(masm);
    }
}

/*
 * Rejects a statement that is not allowed in a structure, and emits a pending prologue before one
 * that needs it. `flags` are DirectiveFlags; an instruction has none.
 */
static bool check_placement(Masm *masm, const Token *word, unsigned flags)
{
    if (masm->pass.types.structure && !(flags & IN_STRUCTURE)) {
        masm_error(masm, word->at, "%.*s is not allowed inside a structure",
                   TEXT_ARGS(token_text(word)));
        return false;
    }
    if (!(flags & BEFORE_PROLOGUE)) {
        flush_prologue(masm);
    }
    return true;
}

/*
 * Checks the name before a directive. A field that is local to its structure may be a reserved
 * word.
 */
static bool check_name(Masm *masm, const Operation *operation)
{
    const Directive *directive = operation->directive;
    if (!operation->name && (directive->flags & NEEDS_NAME) == NEEDS_NAME) {
        if (!report_syntax_mistake(masm->program, IN_MASM, operation->word->at)) {
            masm_error(masm, operation->word->at, "%s needs a name before it", directive->name);
        }
        return false;
    }
    bool names_a_field = masm->pass.types.structure && masm->pass.dialect.scoped_fields &&
                         directive->start_token == DATA;
    return !operation->name || names_a_field ||
           masm_claim_name(masm, operation->name->as.symbol, operation->name->at);
}

/*
 * Parses a directive's operands as its table row says, and calls its handler. After an error the
 * name is flagged, so that its uses do not each report an undefined symbol.
 */
static void run_directive(Masm *masm, const Line *line, Text text, const Operation *operation)
{
    const Directive *directive = operation->directive;
    Statement statement = {
        .directive = directive,
        .line = line,
        .at = operation->word->at,
        .rest = text_between(end_of_word(operation->word), text_end(text)),
        .tokens = operation->word + 1,
        .type =
            directive == &masm_typed_data_directive ? masm_type_named(masm, operation->word) : NULL,
    };
    if (operation->name) {
        statement.name = operation->name->as.symbol;
        statement.name_text = text_between(operation->name->start, end_of_word(operation->name));
        statement.name_at = operation->name->at;
    }
    bool is_allowed =
        check_name(masm, operation) && check_placement(masm, operation->word, directive->flags);
    if (!(directive->flags & PREPROCESSING)) {
        echo(masm, operation->name ? operation->name : operation->word, NULL);
    }
    if (is_allowed && (directive->start_token == RAW_TEXT ||
                       masm_parse_tokens(masm, directive->start_token, operation->word + 1,
                                         directive->contextual_keyword, REPORT))) {
        directive->run(masm, &statement);
        return;
    }
    masm->later_batches.length = 0;
    if (statement.name) {
        statement.name->has_error = true;
    }
}

static void join_and_dispatch(Masm *masm, const Line *line, Text text, RewriteState *state)
{
    LineBuilder *builder = masm_borrow_builder(masm);
    const Line first = {.at = line->at}; /* `line` is invalid once the next is read */
    masm_join_lines(masm, line, text, builder);
    state->joined = true;
    dispatch_rewritten(masm, &first, builder, state);
    masm_return_builder(masm, builder);
}

/*
 * Defines each leading "name:" or "name::", and returns the token after them. "es:" is a segment
 * override, and in "ECHO :x" the colon belongs to the operand.
 */
static Token *define_labels(Masm *masm, Token *token)
{
    while (token->is_word && token[1].kind == ':' && !is_segment_prefix(token) &&
           !is_symbol_kind(token, SYMBOL_TEXT)) {
        const Directive *directive = masm_directive_named(masm, token->as.symbol);
        bool takes_text =
            is_symbol_kind(token, SYMBOL_MACRO) || (directive && (directive->flags & FREE_TEXT));
        if (takes_text && ascii_is_blank(token[1].start[-1])) {
            break;
        }
        bool module_wide = token[2].kind == ':';
        flush_prologue(masm);
        echo(masm, token, token[1 + module_wide].start + 1);
        masm_define_code_label(masm, token, module_wide);
        token += 2 + module_wide;
    }
    return token;
}

/*
 * A leading "%" expands every text macro on the line, even in angle brackets and strings. The
 * exception is %OUT, the old spelling of ECHO.
 */
static void expand_percent_line(Masm *masm, const Line *line, Text text, RewriteState *state)
{
    Text rest = text_after(text, 1);
    Text after_word = rest;
    if (rest.length && !ascii_is_blank(*rest.start) &&
        text_is(masm_take_name(&after_word), "OUT")) {
        report_echo(masm->program->diagnostics, text_trim(after_word));
    } else {
        expand_and_dispatch(masm, line, rest, rest, EXPAND_ALL, state);
    }
}

/* "mov ax,WORD [bx]" is legal MASM, but it means [bx+2]. */
static void warn_of_bare_type(const Masm *masm)
{
    if (masm->scanner.bare_type != NOWHERE) {
        report_warning(masm->program->diagnostics, WARNING_LAX, masm->scanner.bare_type,
                       "without PTR, this size is only a number, and is added to the address; "
                       "write PTR after it");
    }
}

/* MASM takes "title DB 'x'" for a TITLE directive, and silently defines no data. */
static void warn_of_lost_data(const Masm *masm, const Operation *operation)
{
    const Token *next = operation->word + 1;
    const Directive *second = next->is_word ? masm_directive_named(masm, next->as.symbol) : NULL;
    if ((operation->directive->flags & FREE_TEXT) && second && second->start_token == DATA &&
        next[1].kind != T_END) {
        report_warning(masm->program->diagnostics, WARNING_IGNORED, operation->word->at,
                       "%s is a directive, so this line defines no data; choose another name",
                       operation->directive->name);
    }
}

/*
 * Calls the code for the statement's kind. "mov ax,[bx+later]" and "jz later" take the last branch.
 */
static void run_operation(Masm *masm, const Line *line, Text text, const Operation *operation)
{
    if (operation->directive) {
        warn_of_lost_data(masm, operation);
        run_directive(masm, line, text, operation);
    } else if (operation->kind == OPERATION_MACRO) {
        masm_call_macro(masm, operation->word->as.symbol->as.macro, line,
                        text_between(end_of_word(operation->word), text_end(text)),
                        operation->word->at);
    } else if (operation->kind == OPERATION_UNKNOWN) {
        masm_report_unknown_operation(masm, operation->word);
    } else if (check_placement(masm, operation->word, 0)) {
        echo(masm, operation->word, NULL);
        warn_of_bare_type(masm);
        masm_parse_instruction(masm, operation->word);
    }
}

static void dispatch_statement(Masm *masm, RewriteState *state)
{
    const Line *line = masm->scanner.line;
    const char *end = text_end(masm->scanner.text);
    Token *first = define_labels(masm, masm->scanner.tokens.items);
    const Text text = text_between(first->start, end);
    Operation operation = masm_classify_statement(masm, first);
    if (operation.kind == OPERATION_NONE || (first->kind == ':' && masm_current_expansion(masm))) {
        return; /* an empty line, or ":name", a target for GOTO in a macro */
    }
    bool expands = operation.kind == OPERATION_INSTRUCTION ||
                   (operation.directive && (operation.directive->start_token != RAW_TEXT ||
                                            (operation.directive->flags & EXPANDS_TEXT)));
    if (first->kind == '%' && state->rewrites++ < MAX_REWRITES) {
        expand_percent_line(masm, line, text, state);
    } else if (!state->joined && masm_is_continued(masm, &operation)) {
        join_and_dispatch(masm, line, text, state);
    } else if (operation.kind == OPERATION_TEXT_MACRO) {
        expand_operation(masm, line, text, operation.word, state);
    } else if (expands && masm->scanner.saw_expansion && !state->expanded) {
        state->expanded = true;
        expand_and_dispatch(masm, line, text,
                            text_between(end_of_word(operation.word), text_end(text)), EXPAND_NAMES,
                            state);
    } else {
        run_operation(masm, line, text, &operation);
    }
}

/*
 * A line in a false branch need not be valid, so it is not scanned. Only its first word is read, to
 * find the directives that nest or end the branch, such as IF, ELSE and ENDIF.
 */
static NOT_INLINED FLATTENED void skip_line(Masm *masm, const Line *line, Text rest)
{
    masm_take_char(&rest, '%');
    const Text word = masm_take_word(&rest);
    const Directive *directive =
        masm_directive_named(masm, symbols_find(&masm->program->symbols, NULL, word));
    bool runs = directive && (directive->flags & RUNS_WHEN_SKIPPING);
    masm_trace_line(masm, line, !runs);
    if (runs) {
        Statement statement = {.directive = directive, .line = line, .rest = rest};
        statement.at = statement_location(&statement, word);
        directive->run(masm, &statement);
    }
}

/* If there are two passes, the second takes the tokens of a file's lines from the first. */
static void scan_line(Masm *masm, const Line *line, Text text)
{
    const bool is_cached =
        masm->needs_second_pass && masm->pass.input.top->kind == &file_frame_kind;
    const bool is_first = masm->program->pass == 1;
    if (is_cached && !is_first &&
        token_cache_replay(&masm->token_cache, &masm->scanner, line, text)) {
        return;
    }
    masm_scan(&masm->scanner, line, text);
    if (is_cached && is_first) {
        token_cache_add(&masm->token_cache, &masm->scanner);
    }
}

/*
 * In a false branch, a line's first letter mostly shows that it is not IF, ELSE or the like, so no
 * word is looked up. In ASM386, a line with "$" in column 1 may be a control, such as $TITLE.
 */
void masm_dispatch_line(Masm *masm, const Line *line, Text text)
{
    if (conditions_skipping(&masm->pass.input)) {
        if (masm->skipping_initials & initial_bit(*text.start) || *text.start == '%') {
            skip_line(masm, line, text);
        } else {
            masm_trace_line(masm, line, true);
        }
        return;
    }
    masm_trace_line(masm, line, false);
    if (!masm->pass.dialect.control_lines || !starts_with(line->text, '$') ||
        !asm386_read_controls(masm, line)) {
        const Location at = line->at; /* `line` is invalid once the next is read */
        if (text.length > BATCH_BYTES) {
            masm_scan_long_line(masm, line, text);
        } else {
            scan_line(masm, line, text);
        }
        dispatch_statement(masm, &(RewriteState){0});
        masm_note_outside_statement(masm, at);
    }
}
