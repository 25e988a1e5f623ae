/*
 * The operands and operators that take more than one term, or a lookup. The IR's operators are
 * shared by all the dialects, so where NASM's differ they are built from several: "a < b" becomes
 * "a b LT NEGATE".
 */
#include "grammar/nasm/syntax/actions.h"

#include "grammar/nasm/directives/linkage.h"
#include "grammar/nasm/directives/sections.h"
#include "grammar/nasm/directives/symbols.h"
#include "grammar/nasm/syntax/keywords.h"
#include "grammar/nasm/syntax/numbers.h"
#include "grammar/nasm/syntax/strings.h"
#include "grammar/nasm/syntax/syntax_errors.h"
#include "src/ir/define.h"
#include "src/ir/speculation.h"
#include "src/ir/trace_builder.h"

void nasm_move_before(Nasm *nasm, NasmSpan span)
{
    Term *first = nasm->statement.terms.items + span.first;
    const Term moved = first[span.count];
    memmove(first + 1, first, span.count * sizeof *first);
    *first = moved;
}

/* NASM uses only the low six bits of a shift count. */
NasmSpan nasm_shift(Nasm *nasm, NasmSpan left, const NasmToken *token, NasmSpan count)
{
    nasm_number(nasm, 63, token->at);
    nasm_apply(nasm, count, OP_AND, token->at);
    return nasm_binary(nasm, left, token);
}

/* The IR's comparisons give -1 for true, and NASM's give 1. */
NasmSpan nasm_compare(Nasm *nasm, NasmSpan left, const NasmToken *token)
{
    return nasm_apply(nasm, nasm_binary(nasm, left, token), OP_NEGATE, token->at);
}

/*
 * Builds &&, || and ^^ from bitwise operators. "!" turns any number into 0 or 1, so by De Morgan's
 * laws a && b is !(!a | !b), a || b is !(!a & !b), and a ^^ b is !a ^ !b.
 */
NasmSpan nasm_logical(Nasm *nasm, NasmSpan left, const NasmToken *token, NasmSpan right, Op op)
{
    const Term negation = {.at = token->at, .op = OP_LOGICAL_NOT};
    nasm_term(nasm, negation);
    nasm_move_before(nasm, right);
    nasm_term(nasm, negation);
    if (op == OP_XOR) {
        return nasm_apply(nasm, left, OP_XOR, token->at);
    }
    nasm_apply(nasm, left, op == OP_AND ? OP_OR : OP_AND, token->at);
    return nasm_apply(nasm, left, OP_LOGICAL_NOT, token->at);
}

/* After "extern x:wrt dgroup", every use of x means "x wrt dgroup". */
NasmSpan nasm_name(Nasm *nasm, const NasmToken *token)
{
    Symbol *symbol = nasm_symbol(nasm, token);
    if (nasm->program->trace) {
        trace_use(nasm->program, symbol);
    }
    const NasmSpan span = nasm_symbol_term(nasm, symbol, token->at);
    if (!(symbol->keyword.value & HAS_FRAME)) {
        return span;
    }
    nasm_symbol_term(nasm, nasm_frame_of(nasm, symbol), token->at);
    return nasm_apply(nasm, span, OP_WRT, token->at);
}

Text nasm_string_bytes(Nasm *nasm, const NasmToken *string, unsigned units)
{
    nasm->scratch.length = 0;
    nasm_unquote(&nasm->scratch, token_text(string));
    if (units) {
        Buffer narrow = nasm->scratch;
        nasm->scratch = (Buffer){0};
        if (!nasm_encode_utf(&nasm->scratch, buffer_text(&narrow), units)) {
            nasm_fail(nasm, string->at, "the string cannot be converted, as it is not valid UTF-8");
        }
        buffer_free(&narrow);
    }
    return buffer_text(&nasm->scratch);
}

