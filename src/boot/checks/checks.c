/*
 * Runs the checks. They wait until the analysis has converged: before then, a register that seems
 * to hold a constant may yet turn out to vary, as a loop's counter does.
 */
#include "src/boot/checks/checks.h"

#include "src/boot/dataflow/flow.h"

static const struct {
    void (*run)(Checker *checker, const Effect *effect);
    bool applies_to_dos;
} checks[] = {
    {check_memory, true},       {check_stack, false},     {check_interrupt, true},
    {check_division, false},    {check_disk_read, false}, {check_placement, false},
    {check_gdt_pointer, false}, {check_selector, false},  {check_interrupt_flag, false},
    {check_strings, true},      {check_control, true},
};

void run_checks(Checker *checker, uint32_t start, const AbstractState *entry)
{
    FlowNodes flow = analyse_flow(checker->sector, start, entry);
    VECTOR_EACH(const FlowNode, node, &flow) {
        Effect effect;
        transfer(checker->sector, node->position, &node->state, &effect);
        for (size_t i = 0; i < COUNT_OF(checks); i++) {
            if (checks[i].applies_to_dos || !checker->sector->is_dos) {
                checks[i].run(checker, &effect);
            }
        }
    }
    VECTOR_FREE(&flow);
}
