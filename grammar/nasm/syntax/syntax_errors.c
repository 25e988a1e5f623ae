/*
 * Words the message for a line that does not parse. The most specific explanation wins: a habit
 * from MASM such as PTR, a malformed token, an unknown mnemonic (with the nearest known one), and
 * last "expected X, not Y", where X is chosen from the tokens that the parser would have accepted.
 */
#include "grammar/nasm/syntax/syntax_errors.h"

#include "encoding/mnemonic.h"
#include "grammar/common/mistakes.h"
#include "grammar/nasm/preproc/multi_line/macros.h"
#include "src/diag/stray.h"
#include "src/diag/suggest.h"
#include "src/support/limits.h"
#include "src/support/wildcard.h"

typedef struct {
    const char *word;
    const char *advice;
} NasmAdvice;

static const NasmAdvice operand_advice[] = {
    {"ptr", "NASM syntax has no PTR: write the size alone, as in WORD [BX]"},
    {"offset", "NASM syntax has no OFFSET: a name alone is its address"},
};

static const NasmAdvice statement_advice[] = {
    {"include", "in NASM syntax, write %include \"file\""},
    {"end", "NASM syntax has no END: remove this line, as the source ends with its file"},
    {"assume", "NASM syntax has no ASSUME: write each override, as in [ES:x]"},
    {"import", "IMPORT, for Windows and OS/2 libraries, needs -f obj"},
    {"export", "EXPORT, for Windows and OS/2 libraries, needs -f obj"},
    {"float", "FLOAT is not supported: reals are rounded to the nearest"},
};

/* For a word alone on its line. Each `word` is a list of wildcard patterns. */
static const NasmAdvice orphan_advice[] = {
    {".text .data .bss .rodata", "to start a section, write SECTION before it"},
    {".code", "to start the code, write SECTION .text"},
    {".data? .const .stack .startup .exit .186 .286* .386* .486* .586* .686* .8086",
     "NASM syntax lacks this directive of MASM: remove it, or give --syntax=masm"},
    {"end endp ends", "NASM syntax needs no such directive: remove the line"},
    {"endm endmacro", "to end a macro, write %endmacro"},
    {"int1*h int2*h int3*h int80h int0x*", "for an interrupt, add a space after INT"},
    {"bits16 bits32 org0x* org1*h org7*h", "for the directive, add a space before its number"},
};

bool nasm_fail(Nasm *nasm, Location at, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report_verror(nasm->program->diagnostics, at, format, arguments);
    va_end(arguments);
    nasm->statement.failed = true;
    return false;
}

/* Reports a malformed token. False, with no message, if the token is well formed. */
static bool report_bad_token(Nasm *nasm, const NasmToken *token)
{
    const Text text = token_text(token);
    switch (token->kind) {
    case TOKEN_STRAY:
        report_stray(nasm->program->diagnostics, token->at, text);
        nasm->statement.failed = true;
        return true;
    case TOKEN_BAD_NUMBER:
        nasm_fail(nasm, token->at,
                  "'%.*s' is not a number; a hexadecimal one is written 0x1F or 1Fh",
                  TEXT_ARGS(text));
        return true;
    case TOKEN_LONG_NUMBER:
        nasm_fail(nasm, token->at, "the number does not fit in 64 bits");
        return true;
    case TOKEN_LONG_NAME:
        nasm_fail(nasm, token->at, "a name has at most %d characters", LIMIT_NAME_LENGTH);
        return true;
    case TOKEN_UNCLOSED_STRING:
        nasm_fail(nasm, token->at, "unterminated string: add the closing %c", text.start[0]);
        return true;
    default:
        return false;
    }
}

static bool report_mistake(Nasm *nasm, const NasmToken *found)
{
    const bool is_known = report_syntax_mistake(nasm->program, IN_NASM, found->at);
    nasm->statement.failed |= is_known;
    return is_known;
}

bool nasm_expected(Nasm *nasm, const NasmToken *found, const char *wanted)
{
    if (report_mistake(nasm, found)) {
        return false;
    }
    if (found->kind == TOKEN_END) {
        return nasm_fail(nasm, found->at, "expected %s before the end of the line", wanted);
    }
    return !report_bad_token(nasm, found) && nasm_fail(nasm, found->at, "expected %s, not '%.*s'",
                                                       wanted, TEXT_ARGS(token_text(found)));
}

