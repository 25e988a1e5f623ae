/*
 * %define, %xdefine, %defalias and %undef. A macro's body is stored as tokens, with each use of a
 * parameter replaced by its index, so that expanding it needs no scanning:
 *
 *     %define twice(x) (2*x)      is stored as      ( 2 * PARAMETER-0 )
 *
 * %xdefine expands the body before storing it. Macros may share a name if their arities differ.
 */
#include "grammar/nasm/preproc/single_line/define.h"

#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/support/limits.h"

enum { NAME_INDEX = 1, MAX_PARAMETERS = 1000 };

NasmDefinition *nasm_find_definition(const Nasm *nasm, Text name, int32_t arity)
{
    const NasmOverloads *overloads = nasm_find_overloads(nasm, name);
    for (NasmDefinition *each = overloads ? overloads->definitions : NULL; each;
         each = each->next) {
        if ((arity == ANY_ARITY || each->arity == arity) && macro_name_matches(each->name, name)) {
            return each;
        }
    }
    return NULL;
}

NasmDefinition *nasm_find_greedy(const Nasm *nasm, Text name, int32_t arity)
{
    for (NasmDefinition *each = nasm_find_definition(nasm, name, ANY_ARITY); each;
         each = each->next) {
        if (each->is_greedy && arity >= each->arity - 1 && macro_name_matches(each->name, name)) {
            return each;
        }
    }
    return NULL;
}

const NasmDefinition *nasm_find_alias(const Nasm *nasm, Text name)
{
    const NasmDefinition *definition = nasm_find_definition(nasm, name, NO_PARENTHESES);
    return definition && definition->is_alias ? definition : NULL;
}

/* The bound ends a chain that leads back to itself. */
Text nasm_follow_aliases(const Nasm *nasm, Text name)
{
    const NasmDefinition *alias;
    for (int depth = 0; depth < LIMIT_NESTING && (alias = nasm_find_alias(nasm, name)); depth++) {
        name = token_text(alias->tokens);
    }
    return name;
}

/* Says whether a definition is one that an operation on `key` removes. */
typedef bool (*NasmDefinitionTest)(const NasmDefinition *each, const NasmDefinition *key);

/* A %define only hides an %idefine of the same name, and the reverse. */
static bool is_replaced(const NasmDefinition *each, const NasmDefinition *key)
{
    return each->arity == key->arity && each->name.any_case == key->name.any_case &&
           macro_name_matches(each->name, key->name.text);
}

static bool is_named(const NasmDefinition *each, const NasmDefinition *key)
{
    return macro_name_matches(each->name, key->name.text);
}

/* With no `test`, removes them all. */
static void remove_definitions(NasmDefinition **link, NasmDefinitionTest test,
                               const NasmDefinition *key)
{
    while (*link) {
        NasmDefinition *each = *link;
        if (!test || test(each, key)) {
            *link = each->next;
            checked_free(each);
        } else {
            link = &each->next;
        }
    }
}

/* Copies text to `*cursor` and advances it. Returns the copy. */
static const char *copy_text(char **cursor, const char *start, size_t length)
{
    *cursor += length;
    return memcpy(*cursor - length, start, length);
}

/* Copies first and removes the old definition last, since `body` may point into that one. */
static NasmDefinition *store(Nasm *nasm, NasmMacroName name, int32_t arity, const NasmToken *body)
{
    size_t count = 0;
    size_t length = name.text.length;
    for (; body[count].kind != TOKEN_END; count++) {
        length += body[count].length;
    }
    NasmDefinition *definition =
        checked_realloc(NULL, sizeof *definition + count * sizeof *body + length);
    char *cursor = (char *)(definition->tokens + count);
    name.text.start = copy_text(&cursor, name.text.start, name.text.length);
    *definition = (NasmDefinition){.name = name, .arity = arity, .count = (uint32_t)count};
    for (size_t i = 0; i < count; i++) {
        definition->tokens[i] = body[i];
        definition->tokens[i].start = copy_text(&cursor, body[i].start, body[i].length);
        definition->tokens[i].space_before &= i > 0;
        definition->tokens[i].no_expand = false;
    }
    NasmOverloads *overloads = nasm_intern_overloads(nasm, name, NAMES_DEFINITION);
    remove_definitions(&overloads->definitions, is_replaced, definition);
    definition->next = overloads->definitions;
    overloads->definitions = definition;
    return definition;
}