NasmSpan nasm_character_constant(Nasm *nasm, const NasmToken *string, unsigned units)
{
    Text bytes = nasm_string_bytes(nasm, string, units);
    if (bytes.length > sizeof(uint32_t)) {
        report_warning(nasm->program->diagnostics, WARNING_TRUNCATED, string->at,
                       "character constant too long: only its first 4 characters are used; for a "
                       "string, define it with DB and use its label");
        bytes.length = sizeof(uint32_t);
    }
    const uint64_t number = load_number((const uint8_t *)bytes.start, bytes.length);
    return nasm_number(nasm, (int64_t)number, string->at);
}

NasmSpan nasm_real_bits(Nasm *nasm, const NasmToken *function, bool negative, const NasmToken *real)
{
    uint8_t bytes[2 * sizeof(uint64_t)] = {0};
    const unsigned size = function->value & ~(unsigned)REAL_UPPER_PART;
    nasm_encode_real(nasm, real, negative, size, bytes);
    const uint8_t *part = bytes + (function->value & REAL_UPPER_PART ? sizeof(uint64_t) : 0);
    return nasm_number(nasm, (int64_t)load_number(part, sizeof(uint64_t)), function->at);
}

NasmSpan nasm_logarithm(Nasm *nasm, const NasmToken *function, NasmSpan operand)
{
    int64_t value;
    const bool known = nasm_critical_value(nasm, operand, &value);
    int64_t bits = 0;
    for (uint64_t rest = (uint64_t)value; rest > 1; rest >>= 1) {
        bits++;
    }
    const bool is_exact = (uint64_t)value == 1ULL << bits;
    if (known && !is_exact && function->value == LOGARITHM_EXACT) {
        nasm_fail(nasm, function->at, "%lld is not a power of two", (long long)value);
    } else if (known && !is_exact && function->value == LOGARITHM_WARNS) {
        report_warning(nasm->program->diagnostics, WARNING_TRUNCATED, function->at,
                       "%lld is not a power of two", (long long)value);
    }
    nasm->statement.terms.count = operand.first;
    return nasm_number(nasm, bits + (function->value == LOGARITHM_CEILING && value && !is_exact),
                       function->at);
}

/* Refers to a position through an unnamed label, since its address is not known until layout. */
static NasmSpan position_term(Nasm *nasm, Position position, Location at)
{
    Symbol *label = nasm->labels.last_dollar;
    if (!label || memcmp(&label->as.position, &position, sizeof position) != 0) {
        label = nasm->labels.last_dollar = define_anonymous_label(nasm->program, position, NULL);
    }
    return nasm_symbol_term(nasm, label, at);
}

/* Nothing is emitted until the whole line has parsed, so the section's end is the line's start. */
NasmSpan nasm_here(Nasm *nasm, Location at)
{
    const NasmDestination *current = &nasm->sections.current;
    if (!current->base) {
        return position_term(nasm, segment_end(nasm_current_section(nasm)), at);
    }
    const NasmSpan span =
        nasm_term(nasm, (Term){.as.equate = current->base, .at = at, .op = OP_EQUATE});
    nasm_number(nasm, current->counter, at);
    return nasm_apply(nasm, span, OP_ADD, at);
}

NasmSpan nasm_base(Nasm *nasm, Location at)
{
    Segment *segment =
        nasm->sections.current.base ? nasm->sections.current.segment : nasm_current_section(nasm);
    return segment ? position_term(nasm, (Position){.segment = segment}, at)
                   : nasm_number(nasm, 0, at);
}

bool nasm_critical_value(Nasm *nasm, NasmSpan span, int64_t *value)
{
    *value = 0;
    NasmStatement *statement = &nasm->statement;
    statement->failed = statement->failed || !speculate(nasm->program, nasm_expression(nasm, span),
                                                        SPECULATE_NUMBER, value);
    return !statement->failed;
}

bool nasm_critical_dword(Nasm *nasm, NasmSpan span, uint32_t *value)
{
    int64_t number;
    const bool found = nasm_critical_value(nasm, span, &number);
    *value = (uint32_t)number;
    return found &&
           (number == *value ||
            nasm_fail(nasm, nasm_location(nasm, span),
                      "%lld is out of range: it must be 0 to 0xFFFFFFFF", (long long)number));
}
