/*
 * Takes one line of tokens through its last steps. It finds the label, if there is one, and then
 * either starts a multi-line macro or has the parser assemble the statement.
 *
 * The label is found here and not by the grammar, because its colon is optional, and because a
 * macro's arguments need not parse at all:
 *
 *     again: dec cx       label, instruction
 *     count dw 0          label without a colon, data
 *     done print "ok"     label, macro call
 */
#include "grammar/nasm/dispatch.h"

#include "encoding/mnemonic.h"
#include "grammar/common/nesting.h"
#include "grammar/nasm/directives/symbols.h"
#include "grammar/nasm/preproc/multi_line/call.h"
#include "grammar/nasm/preproc/multi_line/macros.h"
#include "grammar/nasm/syntax/actions.h"
#include "grammar/nasm/syntax/plain_statement.h"
#include "grammar/nasm/syntax/retag.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/ir/speculation.h"

static bool nests_too_deeply(Nasm *nasm, const NasmToken *token)
{
    for (int depth = 0; token->kind != TOKEN_END; token++) {
        const bool opens = token->kind == TOKEN_OPEN || token->kind == TOKEN_OPEN_LIST;
        if (nesting_exceeds_limit(&depth, opens, token->kind == TOKEN_CLOSE)) {
            nasm_report_nesting(nasm, token->at);
            return true;
        }
    }
    return false;
}

/* Resets the statement and runs the parser, whose actions emit it. False after an error. */
static inline bool parse(Nasm *nasm, const NasmToken *first)
{
    NasmStatement *statement = &nasm->statement;
    statement->first = statement->next = first;
    statement->structure = NULL;
    statement->failed = statement->has_strict = false;
    statement->terms.count = statement->items.count = 0;
    statement->instruction = (SourceInstruction){.at = first->at, .operands = statement->operands};
    statement->operands[0] = (SourceOperand){0};
    if (nasm_assemble_plain(nasm, first)) {
        return !statement->failed;
    }
    return !(could_nest_too_deeply(nasm->tokens.count) && nests_too_deeply(nasm, first)) &&
           nasm_parse(nasm) == 0 && !statement->failed;
}

/*
 * One grammar serves for statements and for lone expressions. To select the second, the tokens on
 * either side are changed for the moment into TOKEN_START_EXPRESSION and TOKEN_END.
 */
bool nasm_evaluate(Nasm *nasm, NasmToken *first, NasmToken *end, SpeculationKind kind,
                   int64_t *value)
{
    const uint8_t before = first[-1].kind;
    const uint8_t after = end->kind;
    first[-1].kind = TOKEN_START_EXPRESSION;
    end->kind = TOKEN_END;
    const bool parsed = parse(nasm, first - 1);
    first[-1].kind = before;
    end->kind = after;
    *value = 0;
    return parsed &&
           speculate(nasm->program, nasm_expression(nasm, nasm->statement.count), kind, value);
}

/* In "align db 0" or "org equ 5", the first word is a label although it is a directive's name. */
static bool defines_a_name(const NasmToken *token)
{
    return token->kind == TOKEN_DATA || token->kind == TOKEN_RESERVE || token->kind == TOKEN_EQU;
}

/* A segment register can start a statement as a prefix, as in "es movsb". */
static bool starts_statement(const NasmToken *token)
{
    return token->kind == TOKEN_REGISTER
               ? register_class((Register)token->value) == CLASS_SEGMENT &&
                     (token[1].kind == TOKEN_END || token_is_word(token + 1))
               : token->kind >= TOKEN_MNEMONIC && token->kind <= TOKEN_TIMES;
}

/* Taken for a label, as in "bnd ret", such a prefix would be lost in silence. */
static bool is_unsupported_prefix(const NasmToken *name)
{
    static const char *const prefixes[] = {"xacquire", "xrelease", "bnd", "nobnd", "o64", "a64"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        if (text_is(token_text(name), prefixes[i])) {
            return true;
        }
    }
    return false;
}

/*
 * A name with no colon is a label only if a statement follows it, or nothing does. Otherwise it is
 * more likely a misspelled mnemonic, as in "mvo ax, 1", and is reported as one.
 */
