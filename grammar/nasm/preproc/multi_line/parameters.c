/*
 * Puts a call's arguments into a line of its macro. They are inserted as text, so they join
 * whatever they touch: if %1 is "a", then "%1x" is "ax".
 *
 *     %1  %{1}    an argument             %0       the number of arguments
 *     %{2:4}      a range of them         %00      the label before the call
 *     %+1  %-1    a condition code,       %%name   a label local to this call
 *                 and its opposite        %?  %??  the macro's name, as called and as defined
 */
#include "grammar/nasm/preproc/multi_line/parameters.h"

#include "encoding/mnemonic.h"
#include "grammar/nasm/preproc/multi_line/macros.h"
#include "grammar/nasm/preproc/substitute.h"
#include "grammar/nasm/syntax/syntax_errors.h"

/* One reference, such as %1, that is being replaced. */
typedef struct {
    Nasm *nasm;
    const NasmCall *call;
    LineBuilder *out;
    Location at; /* of the percent sign */
} NasmInsertion;

static bool take(Text *rest, char c)
{
    const bool is_there = rest->length && rest->start[0] == c;
    *rest = text_after(*rest, is_there);
    return is_there;
}

/* The number stops growing once it is past 32 bits, so that it cannot overflow. */
static inline bool take_number(Text *rest, int64_t *number)
{
    const char *start = rest->start;
    for (*number = 0; rest->length && ascii_is_digit(rest->start[0]);
         *rest = text_after(*rest, 1)) {
        *number = *number > UINT32_MAX ? *number : *number * 10 + (rest->start[0] - '0');
    }
    return rest->start != start;
}

static bool starts_name(Text text)
{
    return text.length && (ascii_digit_value(text.start[0]) < NOT_A_DIGIT ||
                           (uint8_t)text.start[0] >= 0x80 || strchr("_.?@$#~", text.start[0]));
}

static ALWAYS_INLINED void insert(const NasmInsertion *insertion, Text text)
{
    if (input_count_expansion(&insertion->nasm->input, 0, text.length, insertion->at)) {
        line_builder_add_piece(insertion->out, text, insertion->at, true);
    }
}

/*
 * Inserts "12", or with `as_prefix` the "..@12." that makes a %%label unique. The digits are
 * written directly, from the right, because printf is slow.
 */
static void insert_number(const NasmInsertion *insertion, uint32_t number, bool as_prefix)
{
    char text[] = "..@4294967295.";
    char *end = text + strlen("..@4294967295");
    char *first = end;
    do {
        *--first = (char)('0' + number % 10);
    } while (number /= 10);
    if (as_prefix) {
        first = memmove(first - strlen("..@"), text, strlen("..@"));
    }
    insert(insertion, text_between(first, end + as_prefix));
}

/* Counts from 1, after any %rotate. An argument that was not given is empty. */
static Text argument(const NasmCall *call, int64_t number)
{
    const int64_t count = call->arguments.count;
    const int64_t index = number - 1 + call->rotation;
    return number > count ? text_of("")
                          : call->arguments.items[index < count ? index : index - count];
}

/* %+1 and %-1. A condition code is checked, and inverted, by looking up its jump: NZ as JNZ. */
static void insert_condition(const NasmInsertion *insertion, int64_t number, bool inverted)
{
    Nasm *nasm = insertion->nasm;
    const Text code = number ? argument(insertion->call, number) : text_of("");
    nasm->scratch.length = 0;
    buffer_printf(&nasm->scratch, "j%.*s", TEXT_ARGS(code));
    const Symbol *jump = symbols_find(&nasm->program->symbols, NULL, buffer_text(&nasm->scratch));
    const MnemonicInfo *info = jump && jump->keyword.token == TOKEN_MNEMONIC
                                   ? mnemonic_info((Mnemonic)(jump->keyword.value & KEYWORD_VALUE))
                                   : NULL;
    if (info && info->opposite) {
        insert(insertion, inverted ? text_of(mnemonic_info(info->opposite)->name + 1) : code);
    } else if (info && !inverted && (text_is(code, "cxz") || text_is(code, "ecxz"))) {
        insert(insertion, code);
    } else {
        nasm_fail(nasm, insertion->at, "'%.*s' is not a condition%s, such as Z or AE",
                  TEXT_ARGS(code), inverted ? " with an opposite" : "");
    }
}

