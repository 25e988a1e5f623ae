/*
 * OPTION and .RADIX, which change how the rest of the source is read. Each option is a row of a
 * table, and most set one property of the Dialect or of the Context's Rules.
 *
 *   OPTION CASEMAP:NONE, NOSCOPED
 */
#include "grammar/masm/directives/settings/options.h"
#include "grammar/masm/directives/segments/groups.h"

#include "grammar/masm/directives/segments/segments.h"
#include "grammar/masm/directives/symbols/public_extern.h"
#include "grammar/masm/dispatch.h"
#include "grammar/masm/macro/text/items.h"
#include "grammar/masm/macro/text/predefined.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/support/limits.h"

/* One "NAME" or "NAME:value" of an OPTION. */
typedef struct {
    Masm *masm;
    const Statement *statement;
    Text value;
    int variant; /* from the option's row in the table */
} OptionOperand;

static bool pick_value(const OptionOperand *use, const Choice *choices, int *picked)
{
    return masm_choose_or_report(use->masm, choices, use->value,
                                 statement_location(use->statement, use->value),
                                 "this option's value", picked);
}

static void set_segment(const OptionOperand *use)
{
    static const Choice widths[] = {
        {"USE16", WIDTH_16}, {"USE32", WIDTH_32}, {"FLAT", WIDTH_32}, {NULL, 0}};
    int width = 0;
    if (pick_value(use, widths, &width)) {
        use->masm->pass.segments.default_width = (Width)width;
        use->masm->pass.segments.width_by_option = true;
        use->masm->pass.segments.flat_by_option = text_is(use->value, "FLAT");
    }
}

static void set_casemap(const OptionOperand *use)
{
    enum { NONE, NOTPUBLIC, ALL };
    static const Choice maps[] = {
        {"NONE", NONE}, {"NOTPUBLIC", NOTPUBLIC}, {"ALL", ALL}, {NULL, 0}};
    int map = 0;
    if (pick_value(use, maps, &map)) {
        use->masm->program->symbols.case_sensitive = map == NONE;
        use->masm->program->capital_names = map == ALL;
    }
}

static void set_offset(const OptionOperand *use)
{
    static const Choice frames[] = {
        {"GROUP", false}, {"SEGMENT", true}, {"FLAT", false}, {NULL, 0}};
    int from_segment = 0;
    if (pick_value(use, frames, &from_segment)) {
        program_change_context(use->masm->program)->rules.offsets_from_segment = from_segment;
        program_change_context(use->masm->program)->offset_group =
            text_is(use->value, "FLAT") ? masm_flat_group(use->masm) : NULL;
    }
}

static void set_language(const OptionOperand *use)
{
    int language = 0;
    if (pick_value(use, masm_languages, &language)) {
        use->masm->language = (Language)language;
        masm_predefine_number(use->masm, "@Interface", language);
    }
}

static void set_visibility(const OptionOperand *use)
{
    static const Choice kinds[] = {
        {"PRIVATE", false}, {"PUBLIC", true}, {"EXPORT", true}, {NULL, 0}};
    int is_public = 0;
    if (pick_value(use, kinds, &is_public)) {
        use->masm->pass.dialect.public_procedures = is_public;
    }
}

/*
 * PROLOGUE and EPILOGUE take NONE, the built-in code's name, or a macro. The output of -E has the
 * macro's expansion, so there the option becomes NONE.
 */
static void set_frame_code(const OptionOperand *use)
{
    Masm *masm = use->masm;
    Text rest = use->value;
    Text name = masm_take_name(&rest);
    FrameCode code = {.is_none = text_is(name, "NONE")};
    if (!name.length || name.length > LIMIT_NAME_LENGTH || rest.length) {
        masm_error(masm, statement_location(use->statement, name),
                   "this option's value is NONE or the name of a macro");
    } else if (!code.is_none && !text_is(name, use->variant ? "EPILOGUEDEF" : "PROLOGUEDEF")) {
        code.macro = symbols_intern(&masm->program->symbols, NULL, name);
        masm_echo_statement(masm, "OPTION %s:NONE", use->variant ? "EPILOGUE" : "PROLOGUE");
    }
    *(use->variant ? &masm->pass.hll.epilogue : &masm->pass.hll.prologue) = code;
}

static void set_field_alignment(const OptionOperand *use)
{
    static const Choice sizes[] = {{"1", 1},   {"2", 2},   {"4", 4}, {"8", 8},
                                   {"16", 16}, {"32", 32}, {NULL, 0}};
    int size = 0;
    if (pick_value(use, sizes, &size)) {
        use->masm->pass.types.field_alignment = (uint8_t)size;
    }
}

static void set_scoped(const OptionOperand *use)
{
    use->masm->pass.dialect.scoped_labels = use->variant;
}

static void set_old_structures(const OptionOperand *use)
{
    use->masm->pass.dialect.scoped_fields = !use->variant;
}

static void set_old_macros(const OptionOperand *use)
{
    use->masm->pass.dialect.old_macros = use->variant;
}

