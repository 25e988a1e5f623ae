/*
 * Writes a run's output files, all of them or none, so that a full disk or a Ctrl-C never leaves
 * make a half-written file that looks up to date.
 *
 * Devices and pipes are written first, since they may block for ever and cannot be undone. Files
 * then take two phases, with interrupting signals blocked. "Prepare" does all that needs disk
 * space, in a way that can be rolled back: usually it writes a temporary file. Only if every file
 * was prepared does "commit" put the new contents in place, usually by renaming.
 */
#include "src/host/write_files.h"

#include "src/support/columns.h"
#include "src/support/heap.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { ANYONE_MAY_WRITE = 0666, PERMISSIONS = 0777 };

typedef enum {
    WRITE_STANDARD_OUTPUT,
    WRITE_STREAM,   /* a device or a pipe */
    WRITE_REPLACE,  /* a temporary file is renamed over it */
    WRITE_IN_PLACE, /* see can_be_replaced */
} WriteMethod;

/* An output, and what is known of the file that it goes to. */
typedef struct {
    const char *path;
    Text content;
    WriteMethod method;
    bool keeps_rest; /* a disk image, of which only the start is written */
    bool exists;
    struct stat status; /* of the file; if there is none, of its folder */
    Buffer folder;      /* its path, which ends in "." */
    const char *name;   /* without the folder */
    Buffer created;     /* the path to remove if the run is abandoned */
    int descriptor;     /* of a file that is being written in place */
} OutputFile;

static const int interrupts[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};

static bool is_standard_output(const struct stat *status)
{
    struct stat standard;
    return fstat(STDOUT_FILENO, &standard) == 0 && same_file(&standard, status);
}

/* Sets the file's folder and name, and its status to that of the folder. */
static void find_folder(OutputFile *file)
{
    const char *slash = strrchr(file->path, '/');
    file->name = slash ? slash + 1 : file->path;
    buffer_add_text(&file->folder, text_between(file->path, file->name));
    buffer_add_char(&file->folder, '.');
    if (stat(buffer_string(&file->folder), &file->status) != 0) {
        file->status = (struct stat){0};
    }
}

/*
 * Renaming is safest, but it would ignore that a file is read-only, and would change its owner or
 * group. It fails on another user's file in a sticky folder, and on a file that is a mount point.
 */
static bool can_be_replaced(OutputFile *file, const struct stat *folder)
{
    const gid_t new_group = folder->st_mode & S_ISGID ? folder->st_gid : getegid();
    return file->status.st_uid == geteuid() && file->status.st_gid == new_group &&
           file->status.st_dev == folder->st_dev && access(file->path, W_OK) == 0 &&
           access(buffer_string(&file->folder), W_OK) == 0;
}

/* A link is written through, since renaming would cut it. */
static WriteMethod choose_method(OutputFile *file)
{
    const char *path = file->path;
    if (strcmp(path, "-") == 0) {
        file->exists = fstat(STDOUT_FILENO, &file->status) == 0;
        return WRITE_STANDARD_OUTPUT;
    }
    struct stat status;
    file->exists = lstat(path, &status) == 0;
    const bool is_link = file->exists && (S_ISLNK(status.st_mode) || status.st_nlink > 1);
    if (is_link) {
        file->exists = stat(path, &status) == 0;
    }
    find_folder(file);
    if (!file->exists) {
        return is_link ? WRITE_IN_PLACE : WRITE_REPLACE;
    }
    const struct stat folder = file->status;
    file->status = status;
    if (file->keeps_rest && S_ISREG(status.st_mode)) {
        return WRITE_IN_PLACE;
    }
    if (is_link && is_standard_output(&status)) {
        return WRITE_STANDARD_OUTPUT; /* /dev/stdout, which may be open for appending */
    }
    if (!S_ISREG(status.st_mode)) {
        return WRITE_STREAM;
    }
    return !is_link && can_be_replaced(file, &folder) ? WRITE_REPLACE : WRITE_IN_PLACE;
}

static bool is_input(const OutputFile *file, const FilesRead *inputs)
{
    return file->exists && S_ISREG(file->status.st_mode) && files_read_has(inputs, &file->status);
}