static bool report_advice(Nasm *nasm, const NasmToken *token, const NasmAdvice *table, size_t count)
{
    for (const NasmAdvice *row = table; row < table + count; row++) {
        if (token->kind == TOKEN_NAME && text_is(token_text(token), row->word)) {
            nasm_fail(nasm, token->at, "%s", row->advice);
            return true;
        }
    }
    return false;
}

/* The closer of the innermost bracket or parenthesis still open at `token`, or NULL. */
static const char *missing_closer(const NasmToken *first, const NasmToken *token)
{
    for (int closed = 0; token-- > first;) {
        closed += token->kind == TOKEN_CLOSE || token->kind == TOKEN_CLOSE_BRACKET;
        if ((token->kind == TOKEN_OPEN || token->kind == TOKEN_OPEN_LIST ||
             token->kind == TOKEN_OPEN_BRACKET) &&
            !closed--) {
            return token->kind == TOKEN_OPEN_BRACKET ? "']'" : "')'";
        }
    }
    return NULL;
}

/*
 * Whether the statement starts with a prefix or TIMES and has had no mnemonic or data directive
 * yet. The parser's expected tokens cannot tell: after a value, they include all that may follow
 * one anywhere.
 */
static bool lacks_operation(const NasmToken *first, const NasmToken *token)
{
    /* The first range of kinds is the words that are operations; the second, all reserved words. */
    while (token > first && (token[-1].kind < TOKEN_MNEMONIC || token[-1].kind > TOKEN_INCBIN)) {
        token--;
    }
    return token == first && first->kind >= TOKEN_REGISTER && first->kind <= TOKEN_TIMES;
}

/* Sums up the many tokens that could have come next in one phrase. */
static const char *describe_expected(const NasmToken *first, const NasmToken *found,
                                     const bool *expected)
{
    static const struct {
        uint8_t kind;
        const char *name;
    } wants[] = {
        {TOKEN_NUMBER, "a value"}, {TOKEN_REAL, "a real number"}, {TOKEN_STRING, "a string"},
        {TOKEN_OPEN, "'('"},       {TOKEN_OPEN_LIST, "'('"},      {TOKEN_NAME, "a name"},
    };
    if (found == first) {
        return "a label, an instruction or a directive";
    }
    for (size_t i = 0; i < COUNT_OF(wants); i++) {
        if (expected[wants[i].kind]) {
            return wants[i].name;
        }
    }
    const char *closer = missing_closer(first, found);
    if (closer || lacks_operation(first, found)) {
        return closer ? closer : "an instruction or data";
    }
    if (found->kind == TOKEN_END) {
        return expected[TOKEN_COLON] ? "':'" : "a name";
    }
    return expected[TOKEN_COMMA] && found->kind != TOKEN_COMMA ? "a comma or the end of the line"
                                                               : "the end of the line";
}

/* Whether the next bracket closes one. */
static bool is_closed(const NasmToken *token)
{
    while (token->kind != TOKEN_END && token->kind != TOKEN_OPEN_BRACKET &&
           token->kind != TOKEN_CLOSE_BRACKET) {
        token++;
    }
    return token->kind == TOKEN_CLOSE_BRACKET;
}

void nasm_report_syntax(Nasm *nasm, const NasmToken *found, const bool *expected)
{
    const NasmToken *first = nasm->statement.first;
    const bool is_first = found == first;
    if (!is_first && report_advice(nasm, found - 1, operand_advice, COUNT_OF(operand_advice))) {
        return;
    }
    if (report_mistake(nasm, found)) {
        return;
    }
    if (!is_first && found[-1].kind == TOKEN_PERCENT && found->kind != TOKEN_END &&
        !found->space_before) {
        found--; /* "%name" is a "%" and a name: blame the "%" */
    }
    if (found->kind == TOKEN_NAME && (is_first || lacks_operation(first, found))) {
        nasm_report_unknown(nasm, found);
    } else if (found->kind == TOKEN_REAL && expected[TOKEN_NUMBER]) {
        nasm_fail(nasm, found->at,
                  "a floating-point number is allowed only as data: define it with DD or DQ, and "
                  "use that variable; for its bits, write __float32__(%.*s)",
                  TEXT_ARGS(token_text(found)));
    } else if (found->kind == TOKEN_OPEN_BRACKET && is_closed(found + 1) &&
               missing_closer(first, found)) {
        nasm_fail(
            nasm, found->at,
            "an address cannot contain a memory operand; load that value into a register first");
    } else if (found->kind == TOKEN_COMMA && expected[TOKEN_CLOSE_BRACKET] && is_closed(found)) {
        nasm_fail(nasm, found->at, "a split address, [base, index], is not supported: write a sum");
    } else if (found->kind == TOKEN_PERCENT && found[1].kind != TOKEN_END &&
               !found[1].space_before) {
        nasm_fail(nasm, found->at,
                  found[1].kind != TOKEN_NUMBER ? "'%%%.*s' is not supported here"
                                                : "'%%%.*s' has a meaning only in a macro",
                  TEXT_ARGS(token_text(found + 1)));
    } else {
        nasm_expected(nasm, found, describe_expected(first, found, expected));
    }
}

