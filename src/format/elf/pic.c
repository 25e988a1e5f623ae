/*
 * A shared library cannot know its own address, so it reaches data through the global offset table
 * (GOT), and functions through the procedure linkage table (PLT). A fixup asks for that by its
 * frame:
 *
 *     add  ebx, _GLOBAL_OFFSET_TABLE_ + $$ - here wrt ..gotpc     R_386_GOTPC
 *     lea  eax, [ebx + message wrt ..gotoff]                      R_386_GOTOFF
 *     mov  eax, [ebx + errno wrt ..got]                           R_386_GOT32
 *     call puts wrt ..plt                                         R_386_PLT32
 */
#include "src/format/elf/pic.h"

#include "src/module/module_query.h"
#include "src/support/name_map.h"
#include "src/support/wrapping.h"

#include <stddef.h>

static uint64_t place_of(Address address)
{
    return (uint64_t)address.target.index << 32 | (uint32_t)address.addend;
}

static void sort_publics(const Module *module, ElfPublics *publics)
{
    for (uint32_t i = 0; i < module->symbols.count; i++) {
        const ModuleSymbol *symbol = &module->symbols.items[i];
        if (symbol->is_public && symbol->address.target.kind == REFER_SEGMENT) {
            *VECTOR_ADD(publics) = (SortKey){place_of(symbol->address), i};
        }
    }
    if (publics->count) {
        sort_keys(publics->items, publics->count);
    }
}

/* The last public symbol at or before an address, in its segment; or NULL. */
static const SortKey *public_before(const Module *module, ElfPublics *publics, Address address)
{
    if (!publics->count) {
        sort_publics(module, publics);
    }
    uint32_t low = 0;
    for (uint32_t high = publics->count; low < high;) {
        const uint32_t middle = low + ((high - low) / 2);
        if (publics->items[middle].key <= place_of(address)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low && publics->items[low - 1].key >> 32 == address.target.index
               ? &publics->items[low - 1]
               : NULL;
}

static const char *field_error(ElfFrame frame, const Fixup *fixup)
{
    if (fixup->relative != (frame == ELF_FRAME_PLT)) {
        return "a jump or call takes WRT ..plt, and nothing else does";
    }
    return fixup->kind != FIXUP_OFFSET32 && frame != ELF_FRAME_SYM ? "this WRT needs a 32-bit field"
                                                                   : NULL;
}

const char *elf_apply_frame(const Module *module, const Fixup *fixup, const uint32_t *symbols,
                            ElfPublics *publics, ElfRelocation *relocation, int64_t *addend)
{
    static const ElfRelocationType types[] = {
        [ELF_FRAME_GOTPC] = R_386_GOTPC,  [ELF_FRAME_GOTOFF] = R_386_GOTOFF,
        [ELF_FRAME_GOT] = R_386_GOT32,    [ELF_FRAME_PLT] = R_386_PLT32,
        [ELF_FRAME_TLSIE] = R_386_TLS_IE,
    };
    const Address address = fixup->address;
    const ElfFrame frame = address.frame.kind == REFER_GROUP
                               ? elf_frame_named(reference_name(module, address.frame))
                               : ELF_FRAME_NONE;
    const char *error = frame ? field_error(frame, fixup) : NULL;
    if (!frame || error) {
        return error;
    }
    const bool is_entry = frame == ELF_FRAME_GOT || frame == ELF_FRAME_TLSIE;
    if ((is_entry || frame == ELF_FRAME_SYM) && address.target.kind == REFER_SEGMENT) {
        const SortKey *found = public_before(module, publics, address);
        if (!found || symbols[found->index] == NO_INDEX) {
            return "this WRT needs a GLOBAL or EXTERN symbol; for any other, use WRT ..gotoff";
        }
        relocation->symbol = symbols[found->index];
        *addend = wrapping_subtract(*addend, (uint32_t)found->key);
    }
    if (is_entry && *addend) {
        return "the GOT has entries only for GLOBAL and EXTERN symbols, with nothing added";
    }
    /* ELF measures the distance to the GOT from the field, and NASM from the section's start. */
    *addend = wrapping_add(*addend, frame == ELF_FRAME_GOTPC ? fixup->offset : 0);
    relocation->type = frame == ELF_FRAME_SYM ? relocation->type : types[frame];
    return NULL;
}
