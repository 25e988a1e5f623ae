/*
 * %arg and %local define each name as a single-line macro for its offset from the frame pointer.
 * After "%stacksize large", "%arg a:word, b:word" makes a "(bp+4)" and b "(bp+6)". No code is
 * generated.
 */
#include "grammar/nasm/preproc/directives/stack_frame.h"

#include "grammar/nasm/preproc/single_line/assign.h"
#include "grammar/nasm/preproc/single_line/define.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/syntax/syntax_errors.h"

/* The first row is the default. */
static const struct {
    const char *name;
    const char *pointer;
    int64_t unit;
    int64_t first_argument;
} stack_models[] = {{"flat", "ebp", 4, 8}, {"large", "bp", 2, 4}, {"small", "bp", 2, 6}};

void nasm_stack_size(Nasm *nasm)
{
    const NasmToken *name = &nasm->tokens.items[1];
    for (size_t i = 0; i < COUNT_OF(stack_models); i++) {
        if (text_is(token_text(name), stack_models[i].name)) {
            nasm->preprocessor.stack_frame = (NasmStackFrame){.model = i};
            return;
        }
    }
    nasm_expected(nasm, name, "FLAT, LARGE or SMALL");
}

/* Takes "name:size" and any comma. Returns the bytes, rounded up to stack units; 0 on error. */
static int64_t take_item(Nasm *nasm, NasmToken **next)
{
    const int64_t unit = stack_models[nasm->preprocessor.stack_frame.model].unit;
    NasmToken *name = *next;
    if (!nasm_take_macro_name(nasm, name)) {
        return 0;
    }
    if (name[1].kind != TOKEN_COLON || name[2].kind != TOKEN_SIZE) {
        return nasm_expected(nasm, name + 1, "a colon and a size, such as ':word'");
    }
    *next = name + 3 + (name[3].kind == TOKEN_COMMA);
    return (name[2].value + unit - 1) / unit * unit;
}

static void define_offset(Nasm *nasm, const NasmToken *name, int64_t offset)
{
    nasm->scratch.length = 0;
    buffer_printf(&nasm->scratch, "(%s%+lld)",
                  stack_models[nasm->preprocessor.stack_frame.model].pointer, (long long)offset);
    nasm_define_text(nasm, (NasmMacroName){token_text(name), false}, buffer_text(&nasm->scratch),
                     name->at);
}

void nasm_stack_arguments(Nasm *nasm)
{
    NasmStackFrame *frame = &nasm->preprocessor.stack_frame;
    for (NasmToken *next = nasm->tokens.items + 1; next->kind != TOKEN_END;) {
        const NasmToken *name = next;
        const int64_t size = take_item(nasm, &next);
        if (!size) {
            return;
        }
        define_offset(nasm, name, stack_models[frame->model].first_argument + frame->arguments);
        frame->arguments += size;
    }
}

/* Runs "%assign %$localsize %$localsize+size", as NASM's %local does. */
static void add_to_local_size(Nasm *nasm, int64_t size)
{
    const Location at = nasm->tokens.items[0].at;
    nasm->scratch.length = 0;
    buffer_printf(&nasm->scratch, "%%$localsize %%$localsize+%lld", (long long)size);
    nasm->tokens.count = 1;
    nasm_scan_text(&nasm->lexer, nasm_keep_spelling(nasm, buffer_text(&nasm->scratch)), at,
                   &nasm->tokens);
    nasm_define_value(nasm, nasm_make_number, false);
}

void nasm_stack_locals(Nasm *nasm)
{
    NasmStackFrame *frame = &nasm->preprocessor.stack_frame;
    const int64_t before = frame->locals;
    for (NasmToken *next = nasm->tokens.items + 1; next->kind != TOKEN_END;) {
        const NasmToken *name = next;
        const int64_t size = take_item(nasm, &next);
        if (!size) {
            return;
        }
        frame->locals += size;
        define_offset(nasm, name, -frame->locals);
    }
    add_to_local_size(nasm, frame->locals - before);
}
