/*
 * Expands single-line macros, much as a C preprocessor does. The tokens still to be read are a
 * stack, `pending`, with the next on top. A token that is no macro call moves to `output`. A call
 * is replaced on the stack by the macro's body, which is thus scanned again for further calls. With
 * "%define twice(x) 2*x":
 *
 *     output    pending, top first
 *               twice ( 3 ) + 1
 *               2 * 3 END_OF_EXPANSION + 1
 *     2 * 3     END_OF_EXPANSION + 1
 *
 * Until its TOKEN_END_OF_EXPANSION is popped, a macro is active and does not expand again, which
 * prevents endless recursion. Arguments are expanded first, by a recursive call that works on the
 * part of the stack above a `floor`.
 *
 * Afterwards tokens are pasted (paste.c). If any were, the whole line is expanded again.
 */
#include "grammar/nasm/preproc/single_line/expand.h"

#include "grammar/nasm/preproc/directives/contexts.h"
#include "grammar/nasm/preproc/single_line/define.h"
#include "grammar/nasm/preproc/single_line/functions.h"
#include "grammar/nasm/preproc/single_line/paste.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/support/limits.h"

enum { SPELLINGS_WORTH_FREEING = 1 << 16, MAX_EXPANSION_TOKENS = LIMIT(1 << 22, 1000) };

typedef struct {
    Nasm *nasm;
    NasmTokens *pending;
    NasmTokens *output;
    bool failed;
} NasmExpander;

Text nasm_keep_spelling(Nasm *nasm, Text text)
{
    NasmPreprocessor *preprocessor = &nasm->preprocessor;
    preprocessor->spellings_size += text.length + 1;
    return (Text){arena_string(&preprocessor->spellings, text.start, text.length), text.length};
}

void nasm_recycle_spellings(Nasm *nasm)
{
    NasmPreprocessor *preprocessor = &nasm->preprocessor;
    if (preprocessor->spellings_size > SPELLINGS_WORTH_FREEING) {
        arena_free(&preprocessor->spellings);
        preprocessor->spellings = (Arena){0};
        preprocessor->spellings_size = 0;
    }
}

static void push(NasmTokens *tokens, NasmToken token)
{
    *VECTOR_ADD(tokens) = token;
}

void nasm_add_scanned(Nasm *nasm, Location at, NasmTokens *tokens)
{
    const Text text = nasm_keep_spelling(nasm, buffer_text(&nasm->scratch));
    nasm_scan_text(&nasm->lexer, text, at, tokens);
    tokens->count--;
}

/* The height of the stack without any TOKEN_END_OF_EXPANSION on top; at least `floor`. */
static uint32_t peek(const NasmTokens *pending, uint32_t floor)
{
    uint32_t count = pending->count;
    while (count > floor && pending->items[count - 1].kind == TOKEN_END_OF_EXPANSION) {
        count--;
    }
    return count;
}

/*
 * Looks for an argument list on top of the stack, and returns the number of arguments, or
 * NO_PARENTHESES if there is no complete list. Appends to `bounds` the stack indexes of its "(",
 * its commas and its ")". `reached` is how far down the search went, which counts against the
 * limits because the same tokens may be searched many times.
 */
static int32_t find_arguments(NasmExpander *expander, uint32_t floor, uint32_t *reached)
{
    NasmPreprocessor *preprocessor = &expander->nasm->preprocessor;
    const NasmToken *tokens = expander->pending->items;
    uint32_t at = peek(expander->pending, floor);
    if (at == floor || tokens[--at].kind != TOKEN_OPEN) {
        return NO_PARENTHESES;
    }
    *VECTOR_ADD(&preprocessor->bounds) = at;
    for (int32_t arity = 0, parentheses = 0, braces = 0; at-- > floor;) {
        const uint8_t kind = tokens[at].kind;
        *reached = at;
        braces += (kind == TOKEN_OPEN_BRACE) - (kind == TOKEN_CLOSE_BRACE);
        if (!braces && !parentheses && (kind == TOKEN_COMMA || kind == TOKEN_CLOSE)) {
            *VECTOR_ADD(&preprocessor->bounds) = at;
            arity++;
            if (kind == TOKEN_CLOSE) {
                return arity;
            }
        } else if (!braces) {
            parentheses += (kind == TOKEN_OPEN) - (kind == TOKEN_CLOSE);
        }
    }
    return NO_PARENTHESES;
}

static void expand_pending(NasmExpander *expander, uint32_t floor);