static bool check_bare_label(Nasm *nasm, const NasmToken *name)
{
    const NasmToken *next = name + 1;
    const bool is_alone =
        next->kind == TOKEN_END ||
        (next->kind == TOKEN_REGISTER && next[1].kind == TOKEN_END && starts_statement(next));
    if (next->kind == TOKEN_NAME && nasm_names_macro(nasm, next) && !nasm_names_macro(nasm, name)) {
        nasm_report_unknown(nasm, next);
        return false;
    }
    if (is_alone
            ? unsupported_extension(token_text(name)) != NULL
            : !starts_statement(next) || (!defines_a_name(next) && is_unsupported_prefix(name))) {
        nasm_report_unknown(nasm, name);
        return false;
    }
    if (is_alone && nasm_names_macro(nasm, name)) {
        report_warning(nasm->program->diagnostics, WARNING_LABEL_ORPHAN, name->at,
                       "macro '%.*s' cannot be called like this, so its name is taken for a label; "
                       "check its arguments",
                       TEXT_ARGS(token_text(name)));
    } else if (is_alone) {
        nasm_warn_of_orphan(nasm, name);
    }
    return true;
}

/* The token after a leading label and its colon; with no label, `first`. */
static inline NasmToken *after_label(NasmToken *first)
{
    if (!token_is_name(first)) {
        return first;
    }
    if (first[1].kind == TOKEN_COLON) {
        return first + 2;
    }
    const bool is_label =
        first->kind == TOKEN_NAME || (first->kind == TOKEN_DIRECTIVE && defines_a_name(first + 1));
    return is_label ? first + 1 : first;
}

static void print_expanded(Nasm *nasm, const NasmToken *first)
{
    if (first->kind != TOKEN_END) {
        nasm_spell(nasm->expanded, first, NULL);
        buffer_add_char(nasm->expanded, '\n');
    }
}

/* A macro's name may be the first word, or the one after the label. */
static bool call_macro(Nasm *nasm, const NasmToken *first, const NasmToken *start)
{
    return nasm_call_macro(nasm, NULL, first) ||
           (start != first && nasm_call_macro(nasm, first, start));
}

/*
 * Defines the label, if `start` is past one, and parses the statement at `start`. Returns a second
 * statement on the same line, as in "at field, db 1"; or NULL.
 */
static inline const NasmToken *assemble(Nasm *nasm, NasmToken *first, NasmToken *start)
{
    NasmStatement *statement = &nasm->statement;
    if (start == first + 1 && first->kind == TOKEN_NAME) {
        /* "pause" and "invlpg [bx]" are instructions, but in "pause db 0" the word is a label. */
        if (!starts_statement(start) && nasm_retag_mnemonic(first)) {
            start = first;
        } else if (!nasm_retag_mnemonic(start) && !check_bare_label(nasm, first)) {
            return NULL;
        }
    }
    statement->label = start == first ? NULL : first;
    statement->rest = NULL;
    if (statement->label && start->kind != TOKEN_EQU) {
        nasm_label(nasm, first);
    }
    if (start->kind != TOKEN_MNEMONIC) {
        start = nasm_retag(nasm, start);
    }
    const bool is_equate = start->kind == TOKEN_EQU && start != first;
    if (start->kind != TOKEN_END && !parse(nasm, start) && is_equate) {
        nasm_mark_symbol_in_error(nasm, first);
    }
    return statement->rest;
}

void nasm_statement(Nasm *nasm, NasmToken *first)
{
    for (bool is_first_statement = true;; is_first_statement = false) {
        NasmToken *start = after_label(first);
        if ((nasm->lexer.flags & NAMES_MACRO) && call_macro(nasm, first, start)) {
            return;
        }
        if (nasm->expanded && is_first_statement) {
            print_expanded(nasm, first);
        }
        const NasmToken *rest = assemble(nasm, first, start);
        if (!rest) {
            return;
        }
        first = nasm->tokens.items + (rest - nasm->tokens.items); /* `rest`, without its const */
    }
}
