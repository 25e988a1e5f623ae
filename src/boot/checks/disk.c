/*
 * Warns about the operands of a disk read, INT 13h with AH = 02h or 42h: the drive, the sectors
 * that are asked for, and the buffer. placement.c checks what is then done with the sectors.
 */
#include "src/boot/checks/checks.h"

#include "src/boot/parameter_block.h"

enum {
    FIRST_HARD_DISK = 0x80,
    MOST_SECTORS = 128,
    FLOPPY_TRACK = 18, /* sectors, on a 1.44 MB disk with two heads */
    PACKET_SIZE = 0x10,
    LONG_PACKET_SIZE = 0x18,
    INTERRUPT_FRAME = 6, /* bytes that INT pushes */
};

static bool reads_hard_disk(const Effect *effect)
{
    return read_register(effect->before, REG_DL).bits & FIRST_HARD_DISK;
}

/* What the instruction that set DL did, if that cannot have given the boot drive; else NULL. */
static const char *how_drive_was_lost(const Effect *effect, const SectorItem *setter)
{
    const Instruction *instruction = &setter->range->detail->instruction;
    switch (instruction->mnemonic) {
    case MNEMONIC_MUL:
    case MNEMONIC_DIV:
    case MNEMONIC_IDIV:
        return "this overwrites DX with part of its result";
    case MNEMONIC_INT:
        return "this BIOS call returns a result in DL";
    default:
        break;
    }
    const SectorLabel *label = setter->label;
    bool reads_blank =
        instruction->mnemonic == MNEMONIC_MOV && label &&
        instruction->operands[1].kind == OPERAND_MEMORY && !instruction->operands[1].reg &&
        label->position < SECTOR_SIZE && !is_in_parameter_block(effect->sector, label->position) &&
        address_of(effect->before, label->position) >= 0 &&
        !is_stored_to(effect->before, label->position, 1) &&
        is_equal_to(contents_at(effect->sector, effect->before, label->position, 1), 0);
    return reads_blank ? "this loads a variable in which DL has not been saved" : NULL;
}

static void check_drive(Checker *checker, const Effect *effect)
{
    KnownBits drive = read_register(effect->before, REG_DL);
    Location at = effect->item->range->at;
    const SectorItem *setter =
        drive.setter && drive.setter->kind == RANGE_INSTRUCTION ? drive.setter : NULL;
    const char *how = setter ? how_drive_was_lost(effect, setter) : NULL;
    if (is_constant(drive)) {
        report_warning(checker->diagnostics, WARNING_BOOT_DRIVE, at,
                       "the drive number in DL is always %s, not the boot drive that the BIOS "
                       "passed: the read fails when booting from any other drive",
                       hex_number(drive.bits).text);
        how = "DL gets that value here";
    } else if (how) {
        report_warning(checker->diagnostics, WARNING_BOOT_DRIVE, at,
                       "DL no longer holds the boot drive number that the BIOS passed, so this "
                       "reads from the wrong drive");
    } else {
        return;
    }
    report_note(checker->diagnostics, setter ? setter->range->at : at,
                "%s; save DL in a variable at the start, and load it just before INT 13h",
                setter ? how : "a floppy is 0 and a hard disk 80h");
}

/* The fields of more than a byte are all at even offsets. */
static const SectorItem *misplaced_field(const Sector *sector, uint64_t packet)
{
    for (uint64_t position = packet + 3; position < packet + 8; position += 2) {
        const SectorItem *item = item_at(sector, position);
        if (item && item->position == position && item->length % 2 == 0) {
            return item;
        }
    }
    return NULL;
}

