/*
 * Holds the source files, and the list of regions that source_map.h describes. Regions are only
 * ever appended, so they are in order of location and a binary search finds the one that holds a
 * location. Lines and columns are worked out only when they are asked for.
 */
#include "src/diag/source_map.h"

#include "src/diag/line_index.h"
#include "src/diag/normalize.h"
#include "src/support/arena.h"
#include "src/support/compiler.h"
#include "src/support/folder_index.h"
#include "src/support/limits.h"
#include "src/support/name_map.h"

#include <errno.h>

enum {
    RECENT_ORIGINS = 256,
    /* An entry to a file counts as at least this many bytes, which bounds a tree of includes. */
    MIN_ENTRY_COST = 1024,
};

typedef struct {
    SourceFile source; /* first, so that a pointer to it is a pointer to the whole */
    FileContents contents;
    LineIndex lines;
} LoadedFile;

/* Where a region's text comes from. The many expansions of one macro share one of these. */
typedef struct {
    LoadedFile *file; /* NULL for an expansion */
    const char *macro;
    Location body;
} RegionOrigin;

/* A range of locations, which ends where the next region starts. */
typedef struct {
    Location start;
    Location parent;
    uint32_t origin;
} SourceRegion;

struct Sources {
    const Host *host;
    Arena arena;
    VECTOR(LoadedFile *) files;
    NameMap paths[READ_AS_BYTES + 1]; /* to indexes in `files`, for each way of reading */
    size_t bytes_read;
    FolderIndex folders;
    VECTOR(SourceRegion) regions;
    VECTOR(RegionOrigin) origins;
    VECTOR(const char *) macros;
    NameMap macro_indexes;
    uint32_t recent_origins[RECENT_ORIGINS]; /* a cache of indexes in `origins`, hashed by body */
    size_t bytes_entered;
    Location last;
};

Sources *sources_new(const Host *host)
{
    Sources *sources = checked_realloc(NULL, sizeof *sources);
    *sources = (Sources){
        .host = host, .paths = {{.exact = true}, {.exact = true}}, .macro_indexes.exact = true};
    return sources;
}

void sources_free(Sources *sources)
{
    VECTOR_EACH(LoadedFile *, file, &sources->files) {
        file_contents_free(&(*file)->contents);
        line_index_free(&(*file)->lines);
    }
    for (size_t i = 0; i < COUNT_OF(sources->paths); i++) {
        name_map_free(&sources->paths[i]);
    }
    VECTOR_FREE(&sources->files);
    folder_index_free(&sources->folders);
    VECTOR_FREE(&sources->regions);
    VECTOR_FREE(&sources->origins);
    VECTOR_FREE(&sources->macros);
    name_map_free(&sources->macro_indexes);
    arena_free(&sources->arena);
    checked_free(sources);
}

const Host *sources_host(const Sources *sources)
{
    return sources->host;
}

const char *sources_name_on_disk(Sources *sources, const char *folder, const char *name)
{
    return folder_index_find(&sources->folders, sources->host, folder, name);
}

static SourceFile *add_file(Sources *sources, const char *name, FileContents contents)
{
    LoadedFile *file = ARENA_NEW(&sources->arena, LoadedFile);
    file->contents = contents;
    file->source.path = arena_string(&sources->arena, name, strlen(name));
    file->source.text = (Text){contents.bytes ? contents.bytes : "", contents.length};
    *VECTOR_ADD(&sources->files) = file;
    sources->bytes_read += contents.length;
    return &file->source;
}

static const char *describe_read_error(int error)
{
    switch (error) {
    case ENOENT:
        return "there is no such file";
    case EISDIR:
        return "it is a folder";
    case EFBIG:
        return "it passes the limit of 1 GiB on all sources together";
    default:
        return strerror(error);
    }
}

const SourceFile *sources_read(Sources *sources, const char *path, ReadAs as, const char **why)
{
    uint32_t known = name_map_find(&sources->paths[as], path);
    if (known != NO_INDEX) {
        return sources_file(sources, known);
    }
    size_t room =
        sources->bytes_read < LIMIT_SOURCE_BYTES ? LIMIT_SOURCE_BYTES - sources->bytes_read : 0;
    FileContents contents = {0};
    int error = sources->host->read_file(sources->host->context, path, room, &contents);
    *why = error ? describe_read_error(error) : NULL;
    if (!error && as == READ_AS_SOURCE) {
        *why = normalize_source(&contents);
    }
    if (*why) {
        file_contents_free(&contents);
        return NULL;
    }
    bool on_disk = strcmp(path, "-") != 0;
    SourceFile *file = add_file(sources, on_disk ? path : "<stdin>", contents);
    file->on_disk = on_disk;
    name_map_intern(&sources->paths[as], on_disk ? file->path : "-", sources->files.count - 1);
    return file;
}

const SourceFile *sources_add_missing(Sources *sources, Text path)
{
    const char *name = arena_string(&sources->arena, path.start, path.length);
    SourceFile *file = add_file(sources, name, (FileContents){0});
    file->on_disk = true;
    return file;
}

const SourceFile *sources_add_text(Sources *sources, const char *name, Text text)
{
    FileContents contents = {checked_realloc(NULL, text.length), text.length};
    if (text.length) {
        memcpy(contents.bytes, text.start, text.length);
    }
    /* If it turns out to be binary, the scanner will reject it. */
    normalize_source(&contents);
    return add_file(sources, name, contents);
}

uint32_t sources_file_count(const Sources *sources)
{
    return sources->files.count;
}

const SourceFile *sources_file(const Sources *sources, uint32_t index)
{
    return &sources->files.items[index]->source;
}

