/*
 * The bison grammar of NASM's statements and expressions. One call parses one line, whose label
 * dispatch.c has already taken. The tokens come from an array, after macro expansion and retagging.
 * The actions only call functions: in actions.h for expressions, instructions.h for instructions,
 * and directives/ for the rest. The commonest statements never get here: see plain_statement.c,
 * which must do as these rules do.
 */
%require "3.7"
%define api.prefix {nasm_}
%define api.pure full
%define api.token.prefix {TOKEN_}
%define api.token.raw
%define parse.error custom
%define lr.default-reduction consistent /* so that no action runs on half a statement */
%param {Nasm *nasm}

%code requires {
#include "src/diag/source_map.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct Nasm Nasm;
typedef struct NasmToken NasmToken;

/* An expression, as a run of the statement's terms. An omitted operand has a count of 0. */
typedef struct {
    uint32_t first;
    uint32_t count;
} NasmSpan;
}

%code {
#include "grammar/common/bison_support.h"
#include "grammar/nasm/directives/align.h"
#include "grammar/nasm/directives/cpu.h"
#include "grammar/nasm/directives/data.h"
#include "grammar/nasm/directives/dll.h"
#include "grammar/nasm/directives/groups.h"
#include "grammar/nasm/directives/linkage.h"
#include "grammar/nasm/directives/section_attributes.h"
#include "grammar/nasm/directives/sections.h"
#include "grammar/nasm/directives/struc.h"
#include "grammar/nasm/directives/symbols.h"
#include "grammar/nasm/instructions.h"
#include "grammar/nasm/syntax/actions.h"
#include "grammar/nasm/syntax/syntax_errors.h"

static inline int nasm_lex(NASM_STYPE *value, Nasm *nasm)
{
    value->token = nasm->statement.next++;
    return value->token->kind;
}

/* Syntax errors go to yyreport_syntax_error, so this is called only when the stack is full. */
static void nasm_error(Nasm *nasm, const char *message)
{
    (void)message;
    nasm_report_nesting(nasm, nasm->statement.next[-1].at);
}
}

%union {
    const NasmToken *token;
    NasmSpan span;
    uint32_t item; /* the first data item that a phrase made */
    bool flag;
}

%token END 0
%token <token> COMMA COLON OPEN CLOSE OPEN_BRACKET CLOSE_BRACKET HERE BASE
%token <token> QUESTION LOGICAL_OR LOGICAL_XOR LOGICAL_AND EQUALS COMPARE OR XOR AND SHIFT
%token <token> PLUS MINUS STAR DIVIDE PERCENT TILDE BANG NUMBER REAL STRING

/* Malformed tokens, and those that only the preprocessor uses. No rule accepts them. */
%token STRAY BAD_NUMBER LONG_NUMBER LONG_NAME UNCLOSED_STRING
%token OPEN_BRACE CLOSE_BRACE CONTEXT_NAME PASTE OWN_NAME PARAMETER END_OF_EXPANSION

/* The lexer makes none of these. retag.c makes them from context; dispatch.c makes the first. */
%token <token> START_EXPRESSION WORD ITEM_STRING ITEM_UTF OPEN_LIST DUP
%token <token> BITS USE CPU DEFAULT ORG ABSOLUTE SECTION GROUP UPPERCASE
%token <token> GLOBAL EXTERN REQUIRED COMMON STATIC ALIGN ALIGNB SECTALIGN
%token <token> STRUC ENDSTRUC ISTRUC AT IEND DLL_SYMBOL

/*
 * Words. The order matters, since kinds are tested by range: words come after all other tokens,
 * NAME to DIRECTIVE may be labels, and MNEMONIC to TIMES may start a statement.
 */
%token <token> NAME MNEMONIC DATA RESERVE EQU INCBIN DIRECTIVE
%token <token> REGISTER PREFIX OPERAND_WIDTH ADDRESS_WIDTH TIMES
%token <token> SIZE DISTANCE STRICT TO NOSPLIT ABS SEG WRT REAL_BITS SPECIAL_REAL UTF LOGARITHM

%type <token> properties name keyword_as_name real utf_operand
%type <span> expr address optional_value
%type <item> items item list
%type <flag> sign

/* From the lowest precedence to the highest. BANG stands for all the unary operators. */
%precedence WRT
%precedence REGISTER
%precedence COLON
%right QUESTION
%left LOGICAL_OR
%left LOGICAL_XOR
%left LOGICAL_AND
%left EQUALS COMPARE
%left OR
%left XOR
%left AND
%left SHIFT
%left PLUS MINUS
%left STAR DIVIDE PERCENT
%precedence BANG

