/*
 * Pass one's half of code generation. Each statement is encoded as soon as it is parsed. If its
 * bytes are final, they join the segment's fixed bytes and the statement is forgotten. Otherwise it
 * is copied into a fragment, for relaxation and pass two to encode again.
 *
 * A statement with an error or a warning also becomes a fragment, so that pass two is the one place
 * that reports them.
 */
#include "src/ir/build.h"

#include "encoding/mnemonic.h"
#include "src/expr/equates.h"
#include "src/ir/trace_builder.h"
#include "src/lower/data.h"
#include "src/lower/exact/faults.h"
#include "src/lower/exact/forward.h"
#include "src/lower/exact/originals.h"
#include "src/lower/exact/sizes.h"
#include "src/lower/lower.h"
#include "src/support/limits.h"

/* For an instruction with a forward reference. They matter only to speculation. */
enum { GUESSED_JUMP_LENGTH = SHORT_JUMP_LENGTH, GUESSED_LENGTH = 3 };

Fragment *add_fragment(Program *program, FragmentKind kind, int64_t size, bool size_is_final,
                       Location at)
{
    Segment *segment = program_segment(program);
    Position here = segment_end(segment);
    Fragment fragment = {
        .total = position_address(here) - here.offset + size,
        .offset = here.offset,
        .relax_region = position_relax_region(here) + !size_is_final,
        .at = at,
        .kind = kind,
        .size_is_final = size_is_final,
    };
    if (++program->fragment_count == LIMIT_FRAGMENTS) {
        report_fatal(program->diagnostics, at,
                     "the jumps, addresses and gaps of this source pass the limit of %d",
                     LIMIT_FRAGMENTS);
    }
    *VECTOR_ADD(&segment->fragments) = fragment;
    return VECTOR_LAST(&segment->fragments);
}

void add_bytes(Program *program, const void *bytes, size_t length, Location at)
{
    Buffer *fixed = &program_segment(program)->bytes;
    size_t limit =
        program->settings->format == FORMAT_BIN || program->settings->format == FORMAT_EXE
            ? LIMIT_IMAGE_BYTES
            : 2 * (size_t)LIMIT_IMAGE_BYTES;
    program->fixed_bytes += length;
    if (program->fixed_bytes > limit) {
        report_fatal(program->diagnostics, at, "the output is larger than the limit of %zu MiB",
                     limit >> 20);
        return;
    }
    buffer_add(fixed, bytes, length);
}

/*
 * The same for the first `length` bytes of a small array. Its size is a constant, so copying all of
 * it takes a few instructions and no call.
 */
static inline void add_from_array(Program *program, Segment *segment, const uint8_t *array,
                                  size_t array_size, size_t length, Location at)
{
    Buffer *fixed = &segment->bytes;
    if (fixed->capacity - fixed->length <= array_size ||
        program->fixed_bytes > LIMIT_IMAGE_BYTES / 2) {
        add_bytes(program, array, length, at);
        return;
    }
    memcpy(fixed->bytes + fixed->length, array, array_size);
    fixed->length += length;
    program->fixed_bytes += length;
}

/* Copies an instruction out of the parser's buffers, which the next line reuses. */
static NOT_INLINED FLATTENED SourceInstruction *
keep_instruction(Program *program, const SourceInstruction *instruction)
{
    SourceInstruction *kept = arena_copy(&program->arena, instruction, sizeof *instruction);
    kept->context = program_keep_context(program);
    kept->operands = arena_copy(&program->arena, instruction->operands,
                                instruction->operand_count * sizeof(SourceOperand));
    for (unsigned i = 0; i < kept->operand_count; i++) {
        kept->operands[i].expression = expression_keep(program, kept->operands[i].expression);
    }
    return kept;
}

static uint8_t guess_length(const SourceInstruction *instruction)
{
    bool is_jump = mnemonic_info(instruction->mnemonic)->traits & TRAIT_BRANCH;
    return is_jump && instruction->mnemonic != MNEMONIC_CALL ? GUESSED_JUMP_LENGTH : GUESSED_LENGTH;
}

