/*
 * Overload resolution: picks which of a codemacro's definitions a call means. Each is graded by how
 * well the operands match its formals, and the newest with the best grade wins:
 *
 *     CODEMACRO x a:Db        "x 5" matches this exactly, and "x 300" not at all
 *     CODEMACRO x a:Dw        "x 5" would be widened, so it is chosen only for "x 300"
 */
#include "grammar/asm386/codemacro/match.h"

#include "grammar/asm386/codemacro/define.h"
#include "grammar/asm386/codemacro/emit.h"
#include "src/ir/build.h"
#include "src/lower/exact/originals.h"
#include "src/support/value_fits.h"

/* From the worst to the best. A definition matches as well as its worst operand. */
typedef enum SMALL {
    MATCH_NONE,
    MATCH_UNSIZED, /* memory of unknown size: good enough only if no other definition ties */
    MATCH_WIDENED, /* a smaller formal would have held the operand */
    MATCH_EXACT,
} MatchQuality;

static MatchQuality match_number(unsigned needed, unsigned size)
{
    if (needed == size) {
        return MATCH_EXACT;
    }
    return needed < size && size < MODIFIER_BIT ? MATCH_WIDENED : MATCH_NONE;
}

/* The fewest bytes that hold it. As in Intel's assemblers, a byte holds -256 to 255. */
static unsigned size_of_number(const Masm *masm, const CodemacroOperand *operand)
{
    const Value *value = &operand->value;
    if (value->type_stated && value->type->size) {
        return value->type->size;
    }
    if (!operand->has_number) {
        bool is_byte = value->part == PART_LOW || value->part == PART_HIGH;
        if (value->part == PART_OFFSET) {
            return codemacro_width_of(masm, value);
        }
        return is_byte ? 1 : 2;
    }
    static const uint8_t sizes[] = {1, 2, 4, 6};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        if (value_fits(operand->number, sizes[i])) {
            return sizes[i];
        }
    }
    return sizeof(uint64_t);
}

/* Cb takes a short label, Cw or Cdn a near one, and Cd or Cp a far one with its selector. */
static MatchQuality match_label(const CodemacroCall *call, const CodemacroOperand *operand,
                                unsigned modifier)
{
    const Value *value = &operand->value;
    Width width = value->type->width ? value->type->width : codemacro_width_of(call->masm, value);
    if (value->type->kind == TYPE_FAR) {
        return modifier == width + (unsigned)SELECTOR_SIZE ? MATCH_EXACT : MATCH_NONE;
    }
    if (modifier == 1) {
        return operand->is_short ? MATCH_EXACT : MATCH_NONE;
    }
    width = call->masm->program->context->machine.width;
    if (modifier != width && (modifier != MODIFIER_NEAR_DWORD || width != WIDTH_32)) {
        return MATCH_NONE;
    }
    return operand->is_short ? MATCH_WIDENED : MATCH_EXACT;
}

/* Memory with no type takes its size from a register operand, as in "MOV [BX], CX". */
static MatchQuality match_memory(const CodemacroCall *call, const Type *type, unsigned modifier)
{
    if (type && type->kind == TYPE_BIT) {
        return modifier == MODIFIER_BIT ? MATCH_EXACT : MATCH_NONE;
    }
    unsigned size = modifier == MODIFIER_NEAR_DWORD ? WIDTH_32 : modifier;
    if (type) {
        return type->size == size ? MATCH_EXACT : MATCH_NONE;
    }
    for (const CodemacroOperand *other = call->operands; other < call->operands + call->count;
         other++) {
        if ((other->category & (CATEGORY_GENERAL | CATEGORY_SEGMENT)) &&
            register_size(other->value.reg) == size) {
            return MATCH_EXACT;
        }
    }
    return MATCH_UNSIZED;
}

static MatchQuality match_operand(const CodemacroCall *call, const Codemacro *codemacro,
                                  unsigned index)
{
    const Formal *formal = &codemacro->formals[index];
    const CodemacroOperand *operand = &call->operands[index];
    bool in_range =
        operand->has_number && operand->number >= formal->least && operand->number <= formal->most;
    if (!(formal->accepts & operand->category) || (formal->has_range && !in_range)) {
        return MATCH_NONE;
    }
    if (formal->modifier == MODIFIER_NONE) {
        return MATCH_EXACT;
    }
    if (operand->category == CATEGORY_NUMBER) {
        return match_number(size_of_number(call->masm, operand), formal->modifier);
    }
    if (operand->category == CATEGORY_LABEL) {
        return match_label(call, operand, formal->modifier);
    }
    if (operand->category & CATEGORY_MEMORY) {
        return match_memory(call, operand->value.type, formal->modifier);
    }
    return register_size(operand->value.reg) == formal->modifier ? MATCH_EXACT : MATCH_NONE;
}

static MatchQuality match_definition(const CodemacroCall *call, const Codemacro *codemacro)
{
    MatchQuality worst = codemacro->formal_count == call->count ? MATCH_EXACT : MATCH_NONE;
    for (unsigned i = 0; i < call->count && worst != MATCH_NONE; i++) {
        MatchQuality quality = match_operand(call, codemacro, i);
        worst = quality < worst ? quality : worst;
    }
    return worst;
}