static Location open_region(Sources *sources, uint32_t origin, size_t length, Location parent)
{
    if (length >= UINT32_MAX - sources->last) {
        return NOWHERE;
    }
    Location start = sources->last + 1;
    sources->last = start + (Location)length;
    *VECTOR_ADD(&sources->regions) = (SourceRegion){start, parent, origin};
    return start;
}

Location sources_enter_file(Sources *sources, const SourceFile *file, Location included_at)
{
    size_t cost = file->text.length < MIN_ENTRY_COST ? MIN_ENTRY_COST : file->text.length;
    if (cost > LIMIT_SOURCE_BYTES - sources->bytes_entered) {
        return NOWHERE;
    }
    sources->bytes_entered += cost;
    *VECTOR_ADD(&sources->origins) = (RegionOrigin){.file = (LoadedFile *)file};
    return open_region(sources, sources->origins.count - 1, file->text.length, included_at);
}

/* Keeps one copy of each name, since messages are printed after the front end has been freed. */
static const char *intern_macro_name(Sources *sources, const char *name)
{
    uint32_t index = name_map_find(&sources->macro_indexes, name);
    if (index != NO_INDEX) {
        return sources->macros.items[index];
    }
    const char *copy = arena_string(&sources->arena, name, strlen(name));
    name_map_intern(&sources->macro_indexes, copy, sources->macros.count);
    *VECTOR_ADD(&sources->macros) = copy;
    return copy;
}

Location sources_enter_expansion(Sources *sources, const char *name, Location body, size_t length,
                                 Location called_at)
{
    uint32_t *index = &sources->recent_origins[body % RECENT_ORIGINS];
    const RegionOrigin *known =
        *index < sources->origins.count ? &sources->origins.items[*index] : NULL;
    if (!known || known->file || known->body != body || strcmp(known->macro, name) != 0) {
        *index = sources->origins.count;
        *VECTOR_ADD(&sources->origins) =
            (RegionOrigin){NULL, intern_macro_name(sources, name), body};
    }
    return open_region(sources, *index, length, called_at);
}

SourcesCheckpoint sources_checkpoint(const Sources *sources)
{
    return (SourcesCheckpoint){sources->regions.count, sources->origins.count,
                               sources->bytes_entered, sources->last};
}

void sources_rewind(Sources *sources, SourcesCheckpoint mark)
{
    sources->regions.count = mark.regions;
    sources->origins.count = mark.origins;
    sources->bytes_entered = mark.bytes_entered;
    sources->last = mark.last;
}

/* A binary search for the last region that starts at or before the location. */
static const SourceRegion *region_of(const Sources *sources, Location at)
{
    if (at == NOWHERE || at > sources->last) {
        return NULL;
    }
    const SourceRegion *first = sources->regions.items;
    for (uint32_t count = sources->regions.count; count > 1; count -= count / 2) {
        if (first[count / 2].start <= at) {
            first += count / 2;
        }
    }
    return first;
}

static const RegionOrigin *origin_of(const Sources *sources, const SourceRegion *region)
{
    return &sources->origins.items[region->origin];
}

/*
 * Follows a location in an expansion back to the macro's body, and so on until it is in a file. A
 * body is always in an earlier region, so this ends. A macro with no body in the source is
 * represented by its call.
 */
static LoadedFile *file_and_offset(const Sources *sources, Location at, size_t *offset)
{
    for (const SourceRegion *region = region_of(sources, at); region;
         region = region_of(sources, at)) {
        const RegionOrigin *origin = origin_of(sources, region);
        *offset = at - region->start;
        if (origin->file) {
            return origin->file;
        }
        bool is_in_body = origin->body != NOWHERE && origin->body + *offset < region->start;
        at = is_in_body ? origin->body + (Location)*offset : region->parent;
    }
    return NULL;
}

const char *sources_text_at(const Sources *sources, Location at)
{
    size_t offset = 0;
    const LoadedFile *file = file_and_offset(sources, at, &offset);
    return file && file->source.text.length ? file->source.text.start + offset : NULL;
}

SourcePlace sources_place(Sources *sources, Location at)
{
    size_t offset = 0;
    LoadedFile *file = file_and_offset(sources, at, &offset);
    if (!file) {
        return (SourcePlace){.line_text = text_of("")};
    }
    line_index_seek(&file->lines, file->source.text, offset);
    Text line = file->lines.line;
    const SourceRegion *region = region_of(sources, at);
    size_t into_line = (size_t)(file->source.text.start + offset - line.start);
    line.length -= line.length && line.start[line.length - 1] == '\r';
    return (SourcePlace){
        .file = &file->source,
        .offset = offset,
        .line = file->lines.number,
        .column = (uint32_t)file->lines.column + 1,
        .line_text = line,
        .line_at = into_line < at - region->start ? at - (Location)into_line : region->start,
        .parent = region->parent,
        .macro = origin_of(sources, region)->macro,
    };
}

Location sources_parent(const Sources *sources, Location at)
{
    const SourceRegion *region = region_of(sources, at);
    return region ? region->parent : NOWHERE;
}

/* Moves a location in a macro to the outermost call, and gives the region of that call's file. */
static const SourceRegion *leave_macros(const Sources *sources, Location *at)
{
    const SourceRegion *region = region_of(sources, *at);
    while (region && !origin_of(sources, region)->file) {
        *at = region->parent;
        region = region_of(sources, *at);
    }
    return region;
}

Location sources_outside_macros(const Sources *sources, Location at)
{
    leave_macros(sources, &at);
    return at;
}

FileLine sources_line(Sources *sources, Location at)
{
    const SourceRegion *region = leave_macros(sources, &at);
    if (!region) {
        return (FileLine){0};
    }
    LoadedFile *file = origin_of(sources, region)->file;
    return (FileLine){&file->source,
                      line_index_number(&file->lines, file->source.text, at - region->start)};
}
