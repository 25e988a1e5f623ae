/* The ELF section that a module's segment becomes. */
#ifndef AS386_FORMAT_ELF_SECTIONS_H
#define AS386_FORMAT_ELF_SECTIONS_H

#include "src/format/elf/file.h"

#define STACK_NOTE ".note.GNU-stack"

/* Its name, type, flags, alignment and size; it has no bytes yet. */
ElfSection elf_section_for(const ModuleSegment *segment);

#endif
