/*
 * Enters the reserved words in the symbol table, where the lexer finds them with the same lookup as
 * any other name.
 *
 * Each version of MASM reserved more words, and older programs use those as names. Such words are
 * soft keywords: they are reserved until the program defines them.
 */
#include "grammar/masm/syntax/keywords.h"

#include "encoding/mnemonic.h"
#include "grammar/masm/directives/symbols/labels.h"
#include "grammar/masm/directives/table.h"
#include "grammar/masm/passes.h"

typedef struct {
    const char *name;
    Keyword keyword;
} ReservedWord;

#define SOFT(token) ((token) | KEY_SOFT)
#define PREFIX (T_NAME | KEY_PREFIX)

/* Each has its token for the parser, and a value that tells apart the words with the same token. */
static const ReservedWord words[] = {
    {"LOCK", {PREFIX, PREFIX_LOCK}},
    {"REP", {PREFIX, PREFIX_REP}},
    {"REPE", {PREFIX, PREFIX_REPE}},
    {"REPZ", {PREFIX, PREFIX_REPE}},
    {"REPNE", {PREFIX, PREFIX_REPNE}},
    {"REPNZ", {PREFIX, PREFIX_REPNE}},

    {"AND", {T_AND | KEY_MNEMONIC, MNEMONIC_AND}},
    {"NOT", {T_NOT | KEY_MNEMONIC, MNEMONIC_NOT}},
    {"OR", {T_OR | KEY_MNEMONIC, MNEMONIC_OR}},
    {"SHL", {T_SHL | KEY_MNEMONIC, MNEMONIC_SHL}},
    {"SHR", {T_SHR | KEY_MNEMONIC, MNEMONIC_SHR}},
    {"XOR", {T_XOR | KEY_MNEMONIC, MNEMONIC_XOR}},
    {"MOD", {T_MOD, 0}},
    {"EQ", {T_COMPARE, OP_EQ}},
    {"NE", {T_COMPARE, OP_NE}},
    {"LT", {T_COMPARE, OP_LT}},
    {"LE", {T_COMPARE, OP_LE}},
    {"GT", {T_COMPARE, OP_GT}},
    {"GE", {T_COMPARE, OP_GE}},
    {"LOW", {T_PART, OP_LOW}},
    {"HIGH", {T_PART, OP_HIGH}},
    {"LOWW", {SOFT(T_PART), OP_LOW_WORD}},
    {"HIGHW", {SOFT(T_PART), OP_HIGH_WORD}},
    {"LOWWORD", {SOFT(T_PART), OP_LOW_WORD}},
    {"HIGHWORD", {SOFT(T_PART), OP_HIGH_WORD}},
    {"OFFSET", {T_ATTRIBUTE, OP_OFFSET}},
    {"LROFFSET", {SOFT(T_ATTRIBUTE), OP_OFFSET}},
    {"BITOFFSET", {SOFT(T_ATTRIBUTE), OP_BITOFFSET}},
    {"SEG", {T_ATTRIBUTE, OP_SEG}},
    {"TYPE", {T_ATTRIBUTE, OP_TYPE}},
    {"LENGTH", {T_MEASURE, OP_LENGTH}},
    {"SIZE", {T_MEASURE, OP_SIZE}},
    {"LENGTHOF", {SOFT(T_MEASURE), OP_LENGTHOF}},
    {"SIZEOF", {SOFT(T_MEASURE), OP_SIZEOF}},
    {"WIDTH", {T_MEASURE, OP_WIDTH}},
    {"MASK", {T_MEASURE, OP_MASK}},
    {"STACKSTART", {SOFT(T_MEASURE), OP_STACKSTART}},
    {".TYPE", {T_CLASSIFY, false}},
    {"OPATTR", {SOFT(T_CLASSIFY), true}},
    {"PTR", {T_PTR, 0}},
    {"THIS", {T_THIS, 0}},
    {"SHORT", {T_SHORT, 0}},
    {"DUP", {T_DUP, 0}},
    {"ST", {SOFT(T_ST), 0}},
    {"$", {T_HERE, 0}},
    {"?", {T_UNKNOWN, 0}},
    {"@@", {T_NAME, ANONYMOUS_LABEL}},
    {"@B", {T_NAME, ANONYMOUS_BACK}},
    {"@F", {T_NAME, ANONYMOUS_FORWARD}},

    {"BYTE", {T_TYPE, BUILTIN_BYTE}},
    {"WORD", {T_TYPE, BUILTIN_WORD}},
    {"DWORD", {T_TYPE, BUILTIN_DWORD}},
    {"QWORD", {T_TYPE, BUILTIN_QWORD}},
    {"TBYTE", {T_TYPE, BUILTIN_TBYTE}},
    {"NEAR", {T_TYPE, BUILTIN_NEAR}},
    {"FAR", {T_TYPE, BUILTIN_FAR}},
    {"SBYTE", {SOFT(T_TYPE), BUILTIN_SBYTE}},
    {"SWORD", {SOFT(T_TYPE), BUILTIN_SWORD}},
    {"SDWORD", {SOFT(T_TYPE), BUILTIN_SDWORD}},
    {"SQWORD", {SOFT(T_TYPE), BUILTIN_SQWORD}},
    {"PWORD", {SOFT(T_TYPE), BUILTIN_PWORD}},
    {"FWORD", {SOFT(T_TYPE), BUILTIN_PWORD}},
    {"REAL4", {SOFT(T_TYPE), BUILTIN_REAL4}},
    {"REAL8", {SOFT(T_TYPE), BUILTIN_REAL8}},
    {"REAL10", {SOFT(T_TYPE), BUILTIN_REAL10}},
    {"NEAR16", {SOFT(T_TYPE), BUILTIN_NEAR16}},
    {"NEAR32", {SOFT(T_TYPE), BUILTIN_NEAR32}},
    {"FAR16", {SOFT(T_TYPE), BUILTIN_FAR16}},
    {"FAR32", {SOFT(T_TYPE), BUILTIN_FAR32}},
};