NasmDefinition *nasm_define_text(Nasm *nasm, NasmMacroName name, Text body, Location at)
{
    NasmTokens *tokens = &nasm->preprocessor.output;
    if (!input_count_expansion(&nasm->input, 0, body.length, at)) {
        return NULL;
    }
    tokens->count = 0;
    nasm_scan_text(&nasm->lexer, body, at, tokens);
    name.text = nasm_follow_aliases(nasm, name.text);
    return store(nasm, name, NO_PARENTHESES, tokens->items);
}

void nasm_free_definitions(NasmPreprocessor *preprocessor)
{
    VECTOR_EACH(Symbol *, symbol, &preprocessor->names.all) {
        NasmOverloads *overloads = (*symbol)->as.macro;
        if (overloads) {
            remove_definitions(&overloads->definitions, NULL, NULL);
        }
    }
}

/* What the signs beside a parameter's name ask for, as in "f(=number, &text, rest+)". */
enum { IS_EVALUATED = 1, IS_QUOTED = 2, IS_GREEDY = 4 };

typedef struct {
    int32_t arity;
    unsigned all_flags;
    const NasmToken *names[MAX_PARAMETERS];
    uint8_t flags[MAX_PARAMETERS];
} NasmParameters;

static NasmToken *take_flags(NasmToken *token, uint8_t *flags)
{
    for (; token->kind == TOKEN_EQUALS || token->kind == TOKEN_AND || token->kind == TOKEN_PLUS;
         token++) {
        *flags |= token->kind == TOKEN_EQUALS ? IS_EVALUATED
                  : token->kind == TOKEN_AND  ? IS_QUOTED
                                              : IS_GREEDY;
    }
    return token;
}

/* Reads a list such as "(a, b)". Returns the token after it; NULL after an error. */
static NasmToken *take_parameters(Nasm *nasm, NasmToken *open, NasmParameters *parameters)
{
    NasmToken *token = open;
    parameters->arity = 0;
    if (open[1].kind == TOKEN_CLOSE) {
        return open + 2;
    }
    do {
        uint8_t flags = 0;
        NasmToken *name = take_flags(token + 1, &flags);
        const bool is_unnamed = name->kind == TOKEN_COMMA || name->kind == TOKEN_CLOSE;
        if (!token_is_word(name) && !is_unnamed) {
            nasm_expected(nasm, name, "a parameter's name");
            return NULL;
        }
        if (parameters->arity == MAX_PARAMETERS) {
            nasm_fail(nasm, name->at, "a macro has at most %d parameters", MAX_PARAMETERS);
            return NULL;
        }
        token = take_flags(name + !is_unnamed, &flags);
        parameters->names[parameters->arity] = name;
        parameters->flags[parameters->arity++] = flags;
        parameters->all_flags |= flags;
    } while (token->kind == TOKEN_COMMA && !(parameters->all_flags & IS_GREEDY));
    const char *wanted =
        parameters->all_flags & IS_GREEDY ? "')' after a parameter with '+'" : "',' or ')'";
    return token->kind == TOKEN_CLOSE || nasm_expected(nasm, token, wanted) ? token + 1 : NULL;
}

/* Turns each use of a parameter into a TOKEN_PARAMETER, and each %?? into the macro's name. */
static void tag_body(NasmToken *body, const NasmToken *name, const NasmParameters *parameters)
{
    for (NasmToken *token = body; token->kind != TOKEN_END; token++) {
        for (int32_t i = 0; i < parameters->arity && token_is_word(token); i++) {
            if (text_equal(token_text(token), token_text(parameters->names[i]))) {
                token->kind = TOKEN_PARAMETER;
                token->value = (uint16_t)i;
            }
        }
        if (token->kind == TOKEN_OWN_NAME && token->start[token->length - 2] == '?') {
            const bool space_before = token->space_before;
            *token = *name;
            token->space_before = space_before;
        }
    }
}