/*
 * Whether a jump may go to a label plus a number, which src/layout/counted_distances.c looks for
 * among the fragments. The common "jmp $+2" spans only itself.
 */
static bool may_be_counted(const Lowering *lowering)
{
    const Instruction *instruction = &lowering->output[0].instruction;
    if (!instruction->operand_count || instruction->operands[0].kind != OPERAND_TARGET) {
        return false;
    }
    const Expression target = lowering->source->operands[0].expression;
    return (target.count > 2 || named_equate(target.terms)) &&
           (instruction->operands[0].value != lowering->length ||
            lowering->length > SHORT_JUMP_LENGTH);
}

/* Whether a hard-coded distance may yet give the instruction another size. */
static bool may_be_resized(const Lowering *lowering, SourceInstruction *instruction, bool encoded)
{
    const bool is_forward = mark_forward_operands(lowering->program, instruction);
    return instruction->context->rules.keeps_counted_sizes &&
           (is_forward || (encoded && original_size(lowering).length != lowering->length));
}

static COLD void read_as_original(Program *program, SourceInstruction *instruction)
{
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        Expression *operand = &instruction->operands[i].expression;
        *operand = operand_as_misread(program, *operand);
    }
    mark_forward_operands(program, instruction);
    instruction->keeps_original_size = true;
}

/*
 * "mov ax,bx" becomes two fixed bytes here. "jz later" cannot be encoded yet, so it becomes a
 * variable-size fragment. "mov ax,[earlier]" has a final size but needs a fixup, so it becomes a
 * fixed-size one.
 */
void add_instruction(Program *program, SourceInstruction *instruction)
{
    Lowering lowering;
    lowering_start(&lowering, program, instruction, program_here(program));
    instruction->context = program->context;
    instruction->has_forward_ref = false;
    lowering.here.segment->is_code = true;
    lowering.here.segment->code_widths |= (uint8_t)program->context->machine.width;

    if (program->context->rules.exact) {
        read_as_original(program, instruction);
    }
    bool encoded = lower_instruction(&lowering);
    bool size_is_final = encoded && lowering.resolution == RESOLVED;
    if (program->lists_instructions && may_be_resized(&lowering, instruction, encoded)) {
        size_is_final = false;
    }
    bool bytes_are_final =
        size_is_final && !lowering.relocatable && !lowering.has_warning &&
        !(instruction->keeps_original_size && has_forward_operand(instruction)) &&
        !may_be_counted(&lowering);
    instruction->has_forward_ref = lowering.resolution == FORWARD_REF;
    SourceInstruction *kept = !bytes_are_final || is_lowered_again(program, &lowering)
                                  ? keep_instruction(program, instruction)
                                  : NULL;
    if (bytes_are_final) {
        for (const MachineInstruction *each = lowering.output;
             each < lowering.output + lowering.output_count; each++) {
            add_from_array(program, lowering.here.segment, each->encoding.bytes, MAX_ENCODED,
                           each->encoding.length, instruction->at);
        }
    } else {
        uint8_t length = encoded ? lowering.length : guess_length(instruction);
        Fragment *fragment =
            add_fragment(program, FRAGMENT_INSTRUCTION, length, size_is_final, instruction->at);
        fragment->as.instruction = kept;
        fragment->length = length;
    }
    if (program->records_instructions) {
        record_instruction(program, &lowering, kept);
    }
}

static SourceDatum *keep_datum(Program *program, SourceDatum source)
{
    source.expression = expression_keep(program, source.expression);
    source.context = program_keep_context(program);
    return arena_copy(&program->arena, &source, sizeof source);
}

