/*
 * Deciding what each operand is: a register, memory or an immediate. In Intel's syntax that depends
 * on the type of the value as much as on brackets:
 *
 *     mov ax, count           ; a variable: memory
 *     mov ax, OFFSET count    ; a number: an immediate
 *     mov ax, [bx+count]      ; an address with registers: memory
 *
 * Then addresses.c gives each variable the segment register that ASSUME says will reach it.
 */
#include "src/lower/operands.h"

#include "src/expr/known_offsets.h"
#include "src/lower/addresses.h"
#include "src/lower/branches.h"

/* The type gives the operand's size and, for an indirect jump, says whether it is near or far. */
static void set_memory_type(const OperandLowering *op)
{
    const Type *type = op->value->type;
    Operand *operand = op->operand;
    if (!type) {
        return;
    }
    if (op->value->type_in_doubt && !has_trait(op->lowering, TRAIT_IGNORES_SEGMENT)) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      op->value->is_offset
                          ? "ML gives an OFFSET the size of an address, and may use that one here; "
                            "write PTR, and then the whole address in one pair of brackets"
                          : "the terms of this address differ in size, and MASM may use the other "
                            "one; write PTR, and then the whole address in one pair of brackets");
    }
    if (!type_is_code(type)) {
        operand->size = operand_size_of(type);
        if (type->kind == TYPE_POINTER && has_trait(op->lowering, TRAIT_BRANCH)) {
            operand->distance = type->is_far ? DISTANCE_FAR : DISTANCE_NEAR;
        }
    } else if (has_trait(op->lowering, TRAIT_BRANCH)) {
        /* In "JMP table[BX]", a code label says that the table holds addresses like its own. */
        const Width width = op->value->type_stated ? type->width : width_of_address(op->value);
        operand->distance = distance_of(type);
        operand->size = (uint8_t)(width ? width + (type->kind == TYPE_FAR ? 2 : 0) : 0);
    }
}

/* ML rejects "[BX]" in a flat program, whose data lies above the 64 KiB that BX can reach. */
static void check_flat_address(const OperandLowering *op)
{
    if (op->context->rules.doubts_narrow_addresses && !op->value->segment &&
        is_flat(assumed_frame(op->context, REG_DS)) &&
        !has_trait(op->lowering, TRAIT_IGNORES_SEGMENT)) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "a 16-bit address reaches only the first 64 KiB of a flat program's memory; "
                      "load and use 32-bit registers, as in [EBX+ESI]");
    }
}

bool make_memory(const OperandLowering *op)
{
    const Value *value = op->value;
    Operand *operand = op->operand;
    operand->kind = OPERAND_MEMORY;
    const bool swaps = index_is_base(op->context, value);
    operand->reg = swaps ? value->index : value->reg;
    operand->index = swaps ? value->reg : value->index;
    operand->scale = value->scale;
    operand->segment = value->segment;
    if (!operand->address_width && !value_has_registers(value) &&
        !op->context->rules.sizes_are_explicit) {
        operand->address_width = width_of_address(value);
    }
    if (value->part == PART_SEGMENT && !op->context->rules.labels_are_numbers) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "a segment's name or SEG is a selector, but here it serves as an offset");
    }
    if (op->context->machine.width == WIDTH_32 && register_class(value->reg) == CLASS_WORD) {
        check_flat_address(op);
    }
    set_memory_type(op);
    set_number(op);
    return true;
}

/* Beside a register, a number needs no PTR. So "MOV AX, WORD PTR 6" may well mean memory. */
static void check_typed_number(const OperandLowering *op)
{
    const Operand *first = instruction_of(op->lowering)->operands;
    if (op->number != 1 || first->kind != OPERAND_REGISTER || op->value->base ||
        op->value->bracketed || !in_declared_segment(op)) {
        return;
    }
    const unsigned size = register_size(first->reg);
    if (op->operand->size > size ||
        (op->operand->size == size && op->context->rules.doubts_masm_forms &&
         op->lowering->source->mnemonic == MNEMONIC_MOV)) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "PTR does not make a memory operand: the number itself is used; for "
                      "memory, write DS: before it");
    }
}

