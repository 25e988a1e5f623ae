/*
 * The linker. link_modules, at the end of this file, runs these steps:
 *
 *   1. Resolve symbols     resolve.c       Match each external with a public symbol, and allocate
 *                          communals.c     the communal variables.
 *   2. Combine segments    combine.c       Join the modules' segments of one name and class, and
 *                                          merge the groups of one name.
 *   3. Place segments      place_dos.c     Order the segments and give each an address, as a DOS
 *                          place_linear.c  linker does, as NASM's "bin" format does, or as
 *                          place_located.c Intel's locator does.
 *   4. Locate              locate.c        Derive the address of every group, every module's part
 *                          resolve.c       of a segment, and every public symbol.
 *   5. Find CS:IP, SS:SP   this file
 *   6. Relocate            relocate.c      Copy the bytes into the image, and apply the fixups.
 *
 * From step 4 on, image.c can turn a module's Address into a number. The image of a flat file is
 * the file itself; src/format/mz.c puts a header on that of a DOS program.
 */
#include "src/link/link.h"

#include "src/diag/diagnostics.h"
#include "src/diag/source_map.h"
#include "src/diag/warnings.h"
#include "src/link/internal.h"
#include "src/module/module.h"
#include "src/module/module_error.h"
#include "src/support/arena.h"
#include "src/support/buffer.h"
#include "src/support/limits.h"
#include "src/support/name_map.h"
#include "src/support/vector.h"

#include <stdint.h>

void size_image(Linker *linker, uint64_t start, uint64_t file_end)
{
    linker->image->start = start;
    linker->file_size = file_end > start ? file_end - start : 0;
    if (linker->file_size > LIMIT_IMAGE_BYTES) {
        report_module_error(&linker->errors, NULL, NOWHERE,
                            "the output would be %llu bytes; the limit is %d MiB",
                            (unsigned long long)linker->file_size, LIMIT_IMAGE_BYTES >> 20);
    } else if (linker->image->end >
               (uint64_t)UINT32_MAX + 1 + (linker->image->linear ? start : 0)) {
        report_module_error(&linker->errors, NULL, NOWHERE,
                            "the program does not fit in 4 GiB of addresses");
    }
}

/* The start address is that of the first module whose END gives one. */
static void find_entry(Linker *linker)
{
    Image *image = linker->image;
    const Module *first = NULL;
    for (uint32_t i = 0; i < image->modules.count; i++) {
        const Module *module = image->modules.items[i].module;
        if (!module->has_entry) {
            continue;
        }
        if (!first) {
            first = module;
            image->has_entry = check_defined(linker, i, module->entry.target, NOWHERE);
            image->entry = image_address(image, i, module->entry);
        } else if (image->format == FORMAT_EXE) {
            report_warning(linker->errors.diagnostics, WARNING_START_ADDRESS, NOWHERE,
                           "both %s and %s give a start address; the first is used", first->path,
                           module->path);
        }
    }
}

/* DOS runs a COM file from its first byte, whatever END says. */
static void check_flat_entry(const Linker *linker)
{
    const Image *image = linker->image;
    if (image->format == FORMAT_BIN && !image->located && image->has_entry &&
        image->start == COM_ORIGIN && image->entry.address != COM_ORIGIN) {
        report_warning(linker->errors.diagnostics, WARNING_START_ADDRESS, NOWHERE,
                       "END gives %llXh as the start address, but DOS starts a COM file at 100h; "
                       "put a JMP there",
                       (unsigned long long)image->entry.address);
    }
}

/* The stack grows down, so SP starts at the end of the segment. */
static void set_stack(Image *image, const ImageSegment *segment)
{
    image->has_stack = true;
    image->stack = segment_start(segment);
    image->stack.address += (int64_t)segment->size;
}

/* The stack is what END names for SS, or else the last segment of combine type STACK. */
static void find_stack(Linker *linker)
{
    Image *image = linker->image;
    VECTOR_EACH(const ImageSegment, segment, &image->segments) {
        if (segment->attributes.combine == COMBINE_STACK) {
            set_stack(image, segment);
        }
    }
    for (uint32_t i = 0; i < image->modules.count; i++) {
        const ImageModule *linked = &image->modules.items[i];
        const Reference named = linked->module->start_stack;
        const Address pointer = linked->module->stack_pointer;
        if (linked->module->has_stack_pointer) {
            image->has_stack = check_defined(linker, i, pointer.target, NOWHERE);
            image->stack = image_address(image, i, pointer);
        } else if (named.kind == REFER_SEGMENT) {
            set_stack(image, &image->segments.items[linked->parts[named.index].segment]);
        }
    }
}

