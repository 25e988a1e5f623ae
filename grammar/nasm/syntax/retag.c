/*
 * Gives tokens the kinds that depend on their context, so that the grammar needs only one token of
 * lookahead:
 *
 *     bits 16                 a directive's name is a keyword only at the start of a statement
 *     lock xadd [bx], ax      a mnemonic that came after the 80386 is one only where one can stand
 *     [org 0x100]             the brackets are removed
 *     section .note.GNU-stack the operand is one word, whatever tokens it was scanned as
 *     db "abc", "a"+1         the first string is data, and the second a number
 *     db 2 dup (1, 2)         DUP is a keyword here, and the parenthesis opens a list
 */
#include "grammar/nasm/syntax/retag.h"

#include "encoding/mnemonic.h"
#include "grammar/nasm/directives/linkage.h"
#include "grammar/nasm/directives/section_attributes.h"
#include "grammar/nasm/directives/sections.h"
#include "grammar/nasm/preproc/directives/pragma.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/support/limits.h"

static NasmToken *end_of_line(NasmToken *token)
{
    while (token->kind != TOKEN_END) {
        token++;
    }
    return token;
}

static bool ends_item(const NasmToken *token)
{
    return token->kind == TOKEN_END || token->kind == TOKEN_COMMA || token->kind == TOKEN_CLOSE;
}

static bool starts_item(const NasmToken *before)
{
    return before->kind == TOKEN_DATA || before->kind == TOKEN_COMMA || before->kind == TOKEN_DUP ||
           before->kind == TOKEN_SIZE || before->kind == TOKEN_OPEN_LIST;
}

static bool ends_value(const NasmToken *token)
{
    return token_is_word(token) || token->kind == TOKEN_NUMBER || token->kind == TOKEN_CLOSE ||
           token->kind == TOKEN_STRING || token->kind == TOKEN_HERE || token->kind == TOKEN_BASE;
}

/* Retags the operands after a TOKEN_DATA. A string is data only if it is a whole item. */
static void retag_items(NasmToken *token)
{
    for (token++; token->kind != TOKEN_END; token++) {
        const NasmToken *before = token - 1;
        if (token->kind == TOKEN_OPEN) {
            if (before->kind == TOKEN_DUP || before->kind == TOKEN_SIZE ||
                (before->kind == TOKEN_PERCENT && starts_item(before - 1))) {
                token->kind = TOKEN_OPEN_LIST;
            }
        } else if (token->kind == TOKEN_STRING && starts_item(before) && ends_item(token + 1)) {
            token->kind = TOKEN_ITEM_STRING;
        } else if (token->kind == TOKEN_UTF && starts_item(before)) {
            token->kind = TOKEN_ITEM_UTF;
        } else if (token->kind == TOKEN_NAME && !starts_item(before) && ends_value(before) &&
                   text_is(token_text(token), "dup")) {
            token->kind = TOKEN_DUP;
        }
    }
}

/* Joins tokens with no space between them into one word. Returns the token after them. */
static const NasmToken *join_word(Nasm *nasm, const NasmToken *from, NasmToken *word)
{
    const NasmToken *end = from + 1;
    while (end->kind != TOKEN_END && end->kind != TOKEN_EQUALS && !end->space_before) {
        end++;
    }
    nasm->scratch.length = 0;
    nasm_spell(&nasm->scratch, from, end);
    const Text text = nasm_keep_spelling(nasm, buffer_text(&nasm->scratch));
    *word = (NasmToken){.start = text.start,
                        .length = (uint32_t)text.length,
                        .at = from->at,
                        .kind = text.length > LIMIT_NAME_LENGTH ? TOKEN_LONG_NAME : TOKEN_WORD};
    return end;
}

/*
 * Turns each operand into a word, compacting the array in place. A numeric attribute's value, as in
 * "align=2*8", is kept as tokens; it ends where a space and a word follow a value.
 */
static void retag_words(Nasm *nasm, NasmToken *to)
{
    for (const NasmToken *from = to; (*to = *from).kind != TOKEN_END;) {
        from = join_word(nasm, from, to++);
        if (from->kind != TOKEN_EQUALS) {
            continue;
        }
        const bool takes_word = nasm_attribute_takes_word(token_text(to - 1));
        *to++ = *from++;
        while (!takes_word && from->kind != TOKEN_END &&
               !(token_is_word(from) && from->space_before && ends_value(to - 1))) {
            *to++ = *from++;
        }
    }
}

/*
 * In "global f:function hidden size", the word after the colon is a property. So is each known one
 * that follows it; anything else starts the size.
 */
static void retag_properties(NasmToken *token)
{
    for (token++; token->kind != TOKEN_END; token++) {
        const bool is_first = token[-1].kind == TOKEN_COLON && token->kind != TOKEN_WRT;
        if (token_is_word(token) && (is_first || (token[-1].kind == TOKEN_WORD &&
                                                  nasm_is_symbol_property(token_text(token))))) {
            token->kind = TOKEN_WORD;
        }
    }
}

