/*
 * Runs a codemacro's body for one call. Each item adds data or a prefix to the current segment,
 * with the call's operands in place of the formals. For "grab DX, ES:[BX+2]":
 *
 *     SEGFIX src          26       a prefix, added as an instruction with no mnemonic
 *     DB     8BH          8B
 *     MODRM  dst, src     57 02    from the encoder's modrm.h, as for any instruction
 */
#include "grammar/asm386/codemacro/emit.h"

#include "encoding/encoder/modrm.h"
#include "grammar/asm386/codemacro/term_list.h"
#include "grammar/masm/hll/proc.h"
#include "grammar/masm/syntax/run_parser.h"
#include "src/expr/evaluate.h"
#include "src/ir/build.h"
#include "src/ir/trace_builder.h"
#include "src/lower/assume.h"
#include "src/lower/exact/intel_guesses.h"

typedef struct {
    const CodemacroCall *call;
    const Codemacro *codemacro;
    Masm *masm;
    Program *program;
    const BodyItem *item;
    const CodemacroOperand *operand; /* for the item's formal */
    Width address_width;             /* the address size, given the prefixes so far */
    TermList terms;                  /* the expression that is being built */
} CodemacroEmitter;

/* A memory operand, with the fields that the encoder has chosen for it. */
typedef struct {
    EffectiveAddress address;
    Value value; /* choose_register() sets its frame and any segment override */
} ResolvedMemory;

void add_lone_prefixes(Masm *masm, Prefixes prefixes, Location at)
{
    if (prefixes.flags || prefixes.segment || prefixes.operand_width || prefixes.address_width) {
        add_instruction(masm->program, &(SourceInstruction){.at = at, .prefixes = prefixes});
    }
}

/* Reports an error at the call's operand, with a note at the line of the body. */
static bool fail(const CodemacroEmitter *emitter, const char *message)
{
    masm_error(emitter->masm, emitter->operand->expression.at, "%s", message);
    report_note(emitter->program->diagnostics, emitter->item->value.at,
                "for this statement of the codemacro");
    return false;
}

/* Asks the encoder for the operand's mod, r/m, SIB and displacement. False if it has none. */
static bool find_address(const CodemacroEmitter *emitter, const CodemacroOperand *operand,
                         ResolvedMemory *memory)
{
    const Value *value = &operand->value;
    Instruction instruction = {.machine = emitter->program->context->machine};
    Operand encoded = {
        .kind = OPERAND_MEMORY,
        .value = operand->number,
        .reg = value->reg,
        .index = value->index,
        .scale = value->scale,
        .address_width = value->base ? codemacro_width_of(emitter->masm, value) : WIDTH_UNSTATED,
        .relocatable = !operand->has_number,
    };
    memory->value = *value;
    return address_resolve(&instruction, &encoded, &memory->address) == REASON_NONE;
}

/* Applies ASSUME to a variable. False if no segment register can address it. */
static bool choose_register(const CodemacroEmitter *emitter, Register preferred, Value *value)
{
    return !value->is_named_address ||
           choose_segment_register(emitter->program->context, preferred, value);
}

static bool find_memory(const CodemacroEmitter *emitter, ResolvedMemory *memory)
{
    return find_address(emitter, emitter->operand, memory) ||
           fail(emitter, "the 80386 has no such address");
}

static Expression built_expression(const CodemacroEmitter *emitter, Location at)
{
    return (Expression){emitter->terms.items, emitter->terms.count, at};
}

/*
 * Appends what a formal stands for. A variable that is addressed through a group gets its offset
 * from the start of that group, as it would in an instruction.
 */
static void append_operand(CodemacroEmitter *emitter, const CodemacroOperand *operand)
{
    TermList *terms = &emitter->terms;
    Location at = operand->expression.at;
    ResolvedMemory memory;
    if (operand->has_number && !(operand->category & (CATEGORY_LABEL | CATEGORY_INDIRECT))) {
        append_term(terms, OP_NUMBER, operand->number, at);
        return;
    }
    append_expression(terms, operand->expression);
    if ((operand->category & CATEGORY_MEMORY) && find_address(emitter, operand, &memory) &&
        choose_register(emitter, memory.address.segment, &memory.value) && memory.value.frame &&
        memory.value.frame->kind == SYMBOL_GROUP) {
        Symbol *group = memory.value.frame->as.group->symbol;
        *VECTOR_ADD(terms) = (Term){.op = OP_NAME, .at = at, .as.symbol = group};
        append_term(terms, OP_WRT, 0, at);
    }
}

