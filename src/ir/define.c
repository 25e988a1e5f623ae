/*
 * Defining symbols: labels, equates, text macros, externals and publics. Each symbol records the
 * pass that defined it, so a second reading of the source may define it again without an error.
 */
#include "src/ir/define.h"

#include "src/expr/equates.h"
#include "src/expr/evaluate.h"
#include "src/lower/exact/faults.h"
#include "src/lower/exact/frames.h"
#include "src/lower/exact/traits.h"

static bool is_tentative(const Symbol *symbol)
{
    return symbol->kind == SYMBOL_EXTERNAL && symbol->as.external->tentative;
}

/* If both definitions are the same text, a macro or an include has repeated it. */
static const char *redefinition_fix(Program *program, const Symbol *symbol, SymbolKind kind,
                                    Location at)
{
    if (symbol->kind == SYMBOL_LABEL && symbol->type && !type_is_code(symbol->type) &&
        kind == SYMBOL_UNDEFINED) { /* as an equate is, until its value is known */
        return "= and EQU define constants: rename one, or to change the variable, use MOV";
    }
    const SourcePlace first = sources_place(program->sources, symbol->at);
    const SourcePlace second = sources_place(program->sources, at);
    if (!first.file || first.file != second.file || first.offset != second.offset) {
        return "give one of them another name";
    }
    if (!second.macro) {
        return "this file is included twice: include it once";
    }
    return program->context->rules.labels_are_numbers
               ? "each expansion defines it again: in a macro, start its name with %%"
               : "each expansion defines it again: declare it with LOCAL in the macro";
}

static void report_redefinition(Program *program, const Symbol *symbol, SymbolKind kind,
                                Location at)
{
    report_error(program->diagnostics, at, "'%s' is already defined, as %s %s; %s", symbol->name,
                 symbol_kind_article(symbol), symbol_kind_name(symbol),
                 redefinition_fix(program, symbol, kind, at));
    if (symbol->at != NOWHERE) {
        report_note(program->diagnostics, symbol->at, "its first definition is here");
    }
}

static void note_line_of_definition(Program *program, Symbol *symbol)
{
    symbol->pass = program->pass;
    if (program->trace) {
        symbol->trace_index = program->trace->lines.count;
    }
}

void declare_again(Program *program, Symbol *symbol)
{
    if (symbol->pass != program->pass) {
        note_line_of_definition(program, symbol);
    }
}

void redefine_symbol(Program *program, Symbol *symbol, SymbolKind kind, Location at)
{
    symbol->kind = kind;
    symbol->at = at;
    note_line_of_definition(program, symbol);
    symbol->width = program->context->machine.width;
    symbol->type = NULL;
    symbol->extent = NULL;
    symbol->has_error = symbol->framed_by_group = false;
    symbol->assignable = false;
    symbol->has_stale_position = false;
    if (program->on_definition.call) {
        program->on_definition.call(program->on_definition.front_end, symbol);
    }
}

bool define_symbol(Program *program, Symbol *symbol, SymbolKind kind, Location at)
{
    bool is_permanent = symbol->kind == SYMBOL_SEGMENT || symbol->kind == SYMBOL_GROUP;
    if (is_tentative(symbol)) {
        if (kind != SYMBOL_LABEL && symbol->type && symbol->type->prototype) {
            report_warning(program->diagnostics, WARNING_LAX, at,
                           "'%s' was declared as a procedure, but is not defined as one",
                           symbol->name);
        }
        export_symbol(program, symbol, symbol_name(symbol), at);
    } else if (is_permanent || is_defined(program, symbol)) {
        report_redefinition(program, symbol, kind, at);
        return false;
    }
    redefine_symbol(program, symbol, kind, at);
    return true;
}

static bool same_type(const Type *a, const Type *b)
{
    return type_number(a) == type_number(b);
}

void check_declared_type(Program *program, const Symbol *symbol, const Type *type, Location at)
{
    if (type && symbol->type && !same_type(symbol->type, type)) {
        report_warning(program->diagnostics, WARNING_LAX, at,
                       "the type of '%s' is %s here but %s elsewhere; other modules will use "
                       "the one in EXTERNDEF",
                       symbol->name, type->name, symbol->type->name);
    }
}