%%

line
    : operation                         { nasm_emit_instruction(nasm); }
    | prefixed                          { nasm_emit_instruction(nasm); }
    | data                              { nasm_emit_data(nasm); }
    | times repeated                    { nasm_emit_times(nasm); }
    | prefixes times operation          { nasm_emit_times(nasm); }
    | prefixes data                     { nasm_emit_prefixed_data(nasm); }
    | EQU expr                          { nasm_equate(nasm, $1, $2); }
    | cpu_directive
    | section_directive
    | linkage_directive
    | struc_directive
    | START_EXPRESSION expr             { nasm->statement.count = $2; }
    ;

times
    : TIMES expr                        { nasm->statement.count = $2; }
    | times TIMES expr                  { nasm_replace_count(nasm, $3); }
    ;

repeated
    : operation
    | prefixed
    | data
    ;

/* Instructions. */

prefixed
    : prefixes
    | prefixes operation
    ;

prefixes
    : prefix
    | prefixes prefix
    ;

prefix
    : PREFIX                            { nasm_prefix(nasm, $1); }
    | REGISTER                          { nasm_prefix(nasm, $1); }
    | OPERAND_WIDTH                     { nasm_prefix(nasm, $1); }
    | ADDRESS_WIDTH                     { nasm_prefix(nasm, $1); }
    ;

operation
    : MNEMONIC                          { nasm_mnemonic(nasm, $1); }
    | MNEMONIC operand                  { nasm_mnemonic(nasm, $1); }
    | MNEMONIC operand COMMA            { nasm_mnemonic(nasm, $1); }
    | MNEMONIC operand COMMA operand    { nasm_mnemonic(nasm, $1); }
    | MNEMONIC operand COMMA operand COMMA
                                        { nasm_mnemonic(nasm, $1); }
    | MNEMONIC operand COMMA operand COMMA operand
                                        { nasm_mnemonic(nasm, $1); }
    | MNEMONIC TO REGISTER              { nasm_float_destination(nasm, $3);
                                          nasm_mnemonic(nasm, $1); }
    | MNEMONIC operand COLON operand    { nasm_mnemonic(nasm, $1);
                                          nasm->statement.instruction.is_pointer = true; }
    ;

operand
    : expr                              { nasm_operand(nasm, $1); }
    | OPEN_BRACKET address CLOSE_BRACKET
                                        { $2 = nasm_apply(nasm, $2, OP_BRACKETS, $1->at);
                                          nasm_operand(nasm, $2); }
    | expr OPEN_BRACKET address CLOSE_BRACKET
                                        { nasm_displaced_operand(nasm, $1, $2); }
    | REGISTER COLON operand            { nasm_override_operand(nasm, $1); }
    | SIZE operand                      { nasm_qualify_operand(nasm, $1); }
    | DISTANCE operand                  { nasm_qualify_operand(nasm, $1); }
    | STRICT operand                    { nasm_qualify_operand(nasm, $1); }
    ;

address
    : expr
    | expr COLON address                { $$ = nasm_override(nasm, $1, $2->at); }
    | SIZE address                      { $$ = $2; nasm_qualify_address(nasm, $1); }
    | NOSPLIT address                   { $$ = $2; nasm_qualify_address(nasm, $1); }
    | ADDRESS_WIDTH address             { $$ = $2; nasm_prefix(nasm, $1); }
    | ABS address                       { $$ = $2; }
    ;

/* Data. */

data
    : DATA                              { nasm_data(nasm, $1); }
    | DATA items                        { nasm_data(nasm, $1); }
    | DATA items COMMA                  { nasm_data(nasm, $1); }
    | RESERVE expr                      { nasm_reserve(nasm, $1, $2); }
    | RESERVE expr COMMA                { nasm_reserve(nasm, $1, $2); }
    | INCBIN STRING                     { nasm_incbin(nasm, $2, (NasmSpan){0}, (NasmSpan){0}); }
    | INCBIN STRING COMMA expr optional_value
                                        { nasm_incbin(nasm, $2, $4, $5); }
    ;

items
    : item
    | items COMMA item                  { $$ = $1; }
    ;

