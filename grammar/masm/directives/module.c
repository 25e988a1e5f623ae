/* NAME names the module, and END ends its source and gives its entry point. */
#include "grammar/masm/directives/module.h"

#include "grammar/masm/syntax/text_cursor.h"
#include "src/expr/evaluate.h"
#include "src/support/limits.h"

/* NAME has an effect only in the dialects that say so; the others ignore its operand. */
static void name_module(Masm *masm, const Statement *statement)
{
    Module *module = masm->program->module;
    Text name = masm_without_comment(statement->rest);
    if (masm->pass.dialect.names_module && (!name.length || name.length > LIMIT_NAME_LENGTH)) {
        masm_error(masm, statement->at, "NAME needs the module's name, of at most %d characters",
                   LIMIT_NAME_LENGTH);
    } else if (masm->pass.is_named) {
        masm_error(masm, statement->at, "an earlier NAME has called the module '%s'", module->name);
    } else if (masm->pass.dialect.names_module) {
        masm->pass.is_named = true;
        module->name = arena_string(&module->arena, name.start, name.length);
    }
}

/*
 * Intel's END also gives initial segment registers: "END start, DS:data, SS:stack". "DS:data"
 * parses as a segment override, whose first term in postfix is the register. Any other operand is
 * the entry point, for which this returns CS.
 */
static Register start_register(Expression value)
{
    bool is_override = value.count >= 3 && value.terms[0].op == OP_REGISTER &&
                       value.terms[1].op == OP_NAME &&
                       value.terms[value.count - 1].op == OP_OVERRIDE;
    return is_override ? value.terms[0].as.reg : REG_CS;
}

static void keep_address(Program *program, Expression value, SourceDatum *kept)
{
    kept->expression = expression_keep(program, value);
    kept->context = program_keep_context(program);
}

/* The segment or group of "DS:data" or "DS:SEG count"; or NULL. */
static Symbol *start_segment(Expression value)
{
    Symbol *named = value.terms[1].as.symbol;
    if (value.terms[2].op == OP_SEG) {
        return value.count == 4 && named->kind == SYMBOL_LABEL ? named->as.position.segment->symbol
                                                               : NULL;
    }
    return named->kind == SYMBOL_SEGMENT || named->kind == SYMBOL_GROUP ? named : NULL;
}

static void read_start_value(Masm *masm, const Argument *argument)
{
    Program *program = masm->program;
    const Expression value = argument->value;
    const Register reg = start_register(value);
    if (reg == REG_CS) {
        keep_address(program, value, &program->entry);
        return;
    }
    Symbol *named = start_segment(value);
    const bool has_offset = value.count > 3 && value.terms[2].op != OP_SEG;
    if (reg == REG_SS && named && has_offset && masm->pass.dialect.for_link86) {
        keep_address(program, value, &program->stack_pointer);
    } else if ((reg != REG_DS && reg != REG_SS) || !named || has_offset) {
        masm_error(masm, argument->at,
                   "END takes the entry label, and a segment each for DS and SS");
        return;
    }
    *(reg == REG_DS ? &program->start_data : &program->start_stack) = named;
}

static void end_source(Masm *masm, const Statement *statement)
{
    (void)statement;
    uint32_t seen = 0;
    VECTOR_EACH(const Argument, argument, &masm->parsed.arguments) {
        uint32_t bit = 1U << register_number(start_register(argument->value));
        if (seen & bit) {
            masm_error(masm, argument->at, "END takes one entry label, and DS and SS once each");
        }
        seen |= bit;
        read_start_value(masm, argument);
    }
    input_end(&masm->pass.input);
}

const Directive masm_module_directives[] = {
    {"NAME", RAW_TEXT, name_module, 0, ANYWHERE | TAKES_ANY_WORD, NULL},
    {"END", VALUES, end_source, 0, ANYWHERE, NULL},
    END_OF_DIRECTIVES,
};
