/*
 * Writes the message for each Reason that the encoder gives, and a hint if there is a known fix:
 *
 *     operand size not specified for the memory operand: it could be a byte, a word or a dword
 *     write the size that is meant before it: BYTE PTR, WORD PTR or DWORD PTR
 *
 * The encoder records only the reason and the operand, to stay fast. To learn more, such as which
 * processor would do, these functions encode the instruction again with the obstacle removed.
 */
#include "encoding/messages/encode_error.h"

#include "encoding/encoder/encode_form.h"
#include "encoding/encoder/modrm.h"
#include "encoding/messages/operand_fixes.h"
#include "encoding/messages/operand_mismatch.h"
#include "encoding/messages/terms.h"
#include "encoding/range.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    const Instruction *instruction;
    const char *name;  /* of the mnemonic */
    unsigned position; /* of the operand that is wrong */
    const Operand *operand;
    const SyntaxWords *words;
    Buffer *cause;
    Buffer *fix;
} ErrorContext;

/* The encoding with everything allowed. Its form is NULL if there is still none. */
static Encoding encode_unrestricted(Instruction instruction)
{
    instruction.machine.cpu = CPU_ANY;
    instruction.machine.ceiling = CPU_NONE;
    instruction.machine.fpu = FPU_387;
    instruction.machine.privileged = true;
    instruction.machine.tolerant = false;
    instruction.prefixes.flags = 0;
    Encoding encoding;
    encode(&instruction, &encoding);
    return encoding;
}

static void no_form(const ErrorContext *context)
{
    describe_operand_mismatch(context->instruction, context->words, context->cause, context->fix);
}

static void stated_distance(const ErrorContext *context)
{
    static const char *const distances[] = {"near", "short", "near", "far"};
    const Operand *operand = context->operand;
    if (operand->kind == OPERAND_TARGET) {
        buffer_printf(context->cause, "%s has no %s form%s", context->name,
                      distances[operand->distance],
                      operand->distance == DISTANCE_FAR ? " for a label" : "");
        buffer_printf(context->fix, operand->distance == DISTANCE_SHORT
                                        ? "leave SHORT out"
                                        : "jump to a nearby JMP instead, which has no such limit");
    } else {
        buffer_printf(context->cause, "%s cannot be %s with an operand of this kind and size",
                      context->name, distances[operand->distance]);
    }
}

static void stated_size(const ErrorContext *context)
{
    const char *size = size_name(context->operand->size);
    buffer_printf(context->cause, "operand sizes differ: this %s cannot take a value that is a %s",
                  context->name, size ? size : "structure");
    buffer_printf(context->fix, "state no size for the value");
}

static void width_prefix(const ErrorContext *context)
{
    buffer_printf(context->cause, "the size prefix contradicts the size that this %s has",
                  context->name);
    buffer_printf(context->fix, "leave the prefix out: it is added where it is needed");
}

/* Encodes the instruction with a value of zero, to find the field that the real one overflows. */
static void out_of_range(const ErrorContext *context)
{
    Instruction zeroed = *context->instruction;
    for (unsigned i = context->position; i < zeroed.operand_count; i++) {
        zeroed.operands[i].value = 0;
        zeroed.operands[i].min_field_size = 1;
    }
    const Form *form = encode_unrestricted(zeroed).form;
    const FormOperand *slot = form ? &form->slots[context->position] : NULL;
    const char *field = "its field";
    if (slot && slot->role == ROLE_ESCAPE) {
        field = "six bits";
    } else if (slot && slot->role == ROLE_EXTENDED && context->operand->size == 1) {
        field = "a sign-extended byte (-128 to 127)";
    } else if (slot) {
        static const char *const fields[] = {[1] = "a byte", [2] = "a word", [4] = "a dword"};
        field = fields[slot->role == ROLE_EXTENDED ? form->size : slot->size];
    }
    buffer_printf(context->cause, "the value %" PRId64 " (", context->operand->value);
    add_number(context->cause, context->operand->value);
    buffer_printf(context->cause, ") is out of range: it does not fit in %s", field);
    if (form && form->width == WIDTH_16 && context->instruction->operand_count == 1 &&
        context->words->wide_operand) {
        buffer_printf(context->fix, "for 32 bits, write %s %s", context->name,
                      context->words->wide_operand);
    }
}

static const char *article(const char *name)
{
    return strchr("8AI", *name) ? "an" : "a";
}

