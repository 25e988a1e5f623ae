/*
 * The grammar of the operands of one MASM or ASM386 statement. dispatch.c has dealt with the labels
 * and the operation, and run_parser.c sends a start token that says which form of operands follows.
 *
 * No tree is built. An LR parser reduces operands before their operator, so appending a term at
 * each reduction gives postfix order, and the value of a `sum` is a pointer to its first term:
 *
 *   [bx+later]    becomes    bx  later  OP_ADD  OP_BRACKETS
 */

%code requires {
#include "grammar/masm/statement.h"
}

%code provides {
int masm_next_token(MASM_STYPE *value, Location *at, Masm *masm);
/* `expected` names the only token, or the closing bracket, that could have come; or is NULL. */
void masm_syntax_error(Masm *masm, const char *expected, bool wants_operand);
}

%code {
#include "grammar/common/bison_support.h"
#include "grammar/masm/syntax/actions.h"
#include "grammar/masm/types/types.h"
#include "src/support/limits.h"

#undef yylex
#define yylex masm_next_token
/* Syntax errors go to yyreport_syntax_error, so yyerror is left with stack overflow. */
#undef yyerror
#define yyerror(at, masm, message) masm_nested_too_deep(masm, *(at))
#define YYMAXDEPTH (16 * LIMIT_NESTING)
/* A rule's location is that of its first symbol, or if it is empty, of the one before it. */
#define YYLLOC_DEFAULT(current, parts, count) ((current) = YYRHSLOC(parts, (count) ? 1 : 0))
#define OPERATOR(token) ((Op)(token)->as.symbol->keyword.value)
}

%define api.pure full
%define api.prefix {masm_}
%define api.location.type {Location}
%define api.value.type union
%define parse.error custom
%locations
%param {Masm *masm}
%expect 0

%token T_END 0 "the end of the line"

/* Start tokens: the values of Directive.start_token. */
%token OPERANDS            /* mov ax,1     never sent: it is the default */
%token NO_OPERAND          /* EVEN */
%token ONE_VALUE           /* ORG 100h */
%token OPTIONAL_VALUE      /* ALIGN, or ALIGN 4 */
%token VALUES              /* END start */
%token DATA                /* DB 1, 2 DUP (?) */
%token DECLARATIONS        /* LOCAL a:WORD, b[4]:BYTE */
%token MEMBERS             /* GROUP data, SEG count */
%token EXTERNALS           /* EXTRN a:WORD, b(c):NEAR, d:PROTO :WORD */
%token ATTRIBUTES          /* SEGMENT PARA PUBLIC 'CODE' */
%token STACK_SIZE          /* STACKSEG 100h USE32 */
%token SIGNATURE           /* PROC FAR C USES si, n:WORD */
%token ONE_TYPE            /* TYPEDEF PTR BYTE */
%token ASSUMPTIONS         /* ASSUME cs:code, ds:NOTHING */
%token BIT_FIELDS          /* RECORD mode:3=1, flag:1 */
%token CONDITION           /* .IF ax > 5 */
%token OPTIONAL_CONDITION  /* .UNTILCXZ */
%token GUARD               /* .BREAK .IF ax > 5 */
%token CALL                /* INVOKE print, ADDR text */

/* From the lexer. keywords.c has the words that share a token. */
%token <const Token *> T_NAME "a name" T_NUMBER T_LITERAL T_REGISTER "a register" T_TYPE
%token <const Token *> T_COMPARE    /* EQ, LT, ... */
%token <const Token *> T_PART       /* LOW, HIGH, ... */
%token <const Token *> T_ATTRIBUTE  /* OFFSET, SEG, TYPE, ... */
%token <const Token *> T_MEASURE    /* LENGTH, SIZE, MASK, ... */
%token <const Token *> T_CLASSIFY   /* .TYPE and OPATTR */
%token <const Token *> T_HERE       /* "$" */
%token T_UNKNOWN                    /* "?" */
%token T_ST T_DUP T_PTR T_THIS T_SHORT T_MOD T_SHL T_SHR T_NOT T_AND T_OR T_XOR
%token T_LATE_MINUS                 /* "-" where the unary one binds as loosely as the binary */
%token T_MALFORMED                  /* no rule accepts it */

