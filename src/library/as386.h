/*
 * libas386: the as386 assembler, linker and instruction explainer, working in memory.
 *
 *     as386_context *context = as386_new();
 *     const as386_result *result = as386_assemble(context, "t.asm", source, length, "--boot");
 *     fputs(result->message_text, stderr);
 *     if (result->status == AS386_OK)
 *         fwrite(result->bytes, 1, result->size, disk);
 *     as386_result_free(result);
 *     as386_free(context);
 *
 * The library never exits or prints, and reaches files and the environment only through the
 * callbacks that it is given. Threads may each use their own context. See as386(3).
 *
 * A later version may add members at the end of any structure except as386_file, and values at the
 * end of any enum. So a result's parts are linked lists, and are never made by the caller.
 */
#ifndef AS386_H
#define AS386_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* ---- Results ---- */

typedef enum {
    AS386_OK,          /* there may be warnings */
    AS386_ERRORS,      /* the messages say what they are */
    AS386_BAD_OPTIONS, /* or a wrong argument, such as NULL; nothing was assembled */
    AS386_NO_MEMORY
} as386_status;

typedef enum { AS386_NOTE, AS386_WARNING, AS386_ERROR } as386_severity;

typedef struct as386_message {
    const struct as386_message *next;
    as386_severity severity;
    const char *name; /* of a warning, as -W takes it; otherwise NULL */
    const char *text;
    const char *file; /* NULL if it is about no line; the four numbers are then 0 */
    unsigned line;    /* from 1 */
    unsigned column;  /* from 1, as a terminal shows it */
    size_t offset;    /* of the token that it points at, in bytes from the start of the line */
    size_t length;    /* of that token */
    const struct as386_message *notes; /* with the macro calls and includes that led here */
} as386_message;

/* A run of an instruction's bits. */
typedef struct as386_field {
    const struct as386_field *next;
    const char *name;    /* as Intel's data sheet has it: "opcode", "w", "mod", "r/m", "disp" */
    const char *meaning; /* of this value, in words */
    unsigned byte;       /* in which it starts, from 0 */
    unsigned bit;        /* its lowest in that byte; bit 0 is the least significant */
    unsigned width;      /* in bits; a field of more than 8 is little-endian */
    uint32_t value;
} as386_field;

/* Another encoding that does the same. */
typedef struct as386_alternative {
    const struct as386_alternative *next;
    const uint8_t *bytes;
    size_t size;
    const char *note; /* how it differs */
} as386_alternative;

/* A string is NULL where it does not apply. */
typedef struct as386_instruction {
    const char *error;  /* why it could not be encoded or decoded; the rest may then be absent */
    unsigned bits;      /* 16 or 32: the mode of the code */
    const char *form;   /* "ADD r/m,imm" */
    const char *title;  /* "add": its name in words */
    const char *cpu;    /* the oldest that runs it */
    const char *flags;  /* those that it reads and changes */
    const char *clocks; /* the 80386's, as Intel's manual writes them: "7+m" */
    const char *why;    /* the reasons for this encoding, one on each line */
    const as386_field *fields;
    const as386_alternative *alternatives;
    const char *does; /* in a sentence, with its implicit operands */
} as386_instruction;

/* What a line became. One that makes several instructions, as a macro call does, has one each. */
typedef struct as386_line {
    const struct as386_line *next;
    const char *file;   /* NULL for decoded bytes */
    unsigned line;      /* from 1; within a macro, that of the outermost call */
    const char *source; /* as assembled, or as disassembled */
    uint32_t address;
    const uint8_t *bytes; /* NULL for space that is only reserved, and for data beyond 256 MiB */
    size_t size;
    const as386_instruction *instruction; /* NULL for data */
} as386_line;

/* A file that the command would write. A NUL follows its bytes, so a text is also a string. */
typedef struct as386_output {
    const struct as386_output *next;
    const char *name; /* "-" for standard output */
    const uint8_t *bytes;
    size_t size;
    bool keeps_rest; /* the bytes replace only the file's start; see read_image */
} as386_output;

