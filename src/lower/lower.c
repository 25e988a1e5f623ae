/*
 * Lowering one statement: evaluate its operands (operands.c), then call the encoder. Most
 * statements become one machine instruction. Three kinds of branch become two:
 *
 *     jz   distant      before the 80386      jnz $+5 / jmp distant
 *     call far_proc     in its own segment    push cs / call near
 *     jmp  later        under MASM 5's rules  jmp short later / nop
 */
#include "src/lower/lower.h"

#include "encoding/mnemonic.h"
#include "src/lower/compat.h"
#include "src/lower/diagnose.h"
#include "src/lower/exact/forms.h"
#include "src/lower/exact/frames.h"
#include "src/lower/exact/inexact.h"
#include "src/lower/exact/originals.h"
#include "src/lower/exact/sizes.h"
#include "src/lower/operands.h"
#include "src/support/wrapping.h"

bool lowering_fail(const Lowering *lowering, Location at, const char *format, ...)
{
    if (lowering->mode == REPORT) {
        va_list arguments;
        va_start(arguments, format);
        report_verror(lowering->program->diagnostics, at, format, arguments);
        va_end(arguments);
    }
    return false;
}

void lowering_warn(Lowering *lowering, Warning warning, Location at, const char *message)
{
    lowering->has_warning = true;
    if (lowering->mode == REPORT) {
        report_warning(lowering->program->diagnostics, warning, at, "%s", message);
    }
}

static bool encode_one(MachineInstruction *out)
{
    return encode(&out->instruction, &out->encoding);
}

static MachineInstruction bare_instruction(const Lowering *lowering, Mnemonic mnemonic, Cause cause)
{
    Machine machine = lowering->source->context->machine;
    return (MachineInstruction){.instruction = {.mnemonic = mnemonic, .machine = machine},
                                .cause = cause};
}

/* Puts an encoded instruction before the main one, whose target is then that much nearer. */
static bool encode_after(Lowering *lowering, const MachineInstruction *first)
{
    MachineInstruction *main = &lowering->output[1];
    *main = lowering->output[0];
    if (main->instruction.operands[0].kind == OPERAND_TARGET) {
        Operand *target = &main->instruction.operands[0];
        target->value = wrapping_subtract(target->value, first->encoding.length);
    }
    lowering->output[0] = *first;
    lowering->output_count = 2;
    lowering->main_index = 1;
    return encode_one(main);
}

static bool encode_pushed_segment(Lowering *lowering)
{
    MachineInstruction push = bare_instruction(lowering, MNEMONIC_PUSH, CAUSE_PUSHED_SEGMENT);
    push.instruction.operand_count = 1;
    push.instruction.operands[0] = (Operand){.kind = OPERAND_REGISTER, .reg = REG_CS};
    return encode_one(&push) && encode_after(lowering, &push);
}

/* A Jcc has no far form, nor a near one before the 80386, so its opposite jumps over a JMP. */
static bool encode_over_jump(Lowering *lowering, Mnemonic opposite)
{
    MachineInstruction skip = bare_instruction(lowering, opposite, CAUSE_OPPOSITE_JUMP);
    skip.instruction.operand_count = 1;
    skip.instruction.operands[0] = (Operand){.kind = OPERAND_TARGET, .distance = DISTANCE_SHORT};
    MachineInstruction *jump = &lowering->output[0];
    jump->instruction.mnemonic = MNEMONIC_JMP;
    if (jump->instruction.operands[0].kind == OPERAND_TARGET) {
        jump->instruction.operands[0].distance = DISTANCE_NEAR;
    }
    jump->cause = CAUSE_ONWARD_JUMP;
    if (!encode_one(&skip) || !encode_after(lowering, &skip)) {
        return false;
    }
    MachineInstruction *output = lowering->output;
    output[0].instruction.operands[0].value = output[0].encoding.length + output[1].encoding.length;
    return encode_one(&output[0]);
}

/* Uses one Jcc if the processor has a form with enough range, and otherwise two jumps. */
static bool encode_conditional_jump(Lowering *lowering, Mnemonic opposite)
{
    const Context *context = lowering->source->context;
    MachineInstruction *out = &lowering->output[0];
    Operand *target = &out->instruction.operands[0];
    const bool lacks_near_form =
        context->generates_8086_only || out->instruction.machine.cpu < CPU_386;
    if (target->distance == DISTANCE_NEAR && lacks_near_form && context->rules.far_conditions &&
        !context->rules.no_long_conditions) {
        return encode_over_jump(lowering, opposite);
    }
    if (target->distance != DISTANCE_UNSTATED) {
        return encode_one(out);
    }
    if (context->generates_8086_only) {
        out->instruction.machine.cpu = CPU_8086;
    }
    if (target->relocatable && context->rules.short_external_jumps &&
        !cpu_has(out->instruction.machine.cpu, FEATURE_32_BIT)) {
        target->distance = DISTANCE_SHORT; /* the linker checks the distance */
    }
    if (encode_one(out)) {
        return true;
    }
    return out->encoding.error.kind == ENCODE_ERROR_BRANCH_RANGE && !target->distance &&
           !context->rules.no_long_conditions &&
           !cpu_has(out->instruction.machine.cpu, FEATURE_32_BIT) &&
           encode_over_jump(lowering, opposite);
}

