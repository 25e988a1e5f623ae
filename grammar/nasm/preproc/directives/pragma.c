/*
 * A pragma is "%pragma namespace name operands". NASM ignores one that it does not know, or that is
 * for another output format, and so does as386. Those that change the output rename its symbols,
 * as in "%pragma elf gprefix _", or say how a macro's arguments are counted.
 */
#include "grammar/nasm/preproc/directives/pragma.h"

#include "grammar/nasm/dispatch.h"
#include "grammar/nasm/preproc/single_line/expand.h"
#include "grammar/nasm/syntax/strings.h"
#include "src/support/choice.h"

/* Of as386's formats, only ELF has its symbols renamed by a pragma. The first one counts. */
static bool is_for_this_format(const Nasm *nasm, Text facility)
{
    return nasm->program->settings->format == FORMAT_ELF &&
           (text_is(facility, "output") || text_is(facility, "elf") || text_is(facility, "elf32"));
}

static const char **affix_named(Renaming *renaming, Text name)
{
    const struct {
        const char *name;
        const char **affix;
    } affixes[] = {
        {"prefix", &renaming->global.prefix}, {"gprefix", &renaming->global.prefix},
        {"suffix", &renaming->global.suffix}, {"gsuffix", &renaming->global.suffix},
        {"lprefix", &renaming->local.prefix}, {"lsuffix", &renaming->local.suffix},
    };
    for (size_t i = 0; i < COUNT_OF(affixes); i++) {
        if (text_is(name, affixes[i].name)) {
            return affixes[i].affix;
        }
    }
    return NULL;
}

static void set_affix(Nasm *nasm, const char **affix, const NasmToken *operand)
{
    nasm->scratch.length = 0;
    nasm_spell(&nasm->scratch, operand, NULL);
    const Text text = text_trim(buffer_text(&nasm->scratch));
    *affix = arena_string(&nasm->program->arena, text.start, text.length);
}

/* A switch is a word such as "on", or an expression. With neither, it is on. */
static void set_switch(Nasm *nasm, NasmToken *operand, bool *is_on)
{
    static const Choice words[] = {{"", true},       {"true", true}, {"yes", true},  {"on", true},
                                   {"false", false}, {"no", false},  {"off", false}, {NULL, 0}};
    int named;
    int64_t number;
    if (choice_find(words, token_text(operand), &named)) {
        *is_on = named;
    } else if (nasm_evaluate(nasm, operand, VECTOR_LAST(&nasm->tokens), SPECULATE_CONDITION,
                             &number)) {
        *is_on = number;
    }
}

void nasm_run_pragma(Nasm *nasm, NasmToken *operands)
{
    if (!token_is_word(operands)) {
        return;
    }
    const Text space = token_text(operands);
    const Text name = token_text(operands + 1);
    const char **affix = affix_named(&nasm->program->renaming, name);
    if (text_is(space, "preproc") && text_is(name, "sane_empty_expansion")) {
        set_switch(nasm, operands + 2, &nasm->preprocessor.keeps_empty_arguments);
    } else if (affix && !*affix && is_for_this_format(nasm, space)) {
        set_affix(nasm, affix, operands + 2);
    }
}

void nasm_pragma(Nasm *nasm)
{
    NasmToken *operands = nasm_expand(nasm, 1);
    if (operands) {
        nasm_run_pragma(nasm, operands);
    }
}
