# Edge assembly of three parents.
_target_: llrp_algorithms.rlhea.MPEAX
