/*
 * as386, an assembler for the Intel 80386. The command is a client of libas386: it gives the
 * library the real files (src/host), passes on its arguments, and prints the messages.
 *
 * The exit status is 0 for success, 1 after an error, and 2 for a wrong command line.
 */
#include "src/host/huge_pages.h"
#include "src/host/posix_host.h"
#include "src/host/process.h"
#include "src/library/as386.h"

#include <stdio.h>
#include <stdlib.h>

enum { EXIT_WRONG_COMMAND_LINE = 2 };

int main(int count, char **arguments)
{
    void *heap_padding = prefer_huge_pages();
    ignore_write_signals();

    FilesRead files_read = {0};
    const as386_host host = posix_host(&files_read);
    as386_context *context = as386_new();
    as386_set_host(context, &host, sizeof host);

    const as386_result *result = as386_run(context, count, arguments);
    int status = result->status == AS386_OK ? EXIT_SUCCESS : EXIT_FAILURE;
    fputs(result->message_text, stderr);
    if (result->status == AS386_BAD_OPTIONS) {
        fputs("For examples and options, run as386 --help.\n", stderr);
        status = EXIT_WRONG_COMMAND_LINE;
    }

    as386_result_free(result);
    as386_free(context);
    files_read_free(&files_read);
    free(heap_padding);
    return status;
}
