/*
 * The built-in functions of the macro language, one row of a table each.
 *
 *     %SET(N,3)
 *     %WHILE(%N GT 0)(DB %N
 *     %SET(N,%N - 1))
 *
 * A function that yields a number writes it to the output. One that yields text pushes a reader for
 * it, and a loop is a reader that is rewound at its end.
 */
#include "grammar/asm386/mpl/builtins.h"

#include "grammar/asm386/mpl/call.h"
#include "grammar/asm386/mpl/input.h"
#include "grammar/asm386/mpl/lexer.h"
#include "grammar/asm386/mpl/macro.h"
#include "grammar/asm386/mpl/pattern.h"

enum { MAX_ARGUMENTS = 3 };

/* The outcomes of comparing two strings, as bits. */
enum { LESS = 1, EQUAL = 2, GREATER = 4 };

/* A call of a built-in function, with its arguments. */
typedef struct {
    const MplCall *call;
    const MplBuiltin *builtin;
    MplText texts[MAX_ARGUMENTS];
} BuiltinCall;

struct MplBuiltin {
    const char *name;
    void (*run)(BuiltinCall *self);
    uint8_t arguments; /* read and expanded before `run`, which reads any others */
    uint8_t true_if;   /* for a comparison: the outcomes that satisfy it */
};

static bool value_of(const BuiltinCall *self, unsigned index, int64_t *value)
{
    return mpl_evaluate(self->call->mpl, &self->texts[index], self->call->at, value);
}

/* Only the lowest bit counts: 2 is false. */
static bool is_true(int64_t value)
{
    return (uint64_t)value & 1;
}

static void return_number(const BuiltinCall *self, int64_t number)
{
    mpl_add_number(self->call->mpl, self->call->out, number, self->call->at);
}

static void run_define(BuiltinCall *self)
{
    mpl_define(self->call);
}

/* %SET(name, expression). After an error in the expression the name is still defined, as 0. */
static void run_set(BuiltinCall *self)
{
    Text spelling = mpl_skip_spaces(mpl_characters(&self->texts[0]));
    while (spelling.length && mpl_is_space(text_end(spelling)[-1])) {
        spelling.length--;
    }
    MplSymbol *name = mpl_definable(self->call, spelling);
    int64_t value = 0;
    value_of(self, 1, &value);
    if (name) {
        mpl_add_number(self->call->mpl, mpl_assign(name), value, self->call->at);
    }
}

static void run_eval(BuiltinCall *self)
{
    int64_t value = 0;
    value_of(self, 0, &value);
    return_number(self, value);
}

static MplMode mode_of(const MplCall *call)
{
    return call->starred ? MPL_LITERAL : MPL_EXPANDED;
}

static void run_len(BuiltinCall *self)
{
    if (mpl_take_parenthesised(self->call, mode_of(self->call), &self->texts[0])) {
        return_number(self, (int64_t)mpl_characters(&self->texts[0]).length);
    }
}

/* %EQS(a,b) and the other string comparisons yield -1 for true and 0 for false. */
static void run_comparison(BuiltinCall *self)
{
    Text a = mpl_characters(&self->texts[0]);
    Text b = mpl_characters(&self->texts[1]);
    int order = memcmp(a.start, b.start, a.length < b.length ? a.length : b.length);
    unsigned relation = GREATER;
    if (order < 0 || (order == 0 && a.length < b.length)) {
        relation = LESS;
    } else if (order == 0 && a.length == b.length) {
        relation = EQUAL;
    }
    return_number(self, self->builtin->true_if & relation ? -1 : 0);
}

/* %SUBSTR(text, from, count). Positions start at 1, and one out of range yields nothing. */
static void run_substr(BuiltinCall *self)
{
    Line line = line_builder_line(&self->texts[0].lines, self->call->at);
    int64_t from = 0;
    int64_t count = 0;
    if (!value_of(self, 1, &from) || !value_of(self, 2, &count) || from < 1 ||
        (uint64_t)from > line.text.length) {
        return;
    }
    Text part = text_after(line.text, (size_t)from - 1);
    if ((uint64_t)count < part.length) {
        part.length = (size_t)count;
    }
    MplText result = {0};
    mpl_add_part(self->call->mpl, &result, &line, part);
    mpl_push_result(self->call, READ_RESULT, &result);
}

/*
 * %IF(condition) THEN (text) ELSE (text) FI. The branches are read as literal text, so only the
 * calls in the chosen one are expanded.
 */
static void run_if(BuiltinCall *self)
{
    const MplCall *call = self->call;
    int64_t value = 0;
    bool known = value_of(self, 0, &value);
    if (mpl_take_letters(call, text_of("THEN")) &&
        mpl_take_parenthesised(call, MPL_LITERAL, &self->texts[1]) &&
        (!mpl_take_word(call, "ELSE") ||
         mpl_take_parenthesised(call, MPL_LITERAL, &self->texts[2])) &&
        mpl_take_letters(call, text_of("FI")) && known) {
        mpl_push_result(call, READ_RESULT, &self->texts[is_true(value) ? 1 : 2]);
    }
}

/* The reader starts at the end of the body, so the loop is tested before its first iteration. */
static MplReader *push_loop(BuiltinCall *self, MplReaderKind kind)
{
    MplReader *loop = mpl_push_result(self->call, kind, &self->texts[1]);
    loop->rest = text_after(loop->rest, loop->rest.length);
    return loop;
}

static void run_while(BuiltinCall *self)
{
    if (mpl_take_parenthesised(self->call, MPL_LITERAL, &self->texts[0]) &&
        mpl_take_parenthesised(self->call, MPL_LITERAL, &self->texts[1])) {
        push_loop(self, READ_WHILE)->condition = self->texts[0];
        self->texts[0] = (MplText){0};
    }
}

