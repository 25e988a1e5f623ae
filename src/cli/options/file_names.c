/* Finds and replaces the extension of a path. A dot that starts a name begins none. */
#include "src/cli/options/file_names.h"

#include "src/support/buffer.h"

Text extension_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return text_of(dot && dot != name ? dot : name + strlen(name));
}

/* Standard input or output has no name, and is called "a". */
const char *with_extension(Arena *arena, const char *path, const char *extension)
{
    path = strcmp(path, "-") == 0 ? "a" : path;
    Buffer joined = {0};
    buffer_printf(&joined, "%.*s%s", TEXT_ARGS(text_between(path, extension_of(path).start)),
                  extension);
    const char *kept = arena_string(arena, buffer_string(&joined), joined.length);
    buffer_free(&joined);
    return kept;
}