typedef struct {
    const Codemacro *best; /* the newest of those that match best */
    MatchQuality quality;
    uint32_t ties;  /* how many others match as well */
    bool saw_error; /* some definition had an error, and might have matched */
} BestMatch;

/* Each definition tried counts against the limit on macro expansion, since there may be many. */
static BestMatch find_match(const CodemacroCall *call, const Codemacro *newest)
{
    BestMatch match = {0};
    for (const Codemacro *each = newest; each && match.quality != MATCH_EXACT; each = each->older) {
        MatchQuality quality = each->has_error ? MATCH_NONE : match_definition(call, each);
        match.saw_error |= each->has_error;
        if (quality > match.quality) {
            match = (BestMatch){each, quality, 0, match.saw_error};
        } else {
            match.ties += quality == match.quality;
        }
        if (!input_count_expansion(&call->masm->pass.input, each != newest, 0, call->at)) {
            break;
        }
    }
    return match;
}

static void report_mismatch(const CodemacroCall *call, const Codemacro *newest,
                            MatchQuality quality)
{
    if (quality == MATCH_UNSIZED) {
        masm_error(call->masm, call->at,
                   "%s takes memory of several sizes; state one, as in WORD PTR [...]",
                   call->name->name);
    } else {
        masm_error(call->masm, call->at, "these operands fit no definition of the codemacro %s",
                   call->name->name);
        report_note(call->masm->program->diagnostics, newest->at, "its latest definition is here");
    }
}

/* To Intel's first pass, a forward reference fits any formal but a register's. */
static bool may_match(const CodemacroCall *call, const Codemacro *codemacro, unsigned index)
{
    const CodemacroOperand *operand = &call->operands[index];
    const Formal *formal = &codemacro->formals[index];
    if (!operand->is_forward || operand->value.type_stated || operand->value.is_short) {
        const MatchQuality quality = match_operand(call, codemacro, index);
        return quality != MATCH_NONE && !(quality == MATCH_WIDENED && operand->value.is_short);
    }
    const OperandCategory possible = operand->category == CATEGORY_INDIRECT
                                         ? CATEGORY_INDIRECT
                                         : CATEGORY_NUMBER | CATEGORY_LABEL | CATEGORY_MEMORY;
    return (formal->accepts & possible) && !formal->has_range;
}

/* The newest definition that the first pass could take; NULL if it need not guess. */
static const Codemacro *find_guess(const CodemacroCall *call, const Codemacro *each)
{
    bool has_forward = false;
    for (unsigned i = 0; i < call->count; i++) {
        has_forward |= call->operands[i].is_forward;
    }
    for (; each && has_forward && call->masm->program->context->machine.width == WIDTH_16;
         each = each->older) {
        bool fits = !each->has_error && each->formal_count == call->count;
        for (unsigned i = 0; fits && i < call->count; i++) {
            fits = may_match(call, each, i);
        }
        if (fits || !input_count_expansion(&call->masm->pass.input, 1, 0, call->at)) {
            return each;
        }
    }
    return NULL;
}

/* Under --exact, a call is filled with NOPs to the length that the first pass guessed. */
static void emit_as_guessed(const CodemacroCall *call, const Codemacro *newest,
                            const Codemacro *chosen)
{
    Program *program = call->masm->program;
    const Codemacro *guess = find_guess(call, newest);
    const int64_t start = position_address(program_here(program));
    emit_codemacro(call, chosen);
    const int64_t length = position_address(program_here(program)) - start;
    const int64_t room = guess ? codemacro_guessed_length(call, guess) : length;
    if (length > room) {
        masm_error(call->masm, call->at,
                   "phase error: %s guesses %lld byte%s for this forward reference, but it takes "
                   "%lld; define the symbol earlier, or state its type or segment",
                   exact_original(program->context)->title, (long long)room, room == 1 ? "" : "s",
                   (long long)length);
    }
    for (int64_t i = length; i < room; i++) {
        add_instruction(program, &(SourceInstruction){.at = call->at, .mnemonic = MNEMONIC_NOP});
    }
}

bool call_codemacro(Masm *masm, const Symbol *name, const SourceInstruction *instruction)
{
    const Codemacro *newest = codemacro_named(masm, name);
    CodemacroCall call = {.masm = masm, .name = name, .at = instruction->at};
    if (instruction->is_pointer) {
        return false;
    }
    if (!codemacro_evaluate_operands(&call, instruction)) {
        return true;
    }
    BestMatch match = find_match(&call, newest);
    if (match.quality != MATCH_EXACT && instruction->mnemonic != MNEMONIC_NONE) {
        return false;
    }
    if (match.quality > MATCH_UNSIZED || (match.quality == MATCH_UNSIZED && !match.ties)) {
        add_lone_prefixes(masm, instruction->prefixes, instruction->at);
        emit_as_guessed(&call, newest, match.best);
    } else if (!match.saw_error) {
        report_mismatch(&call, newest, match.quality);
    }
    return true;
}