static void run_repeat(BuiltinCall *self)
{
    int64_t count = 0;
    if (value_of(self, 0, &count) && count < 0) {
        mpl_error(self->call->mpl, self->call->at, "the count of a REPEAT cannot be negative");
    }
    if (mpl_take_parenthesised(self->call, MPL_LITERAL, &self->texts[1])) {
        push_loop(self, READ_REPEAT)->repeats = count < 0 ? 0 : count;
    }
}

/* Expands a fresh copy of a WHILE's condition, since the body may have changed its macros. */
static bool condition_holds(Mpl *mpl, MplReader *loop)
{
    MplCall call = {.mpl = mpl, .reader = loop, .at = loop->called_at};
    if (!mpl_nest(mpl, call.at)) {
        return false;
    }
    Line condition = line_builder_line(&loop->condition.lines, call.at);
    MplText text = {0};
    mpl_add_part(mpl, &text, &condition, condition.text);
    mpl_push_result(&call, READ_RESULT, &text);
    mpl_drain(mpl, loop, &text);
    int64_t value = 0;
    bool holds = !loop->exited && mpl_evaluate(mpl, &text, call.at, &value) && is_true(value);
    mpl_text_free(&text);
    mpl->nesting--;
    return holds;
}

bool mpl_loop_continues(Mpl *mpl, MplReader *loop)
{
    bool wanted = !loop->exited && loop->error_count == mpl->error_count &&
                  ((loop->kind == READ_REPEAT && loop->repeats-- > 0) ||
                   (loop->kind == READ_WHILE && condition_holds(mpl, loop)));
    /* Count the whole body against the limits: text that yields no output takes time too. */
    return wanted && input_count_expansion(mpl->input, 1, loop->line.text.length, loop->called_at);
}

static void exit_reader(MplReader *reader)
{
    reader->exited = true;
    reader->rest = text_after(reader->rest, reader->rest.length);
}

/* %EXIT leaves the innermost macro or loop, with any IF branches that are open inside it. */
static void run_exit(BuiltinCall *self)
{
    Mpl *mpl = self->call->mpl;
    MplReader *outermost = mpl->top;
    while (outermost->kind == READ_RESULT) {
        outermost = outermost->below;
    }
    if (outermost->kind == READ_FILE) {
        mpl_error(mpl, self->call->at, "EXIT is allowed only in a macro, WHILE or REPEAT");
        return;
    }
    for (MplReader *reader = mpl->top; reader != outermost->below; reader = reader->below) {
        exit_reader(reader);
    }
}

/* %MATCH(pattern)(text) */
static void run_match(BuiltinCall *self)
{
    const MplCall *call = self->call;
    Text pattern = mpl_characters(&self->texts[0]);
    if (mpl_take_parenthesised(call, mode_of(call), &self->texts[1]) &&
        mpl_check_pattern(call, pattern)) {
        mpl_match(call, pattern, &self->texts[1]);
    }
}

static void run_metachar(BuiltinCall *self)
{
    Text text = mpl_characters(&self->texts[0]);
    char c = (char)(text.length ? *text.start : ' ');
    if (c <= ' ' || c > '~' || mpl_is_name_character(c) || strchr("()*'", c)) {
        mpl_error(self->call->mpl, self->call->at,
                  "a metacharacter is a sign such as # or !, and none of ( ) * ' _ ?");
    } else {
        self->call->mpl->metacharacter = c;
    }
}

static void run_out(BuiltinCall *self)
{
    report_echo(self->call->mpl->input->program->diagnostics, mpl_characters(&self->texts[0]));
}

static void run_in(BuiltinCall *self)
{
    mpl_error(self->call->mpl, self->call->at,
              "IN would read from the console, which as386 never does; put the text in a file "
              "and include it");
}

static const MplBuiltin builtins[] = {
    {"DEFINE", run_define, 0, 0},
    {"SET", run_set, 2, 0},
    {"MATCH", run_match, 1, 0},
    {"EVAL", run_eval, 1, 0},
    {"LEN", run_len, 0, 0},
    {"SUBSTR", run_substr, 3, 0},
    {"EQS", run_comparison, 2, EQUAL},
    {"NES", run_comparison, 2, LESS | GREATER},
    {"LTS", run_comparison, 2, LESS},
    {"LES", run_comparison, 2, LESS | EQUAL},
    {"GTS", run_comparison, 2, GREATER},
    {"GES", run_comparison, 2, GREATER | EQUAL},
    {"IF", run_if, 1, 0},
    {"WHILE", run_while, 0, 0},
    {"REPEAT", run_repeat, 1, 0},
    {"EXIT", run_exit, 0, 0},
    {"METACHAR", run_metachar, 1, 0},
    {"OUT", run_out, 1, 0},
    {"IN", run_in, 0, 0},
};

void mpl_add_builtins(Mpl *mpl)
{
    for (size_t i = 0; i < COUNT_OF(builtins); i++) {
        mpl_intern(mpl, text_of(builtins[i].name))->builtin = &builtins[i];
    }
}

void mpl_call_builtin(const MplCall *call, const MplBuiltin *builtin)
{
    BuiltinCall self = {.call = call, .builtin = builtin};
    bool taken = !builtin->arguments || mpl_take_opening(call);
    for (unsigned i = 0; taken && i < builtin->arguments; i++) {
        char end = i + 1 == builtin->arguments ? ')' : ',';
        taken = mpl_take_until(call, end, MPL_EXPANDED, &self.texts[i]);
    }
    if (taken) {
        builtin->run(&self);
    }
    for (unsigned i = 0; i < MAX_ARGUMENTS; i++) {
        mpl_text_free(&self.texts[i]);
    }
}
