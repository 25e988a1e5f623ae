/*
 * The transfer function for a disk read, which adds its sectors to the picture of memory. INT 13h's
 * function 02h takes a cylinder, head and sector (CHS) in registers. Function 42h takes a logical
 * block address (LBA) in a disk address packet at DS:SI:
 *
 *         db 16, 0            ; the packet's size
 *         dw 4                ; sectors to read
 *         dw 7E00h, 0         ; the buffer's offset and segment
 *         dq 1                ; the first sector, counted from 0
 */
#include "src/boot/dataflow/memory_map.h"
#include "src/boot/dataflow/transfer/internal.h"

enum {
    SHORTEST_TRACK = 8,  /* in sectors */
    LAST_LBA = 0x3FFFFF, /* whose position fits in 31 bits */
};

/* Past the first track, a sector's position depends on the disk's geometry. */
static DiskRead read_by_registers(const AbstractState *state)
{
    KnownBits cx = read_register(state, REG_CX);
    KnownBits head = read_register(state, REG_DH);
    DiskRead read = {.packet = NO_POSITION,
                     .count = read_register(state, REG_AL),
                     .buffer = {read_register(state, REG_ES), read_register(state, REG_BX)}};
    if (head.bits || cx.bits > SECTOR_FIELD) {
        read.position = SHORTEST_TRACK * SECTOR_SIZE;
    } else if (is_constant(cx) && cx.bits && is_constant(head)) {
        read.position = (cx.bits - 1) * SECTOR_SIZE;
        read.is_exact = true;
    }
    return read;
}

/* A count of zero, or a buffer at 0:0, is taken to be filled in by an installer. */
static DiskRead read_by_packet(const Effect *effect)
{
    const Sector *sector = effect->sector;
    const AbstractState *state = effect->before;
    DiskRead read = {.by_packet = true, .packet = position_used(effect, &effect->memory[0])};
    if (read.packet < 0) {
        return read;
    }
    uint64_t packet = (uint64_t)read.packet;
    KnownBits lba = contents_at(sector, state, packet + 8, 4);
    if (number_at(sector, packet + 2, 2) || is_stored_to(state, packet + 2, 2)) {
        read.count = contents_at(sector, state, packet + 2, 2);
    }
    if (number_at(sector, packet + 4, 4) || is_stored_to(state, packet + 4, 4)) {
        read.buffer = (FarPointer){contents_at(sector, state, packet + 6, 2),
                                   contents_at(sector, state, packet + 4, 2)};
    }
    read.is_exact = is_constant(lba) && lba.bits <= LAST_LBA;
    read.position = read.is_exact ? lba.bits * SECTOR_SIZE : 0;
    return read;
}

void transfer_disk_read(Effect *effect, bool by_packet)
{
    DiskRead *read = &effect->read;
    *read = by_packet ? read_by_packet(effect) : read_by_registers(effect->before);
    read->happens = true;
    read->address = linear_address(paragraph_address(effect->sector, read->buffer.segment),
                                   read->buffer.offset);
    if (read->address < 0 || !is_constant(read->count) || !read->count.bits) {
        effect->after.possibilities |= MAY_HAVE_LOADED;
        return;
    }
    add_load(&effect->after,
             (DiskLoad){effect->item, (uint32_t)read->address, read->count.bits * SECTOR_SIZE,
                        read->position, read->is_exact, by_packet});
}
