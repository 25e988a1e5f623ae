/* Finds a name in a folder whatever its case. Each folder is listed once, when first needed. */
#ifndef AS386_SUPPORT_FOLDER_INDEX_H
#define AS386_SUPPORT_FOLDER_INDEX_H

#include "src/support/host.h"
#include "src/support/name_map.h"
#include "src/support/vector.h"

/* A zeroed one is empty. */
typedef struct {
    Arena arena;
    NameMap paths;              /* to indexes in `folders` */
    VECTOR(NameMap) folders;    /* each from a name in any case to its index in `names` */
    VECTOR(const char *) names; /* as they are spelled on disk */
} FolderIndex;

/*
 * The name as it is spelled on disk, or NULL. Of several matches the first in ASCII order wins, so
 * that the disk's order does not matter.
 */
const char *folder_index_find(FolderIndex *index, const Host *host, const char *folder,
                              const char *name);
void folder_index_free(FolderIndex *index);

#endif