/* False after a warning, when the other fields mean nothing. */
static bool check_packet(Checker *checker, const Effect *effect)
{
    uint64_t packet = (uint64_t)effect->read.packet;
    KnownBits size = contents_at(checker->sector, effect->before, packet, 1);
    const SectorItem *misplaced = misplaced_field(checker->sector, packet);
    Location at = location_at(checker->sector, packet);
    if (at == NOWHERE || !is_constant(size)) {
        return true;
    }
    if (size.bits != PACKET_SIZE && size.bits != LONG_PACKET_SIZE) {
        report_warning(
            checker->diagnostics, WARNING_BOOT_DISK, effect->item->range->at,
            "the disk address packet at DS:SI starts with %s, not with its size, 10h, so "
            "the read fails",
            hex_number(size.bits).text);
    } else if (misplaced) {
        at = misplaced->range->at;
        report_warning(
            checker->diagnostics, WARNING_BOOT_DISK, at,
            "this field is at offset %u of the disk address packet, so one before it has "
            "the wrong size",
            (unsigned)(misplaced->position - packet));
    } else {
        return true;
    }
    report_note(checker->diagnostics, at,
                "the packet is DB 10h, 0; DW count; DW offset, segment; DQ first sector (LBA)");
    return false;
}

/* Only a file with sectors of its own after the first is taken to be the whole disk. */
static void check_end_of_image(Checker *checker, const Effect *effect)
{
    const DiskRead *read = &effect->read;
    uint64_t sectors = (checker->sector->bytes->length + SECTOR_SIZE - 1) / SECTOR_SIZE;
    uint64_t first = read->position / SECTOR_SIZE;
    Location at = effect->item->range->at;
    bool is_first_read =
        !effect->before->memory.load_count && !(effect->before->possibilities & MAY_HAVE_LOADED);
    if (is_first_read && sectors > 1 && first >= sectors) {
        report_warning(checker->diagnostics, WARNING_BOOT_DISK, at,
                       "this read starts past the end of the output, which has %u sectors; the one "
                       "after the boot sector is %s",
                       (unsigned)sectors, read->by_packet ? "LBA 1" : "CH = 0, DH = 0, CL = 2");
    } else if (read->is_exact && first && first < sectors && first + read->count.bits > sectors) {
        report_warning(
            checker->diagnostics, WARNING_BOOT_DISK, at,
            "this reads %u sectors, but the output has only %u from there on: unless the "
            "disk image is made longer, the read can fail with a disk error",
            read->count.bits, (unsigned)(sectors - first));
        report_note(checker->diagnostics, at, "read %u, or pad the image to %u bytes",
                    (unsigned)(sectors - first),
                    (unsigned)(first + read->count.bits) * SECTOR_SIZE);
    }
}

/* A floppy controller can go on from one head to the other, but cannot seek during a read. */
static void check_end_of_cylinder(Checker *checker, const Effect *effect, KnownBits sector)
{
    KnownBits drive = read_register(effect->before, REG_DL);
    KnownBits head = read_register(effect->before, REG_DH);
    if (effect->read.by_packet || !is_constant(drive) || drive.bits >= FIRST_HARD_DISK ||
        !is_constant(head) || head.bits > 1 || !is_constant(sector) || sector.bits > FLOPPY_TRACK) {
        return;
    }
    uint32_t left = (2 - head.bits) * FLOPPY_TRACK - (sector.bits - 1);
    if (effect->read.count.bits > left) {
        report_warning(checker->diagnostics, WARNING_BOOT_DISK, effect->item->range->at,
                       "this reads %u sectors, but the cylinder of a 1.44 MB floppy has only %u "
                       "from there on: on a real drive the read fails",
                       effect->read.count.bits, left);
        report_note(checker->diagnostics, effect->item->range->at,
                    "read a track at a time: sectors 1 to 18 of head 0, then of head 1, and then "
                    "the next cylinder");
    }
}

/* Function 08h returns a floppy's parameter table in ES:DI, which is easily overlooked. */
static void check_buffer_segment(Checker *checker, const Effect *effect)
{
    const SectorItem *setter = effect->read.buffer.segment.setter;
    if (effect->read.buffer.segment.kind == KNOWN_TABLE && setter && !reads_hard_disk(effect)) {
        report_warning(checker->diagnostics, WARNING_BOOT_SEGMENT, effect->item->range->at,
                       "the buffer is at ES:BX, but a BIOS call can have pointed ES at a table of "
                       "its own, so this reads to the wrong memory");
        report_note(checker->diagnostics, setter->range->at,
                    "this call can return a pointer in ES; put PUSH ES before it and POP ES after");
    }
}

