/* Keeps a hash table for each folder; listing it anew for each file would take quadratic time. */
#include "src/support/folder_index.h"

#include <string.h>

/* Adds an entry to the newest folder. */
static void add_entry(void *state, const char *name)
{
    FolderIndex *index = state;
    const char *copy = arena_string(&index->arena, name, strlen(name));
    const uint32_t number = name_map_intern(VECTOR_LAST(&index->folders), copy, index->names.count);
    if (number == index->names.count) {
        *VECTOR_ADD(&index->names) = copy;
    } else if (strcmp(copy, index->names.items[number]) < 0) {
        index->names.items[number] = copy;
    }
}

static const NameMap *entries_of(FolderIndex *index, const Host *host, const char *folder)
{
    index->paths.exact = true;
    uint32_t number = name_map_find(&index->paths, folder);
    if (number == NO_INDEX) {
        number = name_map_intern(&index->paths, arena_string(&index->arena, folder, strlen(folder)),
                                 index->folders.count);
        *VECTOR_ADD(&index->folders) = (NameMap){0};
        host->list_folder(host->context, folder, add_entry, index);
    }
    return &index->folders.items[number];
}

const char *folder_index_find(FolderIndex *index, const Host *host, const char *folder,
                              const char *name)
{
    const uint32_t number = name_map_find(entries_of(index, host, folder), name);
    return number == NO_INDEX ? NULL : index->names.items[number];
}

void folder_index_free(FolderIndex *index)
{
    VECTOR_EACH(NameMap, entries, &index->folders) {
        name_map_free(entries);
    }
    VECTOR_FREE(&index->folders);
    VECTOR_FREE(&index->names);
    name_map_free(&index->paths);
    arena_free(&index->arena);
}
