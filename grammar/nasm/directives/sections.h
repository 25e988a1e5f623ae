/* Where statements go: sections, absolute space, and the origin of a flat binary. */
#ifndef AS386_GRAMMAR_NASM_DIRECTIVES_SECTIONS_H
#define AS386_GRAMMAR_NASM_DIRECTIVES_SECTIONS_H

#include "grammar/nasm/nasm.h"

/* Whether sections are OMF segments, which have groups, a mode, and names that are symbols. */
static inline bool nasm_has_segments(const Nasm *nasm)
{
    const Format format = nasm->program->settings->format;
    return format == FORMAT_OMF || format == FORMAT_EXE;
}

/* Opens the default section if none is open yet. Not to be called in absolute space. */
Segment *nasm_current_section(Nasm *nasm);
/* The slow path of nasm_can_emit. */
bool nasm_check_can_emit(Nasm *nasm, Location at);

/* Whether code or data may be emitted here. If not, an error has been reported. */
static inline bool nasm_can_emit(Nasm *nasm, Location at)
{
    const NasmDestination *current = &nasm->sections.current;
    return (current->segment && !current->base && !current->segment->attributes.uninitialised) ||
           nasm_check_can_emit(nasm, at);
}

/* SECTION calls these two, with nasm_attribute for each attribute in between. */
void nasm_name_section(Nasm *nasm, const NasmToken *name);
void nasm_enter_section(Nasm *nasm);
/* Makes __SECT__ the bracketed form of the SECTION or ABSOLUTE that starts at `directive`. */
void nasm_save_section(Nasm *nasm, NasmToken *directive);
/* Replaces the line's tokens with the expansion of __SECT__, as the statement to assemble next. */
void nasm_restore_section(Nasm *nasm, Location at);

void nasm_absolute(Nasm *nasm, NasmSpan address);
/* Advances the location counter of absolute space. */
void nasm_reserve_absolute(Nasm *nasm, uint64_t size, Location at);
void nasm_org(Nasm *nasm, const NasmToken *directive, NasmSpan address);

/* Makes the current section's alignment at least `boundary`. */
void nasm_raise_alignment(Nasm *nasm, uint32_t boundary);
void nasm_sectalign(Nasm *nasm, NasmSpan boundary);

/* At the end of a flat binary's source, defines section.NAME.start and section.NAME.vstart. */
void nasm_finish_sections(Nasm *nasm);

#endif
