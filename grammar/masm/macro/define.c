/*
 * The directives that define, leave and remove macros: MACRO, ENDM, EXITM, GOTO and PURGE. body.c
 * stores a definition and call.c expands it. Macros are reference counted, because one may be
 * redefined or purged while it is running.
 */
#include "grammar/masm/macro/define.h"

#include "grammar/masm/dispatch.h"
#include "grammar/masm/macro/body.h"
#include "grammar/masm/macro/call.h"
#include "grammar/masm/macro/macro.h"
#include "grammar/masm/macro/text/items.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/ir/define.h"

/*
 * A symbol may be redefined as something else in the second pass, so each macro is also listed in
 * named_macros, from where it is freed.
 */
void masm_name_macro(Masm *masm, Symbol *name, Macro *macro, Location at)
{
    if (name->kind == SYMBOL_MACRO) {
        macro->slot = ((const Macro *)name->as.macro)->slot;
        masm_release_macro(name->as.macro);
        redefine_symbol(masm->program, name, SYMBOL_MACRO, at);
    } else if (define_symbol(masm->program, name, SYMBOL_MACRO, at)) {
        macro->slot = masm->macros.named_macros.count;
        *VECTOR_ADD(&masm->macros.named_macros) = macro;
    } else {
        masm_release_macro(macro);
        return;
    }
    name->as.macro = masm->macros.named_macros.items[macro->slot] = macro;
}

void masm_free_macros(Masm *masm)
{
    VECTOR_EACH(Macro *, macro, &masm->macros.named_macros) {
        masm_release_macro(*macro);
    }
    VECTOR_FREE(&masm->macros.named_macros);
    VECTOR_EACH(MacroExpansion *, each, &masm->macros.spare_expansions) {
        MacroExpansion *expansion = *each;
        buffer_free(&expansion->arguments.text);
        buffer_free(&expansion->items.text);
        VECTOR_FREE(&expansion->arguments.values);
        VECTOR_FREE(&expansion->items.values);
        line_builder_free(&expansion->line);
        line_builder_free(&expansion->condition);
        checked_free(expansion);
    }
    VECTOR_FREE(&masm->macros.spare_expansions);
}

/*
 * Messages name the macro, and are printed after the Program is freed; so the module owns the name.
 */
static const char *persistent_name(Masm *masm, const Symbol *name)
{
    if (name->kind == SYMBOL_MACRO) {
        return ((const Macro *)name->as.macro)->name;
    }
    return arena_string(&masm->program->module->arena, name->name, name->length);
}

/* If a function was used before its definition, a second pass is needed to expand that use. */
static void define_macro(Masm *masm, const Statement *statement)
{
    Macro *macro = masm_new_macro(persistent_name(masm, statement->name));
    Text rest = statement->rest;
    while (!is_at_end(rest) && masm_take_parameter(masm, statement->line, &rest, macro)) {
        masm_take_char(&rest, ',');
        if (VECTOR_LAST(&macro->parameters)->is_vararg && !is_at_end(rest)) {
            report_warning(masm->program->diagnostics, WARNING_LAX,
                           statement_location(statement, text_skip_blanks(rest)),
                           "only the last parameter of a macro can be VARARG");
        }
    }
    if (masm_read_body(masm, macro, statement->at)) {
        if (macro->is_function && statement->name->forward_referenced) {
            masm_request_second_pass(masm);
        }
        masm_name_macro(masm, statement->name, macro, statement->name_at);
    } else {
        masm_release_macro(macro);
    }
}

/* masm_read_body consumes the ENDM of every block, so one that gets here has no block. */
static void stray_endm(Masm *masm, const Statement *statement)
{
    masm_error(masm, statement->at, "no macro or repeat block is open here");
}

/* MASM removes the "!" from EXITM's <text> only if a parameter was substituted into the line. */
static void take_result(Masm *masm, const Line *line, Text rest, Buffer *out)
{
    rest = text_skip_blanks(rest);
    const size_t length = starts_with(rest, '<') ? masm_bracketed_length(rest) : 0;
    if (length && !line->piece_count) {
        buffer_add(out, rest.start + 1, length - 2);
    } else {
        masm_take_text_item(masm, line, &rest, out);
    }
}

/*
 * EXITM leaves the innermost macro or repeat block. With a value, it leaves the enclosing function,
 * and any repeat blocks in between.
 */
static void exit_macro(Masm *masm, const Statement *statement)
{
    MacroExpansion *expansion = masm_current_expansion(masm);
    Text rest = statement->rest;
    if (!expansion) {
        stray_endm(masm, statement);
        return;
    }
    if (!is_at_end(rest)) {
        MacroExpansion *function = expansion;
        while (function && function->next_iteration) {
            function = masm_enclosing_expansion(function);
        }
        Buffer unused = {0};
        take_result(masm, statement->line, rest,
                    function && function->result ? function->result : &unused);
        buffer_free(&unused);
        expansion = function && function->result ? function : expansion;
    }
    input_leave(&masm->pass.input, &expansion->frame);
}