/* Expands the pending tokens between two delimiters into the output, without enclosing braces. */
static void expand_argument(NasmExpander *expander, uint32_t before, uint32_t after)
{
    NasmTokens *pending = expander->pending;
    if (before > after && pending->items[before - 1].kind == TOKEN_OPEN_BRACE &&
        pending->items[after + 1].kind == TOKEN_CLOSE_BRACE) {
        before--;
        after++;
    }
    const uint32_t floor = pending->count;
    for (uint32_t i = after + 1; i < before; i++) {
        if (pending->items[i].kind != TOKEN_END_OF_EXPANSION) {
            push(pending, pending->items[i]);
        }
    }
    expand_pending(expander, floor);
}

/* Pops down to `count` tokens. A macro whose end is popped may be expanded again. */
static void drop_pending(NasmTokens *pending, uint32_t count)
{
    while (pending->count > count) {
        const NasmToken *token = &pending->items[--pending->count];
        if (token->kind == TOKEN_END_OF_EXPANSION) {
            token->as.definition->active = false;
        }
    }
}

/* The caller lowers the depth again. */
static void deepen(NasmExpander *expander, Location at)
{
    if (++expander->nasm->preprocessor.depth > LIMIT_NESTING) {
        nasm_report_nesting(expander->nasm, at);
        expander->failed = true;
    }
}

/*
 * Expands each argument onto the end of the output, and pops the list. The bounds become indexes
 * into the output: argument i runs from bound i to bound i + 1.
 */
static void take_arguments(NasmExpander *expander, uint32_t first_bound, Location at)
{
    NasmPreprocessor *preprocessor = &expander->nasm->preprocessor;
    const uint32_t last_bound = preprocessor->bounds.count - 1;
    deepen(expander, at);
    for (uint32_t i = first_bound; i < last_bound; i++) {
        const uint32_t before = preprocessor->bounds.items[i];
        preprocessor->bounds.items[i] = expander->output->count;
        expand_argument(expander, before, preprocessor->bounds.items[i + 1]);
    }
    preprocessor->depth--;
    drop_pending(expander->pending, preprocessor->bounds.items[last_bound]);
    preprocessor->bounds.items[last_bound] = expander->output->count;
}

/*
 * Pushes tokens so that the first is on top, with the `space_before` of `like`. Returns the length
 * of their text, for the limit on expansion.
 */
static size_t push_run(NasmTokens *pending, const NasmToken *first, uint32_t count,
                       const NasmToken *like)
{
    size_t length = 0;
    for (uint32_t i = count; i--;) {
        push(pending, first[i]);
        length += first[i].length + 1;
    }
    if (count) {
        VECTOR_LAST(pending)->space_before = like->space_before;
    }
    return length;
}

/* Whether the body has nothing at `index`, or only a parameter whose argument is empty. */
static bool is_empty_at(const NasmDefinition *definition, uint32_t index, const uint32_t *bounds)
{
    const NasmToken *token = &definition->tokens[index];
    return index == definition->count ||
           (token->kind == TOKEN_PARAMETER && bounds[token->value] == bounds[token->value + 1]);
}

/* Pushes the macro's body, with the expanded arguments in place of the parameters. */
static size_t push_body(NasmExpander *expander, const NasmDefinition *definition,
                        const NasmToken *use, const uint32_t *bounds)
{
    size_t length = 0;
    for (uint32_t i = definition->count; i-- && expander->pending->count <= MAX_EXPANSION_TOKENS;) {
        NasmToken token = definition->tokens[i];
        token.at = use->at;
        if (token.kind == TOKEN_PARAMETER) {
            const uint32_t *range = bounds + token.value;
            length += push_run(expander->pending, expander->output->items + range[0],
                               range[1] - range[0], &token);
        } else if (token.kind == TOKEN_PERCENT && i + 1 < definition->count &&
                   definition->tokens[i + 1].kind == TOKEN_COMMA) {
            expander->pending->count -= is_empty_at(definition, i + 2, bounds); /* "%," */
        } else {
            length +=
                push_run(expander->pending, token.kind == TOKEN_OWN_NAME ? use : &token, 1, &token);
        }
    }
    return length;
}

static size_t push_computed(NasmExpander *expander, const NasmDefinition *definition,
                            const NasmToken *use)
{
    Nasm *nasm = expander->nasm;
    NasmTokens *output = expander->output;
    const uint32_t first = output->count;
    nasm->scratch.length = 0;
    definition->compute(nasm, use, &nasm->scratch);
    nasm_add_scanned(nasm, use->at, output);
    return push_run(expander->pending, output->items + first, output->count - first, use);
}

