/*
 * A line is assembled in batches only if that cannot change its meaning or its errors. Constants
 * depend on nothing, and have no brackets for a cut to fall between. The whole line is checked
 * first, since a syntax error anywhere in it must leave nothing emitted.
 */
#include "grammar/masm/long_data.h"

#include "grammar/common/batches.h"
#include "grammar/masm/directives/data.h"
#include "grammar/masm/syntax/classify.h"
#include "grammar/masm/syntax/continuation.h"

/* Whether all that follows a directive or a comma is a list of numbers and strings. */
static bool constants_follow(const Masm *masm, const Token *token)
{
    do {
        token += token[1].kind == masm->scanner.minus || token[1].kind == '+' ? 2 : 1;
        if (token->kind != T_NUMBER && token->kind != T_LITERAL) {
            return false;
        }
    } while ((++token)->kind == ',');
    return token->kind == T_END;
}

/* Flattened, so that dispatch.c stays the only caller of what it calls, and still inlines that. */
static FLATTENED bool starts_variable(const Masm *masm)
{
    Token *first = masm->scanner.tokens.items;
    if (first->kind == T_NAME && !token_role(first) && first[1].kind == ':') {
        first += 2;
    }
    const Operation operation = masm_classify_statement(masm, first);
    return !masm->scanner.saw_expansion && operation.directive &&
           masm_defines_variable(masm, operation.directive,
                                 operation.name ? operation.name->as.symbol : NULL) &&
           constants_follow(masm, operation.word) && !masm_is_continued(masm, &operation);
}

static bool can_be_batched(Masm *masm, const Line *line, Text rest)
{
    /* -E copies whole statements, and a prologue runs statements of its own before this one. */
    if (masm->request->expanded || masm->pass.hll.prologue_due || line->piece_count) {
        return false;
    }
    masm_scan(&masm->scanner, line, take_batch(&rest));
    bool is_plain = rest.length && starts_variable(masm);
    while (is_plain && rest.length) {
        masm_scan(&masm->scanner, line, take_batch(&rest));
        is_plain = constants_follow(masm, masm->scanner.tokens.items);
    }
    return is_plain;
}

void masm_scan_long_line(Masm *masm, const Line *line, Text text)
{
    if (can_be_batched(masm, line, text)) {
        masm->later_batches = text;
        text = take_batch(&masm->later_batches);
    }
    masm_scan(&masm->scanner, line, text);
}
