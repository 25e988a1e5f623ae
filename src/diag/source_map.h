/*
 * Source files, and the map that turns a location back into a file, line and column.
 *
 * A location is one 32-bit number, cheap enough to keep in every token. Each reading of a file and
 * each expansion of a macro is a region, with a range of numbers of its own: one for each
 * character, and one for its end. A region records its parent, the include or call that opened it:
 *
 *   locations 1..101    main.asm, 100 bytes
 *   locations 102..122  defs.inc, 20 bytes; its parent is 9, the INCLUDE in main.asm
 *
 * So location 105 is offset 3 of defs.inc, and a message can also say how it was included.
 */
#ifndef AS386_DIAG_SOURCE_MAP_H
#define AS386_DIAG_SOURCE_MAP_H

#include "src/support/host.h"
#include "src/support/text.h"

#include <stdint.h>

typedef uint32_t Location;
enum { NOWHERE = 0 };

typedef struct Sources Sources;

typedef struct {
    const char *path; /* as messages and dependency lists name it */
    Text text;        /* read-only; of a source, lines end in LF, perhaps after a CR */
    bool on_disk;
} SourceFile;

/* Files are read through the host, which must outlive the result. */
Sources *sources_new(const Host *host);
void sources_free(Sources *sources);
const Host *sources_host(const Sources *sources);
/* The entry of a folder that has this name in any case, or NULL. */
const char *sources_name_on_disk(Sources *sources, const char *folder, const char *name);

typedef enum { READ_AS_SOURCE, READ_AS_BYTES } ReadAs;

/*
 * Reads a file, or returns the same one if it was read before; "-" is standard input. A source is
 * normalized (see normalize.h). On failure: NULL, and *why is a phrase such as "it is a folder".
 */
const SourceFile *sources_read(Sources *sources, const char *path, ReadAs as, const char **why);
/* A source that is already in memory; the text is copied. */
const SourceFile *sources_add_text(Sources *sources, const char *name, Text text);
/* An empty stand-in for a file that make has yet to generate, so that -M can list it. */
const SourceFile *sources_add_missing(Sources *sources, Text path);
/* Every file so far, in the order in which they were first read. */
uint32_t sources_file_count(const Sources *sources);
const SourceFile *sources_file(const Sources *sources, uint32_t index);

/*
 * Each of these opens a region and gives its first location, or NOWHERE if none are left. Every
 * entry to a file counts towards LIMIT_SOURCE_BYTES. A region has a location for its end too.
 */
Location sources_enter_file(Sources *sources, const SourceFile *file, Location included_at);
/* Its locations map to the `length` characters of the macro's `body`. The name is copied. */
Location sources_enter_expansion(Sources *sources, const char *name, Location body, size_t length,
                                 Location called_at);

/* A checkpoint to rewind to, before the source is read again. */
typedef struct {
    uint32_t regions;
    uint32_t origins;
    size_t bytes_entered;
    Location last;
} SourcesCheckpoint;

SourcesCheckpoint sources_checkpoint(const Sources *sources);
/* Forgets the regions that were opened since, and keeps the files. */
void sources_rewind(Sources *sources, SourcesCheckpoint mark);

/* Where a location's character stands in a file. */
typedef struct {
    const SourceFile *file;
    size_t offset;
    uint32_t line;     /* from 1 */
    uint32_t column;   /* from 1, as a terminal shows it: tab stops are eight apart */
    Text line_text;    /* without its line end */
    Location line_at;  /* of the line's start, in this reading or expansion of it */
    Location parent;   /* the include or call that led here, or NOWHERE */
    const char *macro; /* what was called there; NULL for an include */
} SourcePlace;

/* NOWHERE has no file. */
SourcePlace sources_place(Sources *sources, Location at);
/* The same place as a pointer into its file's text, or NULL. It counts no lines, so it is quick. */
const char *sources_text_at(const Sources *sources, Location at);

typedef struct {
    const SourceFile *file;
    uint32_t line; /* from 1 */
} FileLine;

/* The line that holds a location or, inside a macro, the outermost call. NOWHERE has no file. */
FileLine sources_line(Sources *sources, Location at);
/* The include or call that led to a location, or NOWHERE. */
Location sources_parent(const Sources *sources, Location at);
/* The location itself or, inside a macro, that of the outermost call in a file. */
Location sources_outside_macros(const Sources *sources, Location at);

#endif
