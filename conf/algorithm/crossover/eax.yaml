# Edge assembly of two parents.
_target_: llrp_algorithms.rlhea.EAX
