/*
 * Speculating on values, and checking them. Each run stores its predictions in source order, so the
 * next run finds them by walking the same list.
 */
#include "src/ir/speculation.h"

#include "src/expr/evaluate.h"
#include "src/support/wrapping.h"

/* A changed condition may drop speculations, so the search skips up to this many predictions. */
enum { LOOK_AHEAD = 64 };

/* A hash of where the statement is written and of the outermost macro call that led to it. */
uint64_t site_id_at(Sources *sources, Location at)
{
    const uint64_t statement = (uintptr_t)sources_text_at(sources, at);
    return statement * UINT32_MAX +
           (uintptr_t)sources_text_at(sources, sources_outside_macros(sources, at));
}

/*
 * A number is moved by as much as its estimate has moved since the last run. So a series of
 * paddings, each of which depends on those before it, converges in one run and not in one run each.
 */
static int64_t adjust_prediction(const Prediction *last, SpeculationKind kind, int64_t estimate)
{
    const int64_t moved =
        kind == SPECULATE_NUMBER ? wrapping_subtract(estimate, last->estimate) : 0;
    return wrapping_add(last->value, moved);
}

/* Replaces the estimate in `answer` with the last run's result, if there is one. */
static void find_prediction(Program *program, Location at, SpeculationKind kind, int64_t *answer)
{
    const Predictions *predictions = program->predictions;
    if (program->next_prediction >= predictions->count) {
        return;
    }
    uint64_t site_id = site_id_at(program->sources, at);
    for (uint32_t i = program->next_prediction;
         i < predictions->count && i - program->next_prediction < LOOK_AHEAD; i++) {
        if (predictions->items[i].site_id == site_id) {
            *answer = adjust_prediction(&predictions->items[i], kind, *answer);
            program->next_prediction = i + 1;
            return;
        }
    }
}

static int64_t speculated_value(const Value *value, SpeculationKind kind)
{
    return kind == SPECULATE_NUMBER ? value->number : value->number != 0;
}

bool speculate(Program *program, Expression expression, SpeculationKind kind, int64_t *answer)
{
    Value value;
    bool found = evaluate_number(program, program->context, expression, SILENT, &value);
    *answer = speculated_value(&value, kind);
    if (value.resolution == RESOLVED) {
        return found || evaluate_number(program, program->context, expression, REPORT, &value);
    }
    *answer = kind == SPECULATE_FALSE ? 0 : *answer;
    find_prediction(program, expression.at, kind, answer);
    Speculation speculation = {expression_keep(program, expression), program_keep_context(program),
                               speculated_value(&value, kind), *answer, kind};
    *VECTOR_ADD(&program->speculations) = speculation;
    return true;
}

Location speculations_verify(Program *program, Predictions *predictions)
{
    Location first_wrong = NOWHERE;
    predictions->count = 0;
    VECTOR_EACH(const Speculation, speculation, &program->speculations) {
        Location at = speculation->expression.at;
        Value value;
        bool found =
            evaluate_number(program, speculation->context, speculation->expression, REPORT, &value);
        int64_t actual = found ? speculated_value(&value, speculation->kind) : speculation->answer;
        if (actual != speculation->answer && first_wrong == NOWHERE) {
            first_wrong = at;
        }
        *VECTOR_ADD(predictions) = (Prediction){site_id_at(program->sources, at), actual,
                                                speculation->estimate, speculation->kind};
    }
    return first_wrong;
}

uint32_t count_long_forms(const Predictions *predictions)
{
    uint32_t count = 0;
    VECTOR_EACH(const Prediction, prediction, predictions) {
        count += prediction->kind == SPECULATE_FALSE && prediction->value;
    }
    return count;
}