bool define_label(Program *program, Symbol *symbol, const Type *type, Location at)
{
    Position here = program_here(program);
    if (is_tentative(symbol)) {
        check_declared_type(program, symbol, type, at);
    }
    if (!define_symbol(program, symbol, SYMBOL_LABEL, at)) {
        return false;
    }
    symbol->type = type;
    symbol->as.position = here;
    const Group *group = here.segment->group;
    Register reg = type_is_code(type) ? REG_CS : REG_DS;
    const Symbol *assumed = program->context->assumed[register_number(reg)];
    symbol->framed_by_group = reg == REG_CS && program->context->rules.code_runs_in_group
                                  ? assumed != here.segment->symbol
                                  : group && assumed == group->symbol;
    symbol->framed_by_group &= reg == REG_CS || !program->context->rules.only_groups_reframe;
    if (program->context->rules.exact) {
        remember_assumption(program, symbol);
    }
    return true;
}

void move_label_here(Program *program, Symbol *label)
{
    label->as.position = program_here(program);
    label->has_stale_position = false;
}

Symbol *define_anonymous_label(Program *program, Position position, const Type *type)
{
    Symbol *symbol = symbols_unlisted(&program->symbols, text_of("$"));
    redefine_symbol(program, symbol, SYMBOL_LABEL, NOWHERE);
    symbol->type = type;
    symbol->as.position = position;
    *VECTOR_ADD(&program->unlisted_labels) = symbol;
    return symbol;
}

Equate *define_anonymous_equate(Program *program, Expression expression)
{
    Equate *equate = ARENA_NEW(&program->arena, Equate);
    equate->definition = expression_keep(program, expression);
    equate->context = program_keep_context(program);
    equate_refresh(program, equate);
    *VECTOR_ADD(&program->equates) = equate;
    return equate;
}

/*
 * A constant is stored in the symbol itself; anything else needs an Equate, which relaxation keeps
 * up to date. The expression is evaluated first, since in "n = n + 1" it uses the old value.
 */
static void bind(Program *program, Symbol *symbol, Expression expression, bool is_assigned,
                 Location at)
{
    const Traits traits = program->context->rules.exact
                              ? traits_of_equate(program, expression, is_assigned)
                              : (Traits){0};
    Value value;
    if (!traits.is_word && !traits.is_unknown &&
        evaluate(program, program->context, expression, SILENT, &value) &&
        value.resolution == RESOLVED && value_is_absolute(&value) && !value.type &&
        !value.bracketed) {
        if (value.has_warning && program->context->rules.exact) {
            evaluate(program, program->context, expression, REPORT, &value); /* its one chance */
        }
        redefine_symbol(program, symbol, SYMBOL_NUMBER, at);
        symbol->as.number = value.number;
        return;
    }
    Equate *equate = define_anonymous_equate(program, expression);
    equate->symbol = symbol;
    equate->was_forward = traits.is_unknown;
    equate->is_word = traits.is_word;
    redefine_symbol(program, symbol, SYMBOL_EQUATE, at);
    symbol->as.equate = equate;
}

static bool same_value(const Context *context, const Value *a, const Value *b)
{
    return a->kind == b->kind && same_number(context, a->number, b->number) && a->base == b->base &&
           a->type == b->type && a->reg == b->reg && a->index == b->index && a->scale == b->scale &&
           a->segment == b->segment && a->part == b->part &&
           (a->kind != VALUE_LITERAL || text_equal(a->literal->text, b->literal->text));
}

static bool repeats_definition(Program *program, Symbol *symbol, Expression expression)
{
    Value old;
    Value new;
    return (symbol->kind == SYMBOL_NUMBER || symbol->kind == SYMBOL_EQUATE) &&
           evaluate_name(program, symbol, NOWHERE, SILENT, &old) &&
           evaluate(program, program->context, expression, SILENT, &new) &&
           same_value(program->context, &old, &new);
}

void define_equate(Program *program, Symbol *symbol, Expression expression, Location at)
{
    if (is_defined(program, symbol) && repeats_definition(program, symbol, expression)) {
        return;
    }
    if (define_symbol(program, symbol, SYMBOL_UNDEFINED, at)) {
        symbol->as.alias = NULL;
        bind(program, symbol, expression, false, at);
    }
}

