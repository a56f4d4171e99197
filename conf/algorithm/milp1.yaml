# The multi-level integer programme with a vehicle index, on HiGHS: proves small instances.
_target_: llrp_algorithms.literature.MILP1
first_descents: 20  # HiGHS starts from the best of these local optima; with 0 it starts alone
max_arcs: 1000000   # a larger model is refused