item
    : expr                              { $$ = nasm_item(nasm, (NasmDataItem){.span = $1}); }
    | QUESTION                          { $$ = nasm_constant_item(nasm, DATA_RESERVED, $1, 0); }
    | ITEM_STRING                       { $$ = nasm_constant_item(nasm, DATA_STRING, $1, 0); }
    | ITEM_UTF utf_operand              { $$ = nasm_constant_item(nasm, DATA_STRING, $2,
                                                                  $1->value); }
    | real                              { $$ = nasm_constant_item(nasm, DATA_REAL, $1, false); }
    | PLUS real                         { $$ = nasm_constant_item(nasm, DATA_REAL, $2, false); }
    | MINUS real                        { $$ = nasm_constant_item(nasm, DATA_REAL, $2, true); }
    | expr DUP <item>{ $$ = nasm_item(nasm, (NasmDataItem){.kind = DATA_REPEAT, .span = $1}); }
      item                              { $$ = $3; nasm_close_repeat(nasm, $3); }
    | SIZE item                         { $$ = $2; nasm_size_items(nasm, $2, $1); }
    | list
    | PERCENT list                      { $$ = $2; }
    ;

list
    : OPEN_LIST items CLOSE             { $$ = $2; }
    ;

real
    : REAL
    | SPECIAL_REAL
    ;

/* Directives. */

cpu_directive
    : BITS expr                         { nasm_bits(nasm, $2); }
    | USE                               { nasm_use(nasm, $1); }
    | CPU WORD                          { nasm_cpu(nasm, $2); }
    | DEFAULT WORD                      { nasm_default(nasm, $2); }
    ;

section_directive
    : section                           { nasm_enter_section(nasm); }
    | ORG expr                          { nasm_org(nasm, $1, $2); }
    | ABSOLUTE expr                     { nasm_absolute(nasm, $2); }
    | SECTALIGN expr                    { nasm_sectalign(nasm, $2); }
    | ALIGN expr                        { nasm_align(nasm, $1, $2); }
    | ALIGNB expr                       { nasm_align(nasm, $1, $2); }
    | ALIGN expr COMMA repeated         { nasm_align(nasm, $1, $2); }
    | ALIGNB expr COMMA repeated        { nasm_align(nasm, $1, $2); }
    ;

section
    : SECTION WORD                      { nasm_name_section(nasm, $2); }
    | section WORD                      { nasm_attribute(nasm, $2, NULL, (NasmSpan){0}); }
    | section WORD EQUALS WORD          { nasm_attribute(nasm, $2, $4, (NasmSpan){0}); }
    | section WORD EQUALS expr          { nasm_attribute(nasm, $2, NULL, $4); }
    ;

linkage_directive
    : GLOBAL exports optional_comma
    | EXTERN externals optional_comma
    | REQUIRED externals optional_comma
    | STATIC names optional_comma
    | COMMON commons optional_comma
    | group
    | DLL_SYMBOL WORD                   { nasm_dll_symbol(nasm, $1); YYACCEPT; }
    | UPPERCASE                         { nasm->program->capital_names = true; }
    ;

optional_comma
    : %empty
    | COMMA
    ;

exports
    : export
    | exports COMMA export
    ;

export
    : name                              { nasm_global(nasm, $1, NULL, (NasmSpan){0}); }
    | name COLON                        { nasm_global(nasm, $1, NULL, (NasmSpan){0}); }
    | name COLON expr                   { nasm_global(nasm, $1, NULL, $3); }
    | name COLON properties             { nasm_global(nasm, $1, $3, (NasmSpan){0}); }
    | name COLON properties expr        { nasm_global(nasm, $1, $3, $4); }
    ;

/* Its value is the first word; the others follow it in the line's tokens. */
properties
    : WORD
    | properties WORD
    ;

externals
    : external
    | externals COMMA external
    ;

external
    : name                              { nasm_extern(nasm, $1, NULL, NULL); }
    | name COLON properties             { nasm_extern(nasm, $1, $3, NULL); }
    | name COLON WRT name               { nasm_extern(nasm, $1, NULL, $4); }
    ;

names
    : name
    | names COMMA name
    ;

commons
    : common
    | commons COMMA common
    ;

common
    : name expr                         { nasm_common(nasm, $1, $2, NULL, (NasmSpan){0}); }
    | name expr COLON expr              { nasm_common(nasm, $1, $2, NULL, $4); }
    | name expr COLON DISTANCE          { nasm_common(nasm, $1, $2, $4, (NasmSpan){0}); }
    | name expr COLON DISTANCE expr     { nasm_common(nasm, $1, $2, $4, $5); }
    ;

group
    : GROUP WORD                        { nasm_group(nasm, $2); }
    | group WORD                        { nasm_group_member(nasm, $2); }
    ;

struc_directive
    : STRUC name optional_value         { nasm_struc(nasm, $2, $3); }
    | ENDSTRUC END                      { nasm_endstruc(nasm, $1); YYACCEPT; }
    | ISTRUC name                       { nasm_istruc(nasm, $2); }
    | at
    | at COMMA                          { nasm->statement.rest = $2 + 1; YYACCEPT; }
    | IEND                              { nasm_iend(nasm, $1); }
    ;