void check_typed_absolute(const OperandLowering *op)
{
    const Value *value = op->value;
    if (value->type_stated && !type_is_code(value->type) && !value->bracketed &&
        is_absolute_external(value)) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "PTR does not make memory of an ABS external: the number itself is used; "
                      "for memory, write a segment register before it");
    }
}

static bool make_immediate(const OperandLowering *op)
{
    const Value *value = op->value;
    op->operand->kind = OPERAND_IMMEDIATE;
    if (value->base && is_plain_offset(op->lowering->program, op->context, value)) {
        mark_unresolved(op->lowering, make_plain(op->lowering->program, op->context, op->value));
    }
    if (value->type_stated && !type_is_code(value->type)) {
        op->operand->size = operand_size_of(value->type);
        check_typed_number(op);
        if (op->context->rules.doubts_masm_forms) {
            check_typed_absolute(op); /* ASM286 makes it memory in CS */
        }
    }
    set_number(op);
    return true;
}

static bool is_destination(const OperandLowering *op)
{
    const SourceInstruction *source = op->lowering->source;
    return op->number == 0 && source->operand_count > 1 && source->mnemonic != MNEMONIC_OUT;
}

/*
 * To ASM386 and MASM, "[40h]" is just the number. It is taken as memory where a number would make
 * no sense, and in a source with no SEGMENT, whose author surely means memory.
 */
static bool make_bracketed(const OperandLowering *op)
{
    Lowering *lowering = op->lowering;
    if (!in_declared_segment(op) || is_destination(op) || has_trait(lowering, TRAIT_NEEDS_MEMORY)) {
        return make_memory(op);
    }
    lowering_warn(
        lowering, WARNING_BRACKETED_NUMBER, operand_location(op),
        op->value->segment
            ? "OFFSET makes this a number, in spite of the brackets and the segment register; "
              "for memory, leave OFFSET out"
            : "these brackets do not make a memory operand: the number itself is used; "
              "for memory, write DS:[...], and for a variable, give it a type");
    return make_immediate(op);
}

static bool may_be_immediate(const OperandLowering *op)
{
    return !is_destination(op) && !has_trait(op->lowering, TRAIT_NEEDS_MEMORY) &&
           (op->number || op->lowering->source->mnemonic == MNEMONIC_PUSH);
}

/* To ML 6, "CS:label" is an offset still, though its author most likely means memory. */
static bool make_overridden_label(const OperandLowering *op)
{
    Value *value = op->value;
    lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                  "a code label stands for its offset, even after an override; for memory, "
                  "write WORD PTR or the like, or define it as a variable, with no colon");
    value->frame = value->frame ? value->frame : frame_of_override(op->context, value);
    return make_immediate(op);
}

/* Outside a jump, a code label stands for its offset unless something says that memory is meant. */
static bool make_label_operand(const OperandLowering *op)
{
    Value *value = op->value;
    if (value->segment && value->base && op->context->rules.doubts_overrides &&
        in_declared_segment(op) && may_be_immediate(op)) {
        return make_overridden_label(op);
    }
    if (value->segment || has_trait(op->lowering, TRAIT_NEEDS_MEMORY) ||
        op->context->rules.lax_operands || (value->bracketed && !in_declared_segment(op))) {
        return make_memory(op);
    }
    if (is_destination(op) && !value->bracketed && value->symbol) {
        return lowering_fail(op->lowering, operand_location(op),
                             "'%s' labels code, so it stands for an offset and not for memory; "
                             "put it in brackets, or define it as a variable, with no colon",
                             value->symbol->name);
    }
    const Operand *first = instruction_of(op->lowering)->operands;
    if (op->number == 1 && !value->bracketed && in_declared_segment(op) &&
        first->kind == OPERAND_REGISTER && register_size(first->reg) == 1) {
        lowering_warn(op->lowering, WARNING_LAX, operand_location(op),
                      "a code label stands for its offset; for the byte there, write BYTE PTR, "
                      "or define it as a variable, with no colon");
    }
    if (!value->frame) {
        value->frame = natural_frame(op->context, value);
    }
    return value->bracketed ? make_bracketed(op) : make_immediate(op);
}

