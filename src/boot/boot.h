/* --boot: makes a flat image into a boot sector, and looks for the usual mistakes in one. */
#ifndef AS386_BOOT_BOOT_H
#define AS386_BOOT_BOOT_H

#include "src/ir/trace.h"
#include "src/object/link.h"

/* There is a trace for each of the first `count` modules. Gives the bytes that are left. */
uint32_t make_boot_sector(Image *image, const Trace *traces, uint32_t count,
                          Diagnostics *diagnostics);

#endif
