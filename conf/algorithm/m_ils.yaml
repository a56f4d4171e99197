# A reconstruction of the iterated local search M-ILS of Osorio-Mora, Escobar and Toth (2023).
_target_: llrp_algorithms.literature.MILS
offsets: 3    # ways to cut the first tour into clusters
patience: 20  # it starts anew after this many perturbations without a gain
# Of the SA-VND after each perturbation, as in sa_vnd0.yaml.
hot: 0.15
cold: 0.02
temperatures: 10
rounds: 100