static bool is_stream(const OutputFile *file)
{
    return file->method == WRITE_STANDARD_OUTPUT || file->method == WRITE_STREAM;
}

/* Files that do not exist yet are compared by folder and name. Two outputs may share a stream. */
static bool are_same_file(const OutputFile *a, const OutputFile *b)
{
    if ((is_stream(a) && is_stream(b)) || a->exists != b->exists || !a->status.st_ino ||
        !same_file(&a->status, &b->status)) {
        return false;
    }
    return a->exists || strcmp(a->name, b->name) == 0;
}

/* This and the steps below return 0 or an errno value. */
static int write_all(int descriptor, Text content)
{
    while (content.length) {
        ssize_t written = write(descriptor, content.start, content.length);
        if (written < 0) {
            return errno;
        }
        content = text_after(content, (size_t)written);
    }
    return 0;
}

static int write_and_close(int descriptor, Text content)
{
    if (descriptor < 0) {
        return errno;
    }
    int error = write_all(descriptor, content);
    return close(descriptor) != 0 && !error ? errno : error;
}

static int write_stream(OutputFile *file)
{
    if (!is_stream(file)) {
        return 0;
    }
    return file->method == WRITE_STREAM ? write_and_close(open(file->path, O_WRONLY), file->content)
                                        : write_all(STDOUT_FILENO, file->content);
}

/*
 * FOLDER/.as386-PID-ATTEMPT: the temporary file goes in the same folder, since rename cannot cross
 * file systems. A run with no message needs printf nowhere else, and its first call is slow.
 */
static void name_temporary(OutputFile *file, uint32_t attempt)
{
    file->created.length = 0;
    buffer_add_text(&file->created, buffer_text(&file->folder));
    Page name = {.out = &file->created};
    put_text(&name, text_of("as386-"));
    put_decimal(&name, (uint32_t)getpid(), 0);
    put_char(&name, '-');
    put_decimal(&name, attempt, 0);
}

static int prepare_replacement(OutputFile *file)
{
    int descriptor = -1;
    for (uint32_t attempt = 0; descriptor < 0; attempt++) {
        name_temporary(file, attempt);
        descriptor =
            open(buffer_string(&file->created), O_WRONLY | O_CREAT | O_EXCL, ANYONE_MAY_WRITE);
        if (descriptor < 0 && errno != EEXIST) {
            file->created.length = 0;
            return errno;
        }
    }
    if (file->exists) {
        fchmod(descriptor, file->status.st_mode & PERMISSIONS); /* not every disk has them */
    }
    return write_and_close(descriptor, file->content);
}

/* How much of the content goes over bytes that the file already has. */
static size_t overlap(const OutputFile *file)
{
    uint64_t old_size = file->exists ? (uint64_t)file->status.st_size : 0;
    size_t new_size = file->content.length;
    return old_size < new_size ? (size_t)old_size : new_size;
}

/* Writes only what lengthens the file: that can be undone, and the rest needs no more room. */
static int prepare_in_place(OutputFile *file)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && file->content.length > limit.rlim_cur) {
        return EFBIG;
    }
    /* In a sticky folder, Linux may refuse O_CREAT for another user's file. */
    file->descriptor = open(file->path, O_WRONLY | (file->exists ? 0 : O_CREAT), ANYONE_MAY_WRITE);
    if (file->descriptor < 0) {
        return errno;
    }
    char behind_link[PATH_MAX];
    if (!file->exists && realpath(file->path, behind_link)) {
        buffer_add_text(&file->created, text_of(behind_link));
    }
    lseek(file->descriptor, (off_t)overlap(file), SEEK_SET);
    return write_all(file->descriptor, text_after(file->content, overlap(file)));
}

static int prepare(OutputFile *file)
{
    if (is_stream(file)) {
        return 0;
    }
    return file->method == WRITE_REPLACE ? prepare_replacement(file) : prepare_in_place(file);
}

static int commit(OutputFile *file)
{
    Text content = file->content;
    int error = 0;
    if (file->method == WRITE_REPLACE) {
        error = rename(buffer_string(&file->created), file->path) == 0 ? 0 : errno;
    } else if (file->method == WRITE_IN_PLACE) {
        if (!file->keeps_rest && ftruncate(file->descriptor, (off_t)content.length) != 0) {
            return errno;
        }
        lseek(file->descriptor, 0, SEEK_SET);
        error = write_and_close(file->descriptor, (Text){content.start, overlap(file)});
        file->descriptor = -1;
    }
    file->created.length = error ? file->created.length : 0;
    return error;
}