/* From retag.c. */
%token <const Token *> T_RECORD     /* a record's name before its values */
%token <const Token *> T_RELATION   /* ==, <, &, ... in a condition */
%token <const Token *> T_BRACKETED  /* <...> in a PROC */
%token T_CONTEXTUAL                 /* the directive's contextual keyword */
%token T_NO_NAME                    /* the colon of a parameter with no name */
%token T_FAR_COLON                  /* the colon of selector:offset */
%token T_LOOSE_BRACKET              /* the "[" of -2[bp] */
%token T_PAIR                       /* "::" */
%token T_LOGICAL_AND T_LOGICAL_OR T_OPEN_CONDITION T_VARARG
%token T_SKIPPED                    /* merged into its neighbour, and never sent */

/* From run_parser.c. */
%token T_JOIN                       /* the dot that [bx]field leaves out */
%token T_EMPTY_CLASSIFY             /* .TYPE or OPATTR with no usable operand */

%nterm <Term *> sum
%nterm <Expression> expression
%nterm <const Token *> word
%nterm <const Type *> type
%nterm <uint32_t> condition list open_list
%nterm <Argument *> declared

/* Precedence, from the loosest to the tightest. */
%left T_LOGICAL_OR
%left T_LOGICAL_AND
%precedence '!'
%precedence T_SHORT T_CLASSIFY
%left T_OR T_XOR
%left T_AND
%precedence T_NOT
%left T_COMPARE
%left '+' '-' T_LATE_MINUS T_LOOSE_BRACKET
%left '*' '/' T_MOD T_SHL T_SHR
%precedence UNARY T_PART
%right T_PTR ':' T_ATTRIBUTE T_THIS
%precedence T_MEASURE
%left '.' '[' T_JOIN

%%

statement:
    NO_OPERAND
  | ONE_VALUE expression                 { masm->parsed.value = $2; }
  | OPTIONAL_VALUE
  | OPTIONAL_VALUE expression            { masm->parsed.value = $2; }
  | VALUES
  | VALUES values
  | operands
  | operands T_FAR_COLON sum             { if (!masm_add_far_offset(masm, $3, @3)) { YYABORT; } }
  | DATA initializers
  | DECLARATIONS declarations
  | DECLARATIONS declarations ','
  | MEMBERS members
  | MEMBERS members ','
  | EXTERNALS externals
  | EXTERNALS externals ','
  | EXTERNALS prototype
  | EXTERNALS externals ',' prototype
  | ATTRIBUTES attributes
  | STACK_SIZE expression attributes     { masm->parsed.value = $2; }
  | SIGNATURE signature
  | ONE_TYPE type                        { masm_add_typed(masm, NULL, $2, @2); }
  | ONE_TYPE T_CONTEXTUAL signature      { masm->parsed.after_keyword = true; }
  | ASSUMPTIONS assumptions
  | BIT_FIELDS bit_fields
  | CONDITION condition
  | OPTIONAL_CONDITION
  | OPTIONAL_CONDITION condition
  | GUARD
  | GUARD T_CONTEXTUAL condition
  | CALL call
  ;

/* Instructions. A register or an address is an expression like any other. */

operands:
    sum              { if (!masm_add_operand(masm, $1, @1)) { YYABORT; } }
  | operands ',' sum { if (!masm_add_operand(masm, $3, @3)) { YYABORT; } }
  ;

/* Expressions. parse_cache.c replays the rules whose terms depend only on the kinds of token. */

expression: sum { $$ = expression_from(masm, $1, @1); } ;