void define_assignable(Program *program, Symbol *symbol, Expression expression, Location at)
{
    if (!symbol->assignable) {
        if (is_defined(program, symbol) && repeats_definition(program, symbol, expression)) {
            return;
        }
        if (!define_symbol(program, symbol, SYMBOL_UNDEFINED, at)) {
            return;
        }
        symbol->as.alias = NULL;
    }
    if (program->context->rules.exact) {
        expression = assignment_as_misread(program, expression);
    }
    bind(program, symbol, expression, true, at);
    symbol->assignable = true;
}

void define_text(Program *program, Symbol *symbol, Text text, Location at)
{
    Buffer fresh = {0}; /* the text may be part of the old one */
    buffer_add_text(&fresh, text);
    if (symbol->kind == SYMBOL_TEXT) {
        redefine_symbol(program, symbol, SYMBOL_TEXT, at);
        buffer_free(symbol->as.text);
    } else if (define_symbol(program, symbol, SYMBOL_TEXT, at)) {
        symbol->as.text = ARENA_NEW(&program->arena, Buffer);
        *VECTOR_ADD(&program->texts) = symbol->as.text;
    } else {
        buffer_free(&fresh);
        return;
    }
    *symbol->as.text = fresh;
}

static External *redeclare_external(Program *program, Symbol *symbol, const Type *type,
                                    bool tentative, Location at)
{
    if (is_defined(program, symbol) && !same_type(symbol->type, type)) {
        report_error(program->diagnostics, at, "'%s' was declared before with another type",
                     symbol->name);
        report_note(program->diagnostics, symbol->at, "its first declaration is here");
        return NULL;
    }
    if (!is_defined(program, symbol)) {
        redefine_symbol(program, symbol, SYMBOL_EXTERNAL, at);
        symbol->type = type;
    }
    symbol->as.external->tentative &= tentative;
    return symbol->as.external;
}

External *define_external(Program *program, Symbol *symbol, const Type *type, bool tentative,
                          Location at)
{
    if (symbol->kind == SYMBOL_EXTERNAL) {
        return redeclare_external(program, symbol, type, tentative, at);
    }
    if (tentative && symbol->kind != SYMBOL_UNDEFINED) {
        export_symbol(program, symbol, symbol_name(symbol), at);
        return NULL;
    }
    if (!define_symbol(program, symbol, SYMBOL_EXTERNAL, at)) {
        return NULL;
    }
    Segment *segment = program->context->segment;
    External *external = ARENA_NEW(&program->arena, External);
    *external = (External){.symbol = symbol, .name = symbol->name, .tentative = tentative};
    external->segment = segment && !segment->implicit ? segment : NULL;
    *VECTOR_ADD(&program->externals) = external;
    symbol->type = type;
    symbol->as.external = external;
    if (program->context->rules.exact) {
        remember_assumption(program, symbol);
    }
    return external;
}

void export_symbol(Program *program, Symbol *symbol, Text name, Location at)
{
    if (symbol->is_public) {
        return;
    }
    symbol->is_public = true;
    const char *copy = is_tentative(symbol)
                           ? symbol->as.external->name
                           : arena_string(&program->arena, name.start, name.length);
    *VECTOR_ADD(&program->exports) = (Export){.symbol = symbol, .name = copy, .at = at};
}

static bool same_field(const Symbol *a, const Symbol *b)
{
    return a->kind == SYMBOL_FIELD && b->kind == SYMBOL_FIELD && a->as.number == b->as.number &&
           a->type == b->type;
}

void alias_outside_scope(Program *program, Symbol *scoped)
{
    Symbol *outer = symbols_intern(&program->symbols, NULL, symbol_name(scoped));
    if (outer->kind != SYMBOL_UNDEFINED) {
        return;
    }
    Symbol *other = outer->as.alias;
    if (other && other != scoped && is_defined(program, other)) {
        outer->ambiguous |= !same_field(other, scoped);
    } else {
        outer->as.alias = scoped;
    }
}
