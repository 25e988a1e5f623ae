/*
 * Chooses the members of libraries that a program needs. Their order decides its layout, and is
 * that of Microsoft's LINK 3.65.
 *
 * The libraries are searched in turn, and again from the first until none adds anything. One is
 * left only when it defines none of the undefined names. Its members are taken in rounds: a round
 * takes those that define the names now undefined, in the library's order. If the library has an
 * extended dictionary, a round of its first turn also takes all that those members need from it.
 *
 *     library: z, a, m (which needs z and a)      the program needs m
 *     with an extended dictionary     z a m       without     m, then z a
 */
#include "src/format/omf/library.h"

#include "src/diag/source_map.h"
#include "src/module/module.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/name_map.h"
#include "src/support/sort.h"
#include "src/support/vector.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    OmfLibrary library;
    NameMap taken; /* from the offset of each member that was read, as text, to its index */
    bool had_turn;
    uint32_t examined; /* how many of the wanted names have been looked up in it */
} SearchedLibrary;

typedef struct {
    const LibraryRequest *request;
    Arena arena;
    Modules *members;
    VECTOR(SearchedLibrary) libraries;
    VECTOR(const char *) defaults; /* the libraries that modules ask for */
    uint32_t defaults_tried;
    VECTOR(const char *) wanted; /* every external so far, whether or not it is defined by now */
    uint32_t satisfied;          /* the wanted names before this index are all defined */
    NameMap defined;
    VECTOR(SortKey) round; /* the offsets of this round's members, and their indices */
    bool failed;
} LibrarySearch;

/* A communal variable counts as wanted too: a member that defines it is taken. */
static void enter_module(LibrarySearch *search, const Module *module)
{
    VECTOR_EACH(const ModuleSymbol, symbol, &module->symbols) {
        if (symbol->is_public) {
            name_map_intern(&search->defined, symbol->name, 0);
        }
    }
    VECTOR_EACH(const ModuleExternal, external, &module->externals) {
        if (!external->skips_libraries) {
            *VECTOR_ADD(&search->wanted) = external->name;
        }
    }
    VECTOR_EACH(const char *const, name, &module->libraries) {
        *VECTOR_ADD(&search->defaults) = *name;
    }
}

static bool is_undefined(const LibrarySearch *search, const char *name)
{
    return name_map_find(&search->defined, name) == NO_INDEX;
}

/* Reads a member, unless it was read before: a damaged dictionary may list names that it lacks. */
static void take_member(LibrarySearch *search, SearchedLibrary *from, uint32_t offset)
{
    const uint32_t index = search->members->count;
    if (name_map_intern(&from->taken, arena_printf(&search->arena, "%u", offset), index) != index) {
        return;
    }
    *VECTOR_ADD(&search->round) = (SortKey){offset, index};
    Module *member = VECTOR_ADD(search->members);
    *member = (Module){0};
    search->failed =
        !omf_library_read(&from->library, offset, search->request->diagnostics, member);
    enter_module(search, member);
}

/* Puts the members that this round has appended in the library's order. */
static void sort_round(LibrarySearch *search)
{
    const uint32_t count = search->round.count;
    Module *sorted = checked_realloc(NULL, count * sizeof *sorted);
    sort_keys(search->round.items, count);
    for (uint32_t i = 0; i < count; i++) {
        sorted[i] = search->members->items[search->round.items[i].index];
    }
    memcpy(search->members->items + search->members->count - count, sorted, count * sizeof *sorted);
    checked_free(sorted);
}

static void run_round(LibrarySearch *search, SearchedLibrary *from)
{
    const uint32_t known = search->wanted.count;
    const bool takes_closure = from->library.has_extended_dictionary && !from->had_turn &&
                               !search->request->ignores_extended_dictionary;
    search->round.count = 0;
    while (!search->failed && from->examined < (takes_closure ? search->wanted.count : known)) {
        const char *name = search->wanted.items[from->examined++];
        const uint32_t offset = omf_library_find(&from->library, name);
        if (offset != NO_INDEX && is_undefined(search, name)) {
            take_member(search, from, offset);
        }
    }
    if (search->round.count) {
        sort_round(search);
    }
}

static void add_library(LibrarySearch *search, const SourceFile *file)
{
    VECTOR_EACH(const SearchedLibrary, known, &search->libraries) {
        if (known->library.file.start == file->text.start) {
            return;
        }
    }
    SearchedLibrary *added = VECTOR_ADD(&search->libraries);
    *added = (SearchedLibrary){0};
    if (!omf_library_open(file->path, file->text, search->request->diagnostics, &added->library)) {
        search->failed = true;
    }
}

/* A name stays defined, so each search starts where the last one stopped. */
static bool any_undefined(LibrarySearch *search)
{
    while (search->satisfied < search->wanted.count &&
           !is_undefined(search, search->wanted.items[search->satisfied])) {
        search->satisfied++;
    }
    return search->satisfied < search->wanted.count;
}

/* Whether there is a library at that index. A default one is opened only if it may be needed. */
static bool has_library(LibrarySearch *search, uint32_t index)
{
    const LibraryRequest *request = search->request;
    if (index == search->libraries.count && !any_undefined(search)) {
        return false;
    }
    while (index == search->libraries.count && search->defaults_tried < search->defaults.count) {
        const SourceFile *file = request->find_default(
            request->context, search->defaults.items[search->defaults_tried++]);
        if (file && omf_is_library(file->text)) {
            add_library(search, file);
        }
    }
    return index < search->libraries.count;
}

static void search_in_turn(LibrarySearch *search)
{
    uint32_t before = 0;
    do {
        before = search->members->count;
        for (uint32_t i = 0; !search->failed && has_library(search, i); i++) {
            SearchedLibrary *library = &search->libraries.items[i];
            while (!search->failed && library->examined < search->wanted.count) {
                run_round(search, library);
            }
            library->had_turn = true;
        }
    } while (search->members->count > before);
}

void omf_search_libraries(const LibraryRequest *request, Modules *members)
{
    LibrarySearch search = {.request = request, .members = members};
    for (uint32_t i = 0; i < request->count; i++) {
        enter_module(&search, &request->modules[i]);
    }
    for (uint32_t i = 0; i < request->library_count; i++) {
        add_library(&search, request->libraries[i]);
    }
    search_in_turn(&search);
    VECTOR_EACH(SearchedLibrary, searched, &search.libraries) {
        omf_library_free(&searched->library);
        name_map_free(&searched->taken);
    }
    VECTOR_FREE(&search.libraries);
    VECTOR_FREE(&search.defaults);
    VECTOR_FREE(&search.wanted);
    VECTOR_FREE(&search.round);
    name_map_free(&search.defined);
    arena_free(&search.arena);
}