/* A negative bound counts from the last argument. */
static bool take_bound(Text *rest, const NasmCall *call, int64_t *bound)
{
    const bool from_end = take(rest, '-');
    const bool found = take_number(rest, bound);
    *bound = from_end ? call->arguments.count + 1 - *bound : *bound;
    return found && *bound >= 1 && *bound <= call->arguments.count;
}

/* %{1:3} is "%1,%2,%3", and %{3:1} is the reverse. */
static void insert_range(const NasmInsertion *insertion, Text range)
{
    int64_t first;
    int64_t last;
    if (!take_bound(&range, insertion->call, &first) || !take(&range, ':') ||
        !take_bound(&range, insertion->call, &last) || range.length) {
        nasm_fail(insertion->nasm, insertion->at,
                  "this range does not lie within the macro's %u arguments",
                  insertion->call->arguments.count);
        return;
    }
    for (; first != last; first += first < last ? 1 : -1) {
        insert(insertion, argument(insertion->call, first));
        insert(insertion, text_of(","));
    }
    insert(insertion, argument(insertion->call, last));
}

/* %1, %+1, %-1, %0 and %00. */
static bool insert_numbered(const NasmInsertion *insertion, Text *rest)
{
    const NasmCall *call = insertion->call;
    const char *start = rest->start;
    const bool inverted = take(rest, '-');
    const bool is_condition = inverted || take(rest, '+');
    int64_t number;
    if (!take_number(rest, &number)) {
        return false;
    }
    if (is_condition) {
        insert_condition(insertion, number, inverted);
    } else if (number) {
        insert(insertion, argument(call, number));
    } else if (rest->start - start == 1) {
        insert_number(insertion, call->arguments.count, false);
    } else {
        insert(insertion, call->label);
    }
    return true;
}

/* %%name, %?, %?? and the numbered forms. */
static bool insert_unbraced(const NasmInsertion *insertion, Text *rest)
{
    const NasmCall *call = insertion->call;
    if (take(rest, '%')) {
        if (!starts_name(*rest)) {
            return false;
        }
        insert_number(insertion, call->id, true);
        return true;
    }
    if (take(rest, '?')) {
        insert(insertion, take(rest, '?') ? call->macro->name.text : call->called_as);
        return true;
    }
    return insert_numbered(insertion, rest);
}

/* `rest` starts after a percent sign. False if no reference is there, as in "a % b". */
static bool insert_reference(const NasmInsertion *insertion, Text *rest)
{
    if (rest->length && rest->start[0] >= '1' && rest->start[0] <= '9' &&
        (rest->length == 1 || !ascii_is_digit(rest->start[1]))) {
        /* %1 to %9, by far the most frequent form. */
        insert(insertion, argument(insertion->call, rest->start[0] - '0'));
        *rest = text_after(*rest, 1);
        return true;
    }
    const char *brace = take(rest, '{') ? memchr(rest->start, '}', rest->length) : NULL;
    if (!brace) {
        return insert_unbraced(insertion, rest);
    }
    Text inner = text_between(rest->start, brace);
    *rest = text_between(brace + 1, text_end(*rest));
    if (memchr(inner.start, ':', inner.length)) {
        insert_range(insertion, inner);
    } else if (insert_unbraced(insertion, &inner)) {
        insert(insertion, inner);
    } else {
        return false;
    }
    return true;
}

/* Most lines that are substituted come straight from a body, and so are in one piece. */
static inline void copy_part(LineBuilder *out, const Line *line, Text part)
{
    if (line->piece_count) {
        line_builder_copy(out, line, part);
    } else {
        line_builder_add_piece(out, part, line_location_of(line, part), false);
    }
}

void nasm_substitute_parameters(Nasm *nasm, Line *line)
{
    NasmInsertion insertion = {nasm, nasm->preprocessor.call, &nasm->preprocessor.with_arguments,
                               NOWHERE};
    const Line body = *line; /* a copy, which the compiler need not read again after each store */
    const char *end = text_end(body.text);
    const char *copied = body.text.start;
    line_builder_clear(insertion.out);
    for (const char *c = copied; (c = nasm_find_either(c, end, '%', '%'));) {
        copy_part(insertion.out, &body, text_between(copied, c));
        insertion.at = line_location_of(&body, (Text){c, 0});
        Text rest = text_between(c + 1, end);
        copied = insert_reference(&insertion, &rest) ? rest.start : c;
        c = rest.start;
    }
    nasm_note_empty_end(nasm, insertion.out, text_between(copied, end));
    copy_part(insertion.out, &body, text_between(copied, end));
    *line = line_builder_line(insertion.out, line->at);
}
