/*
 * %include pushes a file onto the input stack; %depend only opens it. The search is in
 * grammar/input/include.c.
 */
#include "grammar/nasm/preproc/directives/files.h"

#include "grammar/input/include.h"
#include "grammar/nasm/preproc/single_line/assign.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/syntax/actions.h"

static const SourceFile *open_named_file(Nasm *nasm, ReadAs as)
{
    const NasmToken *name = nasm_expand(nasm, 1);
    return name && nasm_expect_one_string(nasm, name)
               ? include_open(&nasm->input, nasm_string_bytes(nasm, name, 0), as, name->at)
               : NULL;
}

void nasm_include(Nasm *nasm)
{
    const SourceFile *file = open_named_file(nasm, READ_AS_SOURCE);
    if (file) {
        input_push_file(&nasm->input, file, nasm->tokens.items[0].at);
    }
}

void nasm_depend(Nasm *nasm)
{
    open_named_file(nasm, READ_AS_BYTES);
}
