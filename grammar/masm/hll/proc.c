/*
 * PROC, ENDP and LOCAL. A parameter or a local variable is an equate for an address relative to BP,
 * whose scope is the procedure. For "f PROC NEAR C a:WORD, b:WORD" and "LOCAL x:WORD":
 *
 *     [BP+6]  b
 *     [BP+4]  a
 *     [BP+2]  return address
 *     [BP]    the caller's BP
 *     [BP-2]  x
 *
 * prologue.c generates the code that builds this stack frame.
 */
#include "grammar/masm/hll/proc.h"

#include "grammar/masm/hll/control_flow.h"
#include "grammar/masm/hll/procedure.h"
#include "grammar/masm/hll/proto.h"
#include "grammar/masm/syntax/keywords.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/text_cursor.h"
#include "src/ir/define.h"

/* ASM386's WC: how many stack entries a call gate copies. The gate has five bits for it. */
enum { MAX_WORD_COUNT = 31 };

const void *masm_procedure_scope(const Masm *masm)
{
    return masm->pass.hll.procedure ? masm->pass.hll.procedure->name : NULL;
}

NOT_INLINED Symbol *masm_intern_local(Masm *masm, Symbol *name)
{
    name->front_end_flags |= HAS_LOCAL_NAMESAKE;
    return symbols_intern(&masm->program->symbols, masm_procedure_scope(masm), symbol_name(name));
}

/* The name stands for [BP + field], where the field carries its type and its length. */
static const Symbol *define_on_stack(Masm *masm, const Token *word, const Type *type,
                                     uint32_t count, int64_t offset)
{
    Program *program = masm->program;
    const CodeGenerator out = {masm, word->at};
    if (!masm_claim_name(masm, word->as.symbol, word->at)) {
        return NULL;
    }
    Text name = symbol_name(word->as.symbol);
    Symbol *field = symbols_unlisted(&program->symbols, name);
    redefine_symbol(program, field, SYMBOL_FIELD, word->at);
    field->type = type;
    field->as.number = offset;
    field->extent = ARENA_NEW(&program->arena, Extent);
    field->extent->size = count * type->size;
    field->extent->is_on_stack = true;

    Expression base =
        masm_register_expr(out, register_of_width(REG_BP, masm->pass.hll.procedure->width));
    Expression place = masm_unary_expr(
        out, OP_BRACKETS, masm_binary_expr(out, base, OP_ADD, masm_name_expr(out, field)));
    define_equate(program, masm_intern_local(masm, word->as.symbol), place, word->at);
    return field;
}

/* Above BP lie its saved value, the return address, and then the parameter that was pushed last. */
static void define_parameters(Masm *masm, Procedure *procedure)
{
    const Type *distance = procedure->signature.type;
    const Prototype *prototype = distance->prototype;
    const Width width = procedure->width;
    const int64_t ip_size = distance->width ? distance->width : width;
    const int64_t return_address_size = distance->kind == TYPE_FAR ? 2 * ip_size : ip_size;
    int64_t offset = width + return_address_size;
    for (uint32_t i = 0; i < prototype->count + prototype->is_variadic; i++) {
        bool is_vararg = i == prototype->count;
        uint32_t which = pushes_left_first(prototype) && !is_vararg ? prototype->count - 1 - i : i;
        const Argument *argument = &procedure->signature.parameters[which];
        const Type *type =
            is_vararg ? masm_stack_variable_type(masm, argument) : prototype->parameters[which];
        if (argument->word) {
            const Symbol *field = define_on_stack(masm, argument->word, type, 1, offset);
            procedure->vararg = is_vararg ? field : NULL;
        } else if (!is_vararg) {
            masm_error(masm, argument->at, "a parameter of a PROC needs a name");
        }
        offset += (int64_t)stack_slot(type->size, width);
    }
}

/* A variable's own size, but at most that of a stack slot. ML goes by the size's lowest bits. */
static uint32_t local_alignment(const Masm *masm, uint32_t size, Width width)
{
    static const uint8_t by_remainder[][WIDTH_32] = {
        [WIDTH_16] = {2, 1}, [WIDTH_32] = {4, 1, 2, 4}};
    if (masm_generates_as_ml(masm)) {
        return by_remainder[width][size % width];
    }
    return size && size < width ? size : width;
}

static void declare_local(Masm *masm, Procedure *procedure, const Argument *argument)
{
    const int64_t room = procedure->width == WIDTH_32 ? INT32_MAX : UINT16_MAX - 1;
    const Type *type = masm_stack_variable_type(masm, argument);
    int64_t count = 1;
    if (argument->qualifier || argument->suffix) {
        masm_error(masm, argument->at, "LOCAL takes NAME:TYPE or NAME[COUNT]:TYPE");
    } else if (argument->value.count &&
               !masm_speculate_in_range(masm, argument->value, 0, room, "the count", &count)) {
        count = 1;
    }
    const int64_t mask = local_alignment(masm, type->size, procedure->width) - 1;
    int64_t size = (procedure->local_size + count * type->size + mask) & ~mask;
    if (size > room) {
        masm_error(masm, argument->at, "the local variables do not fit in a stack segment");
        size = procedure->local_size;
    }
    procedure->local_size = (uint32_t)size;
    define_on_stack(masm, argument->word, type, (uint32_t)count, -size);
}

static void declare_locals(Masm *masm, const Statement *statement)
{
    if (!masm->pass.hll.procedure) {
        masm_error(masm, statement->at, "LOCAL belongs at the start of a procedure or a macro");
        return;
    }
    if (!masm->pass.hll.prologue_due) {
        masm_error(masm, statement->at, "LOCAL must come before the procedure's code and labels");
    }
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        declare_local(masm, masm->pass.hll.procedure, argument);
    }
}

