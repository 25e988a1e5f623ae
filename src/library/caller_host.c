/*
 * Answers the assembler's requests. A file is looked for among the call's inputs, then among the
 * context's files, and last through the caller's callbacks.
 *
 * Running out of memory must not jump out of a callback, which may hold a file open. So a reply
 * only notes it, and the task is abandoned once the callback has returned.
 */
#include "src/library/caller_host.h"

#include <errno.h>

struct as386_reply {
    Buffer contents;
    size_t max_length;
    int error; /* 0, EFBIG, EINVAL or ENOMEM */
};

static int make_room(as386_reply *reply, size_t more)
{
    Buffer *contents = &reply->contents;
    if (more > PTRDIFF_MAX / 2 - contents->length) {
        return ENOMEM;
    }
    if (more >= contents->capacity - contents->length) {
        const size_t capacity = contents->length + contents->length / 4 + more + 1;
        uint8_t *bytes = try_realloc(contents->bytes, capacity);
        if (!bytes) {
            return ENOMEM;
        }
        *contents = (Buffer){bytes, contents->length, capacity};
    }
    return 0;
}

void *as386_reserve(as386_reply *reply, size_t size)
{
    if (reply && !reply->error) {
        reply->error = make_room(reply, size);
    }
    return reply && !reply->error ? reply->contents.bytes + reply->contents.length : NULL;
}

bool as386_put(as386_reply *reply, const void *bytes, size_t size)
{
    if (!reply || reply->error) {
        return false;
    }
    if (size && !bytes) {
        reply->error = EINVAL;
    } else if (size > reply->max_length - reply->contents.length) {
        reply->error = EFBIG;
    }
    void *room = as386_reserve(reply, size);
    if (!room) {
        return false;
    }
    if (size && bytes != room) {
        memmove(room, bytes, size);
    }
    reply->contents.length += size;
    return true;
}

static as386_reply new_reply(void)
{
    return (as386_reply){.max_length = PTRDIFF_MAX};
}

static Buffer finish_reply(const as386_reply *reply)
{
    if (reply->error == ENOMEM) {
        out_of_memory();
    }
    return reply->contents;
}

static const as386_host *callbacks_of(const CallerFiles *caller)
{
    return &caller->context->host;
}

/* ---- Files in memory ---- */

/* NULL after the last. */
static const as386_file *nth_file(const CallerFiles *caller, size_t index)
{
    if (index < caller->input_count) {
        return &caller->inputs[index];
    }
    index -= caller->input_count;
    return index < caller->context->file_count ? &caller->context->files[index] : NULL;
}

/* "./inc/a.inc" is "inc/a.inc", and the folder "." is "". */
static const char *without_dots(const char *path)
{
    while (path[0] == '.' && (path[1] == '/' || !path[1])) {
        path += 1 + strspn(path + 1, "/");
    }
    return path;
}

/* What follows the path in the file's name, or NULL if the name does not start with it. */
static const char *name_after(const as386_file *file, const char *path)
{
    const char *name = without_dots(file->name);
    path = without_dots(path);
    return strncmp(name, path, strlen(path)) == 0 ? name + strlen(path) : NULL;
}

static bool names_folder(const char *path)
{
    return *path && path[strlen(path) - 1] == '/';
}

/* The file with that path or, for a folder's path, any file below it. */
static const as386_file *find_in_memory(const CallerFiles *caller, const char *path)
{
    const as386_file *file = NULL;
    for (size_t i = 0; (file = nth_file(caller, i)) != NULL; i++) {
        const char *rest = name_after(file, path);
        if (rest && (!*rest || names_folder(path))) {
            break;
        }
    }
    return file;
}

static bool same_contents(const as386_file *a, const as386_file *b)
{
    return a->size == b->size &&
           (a->bytes == b->bytes || !a->size || memcmp(a->bytes, b->bytes, a->size) == 0);
}

bool check_inputs(const CallerFiles *caller, Buffer *error)
{
    const as386_file *inputs = caller->inputs;
    for (size_t i = 0; i < caller->input_count; i++) {
        if (!inputs || !inputs[i].name || (!inputs[i].bytes && inputs[i].size)) {
            buffer_printf(error, "the name or the contents of input %zu is NULL", i + 1);
            return false;
        }
        /* Inputs are read by name, so the earlier one would silently be taken twice. */
        if (!same_contents(find_in_memory(caller, inputs[i].name), &inputs[i])) {
            buffer_printf(error, "two different inputs are named '%s'", inputs[i].name);
            return false;
        }
    }
    return true;
}

/* ---- The Host's callbacks ---- */

static int read_file(void *context, const char *path, size_t max_length, FileContents *contents)
{
    const as386_host *host = callbacks_of(context);
    const as386_file *file = names_folder(path) ? NULL : find_in_memory(context, path);
    as386_reply reply = {.max_length = max_length};
    int error = 0;
    if (file) {
        as386_put(&reply, file->bytes, file->size);
    } else {
        error = host->read ? host->read(host->user, path, &reply) : ENOENT;
    }
    Buffer read = finish_reply(&reply);
    error = reply.error ? reply.error : error;
    if (error) {
        buffer_free(&read);
        return error;
    }
    /* With no slack, a sanitizer sees any read past the end. */
    *contents = (FileContents){checked_realloc(read.bytes, read.length), read.length};
    return 0;
}