/* "BSWAP needs an 80486", or "this form of MOV needs a Pentium" if the other forms do not. */
static void add_need(const ErrorContext *context, Cpu have, const char *needed)
{
    const MnemonicInfo *info = &table_mnemonics[context->instruction->mnemonic];
    bool is_new = info->cpu > have || info->traits & TRAIT_LATER;
    buffer_printf(context->cause, "%s%s needs %s %s", is_new ? "" : "this form of ",
                  *context->name ? context->name : "prefix", article(needed), needed);
}

static void beyond_ceiling(const ErrorContext *context, const Form *form)
{
    Cpu ceiling = context->instruction->machine.ceiling;
    Cpu first = oldest_cpu(context->instruction, form);
    add_need(context, ceiling, first > ceiling || !form ? cpu_name(first) : fpu_name(form->fpu));
    buffer_printf(context->cause, ", and --cpu allows only the %s", cpu_name(ceiling));
}

static void old_processor(const ErrorContext *context)
{
    const Instruction *instruction = context->instruction;
    const Form *form = encode_unrestricted(*instruction).form;
    if (exceeds_ceiling(instruction, form)) {
        beyond_ceiling(context, form);
        return;
    }
    Cpu selected = instruction->machine.cpu;
    Cpu level = lowest_level(instruction, form);
    level = level > selected ? level : CPU_386;
    Cpu first = oldest_cpu(instruction, form);
    add_need(context, selected, cpu_name(first > selected ? first : level));
    buffer_printf(context->cause, ", and the %s is selected", cpu_name(selected));
    bool is_system = form && form->flags & FORM_SYSTEM;
    /* Above the default, the missing directive is the mistake, so the error itself names it. */
    Buffer *out = context->fix;
    if (level > CPU_386) {
        out = context->cause;
        buffer_printf(out, "; ");
    }
    buffer_printf(out, "to allow it, write %s%.*s%s before it", context->words->before_cpu,
                  TEXT_ARGS(cpu_word(level)), is_system ? context->words->after_system_cpu : "");
}

static void old_coprocessor(const ErrorContext *context)
{
    const Form *form = encode_unrestricted(*context->instruction).form;
    Fpu needed = form ? form->fpu : FPU_387;
    Fpu selected = context->instruction->machine.fpu;
    buffer_printf(context->cause, "this %s needs an %s, and %s%s is selected", context->name,
                  fpu_name(needed), selected ? "the " : "", fpu_name(selected));
    buffer_printf(context->fix, "to allow it, write %s before it",
                  context->words->select_fpu[needed]);
}

static void unprivileged(const ErrorContext *context)
{
    buffer_printf(context->cause, "this %s is a privileged instruction, and those are not enabled",
                  context->name);
    buffer_printf(context->fix, "to allow it, write .%.*sP before it",
                  TEXT_ARGS(cpu_word(context->instruction->machine.cpu)));
}

/* Encodes the branch with a nearby target, to learn its length and so by how much it misses. */
static void branch_out_of_range(const ErrorContext *context)
{
    Instruction nearby = *context->instruction;
    nearby.operands[0].value = 0;
    nearby.operands[0].min_field_size = 0;
    nearby.operands[0].relocatable = false;
    Encoding encoding = encode_unrestricted(nearby);
    bool may_grow = has_near_form(nearby.mnemonic);
    bool is_stated = context->operand->distance == DISTANCE_SHORT;
    bool is_old =
        !cpu_has(nearby.machine.cpu, FEATURE_32_BIT) && table_mnemonics[nearby.mnemonic].opposite;
    int64_t value = context->operand->value;
    int64_t distance = value_fits(value, 4) ? value - encoding.length : 0;
    if (is_signed_byte(distance) || (may_grow && !is_stated && !is_old)) {
        buffer_printf(context->cause, "the target is out of range for this %s", context->name);
        return;
    }
    int64_t excess = distance > 0 ? distance - INT8_MAX : INT8_MIN - distance;
    buffer_printf(context->cause,
                  "the target is out of range by %" PRId64
                  " byte%s: %s%s reaches from -128 to +127",
                  excess, plural((uint64_t)excess), may_grow ? "a short " : "", context->name);
    if (nearby.mnemonic == MNEMONIC_LOOP) {
        buffer_printf(context->fix, "write DEC %s and JNZ instead, or ",
                      nearby.machine.width == WIDTH_32 ? "ECX" : "CX");
        buffer_printf(context->fix, "loop to a nearby JMP, which keeps the flags");
        return;
    }
    buffer_printf(context->fix, may_grow && is_stated
                                    ? "remove SHORT, and the near form is used where it is needed"
                                    : "jump to a nearby JMP instead, which has no such limit");
}

