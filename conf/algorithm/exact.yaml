# Branch-cut-and-price: proves the optimum, or bounds the gap.
_target_: llrp_algorithms.exact.Exact
heuristic_share: 0.1  # of the time, for the hybrid; with 0 it gives no solution to start from
memory_gb: 3.0        # it stops with a valid bound if it would need more
# Switching one of these off changes the time to a proof, and never the optimum.
capacity_cuts: true
subset_row_cuts: true
fixing: true
enumeration: true
mip: true