static void add_word_count(Masm *masm, const Procedure *procedure, const Argument *argument)
{
    Module *module = masm->program->module;
    int64_t count = 0;
    if (procedure->signature.type->kind != TYPE_FAR) {
        masm_error(masm, argument->at, "only a FAR procedure has a word count");
    } else if (masm_speculate_in_range(masm, argument->value, 0, MAX_WORD_COUNT, "a word count",
                                       &count)) {
        *VECTOR_ADD(&module->word_counts) = (WordCount){
            arena_string(&module->arena, procedure->name->name, procedure->name->length),
            (uint8_t)count};
    }
}

/* The text in "PROC <...>". A prologue macro gets it as it is; the built-in prologue checks it. */
static void read_prologue_arguments(Masm *masm, Procedure *procedure)
{
    Text *kept = &procedure->signature.prologue_arguments;
    Text rest = *kept;
    kept->start = rest.length ? arena_copy(&masm->program->arena, rest.start, rest.length) : "";
    while (rest.length && !masm->pass.hll.prologue.macro && !is_at_end(rest)) {
        Text word = masm_take_name(&rest);
        if (text_is(word, "FORCEFRAME")) {
            procedure->forces_frame = true;
        } else if (text_is(word, "LOADDS") && masm->model) {
            procedure->loads_ds = masm->model != MODEL_FLAT;
            procedure->forces_frame |= procedure->loads_ds && masm_generates_as_ml(masm);
        } else {
            masm_error(masm, procedure->at,
                       "the prologue's arguments are FORCEFRAME and, after .MODEL, LOADDS");
            return;
        }
        masm_take_char(&rest, ',');
    }
}

/*
 * An earlier PUBLIC could not know the language or the parameters, which the linker name depends
 * on, so its name is corrected here.
 */
static void export_procedure(Masm *masm, const Statement *statement, const char *proto_name)
{
    Program *program = masm->program;
    Symbol *symbol = statement->name;
    const char *name =
        proto_name ? proto_name : masm_procedure_linker_name(masm, symbol, statement->name_text);
    if (!symbol->is_public) {
        export_symbol(program, symbol, text_of(name), statement->name_at);
    } else if (symbol->type->prototype->language) {
        Export *entry = VECTOR_LAST(&program->exports);
        while (entry->symbol != symbol) {
            entry--;
        }
        entry->name = name;
    }
}

/* An earlier PROTO made the name a tentative external, which this definition replaces. */
static void define_procedure(Masm *masm, const Statement *statement, Procedure *procedure)
{
    Symbol *name = statement->name;
    const ProcSignature *signature = &procedure->signature;
    const char *proto_name = NULL; /* the name as its PROTO, and so every caller, spells it */
    masm_check_prototype(masm, statement, signature->type);
    if (name->kind == SYMBOL_EXTERNAL && name->as.external->tentative && name->type->prototype &&
        name->type->prototype->declared_by_proto) {
        proto_name = name->type->prototype->language ? name->as.external->name : NULL;
        name->kind = SYMBOL_UNDEFINED;
    }
    if (!define_label(masm->program, name, signature->type, statement->name_at)) {
        return;
    }
    procedure->is_public =
        name->is_public || (signature->visibility ? signature->visibility == VISIBILITY_PUBLIC
                                                  : masm->pass.dialect.public_procedures);
    if (procedure->is_public) {
        export_procedure(masm, statement, proto_name);
    }
}

static void begin_procedure(Masm *masm, const Statement *statement)
{
    /* This opens the implicit segment if need be, which fixes the mode. */
    program_segment(masm->program);
    Procedure *procedure = ARENA_NEW(&masm->program->arena, Procedure);
    *procedure = (Procedure){.outer = masm->pass.hll.procedure,
                             .name = statement->name,
                             .at = statement->at,
                             .signature = masm_read_signature(masm, statement),
                             .width = masm_generated_width(masm)};
    define_procedure(masm, statement, procedure);
    read_prologue_arguments(masm, procedure);
    if (procedure->signature.word_count) {
        add_word_count(masm, procedure, procedure->signature.word_count);
    }
    masm->pass.hll.procedure = procedure;
    masm->pass.hll.prologue_due = true;
    if (procedure->signature.parameters) {
        define_parameters(masm, procedure);
    }
}

static void end_procedure(Masm *masm, const Statement *statement)
{
    Procedure *procedure = masm->pass.hll.procedure;
    if (!procedure) {
        masm_error(masm, statement->at, "no procedure is open here");
        return;
    }
    if (statement->name && statement->name != procedure->name) {
        masm_error(masm, statement->name_at,
                   "this ENDP closes the procedure '%s', and needs that name before it",
                   procedure->name->name);
    }
    masm->pass.hll.procedure = procedure->outer;
    masm->pass.hll.prologue_due = false;
}

void masm_close_procedures(Masm *masm)
{
    masm_report_open_blocks(masm);
    if (masm->pass.hll.procedure) {
        report_warning(
            masm->program->diagnostics, WARNING_LAX, masm->pass.hll.procedure->at,
            "no ENDP closes this procedure; add one, with the procedure's name before it");
    }
}

const Directive masm_procedure_directives[] = {
    {"LOCAL", DECLARATIONS, declare_locals, 0, BEFORE_PROLOGUE, NULL},
    {"PROC", SIGNATURE, begin_procedure, 0, NEEDS_NAME, NULL},
    {"ENDP", NO_OPERAND, end_procedure, 0, TAKES_NAME | BEFORE_PROLOGUE, NULL},
    END_OF_DIRECTIVES,
};
