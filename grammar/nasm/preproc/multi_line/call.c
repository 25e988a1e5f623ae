/*
 * Starts a call of a multi-line macro. It counts the arguments, picks the newest macro of that name
 * that accepts so many, copies their text, and pushes the body onto the input stack. The main loop
 * then reads the body's lines like any others.
 */
#include "grammar/nasm/preproc/multi_line/call.h"

#include "grammar/nasm/directives/symbols.h"
#include "grammar/nasm/preproc/table.h"
#include "grammar/nasm/syntax/syntax_errors.h"

static uint32_t count_arguments(const NasmToken *name)
{
    uint32_t count = name[1].kind != TOKEN_END;
    for (const NasmToken *end = name; (end = nasm_argument_end(end + 1))->kind != TOKEN_END;) {
        count++;
    }
    return count;
}

static NasmMacro *find_matching(NasmMacro *macro, Text name, uint32_t count)
{
    while (macro &&
           (macro->active || !macro_name_matches(macro->name, name) || count < macro->arity.min ||
            (count > macro->arity.max && !macro->arity.greedy))) {
        macro = macro->next;
    }
    return macro;
}

/*
 * Sets `count` to the number of arguments. NASM has two old rules for an empty last argument, which
 * the pragma sane_empty_expansion turns off. One after a comma helps to choose the macro, but is
 * not counted. And "m %1", where %1 is empty, calls a macro of one parameter if none takes none.
 */
static NasmMacro *choose_macro(const Nasm *nasm, const NasmToken *name, uint32_t *count)
{
    const Text text = token_text(name);
    const NasmOverloads *overloads = nasm_find_overloads(nasm, text);
    if (!overloads) {
        return NULL;
    }
    *count = count_arguments(name);
    NasmMacro *macro = find_matching(overloads->macros, text, *count);
    if (nasm->preprocessor.keeps_empty_arguments) {
        return macro;
    }
    if (VECTOR_LAST(&nasm->tokens)[-1].kind == TOKEN_COMMA) {
        --*count;
        return macro ? macro : find_matching(overloads->macros, text, *count);
    }
    return !macro && !*count && nasm->preprocessor.ends_in_empty_text
               ? find_matching(overloads->macros, text, 1)
               : macro;
}

/* Of the arguments from `first` to `comma`, whether the last is in braces and is not the first. */
static bool ends_in_braces(const NasmToken *first, const NasmToken *comma)
{
    const NasmToken *last = first;
    while (nasm_argument_end(last) < comma) {
        last = nasm_argument_end(last) + 1;
    }
    return last != first && last->kind == TOKEN_OPEN_BRACE;
}

/* The end of a greedy argument: the line's end, but for a trailing comma or a closing brace. */
static const NasmToken *greedy_end(Nasm *nasm, const NasmToken *first)
{
    const NasmToken *end = VECTOR_LAST(&nasm->tokens);
    if (!nasm->preprocessor.keeps_empty_arguments && end - first > 1 &&
        end[-1].kind == TOKEN_COMMA && end[-2].kind != TOKEN_COMMA &&
        !ends_in_braces(first, end - 1)) {
        end--;
    }
    const NasmToken *comma = first->kind == TOKEN_OPEN_BRACE ? nasm_argument_end(first) : end;
    if (comma < end) {
        report_warning(nasm->program->diagnostics, WARNING_IGNORED, comma->at,
                       "the last argument ends at its '}', so the rest of the line is ignored");
        return comma;
    }
    return end;
}

static void close_call(Input *input, Frame *frame)
{
    NasmCall *call = (NasmCall *)frame;
    (void)input;
    call->macro->active = false;
    call->preprocessor->call = call->caller;
}

static const FrameKind call_kind = {nasm_next_body_line, close_call, LINE_EXPANDED, NULL};

