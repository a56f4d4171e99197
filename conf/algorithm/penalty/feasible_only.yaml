# No move may add overload.
_target_: llrp_algorithms.rlhea.FeasibleOnly