/* A datum's size is stated, so its fragment never takes part in relaxation. */
void add_datum(Program *program, Expression expression, unsigned size, DatumForm form)
{
    Segment *segment = program_segment(program);
    SourceDatum source = {program->context, expression, (uint8_t)size, form};
    Datum datum;
    if (datum_encode(program, &source, SILENT, &datum) && datum.value.resolution == RESOLVED &&
        !value_is_relocatable(&datum.value) && !datum.has_warning) {
        add_from_array(program, segment, datum.bytes, sizeof datum.bytes, size, expression.at);
        return;
    }
    SourceDatum *kept = keep_datum(program, source);
    add_fragment(program, FRAGMENT_DATUM, size, true, expression.at)->as.datum = kept;
}

void add_reserved(Program *program, uint64_t length, Location at)
{
    Repetition *repetition = ARENA_NEW(&program->arena, Repetition);
    *repetition = (Repetition){.count = 1, .unit = length};
    add_fragment(program, FRAGMENT_REPETITION, repetition_size(repetition), true, at)
        ->as.repetition = repetition;
}

void zero_reserved(Program *program, Position start)
{
    for (uint32_t i = start.fragments; i < start.segment->fragments.count; i++) {
        const Fragment *fragment = &start.segment->fragments.items[i];
        Repetition *space = fragment->kind == FRAGMENT_REPETITION ? fragment->as.repetition : NULL;
        if (space && !space->pattern && !space->count_expression.count && space->unit) {
            *space = (Repetition){.count = repetition_size(space), .unit = 1};
            space->pattern = arena_allocate(&program->arena, 1);
        }
    }
}

static void trace_padding(Program *program, Position start, Location at)
{
    if (program->trace) {
        trace_range(program, RANGE_PADDING, start, at);
    }
}

void add_alignment(Program *program, uint32_t boundary, int fill, Location at)
{
    Position here = program_here(program);
    Alignment *alignment = ARENA_NEW(&program->arena, Alignment);
    *alignment = (Alignment){program->context->machine, boundary, (int16_t)fill};
    if (program->context->generates_8086_only) {
        alignment->machine.cpu = CPU_8086;
    }
    const Original *original = exact_original(program->context);
    alignment->machine.style = original->style ? original->style : alignment->machine.style;
    if (original->skips_after_dup && here.segment == program->dup_end.segment &&
        here.fragments == program->dup_end.fragments && here.offset == program->dup_end.offset) {
        alignment->fill = FILL_NOTHING;
    }
    int64_t size = alignment_size(alignment, position_address(here));
    add_fragment(program, FRAGMENT_ALIGN, size, position_relax_region(here) == 0, at)
        ->as.alignment = alignment;
    trace_padding(program, here, at);
}

/* An ORG is a fragment whose size is the distance to its operand, and so may be negative. */
bool origin_distance(Program *program, const SourceDatum *origin, Position here,
                     DiagnosticMode mode, Value *distance)
{
    if (!evaluate(program, origin->context, origin->expression, mode, distance)) {
        return false;
    }
    bool is_in_segment = distance->base == here.segment->symbol && distance->weight == 1 &&
                         !distance->subtracted_base && distance->part == PART_OFFSET;
    if (!is_in_segment &&
        !evaluate_number(program, origin->context, origin->expression, mode, distance)) {
        return false;
    }
    if (distance->number < 0 || distance->number > SEGMENT_LIMIT) {
        if (mode == REPORT) {
            report_error(program->diagnostics, origin->expression.at,
                         "ORG needs an offset from 0 to 4 GiB, not %lld",
                         (long long)distance->number);
        }
        return false;
    }
    if (distance->resolution == RESOLVED && distance->relax_region != position_relax_region(here)) {
        distance->resolution = PROVISIONAL;
    }
    distance->number -= position_address(here);
    return true;
}

void add_origin(Program *program, Expression address)
{
    Position here = program_here(program);
    SourceDatum *origin = keep_datum(program, (SourceDatum){.expression = address});
    Value distance;
    bool found = origin_distance(program, origin, here, SILENT, &distance);
    add_fragment(program, FRAGMENT_ORG, found ? distance.number : 0,
                 found && distance.resolution == RESOLVED, address.at)
        ->as.datum = origin;
    trace_padding(program, here, address.at);
}
