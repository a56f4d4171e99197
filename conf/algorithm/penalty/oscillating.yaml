# Strategic oscillation: β follows the feasibility of the last moves.
_target_: llrp_algorithms.rlhea.OscillatingPenalty
window: 4  # u_p
