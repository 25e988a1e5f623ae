/*
 * ASSUME tells the assembler what a register will hold at run time. It emits nothing: it changes
 * the Context, from which src/lower/assume.c later chooses segment override prefixes.
 *
 *   ASSUME ds:data, es:NOTHING    ; variables in `data` can be addressed through DS
 *   ASSUME bx:PTR point           ; [bx] has the type `point`
 *   ASSUME ax:SWORD               ; .IF compares AX as signed
 */
#include "grammar/masm/directives/segments/assume.h"

#include "grammar/masm/directives/segments/groups.h"
#include "grammar/masm/types/types.h"

static bool is_word(const Argument *argument, const char *word)
{
    return argument->word && text_is(token_text(argument->word), word);
}

static void assume_nothing(Context *context)
{
    memset(context->assumed, 0, sizeof context->assumed);
    memset(context->pointees, 0, sizeof context->pointees);
    context->signed_registers = 0;
}

/*
 * The segment may be declared later. ERROR and FLAT are keywords unless the program defines them.
 */
static void assume_segment(Masm *masm, const Argument *argument, Register reg)
{
    Symbol *held = argument->word ? argument->word->as.symbol : NULL;
    const bool is_register = held && argument->word->kind == T_REGISTER;
    const Register other = is_register ? (Register)held->keyword.value : REG_NONE;
    if (!held || (other && register_class(other) != CLASS_SEGMENT)) {
        masm_error(masm, argument->at, "%s holds a segment, a group or NOTHING",
                   register_name(reg));
        return;
    }
    if (other) {
        held = masm->program->context->assumed[register_number(other)];
    } else if (is_word(argument, "NOTHING") ||
               (is_word(argument, "ERROR") && held->kind == SYMBOL_UNDEFINED)) {
        held = NULL;
    } else if (is_word(argument, "FLAT") && held->kind == SYMBOL_UNDEFINED) {
        held = masm_flat_group(masm)->symbol;
    } else if (held->kind != SYMBOL_SEGMENT && held->kind != SYMBOL_GROUP) {
        *VECTOR_ADD(&masm->pass.segments.forward_refs) =
            (SegmentForwardRef){held, argument->at, false};
    }
    program_change_context(masm->program)->assumed[register_number(reg)] = held;
}

static bool is_general(Register reg)
{
    return reg >= REG_AL && reg <= REG_EDI;
}

/* Takes "PTR type", the name of a type, or NOTHING. */
static void assume_type(Masm *masm, const Argument *argument, Register reg)
{
    const Token *word = argument->word;
    const bool is_type = word && (word->kind == T_TYPE || word->as.symbol->kind == SYMBOL_TYPE);
    const Type *type = is_type ? masm_type_named(masm, word) : NULL;
    const bool is_pointer = !word || (type && type->kind == TYPE_POINTER);
    if (!is_general(reg) || (is_pointer && register_size(reg) == 1)) {
        masm_error(masm, argument->at, "that cannot be assumed of %s", register_name(reg));
    } else if (word && !type && !is_word(argument, "NOTHING")) {
        masm_error(masm, argument->at, "%s can be assumed to be a type, PTR to a type, or NOTHING",
                   register_name(reg));
    } else if (type && !is_pointer && type->size != register_size(reg)) {
        masm_error(masm, argument->at, "%s is not the size of %s", type->name, register_name(reg));
    } else {
        Context *context = program_change_context(masm->program);
        context->signed_registers &= ~(1U << reg);
        context->signed_registers |= type && type->is_signed ? 1U << reg : 0;
        if (register_size(reg) > 1) {
            context->pointees[register_number(reg)] = type ? type->pointee : argument->type;
        }
    }
}

static void assume(Masm *masm, const Statement *statement)
{
    (void)statement;
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        Register reg = argument->qualifier ? (Register)argument->qualifier->as.symbol->keyword.value
                                           : REG_NONE;
        if (register_class(reg) == CLASS_SEGMENT) {
            assume_segment(masm, argument, reg);
        } else if (reg) {
            assume_type(masm, argument, reg);
        } else if (is_word(argument, "NOTHING")) {
            assume_nothing(program_change_context(masm->program));
        } else {
            masm_error(masm, argument->at, "ASSUME takes REGISTER:SEGMENT, or NOTHING");
        }
    }
}

const Directive masm_assume_directives[] = {
    {"ASSUME", ASSUMPTIONS, assume, 0, ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
