/* Reads the global descriptor table (GDT) that LGDT has named. */
#ifndef AS386_BOOT_DATAFLOW_DESCRIPTOR_H
#define AS386_BOOT_DATAFLOW_DESCRIPTOR_H

#include "src/boot/dataflow/state.h"

/* A selector is its descriptor's offset in the table, with these in the low three bits. */
enum { SELECTOR_PRIVILEGE = 3, SELECTOR_LOCAL = 4 };

enum { DESCRIPTOR_SIZE = 8, DESCRIPTOR_ACCESS_AT = 5, DESCRIPTOR_FLAGS_AT = 6 };

/* The bits of a descriptor's access byte. */
enum {
    DESCRIPTOR_READ_WRITE = 0x02, /* code is readable; data is writable */
    DESCRIPTOR_CODE = 0x08,
    DESCRIPTOR_SEGMENT = 0x10, /* code or data; if clear, a gate or other system descriptor */
    DESCRIPTOR_PRIVILEGE = 0x60,
    DESCRIPTOR_PRESENT = 0x80,
};

typedef struct {
    uint32_t position;
    uint32_t base;
    uint32_t limit; /* in bytes */
    uint8_t access;
    Width width; /* from the D bit */
    bool is_64_bit;
} SegmentDescriptor;

/* False if the selector or its descriptor is unknown, and for one that is null or out of range. */
bool read_descriptor(const Sector *sector, const AbstractState *state, KnownBits selector,
                     SegmentDescriptor *descriptor);
/* The base of the segment that a selector names; unknown if that is not a usable segment. */
KnownBits selector_base(const Sector *sector, const AbstractState *state, KnownBits selector);

#endif
