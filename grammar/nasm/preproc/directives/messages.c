/* Reports a message that the source asks for, as in: %error "size is too large". */
#include "grammar/nasm/preproc/directives/messages.h"

#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/syntax/strings.h"
#include "grammar/nasm/syntax/syntax_errors.h"

/*
 * The operands after macro expansion; a lone string loses its quotes. If that leaves nothing, the
 * text is the directive itself.
 */
static const char *message(Nasm *nasm)
{
    const NasmToken *words = nasm_expand(nasm, 1);
    nasm->scratch.length = 0;
    if (words && words->kind == TOKEN_STRING && words[1].kind == TOKEN_END) {
        nasm_unquote(&nasm->scratch, token_text(words));
    } else {
        nasm_spell(&nasm->scratch, nasm->tokens.items + (words && words->kind != TOKEN_END), NULL);
    }
    if (!*buffer_string(&nasm->scratch)) {
        nasm->scratch.length = 0;
        nasm_spell(&nasm->scratch, nasm->tokens.items, NULL);
    }
    return buffer_string(&nasm->scratch);
}

void nasm_user_error(Nasm *nasm)
{
    const char *text = message(nasm);
    nasm_fail(nasm, nasm->tokens.items[0].at, "%s", text);
}

void nasm_user_fatal(Nasm *nasm)
{
    const char *text = message(nasm);
    input_stop(&nasm->input, nasm->tokens.items[0].at, "%s", text);
}

void nasm_user_warning(Nasm *nasm)
{
    const char *text = message(nasm);
    report_warning(nasm->program->diagnostics, WARNING_USER, nasm->tokens.items[0].at, "%s", text);
}
