/* Warns about the usual first mistakes in a DOS program. */
#ifndef AS386_BOOT_DOS_H
#define AS386_BOOT_DOS_H

#include "src/link/link.h"
#include "src/module/trace.h"

/* These three need only one module's lines. */
void check_data_segments(const Module *module, const Trace *trace, Diagnostics *diagnostics);
void check_bss_segments(const Module *module, const Trace *trace, Diagnostics *diagnostics);
void check_dos_calls(const Trace *trace, Diagnostics *diagnostics);
/* Whether the image is an EXE, or a flat file with the origin of a COM file. */
bool is_dos_program(const Image *image);
/* Analyses the linked program. `traces` has a trace for each of its first `count` modules. */
void check_dos_program(const Image *image, const Trace *traces, uint32_t count,
                       Diagnostics *diagnostics);

#endif
