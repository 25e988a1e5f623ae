/* Queries on a module that the linker and the file writers share. */
#include "src/module/module_query.h"

#include "src/module/module.h"
#include "src/support/arena.h"
#include "src/support/text.h"
#include "src/support/vector.h"

#include <stdint.h>
#include <string.h>

bool has_code_class(const SegmentAttributes *attributes)
{
    const Text name = text_of(segment_class(attributes));
    return name.length >= 4 && text_is(text_after(name, name.length - 4), "CODE");
}

/* The groups are visited last to first, so that the first one to list a segment wins. */
Reference *default_frames(const Module *module, Arena *arena)
{
    Reference *frames = ARENA_ARRAY(arena, Reference, module->segments.count);
    for (uint32_t i = 0; i < module->segments.count; i++) {
        frames[i] = (Reference){REFER_SEGMENT, i};
    }
    for (uint32_t group = module->groups.count; group--;) {
        VECTOR_EACH(const uint32_t, member, &module->groups.items[group].segments) {
            frames[*member] = (Reference){REFER_GROUP, group};
        }
    }
    return frames;
}

const char *reference_name(const Module *module, Reference reference)
{
    switch (reference.kind) {
    case REFER_SEGMENT:
        return module->segments.items[reference.index].attributes.name;
    case REFER_GROUP:
        return module->groups.items[reference.index].name;
    case REFER_EXTERNAL:
        return module->externals.items[reference.index].name;
    default:
        return "a fixed address";
    }
}

bool chunks_are_in_order(const ModuleSegment *segment)
{
    uint64_t end = 0;
    VECTOR_EACH(const Chunk, chunk, &segment->chunks) {
        if (!chunk_size(chunk)) {
            continue;
        }
        if (chunk->offset < end) {
            return false;
        }
        end = chunk_end(chunk);
    }
    return true;
}

/* A binary search. */
uint32_t fixups_ended(const Fixup *fixups, uint32_t count, uint64_t offset)
{
    uint32_t low = 0;
    for (uint32_t high = count; low < high;) {
        const uint32_t middle = low + ((high - low) / 2);
        if ((uint64_t)fixups[middle].offset + fixup_size(fixups[middle].kind) <= offset) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/*
 * Copies the pattern once, rotated to start at the right byte, and then doubles the output until it
 * is long enough. A million repeats take about twenty calls of memcpy.
 */
void chunk_copy(const Chunk *chunk, uint64_t skipped, uint64_t length, uint8_t *to)
{
    const uint64_t phase = skipped % chunk->length;
    const size_t head = (size_t)lesser(chunk->length - phase, length);
    size_t done = (size_t)lesser(chunk->length, length);
    memcpy(to, chunk->bytes + phase, head);
    memcpy(to + head, chunk->bytes, done - head);
    for (; done < length; done *= 2) {
        memcpy(to + done, to, (size_t)lesser(done, length - done));
    }
}

ElfFrame elf_frame_named(const char *name)
{
    static const char *const names[] = {
        [ELF_FRAME_GOTPC] = "..gotpc", [ELF_FRAME_GOTOFF] = "..gotoff",
        [ELF_FRAME_GOT] = "..got",     [ELF_FRAME_PLT] = "..plt",
        [ELF_FRAME_SYM] = "..sym",     [ELF_FRAME_TLSIE] = "..tlsie",
    };
    for (size_t i = ELF_FRAME_NONE + 1; i < COUNT_OF(names); i++) {
        if (text_is(text_of(name), names[i])) {
            return (ElfFrame)i;
        }
    }
    return ELF_FRAME_NONE;
}
