# A reconstruction of the GRASP-based local search of Nucamendi-Guillén and others (2022).
_target_: llrp_algorithms.literature.GBILS
noise: 0.3  # a leg seems longer by up to this share while routes are built
