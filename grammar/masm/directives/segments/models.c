/*
 * Memory models and simplified segments. These are shorthand for SEGMENT, GROUP and ASSUME, with
 * the names and attributes that Microsoft's compilers use:
 *
 *   .MODEL SMALL    ; DGROUP GROUP _DATA, and ASSUME ds:DGROUP, ss:DGROUP
 *   .CODE           ; _TEXT SEGMENT WORD PUBLIC 'CODE'
 *
 * The directives that choose the order of segments are here too.
 */
#include "grammar/masm/directives/segments/models.h"

#include "grammar/masm/directives/segments/groups.h"
#include "grammar/masm/directives/segments/org_align.h"
#include "grammar/masm/directives/segments/outside.h"
#include "grammar/masm/directives/segments/segments.h"
#include "grammar/masm/directives/symbols/public_extern.h"
#include "grammar/masm/macro/text/predefined.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/run_parser.h"
#include "src/ir/define.h"
#include "src/module/module_query.h"
#include "src/support/x86.h"

bool masm_has_far_code(const Masm *masm)
{
    return masm->model >= MODEL_MEDIUM && masm->model <= MODEL_HUGE;
}

bool masm_has_far_data(const Masm *masm)
{
    return masm->model == MODEL_COMPACT || masm->model == MODEL_LARGE || masm->model == MODEL_HUGE;
}

typedef enum {
    CODE,
    DATA_SEGMENT,
    UNINITIALISED,
    CONSTANTS,
    STACK,
    FAR_DATA,
    FAR_UNINITIALISED
} SimplifiedSegment;

static const struct {
    const char *name;
    const char *class_name;
    Combine combine;
    bool on_paragraph; /* aligned to a paragraph, not a word, in 16-bit code */
    bool in_group;     /* a member of DGROUP */
} simplified[] = {
    [CODE] = {"_TEXT", "CODE", COMBINE_PUBLIC, false, false},
    [DATA_SEGMENT] = {"_DATA", "DATA", COMBINE_PUBLIC, false, true},
    [UNINITIALISED] = {"_BSS", "BSS", COMBINE_PUBLIC, false, true},
    [CONSTANTS] = {"CONST", "CONST", COMBINE_PUBLIC, false, true},
    [STACK] = {"STACK", "STACK", COMBINE_STACK, true, true},
    [FAR_DATA] = {"FAR_DATA", "FAR_DATA", COMBINE_PRIVATE, true, false},
    [FAR_UNINITIALISED] = {"FAR_BSS", "FAR_BSS", COMBINE_PRIVATE, true, false},
};

static Symbol *global_symbol(Masm *masm, Text name)
{
    return symbols_intern(&masm->program->symbols, NULL, name);
}

Symbol *masm_data_group_name(Masm *masm)
{
    return global_symbol(masm, text_of("DGROUP"));
}

static Group *data_group(Masm *masm, Location at)
{
    return masm->model == MODEL_FLAT ? masm_flat_group(masm)
                                     : masm_declare_group(masm, masm_data_group_name(masm), at);
}

/* With far code, each module has a code segment of its own, named after its file. */
static Symbol *default_name(Masm *masm, SimplifiedSegment which)
{
    if (which != CODE || !masm_has_far_code(masm)) {
        return global_symbol(masm, text_of(simplified[which].name));
    }
    enum { LONGEST_STEM = 200 }; /* keeps the name within LIMIT_NAME_LENGTH */
    Text stem = masm_file_stem(masm);
    stem.length = (size_t)lesser(stem.length, LONGEST_STEM);
    return global_symbol(
        masm, text_of(arena_printf(&masm->program->arena, "%.*s_TEXT", TEXT_ARGS(stem))));
}

static uint32_t alignment_of(const Masm *masm, SimplifiedSegment which, Width width)
{
    if (width == WIDTH_32) {
        return cpu_has(masm->program->context->directive_cpu, FEATURE_CACHE) ? PARAGRAPH : WIDTH_32;
    }
    return simplified[which].on_paragraph ? PARAGRAPH : WIDTH_16;
}

/* Finds or declares the segment, and puts it in its group. `name` is NULL for the default name. */
static Segment *declare_simplified(Masm *masm, SimplifiedSegment which, Symbol *name, Location at)
{
    Width width = masm_default_width(masm, ACCESS_UNSTATED);
    const SegmentAttributes attributes = {
        .class_name = simplified[which].class_name,
        .combine = simplified[which].combine,
        .alignment = alignment_of(masm, which, width),
    };
    name = name ? name : default_name(masm, which);
    Segment *segment = name->kind == SYMBOL_SEGMENT
                           ? name->as.segment
                           : masm_declare_segment(masm, name, &attributes, width, at);
    bool in_group = simplified[which].in_group && (which != STACK || !masm->far_stack);
    in_group |= masm->model == MODEL_FLAT || (which == CODE && masm->model == MODEL_TINY);
    Group *group = segment && in_group ? data_group(masm, at) : NULL;
    if (group) {
        masm_join_group(masm, segment, group, at);
    }
    return segment;
}

