/*
 * The unread arguments are a stack. A response file's arguments are pushed when its name is met, so
 * they are read in its place, and may name another response file.
 */
#include "src/cli/options/arguments.h"

/* The first limit stops a response file that names itself. */
enum { MAX_RESPONSE_FILES = 100, MAX_RESPONSE_FILE_BYTES = 1 << 20 };

void arguments_insert(Arguments *arguments, char *const *words, size_t count)
{
    while (count) {
        *VECTOR_ADD(&arguments->unread) = words[--count];
    }
}

/* Splits the text from its end, so that its first argument is left on top of the stack. */
static void insert_text(Arguments *arguments, Text text, const char *separators)
{
    while (text.length) {
        const char *start = text_end(text);
        while (start > text.start && !strchr(separators, start[-1])) {
            start--;
        }
        const Text word = text_trim(text_between(start, text_end(text)));
        if (word.length) {
            *VECTOR_ADD(&arguments->unread) =
                arena_string(arguments->arena, word.start, word.length);
        }
        text = text_between(text.start, start > text.start ? start - 1 : start);
    }
}

void arguments_insert_variable(Arguments *arguments, const char *name)
{
    const char *value = host_variable(arguments->host, name);
    if (value) {
        const char separator[] = {(char)(*value == '-' ? ' ' : *value), '\0'};
        insert_text(arguments, text_of(value), separator);
    }
}

bool arguments_insert_file(Arguments *arguments, const char *path, const char *separators,
                           Buffer *error)
{
    if (++arguments->response_files > MAX_RESPONSE_FILES) {
        buffer_printf(error, "more than %d response files were read; does '%s' name itself?",
                      MAX_RESPONSE_FILES, path);
        return false;
    }
    const Host *host = arguments->host;
    FileContents contents = {0};
    int failure = host->read_file(host->context, path, MAX_RESPONSE_FILE_BYTES, &contents);
    if (failure) {
        buffer_printf(error, "cannot read the response file '%s': %s", path, strerror(failure));
        return false;
    }
    insert_text(arguments, (Text){contents.bytes, contents.length}, separators);
    file_contents_free(&contents);
    return true;
}

const char *arguments_peek(const Arguments *arguments)
{
    return arguments->unread.count ? *VECTOR_LAST(&arguments->unread) : NULL;
}

const char *arguments_take(Arguments *arguments)
{
    return arguments->unread.count ? arguments->unread.items[--arguments->unread.count] : NULL;
}
