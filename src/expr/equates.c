/*
 * Equates may use each other in any order:
 *
 *     last  EQU first + count
 *     count EQU 10
 *
 * A topological sort, by depth-first search, puts each after those that it uses and finds cycles on
 * the way. From then on, one walk down the list brings them all up to date.
 */
#include "src/expr/equates.h"

#include "src/expr/internal.h"

typedef VECTOR(Equate *) Equates;

/* An equate on the path of the search, and the next of its terms to look at. */
typedef struct {
    Equate *equate;
    uint32_t next_term;
} EquateVisit;

/* One bad equate breaks all that use it, and only the bad one should be reported. */
static Equate *find_root_cause(Equate *equate)
{
    for (uint32_t i = 0; i < equate->definition.count; i++) {
        const Equate *named = named_equate(&equate->definition.terms[i]);
        if (named && named != equate && named->state == EQUATE_FAILED) {
            return named->root_cause;
        }
    }
    return equate;
}

void equate_refresh(Program *program, Equate *equate)
{
    Value value = {.resolution = RESOLVED};
    bool found = !equate->circular && evaluate_definition(program, equate, SILENT, &value);
    equate->value = value;
    equate->state = found ? EQUATE_RESOLVED : EQUATE_FAILED;
    equate->root_cause = found || equate->circular ? equate : find_root_cause(equate);
}

/* Depth first, with a stack of its own: a chain may be a million equates long. */
static void sort_from(Program *program, Equate *root, Equates *sorted)
{
    VECTOR(EquateVisit) path = {0};
    root->state = EQUATE_VISITING;
    *VECTOR_ADD(&path) = (EquateVisit){root, 0};
    while (path.count) {
        EquateVisit *visit = VECTOR_LAST(&path);
        if (visit->next_term == visit->equate->definition.count) {
            equate_refresh(program, visit->equate);
            *VECTOR_ADD(sorted) = visit->equate;
            path.count--;
            continue;
        }
        Equate *named = named_equate(&visit->equate->definition.terms[visit->next_term++]);
        if (named && named->state == EQUATE_VISITING) {
            visit->equate->circular = true;
        } else if (named && named->state == EQUATE_WAITING) {
            named->state = EQUATE_VISITING;
            *VECTOR_ADD(&path) = (EquateVisit){named, 0};
        }
    }
    VECTOR_FREE(&path);
}

void equates_resolve(Program *program)
{
    Equates sorted = {0};
    VECTOR_EACH(Equate *, equate, &program->equates) {
        (*equate)->state = EQUATE_WAITING;
        (*equate)->circular = false;
    }
    VECTOR_EACH(Equate *, equate, &program->equates) {
        if ((*equate)->state == EQUATE_WAITING) {
            sort_from(program, *equate, &sorted);
        }
    }
    for (uint32_t i = 0; i < sorted.count; i++) {
        program->equates.items[i] = sorted.items[i];
    }
    VECTOR_FREE(&sorted);
}

bool equates_refresh(Program *program)
{
    bool changed = false;
    VECTOR_EACH(Equate *, each, &program->equates) {
        Equate *equate = *each;
        if (equate_depends_on_layout(equate)) {
            int64_t before = equate->value.number;
            equate_refresh(program, equate);
            changed |= equate->value.number != before;
        }
    }
    return changed;
}

static bool names_failed_equate(const Equate *equate)
{
    for (uint32_t i = 0; i < equate->definition.count; i++) {
        const Equate *named = named_equate(&equate->definition.terms[i]);
        if (named && named->state == EQUATE_FAILED) {
            return true;
        }
    }
    return false;
}

void equate_report(Program *program, const Equate *equate)
{
    /* In pass one, a root cause may be out of date, and a cycle not yet found. */
    if (!program->parsing_done && equate->root_cause && !equate->root_cause->circular &&
        names_failed_equate(equate->root_cause)) {
        equates_resolve(program);
    }
    const Equate *root_cause = equate->root_cause ? equate->root_cause : equate;
    if (root_cause->circular) {
        report_error(program->diagnostics, root_cause->definition.at,
                     "the definition of '%s' is circular: it depends on itself",
                     root_cause->symbol ? root_cause->symbol->name : "this value");
        return;
    }
    Value value;
    evaluate_definition(program, root_cause, REPORT, &value);
}