/*
 * MASM 5 reserved three bytes for a forward JMP in pass one, and filled the spare one with a NOP.
 */
static bool needs_nop_padding(const Lowering *lowering)
{
    const SourceInstruction *source = lowering->source;
    const MachineInstruction *out = &lowering->output[0];
    return source->context->rules.padded_jumps && source->has_forward_ref &&
           source->mnemonic == MNEMONIC_JMP && out->instruction.machine.width == WIDTH_16 &&
           out->instruction.operands[0].distance == DISTANCE_UNSTATED &&
           out->encoding.fields[0].size == 1;
}

static void add_nop(Lowering *lowering)
{
    MachineInstruction *nop = &lowering->output[lowering->output_count++];
    *nop = bare_instruction(lowering, MNEMONIC_NOP, CAUSE_KEPT_LENGTH);
    encode_one(nop);
}

static COLD void pad_to_original_size(Lowering *lowering)
{
    if (needs_nop_for_wait(lowering)) {
        MachineInstruction nop = bare_instruction(lowering, MNEMONIC_NOP, CAUSE_NO_WAIT);
        encode_one(&nop);
        encode_after(lowering, &nop);
        lowering->length++;
    }
    const uint8_t length = original_size(lowering).length;
    for (; lowering->length < length && lowering->output_count < MAX_OUTPUT; lowering->length++) {
        add_nop(lowering);
    }
}

/* MASM 5 writes a fixup even for a near branch within a segment. It links to the same bytes. */
static COLD void leave_distance_to_linker(Lowering *lowering)
{
    MachineInstruction *main = &lowering->output[lowering->main_index];
    Operand *target = &main->instruction.operands[0];
    if (exact_original(lowering->source->context)->fixes_near_branches &&
        lowering->program->settings->format == FORMAT_OMF && main->instruction.operand_count &&
        target->kind == OPERAND_TARGET && main->encoding.fields[0].size > 1 &&
        lowering->values[0].base) {
        target->relocatable = lowering->relocatable = true;
        target->value = 0;
        encode_one(main);
    }
}

static bool encode_branch(Lowering *lowering)
{
    Mnemonic opposite = mnemonic_info(lowering->source->mnemonic)->opposite;
    if (lowering->pushes_segment) {
        return encode_pushed_segment(lowering);
    }
    if (opposite != MNEMONIC_NONE) {
        return encode_conditional_jump(lowering, opposite);
    }
    if (!encode_one(&lowering->output[0])) {
        return false;
    }
    if (needs_nop_padding(lowering)) {
        add_nop(lowering);
    }
    return true;
}

static bool encode_output(Lowering *lowering)
{
    MachineInstruction *out = &lowering->output[0];
    if (out->instruction.operand_count && out->instruction.operands[0].kind == OPERAND_TARGET) {
        return encode_branch(lowering);
    }
    if (out->instruction.operand_count == 1 &&
        out->instruction.operands[0].kind == OPERAND_POINTER) {
        const Mnemonic opposite = mnemonic_info(lowering->source->mnemonic)->opposite;
        if (opposite != MNEMONIC_NONE && lowering->source->context->rules.far_conditions) {
            return encode_over_jump(lowering, opposite);
        }
    }
    return encode_one(out) || encode_with_fallbacks(lowering);
}

/*
 * For "mov ax,[bx+later]", pass one fails here silently, as `later` is undefined. Relaxation and
 * pass two come back when it is known, and get 8B 87 with a relocatable displacement.
 */
bool lower_instruction(Lowering *lowering)
{
    const SourceInstruction *source = lowering->source;
    MachineInstruction *out = &lowering->output[0];
    out->instruction.mnemonic = source->mnemonic;
    out->instruction.prefixes = source->prefixes;
    out->instruction.machine = source->context->machine;
    /* These are read even of an instruction that has fewer operands. */
    out->instruction.operands[0].kind = OPERAND_REGISTER;
    out->instruction.operands[0].reg = out->instruction.operands[1].reg = REG_NONE;
    out->cause = CAUSE_AS_WRITTEN;
    lowering->output_count = 1;
    lowering->main_index = lowering->length = lowering->assumed = 0;
    lowering->resolution = RESOLVED;
    lowering->relocatable = lowering->has_warning = false;
    lowering->refused = lowering->pushes_segment = false;
    if (!lower_operands(lowering)) {
        return false;
    }
    if (source->keeps_original_size) {
        out->cause = choose_original_form(lowering, &out->instruction);
        if (source->context->rules.exact) {
            choose_original_frames(lowering);
            choose_string_size(lowering);
        }
    }
    if (!encode_output(lowering)) {
        return report_encode_error(lowering);
    }
    lowering->length = out->encoding.length;
    if (lowering->output_count > 1) {
        lowering->length += out[1].encoding.length;
    }
    if (source->keeps_original_size) {
        pad_to_original_size(lowering);
        leave_distance_to_linker(lowering);
        if (source->context->rules.exact) {
            warn_if_inexact(lowering);
        }
    }
    if (out->encoding.tolerated.kind) {
        warn_of_tolerated(lowering, out);
    }
    if (out->encoding.narrow_iret) {
        lowering_warn(lowering, WARNING_IRET_WIDTH, source->at,
                      "IRET is the 16-bit form, even in 32-bit code; write IRETD, or IRETW if "
                      "16 bits are meant");
    }
    return true;
}
