# Order crossover on the giant tour, with an optimal split.
_target_: llrp_algorithms.rlhea.OX