/* In "MOV DX, CS:OFFSET x" the override only picks the frame, wherever a number can stand. */
static bool is_overridden_offset(const OperandLowering *op)
{
    const Value *value = op->value;
    return value->is_offset && value->segment && !value_has_registers(value) &&
           !value->is_named_address && may_be_immediate(op);
}

/* The operand of anything but a jump or a call. */
static bool make_data_operand(const OperandLowering *op)
{
    const Value *value = op->value;
    if (value->kind == VALUE_NUMBER && value->base && value->part == PART_OFFSET &&
        op->lowering->source->mnemonic == MNEMONIC_LEA && !op->context->rules.labels_are_numbers) {
        return make_memory(op); /* "LEA SI, OFFSET x" says the same thing twice */
    }
    bool is_distance = value->subtracted_base && !value_has_registers(value) && !value->segment &&
                       !op->context->rules.labels_are_numbers;
    if (value->kind == VALUE_NUMBER || is_distance || is_overridden_offset(op)) {
        return value->bracketed ? make_bracketed(op) : make_immediate(op);
    }
    if (type_is_code(value->type) && !value_has_registers(value)) {
        return make_label_operand(op);
    }
    return make_memory(op);
}

bool evaluate_operand(const OperandLowering *op, Expression expression, Value *value)
{
    Lowering *lowering = op->lowering;
    bool found = evaluate(lowering->program, op->context, expression, lowering->mode, value);
    mark_unresolved(lowering, value->resolution);
    if (!found) {
        return false;
    }
    lowering->has_warning |= value->has_warning;
    if (value->bare_registers && value->segment && has_trait(lowering, TRAIT_FAR)) {
        return lowering_fail(
            lowering, expression.at,
            "a far target cannot be in registers: push the segment and the offset "
            "and write RETF, or go through a pointer in memory, as in DWORD PTR ES:[BX]");
    }
    if (value->bare_registers) {
        return lowering_fail(
            lowering, expression.at,
            value->segment ? "the registers of an address go in brackets, as in ES:[DI]"
                           : "the registers of an address go in brackets, as in [BX+2]; to "
                             "calculate a value, use an instruction such as ADD, IMUL or LEA");
    }
    return value->kind <= VALUE_REGISTER ||
           value_to_number(lowering->program, expression.at, lowering->mode, value);
}

static bool lower_operand(const OperandLowering *op, bool is_branch)
{
    Expression expression = op->source->expression;
    op->value->is_named_address = op->value->is_offset = false;
    if (expression.count == 1 && expression.terms->op == OP_REGISTER) {
        op->operand->reg = expression.terms->as.reg;
        return true;
    }
    if (!evaluate_operand(op, expression, op->value)) {
        return false;
    }
    if (op->value->kind == VALUE_REGISTER) {
        op->operand->reg = op->value->reg;
        return true;
    }
    return is_branch ? make_branch_operand(op) : make_data_operand(op);
}

bool lower_operands(Lowering *lowering)
{
    const SourceInstruction *source = lowering->source;
    Instruction *instruction = instruction_of(lowering);
    if (source->is_pointer) {
        instruction->operand_count = 1;
        return lower_pointer(lowering) && resolve_addresses(lowering);
    }
    bool is_branch = has_trait(lowering, TRAIT_BRANCH);
    bool names_an_address = false; /* "data:[BX]" does, and needs no fixup */
    instruction->operand_count = source->operand_count;
    for (unsigned i = 0; i < source->operand_count; i++) {
        OperandLowering op = start_operand(lowering, i);
        if (!lower_operand(&op, is_branch)) {
            return false;
        }
        names_an_address |= op.value->is_named_address;
    }
    return !(lowering->relocatable || names_an_address) || resolve_addresses(lowering);
}
