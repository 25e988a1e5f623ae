/*
 * ASM386's control lines. A line with "$" in column 1 holds what could also be written on the
 * command line of Intel's assembler:
 *
 *     $INCLUDE(defs.inc) NOLIST TT('Boot loader')
 *
 * Each control has a long and a short name, and may have an argument in parentheses. They are read
 * as plain text and looked up in the table below.
 */
#include "grammar/asm386/controls.h"

#include "grammar/masm/directives/segments/segments.h"
#include "grammar/masm/directives/settings/cpu.h"
#include "grammar/masm/directives/settings/listing.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/actions.h"
#include "grammar/masm/syntax/text_cursor.h"

/* One control as it was written. */
typedef struct {
    Masm *masm;
    Text argument;
    Location at;
    int variant;
} ControlUse;

static void include(const ControlUse *use)
{
    if (use->argument.length) {
        masm_include_source(use->masm, use->argument, use->at);
    } else {
        masm_error(use->masm, use->at, "INCLUDE needs the name of a file, in parentheses");
    }
}

static void list(const ControlUse *use)
{
    masm_change_listing(use->masm, (ListingChange)use->variant, use->argument);
}

static void save(const ControlUse *use)
{
    *VECTOR_ADD(&use->masm->pass.saved_listings) = use->masm->pass.listing;
}

static void restore(const ControlUse *use)
{
    Pass *pass = &use->masm->pass;
    if (pass->saved_listings.count) {
        pass->listing = pass->saved_listings.items[--pass->saved_listings.count];
    } else {
        masm_error(use->masm, use->at, "no SAVE comes before this RESTORE");
    }
}

static void enable_macros(const ControlUse *use)
{
    if (use->masm->pass.mpl) {
        mpl_enable(use->masm->pass.mpl, use->variant);
    }
}

static void set_default_width(const ControlUse *use)
{
    use->masm->pass.segments.default_width = (Width)use->variant;
}

static void set_coprocessor(const ControlUse *use)
{
    program_change_context(use->masm->program)->machine.fpu = (Fpu)use->variant;
}

/* Unlike .486, it only allows the instructions, and leaves the default segment width alone. */
static void admit_486(const ControlUse *use)
{
    Machine *machine = &program_change_context(use->masm->program)->machine;
    machine->cpu = cpu_capped(CPU_486, machine->ceiling);
}

static void choose_186(const ControlUse *use)
{
    masm_set_processor(use->masm, CPU_186, use->at);
}

/* as386 takes these choices, such as which files to write, from its own command line. */
static void no_effect(const ControlUse *use)
{
    (void)use;
}

typedef struct {
    const char *name;
    const char *short_name;
    void (*apply)(const ControlUse *use);
    int variant; /* tells apart the controls that share `apply` */
} Control;

static const Control controls[] = {
    {"INCLUDE", "IC", include, 0},
    {"TITLE", "TT", list, LIST_TITLE},
    {"EJECT", "EJ", list, LIST_NEW_PAGE},
    {"LIST", "LI", list, LIST_ON},
    {"NOLIST", "NOLI", list, LIST_OFF},
    {"GEN", "GE", list, LIST_ALL_EXPANSIONS},
    {"GENONLY", "GO", list, LIST_EXPANSIONS_WITH_BYTES},
    {"NOGEN", "NOGE", list, LIST_NO_EXPANSIONS},
    {"XREF", "XR", list, LIST_USES},
    {"NOXREF", "NOXR", list, LIST_NO_USES},
    {"SAVE", "SA", save, 0},
    {"RESTORE", "RS", restore, 0},
    {"MACRO", "MR", enable_macros, true},
    {"NOMACRO", "NOMR", enable_macros, false},
    {"USE16", "U16", set_default_width, WIDTH_16},
    {"USE32", "U32", set_default_width, WIDTH_32},
    {"N287", "N287", set_coprocessor, FPU_287},
    {"N387", "N387", set_coprocessor, FPU_387},
    {"MOD186", "M1", choose_186, 0},
    {"MOD386", "MOD376", no_effect, 0},
    {"MOD486", "MOD486", admit_486, 0},
    {"DATE", "DA", no_effect, 0},
    {"DEBUG", "DB", no_effect, 0},
    {"NODEBUG", "NODB", no_effect, 0},
    {"ERRORPRINT", "EP", no_effect, 0},
    {"NOERRORPRINT", "NOEP", no_effect, 0},
    {"OBJECT", "OJ", no_effect, 0},
    {"NOOBJECT", "NOOJ", no_effect, 0},
    {"PAGELENGTH", "PL", no_effect, 0},
    {"PAGEWIDTH", "PW", no_effect, 0},
    {"PAGING", "PI", no_effect, 0},
    {"NOPAGING", "NOPI", no_effect, 0},
    {"PRINT", "PR", no_effect, 0},
    {"NOPRINT", "NOPR", no_effect, 0},
    {"SYMBOLS", "SB", no_effect, 0},
    {"NOSYMBOLS", "NOSB", no_effect, 0},
    {"TYPE", "TY", no_effect, 0},
    {"NOTYPE", "NOTY", no_effect, 0},
    {"WORKFILES", "WF", no_effect, 0},
};

static const Control *control_named(Text name)
{
    for (size_t i = 0; i < COUNT_OF(controls); i++) {
        if (text_is(name, controls[i].name) || text_is(name, controls[i].short_name)) {
            return &controls[i];
        }
    }
    return NULL;
}

/* "(text)" or "('text')". False if the parenthesis is not closed. */
static bool take_argument(Text *rest, Text *argument)
{
    *argument = (Text){rest->start, 0};
    if (!masm_take_char(rest, '(')) {
        return true;
    }
    Text inner = masm_text_until(*rest, ")");
    *rest = text_after(*rest, inner.length);
    *argument = text_trim(inner);
    if (argument->length >= 2 && is_quote(*argument->start) &&
        text_end(*argument)[-1] == *argument->start) {
        *argument = (Text){argument->start + 1, argument->length - 2};
    }
    return masm_take_char(rest, ')');
}

/* MASM lets a name start with "$", so "$$IF1:" and "$count DW 0" are not control lines. */
static bool starts_with_name(const Masm *masm, Text line)
{
    Text word = masm_take_name(&line);
    if (word.length == 1 || control_named(text_after(word, 1))) {
        return starts_with(line, ':');
    }
    const Symbol *macro = symbols_find(&masm->program->symbols, NULL, word);
    const Symbol *next = symbols_find(&masm->program->symbols, NULL, masm_take_name(&line));
    return masm_take_char(&line, ':') || masm_take_char(&line, '=') ||
           (next && next->keyword.token) || (macro && macro->kind == SYMBOL_MACRO);
}

bool asm386_read_controls(Masm *masm, const Line *line)
{
    if (starts_with_name(masm, line->text)) {
        return false;
    }
    for (Text rest = text_after(line->text, 1); !is_at_end(rest);) {
        Text name = masm_take_name(&rest);
        const Control *control = control_named(name);
        ControlUse use = {masm, name, line_location_of(line, name), control ? control->variant : 0};
        if (!control) {
            masm_error(masm, use.at, "'%.*s' is not a control of %s",
                       (int)(name.length ? name.length : 1), name.start, masm->pass.dialect.title);
            break;
        }
        if (!take_argument(&rest, &use.argument)) {
            masm_error(masm, use.at, "the argument of %s has no closing parenthesis",
                       control->name);
            break;
        }
        control->apply(&use);
    }
    return true;
}
