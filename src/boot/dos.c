/*
 * Warns about the usual first mistakes in a DOS program. The program is followed from its start by
 * the analysis that a boot sector gets, with those of the checks that hold under DOS.
 */
#include "src/boot/dos.h"

#include "src/boot/checks/checks.h"

/* The segments that .DATA, .DATA?, .CONST, .FARDATA and .STACK open. */
static bool is_data_segment(const ModuleSegment *segment)
{
    static const char *const names[] = {"_DATA", "_BSS", "CONST", "FAR_DATA", "STACK", ".data"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (segment->attributes.name && strcmp(segment->attributes.name, names[i]) == 0) {
            return true;
        }
    }
    return false;
}

/* A run of instructions in a data segment gets one warning. */
void check_data_segments(const Module *module, const Trace *trace, Diagnostics *diagnostics)
{
    uint32_t previous = NO_SEGMENT;
    VECTOR_EACH(const TracedRange, range, &trace->ranges) {
        if (range->kind != RANGE_INSTRUCTION || range->segment >= module->segments.count) {
            continue;
        }
        const ModuleSegment *segment = &module->segments.items[range->segment];
        if (range->segment != previous && is_data_segment(segment)) {
            report_warning(diagnostics, WARNING_CODE_IN_DATA, range->at,
                           "this instruction is in the data segment %s; put %s before it",
                           segment->attributes.name,
                           segment->attributes.name[0] == '.' ? "SECTION .text" : ".CODE");
        }
        previous = range->segment;
    }
}

/* The offset of the segment's first byte that is not zero, or its size. */
static uint64_t first_value(const ModuleSegment *segment)
{
    VECTOR_EACH(const Chunk, chunk, &segment->chunks) {
        for (uint32_t i = 0; i < chunk->length; i++) {
            if (chunk->bytes[i]) {
                return (uint64_t)chunk->offset + i;
            }
        }
    }
    return segment->size;
}

/* ML keeps a value in .DATA? and says nothing, but C's start-up code clears the class BSS. */
void check_bss_segments(const Module *module, const Trace *trace, Diagnostics *diagnostics)
{
    for (uint32_t i = 0; i < module->segments.count; i++) {
        const ModuleSegment *segment = &module->segments.items[i];
        const char *name = segment->attributes.name;
        if (!name || (strcmp(name, "_BSS") != 0 && strcmp(name, "FAR_BSS") != 0)) {
            continue;
        }
        const uint64_t offset = first_value(segment);
        VECTOR_EACH(const TracedRange, range, &trace->ranges) {
            if (range->segment == i && (range->kind == RANGE_DATA || range->kind == RANGE_STRING) &&
                offset - range->offset < range->length) {
                report_warning(diagnostics, WARNING_DATA_IN_BSS, range->at,
                               "%s is for uninitialized data, and start-up code may clear this "
                               "value; move it to .DATA, or write ? for it",
                               name);
                break;
            }
        }
    }
}

void check_dos_calls(const Trace *trace, Diagnostics *diagnostics)
{
    VECTOR_EACH(const TracedRange, range, &trace->ranges) {
        if (range->kind == RANGE_INSTRUCTION) {
            check_dos_vector(diagnostics, range, trace_nth_line(trace, range->line).text);
        }
    }
}

bool is_dos_program(const Image *image)
{
    return image->format == FORMAT_EXE || image->start == COM_ORIGIN;
}

static void check_from(const Sector *sector, uint32_t start, const Image *image,
                       Diagnostics *diagnostics)
{
    const bool is_exe = image->format == FORMAT_EXE;
    /* An EXE that starts at offset 100h is meant for EXE2BIN, and will run as a COM file. */
    const bool runs_as_exe =
        is_exe && image->entry.address - (int64_t)image->entry.frame != COM_ORIGIN;
    /* An EXE with no stack may be a driver or a table, which is never started. */
    const bool is_started = !is_exe || image->has_stack;
    Checker checker = {sector, diagnostics, .is_exe = runs_as_exe && is_started};
    const AbstractState entry = dos_entry_state(runs_as_exe);
    if (is_started) {
        check_entry(&checker, start, &entry);
    }
    run_checks(&checker, start, &entry);
}

void check_dos_program(const Image *image, const Trace *traces, uint32_t count,
                       Diagnostics *diagnostics)
{
    const bool is_exe = image->format == FORMAT_EXE;
    const int64_t start = is_exe ? image->entry.address - (int64_t)image->start : 0;
    Sector sector = sector_new(image, traces, count);
    sector.is_dos = true;
    if ((!is_exe || image->has_entry) && item_at(&sector, (uint64_t)start)) {
        check_from(&sector, (uint32_t)start, image, diagnostics);
    }
    sector_free(&sector);
}
