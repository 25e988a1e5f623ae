/*
 * Code labels and their scopes. A label is global, or local to its procedure (MASM 6), or
 * anonymous:
 *
 *   @@:  dec  cx
 *        jz   @F     ; the next @@
 *        jmp  @B     ; the previous @@
 *
 * The symbol table is keyed by scope and name, so all three kinds are ordinary symbols.
 */
#include "grammar/masm/directives/symbols/labels.h"

#include "grammar/masm/hll/proc.h"
#include "grammar/masm/macro/if1_labels.h"
#include "grammar/masm/passes.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/parser.h"
#include "grammar/masm/types/struct.h"
#include "src/ir/define.h"

/*
 * The symbol for the next @@. Each is interned in the scope of the one before it, so @F gets the
 * very symbol that the next @@ will define.
 */
static Symbol *next_anonymous(Masm *masm)
{
    const void *scope = masm->pass.last_anonymous ? (const void *)masm->pass.last_anonymous : masm;
    return symbols_intern(&masm->program->symbols, scope, text_of("@@"));
}

static Symbol *resolve_anonymous(Masm *masm, Symbol *name)
{
    if (name->keyword.value == ANONYMOUS_FORWARD) {
        return next_anonymous(masm);
    }
    return name->keyword.value == ANONYMOUS_BACK && masm->pass.last_anonymous
               ? masm->pass.last_anonymous
               : name;
}

/* @@, @B and @F are the only keywords whose token is a plain T_NAME. */
static bool is_anonymous(const Symbol *name)
{
    return name->keyword.token == T_NAME && name->kind == SYMBOL_UNDEFINED;
}

static bool could_be_label(const Symbol *symbol)
{
    return symbol->kind == SYMBOL_UNDEFINED ||
           (symbol->kind == SYMBOL_LABEL && type_is_code(symbol->type));
}

/*
 * At "jz later" in a procedure, it is not yet known whether `later` will be a local label or a
 * global one. So the use is bound to a local symbol whose alias is the global: if the procedure
 * defines the label, that is the target, and if not, the alias is followed.
 */
Symbol *masm_resolve_name(Masm *masm, Symbol *name)
{
    if (is_anonymous(name)) {
        return resolve_anonymous(masm, name);
    }
    if (!masm->pass.hll.procedure) {
        return name;
    }
    Symbol *local =
        name->front_end_flags & HAS_LOCAL_NAMESAKE
            ? symbols_find(&masm->program->symbols, masm_procedure_scope(masm), symbol_name(name))
            : NULL;
    if (local && (local->kind != SYMBOL_UNDEFINED || could_be_label(name))) {
        return local;
    }
    if (!masm->pass.dialect.scoped_labels || !could_be_label(name)) {
        return name;
    }
    local = masm_intern_local(masm, name);
    local->as.alias = name;
    return local;
}

/* The label can still be used from outside, as long as nothing else has its name. */
static void define_in_procedure(Masm *masm, Symbol *name, Location at)
{
    Program *program = masm->program;
    Symbol *local = masm_intern_local(masm, name);
    if (!could_be_label(name)) {
        /* Earlier uses in this procedure were bound to the global symbol. */
        masm_request_second_pass(masm);
    }
    if (define_label(program, local, builtin_type(BUILTIN_NEAR), at)) {
        alias_outside_scope(program, local);
    }
}

/*
 * "later:" fills in the Symbol that an earlier "jz later" already points to. It records a position,
 * not an address: the address is known only after relaxation.
 */
void masm_define_code_label(Masm *masm, const Token *name, bool module_wide)
{
    Symbol *symbol = name->as.symbol;
    const Type *near = builtin_type(BUILTIN_NEAR);
    if (!masm_claim_name(masm, symbol, name->at)) {
        return;
    }
    if (masm->pass.types.structure) {
        masm_add_field_label(masm, symbol, NULL, name->at);
    } else if (is_anonymous(symbol) && symbol->keyword.value == ANONYMOUS_LABEL) {
        masm->pass.last_anonymous = next_anonymous(masm);
        define_label(masm->program, masm->pass.last_anonymous, near, name->at);
    } else if (masm->pass.hll.procedure && masm->pass.dialect.scoped_labels && !module_wide &&
               !symbol->is_public) {
        define_in_procedure(masm, symbol, name->at);
    } else if (define_label(masm->program, symbol, near, name->at)) {
        masm_note_if1_label(masm, symbol);
    }
}
