# Randomised greedy construction: the template for a solver of your own.
_target_: llrp_algorithms.greedy.Greedy
noise: 0.2  # each choice sees its options as up to this share dearer than they are