/* It owns all that it points to, and may outlive its context. */
typedef struct as386_result {
    as386_status status;
    const uint8_t *bytes; /* the main output, the one that -o names; NULL if there is none */
    size_t size;
    const as386_output *outputs; /* that one, and the listing, the map and so on */
    const as386_message *messages;
    const char *message_text; /* as the command prints them; never NULL */
    const char *syntax;       /* of the first source, as --syntax names it; or NULL */
    const as386_line *lines;  /* see AS386_WANT_LINES */
    const char *page_data;    /* see AS386_WANT_PAGE_DATA */
} as386_result;

void as386_result_free(const as386_result *result);

/* ---- Contexts ---- */

typedef struct as386_context as386_context;

/* NULL if memory ran out. Every function accepts that NULL, and reports the same lack. */
as386_context *as386_new(void);
void as386_free(as386_context *context);

/* Keeps a copy of a file for sources to include, in place of any of that name. */
as386_status as386_add_file(as386_context *context, const char *name, const void *bytes,
                            size_t size);

/* Parts of a result that take time to make, and so are left out unless they are asked for. */
enum {
    AS386_WANT_LINES = 1,    /* as386_explain and as386_decode give them in any case */
    AS386_WANT_PAGE_DATA = 2 /* the JSON from which the page of --html is drawn */
};
void as386_want(as386_context *context, unsigned parts);

/* The library's own version, such as "0.2.0". */
const char *as386_version(void);

/* ---- Work ---- */

/*
 * `options` is NULL, or options of as386(1) as a shell would take them: "-f elf -D 'NAME=a b'".
 * A result is never NULL, and is freed with as386_result_free.
 */
const as386_result *as386_assemble(as386_context *context, const char *name, const char *source,
                                   size_t size, const char *options);

typedef struct as386_file {
    const char *name; /* NAME.obj is an OMF object, NAME.lib a library, and any other a source */
    const void *bytes;
    size_t size;
} as386_file;

const as386_result *as386_link(as386_context *context, const as386_file *inputs, size_t count,
                               const char *options);

/* These two are --explain and --decode. The main output is the text that those print. */
const as386_result *as386_explain(as386_context *context, const char *text, const char *options);
const as386_result *as386_decode(as386_context *context, const void *bytes, size_t size,
                                 const char *options);

/* Does what the command does with these arguments, the first of which is its name. */
const as386_result *as386_run(as386_context *context, int count, char *const *arguments);

/* ---- The world outside ---- */

/* A callback answers by putting bytes in a reply. False if no more are wanted. */
typedef struct as386_reply as386_reply;
bool as386_put(as386_reply *reply, const void *bytes, size_t size);
/* Room for the next bytes, or NULL. If they are written there and then put, they are not copied. */
void *as386_reserve(as386_reply *reply, size_t size);

/* Any callback may be NULL. For includes, `read` is enough. */
typedef struct as386_host {
    void *user; /* each callback gets it first */
    /* Puts a file's contents, in any number of pieces. Returns 0, ENOENT or another errno value. */
    int (*read)(void *user, const char *path, as386_reply *contents);
    /* Spares a call of `read` for each place that is searched. A folder's path ends in a slash. */
    bool (*exists)(void *user, const char *path);
    /* Puts the name of each entry, with its NUL, so that DOS.INC can find dos.inc. */
    void (*list)(void *user, const char *folder, as386_reply *names);
    /* As getenv. */
    const char *(*variable)(void *user, const char *name);
    /* Puts the path of the current folder, which -g records. */
    void (*current_folder)(void *user, as386_reply *path);
    /* Whether standard output (1) or standard error (2) should be coloured. */
    bool (*takes_colour)(void *user, int stream);
    /* Stores the outputs; or returns false, and puts the text of an error message. */
    bool (*write)(void *user, const as386_output *outputs, as386_reply *error);
    /*
     * For --into: puts the first `wanted` bytes of a disk image, and sets its size. Returns as
     * `read` does. The output then has `keeps_rest`. Without this, the image is read and output
     * whole.
     */
    int (*read_image)(void *user, const char *path, size_t wanted, as386_reply *start,
                      uint64_t *size);
} as386_host;

/* Copies the callbacks. `size` is sizeof *host. */
void as386_set_host(as386_context *context, const as386_host *host, size_t size);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif

#endif