static void check_sectors(Checker *checker, const Effect *effect)
{
    const DiskRead *read = &effect->read;
    KnownBits sector =
        known_and(read_register(effect->before, REG_CL), known_constant(SECTOR_FIELD));
    Location at = effect->item->range->at;
    if (!read->by_packet && is_equal_to(sector, 0)) {
        report_warning(checker->diagnostics, WARNING_BOOT_DISK, at,
                       "CL asks for sector 0, but CHS sectors are numbered from 1, so the read "
                       "fails; the sector after the boot sector is CL = 2");
    } else if (is_constant(read->count) && (!read->count.bits || read->count.bits > MOST_SECTORS)) {
        report_warning(checker->diagnostics, WARNING_BOOT_DISK, at,
                       "%s asks for %u sectors, but one call can read only 1 to 128, so the read "
                       "fails",
                       read->by_packet ? "the packet" : "AL", read->count.bits);
    } else if (is_constant(read->count)) {
        check_end_of_image(checker, effect);
        check_end_of_cylinder(checker, effect, sector);
    }
}

/* The sectors of a packet are not moved by the floppy's DMA, but must fit in their segment. */
static void check_boundary(Checker *checker, const Effect *effect, int64_t length)
{
    const DiskRead *read = &effect->read;
    int64_t start = read->by_packet ? read->buffer.offset.bits : read->address;
    Location at = effect->item->range->at;
    if (start / SEGMENT16_SIZE == (start + length - 1) / SEGMENT16_SIZE ||
        (reads_hard_disk(effect) && !read->by_packet)) {
        return;
    }
    report_warning(
        checker->diagnostics, WARNING_BOOT_DISK, at,
        "the buffer, from address %s to %s, crosses %s", hex_number((uint64_t)read->address).text,
        hex_number((uint64_t)(read->address + length - 1)).text,
        read->by_packet ? "the 64K boundary at the end of its segment, which many BIOSes cannot do"
                        : "a 64K DMA boundary: on a floppy the read fails with error 09h");
    report_note(checker->diagnostics, at,
                "split the read there, or use a buffer that starts at a boundary, such as 1000h:0");
}

/* Memory in use that the buffer covers, or NULL. The code is checked as it runs. */
static const char *what_is_overwritten(const Effect *effect, int64_t start, int64_t end)
{
    int64_t top = stack_top_address(effect->sector, effect->before);
    int64_t bottom = top - 2 * (int64_t)effect->before->stack.depth - INTERRUPT_FRAME;
    if (start < BIOS_DATA_END) {
        return "the interrupt vector table or the BIOS data area, below 500h";
    }
    if (start < ROM_END && end > ROM_START) {
        return "ROM, which cannot be written";
    }
    return top >= 0 && start < top && end > bottom ? "the stack, with INT 13h's return address"
                                                   : NULL;
}

static void check_buffer(Checker *checker, const Effect *effect)
{
    const DiskRead *read = &effect->read;
    int64_t length = (int64_t)read->count.bits * SECTOR_SIZE;
    if (read->address < 0 || !is_constant(read->count) || !length) {
        return;
    }
    check_boundary(checker, effect, length);
    const char *what = what_is_overwritten(effect, read->address, read->address + length);
    if (what && !is_unset(read->buffer.segment, 2)) {
        report_warning(checker->diagnostics, WARNING_BOOT_OVERWRITE, effect->item->range->at,
                       "this read, to addresses %s to %s, overwrites %s",
                       hex_number((uint64_t)read->address).text,
                       hex_number((uint64_t)(read->address + length - 1)).text, what);
        report_note(checker->diagnostics, effect->item->range->at,
                    "keep them apart, as with the stack below 7C00h and the buffer at 0:7E00h");
    }
}

void check_disk_read(Checker *checker, const Effect *effect)
{
    if (!effect->read.happens) {
        return;
    }
    check_drive(checker, effect);
    check_buffer_segment(checker, effect);
    if (effect->read.packet < 0 || check_packet(checker, effect)) {
        check_sectors(checker, effect);
        check_buffer(checker, effect);
    }
}