static void set_narrow(const OptionOperand *use)
{
    program_change_context(use->masm->program)->rules.narrow_numbers = use->variant;
}

static void set_long_jumps(const OptionOperand *use)
{
    program_change_context(use->masm->program)->rules.no_long_conditions = !use->variant;
}

/* M510 turns on MASM 5.10's behaviour: several other options at once. */
static void set_m510(const OptionOperand *use)
{
    const OptionOperand opposite = {use->masm, use->statement, use->value, !use->variant};
    set_scoped(&opposite);
    set_old_structures(use);
    set_old_macros(use);
    Rules *rules = &program_change_context(use->masm->program)->rules;
    rules->distinct_types = !use->variant;
    rules->doubts_overrides = !use->variant;
    rules->offsets_from_segment = use->variant && !use->masm->model;
    rules->lax_operands = use->masm->pass.dialect.rules.lax_operands = use->variant;
}

/* NOKEYWORD:<word word ...> makes reserved words ordinary names. */
static void free_keywords(const OptionOperand *use)
{
    Text words = use->value;
    masm_take_char(&words, '<');
    for (Text word = masm_take_word(&words); word.length;
         masm_take_char(&words, ','), word = masm_take_word(&words)) {
        Symbol *symbol = symbols_find(&use->masm->program->symbols, NULL, word);
        if (symbol) {
            masm_free_keyword(symbol);
        }
    }
}

/* For the options that ask for what as386 does, or allows, anyway. */
static void ignore_option(const OptionOperand *use)
{
    (void)use;
}

static const struct {
    const char *name;
    void (*set)(const OptionOperand *use);
    int variant;
    bool takes_value;
} options[] = {
    {"SEGMENT", set_segment, 0, true},
    {"CASEMAP", set_casemap, 0, true},
    {"OFFSET", set_offset, 0, true},
    {"LANGUAGE", set_language, 0, true},
    {"PROC", set_visibility, 0, true},
    {"PROLOGUE", set_frame_code, false, true},
    {"EPILOGUE", set_frame_code, true, true},
    {"FIELDALIGN", set_field_alignment, 0, true},
    {"SCOPED", set_scoped, true, false},
    {"NOSCOPED", set_scoped, false, false},
    {"OLDSTRUCTS", set_old_structures, true, false},
    {"NOOLDSTRUCTS", set_old_structures, false, false},
    {"OLDMACROS", set_old_macros, true, false},
    {"NOOLDMACROS", set_old_macros, false, false},
    {"EXPR16", set_narrow, true, false},
    {"EXPR32", set_narrow, false, false},
    {"LJMP", set_long_jumps, true, false},
    {"NOLJMP", set_long_jumps, false, false},
    {"M510", set_m510, true, false},
    {"NOM510", set_m510, false, false},
    {"NOKEYWORD", free_keywords, 0, true},
    {"DOTNAME", ignore_option, 0, false},
    {"NODOTNAME", ignore_option, 0, false},
    {"SETIF2", ignore_option, 0, true},
    {"NOEMULATOR", ignore_option, 0, false},
    {"NOREADONLY", ignore_option, 0, false},
};

static bool set_option(Masm *masm, const Statement *statement, Text name, Text value)
{
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        if (text_is(name, options[i].name)) {
            if (value.length && !options[i].takes_value) {
                report_warning(masm->program->diagnostics, WARNING_IGNORED,
                               statement_location(statement, value),
                               "OPTION %s takes no value, so this one is ignored", options[i].name);
            }
            options[i].set(&(OptionOperand){masm, statement, value, options[i].variant});
            return true;
        }
    }
    masm_error(masm, statement_location(statement, name), "as386 has no OPTION '%.*s'",
               TEXT_ARGS(name));
    return false;
}

static void option(Masm *masm, const Statement *statement)
{
    Text rest = statement->rest;
    do {
        Text name = masm_take_name(&rest);
        Text value =
            masm_take_char(&rest, ':') ? masm_text_until(rest, ",;") : (Text){rest.start, 0};
        rest = text_after(rest, value.length);
        if (!set_option(masm, statement, name, text_trim(value))) {
            return;
        }
    } while (masm_take_char(&rest, ','));
    masm_expect_end(masm, statement->line, rest);
}

/* The operand is always decimal, so that ".RADIX 10" works under any radix. */
static void set_radix(Masm *masm, const Statement *statement)
{
    uint8_t before = masm->scanner.radix;
    Expression expression;
    int64_t radix = 0;
    masm->scanner.radix = 10;
    bool found =
        masm_parse_expression(masm, statement->line, statement->rest, REPORT, &expression) &&
        masm_speculate_in_range(masm, expression, 2, 16, "a radix", &radix);
    masm->scanner.radix = found ? (uint8_t)radix : before;
}

const Directive masm_option_directives[] = {
    {"OPTION", RAW_TEXT, option, 0, ANYWHERE | EXPANDS_TEXT, NULL},
    {".RADIX", RAW_TEXT, set_radix, 0, ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