/* Copies the body, with "%eval({x})" for a parameter "=x", and "%str({x})" for "&x". */
static const NasmToken *apply_flags(Nasm *nasm, const NasmToken *body, const uint8_t *flags)
{
    static const char *const wrappers[][2] = {
        {"", ""},
        [IS_EVALUATED] = {"%eval({", "})"},
        [IS_QUOTED] = {"%str({", "})"},
        [IS_EVALUATED | IS_QUOTED] = {"%str(%eval({", "}))"},
    };
    NasmTokens *copy = &nasm->preprocessor.output;
    for (copy->count = 0; body->kind != TOKEN_END; body++) {
        const char *const *wrapper =
            wrappers[body->kind == TOKEN_PARAMETER ? flags[body->value] & ~IS_GREEDY : 0];
        const uint32_t first = copy->count;
        nasm_scan_text(&nasm->lexer, text_of(wrapper[0]), body->at, copy);
        *VECTOR_LAST(copy) = *body;
        VECTOR_LAST(copy)->space_before = false;
        copy->items[first].space_before = body->space_before;
        nasm_scan_text(&nasm->lexer, text_of(wrapper[1]), body->at, copy);
        copy->count--;
    }
    *VECTOR_ADD(copy) = *body;
    return copy->items;
}

static void define(Nasm *nasm, bool any_case, bool expands)
{
    NasmToken *name = &nasm->tokens.items[NAME_INDEX];
    if (!nasm_take_macro_name(nasm, name)) {
        return;
    }
    NasmParameters parameters; /* too large to clear for every %define */
    parameters.arity = NO_PARENTHESES;
    parameters.all_flags = 0;
    NasmToken *body = name + 1;
    if (body->kind == TOKEN_OPEN && !body->space_before &&
        !(body = take_parameters(nasm, body, &parameters))) {
        return;
    }
    tag_body(body, name, &parameters);
    const NasmMacroName kept = {nasm_follow_aliases(nasm, token_text(name)), any_case};
    if (!expands || (body = nasm_expand(nasm, (uint32_t)(body - nasm->tokens.items)))) {
        store(nasm, kept, parameters.arity,
              parameters.all_flags ? apply_flags(nasm, body, parameters.flags) : body)
            ->is_greedy = parameters.all_flags & IS_GREEDY;
    }
}

void nasm_define(Nasm *nasm, bool any_case)
{
    define(nasm, any_case, false);
}

void nasm_define_expanded(Nasm *nasm, bool any_case)
{
    define(nasm, any_case, true);
}

void nasm_define_alias(Nasm *nasm, bool any_case)
{
    NasmToken *name = &nasm->tokens.items[NAME_INDEX];
    if (nasm_take_macro_name(nasm, name) && nasm_take_macro_name(nasm, name + 1) &&
        (name[2].kind == TOKEN_END || nasm_expected(nasm, name + 2, "the end of the line"))) {
        store(nasm, (NasmMacroName){token_text(name), any_case}, NO_PARENTHESES, name + 1)
            ->is_alias = true;
    }
}

/* The name is copied, since it may lie in an alias that is about to be freed. */
static void undefine(Nasm *nasm, Text name)
{
    NasmOverloads *overloads = nasm_find_overloads(nasm, name);
    if (overloads) {
        remove_definitions(&overloads->definitions, is_named,
                           &(NasmDefinition){.name.text = nasm_keep_spelling(nasm, name)});
    }
}

void nasm_undefine(Nasm *nasm, bool any_case)
{
    NasmToken *name = &nasm->tokens.items[NAME_INDEX];
    (void)any_case;
    if (nasm_take_macro_name(nasm, name)) {
        undefine(nasm, nasm_follow_aliases(nasm, token_text(name)));
    }
}

void nasm_undefine_alias(Nasm *nasm, bool any_case)
{
    NasmToken *name = &nasm->tokens.items[NAME_INDEX];
    (void)any_case;
    if (nasm_take_macro_name(nasm, name)) {
        undefine(nasm, token_text(name));
    }
}