sum:
    T_NUMBER                    { $$ = add_primary(masm, $1); }
  | T_REGISTER                  { $$ = add_primary(masm, $1); }
  | T_NAME                      { $$ = add_primary(masm, $1); }
  | T_LITERAL                   { $$ = add_primary(masm, $1); }
  | T_TYPE                      { $$ = add_primary(masm, $1); }
  | T_HERE                      { $$ = add_primary(masm, $1); }
  | T_ST                        { $$ = add_register(masm, REG_ST0, @1); }
  | T_ST '(' sum ')'            { $$ = add_operator(masm, OP_FLOAT_REGISTER, $3, @3); }
  | T_RECORD list               { $$ = masm_add_record(masm, $1, $2); }
  | '(' sum ')'                 { $$ = masm_add_parentheses(masm, $2, @1); }
  | '[' sum ']'                 { $$ = add_operator(masm, OP_BRACKETS, $2, @1); }
  | sum '[' sum ']'             { $$ = masm_add_index(masm, $1, @2); }
  | sum T_LOOSE_BRACKET sum ']' { $$ = masm_add_index(masm, $1, @2); }
  | sum '.' sum                 { $$ = masm_add_member(masm, $1, $3, @2); }
  | sum T_JOIN sum              { $$ = masm_add_member(masm, $1, $3, @2); }
  | T_MEASURE sum               { $$ = add_operator(masm, OPERATOR($1), $2, @1); }
  | T_ATTRIBUTE sum             { $$ = add_operator(masm, OPERATOR($1), $2, @1); }
  | T_THIS sum                  { $$ = masm_add_this(masm, $2, @1); }
  | sum T_PTR sum               { $$ = add_operator(masm, OP_PTR, $1, @1); }
  | sum ':' sum                 { $$ = add_operator(masm, OP_OVERRIDE, $1, @1); }
  | T_PART sum                  { $$ = add_operator(masm, OPERATOR($1), $2, @1); }
  | '+' sum %prec UNARY         { $$ = $2; }
  | '-' sum %prec UNARY         { $$ = add_operator(masm, OP_NEGATE, $2, @1); }
  | T_LATE_MINUS sum            { $$ = add_operator(masm, OP_NEGATE, $2, @1); }
  | sum '*' sum                 { $$ = add_operator(masm, OP_MULTIPLY, $1, @2); }
  | sum '/' sum                 { $$ = add_operator(masm, OP_DIVIDE, $1, @2); }
  | sum T_MOD sum               { $$ = add_operator(masm, OP_MODULO, $1, @2); }
  | sum T_SHL sum               { $$ = add_operator(masm, OP_SHL, $1, @2); }
  | sum T_SHR sum               { $$ = add_operator(masm, OP_SHR, $1, @2); }
  | sum '+' sum                 { $$ = add_operator(masm, OP_ADD, $1, @2); }
  | sum '-' sum                 { $$ = add_operator(masm, OP_SUBTRACT, $1, @2); }
  | sum T_LATE_MINUS sum        { $$ = add_operator(masm, OP_SUBTRACT, $1, @2); }
  | sum T_COMPARE sum           { $$ = add_operator(masm, OPERATOR($2), $1, @2); }
  | T_NOT sum                   { $$ = add_operator(masm, OP_NOT, $2, @1); }
  | sum T_AND sum               { $$ = add_operator(masm, OP_AND, $1, @2); }
  | sum T_OR sum                { $$ = add_operator(masm, OP_OR, $1, @2); }
  | sum T_XOR sum               { $$ = add_operator(masm, OP_XOR, $1, @2); }
  | T_SHORT sum                 { $$ = add_operator(masm, OP_SHORT, $2, @1); }
  | T_EMPTY_CLASSIFY            { $$ = add_term(masm, (Term){.op = OP_NUMBER, .at = @1}); }
  | T_CLASSIFY sum              { $$ = masm_add_classification(masm, $1, $2); }
  ;

values: value | values ',' value ;

value: expression { masm_add_argument(masm, @1)->value = $1; } ;