/* An 8086 program may have a variable called EAX or FS, so the 80386's registers are soft. */
static void add_registers(SymbolTable *symbols)
{
    for (unsigned reg = REG_AL; reg < REG_ST0; reg++) {
        const char *name = register_name((Register)reg);
        bool is_386_only = reg > REG_DS || register_class((Register)reg) == CLASS_DWORD;
        if (name && !is_later_register((Register)reg)) {
            symbols_add_keyword(
                symbols, name,
                (Keyword){is_386_only ? SOFT(T_REGISTER) : T_REGISTER, (uint16_t)reg});
        }
    }
}

void masm_add_keywords(Masm *masm)
{
    SymbolTable *symbols = &masm->program->symbols;
    for (unsigned mnemonic = MNEMONIC_NONE + 1; mnemonic < MNEMONIC_COUNT; mnemonic++) {
        const MnemonicInfo *info = mnemonic_info((Mnemonic)mnemonic);
        if (!(info->traits & TRAIT_LATER)) {
            symbols_add_keyword(symbols, info->name,
                                (Keyword){T_NAME | KEY_MNEMONIC, (uint16_t)mnemonic});
        }
    }
    if (masm->request->dialect.sized_returns_are_far) {
        symbols_add_keyword(symbols, "RETW", (Keyword){T_NAME | KEY_MNEMONIC, MNEMONIC_RETFW});
        symbols_add_keyword(symbols, "RETD", (Keyword){T_NAME | KEY_MNEMONIC, MNEMONIC_RETFD});
    }
    add_registers(symbols);
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        symbols_add_keyword(symbols, words[i].name, words[i].keyword);
    }
    masm_add_directives(masm);
}

void masm_free_keyword(Symbol *symbol)
{
    symbol->keyword = (Keyword){0};
    symbol->outdates_tokens = true;
}

/* A mnemonic or a directive is special only as a statement's operation, so it can be a name too. */
bool masm_claim_name(Masm *masm, Symbol *symbol, Location at)
{
    unsigned token = symbol->keyword.token & KEY_TOKEN;
    if (!token || token == T_NAME) {
        return true;
    }
    const Context *context = masm->program->context;
    bool is_386_register = token == T_REGISTER && cpu_has(context->directive_cpu, FEATURE_32_BIT);
    bool is_soft = (symbol->keyword.token & KEY_SOFT) ||
                   (masm->pass.dialect.operators_are_soft && token != T_REGISTER &&
                    ascii_is_letter(*symbol->name));
    if (!is_soft || is_386_register) {
        masm_error(masm, at, "'%s' is %s, and cannot be a name; choose another", symbol->name,
                   token == T_REGISTER ? "a register" : "a reserved word");
        return false;
    }
    masm_free_keyword(symbol);
    masm_request_second_pass(masm); /* an earlier use was read as the keyword */
    return true;
}

bool masm_choose_or_report(Masm *masm, const Choice *choices, Text word, Location at,
                           const char *what, int *value)
{
    if (choice_find(choices, word, value)) {
        return true;
    }
    Buffer list = {0};
    choice_list(choices, &list);
    masm_error(masm, at, "%s is %s, not '%.*s'", what, buffer_string(&list), TEXT_ARGS(word));
    buffer_free(&list);
    return false;
}

void masm_check_attribute(Masm *masm, const Token *word, unsigned earlier, unsigned value)
{
    if (earlier && earlier != value) {
        report_warning(masm->program->diagnostics, WARNING_LAX, word->at,
                       "%.*s contradicts an earlier attribute on this line, and replaces it",
                       TEXT_ARGS(token_text(word)));
    }
}
