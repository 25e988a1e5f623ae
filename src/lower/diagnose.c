/*
 * Reports what the encoder rejects. The encoder sees only numbers, so to it these are all "an
 * immediate value" in the wrong place. Here the source is known, so the note can name the mistake:
 *
 *     inc count           in NASM syntax, a variable needs brackets
 *     inc LIMIT           a constant is not a variable
 *     mov point.x, ax     nor is a structure's type
 *     mov al, "hello"     a string is not its address
 */
#include "src/lower/diagnose.h"

#include "encoding/messages/encode_error.h"
#include "encoding/messages/terms.h"
#include "src/module/syntax_words.h"
#include "src/support/limits.h"
#include "src/support/wildcard.h"

/* The source from the expression's start to the end of the file. */
static Text source_text(const Program *program, Expression expression)
{
    const SourcePlace place = sources_place(program->sources, expression.at);
    return place.file ? text_after(place.file->text, place.offset) : text_of("");
}

/* In NASM syntax a string has become a number by now, so the source is read. */
static bool is_quoted_string(const Program *program, Expression expression)
{
    const Text text = source_text(program, expression);
    return expression.count == 1 && text.length > 1 && strchr("'\"`", *text.start);
}

static void diagnose_string(Text text, Buffer *cause, Buffer *fix)
{
    cause->length = fix->length = 0;
    buffer_printf(cause, "the string is too long for this operand: each character takes a byte");
    buffer_printf(fix, text.start[1] == '\\' && text.start[0] != '`'
                           ? "a backslash is an ordinary character here; write the character's "
                             "code, such as 10 for a line feed"
                           : "define the string with DB, and use its address or one character "
                             "at a time");
}

/* Why the instruction would be rejected if this operand were memory; REASON_NONE if it is not. */
static Reason reason_as_memory(Instruction instruction, unsigned position)
{
    Operand *operand = &instruction.operands[position];
    *operand = (Operand){.kind = OPERAND_MEMORY, .size = operand->size};
    Encoding encoding;
    return encode(&instruction, &encoding) ? REASON_NONE : encoding.error.reason;
}

/* The symbol that an expression starts with, or NULL. A constant has become a number by now. */
static const Symbol *leading_symbol(const Program *program, Expression expression)
{
    if (expression.terms->op == OP_NAME) {
        return follow_alias(expression.terms->as.symbol);
    }
    const Text text = source_text(program, expression);
    Text name = {text.start, 0};
    while (name.length < text.length && name.length < LIMIT_NAME_LENGTH &&
           (ascii_digit_value(*text_end(name)) != NOT_A_DIGIT || *text_end(name) == '_')) {
        name.length++;
    }
    const Symbol *symbol = name.length ? symbols_find(&program->symbols, NULL, name) : NULL;
    return symbol && (symbol->kind == SYMBOL_NUMBER || symbol->kind == SYMBOL_EQUATE) ? symbol
                                                                                      : NULL;
}

/* These do not write their first operand, so a constant there was probably meant as a constant. */
static bool only_reads(const Instruction *instruction)
{
    return matches_any_wildcard(text_of(table_mnemonics[instruction->mnemonic].name),
                                text_of("CMP TEST MUL IMUL DIV IDIV F*"), ' ');
}

static void diagnose_immediate(const Lowering *lowering, unsigned position, Buffer *fix)
{
    const Instruction *instruction = main_instruction(lowering);
    const Expression expression = lowering->source->operands[position].expression;
    const Value *value = &lowering->values[position];
    const Reason reason = reason_as_memory(*instruction, position);
    const Symbol *symbol =
        value->base ? value->symbol : leading_symbol(lowering->program, expression);
    const Operand *first = &instruction->operands[0];
    const bool loads_segment = is_register_of(first, CLASS_SEGMENT);
    const bool is_written = position == 0 && !only_reads(instruction);
    if ((reason != REASON_NONE && reason != REASON_NO_SIZE) || !symbol ||
        !(value->base || is_written) || value->part != PART_OFFSET || loads_segment) {
        return;
    }
    fix->length = 0;
    if (lowering->source->context->rules.labels_are_numbers) {
        buffer_printf(fix, "'%s' alone is %s; for the memory there, add brackets%s[%s%s]",
                      symbol->name, value->base ? "an address" : "a constant",
                      reason == REASON_NO_SIZE
                          ? ", with a size such as BYTE, WORD or DWORD before them: "
                          : ": ",
                      symbol->name, expression.count > 1 ? "..." : "");
    } else if (symbol->kind == SYMBOL_TYPE) {
        buffer_printf(fix, "'%s' is a type, not a variable; define one, as in v %s <>, and use v",
                      symbol->name, symbol->name);
    } else if (value->base) {
        buffer_printf(
            fix, "this is the address of '%s'; for what is stored there, %s", symbol->name,
            value->is_offset ? "leave OFFSET out" : "define it as a variable, with no colon");
    } else {
        buffer_printf(fix, "'%s' is a constant; for a variable, define it with DB, DW or DD",
                      symbol->name);
    }
}

