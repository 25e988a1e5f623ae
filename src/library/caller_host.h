/* The Host that the assembler sees, made from what the library's caller has supplied. */
#ifndef AS386_LIBRARY_CALLER_HOST_H
#define AS386_LIBRARY_CALLER_HOST_H

#include "src/library/context.h"
#include "src/support/host.h"

/* Where one call finds its files: among its inputs, in the context, or through the callbacks. */
typedef struct {
    const as386_context *context;
    const as386_file *inputs; /* of this call alone */
    size_t input_count;
} CallerFiles;

/* False, with an error, for a NULL among the inputs, or two that differ and share a name. */
bool check_inputs(const CallerFiles *caller, Buffer *error);

/* `caller` must outlive every use of the host. */
Host host_for(CallerFiles *caller);

/* The outputs as a list in the arena. It points to their names and contents. */
const as386_output *list_outputs(Arena *arena, const Output *outputs, size_t count);

#endif