void nasm_report_nesting(Nasm *nasm, Location at)
{
    nasm_fail(nasm, at, "the expression is nested too deeply: the limit is %d levels",
              LIMIT_NESTING);
}

/* The mnemonic, directive or macro whose spelling is closest to `name`, or NULL. */
static const char *nearest_statement(const Nasm *nasm, Text name)
{
    Suggestion suggestion = suggestion_for(name);
    VECTOR_EACH(Symbol *, each, &nasm->program->symbols.all) {
        const Keyword keyword = (*each)->keyword;
        if ((keyword.token >= TOKEN_MNEMONIC && keyword.token <= TOKEN_TIMES &&
             keyword.token != TOKEN_REGISTER) ||
            (keyword.value & NAMES_MACRO)) {
            suggestion_consider(&suggestion, (*each)->name);
        }
    }
    return suggestion.best;
}

static void add_orphan_advice(Nasm *nasm, Text name, Buffer *advice)
{
    for (const NasmAdvice *row = orphan_advice; row < orphan_advice + COUNT_OF(orphan_advice);
         row++) {
        if (matches_any_wildcard(name, text_of(row->word), ' ')) {
            buffer_printf(advice, "%s; ", row->advice);
            return;
        }
    }
    /* Correct sources can have many such labels, and the search reads every symbol. */
    const bool may_search = name.start[0] != '.' && nasm->orphan_searches++ < LIMIT_ERRORS;
    const char *nearest = may_search ? nearest_statement(nasm, name) : NULL;
    if (nearest) {
        buffer_printf(advice, "if '%s' is meant, correct the spelling; ", nearest);
    }
}

void nasm_warn_of_orphan(Nasm *nasm, const NasmToken *name)
{
    Buffer advice = {0};
    add_orphan_advice(nasm, token_text(name), &advice);
    report_warning(nasm->program->diagnostics, WARNING_LABEL_ORPHAN, name->at,
                   "'%.*s' is alone on its line and is not an instruction or a macro, so it is "
                   "taken for a label; %sif it is %s, add a colon",
                   TEXT_ARGS(token_text(name)), buffer_string(&advice),
                   advice.length ? "a label" : "one");
    buffer_free(&advice);
}

void nasm_report_unknown(Nasm *nasm, const NasmToken *name)
{
    const Text text = token_text(name);
    if (nasm_report_bad_call(nasm, name) ||
        report_advice(nasm, name, statement_advice, COUNT_OF(statement_advice))) {
        return;
    }
    for (const NasmToken *word = name; word->kind != TOKEN_END; word++) {
        const char *extension =
            word->kind == TOKEN_NAME ? unsupported_extension(token_text(word)) : NULL;
        if (extension) {
            nasm_fail(nasm, word->at, "'%.*s' needs %s, which as386 does not assemble",
                      TEXT_ARGS(token_text(word)), extension);
            return;
        }
    }
    if (report_operation_mistake(nasm->program, IN_NASM, name->at)) {
        nasm->statement.failed = true;
        return;
    }
    const char *nearest = nearest_statement(nasm, text);
    nasm_fail(nasm, name->at, "'%.*s' is not an instruction, a directive or a macro%s%s%s",
              TEXT_ARGS(text), nearest ? "; did you mean '" : "", nearest ? nearest : "",
              nearest ? "'?" : "");
}
