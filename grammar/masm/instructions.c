/*
 * Turns an instruction's tokens into a SourceInstruction, and adds that to the program.
 *
 *   rep  movsb
 *   mov  ax,[bx+later]
 *
 * Only syntax is handled here: prefixes, a mnemonic, and an unevaluated expression for each
 * operand. Whether an operand is a register, memory or an immediate, and which encoding fits, is
 * decided in src/lower and encoding/, the same way for every syntax.
 */
#include "grammar/masm/instructions.h"

#include "encoding/mnemonic.h"
#include "grammar/asm386/codemacro/define.h"
#include "grammar/asm386/codemacro/emit.h"
#include "grammar/asm386/codemacro/match.h"
#include "grammar/masm/hll/prologue.h"
#include "grammar/masm/syntax/parser.h"
#include "grammar/masm/syntax/run_parser.h"
#include "grammar/masm/syntax/syntax_errors.h"
#include "src/ir/build.h"

/* A codemacro is an instruction that an ASM386 program defines for itself. */
static const Codemacro *codemacro_at(const Masm *masm, const Token *token)
{
    return token->is_word ? codemacro_named(masm, token->as.symbol) : NULL;
}

static Register segment_register_at(const Token *token)
{
    Register reg = token->kind == T_REGISTER ? (Register)token->as.symbol->keyword.value : REG_NONE;
    return register_class(reg) == CLASS_SEGMENT ? reg : REG_NONE;
}

/*
 * Collects LOCK, REP and segment prefixes, as in "rep es: movsb". Returns the token after them, or
 * NULL after an error. A prefix that is a codemacro is emitted at once, with those before it.
 */
static Token *read_prefixes(Masm *masm, Token *token, Prefixes *prefixes)
{
    for (;; token++) {
        const Codemacro *codemacro = codemacro_at(masm, token);
        if (codemacro && codemacro->is_prefix) {
            call_codemacro(masm, token->as.symbol,
                           &(SourceInstruction){.at = token->at, .prefixes = *prefixes});
            *prefixes = (Prefixes){0};
            continue;
        }
        Register segment = segment_register_at(token);
        bool is_prefix = token_role(token) == KEY_PREFIX && !codemacro;
        if ((segment && prefixes->segment) ||
            (is_prefix && (prefixes->flags & token->as.symbol->keyword.value))) {
            masm_error(masm, token->at, "the instruction has such a prefix already");
            return NULL;
        }
        if (is_prefix) {
            prefixes->flags |= (uint8_t)token->as.symbol->keyword.value;
        } else if (segment) {
            prefixes->segment = segment;
            token += token[1].kind == ':';
        } else {
            return token;
        }
    }
}

/* Notes the use, so that a type of this name that is defined further on still wins. */
static Mnemonic use_later_mnemonic(const Token *word)
{
    Mnemonic mnemonic = word->is_word ? later_mnemonic(token_text(word)) : MNEMONIC_NONE;
    if (mnemonic) {
        word->as.symbol->front_end_flags |= USED_AS_MNEMONIC;
    }
    return mnemonic;
}

static bool is_return(Mnemonic mnemonic)
{
    return mnemonic == MNEMONIC_RET || mnemonic == MNEMONIC_RETW || mnemonic == MNEMONIC_RETD ||
           mnemonic == MNEMONIC_IRET || mnemonic == MNEMONIC_IRETD;
}

/* The few mnemonics that mean something else in some dialects. */
static void apply_dialect(const Masm *masm, SourceInstruction *instruction)
{
    const Dialect *dialect = &masm->pass.dialect;
    const Mnemonic mnemonic = instruction->mnemonic;
    if (mnemonic == MNEMONIC_FSETPM && dialect->fsetpm_waits) {
        instruction->prefixes.flags |= PREFIX_WAIT;
    } else if ((mnemonic == MNEMONIC_PUSHA || mnemonic == MNEMONIC_POPA) &&
               dialect->pusha_is_natural && masm->program->context->machine.width == WIDTH_32) {
        instruction->mnemonic = mnemonic == MNEMONIC_PUSHA ? MNEMONIC_PUSHAD : MNEMONIC_POPAD;
    }
}

/*
 * For "mov ax,[bx+later]", the lexer has already found MOV in the symbol table, so the mnemonic is
 * read from its keyword. The parser then leaves two operands in postfix order:
 *
 *   ax        bx later + []
 *
 * `later` need not be defined yet. add_instruction encodes at once what it can, and keeps an
 * instruction with a forward reference, such as this one or "jz later", as a fragment for layout to
 * size. The operands live in masm->parsed, which is reused, so nothing is allocated here.
 */
void masm_parse_instruction(Masm *masm, Token *first)
{
    SourceInstruction *instruction = &masm->parsed.instruction;
    *instruction = (SourceInstruction){.at = first->at, .operands = masm->parsed.operands};
    Token *word = token_role(first) == KEY_MNEMONIC && !codemacro_at(masm, first)
                      ? first
                      : read_prefixes(masm, first, &instruction->prefixes);
    if (!word) {
        return;
    }
    if (word->kind == T_END) {
        /* Prefixes alone on a line apply to whatever comes next. */
        add_lone_prefixes(masm, instruction->prefixes, instruction->at);
        return;
    }
    bool is_codemacro = codemacro_at(masm, word);
    instruction->mnemonic = token_role(word) == KEY_MNEMONIC
                                ? (Mnemonic)word->as.symbol->keyword.value
                                : use_later_mnemonic(word);
    if (!instruction->mnemonic && !is_codemacro) {
        masm_report_unknown_operation(masm, word);
        return;
    }
    /* If no definition of a codemacro matches, the built-in instruction of that name is tried. */
    if (!masm_parse_operands(masm, word + 1) ||
        (is_codemacro && call_codemacro(masm, word->as.symbol, instruction))) {
        return;
    }
    apply_dialect(masm, instruction);
    if (instruction->operand_count > MAX_OPERANDS) {
        masm_error(masm, instruction->operands[MAX_OPERANDS].expression.at,
                   "no instruction takes more than %d operands", MAX_OPERANDS);
    } else if (masm->pass.hll.procedure && is_return(instruction->mnemonic)) {
        masm_add_return(masm, instruction); /* with the procedure's epilogue */
    } else {
        add_instruction(masm->program, instruction);
    }
}
