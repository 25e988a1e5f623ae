/*
 * .8086 to .686P, .8087 to .387, USE16 and USE32. They set the Machine in the Context, against
 * which the encoder checks each instruction that follows.
 */
#include "grammar/masm/directives/settings/cpu.h"

#include "grammar/masm/directives/segments/segments.h"
#include "grammar/masm/macro/text/predefined.h"

/* A processor directive's variant is a Cpu with these flags. */
enum { PRIVILEGED = 1 << 6, CPU_MASK = PRIVILEGED - 1 };

/*
 * The value of @Cpu. Bits 0 to 6 are the processors from the 8086 on; bit 7 is privileged mode;
 * bits 8, 10 and 11 are the 8087, 287 and 387. Each chip sets the bits of its predecessors too.
 */
static int64_t processor_bits(const Context *context)
{
    static const uint16_t fpu_bits[] = {[FPU_8087] = 0x100, [FPU_287] = 0x500, [FPU_387] = 0xD00};
    const Machine *machine = &context->machine;
    if (!context->cpu_stated) {
        return 1 | fpu_bits[FPU_8087];
    }
    return processors[machine->cpu].masm_bits | (machine->privileged ? 0x80 : 0) |
           fpu_bits[machine->fpu];
}

static void require_32_bit_processor(Masm *masm, Machine *machine, Location at)
{
    machine->cpu = cpu_capped(CPU_386, machine->ceiling);
    if (at == NOWHERE) {
        return;
    }
    if (cpu_has(machine->cpu, FEATURE_32_BIT)) {
        masm_error(masm, at, "32-bit code needs the 80386: write .386 before this");
    } else {
        masm_error(masm, at, "32-bit code needs the 80386, and --cpu allows only the %s",
                   processors[machine->cpu].name);
    }
}

void masm_set_width(Masm *masm, Width width, Location at)
{
    Context *context = program_change_context(masm->program);
    Machine *machine = &context->machine;
    if (width == WIDTH_32 && !cpu_has(machine->cpu, FEATURE_32_BIT)) {
        require_32_bit_processor(masm, machine, at);
    }
    machine->width = width;
    context->generates_8086_only = masm->pass.dialect.cautious_by_default && !context->cpu_stated &&
                                   width == WIDTH_16 && context->segment &&
                                   !context->segment->implicit;
    machine->waits_first = !cpu_has(machine->cpu, FEATURE_WAITS_FOR_FPU) ||
                           (context->generates_8086_only && !masm->pass.cpu.fpu_stated);
    masm_predefine_number(masm, "@WordSize", width);
    masm_predefine_number(masm, "@Cpu", processor_bits(context));
}

void masm_set_processor(Masm *masm, Cpu cpu, Location at)
{
    const Pass *pass = &masm->pass;
    Context *context = program_change_context(masm->program);
    context->directive_cpu = cpu;
    context->cpu_stated = true;
    context->machine.cpu = cpu_capped(cpu, context->machine.ceiling);
    if (!pass->cpu.fpu_stated || context->machine.fpu == FPU_NONE ||
        context->machine.fpu < processors[cpu].fpu) {
        context->machine.fpu = processors[cpu].fpu;
    }
    masm_set_width(masm, context->machine.width, at);
}

/* In MASM, a .386 that comes before any .MODEL makes segments 32-bit by default. */
static void choose_processor(Masm *masm, const Statement *statement)
{
    Pass *pass = &masm->pass;
    Cpu cpu = (Cpu)(statement->directive->variant & CPU_MASK);
    program_change_context(masm->program)->machine.privileged =
        statement->directive->variant & PRIVILEGED;
    if (pass->dialect.default_width == WIDTH_BY_PROCESSOR && !masm->model &&
        !pass->segments.width_by_option &&
        !(pass->dialect.widens_only_outside && pass->segments.outer.count)) {
        pass->segments.default_width = cpu_has(cpu, FEATURE_32_BIT) ? WIDTH_32 : WIDTH_UNSTATED;
    }
    masm_set_processor(masm, cpu, statement->at);
}

static void choose_coprocessor(Masm *masm, const Statement *statement)
{
    Context *context = program_change_context(masm->program);
    context->machine.fpu = (Fpu)statement->directive->variant;
    masm->pass.cpu.fpu_stated = context->machine.fpu > FPU_8087;
    masm_set_width(masm, context->machine.width, statement->at);
}

static void choose_width(Masm *masm, const Statement *statement)
{
    masm_set_width(masm, (Width)statement->directive->variant, statement->at);
}

#define PROCESSOR(name, variant)                                                                   \
    {                                                                                              \
        name, NO_OPERAND, choose_processor, variant, ANYWHERE, NULL                                \
    }
#define COPROCESSOR(name, fpu)                                                                     \
    {                                                                                              \
        name, NO_OPERAND, choose_coprocessor, fpu, ANYWHERE, NULL                                  \
    }

const Directive masm_processor_directives[] = {
    PROCESSOR(".8086", CPU_8086),
    PROCESSOR(".186", CPU_186),
    PROCESSOR(".286", CPU_286),
    PROCESSOR(".286C", CPU_286),
    PROCESSOR(".286P", CPU_286 | PRIVILEGED),
    PROCESSOR(".386", CPU_386),
    PROCESSOR(".386C", CPU_386),
    PROCESSOR(".386P", CPU_386 | PRIVILEGED),
    PROCESSOR(".486", CPU_486),
    PROCESSOR(".486P", CPU_486 | PRIVILEGED),
    PROCESSOR(".586", CPU_586),
    PROCESSOR(".586P", CPU_586 | PRIVILEGED),
    PROCESSOR(".686", CPU_686),
    PROCESSOR(".686P", CPU_686 | PRIVILEGED),
    COPROCESSOR(".NO87", FPU_NONE),
    COPROCESSOR(".8087", FPU_8087),
    COPROCESSOR(".287", FPU_287),
    COPROCESSOR(".387", FPU_387),
    {"USE16", NO_OPERAND, choose_width, WIDTH_16, 0, NULL},
    {"USE32", NO_OPERAND, choose_width, WIDTH_32, 0, NULL},
    END_OF_DIRECTIVES,
};