/* The output holds the arguments only until the body is pushed, and is then cut back. */
static void replace_call(NasmExpander *expander, NasmDefinition *definition, const NasmToken *use,
                         uint32_t first_bound)
{
    Nasm *nasm = expander->nasm;
    const uint32_t output = expander->output->count;
    const size_t in_use = (size_t)expander->pending->count + output;
    if (definition->arity != NO_PARENTHESES) {
        take_arguments(expander, first_bound, use->at);
    }
    definition->active = true;
    push(expander->pending,
         (NasmToken){.as.definition = definition, .kind = TOKEN_END_OF_EXPANSION});
    const size_t length =
        definition->compute
            ? push_computed(expander, definition, use)
            : push_body(expander, definition, use, nasm->preprocessor.bounds.items + first_bound);
    expander->output->count = output;
    if (in_use + expander->pending->count > MAX_EXPANSION_TOKENS + (size_t)2 * nasm->tokens.count) {
        input_stop(&nasm->input, use->at,
                   "macros have made this line longer than the limit of %d million tokens",
                   MAX_EXPANSION_TOKENS >> 20);
    }
    expander->failed |= !input_count_expansion(&nasm->input, 1, length, use->at);
}

/* Makes the bounds those of `arity` arguments, of which the last is empty, or is all the rest. */
static void gather_rest(NasmPreprocessor *preprocessor, uint32_t first_bound, int32_t arity)
{
    const uint32_t close = *VECTOR_LAST(&preprocessor->bounds);
    preprocessor->bounds.count = first_bound + (uint32_t)arity;
    *VECTOR_ADD(&preprocessor->bounds) = close;
}

/*
 * Picks the overload that has as many parameters as the call has arguments, or else the one with no
 * parentheses. "f()" has one empty argument, or none.
 */
static NasmDefinition *choose_overload(NasmExpander *expander, const NasmToken *use, uint32_t floor,
                                       uint32_t first_bound)
{
    Nasm *nasm = expander->nasm;
    const Text name = token_text(use);
    NasmDefinition *first = nasm_find_definition(nasm, name, ANY_ARITY);
    if (!first || (first->arity == NO_PARENTHESES && !first->next)) {
        return first;
    }
    uint32_t reached = expander->pending->count;
    const int32_t arity = find_arguments(expander, floor, &reached);
    expander->failed |=
        !input_count_expansion(&nasm->input, 0, expander->pending->count - reached, use->at);
    NasmDefinition *chosen = nasm_find_definition(nasm, name, arity);
    const uint32_t *bounds = nasm->preprocessor.bounds.items + first_bound;
    if (!chosen && arity == 1 && bounds[0] == bounds[1] + 1) {
        chosen = nasm_find_definition(nasm, name, 0);
    }
    if (!chosen && arity > 0 && (chosen = nasm_find_greedy(nasm, name, arity))) {
        gather_rest(&nasm->preprocessor, first_bound, chosen->arity);
    }
    return chosen ? chosen : nasm_find_definition(nasm, name, NO_PARENTHESES);
}

/* If the word calls a macro, replaces the call on the stack and returns true. */
static bool try_call(NasmExpander *expander, NasmToken *word, uint32_t floor)
{
    Nasm *nasm = expander->nasm;
    NasmPreprocessor *preprocessor = &nasm->preprocessor;
    const unsigned flags = word->as.symbol->keyword.value | preprocessor->any_case_flags;
    nasm->lexer.flags |= flags;
    if (!(flags & NAMES_DEFINITION) || word->no_expand) {
        return false;
    }
    const uint32_t first_bound = preprocessor->bounds.count;
    NasmDefinition *definition = choose_overload(expander, word, floor, first_bound);
    word->no_expand = definition && definition->active;
    const bool is_call = definition && !word->no_expand;
    if (is_call) {
        replace_call(expander, definition, word, first_bound);
    }
    preprocessor->bounds.count = first_bound;
    return is_call;
}

