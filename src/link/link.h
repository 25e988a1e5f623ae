/*
 * The linker's interface: modules in, one Image out, and queries on that image. Assembling a single
 * source to a flat file is the same job with one module. link.c lists the steps.
 */
#ifndef AS386_LINK_LINK_H
#define AS386_LINK_LINK_H

#include "src/diag/diagnostics.h"
#include "src/module/module.h"
#include "src/support/buffer.h"

/* --locate: where a segment, or a class of segments, is to lie in memory. */
typedef struct {
    const char *name;
    uint32_t address;
} FixedAddress;

/* How to link. Only a flat file may have a base or fixed addresses, and not both. */
typedef struct {
    Format format; /* FORMAT_BIN or FORMAT_EXE */
    bool has_base;
    uint16_t base; /* the segment at which the program's address 0 will be loaded */
    const FixedAddress *fixed;
    uint32_t fixed_count;
} LinkOptions;

/* A segment of the program: the modules' segments of one name and class, combined. */
typedef struct {
    SegmentAttributes attributes; /* of its first part */
    const char *group;            /* or NULL */
    uint64_t address;             /* the linear address that its labels count from */
    uint64_t load_address;        /* gives its position in the file; differs only under VSTART= */
    uint64_t size;
    bool has_bytes; /* some part of it is initialised */
    bool in_file;   /* false for a segment that only names memory, or is left out */
} ImageSegment;

/* Where one module's segment went in the program. The addresses are those of its offset 0. */
typedef struct {
    uint32_t segment;    /* into the image's segments */
    uint64_t address;    /* linear */
    uint64_t frame;      /* the address that its offsets count from: its group's, or its own */
    int64_t file_offset; /* into `bytes`; negative if an ORG comes before the first byte */
} ImagePart;

typedef struct {
    const Module *module;
    ImagePart *parts; /* one for each of its segments */
} ImageModule;

/* A module's Address after linking. As segment:offset, it is frame / 16 : address - frame. */
typedef struct {
    int64_t address;
    uint64_t frame; /* the linear address that the offset counts from */
    enum SMALL {
        PLACE_NUMBER,   /* a plain number, in no segment */
        PLACE_ABSOLUTE, /* in an AT segment */
        PLACE_PROGRAM,  /* it depends on where the program is loaded */
    } kind;
    bool flat; /* the frame is the group FLAT, which has no paragraph number */
} Place;

/* A zeroed Image is an empty one. It points into the modules, which must outlive it. */
typedef struct {
    Arena arena;
    Format format;
    bool linear;  /* placed as NASM's "bin" format does */
    bool located; /* placed at fixed addresses in memory, so every segment's value is known */
    VECTOR(ImageModule) modules; /* as given; then the linker's own, if it defined symbols */
    VECTOR(ImageSegment) segments;
    VECTOR(uint32_t) order;    /* indices of the segments, in the order of their placement */
    Buffer bytes;              /* the whole of a flat file; of a DOS program, all but its header */
    uint64_t start;            /* the address of the first of those bytes */
    uint64_t end;              /* of the program, with its uninitialised space */
    VECTOR(Place) relocations; /* the words to which DOS adds the program's load segment */
    bool has_entry;
    Place entry;
    bool has_stack;
    Place stack;           /* the initial SS:SP */
    struct Linker *linker; /* private; the queries below need its tables */
} Image;

/* False if it reported an error; the image must be freed either way. */
bool link_modules(const Module *modules, uint32_t count, const LinkOptions *options,
                  Diagnostics *diagnostics, Image *image);
void image_free(Image *image);

/* Evaluates an address of the module with that index. The link must have had no error. */
Place image_address(const Image *image, uint32_t module, Address address);
Place image_symbol_place(const Image *image, uint32_t module, const ModuleSymbol *symbol);
/* The start of the segment or group, or the external symbol, that gives an address its frame. */
Place image_frame(const Image *image, uint32_t module, Address address);

/* The value of a label at offset 0 of the part. */
static inline uint64_t part_frame_offset(const ImagePart *part)
{
    return part->address - part->frame;
}

/* How many bytes of the segment lie before a flat file's first byte, as after ORG 100h. */
uint64_t image_skipped(const Image *image, const ImageSegment *segment);

/* The final bytes at an offset of a part, or NULL if any of them is not in the file. */
const uint8_t *image_bytes_at(const Image *image, const ImagePart *part, uint64_t offset,
                              size_t length);

#endif
