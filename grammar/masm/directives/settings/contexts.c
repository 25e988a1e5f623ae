/*
 * PUSHCONTEXT and POPCONTEXT, with which a macro or an include file saves and restores settings:
 *
 *   PUSHCONTEXT RADIX, CPU
 *   POPCONTEXT  ALL            ; an error: ASSUMES and LISTING were not saved
 *
 * A push records everything, with a mask of the parts that it named. Each part is popped
 * separately.
 */
#include "grammar/masm/directives/settings/contexts.h"

#include "grammar/masm/directives/settings/cpu.h"
#include "grammar/masm/syntax/keywords.h"

enum { ASSUMES = 1, RADIX = 2, LISTING = 4, CPU = 8, ALL = ASSUMES | RADIX | LISTING | CPU };

static unsigned read_context_parts(Masm *masm, const Statement *statement)
{
    static const Choice parts[] = {{"ASSUMES", ASSUMES}, {"RADIX", RADIX}, {"LISTING", LISTING},
                                   {"CPU", CPU},         {"ALL", ALL},     {NULL, 0}};
    unsigned chosen = 0;
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        int part = 0;
        masm_check_bare_word(masm, statement, argument);
        masm_choose_or_report(masm, parts, token_text(argument->word), argument->at,
                              "a part of the context", &part);
        chosen |= (unsigned)part;
    }
    return chosen;
}

static void push_context(Masm *masm, const Statement *statement)
{
    *VECTOR_ADD(&masm->pass.saved_contexts) =
        (SavedContext){program_keep_context(masm->program), masm->pass.listing, masm->scanner.radix,
                       read_context_parts(masm, statement)};
}

/* Restoring the processor leaves the width alone: that belongs to the current segment. */
static void restore(Masm *masm, const SavedContext *saved, unsigned parts)
{
    Context *context = program_change_context(masm->program);
    Width width = context->machine.width;
    if (parts & ASSUMES) {
        memcpy(context->assumed, saved->context->assumed, sizeof context->assumed);
        memcpy(context->pointees, saved->context->pointees, sizeof context->pointees);
        context->signed_registers = saved->context->signed_registers;
    }
    if (parts & CPU) {
        context->machine = saved->context->machine;
        context->cpu_stated = saved->context->cpu_stated;
        context->directive_cpu = saved->context->directive_cpu;
        masm_set_width(masm, width, NOWHERE);
    }
    masm->scanner.radix = parts & RADIX ? saved->radix : masm->scanner.radix;
    masm->pass.listing = parts & LISTING ? saved->listing : masm->pass.listing;
}

/* Takes each part from the newest push that still has it, and drops the pushes left empty. */
static void pop_context(Masm *masm, const Statement *statement)
{
    unsigned wanted = read_context_parts(masm, statement);
    for (uint32_t i = masm->pass.saved_contexts.count; wanted && i-- > 0;) {
        SavedContext *saved = &masm->pass.saved_contexts.items[i];
        unsigned found = saved->parts & wanted;
        restore(masm, saved, found);
        saved->parts &= ~found;
        wanted &= ~found;
        if (!saved->parts && saved == VECTOR_LAST(&masm->pass.saved_contexts)) {
            masm->pass.saved_contexts.count--;
        }
    }
    if (wanted) {
        masm_error(masm, statement->at, "no PUSHCONTEXT has saved that");
    }
}

const Directive masm_context_directives[] = {
    {"PUSHCONTEXT", DECLARATIONS, push_context, 0, ANYWHERE, NULL},
    {"POPCONTEXT", DECLARATIONS, pop_context, 0, ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
