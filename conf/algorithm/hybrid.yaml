# Our best solver: a depot race, annealing and edge assembly. It runs for 10 s by default.
_target_: llrp_algorithms.hybrid.Hybrid
depot_sets: 16       # at most this many sets of depots are raced
population_size: 9
stall_children: 150  # a population has stalled once so many children in a row find no place
mean_removed: 9      # customers per ruin
granularity: 24      # near customers known for each
