/* Copies the ranges of a trace, or decoded instructions, into a list with their explanations. */
#include "src/library/lines.h"

#include "src/explain/decode/decode_command.h"
#include "src/support/limits.h"

typedef struct {
    Arena *arena;
    const as386_line **end;
    uint64_t data_bytes; /* that have been copied */
} LineLister;

static const char *keep_text(Arena *arena, Text text)
{
    return text.start ? arena_string(arena, text.start, text.length) : NULL;
}

static const char *keep(Arena *arena, const char *string)
{
    return string ? keep_text(arena, text_of(string)) : NULL;
}

static const as386_field *list_fields(Arena *arena, const Explanation *explanation)
{
    const as386_field *first = NULL;
    for (unsigned i = explanation->fields.count; i--;) {
        const Field *from = &explanation->fields.items[i];
        const as386_field field = {
            .next = first,
            .name = field_name(from->bits.name),
            .meaning = keep(arena, explanation->meanings[i] ? explanation->meanings[i] : ""),
            .byte = from->bits.byte,
            .bit = from->bits.bit,
            .width = from->bits.width,
            .value = from->value,
        };
        first = arena_copy(arena, &field, sizeof field);
    }
    return first;
}

static const as386_alternative *list_alternatives(Arena *arena, const Explanation *explanation)
{
    const as386_alternative *first = NULL;
    for (uint32_t i = explanation->alternatives.count; i--;) {
        const Alternative *from = &explanation->alternatives.items[i];
        const as386_alternative alternative = {
            .next = first,
            .bytes = arena_copy(arena, from->encoding.bytes, from->encoding.length),
            .size = from->encoding.length,
            .note = keep(arena, from->note),
        };
        first = arena_copy(arena, &alternative, sizeof alternative);
    }
    return first;
}

static const char *join_lines(Arena *arena, const Sentences *sentences)
{
    Buffer lines = {0};
    VECTOR_EACH(const char *const, sentence, sentences) {
        buffer_printf(&lines, "%s\n", *sentence);
    }
    const char *kept = lines.length ? keep_text(arena, buffer_text(&lines)) : NULL;
    buffer_free(&lines);
    return kept;
}

static const as386_instruction *describe_instruction(Arena *arena, const Explanation *explanation)
{
    const Instruction *subject = &explanation->subject.instruction;
    const as386_instruction instruction = {
        .error = keep(arena, explanation->problem),
        .bits = 8U * subject->machine.width,
        .form = keep(arena, explanation->form),
        .title = keep(arena, explanation->title),
        .cpu = keep(arena, explanation->processor),
        .flags = keep(arena, explanation->flags),
        .clocks = explanation->problem ? NULL : keep(arena, usual_clocks(&explanation->clocks)),
        .why = join_lines(arena, &explanation->reasons),
        .fields = list_fields(arena, explanation),
        .alternatives = list_alternatives(arena, explanation),
        .does = keep(arena, explanation->operation),
    };
    return arena_copy(arena, &instruction, sizeof instruction);
}

static as386_line *add_line(LineLister *lister, Text source)
{
    as386_line *line = ARENA_NEW(lister->arena, as386_line);
    line->source = arena_string(lister->arena, source.start, source.length);
    *lister->end = line;
    lister->end = &line->next;
    return line;
}

static as386_line *add_explained(LineLister *lister, const Explanation *explanation)
{
    const Subject *subject = &explanation->subject;
    as386_line *line = add_line(lister, subject->source);
    line->address = (uint32_t)subject->address;
    line->size = subject->encoding.length;
    line->bytes = arena_copy(lister->arena, subject->encoding.bytes, line->size);
    line->instruction = describe_instruction(lister->arena, explanation);
    return line;
}

static as386_line *add_instruction(LineLister *lister, const TraceCursor *cursor,
                                   const TracedRange *range)
{
    const Subject subject = read_subject(cursor, range);
    Explanation explanation;
    explain(&subject, &explanation);
    as386_line *line = add_explained(lister, &explanation);
    explanation_free(&explanation);
    return line;
}

/* NULL if the range is not initialised, or is past the limit: a short source can repeat 4 GiB. */
static const uint8_t *copy_bytes(LineLister *lister, const TraceCursor *cursor,
                                 const TracedRange *range)
{
    uint8_t first = 0;
    ByteState state = BYTE_ABSENT;
    read_bytes(cursor, range, 1, &first, &state);
    if (state == BYTE_ABSENT || lister->data_bytes + range->length > LIMIT_IMAGE_BYTES) {
        return NULL;
    }
    lister->data_bytes += range->length;
    uint8_t *bytes = arena_allocate(lister->arena, range->length);
    ByteState *states = checked_realloc(NULL, range->length * sizeof *states);
    read_bytes(cursor, range, range->length, bytes, states);
    checked_free(states);
    return bytes;
}

static as386_line *add_data(LineLister *lister, const TraceCursor *cursor, const TracedRange *range)
{
    as386_line *line = add_line(lister, text_trim(cursor->line.text));
    line->address = (uint32_t)final_address(cursor, range->segment, range->offset);
    line->size = range->length;
    line->bytes = copy_bytes(lister, cursor, range);
    return line;
}

static void add_ranges(LineLister *lister, const TraceCursor *cursor)
{
    for (uint32_t i = 0; i < cursor->range_count; i++) {
        const TracedRange *range = &cursor->ranges[i];
        if (is_shown(range)) {
            const FileLine place = place_of_line(cursor, &cursor->line);
            as386_line *line = range->kind == RANGE_INSTRUCTION
                                   ? add_instruction(lister, cursor, range)
                                   : add_data(lister, cursor, range);
            line->file = place.file ? place.file->path : NULL;
            line->line = place.line;
        }
    }
}

const as386_line *list_lines(Arena *arena, const TracedProgram *program)
{
    const as386_line *first = NULL;
    LineLister lister = {.arena = arena, .end = &first};
    for (uint32_t module = 0; module < program->count; module++) {
        TraceCursor cursor = trace_cursor_open(program, module);
        while (trace_cursor_next(&cursor)) {
            add_ranges(&lister, &cursor);
        }
        trace_cursor_close(&cursor);
    }
    return first;
}

const as386_line *list_decoded_lines(Arena *arena, Machine machine, const Buffer *bytes)
{
    const as386_line *first = NULL;
    LineLister lister = {.arena = arena, .end = &first};
    for (size_t at = 0; at < bytes->length;) {
        Explanation explanation;
        explain_bytes(machine, bytes->bytes + at, bytes->length - at, at, &explanation);
        at += add_explained(&lister, &explanation)->size;
        explanation_free(&explanation);
    }
    return first;
}
