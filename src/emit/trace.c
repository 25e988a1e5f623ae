/*
 * Finishing the trace. Pass one recorded each statement's bytes as a pair of Positions; here they
 * become offsets. An instruction that pass one kept is lowered once more, with the final addresses.
 */
#include "src/emit/trace.h"

#include "src/lower/assume.h"
#include "src/lower/lower.h"

static const InstructionDetail no_detail;

static const char *trace_string(Trace *trace, Text text)
{
    return arena_string(&trace->arena, text.start, text.length);
}

static void describe_value(Program *program, Symbol *symbol, TracedSymbol *traced)
{
    Value value;
    if (symbol->kind == SYMBOL_TEXT) {
        traced->type = trace_string(program->trace, buffer_text(symbol->as.text));
    } else if (evaluate_name(program, symbol, symbol->at, SILENT, &value)) {
        const Segment *segment = segment_of(value.base);
        traced->segment = segment && segment->index < program->module->segments.count
                              ? segment->index
                              : NO_SEGMENT;
        traced->value = value.kind == VALUE_TYPE ? value.type->size : value.number;
        traced->type = value.type ? trace_string(program->trace, text_of(value.type->name)) : NULL;
    }
}

/* A macro is defined when its body ends, but is known by the line that names it. */
static uint32_t defining_line(const Trace *trace, const Symbol *symbol)
{
    uint32_t line = symbol->trace_index - 1;
    while (symbol->kind == SYMBOL_MACRO && line > 0 &&
           trace_nth_line(trace, line).at > symbol->at &&
           trace_nth_line(trace, line - 1).depth == trace_nth_line(trace, line).depth) {
        line--;
    }
    return line;
}

/*
 * This changes the meaning of a symbol's trace_index: from 1 + the line of its definition to its
 * index among the trace's symbols.
 */
static void write_symbols(Program *program)
{
    Trace *trace = program->trace;
    VECTOR_EACH(Symbol *const, each, &program->symbols.all) {
        Symbol *symbol = *each;
        if (symbol->kind == SYMBOL_UNDEFINED || symbol->at == NOWHERE) {
            symbol->trace_index = NO_SYMBOL;
            continue;
        }
        bool has_line = symbol->pass == program->pass && symbol->trace_index > 0;
        TracedSymbol traced = {
            .name = trace_string(trace, symbol_name(symbol)),
            .kind = symbol_kind_name(symbol),
            .segment = NO_SEGMENT,
            .line = has_line ? defining_line(trace, symbol) : 0,
            .is_public = symbol->is_public,
        };
        describe_value(program, symbol, &traced);
        symbol->trace_index = trace->symbols.count;
        *VECTOR_ADD(&trace->symbols) = traced;
    }
}

static uint32_t index_of(Symbol *name)
{
    const Symbol *symbol = follow_alias(name);
    return symbol->at == NOWHERE ? NO_SYMBOL : symbol->trace_index;
}

/* Drops the uses of undefined and predefined symbols. */
static void write_uses(Program *program)
{
    Trace *trace = program->trace;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < trace->uses.count; i++) {
        TracedUse use = trace->uses.items[i];
        use.symbol = index_of(program->traced_uses.items[i]);
        if (use.symbol != NO_SYMBOL) {
            trace->uses.items[kept++] = use;
        }
    }
    trace->uses.count = kept;
}

static uint32_t first_symbol(Expression expression)
{
    for (uint32_t i = 0; i < expression.count; i++) {
        if (expression.terms[i].op == OP_NAME) {
            return index_of(expression.terms[i].as.symbol);
        }
    }
    return NO_SYMBOL;
}

static const InstructionDetail *describe_instruction(Trace *trace, const Lowering *lowering,
                                                     unsigned index)
{
    const SourceInstruction *source = lowering->source;
    InstructionDetail *detail = ARENA_NEW(&trace->arena, InstructionDetail);
    detail->instruction = lowering->output[index].instruction;
    for (unsigned i = 0; i < MAX_OPERANDS; i++) {
        detail->operands[i] = (TracedOperand){NOWHERE, NO_SYMBOL, false};
        if (index == lowering->main_index && i < detail->instruction.operand_count) {
            detail->operands[i] = (TracedOperand){
                source->operands[i].expression.at,
                first_symbol(source->operands[i + source->is_pointer].expression),
                lowering->assumed >> i & 1,
            };
        }
    }
    return detail;
}

static void add_instruction_range(Trace *trace, TracedRange range, const uint8_t *code)
{
    range.code = (uint32_t)trace->code.length;
    buffer_add(&trace->code, code, range.length);
    *VECTOR_ADD(&trace->ranges) = range;
}

/* A statement that became two machine instructions gets a range for each. */
static void write_lowered(Program *program, const PendingRange *pending, TracedRange range)
{
    Trace *trace = program->trace;
    Lowering lowering;
    lowering_start(&lowering, program, pending->instruction, pending->start);
    if (!lower_instruction(&lowering) && !lowering.refused) {
        /* An operand has no value, so there is no instruction to show. */
        range.kind = RANGE_RESERVED;
        *VECTOR_ADD(&trace->ranges) = range;
        return;
    }
    for (unsigned i = 0; i < lowering.output_count; i++) {
        const MachineInstruction *out = &lowering.output[i];
        range.refused = lowering.refused && i == lowering.main_index;
        range.has_fixup = lowering.relocatable && i == lowering.main_index;
        range.cause = out->cause;
        range.length = lowering.refused ? 0 : out->encoding.length;
        if (!lowering.refused) {
            range.timing_case = timing_case_of(&out->instruction, &out->encoding);
        }
        if (lowering.refused || !program->brief_trace) {
            range.detail = describe_instruction(trace, &lowering, i);
        }
        add_instruction_range(trace, range, out->encoding.bytes);
        range.offset += range.length;
    }
}

static void write_range(Program *program, const PendingRange *pending)
{
    int64_t start = position_address(pending->start);
    int64_t end = position_address(pending->end);
    uint32_t segment = pending->start.segment->index;
    int64_t origin = program->module->segments.items[segment].origin;
    if (pending->kind == RANGE_PADDING && (end < start || end <= origin)) {
        start = end; /* an ORG that goes back, or that sets the origin, takes no room */
    }
    TracedRange range = {.kind = pending->kind,
                         .copy_length = pending->copy_length,
                         .line = pending->line,
                         .segment = segment,
                         .offset = (uint32_t)start,
                         .length = (uint32_t)(end - start),
                         .at = pending->at,
                         .timing_case = pending->timing_case,
                         .detail = &no_detail};
    if (pending->instruction) {
        write_lowered(program, pending, range);
    } else if (pending->kind == RANGE_INSTRUCTION && range.length) { /* "o16" may make none */
        add_instruction_range(program->trace, range,
                              pending->start.segment->bytes.bytes + pending->start.offset);
    } else {
        *VECTOR_ADD(&program->trace->ranges) = range;
    }
}

void write_trace(Program *program)
{
    write_symbols(program);
    write_uses(program);
    VECTOR_RESERVE(&program->trace->ranges, program->ranges.count);
    VECTOR_EACH(const PendingRange, pending, &program->ranges) {
        write_range(program, pending);
    }
}
