/*
 * The module's symbol tables. The program refers to segments, groups and externals by Symbol; a
 * module refers to them by index, as object files do.
 */
#include "src/emit/symbols.h"

#include "src/expr/evaluate.h"
#include "src/ir/define.h"
#include "src/lower/assume.h"
#include "src/lower/exact/frames.h"
#include "src/lower/exact/originals.h"

static const char *copy_name(Program *program, const char *name, bool in_capitals)
{
    if (!name) {
        return NULL;
    }
    char *copy = arena_string(&program->module->arena, name, strlen(name));
    for (char *c = copy; in_capitals && *c; c++) {
        *c = ascii_upper(*c);
    }
    return copy;
}

const char *module_name(Program *program, const char *name)
{
    return copy_name(program, name, program->capital_names);
}

const char *segment_name(Program *program, const char *name)
{
    const bool folds =
        exact_original(program->context)->capital_segments && !program->symbols.case_sensitive;
    return copy_name(program, name, program->capital_names || folds);
}

/* A symbol's name, with what --prefix and the like add to it. */
static const char *output_name(Program *program, const char *name, bool is_global)
{
    const Affixes *affixes = is_global ? &program->renaming.global : &program->renaming.local;
    if (!affixes->prefix && !affixes->suffix) {
        return module_name(program, name);
    }
    Buffer whole = {0};
    buffer_printf(&whole, "%s%s%s", affixes->prefix ? affixes->prefix : "", name,
                  affixes->suffix ? affixes->suffix : "");
    name = module_name(program, buffer_string(&whole));
    buffer_free(&whole);
    return name;
}

static void write_external(Program *program, External *external)
{
    Module *module = program->module;
    external->used = true;
    external->index = module->externals.count;
    *VECTOR_ADD(&module->externals) = (ModuleExternal){
        .name = output_name(program, external->name, !external->communal), /* as in NASM 2.16 */
        .at = external->symbol->at,
        .meaning = external->meaning,
        .linkage = external->symbol->linkage,
        .communal = external->communal,
        .far = external->far,
        .element_size = external->element_size,
        .element_count = external->element_count,
        .alignment = external->alignment,
    };
}

/* An object names a fallback by its index among the externals, even if the module defines it. */
static void write_fallback(Program *program, const External *weak)
{
    Module *module = program->module;
    const char *name = NULL;
    if (weak->fallback->kind == SYMBOL_EXTERNAL) {
        External *fallback = weak->fallback->as.external;
        if (!fallback->used) {
            write_external(program, fallback);
        }
        name = module->externals.items[fallback->index].name;
    }
    VECTOR_EACH(const Export, export, &program->exports) {
        if (!name && export->symbol == weak->fallback) {
            name = module_name(program, export->name);
            *VECTOR_ADD(&module->externals) = (ModuleExternal){.name = name, .at = export->at};
        }
    }
    module->externals.items[weak->index].fallback = name;
}

void write_groups_and_externals(Program *program)
{
    Module *module = program->module;
    VECTOR_EACH(Group *const, group, &program->groups) {
        *VECTOR_ADD(&module->groups) =
            (ModuleGroup){.name = segment_name(program, (*group)->symbol->name)};
    }
    VECTOR_EACH(Segment *const, segment, &program->segments) {
        if ((*segment)->group && !(*segment)->group->is_flat) {
            *VECTOR_ADD(&module->groups.items[(*segment)->group->index].segments) =
                (*segment)->index;
        }
    }
    VECTOR_EACH(External *const, external, &program->externals) {
        if (!(*external)->tentative && (*external)->symbol->kind == SYMBOL_EXTERNAL) {
            write_external(program, *external);
        }
    }
    VECTOR_EACH(External *const, external, &program->externals) {
        if ((*external)->fallback && (*external)->used) {
            write_fallback(program, *external);
        }
    }
}

/* A tentative external enters the module only when something refers to it. */
Reference reference_to(Program *program, const Symbol *symbol)
{
    switch (symbol ? symbol->kind : SYMBOL_UNDEFINED) {
    case SYMBOL_SEGMENT:
        symbol->as.segment->referred_to = true;
        return (Reference){REFER_SEGMENT, symbol->as.segment->index};
    case SYMBOL_GROUP:
        return (Reference){REFER_GROUP, symbol->as.group->index};
    case SYMBOL_EXTERNAL:
        if (!symbol->as.external->used) {
            write_external(program, symbol->as.external);
        }
        return (Reference){REFER_EXTERNAL, symbol->as.external->index};
    default:
        return (Reference){REFER_NONE, 0};
    }
}

Address address_of_value(Program *program, const Value *value)
{
    Reference target = reference_to(program, value->base);
    return (Address){target, reference_to(program, value->frame), value->number};
}

static Meaning meaning_of(const Value *value)
{
    if (!value->type) {
        return MEANING_UNSTATED;
    }
    return type_is_code(value->type) ? MEANING_CODE : MEANING_DATA;
}

/* The bytes that a variable's line defines, for ELF and the map; 0 for other symbols. */
static uint32_t size_of(const Symbol *symbol)
{
    if (symbol->kind != SYMBOL_LABEL || !symbol->extent || !symbol->extent->end.segment) {
        return 0;
    }
    return (uint32_t)(position_address(symbol->extent->end) -
                      position_address(symbol->as.position));
}

