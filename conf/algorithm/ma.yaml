# A reconstruction of the memetic algorithm of Moshref-Javadi and Lee (2016).
_target_: llrp_algorithms.literature.MA
population_size: 30
mutation_probability: 0.1  # that a random depot opens in a child
