/*
 * User macros: the symbol table, definition and expansion.
 *
 *     %*DEFINE(SPIN(N)) LOCAL TOP (MOV CX,%N
 *     %TOP: LOOP %TOP)
 *
 * With the star, calls in the body are expanded each time that the macro is; without it, once, at
 * the definition. An expansion reads a copy of the body, so a macro may redefine itself.
 */
#include "grammar/asm386/mpl/macro.h"

#include "grammar/asm386/mpl/input.h"
#include "grammar/asm386/mpl/pattern.h"
#include "src/support/limits.h"

#include <inttypes.h>
#include <stdio.h>

MplSymbol *mpl_find(const Mpl *mpl, Text name)
{
    char spelling[LIMIT_NAME_LENGTH + 1];
    if (name.length > LIMIT_NAME_LENGTH) {
        return NULL;
    }
    memcpy(spelling, name.start, name.length);
    spelling[name.length] = '\0';
    uint32_t index = name_map_find(&mpl->index, spelling);
    return index == NO_INDEX ? NULL : mpl->symbols.items[index];
}

MplSymbol *mpl_intern(Mpl *mpl, Text name)
{
    MplSymbol *found = mpl_find(mpl, name);
    if (!found) {
        found = ARENA_NEW(&mpl->arena, MplSymbol);
        found->name = arena_string(&mpl->arena, name.start, name.length);
        name_map_intern(&mpl->index, found->name, mpl->symbols.count);
        *VECTOR_ADD(&mpl->symbols) = found;
    }
    return found;
}

MplSymbol *mpl_definable(const MplCall *call, Text name)
{
    Mpl *mpl = call->mpl;
    MplSymbol *found = mpl_find(mpl, name);
    if (!name.length || mpl_leading_name(name).length != name.length) {
        mpl_error(mpl, call->at, "%c%s needs the name of the macro that it defines",
                  mpl->metacharacter, call->name);
    } else if (name.length > LIMIT_NAME_LENGTH) {
        mpl_error(mpl, call->at, "the name is longer than the limit of %d characters",
                  LIMIT_NAME_LENGTH);
    } else if (found && found->builtin) {
        mpl_error(mpl, call->at, "%s is a built-in function, and cannot be redefined", found->name);
    } else if (found || input_count_expansion(mpl->input, 0, 2 * sizeof(MplSymbol), call->at)) {
        return found ? found : mpl_intern(mpl, name);
    }
    return NULL;
}

MplText *mpl_assign(MplSymbol *name)
{
    name->macro = (MplMacro){.defined = true, .body = name->macro.body};
    mpl_text_clear(&name->macro.body);
    return &name->macro.body;
}

/* Parses a pattern into the arena, since a call may still be using it after a redefinition. */
static MplPattern keep_pattern(const MplCall *call, Text text)
{
    Mpl *mpl = call->mpl;
    text = mpl_skip_spaces(text);
    if (!text.length || !mpl_check_pattern(call, text) ||
        !input_count_expansion(mpl->input, 0, text.length * sizeof(MplPart), call->at)) {
        return (MplPattern){0};
    }
    text.start = arena_copy(&mpl->arena, text.start, text.length);
    return mpl_parse_pattern(&mpl->arena, text);
}

/* Reads the optional LOCAL list, and the parenthesis that opens the body. */
static bool take_locals(const MplCall *call, MplPattern *locals)
{
    if (!mpl_take_word(call, "LOCAL")) {
        return mpl_take_opening(call);
    }
    MplText names = {0};
    bool taken = mpl_take_until(call, '(', MPL_LITERAL, &names);
    *locals = keep_pattern(call, mpl_characters(&names));
    mpl_text_free(&names);
    return taken;
}

static bool check_locals(const MplCall *call, MplPattern locals)
{
    for (uint32_t i = 0; i < locals.count; i++) {
        if (locals.parts[i].kind != MPL_PARAMETER) {
            return mpl_error(call->mpl, call->at, "LOCAL takes names with blanks between them");
        }
        if (!mpl_definable(call, locals.parts[i].text)) {
            return false;
        }
    }
    return true;
}

static bool contains(MplSpan span, Location at)
{
    return span.from != NOWHERE && at >= span.from && at - span.from <= span.length;
}

/* Also records where the body was written, if all of it lies in one file or expansion. */
static bool take_body(const MplCall *call, MplMacro *macro)
{
    const MplReader *reader = call->reader;
    Location from = mpl_here(reader);
    if (!mpl_take_until(call, ')', call->starred ? MPL_LITERAL : MPL_EXPANDED, &macro->body)) {
        return false;
    }
    size_t closing = (size_t)(reader->rest.start - reader->line.text.start) - 1;
    Location to = line_location(&reader->line, closing);
    if (from <= to && contains(reader->span, from) && contains(reader->span, to)) {
        macro->span = (MplSpan){from, to - from};
    }
    return true;
}

