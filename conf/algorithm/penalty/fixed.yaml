# β stays at the descent's starting latency per unit of demand.
_target_: llrp_algorithms.rlhea.FixedPenalty