/* Replaces the encoder's fix, and perhaps its cause, if the source shows what was meant. */
static void diagnose_operands(const Lowering *lowering, const EncodeError *error, Buffer *cause,
                              Buffer *fix)
{
    const Instruction *instruction = main_instruction(lowering);
    if (error->operand < 0 || error->operand >= lowering->source->operand_count ||
        instruction->operands[error->operand].kind != OPERAND_IMMEDIATE) {
        return;
    }
    const unsigned position = (unsigned)error->operand;
    const Expression expression = lowering->source->operands[position].expression;
    if (error->reason == REASON_RANGE && is_quoted_string(lowering->program, expression)) {
        diagnose_string(source_text(lowering->program, expression), cause, fix);
    } else if (error->reason == REASON_NO_FORM) {
        diagnose_immediate(lowering, position, fix);
    }
}

/* "MOV SI, message" is nearly always meant to take the address. */
static void suggest_offset(const Lowering *lowering, Location at)
{
    const Instruction *instruction = main_instruction(lowering);
    const Operand *operands = instruction->operands;
    const Value *value = &lowering->values[1];
    if (instruction->mnemonic == MNEMONIC_MOV && instruction->operand_count == 2 &&
        operands[0].kind == OPERAND_REGISTER && register_class(operands[0].reg) != CLASS_SEGMENT &&
        operands[1].kind == OPERAND_MEMORY && operands[1].size == 1 && value->is_named_address &&
        value->symbol && !value->bracketed && !value->type_stated) {
        report_note(lowering->program->diagnostics, at, "for its address, write OFFSET %s",
                    value->symbol->name);
    }
}

/* ASM86 has a control where MASM has a processor directive. */
static bool needs_mod186(const Lowering *lowering)
{
    MachineInstruction later = lowering->output[lowering->main_index];
    Machine *machine = &later.instruction.machine;
    const bool may_choose = machine->cpu == CPU_8086 && !machine->ceiling;
    machine->cpu = CPU_186;
    return lowering->source->context->rules.original == ORIGINAL_ASM86 && may_choose &&
           encode(&later.instruction, &later.encoding);
}

bool report_encode_error(Lowering *lowering)
{
    const MachineInstruction *out = &lowering->output[lowering->main_index];
    const SourceInstruction *source = lowering->source;
    lowering->refused = true;
    if (lowering->mode == SILENT) {
        return false;
    }
    int8_t operand = out->encoding.error.operand;
    Location at = operand < 0 || operand >= source->operand_count
                      ? source->at
                      : source->operands[operand].expression.at;
    Buffer cause = {0};
    Buffer fix = {0};
    encode_error_describe(&out->instruction, &out->encoding.error, syntax_words(&out->instruction),
                          &cause, &fix);
    diagnose_operands(lowering, &out->encoding.error, &cause, &fix);
    if (needs_mod186(lowering)) {
        fix.length = 0;
        buffer_printf(&fix, "to allow it, write $MOD186 at the top of the source");
    }
    lowering_fail(lowering, at, "%s", buffer_string(&cause));
    suggest_offset(lowering, at);
    if (fix.length) {
        report_note(lowering->program->diagnostics, at, "%s", buffer_string(&fix));
    }
    buffer_free(&cause);
    buffer_free(&fix);
    return false;
}

void warn_of_tolerated(Lowering *lowering, const MachineInstruction *out)
{
    const EncodeError *error = &out->encoding.tolerated;
    Buffer cause = {0};
    Buffer fix = {0};
    if (lowering->mode == REPORT) {
        encode_error_describe(&out->instruction, error, syntax_words(&out->instruction), &cause,
                              &fix);
        diagnose_operands(lowering, error, &cause, &fix);
    }
    lowering_warn(lowering, encode_error_truncates(error) ? WARNING_TRUNCATED : WARNING_LAX,
                  lowering->source->at, buffer_string(&cause));
    if (fix.length && error->reason == REASON_RANGE) {
        report_note(lowering->program->diagnostics, lowering->source->at, "%s",
                    buffer_string(&fix));
    }
    buffer_free(&cause);
    buffer_free(&fix);
}
