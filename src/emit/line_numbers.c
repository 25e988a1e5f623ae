/*
 * Line numbers need no trace, only where each instruction starts and its location in the source.
 * Code from a macro is attributed to the line that called it.
 */
#include "src/emit/line_numbers.h"

#include "src/support/name_map.h"

static uint32_t file_index(Module *module, NameMap *indexes, const char *path)
{
    const uint32_t index = name_map_intern(indexes, path, module->files.count);
    if (index == module->files.count) {
        *VECTOR_ADD(&module->files) = arena_string(&module->arena, path, strlen(path));
    }
    return index;
}

void write_line_numbers(Program *program)
{
    Module *module = program->module;
    NameMap indexes = {.exact = true};
    const SourceFile *last_file = NULL;
    ModuleLine last = {0};
    VECTOR_EACH(const PendingRange, range, &program->ranges) {
        const FileLine place = sources_line(program->sources, range->at);
        if (range->kind != RANGE_INSTRUCTION || !place.file) {
            continue;
        }
        const ModuleLine line = {
            .segment = range->start.segment->index,
            .offset = (uint32_t)position_address(range->start),
            .file = place.file == last_file ? last.file
                                            : file_index(module, &indexes, place.file->path),
            .line = place.line,
        };
        last_file = place.file;
        if (line.line != last.line || line.file != last.file || line.segment != last.segment) {
            *VECTOR_ADD(&module->lines) = last = line;
        }
    }
    name_map_free(&indexes);
}