/* A function expands its arguments itself, so it gets a line and work space of its own. */
static void run_function(NasmExpander *expander, const NasmToken *percent, const NasmToken *written)
{
    Nasm *nasm = expander->nasm;
    const NasmTokens line = nasm->tokens;
    const NasmTokens pending = *expander->pending;
    const NasmTokens output = *expander->output;
    nasm->tokens = *expander->pending = *expander->output = (NasmTokens){0};
    deepen(expander, percent->at);
    expander->failed = expander->failed || !nasm_run_function(nasm, written);
    nasm->preprocessor.depth--;
    VECTOR_FREE(expander->pending);
    VECTOR_FREE(expander->output);
    *expander->pending = pending;
    *expander->output = output;
    if (!expander->failed) {
        const size_t length =
            push_run(expander->pending, nasm->tokens.items + 1, nasm->tokens.count - 2, percent);
        expander->failed = !input_count_expansion(&nasm->input, 1, length, percent->at);
    }
    VECTOR_FREE(&nasm->tokens);
    nasm->tokens = line;
}

/* A function's name is on top. If arguments follow, replaces the call and returns true. */
static bool try_function(NasmExpander *expander, const NasmToken *percent, uint32_t floor)
{
    Nasm *nasm = expander->nasm;
    NasmTokens *pending = expander->pending;
    const uint32_t first_bound = nasm->preprocessor.bounds.count;
    const NasmToken name = pending->items[--pending->count];
    uint32_t close = pending->count;
    const bool is_call = find_arguments(expander, floor, &close) != NO_PARENTHESES;
    nasm->preprocessor.bounds.count = first_bound;
    expander->failed |=
        !input_count_expansion(&nasm->input, 0, (pending->count - close) * sizeof name, name.at);
    if (!is_call) {
        pending->count++;
        return false;
    }
    NasmTokens written = {0};
    push(&written, name);
    for (uint32_t i = peek(pending, floor) - 1; i-- > close;) {
        if (pending->items[i].kind != TOKEN_END_OF_EXPANSION) {
            push(&written, pending->items[i]);
        }
    }
    VECTOR_LAST(&written)->kind = TOKEN_END;
    drop_pending(pending, close);
    run_function(expander, percent, written.items);
    VECTOR_FREE(&written);
    return true;
}

/* "%!name" is refused here, since %defstr would take it for ordinary text. */
static bool try_percent(NasmExpander *expander, const NasmToken *percent, uint32_t floor)
{
    const NasmToken *next =
        expander->pending->count > floor ? VECTOR_LAST(expander->pending) : NULL;
    if (!next || next->space_before) {
        return false;
    }
    if (next->kind == TOKEN_BANG) {
        nasm_fail(
            expander->nasm, percent->at,
            "'%%!' is not supported: as386 never reads the environment; define a macro with -D");
        expander->failed = true;
    }
    return token_is_word(next) && nasm_is_function(token_text(next)) &&
           try_function(expander, percent, floor);
}

/* The main loop: moves the tokens above `floor` to the output, expanding calls on the way. */
static void expand_pending(NasmExpander *expander, uint32_t floor)
{
    NasmTokens *pending = expander->pending;
    bool space_before = false;
    while (pending->count > floor && !expander->failed) {
        NasmToken token = *VECTOR_LAST(pending);
        drop_pending(pending, pending->count - 1);
        if (token.kind == TOKEN_END_OF_EXPANSION) {
            continue;
        }
        space_before = token.space_before |= space_before;
        if (token.kind == TOKEN_CONTEXT_NAME) {
            expander->failed = !nasm_resolve_context_name(expander->nasm, &token);
        }
        const bool is_call = token_is_word(&token) ? try_call(expander, &token, floor)
                                                   : token.kind == TOKEN_PERCENT &&
                                                         try_percent(expander, &token, floor);
        if (!is_call) {
            push(expander->output, token);
            space_before = false;
        }
    }
    expander->nasm->preprocessor.ends_in_empty_text |=
        space_before && !expander->nasm->preprocessor.depth;
    drop_pending(pending, floor);
}

NasmToken *nasm_expand(Nasm *nasm, uint32_t from)
{
    NasmTokens *line = &nasm->tokens;
    NasmExpander expander = {nasm, &nasm->preprocessor.pending, &nasm->preprocessor.output, false};
    const NasmToken end = line->items[--line->count];
    VECTOR_RESERVE(expander.output, 1);
    VECTOR_RESERVE(&nasm->preprocessor.bounds, 1);
    do {
        push_run(expander.pending, line->items + from, line->count - from, &line->items[from]);
        expander.output->count = 0;
        expand_pending(&expander, 0);
        line->count = from;
    } while (!expander.failed && nasm_paste(nasm, expander.output) && !nasm->input.stopped);
    push(line, end);
    return expander.failed || nasm->input.stopped ? NULL : &line->items[from];
}