/* Undoes whatever was prepared and not committed. */
static void roll_back(OutputFile *file)
{
    if (file->descriptor >= 0) {
        /* With its old times too, or make would take the file for new. */
        struct timespec times[] = {file->status.st_atim, file->status.st_mtim};
        if (file->exists && ftruncate(file->descriptor, file->status.st_size) == 0) {
            futimens(file->descriptor, times);
        }
        close(file->descriptor);
    }
    if (file->created.length) {
        unlink(buffer_string(&file->created));
    }
    buffer_free(&file->created);
}

static bool fail_to_write(const OutputFile *file, const char *why, Buffer *message)
{
    if (strcmp(file->path, "-") == 0) {
        buffer_printf(message, "cannot write to standard output: %s", why);
    } else {
        buffer_printf(message, "cannot write '%s': %s", file->path, why);
    }
    return false;
}

static const char *describe_write_error(int error)
{
    switch (error) {
    case ENOENT:
        return "there is no such folder";
    case EISDIR:
        return "it is a folder";
    default:
        return strerror(error);
    }
}

/* Applies one step to each file, and stops at the first that fails. */
static bool do_each(int (*step)(OutputFile *), OutputFile *files, size_t count, Buffer *message)
{
    for (size_t i = 0; i < count; i++) {
        int error = step(&files[i]);
        if (error) {
            return fail_to_write(&files[i], describe_write_error(error), message);
        }
    }
    return true;
}

static bool all_distinct(const OutputFile *files, size_t count, const FilesRead *inputs,
                         Buffer *message)
{
    for (size_t i = 0; i < count; i++) {
        if (is_input(&files[i], inputs)) {
            return fail_to_write(&files[i], "it is one of the inputs", message);
        }
        for (size_t j = 0; j < i; j++) {
            if (are_same_file(&files[i], &files[j])) {
                return fail_to_write(&files[i], "two of the outputs are this same file", message);
            }
        }
    }
    return true;
}

/* Whether a signal has arrived that will end the process as soon as it is unblocked. */
static bool interrupt_is_pending(const sigset_t *blocked_before)
{
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(interrupts); i++) {
        struct sigaction action;
        if (sigismember(&pending, interrupts[i]) && !sigismember(blocked_before, interrupts[i]) &&
            sigaction(interrupts[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL) {
            return true;
        }
    }
    return false;
}

static bool write_files(OutputFile *files, size_t count, Buffer *message)
{
    sigset_t held;
    sigset_t before;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(interrupts); i++) {
        sigaddset(&held, interrupts[i]);
    }
    sigprocmask(SIG_BLOCK, &held, &before);
    bool done = do_each(prepare, files, count, message) && !interrupt_is_pending(&before) &&
                do_each(commit, files, count, message);
    for (size_t i = 0; i < count; i++) {
        roll_back(&files[i]);
    }
    sigprocmask(SIG_SETMASK, &before, NULL); /* a waiting interrupt ends the program here */
    return done;
}

bool outputs_write(const as386_output *outputs, const FilesRead *inputs, Buffer *message)
{
    size_t count = 0;
    for (const as386_output *output = outputs; output; output = output->next) {
        count++;
    }
    OutputFile *files = checked_realloc(NULL, count * sizeof *files);
    for (size_t i = 0; outputs; i++, outputs = outputs->next) {
        files[i] = (OutputFile){.path = outputs->name,
                                .content = {(const char *)outputs->bytes, outputs->size},
                                .keeps_rest = outputs->keeps_rest,
                                .name = "",
                                .descriptor = -1};
        files[i].method = choose_method(&files[i]);
    }
    bool done = all_distinct(files, count, inputs, message) &&
                do_each(write_stream, files, count, message) && write_files(files, count, message);
    for (size_t i = 0; i < count; i++) {
        buffer_free(&files[i].folder);
    }
    checked_free(files);
    return done;
}