call:
    value
  | call ',' value
  | call ',' T_CONTEXTUAL expression      { masm_add_after_keyword(masm, $4); }
  | call ',' expression T_PAIR expression { masm_add_pair(masm, $3, $5); }
  ;

/* Data. */

initializers: initializer | initializers ',' initializer ;

initializer:
    expression { masm_add_initializer(masm, INITIALIZER_VALUE, $1); }
  | unknown    { masm_add_initializer(masm, INITIALIZER_UNKNOWN, (Expression){.at = @1}); }
  | list       {}
  | expression T_DUP <uint32_t>{ $$ = masm_add_initializer(masm, INITIALIZER_DUP, $1); } '(' dup_body ')'
               { masm_close_initializer(masm, $3); }
  ;

dup_body: initializers | %empty { if (!masm_add_empty_dup(masm, @$)) { YYABORT; } } ;

unknown: T_UNKNOWN | '(' unknown ')' ;

list:
    '<' open_list list_items '>' { masm_close_initializer(masm, $$ = $2); }
  | '{' open_list list_items '}' { masm_close_initializer(masm, $$ = $2); }
  ;

open_list: %empty { $$ = masm_add_initializer(masm, INITIALIZER_LIST, (Expression){.at = @$}); } ;

list_items: list_item | list_items ',' list_item ;

list_item: initializer | %empty { masm_add_initializer(masm, INITIALIZER_DEFAULT, (Expression){.at = @$}); } ;

bit_fields: bit_field | bit_fields ',' bit_field ;

bit_field:
    word ':' expression                { masm_add_bit_field(masm, $1, $3, (Expression){0}); }
  | word ':' expression '=' expression { masm_add_bit_field(masm, $1, $3, $5); }
  ;

/* Declarations. */

word: T_NAME | T_TYPE | T_REGISTER | T_MEASURE | T_PART ;

type:
    word              { if (!($$ = masm_type_named(masm, $1))) { YYABORT; } }
  | T_PTR             { $$ = masm_pointer_to(masm, NULL, NULL); }
  | T_PTR type        { $$ = masm_pointer_to(masm, NULL, $2); }
  | T_TYPE T_PTR      { $$ = masm_pointer_to(masm, masm_type_named(masm, $1), NULL); }
  | T_TYPE T_PTR type { $$ = masm_pointer_to(masm, masm_type_named(masm, $1), $3); }
  ;

declarations: declaration | declarations ',' declaration ;

declaration:
    declared                         {}
  | declared ':' type                { $1->type = $3; }
  | declared ':' T_NUMBER            { if (!($1->type = masm_type_of_size(masm, $3))) { YYABORT; } }
  | declared ':' T_NUMBER ':' expression { if (!($1->type = masm_type_of_size(masm, $3))) { YYABORT; } $1->value = $5; }
  | declared ':' word T_NAME         { if (!($1->type = masm_type_named(masm, $3))) { YYABORT; } $1->suffix = $4; }
  | declared ':' type ':' expression { $1->type = $3; $1->value = $5; }
  ;

members: member | members ',' member ;

member: declaration | T_ATTRIBUTE T_NAME { masm_add_declared(masm, $1, $2); } ;

externals: external | externals ',' external ;

external: declaration | declared '(' word ')' ':' type { $1->fallback = $3; $1->type = $6; } ;

prototype: declared ':' T_CONTEXTUAL { $1->after_keyword = true; } signature ;

declared:
    word                    { $$ = masm_add_declared(masm, NULL, $1); }
  | word word               { $$ = masm_add_declared(masm, $1, $2); }
  | word word word          { $$ = masm_add_declared(masm, $2, $3); $$->distance = $1; }
  | word '[' expression ']' { $$ = masm_add_declared(masm, NULL, $1); $$->value = $3; }
  ;

attributes: %empty | attributes attribute ;

