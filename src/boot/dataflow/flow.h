/* The data-flow analysis: finds a sector's reachable instructions, and what is known at each. */
#ifndef AS386_BOOT_DATAFLOW_FLOW_H
#define AS386_BOOT_DATAFLOW_FLOW_H

#include "src/boot/dataflow/transfer/transfer.h"

/* An instruction in one calling context, with the state that holds on every path to it. */
typedef struct {
    uint32_t position;
    uint32_t earlier; /* 1 + the index of the previous node at this position, or 0 */
    bool queued;      /* on the worklist: its state changed since it was last processed */
    bool reached;     /* by the final states; an earlier, better known state may have led here */
    AbstractState state;
} FlowNode;

typedef VECTOR(FlowNode) FlowNodes;

/*
 * Returns the nodes in the order in which they were first reached; none, if the program is too
 * intricate for the analysis to converge in time. The caller frees them.
 */
FlowNodes analyse_flow(const Sector *sector, uint32_t entry, const AbstractState *state);

#endif
