/*
 * Each batch becomes a statement of its own, with the directive in place of its leading comma. That
 * changes nothing if the items are constants, which depend on nothing and have no parentheses for a
 * cut to fall between. The whole line is checked first, since a syntax error anywhere in it must
 * leave nothing emitted.
 */
#include "grammar/nasm/long_data.h"

#include "grammar/common/batches.h"
#include "grammar/nasm/dispatch.h"
#include "src/ir/trace_builder.h"

static NasmToken *scan_batch(Nasm *nasm, const Line *line, Text *rest)
{
    const Text batch = take_batch(rest);
    const Line part = {.text = batch, .at = line_location_of(line, batch)};
    nasm->tokens.count = 0;
    nasm->lexer.flags = nasm->preprocessor.any_case_flags;
    nasm_scan(&nasm->lexer, &part, 0, &nasm->tokens);
    return nasm->tokens.items;
}

/* Whether all that follows a directive or a comma is a list of numbers and strings. */
static bool constants_follow(const NasmToken *token, bool may_end_in_comma)
{
    do {
        const bool has_sign = token[1].kind == TOKEN_MINUS || token[1].kind == TOKEN_PLUS;
        token += 1 + has_sign;
        if (token->kind != TOKEN_NUMBER && token->kind != TOKEN_REAL &&
            (has_sign || token->kind != TOKEN_STRING)) {
            return may_end_in_comma && !has_sign && token->kind == TOKEN_END;
        }
    } while ((++token)->kind == TOKEN_COMMA);
    return token->kind == TOKEN_END;
}

static const NasmToken *skip_label(const NasmToken *first)
{
    return first->kind == TOKEN_NAME ? first + 1 + (first[1].kind == TOKEN_COLON) : first;
}

static bool can_be_batched(Nasm *nasm, const Line *line, Text rest)
{
    /* -E copies whole statements, and a message about the section must come only once. */
    const NasmDestination *place = &nasm->sections.current;
    if (nasm->expanded || line->piece_count || place->base ||
        (place->segment && place->segment->attributes.uninitialised)) {
        return false;
    }
    const NasmToken *directive = skip_label(scan_batch(nasm, line, &rest));
    bool is_plain = rest.length && !(nasm->lexer.flags & (NAMES_DEFINITION | NAMES_MACRO)) &&
                    directive->kind == TOKEN_DATA && constants_follow(directive, false);
    while (is_plain && rest.length) {
        const NasmToken *comma = scan_batch(nasm, line, &rest);
        is_plain = constants_follow(comma, !rest.length);
    }
    return is_plain;
}

bool nasm_assemble_in_batches(Nasm *nasm, const Line *line, Text text)
{
    if (!can_be_batched(nasm, line, text)) {
        return false;
    }
    const uint32_t first_range = nasm->program->ranges.count;
    NasmToken *tokens = scan_batch(nasm, line, &text);
    const NasmToken directive = *skip_label(tokens);
    nasm_statement(nasm, tokens);
    while (text.length && !diagnostics_full(nasm->program->diagnostics)) {
        tokens = scan_batch(nasm, line, &text);
        tokens[0] = directive;
        if (tokens[1].kind != TOKEN_END) {
            nasm_statement(nasm, tokens);
        }
    }
    if (nasm->program->trace) {
        trace_join_ranges(nasm->program, first_range);
    }
    return true;
}