static const CodemacroOperand *operand_named_by(const CodemacroEmitter *emitter, const Term *term)
{
    for (unsigned i = 0; term->op == OP_NAME && i < emitter->call->count; i++) {
        if (term->as.symbol == emitter->codemacro->formals[i].name) {
            return &emitter->call->operands[i];
        }
    }
    return NULL;
}

static bool is_in_far_procedure(const Masm *masm)
{
    const Symbol *name = masm_procedure_scope(masm);
    return name && name->type && name->type->kind == TYPE_FAR;
}

/*
 * The item's expression, with operands in place of formals and a number in place of PROCLEN. Its
 * location is at the call, which is where an error in the value is reported.
 */
static Expression substitute_operands(CodemacroEmitter *emitter)
{
    Expression value = emitter->item->value;
    Location at = emitter->call->at;
    for (const Term *term = value.terms; term < value.terms + value.count; term++) {
        const CodemacroOperand *operand = operand_named_by(emitter, term);
        if (operand) {
            append_operand(emitter, operand);
            at = operand->expression.at;
        } else if (term->op == OP_NAME && term->as.symbol == emitter->codemacro->proclen) {
            append_term(&emitter->terms, OP_NUMBER,
                        is_in_far_procedure(emitter->masm) ? UINT8_MAX : 0, at);
        } else {
            *VECTOR_ADD(&emitter->terms) = *term;
        }
    }
    return built_expression(emitter, at);
}

static void add_number(const CodemacroEmitter *emitter, uint64_t number, size_t size)
{
    uint8_t bytes[sizeof number];
    store_number(bytes, number, size);
    add_bytes(emitter->program, bytes, size, emitter->call->at);
}

static bool emit_datum(CodemacroEmitter *emitter)
{
    add_datum(emitter->program, substitute_operands(emitter), emitter->item->size, DATUM_BINARY);
    return true;
}

/* RELB, RELW and RELD: the distance from the end of this field to the label. */
static bool emit_relative(CodemacroEmitter *emitter)
{
    const CodemacroOperand *operand = emitter->operand;
    const Value *label = &operand->value;
    unsigned size = emitter->item->size;
    bool is_external = label->base && label->base->kind == SYMBOL_EXTERNAL;
    if (!is_external && !frame_through(emitter->program->context, REG_CS, label)) {
        return fail(emitter,
                    "the label is in another segment, which a relative displacement cannot reach");
    }
    if (size == 1 &&
        !codemacro_is_in_short_range(emitter->masm, operand, size, emitter->call->at)) {
        add_number(emitter, 0, size); /* without it, the label might come into range */
        return fail(emitter, "the label is out of range for this codemacro");
    }
    append_distance(&emitter->terms, operand->expression, size);
    add_datum(emitter->program, built_expression(emitter, operand->expression.at), size,
              DATUM_BINARY);
    return true;
}

static void add_modrm(const CodemacroEmitter *emitter, ModRmBytes modrm)
{
    add_bytes(emitter->program, modrm.bytes, modrm.length, emitter->call->at);
}

/* A relocatable displacement is added as a datum, so that it gets its fixup. */
static void add_displacement(CodemacroEmitter *emitter, const EffectiveAddress *address)
{
    const CodemacroOperand *operand = emitter->operand;
    Location at = operand->expression.at;
    if (operand->has_number) {
        add_number(emitter, address->displacement, address->displacement_size);
        return;
    }
    append_operand(emitter, operand);
    append_term(&emitter->terms, OP_DISPLACEMENT, 0, at);
    add_datum(emitter->program, built_expression(emitter, at), address->displacement_size,
              DATUM_BINARY);
}

