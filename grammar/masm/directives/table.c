/*
 * Lists every table of directives. A directive's keyword holds its index in masm->directives, so
 * the lexer's one lookup of a word also finds its row.
 */
#include "grammar/masm/directives/table.h"

#include "grammar/asm386/codemacro/define.h"
#include "grammar/masm/directives/data.h"
#include "grammar/masm/directives/include.h"
#include "grammar/masm/directives/module.h"
#include "grammar/masm/directives/remarks.h"
#include "grammar/masm/directives/segments/assume.h"
#include "grammar/masm/directives/segments/groups.h"
#include "grammar/masm/directives/segments/models.h"
#include "grammar/masm/directives/segments/org_align.h"
#include "grammar/masm/directives/segments/segments.h"
#include "grammar/masm/directives/settings/contexts.h"
#include "grammar/masm/directives/settings/cpu.h"
#include "grammar/masm/directives/settings/listing.h"
#include "grammar/masm/directives/settings/options.h"
#include "grammar/masm/directives/symbols/equates.h"
#include "grammar/masm/directives/symbols/public_extern.h"
#include "grammar/masm/hll/control_flow.h"
#include "grammar/masm/hll/invoke/invoke.h"
#include "grammar/masm/hll/proc.h"
#include "grammar/masm/hll/prologue.h"
#include "grammar/masm/hll/proto.h"
#include "grammar/masm/hll/startup.h"
#include "grammar/masm/macro/conditionals.h"
#include "grammar/masm/macro/define.h"
#include "grammar/masm/macro/repeat.h"
#include "grammar/masm/macro/text/directives.h"
#include "grammar/masm/types/dbit.h"
#include "grammar/masm/types/record.h"
#include "grammar/masm/types/struct.h"
#include "grammar/masm/types/types.h"

/*
 * The order matters only to "did you mean", which prefers the earlier of two equally close words.
 */
static const Directive *const tables[] = {
    masm_assume_directives,    masm_condition_directives, masm_data_directives,
    masm_equate_directives,    masm_linkage_directives,   masm_listing_directives,
    masm_location_directives,  masm_loop_directives,      masm_macro_directives,
    masm_model_directives,     masm_option_directives,    masm_context_directives,
    masm_procedure_directives, masm_processor_directives, masm_record_directives,
    masm_dbit_directives,      masm_segment_directives,   masm_group_directives,
    masm_include_directives,   masm_remark_directives,    masm_module_directives,
    masm_structure_directives, masm_text_directives,      masm_type_directives,
    masm_block_directives,     masm_frame_directives,     masm_invoke_directives,
    masm_prototype_directives, masm_startup_directives,   codemacro_directives,
};

void masm_add_directives(Masm *masm)
{
    SymbolTable *symbols = &masm->program->symbols;
    for (size_t i = 0; i < COUNT_OF(tables); i++) {
        for (const Directive *directive = tables[i]; directive->name; directive++) {
            symbols_add_keyword(
                symbols, directive->name,
                (Keyword){T_NAME | KEY_DIRECTIVE, (uint16_t)masm->directives.count});
            *VECTOR_ADD(&masm->directives) = directive;
            if (directive->flags & RUNS_WHEN_SKIPPING) {
                masm->skipping_initials |= initial_bit(*directive->name);
            }
        }
    }
}

void masm_check_bare_word(Masm *masm, const Statement *statement, const Argument *argument)
{
    if (argument->qualifier || argument->type || argument->value.count) {
        report_warning(masm->program->diagnostics, WARNING_IGNORED, argument->at,
                       "what is written around '%.*s' is ignored; %s takes single words, with "
                       "commas between them",
                       TEXT_ARGS(token_text(argument->word)), statement->directive->name);
    }
}