static void assume_model(Masm *masm, Symbol *group)
{
    Context *context = program_change_context(masm->program);
    context->assumed[register_number(REG_DS)] = group;
    context->assumed[register_number(REG_SS)] = masm->far_stack ? NULL : group;
    if (masm->model == MODEL_FLAT) {
        context->assumed[register_number(REG_ES)] = group;
    }
    if (masm->model == MODEL_FLAT || masm->model == MODEL_TINY) {
        context->assumed[register_number(REG_CS)] = group;
    }
}

/* DOS starts a program in 16-bit mode. An object may be for a DOS extender, which does not. */
static void check_model_order(const Masm *masm, Location at)
{
    const Settings *settings = masm->program->settings;
    const bool is_for_dos = settings->format == FORMAT_EXE ||
                            (settings->format == FORMAT_BIN && masm->model == MODEL_TINY);
    if (is_for_dos && masm->model != MODEL_FLAT && settings->width != WIDTH_32 &&
        masm->pass.segments.default_width == WIDTH_32) {
        report_warning(masm->program->diagnostics, WARNING_MODEL_ORDER, at,
                       "a .386 or later processor directive before .MODEL makes the segments "
                       "32-bit, but DOS runs 16-bit code; put .MODEL first");
    }
}

/* Declares the code and data segments, assumes their group, and defines @data and the like. */
static void start_model(Masm *masm, Location at)
{
    check_model_order(masm, at);
    if (masm->model == MODEL_FLAT) {
        masm->pass.segments.default_width = WIDTH_32;
    }
    const Segment *code = declare_simplified(masm, CODE, NULL, at);
    const Segment *data = declare_simplified(masm, DATA_SEGMENT, NULL, at);
    if (!code || !data || !data->group) {
        return;
    }
    const char *group = data->group->symbol->name;
    assume_model(masm, data->group->symbol);
    /* With a model, OFFSET counts from the group, even in MASM 5. */
    program_change_context(masm->program)->rules.offsets_from_segment = false;
    masm_predefine_text(masm, "@code", code->group ? group : code->symbol->name);
    masm_predefine_text(masm, "@data", group);
    masm_predefine_text(masm, "@stack", masm->far_stack ? "STACK" : group);
    masm_predefine_text(masm, "@fardata", simplified[FAR_DATA].name);
    masm_predefine_text(masm, "@fardata?", simplified[FAR_UNINITIALISED].name);
    masm_predefine_number(masm, "@Model", masm->model);
    masm_predefine_number(masm, "@CodeSize", masm_has_far_code(masm));
    masm_predefine_number(masm, "@DataSize", masm_has_far_data(masm) + (masm->model == MODEL_HUGE));
    masm_predefine_number(masm, "@Interface", masm->language);
}

/* Reads a word after the model: a language, a kind of stack, or OS_DOS. */
static void read_model_option(Masm *masm, const Token *word)
{
    static const Choice others[] = {
        {"NEARSTACK", false}, {"FARSTACK", true}, {"OS_DOS", false}, {NULL, 0}};
    int value = 0;
    if (choice_find(others, token_text(word), &value)) {
        masm->far_stack |= value;
    } else {
        masm_choose_or_report(masm, masm_languages, token_text(word), word->at, "a language",
                              &value);
        masm->language = (Language)value;
    }
}

/* An include file may repeat .MODEL, but the first one's language and stack stay in force. */
static void keep_first_options(Masm *masm, Language language, bool far_stack, Location at)
{
    if (masm->language != language || masm->far_stack != far_stack) {
        report_warning(masm->program->diagnostics, WARNING_LAX, at,
                       "an earlier .MODEL is in effect, so this one's %s is ignored",
                       masm->language != language ? "language" : "FARSTACK");
    }
    masm->language = language;
    masm->far_stack = far_stack;
}