static bool emit_modrm(CodemacroEmitter *emitter)
{
    int64_t reg = 0;
    ResolvedMemory memory;
    if (!masm_speculate_in_range(emitter->masm, substitute_operands(emitter), 0, 7,
                                 "MODRM's reg field", &reg)) {
        return false;
    }
    emitter->terms.count = 0;
    if (emitter->operand->category & CATEGORY_GENERAL) {
        add_modrm(emitter, modrm_for_register((unsigned)reg, (unsigned)emitter->operand->number));
        return true;
    }
    if (!find_memory(emitter, &memory)) {
        return false;
    }
    if (memory.address.width != emitter->address_width) {
        return fail(emitter, "this address is not as wide as the code, and the codemacro has no "
                             "PREFIX67 for it");
    }
    add_modrm(emitter, modrm_for_memory((unsigned)reg, &memory.address));
    add_displacement(emitter, &memory.address);
    return true;
}

/* SEGFIX: a segment override, unless the address uses that register by default. */
static bool emit_segfix(CodemacroEmitter *emitter)
{
    ResolvedMemory memory;
    if (!(emitter->operand->category & CATEGORY_MEMORY)) {
        return true;
    }
    if (!find_memory(emitter, &memory)) {
        return false;
    }
    if (!choose_register(emitter, memory.address.segment, &memory.value)) {
        return fail(emitter, "no segment register is assumed to reach this; write an ASSUME or "
                             "an override");
    }
    if (memory.value.segment != memory.address.segment) {
        add_lone_prefixes(emitter->masm, (Prefixes){.segment = memory.value.segment},
                          emitter->call->at);
    }
    return true;
}

/* NOSEGFIX emits nothing. It checks an operand that cannot be overridden, like STOS's ES:[DI]. */
static bool emit_nosegfix(CodemacroEmitter *emitter)
{
    Program *program = emitter->program;
    Value wanted;
    ResolvedMemory memory;
    if (!(emitter->operand->category & CATEGORY_MEMORY)) {
        return true;
    }
    if (!evaluate(program, program->context, emitter->item->value, REPORT, &wanted) ||
        !find_memory(emitter, &memory)) {
        return false;
    }
    if (wanted.kind != VALUE_REGISTER || register_class(wanted.reg) != CLASS_SEGMENT) {
        masm_error(emitter->masm, emitter->item->value.at, "NOSEGFIX needs a segment register");
        return false;
    }
    Register preferred = memory.value.is_named_address ? wanted.reg : memory.address.segment;
    bool reached = choose_register(emitter, preferred, &memory.value) &&
                   (memory.value.segment ? memory.value.segment : preferred) == wanted.reg;
    return reached || fail(emitter, "this operand must be reached through the segment register "
                                    "that the codemacro's NOSEGFIX names");
}

/* The operand size that PREFIX66 compares with the code's. Of a far pointer, the offset's size. */
static unsigned matched_operand_size(const CodemacroEmitter *emitter)
{
    const CodemacroOperand *operand = emitter->operand;
    const Type *type = operand->value.type;
    unsigned modifier = emitter->codemacro->formals[emitter->item->formal].modifier;
    if (operand->category & CATEGORY_GENERAL) {
        return register_size(operand->value.reg);
    }
    if (operand->category == CATEGORY_LABEL) {
        bool is_far = type->kind == TYPE_FAR;
        return is_far ? codemacro_width_of(emitter->masm, &operand->value) : WIDTH_UNSTATED;
    }
    unsigned size = modifier == MODIFIER_NONE && type ? type->size : modifier;
    if (size == MODIFIER_NEAR_DWORD) {
        return WIDTH_32;
    }
    bool has_selector = size == 6 || (size == 4 && emitter->item->kind == ITEM_POINTER_PREFIX);
    return has_selector ? size - SELECTOR_SIZE : size;
}

static bool emit_operand_prefix(CodemacroEmitter *emitter)
{
    unsigned size = matched_operand_size(emitter);
    if ((size == WIDTH_16 || size == WIDTH_32) &&
        size != emitter->program->context->machine.width) {
        add_lone_prefixes(emitter->masm, (Prefixes){.operand_width = (Width)size},
                          emitter->call->at);
    }
    return true;
}