attribute:
    word                    { masm_add_declared(masm, NULL, $1); }
  | word '(' expression ')' { masm_add_declared(masm, NULL, $1)->value = $3; }
  | T_LITERAL               { masm_add_declared(masm, NULL, $1); }
  | T_CONTEXTUAL expression { masm_add_after_keyword(masm, $2); }
  ;

signature: proc_attributes | proc_attributes parameters | proc_attributes ',' later_parameters ;

proc_attributes: %empty | proc_attributes proc_attribute ;

proc_attribute:
    word                    { masm_add_declared(masm, NULL, $1); }
  | word '(' expression ')' { masm_add_declared(masm, NULL, $1)->value = $3; }
  | T_BRACKETED             { masm_add_declared(masm, NULL, $1); }
  ;

parameters: typed_parameter | typed_parameter ',' later_parameters ;

later_parameters: parameter | later_parameters ',' parameter ;

parameter: typed_parameter | word { masm_add_typed(masm, $1, NULL, @1); } ;

typed_parameter:
    word ':' type      { masm_add_typed(masm, $1, $3, @1); }
  | word ':' T_VARARG  { masm_add_typed(masm, $1, NULL, @1)->after_keyword = true; }
  | T_NO_NAME type     { masm_add_typed(masm, NULL, $2, @1); }
  | T_NO_NAME T_VARARG { masm_add_typed(masm, NULL, NULL, @1)->after_keyword = true; }
  ;

assumptions: assumption | assumptions ',' assumption ;

assumption:
    T_NAME                          { masm_add_declared(masm, NULL, $1); }
  | T_REGISTER ':' T_NAME           { masm_add_declared(masm, $1, $3); }
  | T_REGISTER ':' T_REGISTER       { masm_add_declared(masm, $1, $3); }
  | T_REGISTER ':' T_TYPE           { masm_add_declared(masm, $1, $3); }
  | T_REGISTER ':' T_ATTRIBUTE T_NAME { masm_add_declared(masm, $1, $4); }
  | T_REGISTER ':' T_PTR            { masm_add_typed(masm, NULL, NULL, @1)->qualifier = $1; }
  | T_REGISTER ':' T_PTR type       { masm_add_typed(masm, NULL, $4, @1)->qualifier = $1; }
  ;

/* The run-time conditions of .IF, .WHILE and .UNTIL. */

condition:
    expression                       { $$ = masm_add_condition(masm, (ConditionNode){.kind = NODE_VALUE, .left = $1}); }
  | expression T_RELATION expression { $$ = masm_add_condition(masm, (ConditionNode){.kind = NODE_RELATION, .relation = (Op)$2->as.number, .left = $1, .right = $3}); }
  | '!' condition                    { $$ = masm_add_negation(masm, $2, @1); }
  | condition T_LOGICAL_AND condition { $$ = masm_add_condition(masm, (ConditionNode){.kind = NODE_AND, .first = $1, .second = $3}); }
  | condition T_LOGICAL_OR condition { $$ = masm_add_condition(masm, (ConditionNode){.kind = NODE_OR, .first = $1, .second = $3}); }
  | T_OPEN_CONDITION condition ')'   { $$ = $2; masm->parsed.conditions.items[$2].parenthesized = true; }
  ;

%%

/* Reduces bison's list of expected tokens to the two facts that the message needs. */
static int yyreport_syntax_error(const yypcontext_t *context, Masm *masm)
{
    yysymbol_kind_t expected[YYNTOKENS];
    int count = yypcontext_expected_tokens(context, expected, YYNTOKENS);
    const char *closer = count == 1 && expected[0] != YYSYMBOL_YYEOF ? yysymbol_name(expected[0]) : NULL;
    bool wants_operand = false;
    for (int i = 0; i < count; i++) {
        const char *name = yysymbol_name(expected[i]);
        wants_operand |= expected[i] == YYSYMBOL_T_NUMBER;
        closer = name[0] == '\'' && strchr(")]>}", name[1]) ? name : closer;
    }
    masm_syntax_error(masm, closer, wants_operand);
    return 0;
}
