/* Sets up the preprocessor's state, and frees it. */
#include "grammar/nasm/preproc/state.h"

#include "grammar/nasm/preproc/multi_line/macros.h"
#include "grammar/nasm/preproc/single_line/define.h"
#include "grammar/nasm/preproc/single_line/predefined.h"

void nasm_start_preprocessor(Nasm *nasm)
{
    symbols_start(&nasm->preprocessor.names, &nasm->preprocessor.arena);
    nasm_predefine(nasm);
}

void nasm_free_preprocessor(NasmPreprocessor *preprocessor)
{
    nasm_free_definitions(preprocessor);
    nasm_free_macros(preprocessor);
    symbols_free(&preprocessor->names);
    arena_free(&preprocessor->arena);
    arena_free(&preprocessor->spellings);
    VECTOR_FREE(&preprocessor->contexts);
    VECTOR_FREE(&preprocessor->pending);
    VECTOR_FREE(&preprocessor->output);
    VECTOR_FREE(&preprocessor->bounds);
    line_builder_free(&preprocessor->joined);
    buffer_free(&preprocessor->value);
    line_builder_free(&preprocessor->with_arguments);
    line_builder_free(&preprocessor->with_indirections[0]);
    line_builder_free(&preprocessor->with_indirections[1]);
}
