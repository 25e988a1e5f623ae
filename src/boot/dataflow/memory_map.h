/* What is where in memory: the sectors that have been read, and the values of variables. */
#ifndef AS386_BOOT_DATAFLOW_MEMORY_MAP_H
#define AS386_BOOT_DATAFLOW_MEMORY_MAP_H

#include "src/boot/dataflow/state.h"

/* The PC's first megabyte. */
enum {
    VECTOR_TABLE_END = 0x400,
    BIOS_DATA_END = 0x500,
    VIDEO_MEMORY = 0xA0000,
    ROM_START = 0xC0000,
    ROM_END = 0x100000,
};

/*
 * The address at which a real-mode segment starts, or NO_ADDRESS. One that was never set counts as
 * 0, the only value that a working sector can be relying on; so does the first CS, with ORG 7C00h.
 */
int64_t paragraph_address(const Sector *sector, KnownBits segment);
/* The same for a segment register, which may instead have been loaded from a descriptor. */
int64_t segment_base(const Sector *sector, const AbstractState *state, Register reg);
/* The sum, or NO_ADDRESS if either is unknown. */
int64_t linear_address(int64_t base, KnownBits offset);

void add_load(AbstractState *state, DiskLoad load);
/* The read that brought in that position, or that wrote to that address; or NULL. */
const DiskLoad *load_of_position(const AbstractState *state, uint64_t position);
const DiskLoad *load_at_address(const AbstractState *state, int64_t address);
/* False only if the byte is known not to have been loaded. */
bool may_be_in_memory(const Sector *sector, const AbstractState *state, uint64_t position);
/* Where a byte of the file is; NO_ADDRESS if that is unknown, or if there are two copies. */
int64_t address_of(const AbstractState *state, uint64_t position);
/* Which byte of the file the BIOS or a known read put at an address; or NO_POSITION. */
int64_t position_at(const AbstractState *state, int64_t address);

void add_store(AbstractState *state, StoredValue store);
/* After a write to an unknown place. */
void forget_variables(AbstractState *state);
/* Whether a write to a known place has touched any of these bytes. */
bool is_stored_to(const AbstractState *state, uint64_t position, uint64_t length);
/* Up to four bytes, as last stored, or else as the file has them. */
KnownBits contents_at(const Sector *sector, const AbstractState *state, uint64_t position,
                      unsigned size);

/* Keeps the reads and writes of both. Returns whether `into` changed. */
bool join_memory(AbstractState *into, const AbstractMemory *other);

#endif