static bool emit_address_prefix(CodemacroEmitter *emitter)
{
    ResolvedMemory memory;
    if (!(emitter->operand->category & CATEGORY_MEMORY)) {
        return true;
    }
    if (!find_memory(emitter, &memory)) {
        return false;
    }
    if (memory.address.width != emitter->address_width) {
        if (emitter->address_width != emitter->program->context->machine.width) {
            return fail(emitter, "the addresses of one instruction must be of one width");
        }
        emitter->address_width = memory.address.width;
        add_lone_prefixes(emitter->masm, (Prefixes){.address_width = memory.address.width},
                          emitter->call->at);
    }
    return true;
}

static bool emit_warning(CodemacroEmitter *emitter)
{
    report_warning(emitter->program->diagnostics, WARNING_USER, emitter->call->at,
                   "the codemacro %s warns of this use", emitter->call->name->name);
    return true;
}

static bool emit_item(CodemacroEmitter *emitter)
{
    static bool (*const emitters[])(CodemacroEmitter * emitter) = {
        [ITEM_DATUM] = emit_datum,
        [ITEM_RELATIVE] = emit_relative,
        [ITEM_MODRM] = emit_modrm,
        [ITEM_SEGFIX] = emit_segfix,
        [ITEM_NOSEGFIX] = emit_nosegfix,
        [ITEM_OPERAND_PREFIX] = emit_operand_prefix,
        [ITEM_POINTER_PREFIX] = emit_operand_prefix,
        [ITEM_ADDRESS_PREFIX] = emit_address_prefix,
        [ITEM_WARNING] = emit_warning,
    };
    Position start = program_here(emitter->program);
    emitter->operand = &emitter->call->operands[emitter->item->formal];
    emitter->terms.count = 0;
    bool emitted = emitters[emitter->item->kind](emitter);
    /* A prefix is added as an instruction, which records itself in the trace. */
    const BodyItemKind kind = emitter->item->kind;
    bool is_data = kind == ITEM_DATUM || kind == ITEM_RELATIVE || kind == ITEM_MODRM;
    if (emitter->program->trace && is_data) {
        trace_range(emitter->program, RANGE_DATA, start, emitter->call->at);
    }
    return emitted;
}

void emit_codemacro(const CodemacroCall *call, const Codemacro *codemacro)
{
    Masm *masm = call->masm;
    CodemacroEmitter emitter = {.call = call,
                                .codemacro = codemacro,
                                .masm = masm,
                                .program = masm->program,
                                .address_width = masm->program->context->machine.width};
    program_segment(masm->program)->is_code = true;
    for (const BodyItem *item = codemacro->body; item; item = item->next) {
        emitter.item = item;
        if (!input_count_expansion(&masm->pass.input, 0, (item->value.count + 1) * sizeof(Term),
                                   call->at) ||
            !emit_item(&emitter)) {
            break;
        }
    }
    VECTOR_FREE(&emitter.terms);
}

/* A forward reference gets a full displacement, and a prefix only for an override. */
static int64_t guessed_item_length(const CodemacroEmitter *emitter, const BodyItem *item)
{
    const CodemacroOperand *operand = &emitter->call->operands[item->formal];
    ResolvedMemory memory;
    const bool is_memory =
        (operand->category & CATEGORY_MEMORY) && find_address(emitter, operand, &memory);
    if (item->kind == ITEM_SEGFIX && is_memory) {
        choose_register(emitter, memory.address.segment, &memory.value);
        const Register segment = memory.value.segment;
        return operand->is_forward ? reserves_prefix(operand->expression, segment)
                                   : segment && segment != memory.address.segment;
    }
    if (item->kind == ITEM_MODRM && operand->is_forward) {
        return 1 + WIDTH_16;
    }
    return item->kind == ITEM_MODRM ? 1 + (is_memory ? memory.address.displacement_size : 0)
                                    : item->size;
}

int64_t codemacro_guessed_length(const CodemacroCall *call, const Codemacro *codemacro)
{
    const CodemacroEmitter emitter = {
        .call = call, .masm = call->masm, .program = call->masm->program};
    int64_t length = 0;
    for (const BodyItem *item = codemacro->body; item; item = item->next) {
        length += guessed_item_length(&emitter, item);
    }
    return length;
}