/* A public symbol is a number, or one offset in one of this module's segments. */
static bool is_exportable(const Value *value)
{
    return value->kind <= VALUE_ADDRESS && !value_has_registers(value) && !value->subtracted_base &&
           value->part == PART_OFFSET &&
           (!value->base || (value->base->kind == SYMBOL_SEGMENT && value->weight == 1));
}

static void write_symbol(Program *program, const Symbol *symbol, const char *name, Value *value)
{
    const Segment *segment = segment_of(value->base);
    bool in_group = !program->context->rules.offsets_from_segment || symbol->framed_by_group;
    value->frame = NULL;
    if (segment && segment->group) {
        value->frame = in_group ? segment->group->symbol : segment->symbol;
    }
    const Symbol *assumed = remembered_assumption(program, symbol);
    if (segment && segment->group && assumed && assumed->kind == SYMBOL_GROUP &&
        exact_original(program->context)->labels_keep_assumptions) {
        value->frame = assumed; /* even if that is not the segment's own group */
    }
    *VECTOR_ADD(&program->module->symbols) = (ModuleSymbol){
        .name = output_name(program, name, symbol->is_public),
        .address = address_of_value(program, value),
        .at = symbol->at,
        .size = size_of(symbol),
        .meaning = meaning_of(value),
        .linkage = symbol->linkage,
        .is_public = symbol->is_public,
    };
}

/* NASM's "GLOBAL table:data 12" states the kind and size that its labels lack. */
static void apply_stated(Program *program, const Export *export, ModuleSymbol *written)
{
    const Equate *size = export->size;
    Value value;
    if (size && evaluate_number(program, size->context, size->definition, REPORT, &value)) {
        written->size = (uint32_t)value.number;
    }
    written->meaning = export->meaning ? export->meaning : written->meaning;
}

/* The symbol that an equate is merely another name for, or NULL. */
static Symbol *alias_target(const Symbol *symbol)
{
    const Expression *definition = symbol->kind == SYMBOL_EQUATE && !symbol->assignable
                                       ? &symbol->as.equate->definition
                                       : NULL;
    if (!definition || definition->count != 1 || definition->terms->op != OP_NAME) {
        return NULL;
    }
    Symbol *target = follow_alias(definition->terms->as.symbol);
    return target->at == NOWHERE ? NULL : target; /* "$" has no name */
}

/* MASM 5 takes PUBLIC of an alias for PUBLIC of the symbol that it stands for. */
static bool exports_other_name(Program *program, const Export *export)
{
    Symbol *target = alias_target(follow_alias(export->symbol));
    const Original *original = exact_original(program->context);
    if (!target || !original->exports_alias_target) {
        return false;
    }
    report_warning(program->diagnostics, WARNING_ORIGINAL_FAULT, export->at,
                   "'%s' is public in place of '%s', as in %s; to export both, define '%s' with =",
                   target->name, export->name, original->title, export->name);
    export_symbol(program, target, symbol_name(target), export->at);
    return true;
}

static void write_export(Program *program, const Export *export)
{
    Symbol *symbol = follow_alias(export->symbol);
    Value value;
    if (symbol->kind == SYMBOL_EXTERNAL && symbol->as.external->tentative) {
        return;
    }
    if (symbol->kind == SYMBOL_TYPE) {
        report_warning(program->diagnostics, WARNING_LAX, export->at,
                       "'%s' is a type, so other modules get only a number by that name",
                       symbol->name);
    }
    if (!evaluate_name(program, symbol, export->at, REPORT, &value) ||
        (value.kind > VALUE_ADDRESS && !value_to_number(program, export->at, REPORT, &value))) {
        return;
    }
    if (!is_exportable(&value)) {
        report_error(
            program->diagnostics, export->at,
            "'%s' cannot be public: it is not a label, a variable or a number of this module",
            symbol->name);
        return;
    }
    symbol->is_public = true;
    write_symbol(program, symbol, export->name, &value);
    apply_stated(program, export, VECTOR_LAST(&program->module->symbols));
}

static bool is_worth_listing(const Symbol *symbol)
{
    bool is_constant = symbol->kind == SYMBOL_NUMBER || symbol->kind == SYMBOL_EQUATE;
    return symbol->kind == SYMBOL_LABEL || (is_constant && symbol->at != NOWHERE);
}

/* For a map or a debugger. */
static void write_private_symbols(Program *program)
{
    VECTOR_EACH(Symbol *const, each, &program->symbols.all) {
        Symbol *symbol = *each;
        Value value;
        if (is_worth_listing(symbol) && !symbol->is_public &&
            evaluate_name(program, symbol, symbol->at, SILENT, &value) && is_exportable(&value)) {
            write_symbol(program, symbol, symbol->name, &value);
        }
    }
}

void write_module_symbols(Program *program)
{
    for (uint32_t i = 0; i < program->exports.count; i++) {
        const Export export = program->exports.items[i]; /* the list may grow */
        if (!exports_other_name(program, &export)) {
            write_export(program, &export);
        }
    }
    if (program->settings->all_symbols) {
        write_private_symbols(program);
    }
    VECTOR_EACH(DllSymbol, symbol, &program->module->dll_symbols) {
        symbol->name = module_name(program, symbol->name);
        symbol->library = module_name(program, symbol->library);
        symbol->entry = module_name(program, symbol->entry);
    }
}