void mpl_define(const MplCall *call)
{
    MplText heading = {0};
    MplMacro macro = {.defined = true};
    if (mpl_take_parenthesised(call, MPL_EXPANDED, &heading) && take_locals(call, &macro.locals) &&
        take_body(call, &macro) && check_locals(call, macro.locals)) {
        Text text = mpl_skip_spaces(mpl_characters(&heading));
        Text spelling = mpl_leading_name(text);
        MplSymbol *name = mpl_definable(call, spelling);
        if (name) {
            macro.pattern = keep_pattern(call, text_after(text, spelling.length));
            MplMacro old = name->macro;
            name->macro = macro;
            macro = old;
        }
    }
    mpl_text_free(&macro.body);
    mpl_text_free(&heading);
}

/* A parameter consumes the delimiter after it. Any other delimiter must simply come next. */
static bool take_arguments(const MplCall *call, MplPattern pattern, MplArguments *arguments)
{
    for (uint32_t i = 0; i < pattern.count; i++) {
        const MplPart *part = &pattern.parts[i];
        bool taken = true;
        if (part->kind == MPL_PARAMETER) {
            MplArgument *argument = VECTOR_ADD(arguments);
            *argument = (MplArgument){.name = part->text};
            taken = input_count_expansion(call->mpl->input, 0, sizeof *argument, call->at) &&
                    mpl_take_argument(call, pattern, i, &argument->text);
        } else if (i == 0 || part[-1].kind != MPL_PARAMETER) {
            taken = mpl_take_delimiter(call, *part);
        }
        if (!taken) {
            return false;
        }
    }
    return true;
}

/* Until the reader is popped, the name is a macro for a unique label: TOP00, then TOP01. */
static void make_local(Mpl *mpl, MplReader *reader, Text spelling)
{
    MplSymbol *name = mpl_find(mpl, spelling);
    *VECTOR_ADD(&reader->shadowed) = (MplShadowed){name, name->macro};
    name->macro = (MplMacro){.defined = true};
    char label[LIMIT_NAME_LENGTH + sizeof "FFFFFFFF"];
    for (size_t i = 0; i < spelling.length; i++) {
        label[i] = ascii_upper(spelling.start[i]);
    }
    (void)snprintf(label + spelling.length, sizeof label - spelling.length, "%02" PRIX32,
                   mpl->next_local++);
    mpl_add(mpl, &name->macro.body, text_of(label), reader->called_at);
}

/*
 * Copies the body and moves its locations to a new region of the source map, so that a diagnostic
 * can show both the line of the body and the call. Returns that region.
 */
static MplSpan copy_body(const MplCall *call, const MplMacro *macro, MplText *copy)
{
    if (macro->span.from == NOWHERE || !macro->body.lines.text.length) {
        mpl_add_value(call->mpl, copy, &macro->body, call->at);
        return (MplSpan){0};
    }
    Location start = input_enter_expansion(call->mpl->input, call->name, macro->span.from,
                                           macro->span.length + 1, call->at);
    Line body = line_builder_line(&macro->body.lines, macro->span.from);
    mpl_add_part(call->mpl, copy, &body, body.text);
    VECTOR_EACH(LinePiece, piece, &copy->lines.pieces) {
        if (contains(macro->span, piece->at)) {
            piece->at = start + (piece->at - macro->span.from);
        }
    }
    return (MplSpan){start, macro->span.length};
}

/* For %*name: replaces the parameters now, and leaves the calls in the body as plain text. */
static void substitute_arguments(Mpl *mpl, MplReader *reader)
{
    MplText result = {0};
    reader->verbatim = false;
    while (reader->rest.length && !mpl->input->stopped) {
        mpl_step_in(mpl, reader, MPL_LITERAL, &result);
    }
    mpl_text_free(&reader->own);
    reader->own = result;
    reader->verbatim = true;
    mpl_rewind(reader);
}

void mpl_expand(const MplCall *call, const MplSymbol *name)
{
    Mpl *mpl = call->mpl;
    MplArguments arguments = {0};
    if (!take_arguments(call, name->macro.pattern, &arguments)) {
        mpl_free_arguments(&arguments);
        return;
    }
    if (mpl->input->macro_depth >= LIMIT_MACRO_DEPTH) {
        input_stop(mpl->input, call->at, "macros are nested deeper than the limit of %d",
                   LIMIT_MACRO_DEPTH);
    }
    MplText body = {0};
    MplSpan span = copy_body(call, &name->macro, &body);
    MplReader *reader = mpl_push_result(call, READ_MACRO, &body);
    reader->span = span;
    reader->arguments = arguments;
    if (call->starred && arguments.count) {
        substitute_arguments(mpl, reader);
    }
    MplPattern locals = name->macro.locals;
    for (uint32_t i = 0; i < locals.count && !call->starred; i++) {
        if (input_count_expansion(mpl->input, 1, sizeof(MplShadowed), call->at)) {
            make_local(mpl, reader, locals.parts[i].text);
        }
    }
}
