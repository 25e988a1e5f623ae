/* The parts of the transfer function, and the helpers that they share. */
#ifndef AS386_BOOT_DATAFLOW_TRANSFER_INTERNAL_H
#define AS386_BOOT_DATAFLOW_TRANSFER_INTERNAL_H

#include "src/boot/dataflow/transfer/transfer.h"

/* Updates the registers, stack and mode in `effect->after`. */
void transfer_data(Effect *effect);
/* Records what the instruction's writes to memory do. */
void transfer_stores(Effect *effect);
/* Models LGDT. */
void transfer_gdt(Effect *effect);
/* Models INT 13h's function 02h, or if `by_packet`, 42h. */
void transfer_disk_read(Effect *effect, bool by_packet);
/* Models an INT, and adds its successor. */
void transfer_interrupt(Effect *effect);
/* Adds the successors, and models calls and returns. */
void transfer_control(Effect *effect);

/* The offset of a memory operand: base + index * scale + displacement. */
KnownBits effective_address(const Effect *effect, const Operand *operand);
/* The value that the instruction's memory operand has `skipped` bytes on. */
KnownBits memory_value(const Effect *effect, unsigned skipped, unsigned size);
void add_memory_use(Effect *effect, MemoryUse use);
/* Ignores a position outside the file, so a negative one can stand for an unknown target. */
void add_successor(Effect *effect, EdgeKind kind, int64_t position);

#endif