static void choose_model(Masm *masm, const Statement *statement)
{
    static const Choice models[] = {
        {"TINY", MODEL_TINY},       {"SMALL", MODEL_SMALL},
        {"COMPACT", MODEL_COMPACT}, {"MEDIUM", MODEL_MEDIUM},
        {"LARGE", MODEL_LARGE},     {"HUGE", MODEL_HUGE},
        {"FLAT", MODEL_FLAT},       {NULL, 0},
    };
    const Argument *first = masm->parsed.arguments.items;
    int model = 0;
    if (!masm_choose_or_report(masm, models, token_text(first->word), first->at, "a memory model",
                               &model)) {
        return;
    }
    if (masm->model && (int)masm->model != model) {
        masm_error(masm, statement->at, "the memory model has been chosen already");
        return;
    }
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        masm_check_bare_word(masm, statement, argument);
    }
    const Language language = masm->language;
    const bool far_stack = masm->far_stack;
    for (uint32_t i = 1; i < masm->parsed.arguments.count; i++) {
        read_model_option(masm, first[i].word);
    }
    if (masm->model) {
        keep_first_options(masm, language, far_stack, statement->at);
        return;
    }
    masm->model = (Model)model;
    start_model(masm, statement->at);
}

bool masm_has_model(Masm *masm, const Statement *statement)
{
    if (!masm->model) {
        masm_error(masm, statement->at, "%s needs a .MODEL before it, such as .MODEL SMALL",
                   statement->directive->name);
    }
    return masm->model;
}

/* The name in ".CODE name"; NULL if there is none, or after an error. */
static Symbol *operand_name(Masm *masm)
{
    const Expression *value = &masm->parsed.value;
    if (value->count && (value->count > 1 || value->terms->op != OP_NAME)) {
        masm_error(masm, value->at, "only the segment's name is allowed here");
        return NULL;
    }
    return value->count ? global_symbol(masm, symbol_name(value->terms->as.symbol)) : NULL;
}

/* .CODE, .DATA and the like close the current segment and open their own. */
static void switch_segment(Masm *masm, const Statement *statement)
{
    SimplifiedSegment which = (SimplifiedSegment)statement->directive->variant;
    Segment *segment = masm_has_model(masm, statement)
                           ? declare_simplified(masm, which, operand_name(masm), statement->at)
                           : NULL;
    if (!segment) {
        return;
    }
    if (masm->pass.segments.outer.count) {
        masm_close_segment(masm);
    }
    masm_open_segment(masm, segment, true, statement->at);
    if (which == CODE) {
        masm_adopt_origin(masm);
    }
    if (which == CODE && !segment->group) {
        masm_predefine_text(masm, "@code", segment->symbol->name);
    }
}

static void reserve_stack(Masm *masm, const Statement *statement)
{
    enum { DEFAULT_SIZE = 1024 };
    int64_t size = DEFAULT_SIZE;
    Segment *segment = masm_has_model(masm, statement)
                           ? declare_simplified(masm, STACK, NULL, statement->at)
                           : NULL;
    if (segment && (!masm->parsed.value.count ||
                    masm_speculate_in_range(masm, masm->parsed.value, 0, UINT32_MAX,
                                            "a stack's size", &size))) {
        /* Of several .STACK directives, the largest counts. */
        int64_t missing = size - position_address(segment_end(segment));
        masm_open_segment(masm, segment, true, statement->at);
        masm_reserve_space(masm, missing > 0 ? (uint64_t)missing : 0, statement->at);
        masm_close_segment(masm);
    }
}

typedef enum { IN_SOURCE_ORDER, BY_NAME, AS_DOS_DOES } SegmentOrder;

static void order_segments(Masm *masm, const Statement *statement)
{
    masm->program->sorted_segments = statement->directive->variant == BY_NAME;
    masm->program->module->dos_order = statement->directive->variant == AS_DOS_DOES;
}

const Directive masm_model_directives[] = {
    {".MODEL", DECLARATIONS, choose_model, 0, 0, NULL},
    {".CODE", OPTIONAL_VALUE, switch_segment, CODE, 0, NULL},
    {".DATA", NO_OPERAND, switch_segment, DATA_SEGMENT, 0, NULL},
    {".DATA?", NO_OPERAND, switch_segment, UNINITIALISED, 0, NULL},
    {".CONST", NO_OPERAND, switch_segment, CONSTANTS, 0, NULL},
    {".FARDATA", OPTIONAL_VALUE, switch_segment, FAR_DATA, 0, NULL},
    {".FARDATA?", OPTIONAL_VALUE, switch_segment, FAR_UNINITIALISED, 0, NULL},
    {".STACK", OPTIONAL_VALUE, reserve_stack, 0, 0, NULL},
    {"DOSSEG", NO_OPERAND, order_segments, AS_DOS_DOES, 0, NULL},
    {".DOSSEG", NO_OPERAND, order_segments, AS_DOS_DOES, 0, NULL},
    {".ALPHA", NO_OPERAND, order_segments, BY_NAME, 0, NULL},
    {".SEQ", NO_OPERAND, order_segments, IN_SOURCE_ORDER, 0, NULL},
    END_OF_DIRECTIVES,
};