static void no_size(const ErrorContext *context)
{
    buffer_printf(context->cause,
                  "operand size not specified for the memory operand: it could be ");
    add_allowed_sizes(context->cause, context->instruction, context->position);
    unsigned sizes[MAX_OPERAND_SIZE];
    const size_t count = allowed_sizes(context->instruction, context->position, sizes);
    buffer_printf(context->fix, "write the size that is meant before it: ");
    for (size_t i = 0; i < count; i++) {
        buffer_printf(context->fix, "%s", list_separator(i, count, " or "));
        add_size_operator(context->fix, sizes[i], context->words);
    }
}

static void address_register(const ErrorContext *context)
{
    Operand first = {.reg = context->operand->reg};
    EffectiveAddress address;
    bool first_is_bad = address_resolve(context->instruction, &first, &address);
    const Register wrong = first_is_bad ? first.reg : context->operand->index;
    buffer_printf(context->cause, "%s cannot be part of an address", register_name(wrong));
    if (context->operand->scale > 1 && register_class(wrong) == CLASS_WORD) {
        buffer_printf(context->fix,
                      "only a 32-bit address can scale: use 32-bit registers throughout, such as "
                      "E%s, after clearing their upper halves with MOVZX",
                      register_name(wrong));
        return;
    }
    if (wrong == REG_SP) {
        buffer_printf(context->fix, "copy it to BP first, and use that; ");
    } else if (register_class(wrong) <= CLASS_WORD) {
        buffer_printf(context->fix, "copy it to %s first%s; ",
                      context->instruction->machine.width == WIDTH_32 ? "a 32-bit register"
                                                                      : "BX, SI or DI",
                      register_class(wrong) == CLASS_BYTE ? ", with MOVZX" : "");
    }
    buffer_printf(context->fix,
                  "a 16-bit address takes BX or BP, and SI or DI; a 32-bit one any of EAX to EDI%s",
                  context->operand->scale > 1 ? ", and only that kind can scale" : "");
}

static void address_pair(const ErrorContext *context)
{
    buffer_printf(context->cause, "%s and %s cannot be added in a 16-bit address",
                  register_name(context->operand->reg), register_name(context->operand->index));
    buffer_printf(context->fix, "the pairs that exist are BX+SI, BX+DI, BP+SI and BP+DI");
}

static void address_scale(const ErrorContext *context)
{
    const Operand *operand = context->operand;
    const char *index = register_name(operand->index);
    unsigned scale = operand->scale;
    if (register_class(operand->index) != CLASS_DWORD) {
        buffer_printf(context->cause, "a 16-bit address cannot scale a register");
        buffer_printf(
            context->fix,
            "multiply the index first, with SHL, or use 32-bit registers, as in [EBX+ESI*2]");
        return;
    }
    buffer_printf(context->cause, "the scale of an index is 1, 2, 4 or 8, not %u", scale);
    if (!operand->reg && (scale == 3 || scale == 5 || scale == 9)) {
        buffer_printf(context->fix, "write [%s+%s*%u]", index, index, scale - 1);
    } else {
        buffer_printf(context->fix, "multiply the register first, with IMUL");
    }
}

static void displacement(const ErrorContext *context)
{
    EffectiveAddress address;
    address_resolve(context->instruction, context->operand, &address);
    buffer_printf(context->cause, "the displacement ");
    add_number(context->cause, context->operand->value);
    buffer_printf(context->cause, " is out of range: it does not fit a %d-bit address",
                  8 * address.width);
    if (address.width == WIDTH_16 && address.base) {
        buffer_printf(context->fix, "use 32-bit registers in the address");
    } else if (address.width == WIDTH_16 && context->words->wide_address) {
        buffer_printf(context->fix, "for a 32-bit address, write %s", context->words->wide_address);
    }
}

static void misplaced_lock(const ErrorContext *context)
{
    const FormIndex *index = &table_indexes[context->instruction->mnemonic];
    bool has_lockable_form = false;
    for (unsigned i = 0; i < index->count; i++) {
        has_lockable_form |= (table_forms[index->first + i].flags & FORM_LOCKABLE) != 0;
    }
    buffer_printf(context->cause, "LOCK cannot precede %s%s: the 80386 would fault", context->name,
                  has_lockable_form ? " unless it writes to memory" : "");
    if (!has_lockable_form) {
        buffer_printf(context->fix, "LOCK goes with ADD, ADC, SUB, SBB, AND, OR, XOR, NOT, NEG, "
                                    "INC, DEC, XCHG, BTS, BTR, BTC, XADD, CMPXCHG and CMPXCHG8B");
    }
}

