# Any unexplored neighbourhood, at random.
_target_: llrp_algorithms.rlhea.RandomOrder
