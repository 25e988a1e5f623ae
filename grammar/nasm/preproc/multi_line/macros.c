/*
 * %macro and %unmacro. The header is parsed here, and the body is recorded as text by body.c:
 *
 *     %macro print 1-2+ 13, 10
 *            name  arity, then the defaults of the optional arguments
 *
 * Macros may share a name; a call picks among them by its number of arguments.
 */
#include "grammar/nasm/preproc/multi_line/macros.h"

#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/syntax/numbers.h"
#include "grammar/nasm/syntax/syntax_errors.h"

enum { UNLIMITED = INT32_MAX };

static const char NO_LIST[] = ".nolist";

/* The lexer takes "1.nolist" for a real number, so the suffix is split off here. */
static bool take_count(Nasm *nasm, NasmToken **next, uint32_t *count)
{
    NasmToken token = *(*next)++;
    const size_t suffix = strlen(NO_LIST);
    if (token.kind == TOKEN_REAL && token.length > suffix &&
        text_is(text_after(token_text(&token), token.length - suffix), NO_LIST)) {
        token.kind = TOKEN_NUMBER;
        token.length -= (uint32_t)suffix;
        nasm_read_number(&token);
    }
    *count = (uint32_t)token.as.number;
    return (token.kind == TOKEN_NUMBER && (uint64_t)token.as.number < UNLIMITED) ||
           nasm_expected(nasm, &token, "the number of parameters, such as 0, 2, 1-3 or 1-*");
}

static bool take(NasmToken **next, uint8_t kind)
{
    const bool is_there = (*next)->kind == kind;
    *next += is_there;
    return is_there;
}

/* Parses "2", "1-3" or "1-*", then an optional "+" and ".nolist". */
static bool take_arity(Nasm *nasm, NasmToken **next, NasmArity *arity)
{
    const Location at = (*next)->at;
    if (!take_count(nasm, next, &arity->min)) {
        return false;
    }
    arity->max = arity->min;
    if (take(next, TOKEN_MINUS)) {
        arity->max = UNLIMITED;
        if (!take(next, TOKEN_STAR) && !take_count(nasm, next, &arity->max)) {
            return false;
        }
    }
    arity->greedy = take(next, TOKEN_PLUS);
    *next += text_is(token_text(*next), NO_LIST);
    return arity->min <= arity->max ||
           nasm_fail(nasm, at, "the minimum number of parameters is more than the maximum");
}

const NasmToken *nasm_argument_end(const NasmToken *token)
{
    if (token->kind != TOKEN_OPEN_BRACE) {
        while (token->kind != TOKEN_END && token->kind != TOKEN_COMMA) {
            token++;
        }
        return token;
    }
    for (int braces = 0; token->kind != TOKEN_END && (token->kind != TOKEN_COMMA || braces > 0);
         token++) {
        braces += (token->kind == TOKEN_OPEN_BRACE) - (token->kind == TOKEN_CLOSE_BRACE);
    }
    return token;
}

void nasm_spell_argument(Buffer *out, const NasmToken *first, const NasmToken *end)
{
    const bool is_braced = first->kind == TOKEN_OPEN_BRACE && end[-1].kind == TOKEN_CLOSE_BRACE;
    nasm_spell(out, first + is_braced, end - is_braced);
}

static void take_defaults(Nasm *nasm, const NasmToken *next, NasmMacro *macro)
{
    Arena *arena = &nasm->preprocessor.arena;
    const NasmToken *line_end = VECTOR_LAST(&nasm->tokens);
    const uint32_t wanted = macro->arity.max - macro->arity.min;
    macro->defaults = ARENA_ARRAY(arena, Text, (size_t)(line_end - next));
    while (next < line_end) {
        const bool is_last = macro->arity.greedy && macro->default_count + 1 == wanted;
        const NasmToken *end = is_last ? line_end : nasm_argument_end(next);
        nasm->scratch.length = 0;
        nasm_spell_argument(&nasm->scratch, next, end);
        const Text text = buffer_text(&nasm->scratch);
        macro->defaults[macro->default_count++] =
            (Text){arena_string(arena, text.start, text.length), text.length};
        next = end + 1;
    }
}

static bool take_header(Nasm *nasm, NasmMacro *macro)
{
    NasmToken *next =
        nasm_take_macro_name(nasm, &nasm->tokens.items[1]) ? nasm_expand(nasm, 2) : NULL;
    if (!next || !take_arity(nasm, &next, &macro->arity)) {
        return false;
    }
    const NasmToken *name = &nasm->tokens.items[1];
    macro->name.text =
        (Text){arena_string(&nasm->preprocessor.arena, name->start, name->length), name->length};
    take_defaults(nasm, next, macro);
    return true;
}

