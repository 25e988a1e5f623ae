/*
 * INVOKE, which calls a procedure as its prototype says. It checks the number of arguments, pushes
 * them in the language's order, and removes them if that is the caller's job:
 *
 *     f PROTO C :WORD, :WORD
 *     INVOKE f, ax, bx    ->    push bx / push ax / call f / add sp, 4
 *
 * arguments.c pushes each argument, with the help of extend.c and push.c.
 */
#include "grammar/masm/hll/invoke/invoke.h"

#include "grammar/masm/hll/invoke/arguments.h"
#include "grammar/masm/hll/proto.h"

/*
 * The type that holds the prototype, or NULL. The target may be a procedure, a pointer to one, or a
 * register that ASSUME has made such a pointer.
 */
static const Type *type_called(const Context *context, const Value *target)
{
    const Type *type = target->type;
    if (!type && target->kind == VALUE_REGISTER) {
        type = context->pointees[register_number(target->reg)];
    }
    if (type && type->kind == TYPE_POINTER) {
        type = type->pointee;
    }
    return type && type->prototype ? type : NULL;
}

static bool check_count(Masm *masm, const Prototype *prototype, uint32_t count)
{
    const Argument *target = masm->parsed.arguments.items;
    if (count == prototype->count || (count > prototype->count && prototype->is_variadic)) {
        return true;
    }
    masm_error(masm, count > prototype->count ? target[prototype->count + 1].at : target->at,
               "the procedure takes %s%u argument%s, not %u",
               prototype->is_variadic ? "at least " : "", prototype->count,
               prototype->count == 1 ? "" : "s", count);
    return false;
}

/* The first of the parsed arguments is the procedure. */
static void call(CodeGenerator out, const Prototype *prototype, const Value *target)
{
    Masm *masm = out.masm;
    const Argument *callee = masm->parsed.arguments.items;
    const uint32_t count = masm->parsed.arguments.count - 1;
    InvokeState state = {.out = out,
                         .width = masm_generated_width(masm),
                         .cpu = masm_generated_cpu(masm),
                         .as_ml = masm_generates_as_ml(masm)};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t which = pushes_left_first(prototype) ? i : count - 1 - i;
        masm_push_argument(&state, &callee[1 + which],
                           which < prototype->count ? prototype->parameters[which] : NULL);
    }
    masm_check_not_clobbered(&state, target, callee->at);
    masm_generate1(out, MNEMONIC_CALL, callee->value);
    if (state.pushed && caller_pops(prototype)) {
        masm_generate_reg_imm(out, MNEMONIC_ADD, register_of_width(REG_SP, state.width),
                              (int64_t)state.pushed);
    }
}

static void invoke(Masm *masm, const Statement *statement)
{
    const Argument *callee = masm->parsed.arguments.items;
    Value target;
    /* This opens the implicit segment if need be, which fixes the mode. */
    program_segment(masm->program);
    if (!masm_evaluate_now(masm, callee->value, &target)) {
        return;
    }
    const Type *type = type_called(masm->program->context, &target);
    const uint32_t count = masm->parsed.arguments.count - 1;
    if (!type) {
        masm_error(masm, callee->at,
                   "INVOKE needs a PROC, a PROTO, or a pointer whose type is a prototype");
    } else if (count && type->width && type->width != masm_generated_width(masm)) {
        masm_error(masm, callee->at, "INVOKE cannot pass arguments to code of another width");
    } else if (check_count(masm, type->prototype, count)) {
        call((CodeGenerator){masm, statement->at}, type->prototype, &target);
    }
}

const Directive masm_invoke_directives[] = {
    {"INVOKE", CALL, invoke, 0, 0, "ADDR"},
    END_OF_DIRECTIVES,
};
