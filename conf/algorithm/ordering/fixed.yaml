# N1 to N7, in that order.
_target_: llrp_algorithms.rlhea.FixedOrder
