/*
 * Completes the operands that name a variable or a label. Memory gets the segment register that
 * ASSUME says will reach it, and an offset that is an immediate gets a size if nothing states one:
 *
 *     mov al, cursor          ; gets ES: if only ES is assumed to hold the segment of `cursor`
 *     mov [bx], OFFSET x      ; stores a word, if x is in a 16-bit segment
 */
#include "src/lower/addresses.h"

#include "src/expr/known_offsets.h"

static bool report_unreachable(const OperandLowering *op)
{
    const Value *value = op->value;
    const Symbol *place = value->frame ? value->frame : segment_of(value->base)->symbol;
    lowering_fail(op->lowering, operand_location(op),
                  "no segment register is assumed to reach '%s', in '%s'",
                  value->symbol ? value->symbol->name : "the address", place->name);
    if (op->lowering->mode == REPORT) {
        report_note(op->lowering->program->diagnostics, operand_location(op),
                    "load a register and write ASSUME DS:%s, or use an override", place->name);
    }
    return false;
}

/* The variable in "STOS x" only gives the size, which misleads if ES is known not to reach it. */
static void check_string_destination(const OperandLowering *op)
{
    const Value *value = op->value;
    if (!value->segment && segment_of(value->base) &&
        op->context->assumed[register_number(REG_ES)] &&
        !frame_through(op->context, REG_ES, value)) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "this operand is always in ES, which is assumed to hold another segment "
                      "than the variable's");
    }
}

/* Adds a segment override if the default register is not assumed to hold the variable's segment. */
static bool apply_assumptions(const OperandLowering *op)
{
    Lowering *lowering = op->lowering;
    Value *value = op->value;
    Register usual = default_segment(instruction_of(lowering), op->number);
    bool stated = value->segment;
    /* A later GROUP directive may still change which register reaches the variable. */
    mark_unresolved(lowering, lowering->program->parsing_done ? RESOLVED : PROVISIONAL);
    if (usual == REG_ES && op->context->rules.free_string_destination) {
        check_string_destination(op);
        return true;
    }
    if (value->is_offset && value->frame_is_default) {
        value->frame = NULL;
    }
    if (value->frame && has_trait(lowering, TRAIT_IGNORES_SEGMENT)) {
        return true; /* "LEA AX, data:x" counts from `data`, whatever is assumed */
    }
    if (!stated && has_trait(lowering, TRAIT_IGNORES_SEGMENT) &&
        segment_of(value->base) != framing_segment(op->context, value->base)) {
        return true; /* the offset must go with what SEG gives */
    }
    if (!choose_segment_register(op->context, usual, value)) {
        if (value->is_named_address && !has_trait(lowering, TRAIT_IGNORES_SEGMENT)) {
            return report_unreachable(op);
        }
        value->frame = value->frame ? value->frame : natural_frame(op->context, value);
    }
    if (is_flat(value->frame) && !value_has_registers(value) &&
        op->operand->address_width == WIDTH_16) {
        op->operand->address_width = WIDTH_32; /* a 16-bit segment may lie anywhere in FLAT */
    }
    if (value->segment && !stated && !has_trait(lowering, TRAIT_IGNORES_SEGMENT)) {
        op->operand->segment = value->segment;
        lowering->assumed |= (uint8_t)(1U << op->number);
    }
    return true;
}

/* Under --exact, a displacement that no linker can change is as short as its number allows. */
static void shorten_known_offset(const OperandLowering *op)
{
    const Value *value = op->value;
    if (is_plain_offset(op->lowering->program, op->context, value)) {
        const bool is_provisional = value->relax_region || value->resolution != RESOLVED;
        mark_unresolved(op->lowering, is_provisional ? PROVISIONAL : RESOLVED);
        op->operand->relocatable = false;
        op->operand->value = is_provisional && op->lowering->optimistic ? 0 : value->number;
    }
}

/* How many bytes PUSH of a relocatable value pushes, or 0 for the width of the code. */
static uint8_t pushed_size(const OperandLowering *op)
{
    const Value *value = op->value;
    const Width width = width_of_address(value);
    const Segment *here = op->lowering->here.segment;
    if (!op->context->rules.pushes_by_target || here->implicit ||
        here->attributes.use32 != (op->context->machine.width == WIDTH_32)) {
        return width == WIDTH_32 && value->part == PART_OFFSET ? WIDTH_32 : 0;
    }
    if (value->type_stated && value->type->width) {
        return value->type->width;
    }
    if (value->part == PART_OFFSET) {
        return is_flat(value->frame) ? WIDTH_32 : width;
    }
    return value->part == PART_LOW_WORD ? WIDTH_16 : 0;
}

/* In "mov [bx], OFFSET x" nothing states a size, so the offset's own is used. */
static void size_by_offset(const OperandLowering *op)
{
    const Instruction *instruction = instruction_of(op->lowering);
    const Value *value = op->value;
    const Operand *first = &instruction->operands[0];
    if (op->operand->size || op->context->rules.sizes_are_explicit) {
        return;
    }
    Width width = width_of_address(value);
    if (op->number == 0 && instruction->mnemonic == MNEMONIC_PUSH) {
        op->operand->size = pushed_size(op);
    } else if (first->kind == OPERAND_MEMORY && !first->size) {
        static const uint8_t part_sizes[] = {
            [PART_LOW] = 1, [PART_HIGH] = 1, [PART_LOW_WORD] = 2, [PART_SEGMENT] = 2};
        width = width ? width : instruction->machine.width;
        op->operand->size = value->part == PART_OFFSET ? width : part_sizes[value->part];
        op->operand->loose_size = true;
    }
}

/*
 * "mov al, count" in NASM syntax: no address in an ELF program fits a byte, so ld would fail. In
 * MASM syntax it is "mov al, OFFSET count", which ML rejects.
 */
static void check_address_as_byte(const OperandLowering *op)
{
    const Operand *first = instruction_of(op->lowering)->operands;
    const unsigned size = size_of_operand(first);
    const Expression expression = op->source->expression;
    if (op->number != 1 || size != 1 || !segment_of(op->value->base)) {
        return;
    }
    if (op->context->rules.labels_are_numbers &&
        op->lowering->program->settings->format == FORMAT_ELF && expression.count == 1) {
        lowering_warn(op->lowering, WARNING_TRUNCATED, operand_location(op),
                      "a label alone is its address, which does not fit in a byte; for the byte "
                      "stored there, put the label in brackets");
    } else if (op->context->rules.doubts_narrow_addresses && in_declared_segment(op) &&
               expression.count == 2 && expression.terms[1].op == OP_OFFSET) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "OFFSET gives an address, which is wider than a byte; for the byte stored "
                      "there, leave OFFSET out, and for the address's low byte, write LOW OFFSET");
    }
}

bool resolve_addresses(Lowering *lowering)
{
    Instruction *instruction = instruction_of(lowering);
    for (unsigned i = 0; i < instruction->operand_count; i++) {
        OperandLowering op = {lowering, lowering->source->context, &lowering->source->operands[i],
                              i,        &lowering->values[i],      &instruction->operands[i]};
        if (op.operand->kind == OPERAND_MEMORY &&
            (op.value->is_named_address || op.value->is_offset) && !apply_assumptions(&op)) {
            return false;
        }
        if (op.context->rules.exact && op.operand->kind == OPERAND_MEMORY) {
            shorten_known_offset(&op);
        }
        if (op.operand->kind == OPERAND_IMMEDIATE && op.operand->relocatable) {
            size_by_offset(&op);
            check_address_as_byte(&op);
        }
    }
    return true;
}
