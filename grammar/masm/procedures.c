/* PROC and ENDP, with the registers that a procedure saves. */
#include "grammar/masm/directives.h"

#include "src/ir/build.h"
#include "src/ir/define.h"

enum { MOST_SAVED = 16, MOST_WORD_COUNT = 31 };

struct Procedure {
    Procedure *outer;
    Symbol *name;
    Location at;
    const Type *type;
    bool is_public;
    Register saved[MOST_SAVED];
    uint8_t saved_count;
};

const void *procedure_scope(const Masm *masm)
{
    return masm->pass.procedure ? masm->pass.procedure->name : NULL;
}

static void add_on_register(Masm *masm, Mnemonic mnemonic, Register reg, Location at)
{
    const Term term = {.op = OP_REGISTER, .at = at, .as.reg = reg};
    SourceOperand operand = {.expression = {&term, 1, at}};
    add_instruction(masm->program,
                    &(SourceInstruction){
                        .at = at, .mnemonic = mnemonic, .operand_count = 1, .operands = &operand});
}

void add_prologue(Masm *masm, Location at)
{
    (void)at;
    const Procedure *procedure = masm->pass.procedure;
    masm->pass.prologue_due = false;
    for (unsigned i = 0; i < procedure->saved_count && !masm->pass.no_prologue; i++) {
        add_on_register(masm, MNEMONIC_PUSH, procedure->saved[i], procedure->at);
    }
}

void add_return(Masm *masm, SourceInstruction *instruction)
{
    const Procedure *procedure = masm->pass.procedure;
    for (unsigned i = procedure->saved_count; i-- > 0 && !masm->pass.no_epilogue;) {
        add_on_register(masm, MNEMONIC_POP, procedure->saved[i], instruction->at);
    }
    if (instruction->mnemonic == MNEMONIC_RET && procedure->type->kind == TYPE_FAR) {
        instruction->mnemonic = MNEMONIC_RETF;
    }
    add_instruction(masm->program, instruction);
}

static void read_word_count(Masm *masm, const Procedure *procedure, const Argument *argument)
{
    Module *module = masm->program->module;
    int64_t count = 0;
    if (procedure->type->kind != TYPE_FAR) {
        masm_error(masm, argument->at, "only a FAR procedure has a word count");
    } else if (ask_in_range(masm, argument->value, 0, MOST_WORD_COUNT, "a word count", &count)) {
        *VECTOR_ADD(&module->word_counts) = (WordCount){
            arena_string(&module->arena, procedure->name->name, procedure->name->length),
            (uint8_t)count};
    }
}

static void read_trait(Masm *masm, Procedure *procedure, const Argument *argument)
{
    static const Choice visibilities[] = {
        {"PRIVATE", false}, {"PUBLIC", true}, {"EXPORT", true}, {NULL, 0}};
    const Token *word = argument->word;
    int is_public = 0;
    if (argument->is_parameter) {
        masm_error(masm, argument->at, "parameters of a procedure are not implemented");
    } else if (word->kind == T_TYPE && type_is_code(type_named(masm, word))) {
        procedure->type = type_named(masm, word);
    } else if (word->kind == T_REGISTER && procedure->saved_count < MOST_SAVED) {
        procedure->saved[procedure->saved_count++] = (Register)word->as.symbol->keyword.value;
    } else if (argument->value.count && text_is(token_text(word), "WC")) {
        read_word_count(masm, procedure, argument);
    } else if (choose(visibilities, token_text(word), &is_public)) {
        procedure->is_public = is_public;
    } else if (!text_is(token_text(word), "USES")) {
        masm_error(masm, argument->at, "'%.*s' does not belong after PROC",
                   TEXT_ARGS(token_text(word)));
    }
}

const Type *prototype_type(Masm *masm, const Statement *statement)
{
    masm_error(masm, statement->at, "PROTO is not implemented");
    return NULL;
}

static void begin_procedure(Masm *masm, const Statement *statement)
{
    Program *program = masm->program;
    Procedure *procedure = ARENA_NEW(&program->arena, Procedure);
    *procedure = (Procedure){.outer = masm->pass.procedure,
                             .name = statement->name,
                             .at = statement->at,
                             .type = builtin_type(has_far_code(masm) ? BUILTIN_FAR : BUILTIN_NEAR),
                             .is_public = masm->pass.dialect.public_procedures};
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        read_trait(masm, procedure, argument);
    }
    if (define_label(program, statement->name, procedure->type, statement->name_at) &&
        procedure->is_public) {
        export_symbol(program, statement->name,
                      text_of(decorate_name(masm, statement->name_text, masm->language)),
                      statement->name_at);
    }
    masm->pass.procedure = procedure;
    masm->pass.prologue_due = procedure->saved_count > 0;
}

static void end_procedure(Masm *masm, const Statement *statement)
{
    Procedure *procedure = masm->pass.procedure;
    if (!procedure) {
        masm_error(masm, statement->at, "no procedure is open here");
        return;
    }
    if (statement->name && statement->name != procedure->name) {
        masm_error(masm, statement->name_at,
                   "this ENDP closes the procedure '%s', and needs that name",
                   procedure->name->name);
    }
    masm->pass.procedure = procedure->outer;
}

void close_procedures(Masm *masm)
{
    if (masm->pass.procedure) {
        report_warning(masm->program->diagnostics, WARNING_LAX, masm->pass.procedure->at,
                       "no ENDP closes this procedure");
    }
}

static void declare_locals(Masm *masm, const Statement *statement)
{
    masm_error(masm, statement->at, "a procedure's LOCAL is not implemented");
}

const Directive procedure_directives[] = {
    {"LOCAL", DECLARATIONS, declare_locals, 0, BEFORE_PROLOGUE, NULL},
    {"PROC", SIGNATURE, begin_procedure, 0, NEEDS_NAME, NULL},
    {"ENDP", NO_OPERAND, end_procedure, 0, TAKES_NAME, NULL},
    END_OF_DIRECTIVES,
};