/* Whether the line that starts with this piece is ":label". The label may be a parameter. */
static bool is_macro_label(const MacroExpansion *expansion, const BodyPiece *piece, Text label)
{
    const MacroArguments *arguments = &expansion->arguments;
    Text text = range_text(&expansion->macro->text, piece->text);
    if (piece->parameter != NO_PARAMETER || !masm_take_char(&text, ':')) {
        return false;
    }
    if (is_at_end(text) && !piece->ends_line && piece[1].parameter != NO_PARAMETER) {
        text = range_text(&arguments->text, arguments->values.items[piece[1].parameter]);
    }
    return text_equal_folded(masm_take_name(&text), label);
}

/*
 * GOTO closes the IFs that the expansion has opened, and resumes it at the label. Each jump counts
 * against the limit on expansions, which stops an endless loop.
 */
static void go_to(Masm *masm, const Statement *statement)
{
    MacroExpansion *expansion = masm_current_expansion(masm);
    Text rest = statement->rest;
    Text label = masm_take_name(&rest);
    for (uint32_t i = 0; expansion && i < expansion->macro->pieces.count; i++) {
        const BodyPiece *piece = &expansion->macro->pieces.items[i];
        if ((i == 0 || piece[-1].ends_line) && is_macro_label(expansion, piece, label)) {
            input_leave(&masm->pass.input, &expansion->frame);
            expansion->frame.finished =
                !input_count_expansion(&masm->pass.input, 1, 0, statement->at);
            expansion->next_piece = i;
            return;
        }
    }
    masm_error(masm, statement->at, "this macro has no line ':%.*s' to go to", TEXT_ARGS(label));
}

static void forget(Masm *masm, Symbol *symbol)
{
    Symbol *fresh = symbols_forget(&masm->program->symbols, symbol);
    fresh->front_end_flags = symbol->front_end_flags & HAS_LOCAL_NAMESAKE;
    symbol->outdates_tokens = true;
    fresh->outdates_tokens = true; /* pass 2 may make it a mnemonic again */
}

/*
 * In MASM, PURGE takes only macros, and empties them. In a dialect with `purge_forgets` it removes
 * any symbol that the linker does not need, and even a mnemonic.
 */
static void purge_one(Masm *masm, Symbol *symbol, Location at)
{
    bool is_mnemonic = (symbol->keyword.token & KEY_TOKEN) == T_NAME;
    if (symbol->kind != SYMBOL_MACRO) {
        masm_echo_statement(masm, "PURGE %s", symbol->name);
    }
    bool is_linked =
        symbol->kind == SYMBOL_SEGMENT || symbol->kind == SYMBOL_GROUP || symbol->is_public;
    if (symbol->kind == SYMBOL_MACRO && !masm->pass.dialect.purge_forgets && !is_mnemonic) {
        masm_name_macro(masm, symbol, masm_new_macro(persistent_name(masm, symbol)), at);
    } else if (symbol->kind == SYMBOL_MACRO && is_mnemonic) {
        Keyword keyword = symbol->keyword; /* restore the mnemonic that the macro hid */
        forget(masm, symbol);
        symbols_add_keyword(&masm->program->symbols, symbol->name, keyword);
    } else if (!masm->pass.dialect.purge_forgets) {
        masm_error(masm, at, "PURGE takes the name of a macro, and '%s' is not one", symbol->name);
    } else if (is_linked || (symbol->kind == SYMBOL_UNDEFINED && !is_mnemonic)) {
        masm_error(masm, at, "'%s' cannot be purged: it is %s", symbol->name,
                   is_linked ? "known to the linker" : "not a name of this program or a mnemonic");
    } else {
        if (is_mnemonic) {
            *VECTOR_ADD(&masm->macros.purged_keywords) = symbol;
        }
        forget(masm, symbol);
    }
}

static void purge(Masm *masm, const Statement *statement)
{
    Text rest = statement->rest;
    do {
        Text name = masm_take_word(&rest);
        Symbol *symbol = symbols_find(&masm->program->symbols, NULL, name);
        if (!symbol) {
            masm_error(masm, statement_location(statement, name), "a name is missing here");
            return;
        }
        purge_one(masm, symbol, statement_location(statement, name));
    } while (masm_take_char(&rest, ','));
    masm_expect_end(masm, statement->line, rest);
}

enum { MACRO_FLAGS = PREPROCESSING | ANYWHERE };

const Directive masm_macro_directives[] = {
    {"MACRO", RAW_TEXT, define_macro, 0, MACRO_FLAGS | NEEDS_NAME | OPENS_BODY, NULL},
    {"ENDM", RAW_TEXT, stray_endm, 0, MACRO_FLAGS, NULL},
    {"EXITM", RAW_TEXT, exit_macro, 0, MACRO_FLAGS, NULL},
    {"GOTO", RAW_TEXT, go_to, 0, MACRO_FLAGS, NULL},
    {"PURGE", RAW_TEXT, purge, 0, MACRO_FLAGS | EXPANDS_TEXT, NULL},
    END_OF_DIRECTIVES,
};
