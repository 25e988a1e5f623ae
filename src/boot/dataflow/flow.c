/*
 * Abstract interpretation of a boot sector, with the worklist algorithm.
 *
 * The code is run from its first byte on abstract values, of which only some bits are known
 * (known_bits.h). A node is taken from the worklist, the transfer function (transfer/) gives the
 * state after its instruction, and that is joined into the state of each successor. A successor
 * whose state changes goes back on the worklist. A join only ever loses knowledge, so a fixed point
 * is reached:
 *
 *         mov cx, 0
 *   again:                    ; CX is 0 at first; joined with 1 it loses bit 0, and so on
 *         inc cx
 *         jnz again
 *
 * The analysis is context-sensitive: an instruction has a node for each chain of calls that leads
 * to it, so that a routine sees each caller's registers separately. It serves warnings and proves
 * nothing, so a path that cannot be followed, such as a jump through memory, is dropped.
 */
#include "src/boot/dataflow/flow.h"

#include "encoding/mnemonic.h"
#include "src/boot/dataflow/landing.h"
#include "src/support/limits.h"

enum {
    /* These bound the work on any input. */
    POSITION_LIMIT = 1 << 16,
    MAX_NODES = LIMIT(20 * 1000, 300),
    MAX_CONTEXTS = 64,
    MAX_ITERATIONS = LIMIT(200 * 1000, 600),
    /* These checks are on by default, so they must be quick. */
    MAX_DOS_ITERATIONS = LIMIT(20 * 1000, 600),
};

typedef struct {
    const Sector *sector;
    FlowNodes flow;
    uint32_t positions; /* code beyond this many bytes is not followed */
    uint32_t *latest;   /* by position: 1 + the index of its newest node, or 0 */
    bool converged;
    VECTOR(uint32_t) worklist; /* indexes of nodes, first in, first out */
} FlowSolver;

static void enqueue(FlowSolver *solver, FlowNode *node)
{
    if (!node->queued) {
        node->queued = true;
        *VECTOR_ADD(&solver->worklist) = (uint32_t)(node - solver->flow.items);
    }
}

/*
 * Joins a state into the node for that position and calling context, making the node if it is new.
 * After convergence, only marks the node as reached.
 */
static void propagate(FlowSolver *solver, uint32_t position, const AbstractState *state)
{
    if (classify_landing(solver->sector, state, &position) != LANDS_ON_CODE ||
        position >= solver->positions) {
        return;
    }
    unsigned seen = 0;
    for (uint32_t number = solver->latest[position]; number; seen++) {
        FlowNode *node = &solver->flow.items[number - 1];
        if (same_context(&node->state, state)) {
            if (solver->converged ? !node->reached : state_join(&node->state, state)) {
                node->reached = solver->converged;
                enqueue(solver, node);
            }
            return;
        }
        number = node->earlier;
    }
    if (!solver->converged && seen < MAX_CONTEXTS && solver->flow.count < MAX_NODES) {
        *VECTOR_ADD(&solver->flow) =
            (FlowNode){.position = position, .earlier = solver->latest[position], .state = *state};
        solver->latest[position] = solver->flow.count;
        enqueue(solver, VECTOR_LAST(&solver->flow));
    }
}

/* Applies one instruction to the state before it, and passes the result to each successor. */
static void process_node(FlowSolver *solver, FlowNode *node)
{
    Effect effect;
    node->queued = false;
    transfer(solver->sector, node->position, &node->state, &effect);
    for (unsigned i = 0; i < effect.successor_count; i++) {
        if (effect.action == ACTION_BRANCH && effect.successors[i].kind == EDGE_NEXT) {
            /* Not taking JZ shows that JNZ would be, so JZ a / JNZ b never falls through. */
            effect.after.taken_jump = mnemonic_info(effect.instruction.mnemonic)->opposite;
        }
        propagate(solver, effect.successors[i].position, &effect.after);
    }
}

/* False if the limit on the work was reached. */
static bool run_worklist(FlowSolver *solver, uint32_t entry, const AbstractState *state)
{
    uint32_t limit = solver->sector->is_dos ? MAX_DOS_ITERATIONS : MAX_ITERATIONS;
    solver->worklist.count = 0;
    propagate(solver, entry, state);
    for (uint32_t i = 0; i < solver->worklist.count && i < limit; i++) {
        process_node(solver, &solver->flow.items[solver->worklist.items[i]]);
    }
    return solver->worklist.count <= limit;
}

/*
 * A jump that could be followed at first may have an unknown target in the end, which leaves the
 * nodes after it with states that are out of date. A second walk finds the nodes to keep.
 */
FlowNodes analyse_flow(const Sector *sector, uint32_t entry, const AbstractState *state)
{
    Arena arena = {0};
    const uint32_t positions = (uint32_t)lesser(sector->bytes->length, POSITION_LIMIT);
    FlowSolver solver = {sector, .positions = positions,
                         .latest = ARENA_ARRAY(&arena, uint32_t, positions)};
    VECTOR_RESERVE(&solver.flow, MAX_CONTEXTS);
    solver.converged = run_worklist(&solver, entry, state);
    if (solver.converged) {
        run_worklist(&solver, entry, state);
    }
    uint32_t kept = 0;
    VECTOR_EACH(const FlowNode, node, &solver.flow) {
        if (node->reached) {
            solver.flow.items[kept++] = *node;
        }
    }
    solver.flow.count = kept;
    VECTOR_FREE(&solver.worklist);
    arena_free(&arena);
    return solver.flow;
}
