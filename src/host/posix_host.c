/*
 * The library's callbacks, on POSIX. A file is read and never mapped: if an editor shortened a
 * mapped file during the run, touching its lost pages would raise SIGBUS.
 */
#include "src/host/posix_host.h"

#include "src/host/process.h"
#include "src/host/write_files.h"
#include "src/support/limits.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Reads `most` bytes, or to the end. A regular file's `size` saves the read that finds its end. */
static int read_up_to(int descriptor, size_t most, off_t size, as386_reply *contents)
{
    enum { SMALL_PIECE = 32 << 10, LARGE_PIECE = 16 << 20 };
    for (off_t total = 0; most;) {
        const off_t expected = size > total ? size - total + 1 : SMALL_PIECE;
        const size_t piece_size = expected < LARGE_PIECE ? (size_t)expected : LARGE_PIECE;
        const size_t asked = most < piece_size ? most : piece_size;
        void *piece = as386_reserve(contents, asked);
        const ssize_t got = piece ? read(descriptor, piece, asked) : 0;
        if (got <= 0) {
            return got < 0 ? errno : 0;
        }
        most -= (size_t)got;
        total += got;
        if (!as386_put(contents, piece, (size_t)got) || ((size_t)got < asked && total == size)) {
            break;
        }
    }
    return 0;
}

static int load(FilesRead *files_read, int descriptor, as386_reply *contents)
{
    struct stat status;
    if (fstat(descriptor, &status) != 0) {
        return errno;
    }
    if (S_ISDIR(status.st_mode)) {
        return EISDIR;
    }
    if (S_ISREG(status.st_mode) && (uint64_t)status.st_size > LIMIT_SOURCE_BYTES) {
        return EFBIG; /* the library would say so too, but only after reading that much */
    }
    const off_t size = S_ISREG(status.st_mode) ? status.st_size : 0;
    return files_read_add(files_read, &status) ? read_up_to(descriptor, SIZE_MAX, size, contents)
                                               : ENOMEM;
}

static int read_file(void *files_read, const char *path, as386_reply *contents)
{
    int descriptor = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    if (descriptor < 0) {
        return errno;
    }
    int error = load(files_read, descriptor, contents);
    close(descriptor);
    return error;
}

/* A device or a pipe is not even opened, since that alone may block or have an effect. */
static int read_image(void *user, const char *path, size_t wanted, as386_reply *start,
                      uint64_t *size)
{
    (void)user;
    struct stat status;
    if (stat(path, &status) != 0) {
        return errno;
    }
    if (!S_ISREG(status.st_mode)) {
        return ENODEV;
    }
    *size = (uint64_t)status.st_size;
    int descriptor = open(path, O_RDONLY);
    if (descriptor < 0) {
        return errno;
    }
    int error = read_up_to(descriptor, wanted, status.st_size, start);
    close(descriptor);
    return error;
}

static bool path_exists(void *user, const char *path)
{
    (void)user;
    return access(path, F_OK) == 0;
}

static void list_folder(void *user, const char *path, as386_reply *names)
{
    (void)user;
    DIR *folder = opendir(path);
    if (!folder) {
        return;
    }
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        as386_put(names, entry->d_name, strlen(entry->d_name) + 1);
    }
    closedir(folder);
}

static const char *variable(void *user, const char *name)
{
    (void)user;
    return getenv(name);
}

static void current_folder(void *user, as386_reply *reply)
{
    (void)user;
    char path[PATH_MAX];
    if (realpath(".", path)) {
        as386_put(reply, path, strlen(path));
    }
}

static bool takes_colour(void *user, int stream)
{
    (void)user;
    return stream_takes_colour(stream);
}

static bool write_outputs(void *files_read, const as386_output *outputs, as386_reply *error)
{
    Buffer message = {0};
    const bool written = outputs_write(outputs, files_read, &message);
    as386_put(error, message.bytes, message.length);
    buffer_free(&message);
    return written;
}

as386_host posix_host(FilesRead *files_read)
{
    return (as386_host){
        .user = files_read,
        .read = read_file,
        .exists = path_exists,
        .list = list_folder,
        .variable = variable,
        .current_folder = current_folder,
        .takes_colour = takes_colour,
        .write = write_outputs,
        .read_image = read_image,
    };
}
