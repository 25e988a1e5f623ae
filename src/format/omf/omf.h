/*
 * Writes, reads and dumps DOS object files: the Relocatable Object Module Format (OMF), version 1.1
 * of the TIS standard. format.h draws a record, write.c lists the records of an object, and
 * write/fixups.c draws a fixup.
 */
#ifndef AS386_FORMAT_OMF_OMF_H
#define AS386_FORMAT_OMF_OMF_H

#include "src/diag/diagnostics.h"
#include "src/module/module.h"
#include "src/support/buffer.h"

/* These three return false if they reported an error. */
bool omf_write(const Module *module, Diagnostics *diagnostics, Buffer *out);

/* Fills an empty module, which must be freed either way. It keeps no pointer into `file`. */
bool omf_read(const char *path, Text file, Diagnostics *diagnostics, Module *module);

/* Describes every record as text, up to the first error. */
bool omf_dump(const char *path, Text file, Diagnostics *diagnostics, Buffer *out);

#endif