at
    : AT { nasm_begin_at(nasm); } expr
                                        { nasm_at(nasm, $1, $3); }
    ;

/* Expressions. */

optional_value
    : %empty                            { $$ = (NasmSpan){0}; }
    | COMMA expr                        { $$ = $2; }
    ;

expr
    : NUMBER                            { $$ = nasm_number(nasm, $1->as.number, $1->at); }
    | REGISTER                          { $$ = nasm_register(nasm, $1); }
    | NAME                              { $$ = nasm_name(nasm, $1); }
    | keyword_as_name                   { $$ = nasm_name(nasm, $1); }
    | STRING                            { $$ = nasm_character_constant(nasm, $1, 0); }
    | UTF utf_operand                   { $$ = nasm_character_constant(nasm, $2, $1->value); }
    | REAL_BITS OPEN sign real CLOSE    { $$ = nasm_real_bits(nasm, $1, $3, $4); }
    | HERE                              { $$ = nasm_here(nasm, $1->at); }
    | BASE                              { $$ = nasm_base(nasm, $1->at); }
    | OPEN expr CLOSE                   { $$ = $2; }
    | PLUS expr %prec BANG              { $$ = $2; }
    | MINUS expr %prec BANG             { $$ = nasm_apply(nasm, $2, OP_NEGATE, $1->at); }
    | TILDE expr %prec BANG             { $$ = nasm_apply(nasm, $2, OP_NOT, $1->at); }
    | BANG expr                         { $$ = nasm_apply(nasm, $2, OP_LOGICAL_NOT, $1->at); }
    | LOGARITHM expr %prec BANG         { $$ = nasm_logarithm(nasm, $1, $2); }
    | SEG expr %prec BANG               { $$ = nasm_apply(nasm, $2, OP_SEG, $1->at); }
    | expr WRT expr %prec BANG          { $$ = nasm_wrt(nasm, $1, $2); }
    | expr STAR expr                    { $$ = nasm_binary(nasm, $1, $2); }
    | expr DIVIDE expr                  { $$ = nasm_binary(nasm, $1, $2); }
    | expr PERCENT expr                 { $$ = nasm_binary(nasm, $1, $2); }
    | expr PLUS expr                    { $$ = nasm_binary(nasm, $1, $2); }
    | expr MINUS expr                   { $$ = nasm_binary(nasm, $1, $2); }
    | expr SHIFT expr                   { $$ = nasm_shift(nasm, $1, $2, $3); }
    | expr AND expr                     { $$ = nasm_binary(nasm, $1, $2); }
    | expr XOR expr                     { $$ = nasm_binary(nasm, $1, $2); }
    | expr OR expr                      { $$ = nasm_binary(nasm, $1, $2); }
    | expr EQUALS expr                  { $$ = nasm_compare(nasm, $1, $2); }
    | expr COMPARE expr                 { $$ = nasm_compare(nasm, $1, $2); }
    | expr LOGICAL_AND expr             { $$ = nasm_logical(nasm, $1, $2, $3, OP_AND); }
    | expr LOGICAL_XOR expr             { $$ = nasm_logical(nasm, $1, $2, $3, OP_XOR); }
    | expr LOGICAL_OR expr              { $$ = nasm_logical(nasm, $1, $2, $3, OP_OR); }
    | expr QUESTION expr COLON expr %prec QUESTION
                                        { $$ = nasm_apply(nasm, $1, OP_CHOOSE, $2->at); }
    ;

utf_operand
    : STRING
    | OPEN STRING CLOSE                 { $$ = $2; }
    ;

sign
    : %empty                            { $$ = false; }
    | PLUS                              { $$ = false; }
    | MINUS                             { $$ = true; }
    ;

name
    : NAME
    | keyword_as_name
    ;

keyword_as_name
    : MNEMONIC
    | DATA
    | RESERVE
    | DIRECTIVE
    ;

%%

/* Bison calls this on a syntax error. It passes on the set of tokens that could have come next. */
static int yyreport_syntax_error(const yypcontext_t *context, Nasm *nasm)
{
    yysymbol_kind_t kinds[YYNTOKENS];
    bool expected[YYNTOKENS] = {0};
    const int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS);
    for (int i = 0; i < count; i++) {
        expected[kinds[i]] = true;
    }
    nasm_report_syntax(nasm, nasm->statement.next - 1, expected);
    return 0;
}
