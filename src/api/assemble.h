/* Assembling one source into a module. */
#ifndef AS386_API_ASSEMBLE_H
#define AS386_API_ASSEMBLE_H

#include "src/diag/diagnostics.h"
#include "src/ir/settings.h"
#include "src/module/trace.h"

/* What an assembly works with, and the optional outputs that it fills in. */
typedef struct {
    const Settings *settings;
    Sources *sources;
    Diagnostics *diagnostics;
    Trace *trace;        /* filled if it is not NULL, even when there are errors */
    Buffer *expanded;    /* likewise, with the source as -E prints it */
    const char **syntax; /* likewise, with the one that was chosen, as --syntax names it */
    bool brief_trace;    /* see src/module/trace.h */
} Assembly;

/* False after any error; the module then holds what could be made, for a listing. */
bool assemble(const Assembly *assembly, const SourceFile *file, Module *module);

#endif