/* [LIST], [MAP], [PRAGMA] and [WARNING] exist only in brackets. */
static void run_bracket_only_directive(Nasm *nasm, NasmToken *word)
{
    const Text text = token_text(word);
    if (text_is(text, "list") && (word[1].kind == TOKEN_PLUS || word[1].kind == TOKEN_MINUS)) {
        nasm->listing.hidden = word[1].kind == TOKEN_MINUS;
    } else if (text_is(text, "map")) {
        report_warning(nasm->program->diagnostics, WARNING_IGNORED, word->at,
                       "[MAP] writes no map here; ask for one with --map FILE");
    } else if (text_is(text, "pragma")) {
        nasm_run_pragma(nasm, word + 1);
    } else if (!text_is(text, "warning")) {
        nasm_expected(nasm, word, "a directive in the brackets, such as BITS, ORG or SECTION");
    }
}

/* Removes the brackets of "[bits 16]". Returns the token to parse from. */
static NasmToken *unbracket(Nasm *nasm, NasmToken *open)
{
    NasmToken *end = end_of_line(open);
    if (end[-1].kind != TOKEN_CLOSE_BRACKET) {
        nasm_expected(nasm, end, "']'");
        return end;
    }
    end[-1].kind = TOKEN_END;
    if (open[1].kind == TOKEN_DIRECTIVE) {
        return open + 1;
    }
    run_bracket_only_directive(nasm, open + 1);
    return end;
}

bool nasm_retag_mnemonic(NasmToken *word)
{
    Mnemonic mnemonic = word->kind == TOKEN_NAME ? later_mnemonic(token_text(word)) : MNEMONIC_NONE;
    if (mnemonic) {
        word->kind = TOKEN_MNEMONIC;
        word->value = mnemonic;
    }
    return mnemonic;
}

/* Whether a word after this token would start a statement, and not be a symbol in an expression. */
static bool precedes_statement(const NasmToken *token)
{
    return token->kind == TOKEN_COMMA ||
           (ends_value(token) && token->kind != TOKEN_TIMES && token->kind != TOKEN_SEG &&
            token->kind != TOKEN_WRT && token->kind != TOKEN_ALIGN && token->kind != TOKEN_ALIGNB);
}

/* Finds and retags what follows prefixes, TIMES and its count, or ALIGN and its boundary. */
static void retag_inner_statement(NasmToken *token)
{
    for (; token->kind != TOKEN_END; token++) {
        if (token->kind == TOKEN_DATA) {
            retag_items(token);
            return;
        }
        bool is_operation = token->kind == TOKEN_MNEMONIC || token->kind == TOKEN_RESERVE ||
                            token->kind == TOKEN_INCBIN;
        if ((is_operation || token->kind == TOKEN_NAME) && precedes_statement(token - 1) &&
            (is_operation || nasm_retag_mnemonic(token))) {
            return;
        }
    }
}

NasmToken *nasm_retag(Nasm *nasm, NasmToken *start)
{
    if (start->kind == TOKEN_OPEN_BRACKET) {
        start = unbracket(nasm, start);
    } else if (start->kind == TOKEN_DIRECTIVE &&
               (start->value == TOKEN_SECTION || start->value == TOKEN_ABSOLUTE)) {
        nasm_save_section(nasm, start);
    }
    if (start->kind == TOKEN_DIRECTIVE) {
        start->kind = (uint8_t)start->value;
    }
    switch (start->kind) {
    case TOKEN_SECTALIGN:
        if (text_is(token_text(start + 1), "on") || text_is(token_text(start + 1), "off")) {
            nasm->sections.sectalign_off = text_is(token_text(start + 1), "off");
            return end_of_line(start);
        }
        break;
    case TOKEN_SECTION:
    case TOKEN_GROUP:
    case TOKEN_DLL_SYMBOL:
    case TOKEN_CPU:
    case TOKEN_DEFAULT:
        retag_words(nasm, start + 1);
        break;
    case TOKEN_GLOBAL:
    case TOKEN_EXTERN:
    case TOKEN_REQUIRED:
        retag_properties(start);
        break;
    case TOKEN_NAME:
        nasm_retag_mnemonic(start);
        break;
    case TOKEN_DATA:
        retag_items(start);
        break;
    case TOKEN_REGISTER:
    case TOKEN_PREFIX:
    case TOKEN_OPERAND_WIDTH:
    case TOKEN_ADDRESS_WIDTH:
    case TOKEN_TIMES:
    case TOKEN_ALIGN:
    case TOKEN_ALIGNB:
        retag_inner_statement(start + 1);
        break;
    default:
        break;
    }
    return start;
}
