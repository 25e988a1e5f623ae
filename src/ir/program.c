/* Creating, resetting and freeing a Program, and keeping its context, segments and groups. */
#include "src/ir/program.h"

#include "src/expr/equates.h"
#include "src/ir/define.h"

static const char IMPLICIT_NAME[] = "_TEXT";

static void reset_context(Program *program)
{
    const Settings *settings = program->settings;
    /* --explain is about the instruction, not about the directive that admits it. */
    Cpu usual = settings->snippet ? CPU_ANY : CPU_386;
    Cpu cpu = settings->cpu ? settings->cpu : usual;
    program->context = ARENA_NEW(&program->arena, Context);
    program->context->machine = (Machine){.width = settings->width ? settings->width : WIDTH_16,
                                          .cpu = cpu,
                                          .fpu = processors[cpu].fpu,
                                          .privileged = true,
                                          .long_forms = settings->long_forms,
                                          .ceiling = settings->cpu};
    program->context->cpu_stated = settings->cpu != CPU_NONE;
    program->context_shared = false;
}

void program_start(Program *program)
{
    program->records_instructions =
        program->trace || program->lists_instructions || program->settings->line_numbers;
    symbols_start(&program->symbols, &program->arena);
    program->pass = 1;
    program->renaming = program->settings->renaming;
    reset_context(program);
}

/*
 * The fragments are about to be dropped, so a position becomes a plain offset. That is the second
 * pass's estimate for a forward reference.
 */
static void freeze(Position *position)
{
    if (position->segment) {
        *position = (Position){position->segment, 0, (uint32_t)position_address(*position)};
    }
}

static void freeze_labels(Symbol *const *symbols, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        if (symbols[i]->kind == SYMBOL_LABEL) {
            freeze(&symbols[i]->as.position);
            symbols[i]->has_stale_position = true;
            if (symbols[i]->extent) {
                freeze(&symbols[i]->extent->end);
            }
        }
    }
}

void program_start_second_pass(Program *program)
{
    freeze_labels(program->symbols.all.items, program->symbols.all.count);
    freeze_labels(program->unlisted_labels.items, program->unlisted_labels.count);
    VECTOR_EACH(Segment *, segment, &program->segments) {
        (*segment)->bytes.length = 0;
        (*segment)->fragments.count = 0;
    }
    equates_resolve(program);
    VECTOR_EACH(Equate *, equate, &program->equates) {
        (*equate)->superseded = true;
    }
    program->pass++;
    program->speculations.count = 0;
    program->next_prediction = 0;
    program->repeated_work = program->fixed_bytes = program->fragment_count = 0;
    program->module->word_counts.count = 0;
    program->ranges.count = 0;
    program->traced_uses.count = 0;
    if (program->trace) {
        trace_free(program->trace);
    }
    reset_context(program);
}

void program_free(Program *program)
{
    VECTOR_EACH(Segment *, segment, &program->segments) {
        buffer_free(&(*segment)->bytes);
        VECTOR_FREE(&(*segment)->fragments);
    }
    VECTOR_EACH(Buffer *, text, &program->texts) {
        buffer_free(*text);
    }
    VECTOR_FREE(&program->segments);
    VECTOR_FREE(&program->groups);
    VECTOR_FREE(&program->externals);
    VECTOR_FREE(&program->equates);
    VECTOR_FREE(&program->exports);
    VECTOR_FREE(&program->unlisted_labels);
    VECTOR_FREE(&program->assumptions);
    VECTOR_FREE(&program->texts);
    VECTOR_FREE(&program->speculations);
    VECTOR_FREE(&program->ranges);
    VECTOR_FREE(&program->traced_uses);
    symbols_free(&program->symbols);
    arena_free(&program->arena);
}

Context *program_change_context(Program *program)
{
    if (program->context_shared) {
        program->context = arena_copy(&program->arena, program->context, sizeof(Context));
        program->context_shared = false;
    }
    return program->context;
}

const Context *program_keep_context(Program *program)
{
    program->context_shared = true;
    return program->context;
}

Segment *program_add_segment(Program *program, Symbol *symbol, Location at)
{
    Segment *segment = ARENA_NEW(&program->arena, Segment);
    segment->symbol = symbol;
    segment->attributes.name = symbol->name;
    segment->index = program->segments.count;
    *VECTOR_ADD(&program->segments) = segment;
    redefine_symbol(program, symbol, SYMBOL_SEGMENT, at);
    symbol->as.segment = segment;
    return segment;
}

Group *program_add_group(Program *program, Symbol *symbol, Location at)
{
    Group *group = ARENA_NEW(&program->arena, Group);
    group->symbol = symbol;
    group->index = program->groups.count;
    *VECTOR_ADD(&program->groups) = group;
    redefine_symbol(program, symbol, SYMBOL_GROUP, at);
    symbol->as.group = group;
    return group;
}

static Segment *add_implicit_segment(Program *program)
{
    Symbol *symbol = symbols_unlisted(&program->symbols, text_of(IMPLICIT_NAME));
    Segment *segment = program_add_segment(program, symbol, NOWHERE);
    segment->implicit = true;
    segment->attributes.class_name = "CODE";
    segment->attributes.combine = COMBINE_PUBLIC;
    segment->attributes.use32 = program->context->machine.width == WIDTH_32;
    return segment;
}

Segment *program_open_implicit_segment(Program *program)
{
    if (!program->implicit_segment) {
        program->implicit_segment = add_implicit_segment(program);
    }
    program_change_context(program)->segment = program->implicit_segment;
    return program->implicit_segment;
}
