/*
 * Writes a DOS program: the MZ header, the relocation table, padding to a paragraph, and the image.
 * The header is fourteen words:
 *
 *     00  "MZ"                                  0E  initial SS
 *     02  bytes in the last 512-byte page       10  initial SP
 *     04  pages in the file                     12  checksum
 *     06  number of relocations                 14  initial IP
 *     08  paragraphs before the image           16  initial CS
 *     0A  extra paragraphs needed               18  file offset of the relocation table
 *     0C  extra paragraphs wanted               1A  overlay number
 *
 * The image is linked as if for segment 0. DOS loads it at some other segment, and adds that to CS,
 * to SS, and to each word that the relocation table points at. With _TEXT at 0 and _DATA at 20h:
 *
 *     mov ax, _DATA       in the image      B8 02 00
 *                         in the table      01 00 00 00     offset 1, segment 0: the word after B8
 *                         loaded at 1000h   B8 02 10
 */
#include "src/format/mz.h"

#include "src/diag/diagnostics.h"
#include "src/diag/source_map.h"
#include "src/diag/warnings.h"
#include "src/link/link.h"
#include "src/module/module_error.h"
#include "src/module/module_query.h"
#include "src/support/buffer.h"
#include "src/support/vector.h"
#include "src/support/x86.h"

#include <stddef.h>
#include <stdint.h>

enum {
    SIGNATURE = 'M' | 'Z' << 8,
    HEADER_SIZE = 28,
    RELOCATION_SIZE = 4,
    PAGE = 512,
    ALL_FREE_MEMORY = 0xFFFF,
};

typedef struct {
    Buffer *out;
    ModuleErrors errors;
} MzWriter;

/* Appends a 16-bit field. `meaning` names it in the error, if it is the first not to fit. */
static void add_word(MzWriter *writer, int64_t value, const char *meaning)
{
    if ((value < 0 || value > UINT16_MAX) && !writer->errors.any) {
        report_module_error(
            &writer->errors, NULL, NOWHERE,
            "this is too large for a DOS program: %s would be %lld, and must fit in 16 bits",
            meaning, (long long)value);
    }
    buffer_add_number(writer->out, (uint64_t)value, 2);
}

static int64_t paragraph_of(Place place)
{
    return (int64_t)(place.frame / PARAGRAPH);
}

static int64_t offset_of(Place place)
{
    return place.address - (int64_t)place.frame;
}

static void check_start(const Image *image, MzWriter *writer)
{
    Diagnostics *diagnostics = writer->errors.diagnostics;
    if (!image->has_entry) {
        report_warning(diagnostics, WARNING_START_ADDRESS, NOWHERE,
                       "the program has no start address, so DOS will run its first byte; "
                       "name a label after END");
    } else if (image->entry.kind != PLACE_PROGRAM) {
        report_module_error(&writer->errors, NULL, NOWHERE,
                            "the start address lies outside the program");
    }
    if (!image->has_stack) {
        report_warning(diagnostics, WARNING_MISSING_STACK, NOWHERE,
                       "the program has no stack; add .STACK, or a segment of the type STACK");
    } else if (image->stack.kind != PLACE_PROGRAM) {
        report_module_error(&writer->errors, NULL, NOWHERE, "the stack lies outside the program");
    }
}

static void add_registers(const Image *image, MzWriter *writer)
{
    /* A stack of 64 KiB starts with SP = 0, which the first push wraps to FFFEh. */
    const int64_t top = offset_of(image->stack);
    add_word(writer, paragraph_of(image->stack), "the stack's segment");
    add_word(writer, top == SEGMENT16_SIZE ? 0 : top, "the stack pointer");
    add_word(writer, 0, "the checksum"); /* DOS does not look at it */
    add_word(writer, offset_of(image->entry), "the start address");
    add_word(writer, paragraph_of(image->entry), "the segment of the start address");
}

/*
 * Each entry is the offset and then the segment of a word. If the word is not wholly in the first
 * 64 KiB of its segment, the entry uses the word's own paragraph instead.
 */
static void add_relocations(const Image *image, MzWriter *writer)
{
    VECTOR_EACH(const Place, relocation, &image->relocations) {
        Place word = *relocation;
        if (offset_of(word) >= UINT16_MAX) {
            word.frame = (uint64_t)word.address / PARAGRAPH * PARAGRAPH;
        }
        add_word(writer, offset_of(word), "the offset of a relocation");
        add_word(writer, paragraph_of(word), "the segment of a relocation");
    }
}

bool exe_write(const Image *image, Diagnostics *diagnostics, Buffer *out)
{
    MzWriter writer = {.out = out, .errors.diagnostics = diagnostics};
    const uint64_t used = HEADER_SIZE + ((uint64_t)image->relocations.count * RELOCATION_SIZE);
    const uint64_t header_size = align_up(used, PARAGRAPH);
    const uint64_t file_size = header_size + image->bytes.length;
    const uint64_t reserved = align_up(image->end - image->bytes.length, PARAGRAPH);
    check_start(image, &writer);
    add_word(&writer, SIGNATURE, "the signature");
    add_word(&writer, (int64_t)(file_size % PAGE), "the length of the last page");
    add_word(&writer, (int64_t)(align_up(file_size, PAGE) / PAGE), "the number of pages");
    add_word(&writer, image->relocations.count, "the number of relocations");
    add_word(&writer, (int64_t)(header_size / PARAGRAPH), "the paragraphs of the header");
    add_word(&writer, (int64_t)(reserved / PARAGRAPH), "the paragraphs of uninitialised space");
    add_word(&writer, ALL_FREE_MEMORY, "the most paragraphs to allocate");
    add_registers(image, &writer);
    add_word(&writer, HEADER_SIZE, "the place of the relocations");
    add_word(&writer, 0, "the overlay");
    add_relocations(image, &writer);
    buffer_fill(out, 0, (size_t)(header_size - used));
    buffer_add(out, image->bytes.bytes, image->bytes.length);
    return !writer.errors.any;
}