static int read_image(void *context, const char *path, size_t wanted, ImageStart *start)
{
    const as386_host *host = callbacks_of(context);
    if (!host->read_image || find_in_memory(context, path)) {
        const int error = read_file(context, path, PTRDIFF_MAX, &start->contents);
        start->size = start->contents.length;
        return error;
    }
    as386_reply reply = new_reply();
    int error = host->read_image(host->user, path, wanted, &reply, &start->size);
    Buffer read = finish_reply(&reply);
    error = reply.error ? reply.error : error;
    if (error) {
        buffer_free(&read);
        return error;
    }
    start->contents = (FileContents){(char *)read.bytes, read.length};
    start->size = read.length < wanted ? read.length : start->size;
    start->is_partial = true;
    return 0;
}

static bool path_exists(void *context, const char *path)
{
    const as386_host *host = callbacks_of(context);
    if (find_in_memory(context, path)) {
        return true;
    }
    if (host->exists) {
        return host->exists(host->user, path);
    }
    as386_reply unwanted = {.error = EFBIG};
    return host->read && (names_folder(path) || host->read(host->user, path, &unwanted) != ENOENT);
}

static void list_folder(void *context, const char *path, FolderVisitor *visit, void *state)
{
    const as386_host *host = callbacks_of(context);
    as386_reply reply = new_reply();
    const as386_file *file = NULL;
    for (size_t i = 0; (file = nth_file(context, i)) != NULL; i++) {
        const char *rest = name_after(file, path);
        if (rest) {
            as386_put(&reply, rest, strcspn(rest, "/"));
            as386_put(&reply, "", 1);
        }
    }
    if (host->list) {
        host->list(host->user, path, &reply);
    }
    Buffer names = finish_reply(&reply);
    const char *all = buffer_string(&names);
    for (size_t at = 0; at < names.length; at += strlen(all + at) + 1) {
        visit(state, all + at);
    }
    buffer_free(&names);
}

static const char *variable(void *context, const char *name)
{
    const as386_host *host = callbacks_of(context);
    return host->variable ? host->variable(host->user, name) : NULL;
}

static const char *current_folder(void *context, Arena *arena)
{
    const as386_host *host = callbacks_of(context);
    as386_reply reply = new_reply();
    if (host->current_folder) {
        host->current_folder(host->user, &reply);
    }
    Buffer path = finish_reply(&reply);
    const char *kept = path.length ? arena_string(arena, buffer_string(&path), path.length) : NULL;
    buffer_free(&path);
    return kept;
}

static bool takes_colour(void *context, StandardStream stream)
{
    const as386_host *host = callbacks_of(context);
    return host->takes_colour && host->takes_colour(host->user, (int)stream);
}

const as386_output *list_outputs(Arena *arena, const Output *outputs, size_t count)
{
    const as386_output *first = NULL;
    while (count--) {
        const Text content = outputs[count].content;
        const as386_output output = {first, outputs[count].path, (const uint8_t *)content.start,
                                     content.length, outputs[count].keeps_rest};
        first = arena_copy(arena, &output, sizeof output);
    }
    return first;
}

static bool same_path(const char *a, const char *b)
{
    return strcmp(without_dots(a), without_dots(b)) == 0;
}

/* Why an output would destroy an input or an earlier output, or NULL. */
static const char *find_clash(const CallerFiles *caller, const Output *outputs, size_t index)
{
    const as386_host *host = callbacks_of(caller);
    const char *path = outputs[index].path;
    if (strcmp(path, "-") == 0) {
        return NULL;
    }
    for (size_t i = 0; i < caller->input_count; i++) {
        if (same_path(caller->inputs[i].name, path)) {
            return "it is one of the inputs";
        }
    }
    for (size_t i = 0; i < index; i++) {
        /* Outputs may share a device, and only `write` can tell whether an existing file is one. */
        if (same_path(outputs[i].path, path) &&
            !(host->write && host->exists && host->exists(host->user, path))) {
            return "two of the outputs are this same file";
        }
    }
    return NULL;
}

static bool store_outputs(const CallerFiles *caller, const Output *outputs, size_t count,
                          Arena *arena, Buffer *error)
{
    const as386_host *host = callbacks_of(caller);
    for (size_t i = 0; i < count; i++) {
        const char *clash = find_clash(caller, outputs, i);
        if (clash) {
            buffer_printf(error, "cannot write '%s': %s", outputs[i].path, clash);
            return false;
        }
    }
    as386_reply reply = new_reply();
    const bool written = !host->write || !count ||
                         host->write(host->user, list_outputs(arena, outputs, count), &reply);
    *error = finish_reply(&reply);
    return written;
}

static bool write_files(void *context, const Output *outputs, size_t count, Arena *arena,
                        const char **error)
{
    Buffer text = {0};
    const bool written = store_outputs(context, outputs, count, arena, &text);
    *error = text.length ? arena_string(arena, buffer_string(&text), text.length)
                         : "cannot write the output";
    buffer_free(&text);
    return written;
}

Host host_for(CallerFiles *caller)
{
    return (Host){
        .context = caller,
        .read_file = read_file,
        .path_exists = path_exists,
        .list_folder = list_folder,
        .variable = variable,
        .current_folder = current_folder,
        .takes_colour = takes_colour,
        .read_image = read_image,
        .write_files = write_files,
    };
}
