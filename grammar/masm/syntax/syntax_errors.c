/*
 * Words the syntax errors. From the offending token and its neighbours it guesses the likely
 * mistake: a missing comma, PTR or colon, or a misspelt mnemonic.
 */
#include "grammar/masm/syntax/syntax_errors.h"

#include "encoding/mnemonic.h"
#include "grammar/common/mistakes.h"
#include "grammar/masm/syntax/parser.h"
#include "grammar/masm/syntax/retag.h"
#include "src/diag/stray.h"
#include "src/diag/suggest.h"
#include "src/support/limits.h"

/* Words of other assemblers that as386 does not implement. A program may use them as names. */
static const char *const unsupported_words[] = {"ALIAS",   "FASTCALL", "HIGH32", "IMAGEREL",
                                                "LOW32",   "MMWORD",   "OWORD",  "SECTIONREL",
                                                "XMMWORD", "YMMWORD"};

bool masm_report_unsupported(Masm *masm, const Token *token)
{
    if (!token->is_word || token->as.symbol->kind != SYMBOL_UNDEFINED) {
        return false;
    }
    for (size_t i = 0; i < COUNT_OF(unsupported_words); i++) {
        if (text_is(token_text(token), unsupported_words[i])) {
            masm_error(masm, token->at, "as386 does not support %s", unsupported_words[i]);
            return true;
        }
    }
    return false;
}

static void report_unexpected(Masm *masm, const Token *token, const char *expected,
                              bool wants_operand)
{
    Text text = token_text(token);
    text.length = text.length > LIMIT_NAME_LENGTH ? LIMIT_NAME_LENGTH : text.length;
    if (wants_operand) {
        masm_error(masm, token->at, "an operand is missing before '%.*s'", TEXT_ARGS(text));
    } else if (token > masm->scanner.tokens.items && token[-1].kind == T_TYPE && !expected) {
        masm_error(masm, token->at, "PTR is missing before '%.*s'", TEXT_ARGS(text));
    } else if (expected) {
        masm_error(masm, token->at, "expected %s before '%.*s'", expected, TEXT_ARGS(text));
    } else if (starts_operand(token) || token->kind == T_REGISTER || token->kind == T_LITERAL) {
        masm_error(masm, token->at, "a comma or an operator is missing before '%.*s'",
                   TEXT_ARGS(text));
    } else {
        masm_error(masm, token->at, "syntax error: unexpected '%.*s'", TEXT_ARGS(text));
    }
}

void masm_report_malformed(Masm *masm, const Token *token)
{
    if (token->as.error) {
        masm_error(masm, token->at, "%s", token->as.error);
    } else {
        report_stray(masm->program->diagnostics, token->at,
                     text_between(token->start, text_end(masm->scanner.text)));
    }
}

/* After "a DB 1," with a stray comma, the error is on the next line, which is not at fault. */
static void note_continuation(Masm *masm, const Token *offender)
{
    Sources *sources = masm->program->sources;
    const Location line_at = sources_place(sources, offender->at).line_at;
    const Token *token = offender;
    /* sources_place counts columns from the line's start, so it is asked only where in doubt. */
    while (token > masm->scanner.tokens.items &&
           ((token->at >= line_at && token->at <= offender->at) ||
            sources_place(sources, token->at).line_at == line_at)) {
        token--;
    }
    const SourcePlace place = sources_place(sources, token->at);
    if (token->kind == ',' && place.line + 1 == sources_place(sources, offender->at).line) {
        report_note(masm->program->diagnostics, token->at,
                    "this comma joins the next line to this one; if that is not meant, remove it");
    }
}

/* The offending token is the last one that the parser was given. */
void masm_syntax_error(Masm *masm, const char *expected, bool wants_operand)
{
    const Token *token = masm->parser.cursor - (masm->parser.cursor > masm->scanner.tokens.items);
    if (masm->parser.mode == SILENT ||
        (token > masm->scanner.tokens.items && masm_report_unsupported(masm, token - 1)) ||
        report_syntax_mistake(masm->program, IN_MASM, token->at)) {
        return;
    }
    if (token->kind == T_MALFORMED) {
        masm_report_malformed(masm, token);
    } else if (token->kind != T_END) {
        report_unexpected(masm, token, expected, wants_operand);
    } else if (expected && !wants_operand) {
        masm_error(masm, token->at, "expected %s before the end of the line", expected);
    } else {
        masm_error(masm, token->at, "an operand is missing at the end of the line");
    }
    note_continuation(masm, token);
}

/* The mnemonic, directive or macro with the closest spelling, for "did you mean"; or NULL. */
static const char *nearest_operation(const Masm *masm, const Token *word)
{
    Suggestion suggestion = suggestion_for(token_text(word));
    VECTOR_EACH(Symbol *const, each, &masm->program->symbols.all) {
        const Symbol *symbol = *each;
        bool is_operation = (symbol->keyword.token & KEY_OPERATION) ||
                            symbol->kind == SYMBOL_MACRO || symbol->kind == SYMBOL_CODEMACRO;
        if (is_operation && symbol != word->as.symbol) {
            suggestion_consider(&suggestion, symbol->name);
        }
    }
    return suggestion.best;
}

static void report_unknown_word(Masm *masm, const Token *word)
{
    Text text = token_text(word);
    const char *extension = unsupported_extension(text);
    const char *meant =
        extension || masm->suggestions++ > 2 * LIMIT_ERRORS ? NULL : nearest_operation(masm, word);
    if (extension) {
        masm_error(masm, word->at, "%.*s needs %s, which as386 does not assemble", TEXT_ARGS(text),
                   extension);
    } else if (meant) {
        masm_error(masm, word->at,
                   "'%.*s' is not an instruction, a directive or a macro; did you mean %s?",
                   TEXT_ARGS(text), meant);
    } else {
        masm_error(masm, word->at, "'%.*s' is not an instruction, a directive or a macro",
                   TEXT_ARGS(text));
    }
    bool could_be_label = !extension && *text.start != '.';
    if (could_be_label && (word[1].kind == T_END || token_role(word + 1) == KEY_MNEMONIC)) {
        report_note(masm->program->diagnostics, word->at, "a label ends in a colon");
    }
}

void masm_report_unknown_operation(Masm *masm, const Token *word)
{
    const Token *malformed = word;
    while (malformed < word + 2 && malformed->kind != T_END && malformed->kind != T_MALFORMED) {
        malformed++;
    }
    if (word->is_word) {
        /* It may be a label that lacks its colon; do not report each use of it as well. */
        word->as.symbol->has_error = true;
    }
    if (word->is_word && word[1].kind != T_END &&
        (masm_report_unsupported(masm, word) ||
         (word[2].kind != T_END && masm_report_unsupported(masm, word + 1)))) {
        return;
    }
    if (report_operation_mistake(masm->program, IN_MASM, word->at)) {
        return;
    }
    if (malformed->kind == T_MALFORMED && malformed < word + 2) {
        masm_report_malformed(masm, malformed);
    } else if (!word->is_word) {
        masm_error(masm, word->at, "a statement cannot start with '%.*s'",
                   TEXT_ARGS(token_text(word)));
    } else if (word[1].kind == T_NAME && !token_role(word + 1) && word[2].kind != T_END &&
               word[2].kind != ',' && !unsupported_extension(token_text(word))) {
        report_unknown_word(masm, word + 1); /* in "count dww 5", the second word is wrong */
    } else {
        report_unknown_word(masm, word);
    }
}