/* Appends an argument or a word to the call's text, and returns the copy. */
static inline Text keep(NasmCall *call, const NasmToken *first, const NasmToken *end)
{
    const size_t start = call->text.length;
    if (end == first + 1) {
        buffer_add_text(&call->text, token_text(first));
    } else {
        nasm_spell_argument(&call->text, first, end);
    }
    return text_after(buffer_text(&call->text), start);
}

/* An upper bound on the length of the text from `token` to the end of the line. */
static size_t spelled_length(const NasmToken *token)
{
    size_t length = 0;
    for (; token->kind != TOKEN_END; token++) {
        length += token->length + 1;
    }
    return length;
}

/* Copies the arguments, since the line's tokens will not last. */
static NasmCall *make_call(Nasm *nasm, NasmMacro *macro, const NasmToken *label,
                           const NasmToken *name, uint32_t given)
{
    const NasmArity arity = macro->arity;
    given = given < arity.max ? given : arity.max;
    const uint32_t with_defaults = arity.min + macro->default_count;
    const uint32_t count = given < arity.min || given > with_defaults ? given : with_defaults;
    NasmCall *call = &macro->call;
    call->replay = (NasmReplay){.body = &macro->body};
    call->macro = macro;
    call->rotation = call->arguments.count = 0;
    /* Room is made for all the text first, so that the copies do not move. */
    call->text.length = 0;
    buffer_extend(&call->text, spelled_length(label ? label : name));
    call->text.length = 0;
    call->label = label ? keep(call, label, label + 1) : text_of("");
    call->called_as = keep(call, name, name + 1);
    const uint32_t last = count < arity.max ? count : arity.max;
    const NasmToken *end = name;
    for (uint32_t i = 0; i < given; i++) {
        const NasmToken *first = end + 1;
        end = arity.greedy && i + 1 == last ? greedy_end(nasm, first) : nasm_argument_end(first);
        *VECTOR_ADD(&call->arguments) = keep(call, first, end);
    }
    for (uint32_t i = given; i < count; i++) {
        *VECTOR_ADD(&call->arguments) = macro->defaults[i - arity.min];
    }
    return call;
}

bool nasm_call_macro(Nasm *nasm, const NasmToken *label, const NasmToken *name)
{
    NasmPreprocessor *preprocessor = &nasm->preprocessor;
    if (!token_is_word(name) ||
        !((name->as.symbol->keyword.value | preprocessor->any_case_flags) & NAMES_MACRO)) {
        return false;
    }
    uint32_t count;
    NasmMacro *macro = choose_macro(nasm, name, &count);
    if (!macro) {
        return false;
    }
    if (label && !macro->takes_label) {
        if (nasm->expanded) {
            buffer_printf(nasm->expanded, "%.*s:\n", TEXT_ARGS(token_text(label)));
        }
        nasm_label(nasm, label);
    }
    NasmCall *call = make_call(nasm, macro, label, name, count);
    call->preprocessor = preprocessor;
    call->caller = preprocessor->call;
    call->id = preprocessor->next_id++;
    preprocessor->call = call;
    macro->active = true;
    nasm_replay_body(nasm, &call->replay, &call_kind, macro->name.text.start, name->at);
    return true;
}

static NasmCall *current_call(Nasm *nasm)
{
    const NasmToken *directive = nasm->tokens.items;
    if (!nasm->preprocessor.call) {
        nasm_fail(nasm, directive->at, "%.*s belongs within a macro",
                  TEXT_ARGS(token_text(directive)));
    }
    return nasm->preprocessor.call;
}

void nasm_rotate(Nasm *nasm)
{
    NasmCall *call = current_call(nasm);
    int64_t places;
    if (call && nasm_directive_value(nasm, SPECULATE_NUMBER, &places) && call->arguments.count) {
        const uint32_t count = call->arguments.count;
        /* Adding the count keeps the sum positive for a rotation to the right. */
        call->rotation = (uint32_t)((call->rotation + places % count + count) % count);
    }
}

void nasm_exit_macro(Nasm *nasm)
{
    NasmCall *call = current_call(nasm);
    if (call) {
        input_leave(&nasm->input, &call->replay.frame);
    }
}