void nasm_define_macro(Nasm *nasm, bool any_case)
{
    NasmPreprocessor *preprocessor = &nasm->preprocessor;
    NasmMacro *macro = ARENA_NEW(&preprocessor->arena, NasmMacro);
    *VECTOR_ADD(&preprocessor->macros) = macro;
    macro->name.any_case = any_case;
    input_count_expansion(&nasm->input, 1, sizeof *macro, nasm->tokens.items[0].at);
    const bool is_valid = take_header(nasm, macro);
    if (nasm_capture_body(nasm, BLOCK_MACRO, &macro->body) && is_valid) {
        macro->takes_label = strstr(buffer_string(&macro->body.text), "%00");
        NasmOverloads *overloads = nasm_intern_overloads(nasm, macro->name, NAMES_MACRO);
        macro->next = overloads->macros;
        overloads->macros = macro;
    }
}

void nasm_undefine_macro(Nasm *nasm, bool any_case)
{
    NasmToken *name = &nasm->tokens.items[1];
    NasmToken *next = name + 1;
    NasmArity arity;
    if (!nasm_take_macro_name(nasm, name) || !take_arity(nasm, &next, &arity)) {
        return;
    }
    NasmOverloads *overloads = nasm_find_overloads(nasm, token_text(name));
    for (NasmMacro **link = overloads ? &overloads->macros : NULL; link && *link;) {
        const NasmMacro *macro = *link;
        if (macro->name.any_case == any_case && macro_name_matches(macro->name, token_text(name)) &&
            macro->arity.min == arity.min && macro->arity.max == arity.max &&
            macro->arity.greedy == arity.greedy) {
            *link = macro->next;
        } else {
            link = &(*link)->next;
        }
    }
}

/* The newest macro of this name that accepts some number of arguments that `arity` does. */
static const NasmMacro *find_overlap(const Nasm *nasm, const NasmToken *name, NasmArity arity)
{
    const NasmOverloads *overloads = nasm_find_overloads(nasm, token_text(name));
    for (const NasmMacro *each = overloads ? overloads->macros : NULL; each; each = each->next) {
        if (macro_name_matches(each->name, token_text(name)) &&
            (arity.greedy || each->arity.min <= arity.max) &&
            (each->arity.greedy || arity.min <= each->arity.max)) {
            return each;
        }
    }
    return NULL;
}

bool nasm_macro_exists(Nasm *nasm, NasmToken *name, bool *exists)
{
    NasmToken *next = name + 1;
    NasmArity arity = {.greedy = true};
    if (!nasm_take_macro_name(nasm, name) ||
        (next->kind != TOKEN_END && !take_arity(nasm, &next, &arity))) {
        return false;
    }
    /* In NASM most directives are macros, and sources test for them. */
    const bool is_built_in = name->kind == TOKEN_DIRECTIVE &&
                             (name->value != TOKEN_ORG || nasm->program->module->linear);
    *exists = is_built_in || find_overlap(nasm, name, arity);
    return true;
}

bool nasm_names_macro(const Nasm *nasm, const NasmToken *name)
{
    return find_overlap(nasm, name, (NasmArity){.greedy = true});
}

bool nasm_report_bad_call(Nasm *nasm, const NasmToken *name)
{
    const NasmMacro *macro = find_overlap(nasm, name, (NasmArity){.greedy = true});
    if (!macro) {
        return false;
    }
    const NasmArity arity = macro->arity;
    const char *plural = arity.max == 1 ? "" : "s";
    const char *text = macro->name.text.start;
    if (macro->active) {
        nasm_fail(nasm, name->at, "macro '%s' cannot call itself", text);
    } else if (arity.greedy || arity.max == UNLIMITED) {
        nasm_fail(nasm, name->at, "macro '%s' takes %u or more arguments", text, arity.min);
    } else if (arity.min == arity.max) {
        nasm_fail(nasm, name->at, "macro '%s' takes %u argument%s%s", text, arity.max, plural,
                  arity.max > 1 ? "; give exactly that many, with commas between them" : "");
    } else {
        nasm_fail(nasm, name->at, "macro '%s' takes %u to %u arguments", text, arity.min,
                  arity.max);
    }
    return true;
}

void nasm_free_macros(NasmPreprocessor *preprocessor)
{
    VECTOR_EACH(NasmMacro *, macro, &preprocessor->macros) {
        nasm_free_body(&(*macro)->body);
        VECTOR_FREE(&(*macro)->call.arguments);
        buffer_free(&(*macro)->call.text);
    }
    VECTOR_FREE(&preprocessor->macros);
}