/*
 * In a flat file, a NASM source counts offsets from address 0 and any other module counts them from
 * their frames, so the two cannot be mixed. NASM sources must also agree on the origin.
 */
static void check_addressing(Linker *linker, const Module *first, const Module *module)
{
    if (linker->image->format == FORMAT_BIN && module->linear != first->linear) {
        const Module *linear = module->linear ? module : first;
        report_module_error(
            &linker->errors, linear, NOWHERE,
            "a NASM source places its own sections in a flat file, so it cannot be linked "
            "with %s; make an object of it first, with -f obj",
            (linear == first ? module : first)->path);
    } else if (linker->image->linear && module->has_linear_origin &&
               module->linear_origin != first->linear_origin) {
        report_module_error(&linker->errors, module, NOWHERE,
                            "its ORG differs from that of %s, which comes first", first->path);
    }
}

/* An AT segment with bytes, which is how ASM86 writes a ROM; or NULL. */
static const ImageSegment *filled_at_segment(const Image *image)
{
    VECTOR_EACH(const ImageSegment, segment, &image->segments) {
        if (segment->attributes.combine == COMBINE_AT && segment->has_bytes) {
            return segment;
        }
    }
    return NULL;
}

static void place(Linker *linker)
{
    Image *image = linker->image;
    const ImageSegment *filled = filled_at_segment(image);
    const bool has_addresses = linker->options.fixed_count || linker->options.has_base;
    if (image->linear && has_addresses) {
        report_module_error(&linker->errors, image->modules.items[0].module, NOWHERE,
                            "a NASM source places its own sections in a flat file; for --base or "
                            "--locate, make an object of it first, with -f obj");
    } else if (filled && (image->format == FORMAT_EXE || linker->options.has_base)) {
        report_module_error(&linker->errors, NULL, NOWHERE,
                            "the AT segment %s has bytes, so the program cannot be moved; make a "
                            "flat file, without --base",
                            filled->attributes.name);
    } else if (image->linear) {
        place_linear(linker);
    } else if (filled || linker->options.fixed_count) {
        image->located = true;
        place_located(linker);
    } else {
        place_dos(linker);
    }
}

bool link_modules(const Module *modules, uint32_t count, const LinkOptions *options,
                  Diagnostics *diagnostics, Image *image)
{
    const Format format = options->format;
    *image = (Image){.format = format, .linear = format == FORMAT_BIN && modules[0].linear};
    Linker *linker = ARENA_NEW(&image->arena, Linker);
    *linker = (Linker){.image = image,
                       .options = *options,
                       .errors.diagnostics = diagnostics,
                       .exact_names.exact = true};
    image->linker = linker;
    for (uint32_t i = 0; i < count; i++) {
        *VECTOR_ADD(&image->modules) = (ImageModule){.module = &modules[i]};
        check_addressing(linker, modules, &modules[i]);
        linker->dos_order = linker->dos_order || modules[i].dos_order;
    }
    resolve_symbols(linker);
    combine_segments(linker);
    place(linker);
    if (linker->errors.any) {
        return false;
    }
    locate_parts(linker);
    locate_symbols(linker);
    find_entry(linker);
    check_flat_entry(linker);
    find_stack(linker);
    relocate_image(linker);
    return !linker->errors.any;
}

void image_free(Image *image)
{
    Linker *linker = image->linker;
    if (linker) {
        module_free(&linker->synthetic);
        VECTOR_FREE(&linker->definitions);
        name_map_free(&linker->names);
        name_map_free(&linker->exact_names);
        VECTOR_FREE(&linker->groups);
    }
    VECTOR_FREE(&image->modules);
    VECTOR_FREE(&image->segments);
    VECTOR_FREE(&image->order);
    VECTOR_FREE(&image->relocations);
    buffer_free(&image->bytes);
    arena_free(&image->arena);
    *image = (Image){0};
}