static void misplaced_repeat(const ErrorContext *context)
{
    unsigned flags = context->instruction->prefixes.flags;
    if (flags & PREFIX_REPNE && flags & (PREFIX_REP | PREFIX_REPE)) {
        buffer_printf(context->cause, "an instruction takes one repeat prefix, not two");
        return;
    }
    buffer_printf(context->cause, "REP cannot repeat %s", context->name);
    buffer_printf(context->fix, "REP goes with MOVS, CMPS, SCAS, LODS, STOS, INS and OUTS");
}

/* A reason has either a function, or a cause and a fix that never vary. */
static const struct {
    void (*describe)(const ErrorContext *);
    const char *cause;
    const char *fix;
} descriptions[] = {
    [REASON_NO_FORM] = {.describe = no_form},
    [REASON_STATED_DISTANCE] = {.describe = stated_distance},
    [REASON_STATED_SIZE] = {.describe = stated_size},
    [REASON_WIDTH_PREFIX] = {.describe = width_prefix},
    [REASON_RANGE] = {.describe = out_of_range},
    [REASON_PROCESSOR] = {.describe = old_processor},
    [REASON_BRANCH_RANGE] = {.describe = branch_out_of_range},
    [REASON_COPROCESSOR] = {.describe = old_coprocessor},
    [REASON_PRIVILEGE] = {.describe = unprivileged},
    [REASON_FAULTS] = {NULL,
                       "CS cannot be loaded this way: the 80386 does not run this instruction",
                       "CS changes only with a far JMP, CALL or RETF"},
    [REASON_NO_SIZE] = {.describe = no_size},
    [REASON_ADDRESS_REGISTER] = {.describe = address_register},
    [REASON_ADDRESS_MIXED] = {NULL,
                              "16-bit and 32-bit addressing cannot be mixed in one instruction",
                              "use registers of one size"},
    [REASON_ADDRESS_PAIR] = {.describe = address_pair},
    [REASON_ADDRESS_SCALE] = {.describe = address_scale},
    [REASON_ADDRESS_ESP] = {NULL, "ESP cannot be an index: its number there means \"no index\"",
                            "ESP can be the base, once and with no scale"},
    [REASON_ADDRESS_PREFIX] = {NULL, "the address-size prefix contradicts the address's registers",
                               "leave the prefix out: it is added where it is needed"},
    [REASON_DISPLACEMENT] = {.describe = displacement},
    [REASON_STRING_REGISTER] = {NULL,
                                "this instruction does not use that register for this operand",
                                "a string's source is [SI], its destination ES:[DI] and XLAT's "
                                "table [BX], or the same with ESI, EDI and EBX"},
    [REASON_STRING_SEGMENT] = {NULL, "the string at DI is always in ES, which cannot be overridden",
                               "load ES with its segment"},
    [REASON_TWO_SEGMENTS] = {NULL, "the instruction has two different segment overrides",
                             "keep one"},
    [REASON_LOCK] = {.describe = misplaced_lock},
    [REASON_REPEAT] = {.describe = misplaced_repeat},
    [REASON_TOO_LONG] = {NULL, "the instruction is longer than the 15 bytes that the 80386 allows",
                         "leave a prefix out"},
};

void encode_error_describe(const Instruction *instruction, const EncodeError *error,
                           const SyntaxWords *words, Buffer *cause, Buffer *fix)
{
    unsigned position = error->operand < 0 ? 0 : (unsigned)error->operand;
    Buffer general_fix = {0};
    ErrorContext context = {
        .instruction = instruction,
        .name = table_mnemonics[instruction->mnemonic].name,
        .position = position,
        .operand = &instruction->operands[position],
        .words = words,
        .cause = cause,
        .fix = &general_fix,
    };
    if (descriptions[error->reason].describe) {
        descriptions[error->reason].describe(&context);
    } else if (error->reason) {
        buffer_add_text(cause, text_of(descriptions[error->reason].cause));
        buffer_add_text(&general_fix, text_of(descriptions[error->reason].fix));
    }
    if (!add_operand_fix(fix, instruction, error->reason, words) && general_fix.length) {
        buffer_add_text(fix, buffer_text(&general_fix));
    }
    buffer_free(&general_fix);
}
